"""Cost the other ways to plan a system, which a planner compares the optimal plan with."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.branch_and_bound import every_occasion, search
from xlmaint.planning.long_term.descent import TrialPlan, best_base, descend, plan_at
from xlmaint.planning.long_term.fixed_groups import best_fixed_groups
from xlmaint.planning.long_term.minima import FLOAT_ERROR, Candidates
from xlmaint.planning.long_term.optimum import LongTermPlan, tolerance_for

CURVE_POINTS = 120
# The curve runs from this many times shorter than the optimal base interval to as many longer.
CURVE_SPAN = 3.0


@dataclass(frozen=True)
class Baselines:
    """Each baseline is a cost rate. What is not worth maintaining runs to failure in all."""

    each_alone: float
    common_interval: float
    fixed_groups: float
    fixed_group_count: int
    classic_iteration: float


@dataclass(frozen=True, eq=False)
class Practical:
    """A practical plan has a base interval of whole days or weeks."""

    base_interval: float
    intervals: Floats
    cost_rate: float


def baselines(plan: LongTermPlan) -> Baselines:
    """Cost each component alone, one common interval, fixed groups and the classic iteration."""
    candidates = plan.candidates
    system, idle = candidates.best.system, candidates.idle_cost
    if not len(system):
        return Baselines(idle, idle, idle, 0, idle)
    alone = Candidates.of(
        replace(system, preventive_cost=system.preventive_cost + system.setup_cost)
    )
    alone_cost = alone.least_cost + alone.idle_cost
    common, common_cost = _common_interval(candidates)
    classic_cost = common_cost
    if math.isfinite(common):
        classic_cost = descend(candidates, common, tolerance_for(candidates) / 10).cost_rate

    groupings = [(alone_cost, len(alone.never)), (common_cost, int(math.isfinite(common)))]
    shortest = plan.relaxed.base_interval
    if shortest is not None:
        longest = max(alone.best.age.max(initial=shortest), 2 * candidates.best.age.max())
        groupings.append(best_fixed_groups(candidates, shortest, max(longest, 2 * shortest)))
    grouped_cost, count = min(groupings)
    return Baselines(
        alone_cost + idle, common_cost + idle, grouped_cost + idle, count, classic_cost + idle
    )


def practical_plan(
    candidates: Candidates, base_interval: float, step: float, nearby: int = 3
) -> Practical | None:
    """Return the cheapest plan whose base interval is whole steps, within `nearby` of this one.

    It is None if a `max_interval` is shorter than one step.
    """
    nearest = max(round(base_interval / step), 1)
    bases = [
        min(count * step, candidates.longest_base)
        for count in range(max(nearest - nearby, 1), nearest + nearby + 1)
        if count * step <= candidates.longest_base * (1 + FLOAT_ERROR)
    ]
    if not bases:
        return None
    trial = min((plan_at(candidates, base) for base in bases), key=lambda trial: trial.cost_rate)
    cost_rate = trial.cost_rate + candidates.idle_cost
    return Practical(trial.base_interval, trial.intervals(candidates), cost_rate)


def cost_curve(candidates: Candidates, base_interval: float) -> list[tuple[float, float]]:
    """Return base intervals around the optimal one, itself included, and the cost at each."""
    longest = min(base_interval * CURVE_SPAN, candidates.longest_base)
    bases = np.geomspace(base_interval / CURVE_SPAN, longest, CURVE_POINTS)
    bases[np.abs(bases - base_interval).argmin()] = base_interval
    return [
        (base, plan_at(candidates, base).cost_rate + candidates.idle_cost)
        for base in bases.tolist()
    ]


def _common_interval(candidates: Candidates) -> tuple[float, float]:
    """Return the best single interval for all, and its cost. Infinity means running to failure."""
    found = search(candidates, every_occasion, candidates.typical_base, tolerance=1e-6)
    if math.isinf(found.base_interval):
        return found.base_interval, found.cost_rate
    ones = np.ones(len(candidates.never))
    base = best_base(candidates, TrialPlan(found.base_interval, ones, found.cost_rate))
    cost = (
        candidates.system.setup_cost / base + candidates.best.system.cost_rates(base * ones).sum()
    )
    return (base, float(cost)) if cost < found.cost_rate else (found.base_interval, found.cost_rate)
