"""Find the cheapest schedule through a network, and prove how near the cheapest it is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling import programme
from xlmaint.planning.scheduling.bound import Tolls
from xlmaint.planning.scheduling.conflicts import crew_conflict
from xlmaint.planning.scheduling.network import Network, Solution, cost_of
from xlmaint.planning.scheduling.postponing import postponed
from xlmaint.planning.scheduling.search import build, improve


class Effort(NamedTuple):
    """An effort is so many sweeps on a few of the days and on all, and a search of this width."""

    coarse_sweeps: int
    fine_sweeps: int
    width: int


THOROUGH = Effort(coarse_sweeps=60, fine_sweeps=16, width=4)
QUICK = Effort(coarse_sweeps=16, fine_sweeps=4, width=1)

_HOT, _HOT_WITH_FIXED_TASKS, _HOT_WITH_A_CREW, _WARM, _COLD = 0.03, 0.1, 0.3, 3e-3, 3e-4
"""The sweeps cool from hot to cold. A crew's price must climb far, and needs more heat for that."""
_DAYS_PER_INTERVAL = 4
"""The first sweeps use about this many days in the shortest interval, which is much quicker."""
_FEW_COMPONENTS = 30
"""Beyond this, a wider search and integer programmes take much longer and gain next to nothing."""
_SMALL, _STEPS_OFFERED, _STEPS_WITH_FIXED_TASKS, _STEPS_WITH_A_CREW = 60_000, 4000, 16_000, 1500
"""A network with up to `_SMALL` steps goes to an integer programme, with only the best of them."""
_CLOSE_ENOUGH = 2e-4
"""Within this gap, no integer programme is worth its time."""
_OCCASIONS_IN_A_PART = 4
"""The time for a part grows much faster with its occasions than the gain does."""
_LEAST_COARSE_DAYS = 30
"""Fewer days than this give tolls that are no use as a start."""


def optimise(
    network: Network, effort: Effort = THOROUGH, progress: Progress = silent
) -> tuple[Solution, float]:
    """Return the best solution found, and a cost that none can beat. Or raise ConflictError."""
    few, found = len(network.scope.system) <= _FEW_COMPONENTS, []
    for tolls in _cooling(network, effort, progress):
        onward = network.values(tolls.tolls, backward=True)
        starts = build(network, tolls.tolls, onward, effort.width if few else min(effort.width, 2))
        found += [improve(network, each) for each in starts[: None if few else 1]]
    best, bound = min(found, key=cost_of), tolls.bound(onward)
    if effort is THOROUGH and network.crew and few and _is_open(best, bound):
        best = improve(network, _in_parts(network, best, tolls.tolls, progress))
    wanted = _is_open(best, bound) if effort is THOROUGH else np.isinf(best.cost)
    if wanted and network.steps.size <= _SMALL:
        most = _STEPS_WITH_FIXED_TASKS if network.scope.system.fixed.any() else _STEPS_OFFERED
        most = _STEPS_WITH_A_CREW if network.crew else most
        best, proved = programme.solve(network, best, tolls.tolls, best.cost - bound, most)
        # The programme takes one slot a day, yet two opportunities for different work might share.
        bound = max(bound, proved) if np.diff(network.first_slot).max() <= 2 else bound
    if np.isinf(best.cost):
        raise crew_conflict(network.scope)
    best = postponed(network, best)
    return best, min(bound, best.cost)


def _cooling(network: Network, effort: Effort, progress: Progress) -> Iterator[Tolls]:
    """Yield the tolls whenever they are worth a search. The last give the best bound."""

    def cooled(tolls: Tolls, temperatures: Floats, start: float, end: float) -> Tolls:
        def reported() -> Iterator[float]:
            for done, temperature in enumerate(temperatures):
                progress("Proving a bound", start + (end - start) * done / len(temperatures))
                yield temperature

        tolls.cool(reported())
        return tolls

    hot = _HOT_WITH_A_CREW if network.crew else _HOT
    sweeps = effort.coarse_sweeps // 2 + effort.fine_sweeps
    if network.scope.system.fixed.any():
        # Fixed tasks hinge on the very day of a limit, and many of their schedules are level.
        temperatures = np.geomspace(max(hot, _HOT_WITH_FIXED_TASKS), _WARM, sweeps)
        first, then = np.array_split(temperatures, 2)
        tolls = cooled(Tolls.shared(network), first, 0.0, 0.4)
        yield from [tolls] if effort is THOROUGH else []
        tolls = cooled(tolls, then, 0.4, 0.8)
    elif (coarse := _coarse(network)) is network:
        tolls = cooled(Tolls.shared(network), np.geomspace(hot, _COLD, sweeps), 0.0, 0.8)
    else:
        first = np.geomspace(hot, _WARM / 3, effort.coarse_sweeps)
        then = np.geomspace(_WARM * np.sqrt(hot / _HOT), _COLD, effort.fine_sweeps)
        tolls = cooled(Tolls.shared(coarse), first, 0.0, 0.3).spread_to(network)
        tolls = cooled(tolls, then, 0.3, 0.8)
    progress("Choosing dates", 0.8)
    yield tolls


def _coarse(network: Network) -> Network:
    """Return a network of every few days, or this one if too few would be left or would not do."""
    scope, days = network.scope, network.times[1:-1]
    if len(days) < 2 * _LEAST_COARSE_DAYS:
        return network
    interval = min(scope.plan.base_interval or np.inf, scope.intervals.min())
    step = len(days) * interval / np.ptp(days) / _DAYS_PER_INTERVAL
    # Even short intervals lose little on every third day, unless a crew needs all of them.
    step = int(min(step if network.crew else max(step, 3), len(days) / _LEAST_COARSE_DAYS))
    if step < 2:
        return network
    edges = np.flatnonzero(np.isin(scope.rules.days_of(network.times), scope.rules.edges()))
    special = network.opportunity_nodes
    coarse = network.part(np.concatenate([np.arange(1, network.end, step), edges, special]))
    feasible = np.isfinite(coarse.values(np.zeros(coarse.steps.shape[1:]))[-1]).all()
    return coarse if feasible else network


def _in_parts(network: Network, solution: Solution, tolls: Floats, progress: Progress) -> Solution:
    """Solve each few occasions again in turn, on their own days and those next to them."""
    first = 0
    while np.isfinite(solution.cost) and first < len(solution.members) - 1:
        progress("Fitting the crew", 0.8 + 0.2 * first / len(solution.members))
        nodes = network.around(solution.slots.node[first : first + _OCCASIONS_IN_A_PART], 1)
        solution = programme.solve_between(network, solution, tolls, nodes)
        first += _OCCASIONS_IN_A_PART // 2
    return solution


def _is_open(solution: Solution, bound: float) -> bool:
    return not solution.cost - bound <= _CLOSE_ENOUGH * abs(bound)
