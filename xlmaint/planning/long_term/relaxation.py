"""Bound the cost from below, by allowing any interval of at least T and not only its multiples.

min over T of S/T + Σ min_{x ≥ T} Φ_i(x) also bounds the long-run cost of every policy at average
use 1 (Wildeman and Dekker 1997).
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.branch_and_bound import any_multiples, search
from xlmaint.planning.long_term.descent import downhill
from xlmaint.planning.long_term.minima import Candidates
from xlmaint.planning.system import System

TOLERANCE = 1e-9
_AGES, _MOST_ROUNDS = 400, 60
"""Several set-ups are split on a grid of so many intervals, in at most so many rounds."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A relaxation has no `base_interval` if set-ups are free, or everything runs to failure.

    With several set-ups it has each component's `shares` of them.
    """

    base_interval: float | None
    intervals: Floats
    cost_rate: float
    shares: Floats | None = None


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


def relax_shared(system: System) -> Relaxation:
    """Return the cheapest intervals if no set-up's need be more than as short as its components'.

    Any split of the set-ups gives a bound, with each component on its own (Roundy 1985). Each
    set-up in turn goes to those that would come more often without it, until all come as often.
    """
    assert system.setups is not None
    wanted = _shares_by_age(system)
    ties = [(system.setups.costs[number], who) for number, who in system.setups.by_day()]
    ties = sorted((each for each in ties if each[0]), key=lambda each: len(each[1]))
    shares, parts = np.zeros(len(system)), [np.zeros(len(who)) for _, who in ties]
    for _ in range(_MOST_ROUNDS):
        before = shares.copy()
        for (cost, who), part in zip(ties, parts, strict=True):
            shares[who] -= part
            room = np.maximum(wanted[:, who] - shares[who], 0.0)
            totals = room.sum(axis=1)
            at = min(int(totals.searchsorted(cost)), len(totals) - 1)
            step = min((cost - totals[at - 1]) / (totals[at] - totals[at - 1] or cost), 1.0)
            part[:] = room[at - 1] + step * (room[at] - room[at - 1])
            shares[who] += part
        if np.allclose(shares, before, rtol=1e-4):
            break
    alone = Candidates.of(replace(system, preventive_cost=system.preventive_cost + shares))
    intervals = alone.own_best
    base = float(intervals[intervals > 0].min(initial=np.inf))
    cost_rate = alone.least_cost + alone.idle_cost
    return Relaxation(base if base < np.inf else None, intervals, cost_rate, shares)


def _shares_by_age(system: System) -> Floats:
    """Return, for ascending intervals, the share that makes each component wait as long."""
    lone = system.lone_setup_costs
    ends = (
        Candidates.of(replace(system, preventive_cost=system.preventive_cost + each))
        for each in (1e-6 * lone, lone)
    )
    known = np.concatenate([each.best.age[each.best.age > 0] for each in ends])
    ages = np.geomspace(known.min() / 2, 4 * known.max(), _AGES) if len(known) else np.ones(1)
    limits = np.unique(system.max_interval[np.isfinite(system.max_interval)])
    limits = limits[:: len(limits) // _AGES + 1]
    ages = (
        np.sort(np.concatenate([ages, limits, limits * (1 + TOLERANCE)]))[:, np.newaxis] + 0 * lone
    )
    wanted = np.maximum.accumulate(np.maximum(system.scaled_slope(ages), 0.0))
    # With a larger share than this, a component runs to failure and pays none of it.
    most = (ages * (system.model.limit - system.cost_rates(ages))).max(axis=0)
    wanted = np.minimum(
        wanted, np.where(np.isinf(system.max_interval), np.maximum(most, 0), np.inf)
    )
    wanted = np.where(ages > system.max_interval, wanted + 2 * lone.max(), wanted)
    return np.vstack([0 * lone, wanted])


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
