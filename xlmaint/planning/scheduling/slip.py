"""Find the days to which each occasion could move alone, within the rules and for little."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.scheduling.rules import WorkingDays
from xlmaint.planning.scheduling.scope import DAY_TOLERANCE, Scope
from xlmaint.planning.state import Occasion, State
from xlmaint.planning.visits import Group

LITTLE = 0.01
"""An occasion slips "for little" while that costs less than this share of its own cost."""
_MOST_DAYS = 60
"""A slip is sought over so many days either way, as no planner needs more."""
_BOOKED_DAYS = _MOST_DAYS + 31
"""Only occasions within so many days of a move can share a month with either of its dates."""


def slip_days(
    scope: Scope, occasions: Sequence[Occasion], groups: Sequence[Group] | None
) -> Iterator[tuple[int, int]]:
    """Yield each occasion's first and last day.

    A move is priced as in the policy's own `groups`, or without them at its true cost.
    """
    system, rules, state = scope.system, scope.rules, scope.state
    week = replace(rules, every=tuple(rules.of_kind(WorkingDays)))
    days = [-1.0, *rules.days_of(np.array([each.time for each in occasions])).tolist(), np.inf]
    setups, slack = scope.setup_costs(occasions), DAY_TOLERANCE * rules.day
    for at, (occasion, next_visit) in enumerate(
        zip(occasions, _next_visits(scope, occasions), strict=True)
    ):
        members, (before, day, after) = occasion.components, days[at : at + 3]
        demanded = rules.demanded_by(rules.days_of(state.last_visit)[np.newaxis])[0] * rules.day
        low, high = -np.inf, demanded[members].min()
        if occasion.opportunity:
            low, high = max(low, occasion.opportunity.start), min(high, occasion.opportunity.end)
        near = week.open_days(max(before + 1, day - _MOST_DAYS), min(after - 1, day + _MOST_DAYS))
        times = np.append(near * rules.day, occasion.time)[:, np.newaxis]
        if groups is None:
            wear = _true_wear(scope, state, next_visit, times)[:, members].sum(axis=1)
        else:
            visits = groups[at].visits
            low, high = max(low, visits.earliest.max()), min(high, visits.latest.min())
            wear = visits.penalty(times).sum(axis=1)
        extra = wear[:-1] - wear[-1]
        if not (occasion.opportunity or system.setups):
            extra += rules.setup_costs(near, system.setup_cost) - setups[at]
        little = LITTLE * (setups[at] + system.preventive_cost[members].sum())
        fine = (extra <= little) & (times[:-1, 0] >= low - slack) & (times[:-1, 0] <= high + slack)
        fine &= _within_limits(scope, state, next_visit, near)[:, members].all(axis=1)
        if system.setups:
            for each in np.flatnonzero(fine & (near != day)):
                fine[each] = extra[each] + _rebooking(scope, occasions, at, near[each]) <= little
        first = near[~fine & (near < day)].max(initial=-np.inf)
        last = near[~fine & (near > day)].min(initial=np.inf)
        reached = near[(near > first) & (near < last)]
        yield int(reached.min(initial=day)), int(reached.max(initial=day))
        state = state.after(occasion)


def _rebooking(scope: Scope, occasions: Sequence[Occasion], at: int, day: float) -> float:
    """Return what the set-ups cost more if an occasion moves, or infinity if a crew has no room."""
    reach = _BOOKED_DAYS + 7 * int(scope.system.setups.length.max() if scope.system.setups else 0)
    moved, figures = replace(occasions[at], time=day * scope.rules.day), []
    near = [
        o
        for o in occasions
        if abs(o.time / scope.rules.day - day) <= reach and o is not occasions[at]
    ]
    for each in (occasions[at], moved):
        bookings = scope.bookings([*near, each])
        over = bookings.hours_over().sum()
        figures.append((float(bookings.hires.price.sum()), over))
    (cost, over), (new_cost, new_over) = figures
    return new_cost - cost if new_over <= over else np.inf


def _within_limits(scope: Scope, state: State, next_visit: Floats, days: Floats) -> Bools:
    """Tell, with a row for each day, which components could have their visit then."""
    system, rules = scope.system, scope.rules
    times, slack = days[:, np.newaxis] * rules.day + 0 * state.age, DAY_TOLERANCE * rules.day
    retiring = np.where(system.retires <= scope.ends, system.retires, -np.inf)
    fine: Bools = ~rules.closed(days) & system.in_service(days * rules.day)
    fine &= times <= system.deadline(state.last_visit) + slack
    fine &= times >= system.earliest(state.last_visit) - slack
    fine &= system.latest(times) >= np.where(np.isinf(next_visit), retiring, next_visit) - slack
    return fine & (system.earliest(times) <= next_visit + slack)


def _true_wear(scope: Scope, state: State, next_visit: Floats, times: Floats) -> Floats:
    """Return the cost of the wear before and after a visit at each of a column of times."""
    model, forecast, is_last = scope.system.model, state.forecast, np.isinf(next_visit)
    after = forecast.wear(np.where(is_last, scope.counted_until, next_visit)) - forecast.wear(times)
    after = np.maximum(after, 0.0)
    later = np.where(is_last, scope.value_left(after, times), model.cost(after))
    return model.cost(np.maximum(state.age_at(times), 0.0)) + later


def _next_visits(scope: Scope, occasions: Sequence[Occasion]) -> Iterator[Floats]:
    """Yield, for each occasion, the time of its components' next visits, or else infinity."""
    next_visit, times = np.full(len(scope.system), np.inf), []
    for occasion in reversed(occasions):
        times.append(next_visit[occasion.components])
        next_visit[occasion.components] = occasion.time
    for occasion, later in zip(occasions, reversed(times), strict=True):
        next_visit[occasion.components] = later
        yield next_visit
