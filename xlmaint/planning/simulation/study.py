"""Repeat the study of Wildeman and Dekker (1997), of random systems under varying use."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.planning.parallel import run_all
from xlmaint.planning.policies import policy_class
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.simulation.simulator import CALENDAR, COMPARED, World, simulate
from xlmaint.planning.state import Forecast, Opportunity
from xlmaint.planning.system import System

SIZES = (5, 10, 15, 20)
SETUP_COSTS = (10, 100, 500, 1000)

_SPELL = 2
"""A draw of the use holds for this many base intervals."""
_DRAWS = 10
"""So many draws and their mirror images make a block, over which use averages exactly 1."""
_BLOCKS = 6
"""This many blocks make 240 base intervals, the shortest run that the paper's rule allows."""


class Case(NamedTuple):
    """Use lies within 1 ± `delta`. Any opportunities come every `eta` shortest intervals."""

    delta: float
    eta: float | None = None


@dataclass(frozen=True, eq=False)
class Study:
    """`ratios` are cost rates, as multiples of the long-term plan's at constant use.

    For each case and policy they have the axes size, set-up cost and system.
    """

    ratios: dict[tuple[Case, str], Floats]

    def excess(self, case: Case, policy: str) -> Floats:
        """Return the excess over the long-term plan at constant use, in percent."""
        return 100 * (self.ratios[case, policy] - 1)

    def saving(self, case: Case, policy: str, over: str = CALENDAR) -> Floats:
        """Return the saving over another policy on the same draws, in percent."""
        return 100 * (1 - self.ratios[case, policy] / self.ratios[case, over])

    def extra_saving(self, case: Case, policy: str) -> Floats:
        """Return what the opportunities add to the saving, in points."""
        return self.saving(case, policy) - self.saving(Case(case.delta), policy)


def run_study(
    etas: Mapping[float, Sequence[float]],
    policies: Sequence[str] = COMPARED,
    *,
    systems: int = 10,
    seed: int = 0,
    blocks: int = _BLOCKS,
    workers: int | None = 1,
    progress: Progress = silent,
) -> Study:
    """Run each δ in `etas` without opportunities, and with each of its values of η.

    There are `systems` systems for each size and set-up cost. None of them depends on what else
    was asked for, so a slice of the study repeats that part of the whole.
    """
    keys = list(itertools.product(SIZES, SETUP_COSTS, range(systems)))
    jobs = [
        partial(_run_problem, (seed, *key), delta, etas[delta], policies, blocks)
        for key in keys
        for delta in etas
    ]
    ratios: dict[tuple[Case, str], list[float]] = {}
    for found in run_all(jobs, workers, progress, "Running the study"):
        for key, ratio in found.items():
            ratios.setdefault(key, []).append(ratio)
    shape = len(SIZES), len(SETUP_COSTS), systems
    return Study({key: np.reshape(values, shape) for key, values in ratios.items()})


def random_system(random: np.random.Generator, size: int, setup_cost: float) -> System:
    """Draw a system from the paper's distributions."""
    scale, shape = random.uniform(1, 20, size), random.uniform(1.5, 4, size)
    preventive_cost, repair_cost = random.uniform(1, 500, size), random.uniform(1, 250, size)
    model = MinimalRepair(scale, shape, repair_cost)
    return System(model, preventive_cost, np.full(size, np.inf), setup_cost)


def random_world(
    random: np.random.Generator, size: int, base: float, delta: float, blocks: int
) -> World:
    """Draw the use of components that all start new."""
    draws = random.uniform(-delta, delta, (blocks, _DRAWS, size))
    factors = 1 + np.hstack([draws, -draws]).reshape(-1, size)
    times = np.arange(len(factors) + 1.0) * _SPELL * base
    use = Forecast(times[:-1], factors, np.zeros_like(factors))
    return World(np.zeros(size), np.zeros(size), use, float(times[-1]))


def _run_problem(
    key: tuple[int, int, int, int],
    delta: float,
    etas: Sequence[float],
    policies: Sequence[str],
    blocks: int,
) -> dict[tuple[Case, str], float]:
    random, (_, size, setup_cost, _) = np.random.default_rng(key), key
    system = random_system(random, size, setup_cost)
    plan = optimal_plan(system)
    base = plan.base_interval
    assert base is not None
    plain = random_world(random, size, base, delta, blocks)

    def ratio(policy: str, world: World) -> float:
        run = simulate(policy_class(policy)(system, plan), world)
        return run.costs().total / world.end / plan.cost_rate

    calendar, ratios = ratio(CALENDAR, plain), {}
    for eta in (None, *etas):
        opportunities = _opportunities(eta * plan.multiples.min(), base, plain.end) if eta else []
        world = replace(plain, opportunities=opportunities)
        for policy in {CALENDAR, *policies}:
            ratios[Case(delta, eta), policy] = (
                calendar if policy == CALENDAR else ratio(policy, world)
            )
    return ratios


def _opportunities(every: float, base: float, end: float) -> list[Opportunity]:
    """Count in base intervals, so that one which falls on a change of use does so exactly."""
    times = np.arange(1, int(end / base / every + 1e-9) + 1) * every * base
    return [Opportunity(time, time) for time in times.tolist()]
