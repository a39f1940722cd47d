"""The lower bound: any interval of at least T is allowed, not only its whole multiples.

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
from xlmaint.planning.long_term.minima import Candidates, cost_rates, scaled_slope
from xlmaint.planning.system import System

TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`base_interval` is None if set-ups are free or all runs to failure (an infinite interval)."""

    base_interval: float | None
    intervals: Floats
    cost_rate: float


def relax(system: System) -> Relaxation:
    return relax_candidates(Candidates.of(system))


def relax_candidates(candidates: Candidates) -> Relaxation:
    best, setup_cost = candidates.best, candidates.system.setup_cost
    if setup_cost == 0 or not len(best.age):
        cost_rate = candidates.least_cost + candidates.idle_cost
        return Relaxation(None, candidates.spread(best.age, np.inf), cost_rate)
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
    slopes = scaled_slope(candidates.best.system, np.full(len(candidates.never), base))
    return float(np.maximum(slopes, 0).sum()) - candidates.system.setup_cost


def _at_least(candidates: Candidates, base: float) -> tuple[Floats, Floats]:
    """The best interval of at least `base` for each component, and its cost rate."""
    intervals = np.maximum(candidates.best.age, base)
    costs = cost_rates(candidates.best.system, intervals)
    if len(candidates.others.age):
        rivals, place = candidates.rivals(costs)
        allowed = np.where(rivals.age >= base, rivals.cost_rate, np.inf)
        np.minimum.at(costs, place, allowed)
        wins = allowed == costs[place]
        intervals[place[wins]] = rivals.age[wins]
    return np.where(candidates.never <= costs, np.inf, intervals), np.minimum(
        costs, candidates.never
    )
