"""Find the rules that cannot all be kept, and the limits that a schedule misses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.includes import NO_SERVICE
from xlmaint.planning.scheduling.rules import (
    Blackout,
    Crew,
    Demand,
    Roster,
    Rule,
    Rules,
    WorkingDays,
)
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.state import Occasion
from xlmaint.planning.system import System

Limit = Literal["max_interval", "max_use", "min_interval"]


@dataclass
class ConflictError(Exception):
    """The `rules` leave `components` no day from `first` to `last`, or the crew no room there."""

    components: Ints
    first: float
    last: float
    rules: list[Rule]
    limit: Limit | None = None


class Miss(NamedTuple):
    """A component's `limit` asks for a visit from day `first` to `last`, but it comes on `day`."""

    component: int
    limit: Limit
    first: float
    last: float
    day: float


def check_demands(scope: Scope) -> None:
    """Raise ConflictError if the rules ask for a visit, and close every day that would do."""
    rules, today = scope.rules, float(scope.rules.days_of(scope.state.now))
    for demand in _pending(scope):
        first = max(demand.first, today)
        waiting = demand.components & (rules.days_of(scope.state.last_visit) < demand.first)
        stuck = np.flatnonzero(waiting & (rules.nearest_open(first, 1) > demand.last))
        if len(stuck):
            closing = closing_rules(rules, int(stuck[0]), first, demand.last)
            raise ConflictError(stuck[:1], first, demand.last, [*closing, demand])


def check_firm_hours(scope: Scope, occasions: Sequence[Occasion]) -> None:
    """Raise ConflictError if the occasions exceed a roster that may not give way."""
    if rosters := scope.rules.of_kind(Roster):
        bookings = scope.bookings(occasions)
        over = bookings.hours_over() * bookings.periods.firm
        if over.any():
            raise crew_conflict(scope, rosters[bookings.periods.roster[over.argmax()]])


def crew_conflict(scope: Scope, roster: Roster | None = None) -> ConflictError:
    """Blame the shortest stretch of days that must hold more hours than the crew has."""
    crew, demands = scope.rules.crew, _pending(scope)
    if roster:
        crew = Crew(roster.hours, float(roster.available.max()))
        demands = [each for each in demands if roster.hours[each.components].any()]
    assert crew is not None
    blamed = demands
    for outer in sorted(demands, key=lambda each: each.last - each.first):
        inside = [d for d in demands if d.first >= outer.first and d.last <= outer.last]
        hours = crew.hours @ np.any([each.components for each in inside], axis=0)
        if hours > crew.limit * len(scope.rules.open_days(outer.first, outer.last)):
            blamed = inside
            break
    components = np.flatnonzero(np.any([each.components for each in blamed], axis=0))
    first, last = (
        min((d.first for d in blamed), default=1),
        max((d.last for d in blamed), default=0),
    )
    return ConflictError(components, first, last, [*blamed, roster or crew])


def closing_rules(rules: Rules, component: int, first: float, last: float) -> list[Rule]:
    """Return as few rules as close all these days to a component, or none if some day is open."""

    def close_all(some: Sequence[Rule]) -> bool:
        return bool(replace(rules, every=tuple(some)).nearest_open(first, 1)[component] > last)

    blackouts = (each for each in rules.of_kind(Blackout) if each.components[component])
    needed: list[Rule] = [each for each in blackouts if each.first <= last and each.last >= first]
    needed = [*rules.of_kind(WorkingDays), *needed]
    if not close_all(needed):
        return []
    for rule in needed.copy():
        if close_all(others := [each for each in needed if each is not rule]):
            needed = others
    return needed


def missed_limits(scope: Scope, occasions: Sequence[Occasion]) -> Iterator[Miss]:
    """Yield each limit that is missed, unless it runs out before the first working day."""
    system, rules, last_visit = scope.system, scope.rules, scope.state.last_visit.copy()
    week = replace(rules, every=tuple(rules.of_kind(WorkingDays)))
    start = week.nearest_open(float(rules.days_of(scope.state.now)), 1)
    moments: list[tuple[Floats | float, Ints]] = [(o.time, o.components) for o in occasions]
    for time, components in [*moments, (scope.ends, np.arange(len(system)))]:
        deadline = system.deadline(last_visit) / rules.day + 1e-5
        late = (time / rules.day > deadline) & (deadline >= start)
        day = np.inf if time is scope.ends else float(rules.days_of(time))
        for each in components[late[components]].tolist():
            first = max(float(rules.days_of(last_visit[each])) + 1, start[each])
            limit = binding_limit(system, last_visit, each)
            yield Miss(each, limit, first, float(np.floor(deadline[each])), day)
        if system.limits:
            earliest = rules.days_of(system.earliest(last_visit))
            if system.includes:
                earliest[system.includes.part_of(components) != NO_SERVICE] = -np.inf
            for each in components[day < earliest[components]].tolist():
                yield Miss(each, "min_interval", float(earliest[each]), np.inf, day)
        last_visit[components] = time


def binding_limit(system: System, last_visit: Floats, component: int) -> Limit:
    """Return the limit that runs out first for a component after these visits."""
    if system.limits is None:
        return "max_interval"
    by_use = system.limits.by_use(last_visit) <= system.limits.by_calendar(last_visit)
    return "max_use" if by_use[component] else "max_interval"


def has_whole_services(system: System, occasions: Sequence[Occasion]) -> bool:
    """Tell whether each service comes with all its jobs, and nothing after it has retired."""
    if not (system.limits or system.includes):
        return True
    visited = np.zeros((len(occasions), len(system)), dtype=np.bool_)
    for row, occasion in zip(visited, occasions, strict=True):
        row[occasion.components] = True
    called_for = system.includes.with_jobs(visited) if system.includes else visited
    in_service = system.in_service(np.array([each.time for each in occasions]))
    return np.array_equal(called_for & in_service, visited)


def keeps_task_list(scope: Scope, occasions: Sequence[Occasion], end: float) -> bool:
    """Tell whether occasions up to `end` keep what a rolling policy does not know exactly."""
    end = end if end < np.inf else max((each.time for each in occasions), default=scope.state.now)
    missed = scope.system.limits is not None and any(missed_limits(scope.until(end), occasions))
    return not missed and has_whole_services(scope.system, occasions)


def _pending(scope: Scope) -> list[Demand]:
    last_day = scope.rules.days_of(scope.state.last_visit)
    return [d for d in scope.rules.of_kind(Demand) if (d.components & (last_day < d.first)).any()]
