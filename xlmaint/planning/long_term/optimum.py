"""One component on its own."""

import math
from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.long_term.branch_and_bound import search, whole_multiples
from xlmaint.planning.long_term.descent import descend
from xlmaint.planning.long_term.minima import Candidates, own_best_intervals
from xlmaint.planning.long_term.relaxation import relax_candidates
from xlmaint.planning.models import build_model
from xlmaint.planning.system import System

TOLERANCE = 1e-5
# A small system is searched more closely, which costs next to nothing and settles near-ties.
TOLERANCE_PER_COMPONENT = 1e-8


@dataclass(frozen=True, eq=False)
class LongTermPlan:
    """A multiple is 0 where there is none, and an interval is infinite for run to failure.

    `lower_bound` holds for every policy. No plan of this form is cheaper than `cost_rate` by more
    than the share `proved_within`.
    """

    base_interval: float | None
    multiples: Ints
    intervals: Floats
    cost_rate: float
    lower_bound: float
    own_best: Floats
    proved_within: float = 0.0


def optimal_plan(system: System) -> LongTermPlan:
    """Raises ValueError if a component that wears could be maintained for nothing at all."""
    candidates = Candidates.of(system)
    own_best = candidates.spread(candidates.best.age, np.inf)
    relaxed = relax_candidates(candidates)
    none = np.zeros(len(system), dtype=np.int64)
    if relaxed.base_interval is None:
        if not relaxed.intervals.all():
            raise ValueError("with no set-up cost and no preventive cost there is no best interval")
        free = system.setup_cost == 0
        cost = relaxed.cost_rate if free else float(system.model.limit.sum())
        return LongTermPlan(None, none, relaxed.intervals, cost, cost, own_best)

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
    return LongTermPlan(base, multiples, intervals, total, lower_bound, own_best, proved_within)


def tolerance_for(candidates: Candidates) -> float:
    """The share of the cost to which a plan is proved."""
    return min(TOLERANCE, TOLERANCE_PER_COMPONENT * len(candidates.never))


def _fine_base(candidates: Candidates) -> float:
    """The T at which cheap set-ups balance the loss from rounding, about Σ Φ_i (T/x_i)² / 24."""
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
    model: str = "minimal repair",
) -> float:
    """The x that makes (s + M(x))/x least; infinite if it is best run to failure."""
    if not (0 < scale < math.inf and 0 < shape < math.inf):
        raise ValueError("The scale and the shape must be above 0.")
    if not (0 <= preventive_cost < math.inf and 0 <= repair_cost < math.inf):
        raise ValueError("The costs must be 0 or more.")
    wear = build_model([model], [scale], [shape], [repair_cost])
    system = System(wear, np.array([preventive_cost], dtype=float), np.array([np.inf]), 0.0)
    return float(own_best_intervals(system)[0])
