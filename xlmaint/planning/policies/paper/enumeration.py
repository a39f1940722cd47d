"""Group a few visits in free time by the paper's programme: price every run, then chain them.

All runs are priced at once on a grid. Only those that may still be in the best chain are then
priced exactly.
"""

from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.policies.paper.groups import Conditions, Run, refine_times
from xlmaint.planning.state import Opportunity
from xlmaint.planning.visits import Visits

_MOST_VISITS = 100
"""Trying every run is quicker than a sweep only for up to so many visits."""
_THIRDS = np.arange(3) / 3
_HOPELESS = 1e4
"""Penalties are cut off at this many set-up costs, so that running sums keep their digits."""


@dataclass(frozen=True)
class _Runs:
    """These candidate groups stand in order of `stop`. One that is `free` takes the opportunity."""

    start: Ints
    stop: Ints
    free: Ints
    time: Floats
    reach: Floats
    cost: Floats
    doubt: Floats

    def take(self, index: Ints) -> "_Runs":
        return _Runs(*(values[index] for values in vars(self).values()))


def can_enumerate(visits: Visits, conditions: Conditions) -> bool:
    """Tell whether the visits are few, with at most one opportunity, fixed and open to all."""
    simple = all(
        each.start == each.end and each.eligible is None for each in conditions.opportunities
    )
    return len(visits) <= _MOST_VISITS and len(conditions.opportunities) <= 1 and simple


def group_by_enumeration(visits: Visits, conditions: Conditions, *, first_only: bool) -> list[Run]:
    """Return the best runs. With `first_only`, the later ones may be left out."""
    opportunity = conditions.opportunities[0] if conditions.opportunities else None
    runs = _estimate(visits, conditions.setup_cost, opportunity)

    hopes = _best_chain_through(runs, runs.cost - runs.doubt)
    chain = hopes <= hopes.min() + 1e-9 * conditions.setup_cost
    runs = runs.take(np.flatnonzero(hopes <= hopes.min() + 2 * runs.doubt[chain].sum()))
    if first_only and np.count_nonzero(runs.start == 0) == 1:
        runs = runs.take(np.flatnonzero(runs.start == 0))

    time, cost = refine_times(visits, runs.start, runs.stop, runs.time, runs.reach, conditions)
    if opportunity is not None:
        cost += runs.free * (opportunity.setup_cost - conditions.setup_cost)
    return [
        Run(
            int(runs.start[i]),
            int(runs.stop[i]),
            float(time[i]),
            opportunity if runs.free[i] else None,
        )
        for i in _best_chain(runs, cost)
    ]


def _estimate(visits: Visits, setup_cost: float, opportunity: Opportunity | None) -> _Runs:
    start, stop, earliest, latest = _possible_runs(visits)
    grid = _grid(visits)
    times = grid if opportunity is None else np.append(grid, opportunity.start)
    penalties = np.minimum(visits.penalty(times[:, np.newaxis]), _HOPELESS * setup_cost)
    sums = np.zeros((len(visits) + 1, len(times)))
    np.cumsum(penalties.T, axis=0, out=sums[1:])
    totals = sums[stop] - sums[start]

    # Near-equal times share a point of the grid, so a window may begin just after its point.
    first = np.searchsorted(grid, earliest, side="right") - 1
    last = np.searchsorted(grid, latest, side="right") - 1
    on_grid = totals[:, : len(grid)]
    if visits.model.convex.all() and len(visits.forecast.starts) == 1:
        best = np.minimum(np.maximum(on_grid.argmin(axis=1), first), last)
    else:
        point = np.arange(len(grid))
        allowed = (point >= first[:, np.newaxis]) & (point <= last[:, np.newaxis])
        best = np.where(allowed, on_grid, np.inf).argmin(axis=1)
    cost, drop, reach = _parabola(grid, on_grid, best, earliest, latest)
    doubt = 0.5 * drop + 1e-3 * setup_cost
    runs = _Runs(start, stop, 0 * start, grid[best], reach, setup_cost + cost - drop, doubt)
    if opportunity is None:
        return runs

    fits = np.flatnonzero((earliest <= opportunity.start) & (opportunity.start <= latest))
    zeros, cost = np.zeros(len(fits)), opportunity.setup_cost + totals[fits, -1]
    doubt = zeros + 1e-9 * setup_cost
    free = _Runs(
        start[fits], stop[fits], 0 * fits + 1, zeros + opportunity.start, zeros, cost, doubt
    )
    pairs = zip(vars(runs).values(), vars(free).values(), strict=True)
    both = _Runs(*(np.concatenate(pair) for pair in pairs))
    return both.take(np.argsort(both.stop, kind="stable"))


def _possible_runs(visits: Visits) -> tuple[Ints, Ints, Floats, Floats]:
    """Return the runs that repeat no component and have times in common, with their limits."""
    position = np.arange(len(visits))
    onward = position[:, np.newaxis] >= position
    earliest = np.maximum.accumulate(np.where(onward, visits.earliest[:, None], -np.inf))
    latest = np.minimum.accumulate(np.where(onward, visits.latest[:, None], np.inf))
    compatible = position >= visits.first_compatible()[:, np.newaxis]
    end, start = np.nonzero(onward & compatible & (earliest <= latest))
    return start, end + 1, earliest[end, start], latest[end, start]


def _grid(visits: Visits) -> Floats:
    """Return every due time and limit, and two points between each two of them."""
    marks = np.concatenate([visits.earliest, visits.target, visits.latest])
    marks = np.sort(marks[np.isfinite(marks)])
    tolerance = 1e-7 * (marks[1:] - marks[0]) + 1e-12 * marks[1:]
    distinct = np.append(True, marks[1:] - marks[:-1] > tolerance)
    marks = marks[distinct]
    between = marks[:-1, np.newaxis] + (marks[1:] - marks[:-1])[:, np.newaxis] * _THIRDS
    return np.append(between, marks[-1])


def _parabola(
    grid: Floats, totals: Floats, best: Ints, earliest: Floats, latest: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return each run's total at its best point, how far a parabola drops below, and the step."""
    run = np.arange(len(best))
    cost = totals[run, best]
    if len(grid) < 3:
        return cost, np.zeros(len(best)), np.zeros(len(best))
    middle = np.minimum(np.maximum(best, 1), len(grid) - 2)
    t0, t1, t2 = grid[middle - 1], grid[middle], grid[middle + 1]
    y0, y1, y2 = totals[run, middle - 1], totals[run, middle], totals[run, middle + 1]
    slope = (y1 - y0) / (t1 - t0)
    bend = ((y2 - y1) / (t2 - t1) - slope) / (t2 - t0)
    vertex = (t0 + t1) / 2 - slope / np.where(bend > 0, 2 * bend, np.inf)
    vertex = np.minimum(np.maximum(vertex, np.maximum(t0, earliest)), np.minimum(t2, latest))
    lowest = y0 + (vertex - t0) * (slope + bend * (vertex - t1))
    # A steep neighbour can bend the parabola far below anything that a penalty can reach.
    drop = np.minimum(np.maximum(cost - lowest, 0.0), np.abs(cost))
    return cost, drop, np.maximum(t1 - t0, t2 - t1)


def _best_chain_through(runs: _Runs, cost: Floats) -> Floats:
    """Return, for each run, the cost of the best chain that has it. No chain has two free runs."""
    count = int(runs.stop[-1])
    before = _cheapest(runs.start, runs.stop, runs.free, cost)
    back = np.argsort(-runs.start, kind="stable")
    after = _cheapest(
        count - runs.stop[back], count - runs.start[back], runs.free[back], cost[back]
    )
    before, after = before[:, runs.start], after[:, count - runs.stop]
    elsewhere = np.minimum(before[0] + after[1], before[1] + after[0])
    through: Floats = cost + np.where(runs.free, before[0] + after[0], elsewhere)
    return through


def _cheapest(start: Ints, stop: Ints, free: Ints, cost: Floats) -> Floats:
    """Return the least cost of the first j visits: without the opportunity, and free to take it."""
    without = [0.0] + [np.inf] * int(stop[-1])
    if not free.any():
        for i, j, price in zip(start.tolist(), stop.tolist(), cost.tolist(), strict=True):
            if without[i] + price < without[j]:
                without[j] = without[i] + price
        return np.array([without, without])
    either = without.copy()
    for i, j, takes, price in zip(*(a.tolist() for a in (start, stop, free, cost)), strict=True):
        if not takes and without[i] + price < without[j]:
            without[j] = without[i] + price
        if (total := (without[i] if takes else either[i]) + price) < either[j]:
            either[j] = total
    return np.array([without, either])


def _best_chain(runs: _Runs, cost: Floats) -> list[int]:
    if len(cost) == 1:
        return [0]
    cheapest = _cheapest(runs.start, runs.stop, runs.free, cost)
    chain: list[int] = []
    stop, may_take = int(runs.stop[-1]), 1
    while stop:
        last = np.flatnonzero((runs.stop == stop) & (runs.free <= may_take))
        totals = cheapest[may_take - runs.free[last], runs.start[last]] + cost[last]
        chain.append(int(last[totals.argmin()]))
        stop, may_take = int(runs.start[chain[-1]]), may_take - int(runs.free[chain[-1]])
    return chain[::-1]
