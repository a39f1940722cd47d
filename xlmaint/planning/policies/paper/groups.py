"""Describe groups of visits and the conditions that they are made under, and time them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.calendar import Calendar
from xlmaint.planning.state import Occasion, Opportunity
from xlmaint.planning.visits import Visits

_ZOOM = 8
_OFFSETS = np.arange(-_ZOOM, _ZOOM + 1.0)[:, np.newaxis]
_ROUNDS = 2


@dataclass(frozen=True)
class Crew:
    """A crew has so many hours `available` at one occasion, and each visit takes its `hours`."""

    hours: Floats
    available: float

    @property
    def limit(self) -> float:
        """Return the hours available with a margin, as hours such as 0.1 do not add up exactly."""
        return self.available * (1 + 1e-9)

    def can_do(self, components: Ints) -> bool:
        """Tell whether one occasion can hold this work."""
        return bool(self.hours[components].sum() <= self.limit)

    def occasions_for(self, components: Ints) -> int:
        """Return a number of occasions below which this work cannot fit."""
        return math.ceil(float(self.hours[components].sum()) / self.limit)


@dataclass(frozen=True)
class Conditions:
    """The conditions say when an occasion can be held, what it costs and how much it holds."""

    setup_cost: float
    opportunities: Sequence[Opportunity] = ()
    calendar: Calendar = field(default_factory=Calendar)
    crew: Crew | None = None

    def setup_at(self, time: float, opportunity: Opportunity | None) -> float:
        """Return the set-up cost of an occasion at this time or opportunity."""
        if opportunity is not None:
            return opportunity.setup_cost
        return float(self.calendar.setup_cost(np.array([time]), self.setup_cost)[0])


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

    def cost(self, conditions: Conditions) -> float:
        """Return the cost of the set-up and the moves."""
        return conditions.setup_at(self.time, self.opportunity) + float(self.penalties.sum())


@dataclass(frozen=True)
class Run:
    """A run is a group as the solvers hold it: visits `start` to `stop` − 1 of a sorted list."""

    start: int
    stop: int
    time: float
    opportunity: Opportunity | None = None


def total_cost(groups: Sequence[Group], conditions: Conditions) -> float:
    """Return the cost of all the set-ups and moves."""
    return sum(group.cost(conditions) for group in groups)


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
        if conditions.calendar.blackouts:
            penalties[conditions.calendar.is_closed(times[..., run_of], members.component)] = np.inf
        moves: Floats = np.add.reduceat(penalties, firsts, axis=-1)
        return moves + conditions.calendar.setup_cost(times, conditions.setup_cost)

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
