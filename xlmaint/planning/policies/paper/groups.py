"""Describe groups of visits and the conditions that they are made under, and time them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.state import Opportunity
from xlmaint.planning.visits import Group, Visits

_ZOOM = 8
"""Each round narrows a group's time by this factor."""
_OFFSETS = np.arange(-_ZOOM, _ZOOM + 1.0)[:, np.newaxis]
_ROUNDS = 2
"""So many rounds bring the time near enough to the best for one last step."""


@dataclass(frozen=True)
class Conditions:
    """The conditions say what an occasion costs: the usual set-up, or an opportunity's."""

    setup_cost: float
    opportunities: Sequence[Opportunity] = ()


@dataclass(frozen=True)
class Run:
    """A run is a group as the solvers hold it: visits `start` to `stop` − 1 of a sorted list."""

    start: int
    stop: int
    time: float
    opportunity: Opportunity | None = None


def total_cost(groups: Sequence[Group], conditions: Conditions) -> float:
    """Return the cost of all the set-ups and moves."""
    return sum(each.setup_cost(conditions.setup_cost) + each.penalties.sum() for each in groups)


def refine_times(
    visits: Visits, starts: Ints, stops: Ints, near: Floats, reach: Floats, conditions: Conditions
) -> tuple[Floats, Floats]:
    """Return the best time within `reach` of `near` for each run, and its cost with the set-up.

    It zooms in on a grid, which needs no convexity, and ends at the vertex of a parabola.
    """
    sizes = stops - starts
    firsts = sizes.cumsum() - sizes
    runs = np.arange(len(sizes))
    run_of = runs.repeat(sizes)
    members = visits.take(np.arange(len(run_of)) + (starts - firsts)[run_of])
    earliest = np.maximum.reduceat(members.earliest, firsts)
    latest = np.minimum.reduceat(members.latest, firsts)

    def cost_at(times: Floats) -> Floats:
        penalties = members.penalty(times[..., run_of])
        moves: Floats = np.add.reduceat(penalties, firsts, axis=-1)
        return moves + conditions.setup_cost

    time, step = near, reach
    for _ in range(_ROUNDS):
        step = step / _ZOOM
        times = np.minimum(np.maximum(time + step * _OFFSETS, earliest), latest)
        costs = cost_at(times)
        # Where the cost is level, as for an idle component, the time stays.
        best = np.where(costs[_ZOOM] <= costs.min(axis=0), _ZOOM, costs.argmin(axis=0))
        time = times[best, runs]

    before, cost, after = (costs[(best + side) % len(costs), runs] for side in (-1, 0, 1))
    with np.errstate(invalid="ignore", divide="ignore"):
        move = (before - after) / (2 * (before + after - 2 * cost))
    vertex = np.clip(time + np.where(np.abs(move) <= 1, move, 0.0) * step, earliest, latest)
    at_vertex = cost_at(vertex)
    # At a kink or a step the parabola misleads. A gain that is only rounding does not count.
    better = at_vertex < cost - 1e-14 * np.add.reduceat(np.abs(members.baseline), firsts)
    return np.where(better, vertex, time), np.where(better, at_vertex, cost)
