"""Bound the cost from below, by allowing any interval of at least T and not only its multiples.

min over T of S/T + Σ min_{x ≥ T} Φ_i(x) also bounds the long-run cost of every policy at average
use 1 (Wildeman and Dekker 1997).
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.branch_and_bound import any_multiples, search
from xlmaint.planning.long_term.descent import downhill
from xlmaint.planning.long_term.minima import Candidates

TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A relaxation has no `base_interval` if set-ups are free, or everything runs to failure."""

    base_interval: float | None
    intervals: Floats
    cost_rate: float


def relax(candidates: Candidates) -> Relaxation:
    """Return the cheapest intervals that are each at least the base interval."""
    best, setup_cost = candidates.best, candidates.system.setup_cost
    if setup_cost == 0 or not len(best.age):
        cost_rate = candidates.least_cost + candidates.idle_cost
        return Relaxation(None, candidates.own_best, cost_rate)
    if best.convex:
        base = downhill(
            partial(_slope, candidates), candidates.typical_base, candidates.longest_base
        )
        proved = math.inf
    else:
        found = search(candidates, any_multiples, candidates.typical_base, TOLERANCE)
        base, proved = found.base_interval, found.bound
    if math.isinf(base):
        cost_rate = min(float(candidates.never.sum()), proved) + candidates.idle_cost
        return Relaxation(None, np.full(len(candidates.system), np.inf), cost_rate)
    intervals, costs = _at_least(candidates, base)
    cost_rate = min(setup_cost / base + float(costs.sum()), proved) + candidates.idle_cost
    return Relaxation(base, candidates.spread(intervals, np.inf), cost_rate)


def _slope(candidates: Candidates, base: float) -> float:
    slopes = candidates.best.system.scaled_slope(np.full(len(candidates.never), base))
    return float(np.maximum(slopes, 0).sum()) - candidates.system.setup_cost


def _at_least(candidates: Candidates, base: float) -> tuple[Floats, Floats]:
    """Return the best interval of at least `base` for each component, and its cost rate."""
    intervals = np.maximum(candidates.best.age, base)
    costs = candidates.best.system.cost_rates(intervals)
    if len(candidates.others.age):
        rivals, place = candidates.rivals(costs)
        allowed = np.where(rivals.age >= base, rivals.cost_rate, np.inf)
        np.minimum.at(costs, place, allowed)
        wins = allowed == costs[place]
        intervals[place[wins]] = rivals.age[wins]
    never = candidates.never
    return np.where(never <= costs, np.inf, intervals), np.minimum(costs, never)
