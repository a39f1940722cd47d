"""Find the cheapest schedule through a network, and prove how near the cheapest it is."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling import programme
from xlmaint.planning.scheduling.bound import Tolls
from xlmaint.planning.scheduling.conflicts import crew_conflict
from xlmaint.planning.scheduling.network import ORDINARY, Network, Solution
from xlmaint.planning.scheduling.search import build, improve
from xlmaint.planning.state import Occasion


class Effort(NamedTuple):
    """An effort is so many sweeps on a few of the days and on all, and a search of this width."""

    coarse_sweeps: int
    fine_sweeps: int
    width: int


THOROUGH = Effort(coarse_sweeps=60, fine_sweeps=16, width=4)
QUICK = Effort(coarse_sweeps=16, fine_sweeps=4, width=1)

WORTH_MOVING = 1e-3
"""The dates of the last schedule move only to save more than this share of the objective."""

_HOT, _HOT_WITH_A_CREW, _WARM, _COLD = 0.03, 0.3, 3e-3, 3e-4
"""The sweeps cool from hot to cold. A crew's price must climb far, and needs more heat for that."""
_DAYS_PER_INTERVAL = 4
"""The first sweeps use about this many days in the shortest interval, which is much quicker."""
_FEW_COMPONENTS = 30
"""Beyond this, a wider search and integer programmes take much longer and gain next to nothing."""
_SMALL, _STEPS_OFFERED, _STEPS_WITH_A_CREW = 60_000, 4000, 1500
"""A network with up to `_SMALL` steps goes to an integer programme, with only the best of them."""
_NEAR_AN_OLD_DATE = 2
_CLOSE_ENOUGH = 2e-4
_OCCASIONS_IN_A_PART = 4


def optimise(
    network: Network, effort: Effort = THOROUGH, progress: Progress = silent
) -> tuple[Solution, float]:
    """Return the best solution found, and a cost that none can beat. Or raise ConflictError."""
    tolls = _tolls(network, effort, progress)
    onward = network.values(tolls.tolls, backward=True)
    bound, few = tolls.bound(onward), len(network.scope.system) <= _FEW_COMPONENTS
    progress("Choosing dates", 0.8)
    starts = build(network, tolls.tolls, onward, effort.width if few else min(effort.width, 2))
    best = min((improve(network, each) for each in starts[: None if few else 1]), key=_cost)
    if effort is THOROUGH and network.crew and few and _is_open(best, bound):
        best = improve(network, _in_parts(network, best, tolls.tolls, progress))
    wanted = _is_open(best, bound) if effort is THOROUGH else np.isinf(best.cost)
    if wanted and network.steps.size <= _SMALL:
        most = _STEPS_WITH_A_CREW if network.crew else _STEPS_OFFERED
        best, proved = programme.solve(network, best, tolls.tolls, best.cost - bound, most)
        # The programme takes one slot a day, yet two opportunities for different work might share.
        bound = max(bound, proved) if np.diff(network.first_slot).max() <= 2 else bound
    if np.isinf(best.cost):
        raise crew_conflict(network.scope)
    return best, min(bound, best.cost)


def steadied(
    network: Network, best: Solution, last: Sequence[Occasion]
) -> tuple[list[Occasion], float]:
    """Return a schedule that keeps the `last` one's dates, unless moving them is worth it.

    Also return what the moves save, which is 0 if only the rules have moved anything.
    """
    rules, everyone = network.scope.rules, len(network.scope.system)
    days, old = rules.days_of(network.times), np.zeros((len(network.times), everyone), dtype=bool)
    for occasion in last:
        old[np.ix_(days == rules.days_of(occasion.time), occasion.components)] = True
    covered = days <= rules.days_of(last[-1].time)
    new = np.zeros_like(old)
    new[best.slots.node] = best.members
    if (new == old)[covered].all():
        return network.occasions(best), 0.0

    # The old dates may keep another rhythm than the new, so they get every day to go on from.
    near = _around(np.flatnonzero((old | new).any(axis=1)), _NEAR_AN_OLD_DATE, network)
    special = network.slots.node[network.slots.opportunity != ORDINARY]
    nodes = np.unique(np.concatenate([near, special, np.flatnonzero(~covered)[:-1]]))
    saving = 0.0
    # The first round holds on to every date that it can, and each later one to fewer.
    for reward in _rewards(network, best, int(old.sum())):
        part = network.part(nodes)
        price = np.where(old, -reward, covered[:, np.newaxis] * np.minimum(reward, _trifle(best)))
        part.surcharge(lambda node, price=price[nodes]: price[node - 1])  # type: ignore[misc]
        found = improve(part, part.solution_of(network.occasions(best)))
        found = found if saving else min(found, optimise(part, QUICK)[0], key=_cost)
        occasions = part.occasions(found)
        extra = found.cost - price[nodes][found.slots.node - 1][found.members].sum() - best.cost
        # Dates that have just moved stay well within the margin, so that they do not move again.
        if extra <= WORTH_MOVING * abs(best.cost) / (2 if saving else 1):
            return occasions, max(saving - extra, 0.0)
        saving = saving or extra
    return network.occasions(best), saving


def _rewards(network: Network, best: Solution, visits: int) -> Iterator[Floats]:
    scope = network.scope
    yield 2 * (scope.visit_costs + scope.system.setup_cost)
    for times in (8, 2, 0.4):
        yield np.full(len(scope.system), times * WORTH_MOVING * abs(best.cost) / max(visits, 1))


def _trifle(best: Solution) -> float:
    """Return what an added visit must save, which keeps ties from changing the schedule."""
    return WORTH_MOVING * abs(best.cost) / 10


def _tolls(network: Network, effort: Effort, progress: Progress) -> Tolls:
    def reported(temperatures: Floats, start: float, end: float) -> Iterator[float]:
        for done, temperature in enumerate(temperatures):
            progress("Proving a bound", start + (end - start) * done / len(temperatures))
            yield temperature

    hot, coarse = _HOT_WITH_A_CREW if network.crew else _HOT, _coarse(network)
    tolls = Tolls.shared(coarse)
    if coarse is network:
        sweeps = effort.coarse_sweeps // 2 + effort.fine_sweeps
        tolls.cool(reported(np.geomspace(hot, _COLD, sweeps), 0.0, 0.8))
        return tolls
    tolls.cool(reported(np.geomspace(hot, _WARM / 3, effort.coarse_sweeps), 0.0, 0.3))
    tolls = tolls.spread_to(network)
    warm = _WARM * np.sqrt(hot / _HOT)
    tolls.cool(reported(np.geomspace(warm, _COLD, effort.fine_sweeps), 0.3, 0.8))
    return tolls


def _coarse(network: Network) -> Network:
    """Return a network of every few days, or this one if too few would be left or would not do."""
    scope, days = network.scope, network.times[1:-1]
    interval = scope.plan.base_interval or scope.intervals.min()
    per_interval = (
        len(days) * min(interval, scope.intervals.min()) / (np.ptp(days) or 1) if len(days) else 0
    )
    step = int(
        min(max(per_interval / _DAYS_PER_INTERVAL, 3 - 2 * bool(network.crew)), len(days) / 30)
    )
    if step < 2:
        return network
    edges = np.flatnonzero(np.isin(scope.rules.days_of(network.times), scope.rules.edges()))
    special = network.slots.node[network.slots.opportunity != ORDINARY]
    coarse = network.part(np.concatenate([np.arange(1, network.end, step), edges, special]))
    feasible = np.isfinite(coarse.values(np.zeros(coarse.steps.shape[1:]))[-1]).all()
    return coarse if feasible else network


def _in_parts(network: Network, solution: Solution, tolls: Floats, progress: Progress) -> Solution:
    """Solve each few occasions again in turn, on their own days and those next to them."""
    first = 0
    while np.isfinite(solution.cost) and first < len(solution.members) - 1:
        progress("Fitting the crew", 0.8 + 0.2 * first / len(solution.members))
        nodes = _around(solution.slots.node[first : first + _OCCASIONS_IN_A_PART], 1, network)
        solution = programme.solve_between(network, solution, tolls, nodes)
        first += _OCCASIONS_IN_A_PART // 2
    return solution


def _around(nodes: Ints, reach: int, network: Network) -> Ints:
    near = np.add.outer(nodes, np.arange(-reach, reach + 1))
    return np.unique(np.clip(near, 1, network.end - 1))


def _is_open(solution: Solution, bound: float) -> bool:
    return not solution.cost - bound <= _CLOSE_ENOUGH * abs(bound)


def _cost(solution: Solution) -> float:
    return solution.cost
