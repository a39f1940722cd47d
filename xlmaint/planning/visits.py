"""Give each component's coming visits their due times, and price a move from there."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.models.deterioration import Deterioration
from xlmaint.planning.state import Forecast, Occasion, Opportunity, State
from xlmaint.planning.system import System

TRIFLE = 1e-7
"""A cost below this share of the wear is too small to report."""


def short_term_penalty(model: Deterioration, interval: Floats, shift: Floats) -> Floats:
    """Return M(x + d) + M(x − d) − 2 M(x), the cost of moving one visit alone by d."""
    return model.cost(interval + shift) + model.cost(interval - shift) - 2 * model.cost(interval)


@dataclass(frozen=True)
class Visits:
    """These visits are still to be dated, and have one entry each in every array.

    `number` is 0 for a component's next visit, and 1 for the one after. It must be made by its
    `deadline`. Done at age a and time t, a visit that is
    due at age x costs

        M(a) + mirror · M(2x − a) − price · a + waste · (due − t)⁺

    less `baseline`, the same sum when it is done on time. That is the short-term shift with
    mirror = 1, and the long-term shift with price = M′(x) (Wildeman and Dekker 1997).
    `waste` is for work that the calendar calls for, where going early wastes paid-for life.
    `target` is when the visit would be done alone, and lies from `earliest` to `latest`.
    """

    model: Deterioration
    forecast: Forecast
    component: Ints
    number: Ints
    deadline: Floats
    due: Floats
    target: Floats
    earliest: Floats
    latest: Floats
    wear_when_new: Floats
    due_age: Floats
    mirror: Floats
    price: Floats
    waste: Floats
    baseline: Floats

    def __len__(self) -> int:
        return len(self.component)

    @property
    def key(self) -> Ints:
        """Return a number that tells each visit from the others, in whatever order they stand."""
        return 2 * self.component + self.number

    def penalty(self, time: Floats | float) -> Floats:
        """Return the cost of moving each visit to `time`, whose last axis runs over them."""
        cost = self.gross_cost(time) - self.baseline
        if self.model.convex.all() and not self.waste.any():
            return cost
        # Here a move can seem a gain, as the formula does not count the set-ups that shorter lives
        # bring. Rolling would take that gain again and again, so a move always costs a trifle.
        age = self._age(time)
        distance = (age - self.due_age) / np.maximum(age + self.due_age, 1e-300)
        return np.maximum(cost, TRIFLE * np.abs(self.baseline) * distance**2)

    def gross_cost(self, time: Floats | float) -> Floats:
        """Return the cost of each visit at `time`, before its baseline is taken off."""
        age = self._age(time)
        with np.errstate(over="ignore"):
            cost = self.model.cost(age)
        if self.mirror.any():
            cost = cost + self.mirror * self.model.cost(np.maximum(2 * self.due_age - age, 0.0))
        if self.price.any():
            cost = cost - self.price * age
        if self.waste.any():
            cost = cost + self.waste * np.maximum(self.due - time, 0.0)
        return cost

    def _age(self, time: Floats | float) -> Floats:
        return np.maximum(self.forecast.wear(time) - self.wear_when_new, 0.0)

    def take(self, index: Ints) -> "Visits":
        """Return the visits at `index`."""
        taken: list[Any] = [getattr(self, name).take(index) for name in _FIELDS]
        return Visits(*taken)

    def between(self, start: int, stop: int) -> "Visits":
        """Return the visits from position `start` up to, but not including, `stop`."""
        return self.take(np.arange(start, stop))

    def within(self, earliest: Floats | float, latest: Floats | float) -> "Visits":
        """Return the same visits, further confined to these times."""
        return replace(
            self,
            earliest=np.maximum(self.earliest, earliest),
            latest=np.minimum(self.latest, latest),
        )

    def first_compatible(self) -> Ints:
        """Return where the longest run starts that ends with each visit and repeats nothing."""
        order = np.argsort(self.component, kind="stable")
        repeats = self.component[order[1:]] == self.component[order[:-1]]
        start = np.zeros(len(self), dtype=np.int64)
        start[order[1:][repeats]] = order[:-1][repeats] + 1
        return np.maximum.accumulate(start)


_FIELDS = tuple(field.name for field in fields(Visits))


@dataclass(frozen=True)
class Group:
    """A group is an occasion in the paper's programme: visits, each with the price of its move."""

    time: float
    visits: Visits
    opportunity: Opportunity | None = None

    @property
    def occasion(self) -> Occasion:
        """Return the occasion at which the group is carried out."""
        return Occasion(self.time, np.sort(self.visits.component), self.opportunity)

    @property
    def penalties(self) -> Floats:
        """Return the cost of each visit's move to the group's time."""
        return self.visits.penalty(self.time)

    def setup_cost(self, usual: float) -> float:
        """Return the cost of its set-up, which is the `usual` one unless at an opportunity."""
        return self.opportunity.setup_cost if self.opportunity else usual


@dataclass(frozen=True)
class Decomposition:
    """Each component is due on its own, at every `intervals` of age (the paper's first step)."""

    system: System
    intervals: Floats
    own_best: Floats
    later_visits_move: bool

    def due(self, state: State) -> Floats:
        """Return when each component's next visit is due, or infinity if it never is."""
        wear_when_due = state.forecast.wear(state.now) - state.age + self.intervals
        by_age = _due_by_age(state.forecast, wear_when_due, state.now)
        return np.minimum(
            self.system.unless_retired(by_age), self.system.deadline(state.last_visit)
        )

    def tentative(self, state: State) -> Visits:
        """Return each component's next two visits, in order. An overdue one counts as done now."""
        first_done = np.maximum(self.due(state), state.now)
        return self.visits(state, np.array([state.last_visit, first_done]))

    def visits(
        self,
        state: State,
        starts: Floats,
        *,
        called_for: float = np.inf,
    ) -> Visits:
        """Return the visits that follow those at `starts`, in order, if they ever fall due.

        `starts` has a row for each component's last visit and perhaps one for its next, and is
        infinite where none is to follow. What would never be due is so when `called_for`.
        """
        wanted, now = np.isfinite(starts), state.now
        number, component = wanted.nonzero()
        start, forecast = starts[wanted], state.forecast.take(component)
        deadline = self.system.deadline(starts)[wanted]
        wear_at_last_visit = (state.forecast.wear(now) - state.age)[component]
        wear_when_new = np.where(number, forecast.wear(start), wear_at_last_visit)
        age = self.intervals[component]
        by_age = _due_by_age(forecast, wear_when_new + age, now)
        by_age[by_age >= self.system.retires[component]] = np.inf
        never = np.isinf(np.minimum(by_age, deadline))
        deadline = np.where(never, called_for, deadline)

        order = self._in_order(component, number, np.minimum(by_age, deadline) - now)
        component, number, forecast = component[order], number[order], forecast.take(order)
        times = np.array([start, deadline, by_age, wear_when_new, age])
        start, deadline, by_age, wear_when_new, age = times[:, order]
        due = np.minimum(by_age, deadline)
        target = np.maximum(due, now)

        by_calendar = (deadline < by_age) | self._held_by_max_interval[component]
        due_age = np.where(by_calendar, np.maximum(forecast.wear(target) - wear_when_new, 0.0), age)
        model = self.system.model.take(component)
        mirror, price, waste, baseline = np.zeros((4, len(due)))
        if self.later_visits_move:
            price = np.where(by_calendar, 0.0, model.rate(np.where(by_calendar, 1.0, due_age)))
        else:
            mirror = np.where(by_calendar, 0.0, 1.0)
        if by_calendar.any():
            life = np.where(due > start, due - start, np.inf)
            worth = self.system.preventive_cost[component] + model.cost(due_age)
            # Even a visit that costs nothing itself brings the next set-up nearer.
            waste = np.where(by_calendar, (worth + 1e-3 * self.system.setup_cost) / life, 0.0)

        # A short-term shift ends where the next visit lies. So does a long-term one where M is
        # not convex, or its penalty could fall without end.
        twice_due = forecast.time_of(wear_when_new + 2 * age)
        bounded = np.isfinite(by_age)
        if self.later_visits_move:
            bounded &= ~model.convex | (twice_due <= now)
        latest = np.minimum(np.where(bounded, twice_due, np.inf), deadline)
        # What falls due by a jump in age would fall due again if it were done before the jump.
        earliest = np.where(forecast.jumps_at(by_age), target, np.clip(start, now, target))
        unpriced = Visits(
            model=model,
            forecast=forecast,
            component=component,
            number=number,
            deadline=deadline,
            due=due,
            target=target,
            earliest=earliest,
            latest=np.maximum(latest, target),
            wear_when_new=wear_when_new,
            due_age=due_age,
            mirror=mirror,
            price=price,
            waste=waste,
            baseline=baseline,
        )
        return replace(unpriced, baseline=unpriced.gross_cost(target))

    def priced(self, state: State, occasions: Iterable[Occasion]) -> Iterator[Group]:
        """Yield each occasion with its moves counted from the visits' due times, as of today."""
        for occasion in occasions:
            starts = np.full((1, len(state.age)), np.inf)
            starts[0, occasion.components] = state.last_visit[occasion.components]
            today = replace(state, now=0.0, age=state.age_at(0.0))
            visits = self.visits(today, starts, called_for=occasion.time)
            yield Group(occasion.time, visits, occasion.opportunity)
            state = state.after(occasion)

    def _in_order(self, component: Ints, number: Ints, wait: Floats) -> Ints:
        """Sort what falls due. Ties go by what the components are, never by their row order."""
        mantissa, exponent = np.frexp(wait)
        when = np.ldexp(mantissa.round(10), exponent)
        order = np.lexsort((self._rank[component], number, when))
        return order[np.isfinite(wait[order])]

    @cached_property
    def _rank(self) -> Ints:
        ages = np.where(np.isfinite(self.intervals), self.intervals, 0.0)
        system = self.system
        keys = (system.max_interval, system.preventive_cost, system.model.cost(ages), ages)
        return np.argsort(np.lexsort(keys))

    @cached_property
    def _held_by_max_interval(self) -> Bools:
        limit = self.system.max_interval
        return np.isfinite(limit) & (self.own_best >= limit * (1 - 1e-9))


def _due_by_age(forecast: Forecast, wear: Floats, now: float) -> Floats:
    """Return when each reaches `wear`. An idle component is never due, however old it is."""
    due = forecast.time_of(wear)
    return np.where(forecast.is_idle(now), np.inf, np.where(np.isneginf(due), now, due))
