"""Decide how many sweeps improve the tolls, how hot they are, and on which days."""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.progress import Progress
from xlmaint.planning.scheduling.bound import Tolls
from xlmaint.planning.scheduling.network import Network
from xlmaint.planning.scheduling.sharing.claim_tolls import SharedTolls
from xlmaint.planning.scheduling.sharing.offers import SharedNetwork
from xlmaint.planning.scheduling.sweeps import Sweeps

Kind = TypeVar("Kind", bound=Sweeps)


class Effort(NamedTuple):
    """An effort is so many sweeps on a few of the days and on all, and a search of this width."""

    coarse_sweeps: int
    fine_sweeps: int
    width: int


THOROUGH = Effort(coarse_sweeps=60, fine_sweeps=16, width=4)
QUICK = Effort(coarse_sweeps=16, fine_sweeps=4, width=1)

_HOT, _HOT_WITH_FIXED_TASKS, _HOT_WITH_A_CREW, _WARM, _COLD = 0.03, 0.1, 0.3, 3e-3, 3e-4
"""The sweeps cool from hot to cold. A crew's price must climb far, and needs more heat for that."""
_WARM_WITH_SHARING = 7e-3
"""With several set-ups each sweep is dearer. Fewer are made, and those stall if they get colder."""
_DAYS_PER_INTERVAL = 4
"""The first sweeps use about this many days in the shortest interval, which is much quicker."""
FEW_COMPONENTS = 30
"""Beyond this, a wider search and integer programmes take much longer and gain next to nothing."""
_LEAST_COARSE_DAYS = 30
"""Fewer days than this give tolls that are no use as a start."""


def cooling(network: Network, effort: Effort, progress: Progress) -> Iterator[Sweeps]:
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
    is_shared, few = isinstance(network, SharedNetwork), network.size <= FEW_COMPONENTS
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
    wanted = len(days) * interval / np.ptp(days) / _DAYS_PER_INTERVAL
    # Even short intervals lose little on every third day, unless a crew needs all of them.
    step = int(min(wanted if network.crew else max(wanted, 3), len(days) / _LEAST_COARSE_DAYS))
    if step < 2:
        return network
    edges = np.flatnonzero(np.isin(scope.rules.days_of(network.times), scope.rules.edges()))
    special = network.opportunity_nodes
    coarse = network.part(np.concatenate([np.arange(1, network.end, step), edges, special]))
    feasible = np.isfinite(coarse.values(np.zeros(coarse.steps.shape[1:]))[-1]).all()
    return coarse if feasible else network
