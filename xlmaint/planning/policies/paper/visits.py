"""The tentative plan: when each component's next two visits would fall if it were alone."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.models import Deterioration
from xlmaint.planning.state import Forecast, State
from xlmaint.planning.system import System

TRIFLE = 1e-7
"""A share of the wear that is too small to report."""


def short_term_penalty(model: Deterioration, interval: Floats, shift: Floats) -> Floats:
    """M(x + d) + M(x − d) − 2 M(x): one visit moves by d, and later ones stay in place."""
    return model.cost(interval + shift) + model.cost(interval - shift) - 2 * model.cost(interval)


@dataclass(frozen=True)
class Visits:
    """Visits still to be dated, one entry each; `visit` is 0 for a component's next one.

    Done at age a and time t, an activity that is due at age x costs

        M(a) + mirror · M(2x − a) − price · a + waste · (due − t)⁺ + urgency · t

    less `baseline`, the same sum when it is done on time. That is the short-term shift with
    mirror = 1, and the long-term shift with price = M′(x) (Wildeman and Dekker 1997).
    `waste` is for work that the calendar calls for, where going early wastes paid-for life.
    `urgency` hurries what should go at once when the crew cannot take all of it.
    `target` is when the activity would be done alone, and lies in `earliest`..`latest`.
    """

    model: Deterioration
    forecast: Forecast
    component: Ints
    visit: Ints
    due: Floats
    target: Floats
    earliest: Floats
    latest: Floats
    wear_when_new: Floats
    due_age: Floats
    mirror: Floats
    price: Floats
    waste: Floats
    urgency: Floats
    baseline: Floats

    def __len__(self) -> int:
        return len(self.component)

    @property
    def key(self) -> Ints:
        """A number that tells each activity from the others, in whatever order they stand."""
        return 2 * self.component + self.visit

    def penalty(self, time: Floats | float) -> Floats:
        """The cost of the move to `time`, whose last axis runs over the activities."""
        cost = self.gross_cost(time) - self.baseline
        if self.model.convex.all() and not self.waste.any():
            return cost
        # Here a move can seem a gain, as the formula does not count the set-ups that shorter lives
        # bring. Rolling would take that gain again and again, so a move always costs a trifle.
        age = self._age(time)
        distance = (age - self.due_age) / np.maximum(age + self.due_age, 1e-300)
        return np.maximum(cost, TRIFLE * np.abs(self.baseline) * distance**2)

    def gross_cost(self, time: Floats | float) -> Floats:
        age = self._age(time)
        with np.errstate(over="ignore"):
            cost = self.model.cost(age)
        if self.mirror.any():
            cost = cost + self.mirror * self.model.cost(np.maximum(2 * self.due_age - age, 0.0))
        if self.price.any():
            cost = cost - self.price * age
        if self.waste.any():
            cost = cost + self.waste * np.maximum(self.due - time, 0.0)
        if self.urgency.any():
            cost = cost + self.urgency * time
        return cost

    def _age(self, time: Floats | float) -> Floats:
        return np.maximum(self.forecast.wear(time) - self.wear_when_new, 0.0)

    def take(self, index: Ints) -> "Visits":
        taken: list[Any] = [getattr(self, name).take(index) for name in _FIELDS]
        return Visits(*taken)

    def between(self, start: int, stop: int) -> "Visits":
        return self.take(np.arange(start, stop))

    def within(self, earliest: Floats | float, latest: Floats | float) -> "Visits":
        return replace(
            self,
            earliest=np.maximum(self.earliest, earliest),
            latest=np.minimum(self.latest, latest),
        )

    def first_compatible(self) -> Ints:
        """For each activity, how far back a run that ends with it can start and repeat nothing."""
        order = np.argsort(self.component, kind="stable")
        repeats = self.component[order[1:]] == self.component[order[:-1]]
        start = np.zeros(len(self), dtype=np.int64)
        start[order[1:][repeats]] = order[:-1][repeats] + 1
        return np.maximum.accumulate(start)


_FIELDS = tuple(field.name for field in fields(Visits))


@dataclass(frozen=True)
class Cycles:
    """Lives of components, each to end with a visit at `due_age`, or at `deadline` if sooner."""

    component: Ints
    visit: Ints
    start: Floats
    wear_when_new: Floats
    due_age: Floats
    deadline: Floats

    def __add__(self, other: "Cycles") -> "Cycles":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Cycles(*(np.concatenate(pair) for pair in pairs))

    def take(self, index: Ints) -> "Cycles":
        return Cycles(*(values[index] for values in vars(self).values()))

    def due(self, state: State) -> Floats:
        by_age = _due_by_age(self, state.forecast.take(self.component), state.now)
        return np.minimum(by_age, self.deadline)

    def called_for(self, state: State, time: Floats | float) -> "Cycles":
        """The same cycles, but those that would never end do so at `time`."""
        return replace(self, deadline=np.where(np.isinf(self.due(state)), time, self.deadline))


@dataclass(frozen=True)
class Decomposition:
    """Each component's own rule, "every `intervals` of age", and how a move from it is priced."""

    system: System
    intervals: Floats
    own_best: Floats
    later_visits_move: bool

    def current_cycles(self, state: State) -> Cycles:
        count = len(self.system)
        return Cycles(
            component=np.arange(count),
            visit=np.zeros(count, dtype=np.int64),
            start=state.last_visit,
            wear_when_new=state.forecast.wear(state.now) - state.age,
            due_age=self.intervals,
            deadline=state.last_visit + self.system.max_interval,
        )

    def next_cycles(self, state: State, starts: Floats) -> Cycles:
        """The cycles that begin at `visits`, which is infinite for a component never visited."""
        component = np.flatnonzero(np.isfinite(starts))
        start = starts[component]
        return Cycles(
            component=component,
            visit=np.ones(len(component), dtype=np.int64),
            start=start,
            wear_when_new=state.forecast.take(component).wear(start),
            due_age=self.intervals[component],
            deadline=start + self.system.max_interval[component],
        )

    def tentative(self, state: State) -> Visits:
        """Each component's next two activities, in order. An overdue one counts as done now."""
        current = self.current_cycles(state)
        following = self.next_cycles(state, np.maximum(current.due(state), state.now))
        return self.visits(state, current + following)

    def visits(self, state: State, cycles: Cycles) -> Visits:
        """The visits that end `cycles`, in order, leaving out those that never fall due."""
        now, forecast = state.now, state.forecast.take(cycles.component)
        by_age = _due_by_age(cycles, forecast, now)
        due = np.minimum(by_age, cycles.deadline)
        order = self._in_order(cycles, due, now)
        cycles, forecast = cycles.take(order), forecast.take(order)
        by_age, due = by_age[order], due[order]
        target = np.maximum(due, now)

        by_calendar = (cycles.deadline < by_age) | self._held_by_max_interval[cycles.component]
        age_at_target = np.maximum(forecast.wear(target) - cycles.wear_when_new, 0.0)
        due_age = np.where(by_calendar, age_at_target, cycles.due_age)
        model = self.system.model.take(cycles.component)
        mirror, price, waste, urgency, baseline = np.zeros((5, len(due)))
        if self.later_visits_move:
            price = np.where(by_calendar, 0.0, model.rate(np.where(by_calendar, 1.0, due_age)))
        else:
            mirror = np.where(by_calendar, 0.0, 1.0)
        if by_calendar.any():
            life = np.where(due > cycles.start, due - cycles.start, np.inf)
            worth = self.system.preventive_cost[cycles.component] + model.cost(due_age)
            # Even a visit that costs nothing itself brings the next set-up nearer.
            waste = np.where(by_calendar, (worth + 1e-3 * self.system.setup_cost) / life, 0.0)

        # A short-term shift ends where the next visit lies. So does a long-term one where M is
        # not convex, or its penalty could fall without end.
        twice_due = forecast.time_of(cycles.wear_when_new + 2 * cycles.due_age)
        bounded = np.isfinite(by_age)
        if self.later_visits_move:
            bounded &= ~model.convex | (twice_due <= now)
        latest = np.minimum(np.where(bounded, twice_due, np.inf), cycles.deadline)
        # What falls due by a jump in age would fall due again if it were done before the jump.
        earliest = np.where(forecast.jumps_at(by_age), target, np.clip(cycles.start, now, target))
        unpriced = Visits(
            model=model,
            forecast=forecast,
            component=cycles.component,
            visit=cycles.visit,
            due=due,
            target=target,
            earliest=earliest,
            latest=np.maximum(latest, target),
            wear_when_new=cycles.wear_when_new,
            due_age=due_age,
            mirror=mirror,
            price=price,
            waste=waste,
            urgency=urgency,
            baseline=baseline,
        )
        return replace(unpriced, baseline=unpriced.gross_cost(target))

    def _in_order(self, cycles: Cycles, due: Floats, now: float) -> Ints:
        """Ties, to within rounding, go by what the components are, never by their row order."""
        mantissa, exponent = np.frexp(due - now)
        when = np.ldexp(mantissa.round(10), exponent)
        order = np.lexsort((self._rank[cycles.component], cycles.visit, when))
        return order[np.isfinite(due[order])]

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


def _due_by_age(cycles: Cycles, forecast: Forecast, now: float) -> Floats:
    """Infinite for an idle component, however old it is."""
    due = forecast.time_of(cycles.wear_when_new + cycles.due_age)
    return np.where(forecast.is_idle(now), np.inf, np.where(np.isneginf(due), now, due))
