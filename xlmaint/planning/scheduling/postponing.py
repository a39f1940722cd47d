"""Of schedules that cost the same, take the latest.

Fixed tasks leave many that are level. Work that is done early is lost if use then drops.
"""

import numpy as np

from xlmaint.planning.scheduling.network import Network, Solution


def postponed(network: Network, solution: Solution) -> Solution:
    """Move occasions to later days for as long as that costs no more."""
    while network.nudges.any():
        # The route's nudges make a later day a trifle cheaper.
        if not (later := _one_pass(network, solution)).cost < solution.cost:
            break
        solution = later
    return solution


def _one_pass(network: Network, solution: Solution) -> Solution:
    slots, everyone = network.slots, np.arange(network.size)
    held, limits = network.positions_of(solution.slots), [*solution.slots.node[1:], network.end]
    visits = np.where(solution.members, solution.slots.node[:, np.newaxis], network.end)
    visits = np.vstack([visits, np.full(len(everyone), network.end)])
    last, then = 0 * everyone, np.minimum.accumulate(visits[::-1])[::-1]
    for at, members in enumerate(solution.members):
        who, later = everyone[members], np.arange(held[at], network.first_slot[limits[at]])
        later = later[slots.opportunity[later] == slots.opportunity[held[at]]]
        nodes, is_level = slots.node[later, np.newaxis], np.ones(len(later), dtype=np.bool_)
        for steps in (network.steps, network.strict.steps):
            paths = (
                steps[nodes, last[who], who].astype(float) + steps[nodes, then[at + 1, who], who]
            )
            costs = slots.price[later] + (paths + network.entry[later][:, who]).sum(axis=1)
            is_level &= costs <= costs[0]
        held[at] = later[is_level][-1]
        last[who] = slots.node[held[at]]
    admitted = solution.members if network.crew else network.eligible[solution.slots.opportunity]
    return network.route(slots.take(held), admitted)
