"""Solve a small network, or a few occasions of a large one, as an integer programme.

The search changes one occasion at a time, so it stalls where a crew is full or costs are level.
The programme is limited by its size and its nodes, never by the clock.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.includes import Includes
from xlmaint.planning.scheduling.network import ORDINARY, Network, Slots, Solution, cost_of
from xlmaint.planning.scheduling.search import WORTHWHILE

_STEPS_IN_A_PART = 600
"""A part is offered so many steps, as its time grows much faster than that."""
_MOST_NODES = 100
"""The best solution comes early, and later nodes go to proving it."""
_GAP = 1e-4
"""A programme stops once it has proved this gap, which no planner would notice."""


def solve(
    network: Network, known: Solution, tolls: Floats, slack: float, most: int
) -> tuple[Solution, float]:
    """Return a solution at least as good as `known`, and a cost that none can beat.

    `known` costs `slack` more than the bound that `tolls` give, so a step whose best path is dearer
    than that at those tolls cannot be part of a better solution. Of the others, the `most`
    promising are offered.
    """
    steps, left_out = _promising_steps(network, known, tolls, slack, most)
    found, bound = run(network, steps, node_limit=_MOST_NODES)
    is_better = found is not None and found.cost + WORTHWHILE * abs(found.cost) < known.cost
    bound = min(bound, known.cost - slack + left_out) if np.isfinite(slack) else -np.inf
    return found if found and is_better else known, bound


def run(
    network: Network, steps: tuple[Ints, Ints, Ints], **limits: Any
) -> tuple[Solution | None, float]:
    """Return the best solution on these steps that `milp` finds within `limits`, and its bound."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array, csr_array

    start, stop, who, haste, waived = _with_waivers(network, steps)
    slots, count, size = network.slots, len(who), len(network.scope.system)
    step, slot = np.arange(count), count + np.arange(len(slots.node))

    def rows(*parts: tuple[Ints, Ints, Floats | float]) -> coo_array:
        columns = [np.broadcast_arrays(*part) for part in parts]
        row, column, value = (np.concatenate(each) for each in zip(*columns, strict=True))
        row = np.unique(row, return_inverse=True)[1]
        return coo_array((value, (row, column)), (row.max(initial=-1) + 1, count + len(slot)))

    arrives, leaves = stop < network.end, start > 0
    visit = (stop * size + who)[arrives], step[arrives]
    at, admitted = np.nonzero(network.eligible[slots.opportunity])
    offers = np.isin(slots.node[at] * size + admitted, visit[0])
    special = slots.opportunity != ORDINARY
    equal = [
        (rows((who[~leaves], step[~leaves], 1.0)), 1),
        (rows((*visit, 1.0), ((start * size + who)[leaves], step[leaves], -1.0)), 0),
    ]
    at_most: list[tuple[Any, int]] = [
        (
            rows(
                (*visit, 1.0), ((slots.node[at] * size + admitted)[offers], slot[at][offers], -1.0)
            ),
            0,
        ),
        (rows((slots.node, slot, 1.0)), 1),
        (rows((slots.opportunity[special], slot[special], 1.0)), 1),
    ]
    for load in network.loads if network.crew else ():
        at_most.append(
            (rows((stop[arrives], visit[1], load[who[arrives]]), (slots.node, slot, -1.0)), 0)
        )
    whole = np.full(count, network.crew is not None)
    if includes := network.scope.system.includes:
        whole |= includes.is_service[who]
        shape = ((network.end + 1) * size, count + len(slot))
        visits, excused = (
            csr_array((np.ones(len(some)), ((stop * size + who)[some], some)), shape)
            for some in (step[arrives], step[waived])
        )
        at_most += [(each, 0) for each in _nesting(network, includes, visits, excused)]
    cost = np.append(network.steps[stop, start, who] + haste, slots.price)
    # With its presolve, HiGHS has been seen to prove a bound above the optimum of this model.
    options: Any = {"mip_rel_gap": _GAP, "presolve": False, **limits}
    unit = float(np.abs(cost).mean()) or 1.0
    found = milp(
        cost / unit,
        integrality=np.append(whole, np.ones(len(slot))),
        bounds=Bounds(0, 1),
        constraints=[LinearConstraint(m, to, to) for m, to in equal]
        + [LinearConstraint(m, -np.inf, to) for m, to in at_most],
        options=options,
    )
    if found.x is None:
        return None, -np.inf
    visited = np.zeros((network.end + 1, size), dtype=np.bool_)
    taken = found.x[:count] > 1e-6
    visited[stop[taken], who[taken]] = True
    opened = slots.take(found.x[count:] > 0.5)
    return network.route(opened, visited[opened.node]), found.mip_dual_bound * unit


def _with_waivers(
    network: Network, steps: tuple[Ints, Ints, Ints]
) -> tuple[Ints, Ints, Ints, Floats, Bools]:
    """Add each step's price for haste, and a copy without it that only a service can excuse."""
    start, stop, who = steps
    haste: Floats = np.zeros(len(who))
    if network.has_haste:
        haste += network.strict.steps[stop, start, who] - network.steps[stop, start, who]
    both = np.append(np.arange(len(who)), np.flatnonzero(haste))
    waived = np.arange(len(both)) >= len(who)
    return start[both], stop[both], who[both], np.where(waived, 0.0, haste[both]), waived


def _nesting(network: Network, includes: Includes, visits: Any, excused: Any) -> list[Any]:
    """Return rows that are at most 0 if each service has its jobs, and each waiver a service.

    `visits` and `excused` add up the steps into each node and component.
    """
    from scipy.sparse import csr_array

    node, pair = np.nonzero(network.in_service[:, includes.smaller])
    service, job = (
        node * includes.size + each[pair] for each in (includes.larger, includes.smaller)
    )
    offered = np.diff(visits.indptr)[service] > 0
    above = csr_array((np.ones(len(job)), (job, service)), (visits.shape[0],) * 2)
    hurried = np.flatnonzero(np.diff(excused.indptr))
    return [visits[service[offered]] - visits[job[offered]], (excused - above @ visits)[hurried]]


def solve_between(network: Network, known: Solution, tolls: Floats, nodes: Ints) -> Solution:
    """Solve again the part of a schedule from the first to the last of `nodes`, on those days."""
    before, after = known.slots.node < nodes[0], known.slots.node > nodes[-1]
    inside, everyone = ~(before | after), np.arange(len(network.scope.system))
    visits = np.where(known.members, known.slots.node[:, np.newaxis], 0)
    last = visits[before].max(axis=0, initial=0)
    then = np.where(known.members, visits, network.end)[after].min(axis=0, initial=network.end)
    part = network.part(nodes)
    column = nodes[:, np.newaxis]
    part.steps[0, 1:-1] = part.steps[1:-1, 0] = network.steps[column, last, everyone]
    part.steps[-1, 1:-1] = part.steps[1:-1, -1] = network.steps[column, then, everyone]
    part.steps[0, -1] = part.steps[-1, 0] = network.steps[last, then, everyone]
    spent = known.slots.opportunity[~inside]
    free = ~np.isin(part.slots.opportunity, spent[spent != ORDINARY])
    part = replace(part, slots=part.slots.take(free))

    held = known.slots.take(inside)
    within = part.route(
        held._replace(node=nodes.searchsorted(held.node) + 1), known.members[inside]
    )
    found, _ = solve(part, within, tolls[[0, *nodes, network.end]], np.inf, _STEPS_IN_A_PART)
    if found is within:
        return known
    slots = found.slots._replace(node=nodes[found.slots.node - 1])
    columns = zip(known.slots.take(before), slots, known.slots.take(after), strict=True)
    members = np.vstack([known.members[before], found.members, known.members[after]])
    return min(
        known, network.route(Slots._make(map(np.concatenate, columns)), members), key=cost_of
    )


def _promising_steps(
    network: Network, known: Solution, tolls: Floats, slack: float, most: int
) -> tuple[tuple[Ints, Ints, Ints], float]:
    """Return each step's two nodes and component, and the excess of the best that is left out."""
    behind = network.values(tolls) + tolls
    ahead = network.values(tolls, backward=True) + tolls
    start, stop = np.triu_indices(network.end + 1, 1)
    with np.errstate(invalid="ignore"):
        excess = behind[start] + network.steps[start, stop] + ahead[stop] - (ahead[0] - tolls[0])
    room = min(most, excess.size - 1)
    left_out = min(float(np.partition(excess, room, axis=None)[room]), slack)
    chosen = np.zeros(network.steps.shape, dtype=np.bool_)
    chosen[start, stop] = (excess < left_out) if room == most else np.isfinite(excess)
    if np.isfinite(known.cost):
        everyone = np.arange(len(network.scope.system))
        last = np.zeros(len(everyone), dtype=np.int64)
        for node, members in zip(known.slots.node, known.members, strict=True):
            chosen[last[members], node, everyone[members]], last[members] = True, node
        chosen[last, network.end, everyone] = True
    start, stop, who = np.nonzero(chosen)
    return (start, stop, who), left_out if room == most else np.inf
