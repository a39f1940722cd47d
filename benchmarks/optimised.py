"""Measure the policy optimised on made-up sites: its gaps, and its cost over three years.

python -m benchmarks.optimised gaps
python -m benchmarks.optimised years
"""

import sys
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measuring import cpu_seconds
from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.parallel import run_all
from xlmaint.planning.policies import policy_class
from xlmaint.planning.progress import silent
from xlmaint.planning.scheduling.conflicts import ConflictError
from xlmaint.planning.scheduling.costs import objective
from xlmaint.planning.scheduling.rules import Blackout, Crew, Rule, Rules, SetupPrice, WorkingDays
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.simulation.study import SETUP_COSTS, random_system
from xlmaint.planning.state import Forecast, Occasion, Opportunity, State

DAY, YEAR, SPELL = 1 / 7, 52.0, 8.0
KINDS = ("blackouts", "seasonal set-up costs", "all of those and more", "a binding crew")
PLAYS = ("constant use", "varying use", "seasonal set-up costs")


def seasons(usual: float, years: int) -> list[Rule]:
    """Return 60 days a year at three times the set-up cost, and 60 at 0.3 times."""
    return [
        SetupPrice(364 * year + first, 364 * year + first + 59, factor * usual)
        for year in range(years)
        for first, factor in ((40, 3.0), (200, 0.3))
    ]


def plain_scope(random: np.random.Generator, size: int, setup_cost: float) -> Scope:
    """Draw a system as the paper's study does, at normal use and with ages up to due."""
    system = random_system(random, size, setup_cost)
    plan = optimal_plan(system)
    age = np.ceil(7 * plan.intervals * random.random(size)) * DAY
    state = State(0.0, age, -age, Forecast.constant(np.ones(size)))
    return Scope(system, plan, state, [], Rules(DAY, size), np.full(size, YEAR))


def ruled_scope(kind: str, seed: int) -> Scope:
    random = np.random.default_rng([seed, KINDS.index(kind)])
    size = 9 if kind == KINDS[3] else int(random.integers(5, 21))
    scope, everyone = plain_scope(random, size, SETUP_COSTS[seed % 4]), np.ones(size, dtype=bool)
    system, plan, state = scope.system, scope.plan, scope.state
    rules: list[Rule] = [WorkingDays(np.arange(7) < 5)]
    if kind in KINDS[::2]:
        starts = random.integers(7, 340, 3).tolist()
        rules += [Blackout(day, day + int(random.integers(7, 28)), everyone) for day in starts]
    if kind in KINDS[1:3]:
        rules += seasons(system.setup_cost, 2)
    if kind == KINDS[2]:
        limits = np.ceil(plan.intervals * random.uniform(1, 1.4, size)) + 8
        system = replace(system, max_interval=np.where(random.random(size) < 0.2, limits, np.inf))
        use = np.outer([1, 1.4, 1, 0.6], np.ones(size))
        state = replace(state, forecast=Forecast(np.array([0.0, 13, 26, 39]), use, 0 * use))
        days = random.integers(0, 360, 5).tolist()
        offered = [Opportunity(day * DAY, (day + 6) * DAY, 0.2 * system.setup_cost) for day in days]
        scope = replace(scope, system=system, plan=optimal_plan(system), opportunities=offered)
    if kind == KINDS[3]:
        hours = random.integers(1, 7, size).astype(float)
        usual = float(hours @ (1 / plan.intervals)) * (plan.base_interval or 1)
        rules.append(Crew(hours, max(10.0, np.ceil(0.8 * usual))))
    return replace(scope, state=state, rules=Rules(DAY, size, tuple(rules)))


def gap_and_excess(kind: str, seed: int) -> list[float]:
    """Return the proved gap, the seconds, and how much dearer the other policies are."""
    scope = ruled_scope(kind, seed)
    policy = policy_class("optimised")(scope.system, scope.plan)
    seconds, best = cpu_seconds(partial(policy.schedule, scope, YEAR))
    least = objective(best.scope, best.occasions)
    figures = [100 * (1 - (best.lower_bound or 0) / least), seconds]
    for name in ("adaptive", "paper"):
        try:
            end = float(best.scope.ends[0])
            other = policy_class(name)(scope.system, scope.plan).schedule(scope, end)
            figures.append(100 * (objective(best.scope, other.shown) / least - 1))
        except ConflictError:
            figures.append(np.nan)
    return figures


def played(kind: str, seed: int, name: str) -> float:
    """Replan a year ahead every eight weeks for three years, knowing only the use of the moment."""
    random = np.random.default_rng(seed)
    size, starts = int(random.integers(5, 21)), np.arange(0, 3 * YEAR, SPELL)
    scope = plain_scope(random, size, SETUP_COSTS[seed % 4]).until(3 * YEAR)
    use = random.uniform(0.5, 1.5, (len(starts), size))
    use = use if kind == PLAYS[1] else np.ones_like(use)
    rules = seasons(scope.system.setup_cost, 5) if kind == PLAYS[2] else []
    real = replace(scope.state, forecast=Forecast(starts, use, 0 * use))
    scope = replace(scope, state=real, rules=Rules(DAY, size, tuple(rules)))
    policy, held = policy_class(name)(scope.system, scope.plan), list[Occasion]()
    for start, factors in zip(starts.tolist(), use, strict=True):
        seen = State(start, real.age_at(start), real.last_visit, Forecast.constant(factors))
        for occasion in policy.schedule(replace(scope, state=seen), start + YEAR).shown:
            if occasion.time < min(start + SPELL, 3 * YEAR) - DAY / 2:
                held.append(occasion)
                real = real.after(occasion)
    return objective(scope, held)


def _mean_and_worst(values: Floats) -> str:
    return f"{np.nanmean(values):.2f} / {np.nanmax(values):.2f}"


def gaps() -> None:
    print("| Rules | Proved gap, % | Seconds | adaptive dearer, % | paper dearer, % |")
    for kind in KINDS:
        jobs = [partial(gap_and_excess, kind, seed) for seed in range(12)]
        columns = np.array(run_all(jobs, None, silent, "")).T
        print(f"| {kind} | {' | '.join(map(_mean_and_worst, columns))} |", flush=True)


def years() -> None:
    print("| Three years, 24 sites | optimised against adaptive, % | Standard error | Worst site |")
    for kind in PLAYS:
        names = ("optimised", "adaptive")
        jobs = [partial(played, kind, seed, name) for seed in range(24) for name in names]
        ours, theirs = np.reshape(run_all(jobs, None, silent, ""), (-1, 2)).T
        excess = 100 * (ours / theirs - 1)
        error = excess.std(ddof=1) / np.sqrt(len(excess))
        print(f"| {kind} | {excess.mean():+.2f} | {error:.2f} | {excess.max():+.2f} |", flush=True)


if __name__ == "__main__":
    {"gaps": gaps, "years": years}[sys.argv[1]]()
