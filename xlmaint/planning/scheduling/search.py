"""Search for a cheap set of occasions. Given those, each component's best path is exact."""

from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.network import Network, Solution, cost_of
from xlmaint.planning.scheduling.steps import HUGE

WORTHWHILE = 1e-7
"""A change must save this share of the cost, which is more than rounding can."""
_LAST_PASS = 1e-5
"""A pass that saves less than this share of the cost is the last."""
_HOPELESS = 10
"""A next day that costs so many lone visits more than the best is dropped, to save memory."""
_MOST_WEIGHED, _LEAST_WEIGHED = 8000, 40
"""Slots that overfill the crew are weighed up to so many slots × components, but at least 40."""


class _Beginning(NamedTuple):
    """A beginning has held the occasions in `slots`. `reach` is the least cost on to each node."""

    setups: float
    slots: list[int]
    admitted: list[Bools]
    reach: Floats


class _Option(NamedTuple):
    """An option is to hold an occasion in `slot`, or none, and what the schedule then costs."""

    cost: float
    slot: int | None
    admitted: Bools


def build(network: Network, tolls: Floats, onward: Floats, width: int) -> list[Solution]:
    """Build schedules day by day, and return the best few.

    A beginning is judged by what it has cost, plus the bound on the rest: `onward` from each node,
    at these `tolls`. The `width` best that end on each day are continued. Only the tolls tie a
    service to its jobs until the end, since settling that day by day gives dearer schedules.
    """
    slots = network.slots
    waiting: list[list[tuple[float, int, _Beginning]]] = [[] for _ in range(network.end)]
    cutoffs = np.full(network.end, np.inf)
    finished: list[tuple[float, list[int], list[Bools]]] = []
    best, hopeless = (
        np.inf,
        np.inf if network.crew else _HOPELESS * network.scope.dearest_lone_visit,
    )

    def continue_from(beginning: _Beginning, node: int) -> None:
        nonlocal best
        whole = beginning.setups + beginning.reach[-1].sum()
        finished.append((whole, beginning.slots, beginning.admitted))
        best = min(best, whole)
        later = _unused(network, node, network.end, slots.opportunity[beginning.slots])
        through, skipping = _options(beginning.reach, tolls, onward, node)
        at = slots.node[later] - node - 1
        through = through[at] + network.entry[later]
        scores = beginning.setups + _totals(network, later, through, skipping[at])
        limit = min(best, scores.min(initial=np.inf) + hopeless)
        for index in np.flatnonzero(
            scores < np.minimum(cutoffs[slots.node[later]], limit)
        ).tolist():
            rivals = waiting[slots.node[later[index]]]
            rivals.append((scores[index], later[index], beginning))
            rivals.sort(key=lambda rival: rival[0])
            del rivals[width:]
            if len(rivals) == width:
                cutoffs[slots.node[later[index]]] = rivals[-1][0]

    continue_from(_Beginning(0.0, [], [], network.strict.steps[0].astype(float)), 0)
    for node in range(1, network.end):
        rivals, waiting[node] = waiting[node], []
        for _, slot, before in (rival for rival in rivals if rival[0] < best):
            admitted = network.eligible[slots.opportunity[slot]]
            if network.crew:
                through, skipping = _options(before.reach, tolls, onward, node - 1)
                admitted = _packed(network, _gains(through[0], skipping[0]), admitted)
            reach = _passing(network, before.reach, slot, admitted)
            setups = before.setups + slots.price[slot]
            held = [*before.slots, slot], [*before.admitted, admitted]
            continue_from(_Beginning(setups, *held, reach), node)
    finished.sort(key=lambda each: each[0])
    return [_routed(network, held, admitted) for _, held, admitted in finished[:width]]


def improve(network: Network, solution: Solution) -> Solution:
    """Add, drop and move one occasion at a time, until none of that saves anything."""
    while np.isfinite(solution.cost):
        better = _one_pass(network, solution, _bound_visits(network, solution.members))
        if network.includes and not better.cost < solution.cost * (1 - _LAST_PASS):
            # A pass that overlooks what services include can free them from their occasions.
            better = min(better, _one_pass(network, solution, None), key=cost_of)
        gain = (solution.cost - better.cost) / (abs(solution.cost) or 1.0)
        solution = better if gain > WORTHWHILE else solution
        if not gain > _LAST_PASS:
            break
    return solution


def _one_pass(network: Network, solution: Solution, bound: Bools | None) -> Solution:
    """Go through the occasions in order. What lies behind is settled, and what lies ahead stays.

    The visits that are `bound` to an occasion move with it, and no other service joins or is added.
    """
    slots, steps, least_gain = network.slots, network.strict.steps, WORTHWHILE * abs(solution.cost)
    held = network.positions_of(solution.slots)
    nodes = np.append(solution.slots.node, network.end)
    admitted = network.eligible[solution.slots.opportunity]
    if network.crew:
        pairs = zip(solution.members, admitted, strict=True)
        admitted = np.array([_packed(network, 1.0 * members, among) for members, among in pairs])
    onward = np.zeros((len(nodes), network.size))

    def values_from(at: int) -> Floats:
        """Return the costs from each occasion that can be the first to be visited from `at` on."""
        if bound is None:
            return onward[at:]
        passed = np.pad(np.logical_or.accumulate(bound[at:]), ((1, 0), (0, 0)))
        return np.where(passed, np.inf, onward[at:])

    for at in reversed(range(len(held))):
        least = (steps[nodes[at], nodes[at + 1 :]] + values_from(at + 1)).min(axis=0)
        must, least = None if bound is None else bound[at], least + network.entry[held[at]]
        onward[at] = np.where(_open_to(network, admitted[at], must), least, np.inf)

    reach, previous = steps[0].astype(float), 0
    chosen: list[int] = []
    masks: list[Bools] = []
    # Each turn either looks for an occasion to add before the next, or for what best replaces it.
    for ahead, replacing in [(at + way, way) for at in range(len(nodes)) for way in (0, 1)][:-1]:
        later, values = nodes[ahead:], values_from(ahead)
        skipping = (reach[later] + values).min(axis=0)
        must = None if bound is None else np.asarray(bound[ahead - replacing : ahead].any(axis=0))
        skipping = skipping if must is None else np.where(must, np.inf, skipping)
        options = [_Option(skipping.sum(), None, network.eligible[ORDINARY])]
        if replacing:
            slot, through = held[ahead - 1], reach[nodes[ahead - 1]] + onward[ahead - 1]
            cost = slots.price[slot] + np.minimum(through, skipping).sum()
            options.append(_Option(cost, slot, admitted[ahead - 1]))
        used = slots.opportunity[[*chosen, *held[ahead:]]]
        if len(between := _unused(network, previous, later[0], used)):
            days = slice(previous + 1, later[0])
            through = reach[days] + (steps[later, days] + values[:, np.newaxis]).min(axis=0)
            through[:, ~_open_to(network, network.eligible[ORDINARY], must)] = np.inf
            new = _best_slot(
                network, between, through[slots.node[between] - previous - 1], skipping
            )
            options.append(new._replace(cost=new.cost + least_gain))
        best = min(options, key=lambda option: option.cost)
        if best.slot is not None:
            chosen.append(best.slot)
            masks.append(best.admitted)
            previous = int(slots.node[best.slot])
            reach = _passing(
                network, reach, best.slot, _open_to(network, best.admitted, must), must
            )
    return _routed(network, chosen, masks)


def _bound_visits(network: Network, members: Bools) -> Bools | None:
    includes = network.includes
    return includes.called_for(members) & members if includes else None


def _open_to(network: Network, admitted: Bools, bound: Bools | None) -> Bools:
    """Return those that are admitted, less the services that are not `bound` to come."""
    includes = network.includes
    return admitted & (bound | ~includes.is_service) if includes and bound is not None else admitted


def _best_slot(network: Network, slots: Ints, through: Floats, skipping: Floats) -> _Option:
    """Choose among slots, given each path's cost `through` each, and when `skipping` them all."""
    eligible = network.eligible[network.slots.opportunity[slots]]
    through = through + network.entry[slots]
    at = int(_totals(network, slots, through, skipping).argmin())
    admitted = _packed(network, _gains(through[at], skipping), eligible[at])
    paths = np.where(admitted, np.minimum(through[at], skipping), skipping)
    return _Option(network.slots.price[slots[at]] + paths.sum(), int(slots[at]), admitted)


def _routed(network: Network, slots: list[int], admitted: list[Bools]) -> Solution:
    masks = np.array(admitted, dtype=np.bool_).reshape(len(slots), network.size)
    return network.route(network.slots.take(np.array(slots, dtype=np.int64)), masks)


def _unused(network: Network, after: int, before: int, used: Ints) -> Ints:
    """Return the slots between two nodes, but none of an opportunity that has been used."""
    between = np.arange(network.first_slot[after + 1], network.first_slot[before])
    free = np.ones(len(network.eligible), dtype=np.bool_)
    free[used], free[ORDINARY] = False, True
    return between[free[network.slots.opportunity[between]]]


def _passing(
    network: Network, reach: Floats, slot: int, admitted: Bools, bound: Bools | None = None
) -> Floats:
    """Return the least costs on to each node, past an occasion to which some may be `bound`."""
    node = network.slots.node[slot]
    passing, later = reach.copy(), slice(node + 1, None)
    if bound is not None:
        passing[later, bound] = np.inf
    entered = np.where(admitted, reach[node] + network.entry[slot], np.inf)
    by_node = entered + network.strict.steps[node, later]
    np.minimum(passing[later], by_node, out=passing[later])
    return passing


def _options(reach: Floats, tolls: Floats, onward: Floats, node: int) -> tuple[Floats, Floats]:
    """Return each path's bound, were each later day the next occasion: with it, and without."""
    through = reach[node + 1 :] + onward[node + 1 :]
    skipping = np.minimum.accumulate((through + tolls[node + 1 :])[:0:-1])[::-1]
    return through, skipping


def _gains(through: Floats, skipping: Floats) -> Floats:
    return np.minimum(skipping, HUGE) - np.minimum(through, 2 * HUGE)


def _totals(network: Network, slots: Ints, through: Floats, skipping: Floats) -> Floats:
    """Return the cost with an occasion in each slot, to which those come who gain most by it."""
    totals: Floats = network.slots.price[slots] + np.minimum(through, skipping).sum(axis=1)
    if (crew := network.crew) is None:
        return totals
    skipping = np.broadcast_to(skipping, through.shape)
    over = np.flatnonzero(((through < skipping) @ crew.hours > crew.limit) & np.isfinite(totals))
    # The earliest are the least overfull, and so the most likely to be chosen.
    weighed, rest = np.split(over, [max(_MOST_WEIGHED // len(crew.hours), _LEAST_WEIGHED)])
    gains = np.maximum(_gains(through[weighed], skipping[weighed]), 0.0)
    order = np.argsort(-gains / np.maximum(crew.hours, 1e-12), axis=1)
    barred = crew.hours[order].cumsum(axis=1) > crew.limit
    totals[weighed] += (np.take_along_axis(gains, order, axis=1) * barred).sum(axis=1)
    totals[rest] = np.inf
    return totals


def _packed(network: Network, gains: Floats, eligible: Bools) -> Bools:
    """Admit those who gain most by the hour. Hours that are left go to whoever loses least."""
    if (crew := network.crew) is None:
        return eligible
    rank = gains / np.where(gains > 0, np.maximum(crew.hours, 1e-12), 1)
    order = np.argsort(-rank, stable=True)
    if includes := network.includes:
        # A service is of no use without its jobs, so they go just before it.
        np.maximum.at(rank, includes.smaller, rank[includes.larger])
        order = np.lexsort((-includes.services_above, -rank))
    admitted, left = np.zeros(len(gains), dtype=np.bool_), crew.limit
    order = order[eligible[order]]
    while len(order := order[crew.hours[order] <= left]):
        fitting = int((crew.hours[order].cumsum() <= left).sum())
        admitted[order[:fitting]] = True
        left, order = left - crew.hours[order[:fitting]].sum(), order[fitting:]
    return admitted
