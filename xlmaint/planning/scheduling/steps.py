"""Price every step of every component, from one visit to the next.

A step that a rule or a limit forbids is infinite. Where a limit may have to give way, each day that
it gives has a price far above any saving.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.scheduling.rules import Roster
from xlmaint.planning.scheduling.scope import DAY_TOLERANCE, Scope

HUGE = 1e21
"""No step costs more than this, so that sums of steps fit in single precision."""
_LATE_DAY = 20
"""A day past a limit costs this many of the dearest lone visit, and a day too soon half that."""
_BEFORE_A_LIMIT = 1e4
"""A roster gives way before a limit does, so with one a day past a limit costs this much more."""


def priced_steps(scope: Scope, times: Floats) -> NDArray[np.float32]:
    """Return the steps among the last visit, these times and the end, both ways round.

    The Min interval of a job that is included is left out, since its service may waive that.
    """
    system, state, rules = scope.system, scope.state, scope.rules
    count, column = len(times), times[:, np.newaxis]
    closed = rules.closed(rules.days_of(times)) | (column > scope.ends + DAY_TOLERANCE * rules.day)
    closed |= _too_soon(scope, times) | ~system.in_service(times)
    closed |= rules.crew.hours > rules.crew.limit if rules.crew else False
    # Each of these has a row for the last visit, and one for a visit at each of the times.
    visit = np.vstack([state.last_visit, np.broadcast_to(column, closed.shape)])
    worn = np.vstack([state.forecast.wear(state.now) - state.age, state.forecast.wear(column)])
    demanded = rules.demanded_by(rules.days_of(visit))
    deadline = _deadlines(scope, times, closed, visit)
    is_open = np.vstack([np.ones(len(system), dtype=np.bool_), ~closed])
    sunk = system.model.cost(state.age)
    late_price = day_past_a_limit(scope) / rules.day if rules.hours_are_firm else 0.0
    earliest = system.earliest(visit)
    if system.includes:
        earliest[:, system.includes.smaller] = -np.inf
    has_least = np.isfinite(earliest).any()

    steps = np.full((count + 2, count + 2, len(system)), np.inf, dtype=np.float32)

    def connect(node: int, cost: Floats, time: Floats | float, barred: Bools) -> None:
        cost[0] -= sunk
        late = time - deadline[:node]
        cost += np.maximum(late, 0.0) * late_price
        barred = barred | ~is_open[:node] | (False if late_price else late > 0)
        steps[node, :node] = steps[:node, node] = np.where(barred, np.inf, np.minimum(cost, HUGE))

    wear = _wear_costs(scope, times, worn)
    for node, day in enumerate(rules.days_of(times), 1):
        barred = (day > demanded[:node]) | closed[node - 1]
        cost = system.preventive_cost + wear(node)
        cost += haste(scope, earliest[:node], times[node - 1]) if has_least else 0.0
        connect(node, cost, times[node - 1], barred)
    ends = scope.counted_until
    left = scope.value_left(np.maximum(state.forecast.wear(ends) - worn, 0.0), visit)
    connect(count + 1, left, ends, demanded <= ends / rules.day + DAY_TOLERANCE)
    return steps


def haste(scope: Scope, earliest: Floats, time: Floats | float) -> Floats:
    """Return the price of a visit at `time`, if the Min interval runs until `earliest`."""
    rules = scope.rules
    days = np.maximum(rules.days_of(earliest) - rules.days_of(time), 0.0)
    return days * day_past_a_limit(scope) / 2


def _too_soon(scope: Scope, times: Floats) -> Bools:
    """Tell which times are not after the last visit's day, or its time if days have several."""
    days, last_visit = scope.rules.days_of(times), scope.state.last_visit
    if np.diff(days).all():
        return days[:, np.newaxis] <= np.floor(last_visit / scope.rules.day + DAY_TOLERANCE)
    return times[:, np.newaxis] <= last_visit


def _deadlines(scope: Scope, times: Floats, closed: Bools, visit: Floats) -> Floats:
    """Return by when a visit must follow each one. If no day is open by then, the first will do."""
    open_times = np.where(closed, np.inf, times[:, np.newaxis])
    never = np.full((1, closed.shape[1]), np.inf)
    next_open = np.minimum.accumulate(np.vstack([open_times, never])[::-1])[::-1]
    deadline: Floats = np.maximum(scope.system.deadline(visit), next_open)
    return deadline + DAY_TOLERANCE * scope.rules.day


def least_price_of_a_limit(scope: Scope) -> float:
    """Return a cost that real savings stay below, and that any limit which gives way exceeds."""
    return _LATE_DAY * scope.dearest_lone_visit / 4


def day_past_a_limit(scope: Scope) -> float:
    """Return the price of a day past a limit."""
    return (
        _LATE_DAY
        * scope.dearest_lone_visit
        * (_BEFORE_A_LIMIT if scope.rules.of_kind(Roster) else 1)
    )


def _wear_costs(scope: Scope, times: Floats, worn: Floats) -> Callable[[int], Floats]:
    """Return what gives M for the steps into a node, from all the nodes before it."""
    model, forecast, day = scope.system.model, scope.state.forecast, scope.rules.day
    days = scope.rules.days_of(times).astype(np.int64)
    in_days = len(days) > 0 and np.abs(times / day - days).max() < DAY_TOLERANCE
    if not in_days or len(forecast.starts) > 1 or days[-1] - days[0] > len(days) ** 2 / 2:
        return lambda node: model.cost(np.maximum(worn[node] - worn[:node], 0.0))
    # At steady use a step's cost depends only on its length, which spares most evaluations of M.
    by_length = model.cost(forecast.wear(np.arange(days[-1] - days[0] + 1)[:, np.newaxis] * day))
    first = model.cost(np.maximum(worn - worn[0], 0.0))
    return lambda node: np.vstack([first[node], by_length[days[node - 1] - days[: node - 1]]])
