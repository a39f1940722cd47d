"""Keep the dates of the last schedule, unless a rule or a real gain calls for others."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.scheduling.conflicts import ConflictError
from xlmaint.planning.scheduling.cooling import QUICK
from xlmaint.planning.scheduling.network import Network, Solution, cost_of
from xlmaint.planning.scheduling.optimiser import improve, optimise
from xlmaint.planning.state import Occasion

WORTH_MOVING = 1e-3
"""The dates of the last schedule move only to save more than this share of the objective."""
_NEAR = 2
"""A visit that must move may take any of so many open days on either side of an occasion."""


def steadied(
    network: Network, best: Solution, last: Sequence[Occasion]
) -> tuple[list[Occasion], float]:
    """Return a schedule about as cheap as the `best`, with as many of the `last` dates as can be.

    Also return what the moves save, which is 0 if only the rules have moved anything.
    """
    rules = network.scope.rules
    days = rules.days_of(network.times)
    old, new = np.zeros((2, len(days), rules.size), dtype=np.bool_)
    for occasion in last:
        old[np.ix_(days == rules.days_of(occasion.time), occasion.components)] = True
    np.logical_or.at(new, best.slots.node, best.members)
    covered = days <= rules.days_of(last[-1].time)
    if (new == old)[covered].all():
        return network.occasions(best), 0.0

    # The old dates may keep another rhythm than the new, so they get every day to go on from.
    near = network.around(np.flatnonzero((old | new).any(axis=1)), _NEAR)
    later = np.flatnonzero(~covered)[:-1]
    nodes = np.unique(np.concatenate([near, network.opportunity_nodes, later]))
    margin, saving = WORTH_MOVING * abs(best.cost), 0.0
    for reward in _rewards(network, margin / max(int(old.sum()), 1)):
        # An added visit must save a little too, or a tie could change the schedule.
        prices = np.where(old, -reward, covered[:, np.newaxis] * np.minimum(reward, margin / 10))
        occasions, cost = _cheapest_at(network, nodes, prices[nodes], best, afresh=not saving)
        # Dates that have just moved stay well within the margin, so that they do not move again.
        if cost - best.cost <= (margin / 2 if saving else margin):
            return occasions, max(saving - (cost - best.cost), 0.0) if saving else 0.0
        saving = saving or cost - best.cost
    return network.occasions(best), saving


def _rewards(network: Network, margin_per_visit: float) -> Iterator[Floats]:
    """Yield rewards for keeping a date: first enough to keep every one, and then ever less."""
    scope = network.scope
    yield 2 * (scope.visit_costs + scope.system.lone_setup_costs)
    for times in (8, 2, 0.4):
        yield np.full(len(scope.system), times * margin_per_visit)


def _cheapest_at(
    network: Network, nodes: Ints, prices: Floats, start: Solution, *, afresh: bool
) -> tuple[list[Occasion], float]:
    """Search these days with a price on each visit. Return the cost without those prices."""
    part = network.part(nodes)
    part.surcharge(lambda node: prices[node - 1])
    found = improve(part, part.solution_of(network.occasions(start)))
    if afresh:
        with suppress(ConflictError):
            found = min(found, optimise(part, QUICK)[0], key=cost_of)
    return part.occasions(found), found.cost - prices[found.slots.node - 1][found.members].sum()
