"""Put components in fixed groups, each with its own interval and set-ups (direct grouping).

Choosing the groups is choosing a set of intervals, at S/T apiece, from which each component takes
its cheapest. With a single minimum that is one of the two around it, so the best set on a grid is
a shortest path. The intervals are then freed from the grid. The result is a real grouping, and
the best on its grid where every Φ has a single minimum; it is not proved best overall.
"""

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.long_term.descent import rising_root
from xlmaint.planning.long_term.minima import Candidates
from xlmaint.planning.system import System

# The first grid is as fine as components × points² allows.
_EFFORT = 4e7
_FEWEST_POINTS, _MOST_POINTS = 32, 400
# A grid with fewer points than this per group is refined, while it stays below `_FINEST`.
_POINTS_PER_GROUP, _FINEST = 6, 1500


def best_fixed_groups(candidates: Candidates, shortest: float, longest: float) -> tuple[float, int]:
    """Return the cost rate and the number of the best groups with intervals in this range."""
    points = int(np.clip(np.sqrt(_EFFORT / len(candidates.never)), _FEWEST_POINTS, _MOST_POINTS))
    grid = _with_limits(candidates, np.geomspace(shortest, longest, points))
    chosen = _best_on_grid(candidates, grid, len(grid) + 1)
    while 1.5 * len(grid) < _POINTS_PER_GROUP * len(chosen) < _FINEST:
        grid = _with_limits(candidates, _around(chosen))
        chosen = _best_on_grid(candidates, grid, 3 * _POINTS_PER_GROUP)
    for _ in range(3):
        chosen = _refine(candidates, chosen)
    group, costs = _assign(candidates, chosen)
    chosen = chosen[np.unique(group[group >= 0])]
    return float(costs.sum() + (candidates.system.setup_cost / chosen).sum()), len(chosen)


def _with_limits(candidates: Candidates, grid: Floats) -> Floats:
    """Add the values of `max_interval` that bind, the last before each point of the grid."""
    limits = np.unique(candidates.best.system.max_interval)
    limits = limits[limits <= grid[-1]]
    last = np.diff(np.searchsorted(grid, limits), append=len(grid) + 1) > 0
    return np.union1d(grid, limits[last])


def _around(chosen: Floats) -> Floats:
    """Return a finer grid that holds the chosen intervals."""
    edges = np.log([chosen[0] ** 2 / chosen[1], *chosen, chosen[-1] ** 2 / chosen[-2]])
    steps = np.arange(_POINTS_PER_GROUP * (len(edges) - 1) + 1) / _POINTS_PER_GROUP
    grid: Floats = np.exp(np.interp(steps, np.arange(len(edges)), edges))
    grid[_POINTS_PER_GROUP:-1:_POINTS_PER_GROUP] = chosen
    return grid


def _costs_at(system: System, never: Floats, interval: Floats) -> Floats:
    """Return what each component costs if offered `interval`, where NaN offers nothing."""
    offered = interval <= system.max_interval
    costs = system.cost_rates(np.where(offered, interval, 1.0))
    return np.minimum(np.where(offered, costs, np.inf), never)


def _best_on_grid(candidates: Candidates, grid: Floats, reach: int) -> Floats:
    """Return the best set of grid points, of which neighbours are at most `reach` points apart."""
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
    """Return, for any two neighbours, the cost of the components whose minima lie between."""
    between = np.zeros((len(nodes), len(nodes)))
    below = np.searchsorted(nodes[1:-1], candidates.best.age, side="right")
    for node in np.unique(below).tolist():
        members = np.flatnonzero(below == node)
        first, last = max(node + 1 - reach, 0), node + 1 + reach
        part = candidates.best.system.take(members)
        costs = _costs_at(part, candidates.never[members], nodes[first:last, np.newaxis])
        early, late = costs[: node + 1 - first], costs[node + 1 - first :]
        between[first : node + 1, node + 1 : last] += np.minimum(early[:, None], late).sum(axis=-1)
    return between


def _assign(candidates: Candidates, chosen: Floats) -> tuple[Ints, Floats]:
    """Return each component's group, or −1 for none, and its cost rate there."""
    nodes = np.concatenate([[np.nan], chosen, [np.nan]])
    below = np.searchsorted(chosen, candidates.best.age, side="right")
    early, late = _costs_at(
        candidates.best.system, candidates.never, nodes[np.array([below, below + 1])]
    )
    costs = np.minimum(early, late)
    return np.where(costs < candidates.never, below - (early <= late), -1), costs


def _refine(candidates: Candidates, chosen: Floats) -> Floats:
    """Move each interval to the best one nearby for the components that took it."""
    group, _ = _assign(candidates, chosen)
    refined = []
    for number in np.unique(group[group >= 0]).tolist():
        members = candidates.best.system.take(np.flatnonzero(group == number))
        refined.append(_best_nearby(members, float(chosen[number])))
    return np.sort(refined)


def _best_nearby(members: System, interval: float) -> float:
    def slope(x: float) -> float:
        return float(members.scaled_slope(np.full(len(members), x)).sum()) - members.setup_cost

    def cost(x: float) -> float:
        return float(members.cost_rates(np.full(len(members), x)).sum()) + members.setup_cost / x

    longest = min(1.3 * interval, float(members.max_interval.min()))
    moved = rising_root(slope, interval / 1.3, longest, 1e-8) if slope(longest) > 0 else longest
    return min(interval, moved, key=cost)
