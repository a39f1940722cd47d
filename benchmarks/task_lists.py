"""Measure made-up task lists: the error of age replacement in a group, and fleets of any size.

python -m benchmarks.task_lists failures
python -m benchmarks.task_lists fleets
"""

import sys
from functools import partial

import numpy as np

import xlmaint
from benchmarks.measuring import cpu_seconds
from benchmarks.scale import TODAY, day
from xlmaint import Component

SYSTEMS, SIZE, LIVES, CHAINS = 40, 8, 500, 400


def with_drawn_failures(
    part: Component, base: float, interval: float, random: np.random.Generator
) -> float:
    """Return the cost rate if a part is replaced at the occasion nearest to when it is due."""
    scale, shape, visit, failure = np.array(
        [part.scale, part.shape, part.preventive_cost, part.repair_cost], dtype=float
    )
    now, cost = np.zeros(CHAINS), 0.0
    for _ in range(LIVES):
        planned = base * np.round((now + interval) / base)
        fails = now + scale * random.weibull(shape, CHAINS)
        cost += CHAINS * visit + (failure - visit) * np.count_nonzero(fails < planned)
        now = np.minimum(fails, planned)
    return float(cost / now.sum())


def errors(ratio: float, setup_cost: float, seed: int) -> tuple[float, float]:
    """Return by how many percent the real cost is above the plan's, and its worst component's."""
    random = np.random.default_rng(seed)
    draws = random.uniform([5, 1.5, 50], [20, 4, 500], (SIZE, 3)).tolist()
    parts = [
        Component(f"P{number}", scale, shape, cost, ratio * cost, model="age replacement")
        for number, (scale, shape, cost) in enumerate(draws)
    ]
    (plan,) = xlmaint.solve(parts, setup_cost).systems
    stated = np.array([each.cost_rate for each in plan.components])
    real = stated.copy()
    for at, each in enumerate(plan.components):
        if each.interval and plan.base_interval:
            real[at] = with_drawn_failures(parts[at], plan.base_interval, each.interval, random)
    return 100 * (real - stated).sum() / plan.cost_rate, 100 * (real / stated - 1).max()


def failures() -> None:
    print("| A failure costs | S | The real cost is higher by: mean / worst | Worst component |")
    for ratio in (3, 10, 30):
        for setup_cost in (100, 1000):
            whole, part = np.array([errors(ratio, setup_cost, seed) for seed in range(SYSTEMS)]).T
            figures = f"{whole.mean():.1f} / {whole.max():.1f}% | {part.max():.1f}%"
            print(f"| {ratio} visits | {setup_cost:,} | {figures} |", flush=True)


def fleet(machines: int) -> list[Component]:
    """Draw machines that each have a 250, a 500 and a 1,000-hour service."""
    random, parts = np.random.default_rng(1), []
    for number in range(machines):
        hours, size = random.uniform([10, 0.5], [45, 1.5])
        ago = random.uniform(1, min(7 * 200 / hours, 80))
        for level, cost in enumerate((240, 520, 1150)):
            parts.append(
                Component(
                    f"M{number} {level}",
                    preventive_cost=size * cost,
                    max_interval=f"{3 * 2**level} months",
                    max_use=250 * 2**level,
                    normal_use=hours,
                    last_maintained=day(-ago * (1 + level * number % 2)),
                    includes=[f"M{number} {level - 1}"] * (level > 0),
                )
            )
    return parts


def fleets() -> None:
    print("| Machines | Tasks | Time | Proved gap | Fixed calendar is dearer by |")
    for machines in (4, 12, 50, 200):
        parts = fleet(machines)
        seconds, found = cpu_seconds(
            partial(xlmaint.replan, parts, 500, TODAY, policy="optimised", working_days=range(5))
        )
        dearer = (found.comparison.fixed_calendar or np.nan) / found.cost - 1
        print(f"| {machines} | {len(parts)} | {seconds:.1f} s | {found.gap:.1%} | {dearer:.1%} |")


if __name__ == "__main__":
    {"failures": failures, "fleets": fleets}[sys.argv[1]]()
