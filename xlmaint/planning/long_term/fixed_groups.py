"""Direct grouping: components fall into fixed groups, each with its own interval and set-ups.

Choosing the groups is choosing a set of intervals, at S/T apiece, from which each component takes
its cheapest. With a single dip that is one of the two around the dip, so the best set on a grid
is a shortest path. The intervals are then freed from the grid. The result is a real grouping, and
the best on its grid where every Φ has a single dip; it is not proved best overall.
"""

from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.long_term.minima import Candidates, cost_rates, part_of, scaled_slope
from xlmaint.planning.roots import rising_roots
from xlmaint.planning.system import System

# The first grid is as fine as components × points² allows.
EFFORT = 4e7
FEWEST_POINTS, MOST_POINTS = 32, 400
# A grid with fewer points than this per group is refined, while it stays below `FINEST`.
POINTS_PER_GROUP, FINEST = 6, 1500


@dataclass(frozen=True, eq=False)
class FixedGroups:
    """The interval of each group. The cost leaves out components not worth maintaining."""

    intervals: Floats
    cost_rate: float


def best_fixed_groups(candidates: Candidates, shortest: float, longest: float) -> FixedGroups:
    """The best groups found with intervals from about `shortest` to `longest`."""
    points = int(np.clip(np.sqrt(EFFORT / len(candidates.never)), FEWEST_POINTS, MOST_POINTS))
    grid = _with_limits(candidates, np.geomspace(shortest, longest, points))
    chosen = _best_on_grid(candidates, grid, len(grid) + 1)
    while 1.5 * len(grid) < POINTS_PER_GROUP * len(chosen) < FINEST:
        grid = _with_limits(candidates, _around(chosen))
        chosen = _best_on_grid(candidates, grid, 3 * POINTS_PER_GROUP)
    for _ in range(3):
        chosen = _polish(candidates, chosen)
    group, costs = _assign(candidates, chosen)
    chosen = chosen[np.unique(group[group >= 0])]
    return FixedGroups(chosen, float(costs.sum() + (candidates.system.setup_cost / chosen).sum()))


def _with_limits(candidates: Candidates, grid: Floats) -> Floats:
    """Add the values of `max_interval` that bind, the last before each point of the grid."""
    limits = np.unique(candidates.best.system.max_interval)
    limits = limits[limits <= grid[-1]]
    last = np.diff(np.searchsorted(grid, limits), append=len(grid) + 1) > 0
    return np.union1d(grid, limits[last])


def _around(chosen: Floats) -> Floats:
    """A finer grid that holds the chosen intervals."""
    edges = np.log([chosen[0] ** 2 / chosen[1], *chosen, chosen[-1] ** 2 / chosen[-2]])
    steps = np.arange(POINTS_PER_GROUP * (len(edges) - 1) + 1) / POINTS_PER_GROUP
    grid: Floats = np.exp(np.interp(steps, np.arange(len(edges)), edges))
    grid[POINTS_PER_GROUP:-1:POINTS_PER_GROUP] = chosen
    return grid


def _costs_at(system: System, never: Floats, interval: Floats) -> Floats:
    """What each component costs if offered `interval`, where NaN offers nothing."""
    offered = interval <= system.max_interval
    costs = cost_rates(system, np.where(offered, interval, 1.0))
    return np.minimum(np.where(offered, costs, np.inf), never)


def _best_on_grid(candidates: Candidates, grid: Floats, reach: int) -> Floats:
    """The best set of grid points, of which neighbours are at most `reach` points apart."""
    nodes = np.concatenate([[np.nan], grid, [np.nan]])
    between = _costs_between(candidates, nodes, reach)
    setups = np.append(0.0, np.append(candidates.system.setup_cost / grid, 0.0))
    least, previous = np.zeros(len(nodes)), np.zeros(len(nodes), dtype=np.int64)
    for node in range(1, len(nodes)):
        first = max(node - reach, 0)
        routes = least[first:node] + between[first:node, node]
        previous[node] = first + routes.argmin()
        least[node] = routes[previous[node] - first] + setups[node]
    path = [previous[-1]]
    while path[-1]:
        path.append(previous[path[-1]])
    return nodes[path[-2::-1]]


def _costs_between(candidates: Candidates, nodes: Floats, reach: int) -> Floats:
    """For two chosen neighbours, the cost of the components whose dips lie between them."""
    between = np.zeros((len(nodes), len(nodes)))
    below = np.searchsorted(nodes[1:-1], candidates.best.age, side="right")
    for node in np.unique(below).tolist():
        members = np.flatnonzero(below == node)
        first, last = max(node + 1 - reach, 0), node + 1 + reach
        part = part_of(candidates.best.system, members)
        costs = _costs_at(part, candidates.never[members], nodes[first:last, np.newaxis])
        early, late = costs[: node + 1 - first], costs[node + 1 - first :]
        between[first : node + 1, node + 1 : last] += np.minimum(early[:, None], late).sum(axis=-1)
    return between


def _assign(candidates: Candidates, chosen: Floats) -> tuple[Ints, Floats]:
    """Each component's group, −1 for none, and its cost rate there."""
    nodes = np.concatenate([[np.nan], chosen, [np.nan]])
    below = np.searchsorted(chosen, candidates.best.age, side="right")
    early, late = _costs_at(
        candidates.best.system, candidates.never, nodes[np.array([below, below + 1])]
    )
    costs = np.minimum(early, late)
    return np.where(costs < candidates.never, below - (early <= late), -1), costs


def _polish(candidates: Candidates, chosen: Floats) -> Floats:
    """Move each interval to the best one nearby for the components that took it."""
    group, _ = _assign(candidates, chosen)
    joined = np.flatnonzero(group >= 0)
    used, group = np.unique(group[joined], return_inverse=True)
    system, chosen = part_of(candidates.best.system, joined), chosen[used]
    longest = 1.3 * chosen
    np.minimum.at(longest, group, system.max_interval)

    def slopes(intervals: Floats) -> Floats:
        members = np.bincount(group, scaled_slope(system, intervals[group]))
        return members.astype(np.float64) - system.setup_cost

    def costs(intervals: Floats) -> Floats:
        members = np.bincount(group, cost_rates(system, intervals[group]))
        return members + system.setup_cost / intervals

    moved = rising_roots(slopes, chosen / 1.3, longest, halvings=8)
    return np.sort(np.where(costs(moved) < costs(chosen), moved, chosen))
