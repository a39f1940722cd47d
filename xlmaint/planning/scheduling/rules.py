"""Hold the planner's rules. They count in whole days, and today is day 0.

Every rule closes some days, asks for a visit, prices a set-up or limits the hours of work. A pin is
two of these: it closes the days before it, and asks for a visit on its own.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.state import Occasion


@dataclass(frozen=True, eq=False)
class WorkingDays:
    """Work is done on the days that `week` marks, from today's on, unless they are `holidays`.

    That holds for some `components`, or with None for all.
    """

    week: Bools
    holidays: tuple[int, ...] = ()
    components: Bools | None = None

    def days_off(self, days: Floats) -> Bools:
        """Tell which of these days have no work."""
        off: Bools = ~self.week[(days % 7).astype(np.int64)]
        return off | np.isin(days, self.holidays) if self.holidays else off


@dataclass(frozen=True, eq=False)
class Blackout:
    """A blackout bars `components` from being maintained from day `first` to day `last`."""

    first: float
    last: float
    components: Bools


@dataclass(frozen=True, eq=False)
class Demand:
    """A demand asks for a visit to each of `components` from day `first` to day `last`."""

    first: float
    last: float
    components: Bools


@dataclass(frozen=True, eq=False)
class SetupPrice:
    """A set-up costs `setup_cost` from day `first` to day `last`, in place of the usual.

    Where there are several set-ups, it marks those `setups` that it is for.
    """

    first: float
    last: float
    setup_cost: float
    setups: Bools | None = None


@dataclass(frozen=True, eq=False)
class Crew:
    """A crew has so many hours `available` on one day, and each visit takes its `hours`."""

    hours: Floats
    available: float

    @property
    def limit(self) -> float:
        """Return the hours available with a margin, as hours such as 0.1 do not add up exactly."""
        return self.available * (1 + 1e-9)


@dataclass(frozen=True, eq=False)
class Roster:
    """A roster has hours `available` in each period, from one of the days `starts` to the next.

    A visit's `hours` are spread over its working days. A roster is exceeded only to keep a limit,
    and a `firm` one never: that counts the whole of a visit on its first day.
    """

    hours: Floats
    starts: Floats
    available: Floats
    firm: bool = False


Rule = WorkingDays | Blackout | Demand | SetupPrice | Crew | Roster
_ONE = np.ones(1, dtype=np.bool_)
Kind = TypeVar("Kind", bound=Rule)


@dataclass(frozen=True)
class Rules:
    """These rules hold for `size` components. `day` is the length of a day in time units."""

    day: float
    size: int
    every: tuple[Rule, ...] = ()

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        """Return the rules of one class."""
        return [rule for rule in self.every if isinstance(rule, kind)]

    def without(self, lifted: Collection[Rule]) -> "Rules":
        """Return the rules that remain if these are lifted."""
        return replace(self, every=tuple(rule for rule in self.every if rule not in lifted))

    @property
    def last_pin(self) -> float:
        """Return the time of the last visit that must fall on one day, or 0 if none must."""
        pins = [each.last for each in self.of_kind(Demand) if each.first == each.last]
        return max(pins, default=0.0) * self.day

    @property
    def crew(self) -> Crew | None:
        """Return the crew, if its hours are limited."""
        return next(iter(self.of_kind(Crew)), None)

    @property
    def hours_are_firm(self) -> bool:
        """Tell whether a lack of hours can make a visit miss its limit."""
        return bool(self.crew) or any(each.firm for each in self.of_kind(Roster))

    def days_of(self, time: Floats | float) -> Floats:
        """Return the day on which each time is shown."""
        days: Floats = np.floor(np.asarray(time) / self.day + 0.5)
        return days

    def closed(self, days: Floats) -> Bools:
        """Tell, with a row for each of the ascending `days`, which components cannot be visited."""
        closed = np.zeros((len(days), self.size), dtype=np.bool_)
        for rule in self.every:
            if isinstance(rule, WorkingDays):
                closed[rule.days_off(days)] |= True if rule.components is None else rule.components
            elif isinstance(rule, Blackout):
                closed[_span(days, rule)] |= rule.components
        return closed

    def open_days(self, first: float, last: float) -> Floats:
        """Return the days from `first` to `last` on which any component can be visited."""
        days = np.arange(first, last + 1.0)
        general = [r for r in self.of_kind(Blackout) if r.components.all()]
        closing: list[Rule] = [replace(each, components=_ONE) for each in general]
        closing += [each for each in self.of_kind(WorkingDays) if each.components is None]
        return days[~Rules(self.day, 1, tuple(closing)).closed(days)[:, 0]]

    def working_days_on(self, days: Floats, who: Ints, count: Ints, way: int = 1) -> Floats:
        """Return the day `count` working days after each of `days` for `who`, or before it."""
        days, left = days.copy(), count.copy()
        while len(moving := np.flatnonzero(left)):
            days[moving] += way
            works = np.ones(len(moving), dtype=np.bool_)
            for rule in self.of_kind(WorkingDays):
                applies = True if rule.components is None else rule.components[who[moving]]
                works &= ~(rule.days_off(days[moving]) & applies)
            left[moving] -= works
        return days

    def edges(self) -> Floats:
        """Return the days just outside each blackout, and the ends of the other rules."""
        closed = [(rule.first - 1, rule.last + 1) for rule in self.of_kind(Blackout)]
        others = [(r.first, r.last) for r in self.every if isinstance(r, Demand | SetupPrice)]
        return np.unique(np.array(closed + others, dtype=float))

    def nearest_open(self, day: float, way: int) -> Floats:
        """Return each component's first open day from `day` on (`way` 1) or back (−1)."""
        holidays = [each + way for rule in self.of_kind(WorkingDays) for each in rule.holidays]
        starts = np.concatenate([self.edges(), holidays, [day]])
        days = np.unique(np.add.outer(starts[way * starts >= way * day], way * np.arange(7.0)))
        is_open = ~self.closed(days)[::way]
        return np.where(is_open.any(axis=0), days[::way][is_open.argmax(axis=0)], way * np.inf)

    def demanded_by(self, days: Floats) -> Floats:
        """Return the last day for each component's next visit, after one on each of `days`.

        `days` is a column, or a row with a day for each component.
        """
        latest = np.full((len(days), self.size), np.inf)
        for demand in self.of_kind(Demand):
            np.minimum(
                latest, demand.last, out=latest, where=(days < demand.first) & demand.components
            )
        return latest

    def setup_costs(self, days: Floats, usual: float) -> Floats:
        """Return what a set-up costs on each of the ascending `days`."""
        costs = np.full(len(days), usual)
        for price in self.of_kind(SetupPrice):
            costs[_span(days, price)] = price.setup_cost
        return costs

    def broken_by(
        self, occasions: Sequence[Occasion], last_visit: Floats, end: Floats | float
    ) -> Iterator[tuple[Rule, int]]:
        """Yield each rule that a schedule up to the time `end` breaks, and by how many visits."""
        days = self.days_of(np.array([each.time for each in occasions]))
        visited = np.zeros((len(days), self.size), dtype=np.bool_)
        for row, occasion in zip(visited, occasions, strict=True):
            row[occasion.components] = True
        for rule in self.every:
            match rule:
                case WorkingDays() | Blackout():
                    broken = visited & replace(self, every=(rule,)).closed(days)
                case Demand():
                    # A pin is kept even beyond the end, where a later deadline may yet be.
                    asked = (rule.last <= self.days_of(end)) | (rule.first == rule.last)
                    waiting = rule.components & (self.days_of(last_visit) < rule.first) & asked
                    broken = waiting & ~visited[_span(days, rule)].any(axis=0)
                case Crew():
                    on_day = np.unique(days, return_inverse=True)[1]
                    hours = np.bincount(on_day, visited @ rule.hours)
                    broken = visited[hours[on_day] > rule.limit]
                case SetupPrice() | Roster():
                    continue
            if broken.any():
                yield rule, int(broken.sum())


def pinned(components: Bools, day: float, since: float = 0) -> list[Rule]:
    """Return the rules that put the next visit from day `since` on exactly on `day`."""
    return [Blackout(since, day - 1, components), Demand(day, day, components)]


def frozen(
    planned: Mapping[int, Sequence[float]], joining: Mapping[float, Bools], size: int
) -> list[Rule]:
    """Return the rules that keep the days `planned` for each component, with nothing in between.

    No other work is added on those days, except what is `joining` them.
    """
    steps: dict[tuple[float, float], Bools] = defaultdict(lambda: np.zeros(size, dtype=np.bool_))
    for component, days in planned.items():
        for before, day in zip([-1, *days], days, strict=False):
            steps[before + 1, day][component] = True
    barred = {day: ~joining.get(day, np.zeros(size, dtype=np.bool_)) for _, day in steps}
    rules = []
    for (since, day), components in steps.items():
        rules += pinned(components, day, since)
        barred[day] &= ~components
    return rules + [Blackout(day, day, components) for day, components in barred.items()]


def _span(days: Floats, period: Blackout | Demand | SetupPrice) -> slice:
    return slice(*days.searchsorted([period.first, math.nextafter(period.last, math.inf)]))
