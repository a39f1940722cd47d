"""Find the cheapest schedule through a network, and prove how near the cheapest it is."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling import programme, search
from xlmaint.planning.scheduling.bound import Tolls
from xlmaint.planning.scheduling.conflicts import crew_conflict
from xlmaint.planning.scheduling.network import Network, Solution, cost_of
from xlmaint.planning.scheduling.postponing import postponed
from xlmaint.planning.scheduling.rules import Roster
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.scheduling.sharing import turns
from xlmaint.planning.scheduling.sharing.claim_tolls import SharedTolls
from xlmaint.planning.scheduling.sharing.offers import SharedNetwork
from xlmaint.planning.scheduling.sweeps import Sweeps

Kind = TypeVar("Kind", bound=Sweeps)


class Effort(NamedTuple):
    """An effort is so many sweeps on a few of the days and on all, and a search of this width."""

    coarse_sweeps: int
    fine_sweeps: int
    width: int


class Optimum(NamedTuple):
    """No solution costs less than the `bound`. That puts `hour_prices` on the rosters' periods."""

    solution: Solution
    bound: float
    hour_prices: Floats


THOROUGH = Effort(coarse_sweeps=60, fine_sweeps=16, width=4)
QUICK = Effort(coarse_sweeps=16, fine_sweeps=4, width=1)

_HOT, _HOT_WITH_FIXED_TASKS, _HOT_WITH_A_CREW, _WARM, _COLD = 0.03, 0.1, 0.3, 3e-3, 3e-4
"""The sweeps cool from hot to cold. A crew's price must climb far, and needs more heat for that."""
_WARM_WITH_SHARING = 7e-3
"""With several set-ups each sweep is dearer. Fewer are made, and those stall if they get colder."""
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


def network_of(scope: Scope, times: Floats) -> Network:
    """Build the scope's network, in which occasions can fall at these ascending times."""
    return (SharedNetwork if scope.system.setups else Network).of(scope, times)


def improve(network: Network, solution: Solution) -> Solution:
    """Search from a solution until no small change saves anything."""
    if isinstance(network, SharedNetwork):
        return turns.improve(network, solution)
    return postponed(network, search.improve(network, solution))


def optimise(
    network: Network,
    effort: Effort = THOROUGH,
    progress: Progress = silent,
    known: Sequence[Solution] = (),
) -> Optimum:
    """Return the best solution that is found or `known`. Or raise ConflictError."""
    few, found = network.size <= _FEW_COMPONENTS, [*known]
    for tolls in _cooling(network, effort, progress):
        onward = network.values(tolls.tolls, backward=True)
        width = effort.width if few else min(effort.width, 2)
        if isinstance(tolls, SharedTolls):
            starts = [turns.build(tolls.network, tolls, progress)]
        else:
            starts = search.build(network, tolls.tolls, onward, width)
        found += [improve(network, each) for each in starts[: None if few else 1]]
    best, bound = min(found, key=cost_of), tolls.bound(onward)
    is_shared, is_small = isinstance(network, SharedNetwork), network.steps.size <= _SMALL
    has_parts = network.crew or (is_shared and not is_small)
    if effort is THOROUGH and has_parts and few and _is_open(best, bound):
        best = improve(network, _in_parts(network, best, tolls.tolls, progress))
    if is_small and (_is_open(best, bound) if effort is THOROUGH else np.isinf(best.cost)):
        most = _STEPS_WITH_FIXED_TASKS if network.scope.system.fixed.any() else _STEPS_OFFERED
        most = _STEPS_WITH_A_CREW if network.crew or network.scope.rules.of_kind(Roster) else most
        solved, proved = programme.solve(network, best, tolls.tolls, best.cost - bound, most)
        best = best if solved is best else improve(network, solved)
        # The programme takes one slot a day, yet two opportunities for different work might share.
        bound = max(bound, proved) if is_shared or np.diff(network.first_slot).max() <= 2 else bound
    if np.isinf(best.cost):
        raise crew_conflict(network.scope)
    prices = tolls.hour_prices if isinstance(tolls, SharedTolls) else np.empty(0)
    return Optimum(best, min(bound, best.cost), prices)


def _cooling(network: Network, effort: Effort, progress: Progress) -> Iterator[Sweeps]:
    """Yield the tolls whenever they are worth a search. The last give the best bound."""

    def cooled(tolls: Kind, temperatures: Floats, start: float, end: float) -> Kind:
        def reported() -> Iterator[float]:
            for done, temperature in enumerate(temperatures):
                progress("Proving a bound", start + (end - start) * done / len(temperatures))
                yield temperature

        tolls.cool(reported())
        return tolls

    hot = _HOT_WITH_A_CREW if network.crew else _HOT
    sweeps = effort.coarse_sweeps // 2 + effort.fine_sweeps
    tolls: Sweeps
    is_shared, few = isinstance(network, SharedNetwork), network.size <= _FEW_COMPONENTS
    if is_shared or network.scope.system.fixed.any():
        # Fixed tasks and long jobs hinge on the very day, and many of their schedules are level.
        hot, warm = max(hot, _HOT_WITH_FIXED_TASKS), _WARM_WITH_SHARING if is_shared else _WARM
        temperatures = np.geomspace(hot, warm, sweeps // 2 if is_shared else sweeps)
        tolls = SharedTolls(network) if isinstance(network, SharedNetwork) else Tolls(network)
        if effort is THOROUGH and (few or not is_shared):
            first, temperatures = np.array_split(temperatures, 2)
            yield cooled(tolls, first, 0.0, 0.3)
        tolls = cooled(tolls, temperatures, 0.3, 0.6)
    elif (coarse := _coarse(network)) is network:
        tolls = cooled(Tolls(network), np.geomspace(hot, _COLD, sweeps), 0.0, 0.8)
    else:
        first = np.geomspace(hot, _WARM / 3, effort.coarse_sweeps)
        then = np.geomspace(_WARM * np.sqrt(hot / _HOT), _COLD, effort.fine_sweeps)
        spread = cooled(Tolls(coarse), first, 0.0, 0.3).spread_to(network)
        tolls = cooled(spread, then, 0.3, 0.8)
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
        progress("Refining", 0.8 + 0.2 * first / len(solution.members))
        nodes = network.around(solution.slots.node[first : first + _OCCASIONS_IN_A_PART], 1)
        solution = programme.solve_between(network, solution, tolls, nodes)
        first += _OCCASIONS_IN_A_PART // 2
    return solution


def _is_open(solution: Solution, bound: float) -> bool:
    return not solution.cost - bound <= _CLOSE_ENOUGH * abs(bound)
