"""Search for a cheap schedule where there are several set-ups and crews.

The widest set-up chooses its days first, with the tolls standing in for the others. Then work moves
out of the periods that are over, and each set-up and each component in turn gets better days.
"""

import math

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling import search
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.network import Solution, cost_of
from xlmaint.planning.scheduling.paths import cheapest_paths
from xlmaint.planning.scheduling.postponing import postponed
from xlmaint.planning.scheduling.sharing.claim_tolls import SharedTolls
from xlmaint.planning.scheduling.sharing.diary import Diary, entries
from xlmaint.planning.scheduling.sharing.fees import Fees
from xlmaint.planning.scheduling.sharing.offers import NO_OFFER, SharedNetwork
from xlmaint.planning.scheduling.sharing.regrouping import Regrouping, columns
from xlmaint.planning.setups import DOWNTIME

_FIRST_PRICE, _PRICE_STEP = 3e-3, 3.0
"""The price of an hour over starts at this share of a visit and grows, so the cheapest go first."""
_LAST_ROUND = 1e-3
"""A round of all set-ups that saves less than this share of the cost is the last."""
_RETRIES = 3
"""Components that move together can overfill a period. They try again so often without it."""
_FEW_SETUPS = 30
"""With more set-ups than this, only the widest get turns, as the rest then gain next to nothing."""
_WIDEST, _AT_ONCE = 12, 125
"""So many set-ups are the widest. So many components move alone at once, to bound the memory."""


def build(network: SharedNetwork, tolls: SharedTolls, progress: Progress = silent) -> Solution:
    """Let each set-up in turn choose its days, given those of the wider ones."""
    nothing = network.slots.take(np.empty(0, dtype=np.int64))
    diary = Diary(network, Solution(0.0, nothing, np.zeros((0, network.size), dtype=np.bool_)))
    hires = network.bookings.hires
    for fees in (Fees(diary, each) for each in _in_parts(network.rows)):
        at_tolls = fees.by_offer(tolls.claim_tolls[fees.claim])
        diary.change(fees.who, _paths(fees, at_tolls + fees.at_hour_prices(tolls.hour_prices))[1])
    decided = np.zeros(len(network.setups), dtype=np.bool_)
    numbers = [each for each in _widest_first(network) if network.setups.kinds[each] != DOWNTIME]
    for done, number in enumerate(numbers):
        progress("Choosing dates", 0.6 + 0.2 * done / len(numbers))
        group = Regrouping(diary, number)
        hire = group.fees.hire
        unpaid = np.where(diary.users[hire], 0.0, hires.price[hire])
        of_entries = np.where(
            decided[hires.setup[hire]], unpaid, tolls.claim_tolls[group.fees.claim]
        )
        part = group.network(of_entries, group.fees.at_hour_prices(tolls.hour_prices))
        if done < _WIDEST or len(numbers) <= _FEW_SETUPS:
            guide = group.by_node(part, group.slot_tolls(tolls.claim_tolls) + part.entry)
            guide += tolls.transfers_paid()[:, group.who]
            starts = search.build(part, guide, part.values(guide, backward=True), 1)
        else:
            starts = [group.as_it_stands(part)]
        best = min((search.improve(part, each) for each in starts), key=cost_of)
        if best.cost < np.inf:
            diary.change(group.who, group.taken(part, best))
        diary.keep_to_one_day_of_each_window()
        decided[number] = True
    diary.keep_to_one_day_of_each_window()
    _relieve(diary)
    return diary.solution()


def improve(network: SharedNetwork, solution: Solution) -> Solution:
    """Move one component, or the days of one set-up, at a time until that saves little."""
    if not np.isfinite(solution.cost):
        return solution
    diary, numbers = Diary(network, solution), _widest_first(network)
    is_large = len(numbers) > _FEW_SETUPS
    for hopeful in (True,) if is_large else (False, True):
        while True:
            before = diary.cost
            _move_alone(diary, network.rows)
            for number in numbers[: _WIDEST if is_large else None]:
                _regroup(diary, number, hopeful=hopeful)
            if not before - diary.cost > _LAST_ROUND * abs(diary.paths.sum()):
                break
    _move_alone(diary, network.rows)
    return diary.solution()


def _widest_first(network: SharedNetwork) -> list[int]:
    """Return the set-ups that ever cost anything. Of equally wide ones the dearer comes first."""
    hires, every = network.bookings.hires, network.setups.every
    numbers = np.unique(hires.setup[(hires.price > 0) | (hires.window != ORDINARY)]).tolist()
    return sorted(numbers, key=lambda at: (-len(every[at].components), -every[at].cost))


def _relieve(diary: Diary) -> None:
    """Raise the price of an hour over by steps, and let the work of those periods move."""
    network, price = diary.network, _FIRST_PRICE * float(np.median(diary.network.scope.visit_costs))
    while diary.over.any() and price < _PRICE_STEP * network.overtime_prices.max():
        diary.overtime_prices, price = (
            np.minimum(network.overtime_prices, price),
            price * _PRICE_STEP,
        )
        for _ in range(_RETRIES):
            node, who = np.nonzero(diary.marks())
            at, period, _ = entries(diary.bookings.hours, diary.taken[node, who])
            crowding = np.unique(who[at[diary.over[period] > 0]])
            if not (len(crowding) and _move_alone(diary, crowding)):
                break
    diary.overtime_prices = network.overtime_prices


def _move_alone(diary: Diary, who: Ints) -> bool:
    """Find each component's best path if it alone moved, and take those that still gain in turn."""
    return sum(_move_some_alone(diary, each) for each in _in_parts(who)) > 0


def _in_parts(who: Ints) -> list[Ints]:
    return np.array_split(who, math.ceil(len(who) / _AT_ONCE))


def _move_some_alone(diary: Diary, who: Ints) -> bool:
    fees = Fees(diary, who)
    charged = fees.moving_alone() + fees.for_overtime()
    costs, taken = _paths(fees, charged)
    is_held = fees.offers == diary.taken[np.ix_(fees.nodes, who)]
    gains = (
        diary.paths[who]
        + np.where(is_held & (fees.offers != NO_OFFER), charged, 0).sum(axis=0)
        - costs
    )
    least, moved = search.WORTHWHILE * float(np.abs(diary.paths).mean()), False
    for at in np.argsort(-gains, stable=True)[: np.count_nonzero(gains > least)].tolist():
        moved |= diary.change(who[[at]], taken[:, [at]], diary.cost - least)
    return moved


def _paths(fees: Fees, charged: Floats) -> tuple[Floats, Ints]:
    """Return the cost of each component's cheapest path at these fees, and the offers on it."""
    network, (least, offers) = fees.diary.network, fees.cheapest(charged)
    steps, extra = columns(network.strict.steps, fees.who), least + network.nudges[:, fees.who]
    everywhere = np.ones(least.shape, dtype=np.bool_)
    costs, visited = cheapest_paths(lambda node: steps[node, :node] + extra[node], everywhere)
    return costs, np.where(visited, offers, NO_OFFER)


def _regroup(diary: Diary, number: int, *, hopeful: bool) -> None:
    """Give one set-up better days. If `hopeful`, others are taken to be shared as much as now."""
    group, hires = Regrouping(diary, number), diary.bookings.hires
    count = len(diary.network.setups)
    usual = np.bincount(hires.setup, diary.users, count) / np.maximum(
        np.bincount(hires.setup, diary.users > 0, count), 1
    )
    newcomers = np.maximum(usual, 1.0)[hires.setup[group.fees.hire]] if hopeful else 1.0
    of_entries, full = group.fees.together(newcomers), np.zeros(len(diary.hours), dtype=np.bool_)
    for _ in range(_RETRIES):
        part = group.network(of_entries, group.fees.for_overtime(full))
        found = postponed(part, search.improve(part, group.as_it_stands(part)))
        taken = group.taken(part, found)
        if np.isinf(found.cost) or diary.change(group.who, taken, diary.cost):
            return
        overfilled = (
            diary.bookings.periods.over(diary.hours_with(group.who, taken)) > diary.over + 1e-9
        )
        if not (overfilled & ~full).any():
            return
        full |= overfilled
