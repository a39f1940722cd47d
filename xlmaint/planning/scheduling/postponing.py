"""Of schedules that cost the same, take the latest.

Fixed tasks leave many that are level. Work that is done early is lost if use then drops.
"""

import numpy as np

from xlmaint.planning.scheduling.network import Network, Solution, cost_of


def postponed(network: Network, solution: Solution) -> Solution:
    """Move each occasion, from the last to the first, to the latest day that costs no more."""
    slots, everyone = network.slots, np.arange(len(network.scope.system))
    held = network.positions_of(solution.slots)
    visits = np.where(solution.members, solution.slots.node[:, np.newaxis], 0)
    last = np.maximum.accumulate(np.vstack([0 * everyone, visits]))
    then, limit = np.full(len(everyone), network.end), network.end
    for at in reversed(range(len(held))):
        who = everyone[solution.members[at]]
        later = np.arange(held[at], network.first_slot[limit])
        later = later[slots.opportunity[later] == slots.opportunity[held[at]]]
        nodes, is_level = slots.node[later, np.newaxis], np.ones(len(later), dtype=np.bool_)
        for steps in (network.steps, network.strict.steps):
            paths = steps[nodes, last[at, who], who].astype(float) + steps[nodes, then[who], who]
            costs = slots.price[later] + paths.sum(axis=1)
            is_level &= costs <= costs[0]
        held[at] = later[is_level][-1]
        then[who] = limit = slots.node[held[at]]
    admitted = solution.members if network.crew else network.eligible[solution.slots.opportunity]
    return min(network.route(slots.take(held), admitted), solution, key=cost_of)
