"""Cost the other ways to plan a system, which a planner compares the optimal plan with."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.branch_and_bound import every_occasion, search
from xlmaint.planning.long_term.descent import TrialPlan, best_base, descend, plan_at
from xlmaint.planning.long_term.fixed_groups import best_fixed_groups
from xlmaint.planning.long_term.minima import FLOAT_ERROR, Candidates
from xlmaint.planning.long_term.nesting import Nesting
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
    if plan.nesting:
        alone_cost = _nested_alone(plan.nesting) - idle
    common, common_cost = _common_interval(candidates)
    classic_cost = common_cost
    if math.isfinite(common):
        classic = descend(candidates, common, tolerance_for(candidates) / 10)
        classic_cost = classic.cost_rate
        if plan.nesting:
            classic_cost = (
                next(_at(candidates, [classic.base_interval], plan.nesting)).cost_rate - idle
            )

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
    candidates: Candidates,
    base_interval: float,
    step: float,
    nearby: int = 3,
    nesting: Nesting | None = None,
) -> Practical | None:
    """Return the cheapest plan whose base interval is whole steps, within `nearby` of this one.

    It is None if no such plan keeps the limits.
    """
    nearest = max(round(base_interval / step), 1)
    bases = [
        min(count * step, candidates.longest_base)
        for count in range(max(nearest - nearby, 1), nearest + nearby + 1)
        if count * step <= candidates.longest_base * (1 + FLOAT_ERROR)
    ]
    return min(_allowed(candidates, bases, nesting), key=lambda each: each.cost_rate, default=None)


def cost_curve(
    candidates: Candidates, base_interval: float, nesting: Nesting | None = None
) -> list[tuple[float, float]]:
    """Return base intervals around the optimal one, itself included, and the cost at each."""
    longest = min(base_interval * CURVE_SPAN, candidates.longest_base)
    bases = np.geomspace(base_interval / CURVE_SPAN, longest, CURVE_POINTS)
    bases[np.abs(bases - base_interval).argmin()] = base_interval
    plans = _allowed(candidates, bases.tolist(), nesting)
    return [(each.base_interval, each.cost_rate) for each in plans]


def _nested_alone(nesting: Nesting) -> float:
    """Return the cost of each alone, where a service still goes with its jobs on their set-up."""
    system = nesting.system
    lone, paid = system.lone_setup_costs, np.zeros(len(system))
    if system.includes:
        np.maximum.at(paid, system.includes.larger, lone[system.includes.smaller])
    alone = replace(system, preventive_cost=system.preventive_cost + lone - paid, setup_cost=0.0)
    intervals = Nesting(Candidates.of(alone), nesting.shortest).apart()
    return float(alone.cost_rates_or_limits(intervals).sum())


def _allowed(
    candidates: Candidates, bases: list[float], nesting: Nesting | None
) -> Iterator[Practical]:
    plans = _at(candidates, bases, nesting) if bases else ()
    return (each for each in plans if nesting is None or nesting.allows(each.intervals))


def _at(candidates: Candidates, bases: list[float], nesting: Nesting | None) -> Iterator[Practical]:
    """Yield the best plan at each base interval."""
    if nesting:
        for base, multiples in zip(bases, nesting.at(np.array(bases))[1], strict=True):
            intervals = nesting.intervals(base, multiples)
            yield Practical(base, intervals, nesting.cost_rate(base, intervals))
        return
    for base in bases:
        trial = plan_at(candidates, base)
        yield Practical(base, trial.intervals(candidates), trial.cost_rate + candidates.idle_cost)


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
