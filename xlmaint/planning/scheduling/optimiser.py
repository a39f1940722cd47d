"""Find the cheapest schedule through a network, and prove how near the cheapest it is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling import programme, search
from xlmaint.planning.scheduling.conflicts import crew_conflict
from xlmaint.planning.scheduling.cooling import FEW_COMPONENTS, THOROUGH, Effort, cooling
from xlmaint.planning.scheduling.network import Network, Solution, cost_of
from xlmaint.planning.scheduling.postponing import postponed
from xlmaint.planning.scheduling.rules import Roster
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.scheduling.sharing import turns
from xlmaint.planning.scheduling.sharing.claim_tolls import SharedTolls
from xlmaint.planning.scheduling.sharing.offers import SharedNetwork


class Optimum(NamedTuple):
    """No solution costs less than the `bound`. That puts `hour_prices` on the rosters' periods."""

    solution: Solution
    bound: float
    hour_prices: Floats


_SMALL, _STEPS_OFFERED, _STEPS_WITH_FIXED_TASKS, _STEPS_WITH_A_CREW = 60_000, 4000, 16_000, 1500
"""A network with up to `_SMALL` steps goes to an integer programme, with only the best of them."""
_CLOSE_ENOUGH = 2e-4
"""Within this gap, no integer programme is worth its time."""
_OCCASIONS_IN_A_PART = 4
"""The time for a part grows much faster with its occasions than the gain does."""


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
    few, found = network.size <= FEW_COMPONENTS, [*known]
    for tolls in cooling(network, effort, progress):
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
