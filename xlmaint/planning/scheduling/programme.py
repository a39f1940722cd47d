"""Solve a small network, or a few occasions of a large one, as an integer programme.

The search changes one occasion at a time, so it stalls where a crew is full or costs are level.
The programme is limited by its size and its nodes, never by the clock.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.includes import Includes
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.milp import Addends, Model
from xlmaint.planning.scheduling.network import Network, Slots, Solution
from xlmaint.planning.scheduling.search import WORTHWHILE
from xlmaint.planning.scheduling.sharing.booking_rows import book
from xlmaint.planning.scheduling.sharing.offers import SharedNetwork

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
    start, stop, who, haste, waived = _with_waivers(network, steps)
    model, size, includes = Model(), network.size, network.includes
    whole = network.crew is not None or (includes.is_service[who] if includes else False)
    step = model.variables(network.steps[stop, start, who] + haste, whole=whole)
    arrives, leaves = stop < network.end, start > 0
    visits = Addends((stop * size + who)[arrives], step[arrives], 1.0)
    model.equal(1, Addends(who[~leaves], step[~leaves], 1.0))
    model.equal(0, visits, Addends((start * size + who)[leaves], step[leaves], -1.0))
    if includes:
        excused = Addends((stop * size + who)[waived], step[waived], 1.0)
        _nest(model, network, includes, visits, excused)
    if isinstance(network, SharedNetwork):
        read = book(model, network, visits)
    else:
        read = _hold_slots(model, network, visits)
    values, bound = model.solve(mip_rel_gap=_GAP, **limits)
    return None if values is None else network.route(*read(values)), bound


def _hold_slots(
    model: Model, network: Network, visits: Addends
) -> Callable[[Floats], tuple[Slots, Bools]]:
    """Let a visit need a slot. Return what reads the slots and their members from a solution."""
    slots, size = network.slots, network.size
    slot, special = model.variables(slots.price, whole=True), slots.opportunity != ORDINARY
    at, admitted = np.nonzero(network.eligible[slots.opportunity])
    places = slots.node[at] * size + admitted
    wanted = np.isin(places, visits.row)
    model.at_most(0, visits, Addends(places[wanted], slot[at][wanted], -1.0))
    model.at_most(1, Addends(slots.node, slot, 1.0))
    model.at_most(1, Addends(slots.opportunity[special], slot[special], 1.0))
    node, who = np.divmod(visits.row, size)
    for load in network.loads if network.crew else ():
        model.at_most(0, Addends(node, visits.variable, load[who]), Addends(slots.node, slot, -1.0))

    def read(values: Floats) -> tuple[Slots, Bools]:
        visited = np.zeros((network.end + 1, size), dtype=np.bool_)
        visited.flat[visits.row[values[visits.variable] > 1e-6]] = True
        opened = slots.take(values[slot] > 0.5)
        return opened, visited[opened.node]

    return read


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


def _nest(
    model: Model, network: Network, includes: Includes, visits: Addends, excused: Addends
) -> None:
    """Let each service have its jobs, and each step that is `excused` its haste have a service."""
    node, pair = np.nonzero(network.in_service[:, includes.smaller])
    service, job = (
        node * includes.size + each[pair] for each in (includes.larger, includes.smaller)
    )
    offered, hurried = np.isin(service, visits.row), np.isin(job, excused.row)
    number = np.arange(offered.sum())
    model.at_most(0, visits.of(service[offered], number), visits.of(job[offered], number, -1.0))
    model.at_most(0, excused, visits.of(service[hurried], job[hurried], -1.0))


def solve_between(network: Network, known: Solution, tolls: Floats, nodes: Ints) -> Solution:
    """Solve again the part of a schedule from the first to the last of `nodes`, on those days."""
    kept = np.union1d(nodes, known.slots.node)
    part, held = network.part(kept), kept.searchsorted(known.slots.node) + 1
    stops = np.zeros(part.steps.shape[1:], dtype=np.bool_)
    np.logical_or.at(stops, held, known.members)
    inside = np.pad((kept >= nodes[0]) & (kept <= nodes[-1]), 1)[:, np.newaxis]
    forced = stops & ~inside
    forced[[0, -1]] = True
    # No step may pass a visit that stays, and outside the part none may end anywhere else.
    passed = forced.cumsum(axis=0)
    barred = ((passed - forced)[:, np.newaxis] > passed) | ~(forced | inside)
    part.steps[barred | barred.swapaxes(0, 1)] = np.inf
    within = known._replace(slots=known.slots._replace(node=held))
    most = _STEPS_IN_A_PART + int(forced[2:].sum())
    found, _ = solve(part, within, tolls[[0, *kept, network.end]], np.inf, most)
    return found._replace(slots=found.slots._replace(node=kept[found.slots.node - 1]))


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
        everyone = np.arange(network.size)
        last = np.zeros(len(everyone), dtype=np.int64)
        for node, members in zip(known.slots.node, known.members, strict=True):
            chosen[last[members], node, everyone[members]], last[members] = True, node
        chosen[last, network.end, everyone] = True
    start, stop, who = np.nonzero(chosen)
    return (start, stop, who), left_out if room == most else np.inf
