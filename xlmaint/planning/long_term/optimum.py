"""Find the optimal long-term plan: an occasion every T, and component i at every k_i-th.

It minimises S/T + Σ Φ_i(k_i T) over T > 0 and whole k_i ≥ 1 (Wildeman and Dekker 1997). A component
may also run to failure, unless `max_interval` limits it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.long_term.branch_and_bound import search, whole_multiples
from xlmaint.planning.long_term.descent import descend
from xlmaint.planning.long_term.minima import FLOAT_ERROR, Candidates
from xlmaint.planning.long_term.nesting import Nesting
from xlmaint.planning.long_term.relaxation import Relaxation, relax, relax_shared
from xlmaint.planning.long_term.ties import Sharing
from xlmaint.planning.models import DEFAULT_MODEL, build_model
from xlmaint.planning.system import System

TOLERANCE = 1e-5
# A small system is searched more closely, which costs next to nothing and settles near-ties.
TOLERANCE_PER_COMPONENT = 1e-8


@dataclass(frozen=True, eq=False)
class LongTermPlan:
    """A plan's multiple is 0 where there is none, and its interval infinite for run to failure.

    `lower_bound` holds for every policy. No plan of this form is cheaper than `cost_rate` by more
    than the share `proved_within`. The rest is kept for the comparisons.
    """

    base_interval: float | None
    multiples: Ints
    intervals: Floats
    cost_rate: float
    lower_bound: float
    proved_within: float
    candidates: Candidates
    relaxed: Relaxation
    nesting: Nesting | None = None

    @cached_property
    def setup_shares(self) -> Floats:
        """Return σ, each component's share of the set-ups in the relaxation."""
        system, relaxed = self.candidates.system, self.relaxed
        if relaxed.shares is not None:
            return relaxed.shares
        if relaxed.base_interval is None:
            return np.zeros(len(system))
        base = np.full(len(system), relaxed.base_interval)
        frequent = relaxed.intervals <= base * (1 + 1e3 * FLOAT_ERROR)
        shares = frequent * np.maximum(system.scaled_slope(base), 0.0)
        # What wear does not account for is owed to the limits that call for the occasions.
        limited = system.max_interval <= base * (1 + 1e-6)
        rest = max(system.setup_cost - shares.sum(), 0.0)
        return np.asarray(shares + limited * rest / max(limited.sum(), 1))


def optimal_plan(system: System, shortest: Floats | None = None) -> LongTermPlan:
    """Return the optimal plan that keeps the system's includes and these Min intervals.

    Raise ValueError if visits to a wearing component are free.
    """
    shortest = np.zeros(len(system)) if shortest is None else shortest
    if system.setups and system.setups.costs.any():
        return _shared_plan(system, shortest)
    free = _untied_plan(system)
    if not (system.includes or shortest.any()):
        return free
    nesting = Nesting(free.candidates, shortest)
    if nesting.allows(free.intervals):
        return replace(free, nesting=nesting)
    base, multiples = None, free.multiples
    if free.base_interval is None:
        intervals = nesting.apart()
    else:
        base, multiples = nesting.best(free.base_interval)
        intervals = nesting.intervals(base, multiples)
        base = base if multiples.any() else None
    cost = nesting.cost_rate(base, intervals)
    proved = max(1 - free.cost_rate * (1 - free.proved_within) / cost, 0.0) if cost else 0.0
    bounds = min(free.lower_bound, cost), proved, free.candidates, free.relaxed
    return LongTermPlan(base, multiples, intervals, cost, *bounds, nesting)


def side_by_side(system: System, plans: Sequence[LongTermPlan]) -> LongTermPlan:
    """Return as one plan those of the parts of a system, which share no set-up."""
    if len(plans) == 1:
        return plans[0]
    multiples, intervals, relaxed, shares = (
        np.concatenate(each)
        for each in zip(
            *((p.multiples, p.intervals, p.relaxed.intervals, p.setup_shares) for p in plans),
            strict=True,
        )
    )
    cost, bound = sum(each.cost_rate for each in plans), sum(each.lower_bound for each in plans)
    base = max(filter(None, (each.base_interval for each in plans)), default=None)
    within, relaxation = (
        max(p.proved_within for p in plans),
        Relaxation(base, relaxed, bound, shares),
    )
    return LongTermPlan(
        base, multiples, intervals, cost, bound, within, Candidates.of(system), relaxation
    )


def _shared_plan(system: System, shortest: Floats) -> LongTermPlan:
    candidates, relaxed = Candidates.of(system), relax_shared(system)
    sharing = Sharing(candidates, shortest, relaxed)
    base, multiples = (
        sharing.best(None) if relaxed.base_interval else (1.0, np.zeros(len(system), np.int64))
    )
    intervals = sharing.intervals(base, multiples)
    cost = sharing.cost_rate(base, intervals)
    bound = min(relaxed.cost_rate, cost)
    bounds = bound, 1 - bound / cost if cost else 0.0, candidates, relaxed
    return LongTermPlan(
        base if multiples.any() else None, multiples, intervals, cost, *bounds, sharing
    )


def _untied_plan(system: System) -> LongTermPlan:
    candidates = Candidates.of(system)
    relaxed = relax(candidates)
    none = np.zeros(len(system), dtype=np.int64)
    if relaxed.base_interval is None:
        if not relaxed.intervals.all():
            raise ValueError("with no set-up cost and no preventive cost there is no best interval")
        free = system.setup_cost == 0
        cost = relaxed.cost_rate if free else float(system.model.limit.sum())
        return LongTermPlan(None, none, relaxed.intervals, cost, cost, 0.0, candidates, relaxed)

    guess = min(relaxed.base_interval, _fine_base(candidates))
    found = search(candidates, whole_multiples, guess, tolerance_for(candidates))
    base, multiples, intervals, cost = None, none, np.full(len(system), np.inf), found.cost_rate
    if math.isfinite(found.base_interval):
        trial = descend(candidates, found.base_interval)
        base, intervals, cost = trial.base_interval, trial.intervals(candidates), trial.cost_rate
        multiples = candidates.spread(np.minimum(trial.multiples, 2.0**62), 0.0).astype(np.int64)
    total = cost + candidates.idle_cost
    proved_within = max(cost - found.bound, 0.0) / total
    lower_bound = min(relaxed.cost_rate, total)
    return LongTermPlan(
        base, multiples, intervals, total, lower_bound, proved_within, candidates, relaxed
    )


def tolerance_for(candidates: Candidates) -> float:
    """Return the share of the cost to which a plan is proved."""
    return min(TOLERANCE, TOLERANCE_PER_COMPONENT * len(candidates.never))


def _fine_base(candidates: Candidates) -> float:
    """Return the T at which cheap set-ups balance the loss from rounding, Σ Φ_i (T/x_i)² / 24."""
    age, cost_rate = candidates.best.age, candidates.best.cost_rate
    if not age.all() or not cost_rate.any():
        return math.inf
    unit = float(age.min())
    stiffness = float((cost_rate * (unit / age) ** 2).sum()) * unit
    return unit * math.cbrt(12 * candidates.system.setup_cost / stiffness)


def best_interval(
    scale: float,
    shape: float,
    preventive_cost: float,
    repair_cost: float,
    model: str = DEFAULT_MODEL,
) -> float:
    """Return one component's best interval on its own, or infinity to run it to failure."""
    if not (0 < scale < math.inf and 0 < shape < math.inf):
        raise ValueError("The scale and the shape must be above 0.")
    if not (0 <= preventive_cost < math.inf and 0 <= repair_cost < math.inf):
        raise ValueError("The costs must be 0 or more.")
    wear = build_model([model], [scale], [shape], [repair_cost], [preventive_cost])
    system = System(wear, np.array([preventive_cost], dtype=float), np.array([np.inf]), 0.0)
    return float(Candidates.of(system).own_best[0])
