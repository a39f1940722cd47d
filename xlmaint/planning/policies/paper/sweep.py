"""Solve the grouping programme on a grid of times, with its two minimisations swapped.

Let E_j(t) be the least cost of visits 0..j when the last group is in slot t, and B_i(t) the cost
of beginning a group with visit i in slot t: its set-up, plus the least E_{i−1} over the slots that
may come before. Then

    E_j(t) = min over i of  B_i(t) + h_i(t) + … + h_j(t),

where i slides along: it starts after the last repeated component. That takes linear time, and
nothing is assumed convex.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.policies.paper.groups import Conditions
from xlmaint.planning.state import Opportunity
from xlmaint.planning.visits import Visits

ORDINARY = -1
_ROWS_AT_ONCE = 64
"""So many visits are priced together, over only the times that they can take."""


@dataclass(frozen=True)
class Slots:
    """Slots are the places for an occasion, in order. `opportunity` is an index, or ORDINARY.

    An opportunity with a window serves one occasion only. So its slots count as `busy_until` the
    window's end, and the other slots in the window have a copy, marked `follows_window`, for
    chains that have used it. Only such a copy may come after a slot that is still busy.
    """

    time: Floats
    setup_cost: Floats
    opportunity: Ints
    busy_until: Floats
    follows_window: Bools

    @classmethod
    def on(cls, grid: Floats, conditions: Conditions) -> "Slots":
        """Return an ordinary slot at each time of the grid, and those of the opportunities."""
        spans = [grid[(grid >= o.start) & (grid <= o.end)] for o in conditions.opportunities]
        single = [_slots(grid, conditions.setup_cost, ORDINARY)]
        windows: list[Floats] = []
        for index, (opportunity, times) in enumerate(
            zip(conditions.opportunities, spans, strict=True)
        ):
            slots = _slots(times, opportunity.setup_cost, index)
            (windows if len(times) > 1 else single).append(slots)
        plain = np.hstack(single)
        parts = [plain]
        for window in windows:
            copies = plain[:, (plain[0] > window[0, 0]) & (plain[0] <= window[0, -1])]
            copies[3] = window[3] = window[0, -1]
            copies[4] = True
            parts += [window, copies]
        table = np.hstack(parts)
        time, setup_cost, index_of, busy_until, follows = table[
            :, np.argsort(table[0], stable=True)
        ]
        return cls(time, setup_cost, index_of.astype(np.int64), busy_until, follows > 0)

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def has_windows(self) -> bool:
        """Tell whether any opportunity can take more than one slot."""
        return bool(self.follows_window.any())

    def opportunity_of(self, slot: int, conditions: Conditions) -> Opportunity | None:
        """Return the opportunity that a slot belongs to, if any."""
        return (
            None
            if self.opportunity[slot] == ORDINARY
            else conditions.opportunities[int(self.opportunity[slot])]
        )

    def mirrored(self) -> "Slots":
        """Return the same slots with time running backwards. There must be no windows."""
        time = -self.time[::-1]
        return Slots(time, self.setup_cost[::-1], self.opportunity[::-1], time, self.follows_window)

    def may_precede(self, slot: int) -> Bools:
        """Tell which slots may come before this one."""
        ends = self.time if self.follows_window[slot] else self.busy_until
        return ends < float(self.time[slot])

    def least_before(self, costs: Floats) -> Floats:
        """Return, for each slot, the least of `costs` over the slots that may precede it."""
        least = _running_least(costs)
        least = least[:-1] if self._one_at_a_time else least[self._earlier]
        if not self.has_windows:
            return least
        order, free = self._free_earlier
        return np.where(self.follows_window, least, _running_least(costs[order])[free])

    def penalties(self, visits: Visits, conditions: Conditions) -> Floats:
        """Return a row for each visit, with its penalty in each slot, or infinity if barred."""
        table = np.full((len(visits), len(self)), np.inf)
        for start in range(0, len(visits), _ROWS_AT_ONCE):
            some = visits.between(start, min(start + _ROWS_AT_ONCE, len(visits)))
            earliest, latest = some.earliest, some.latest
            first = np.searchsorted(self.time, earliest.min())
            last = np.searchsorted(self.time, latest.max(), side="right")
            time = self.time[first:last, np.newaxis]
            barred = (time < earliest) | (time > latest)
            penalties = np.where(barred, np.inf, some.penalty(time))
            table[start : start + len(some), first:last] = penalties.T
        for index, opportunity in enumerate(conditions.opportunities):
            if opportunity.eligible is not None:
                table[
                    np.ix_(~opportunity.eligible[visits.component], self.opportunity == index)
                ] = np.inf
        return table

    @cached_property
    def _one_at_a_time(self) -> bool:
        return bool(np.diff(self.time).all())

    @cached_property
    def _earlier(self) -> Ints:
        return np.searchsorted(self.time, self.time)

    @cached_property
    def _free_earlier(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.busy_until, stable=True)
        return order, np.searchsorted(self.busy_until[order], self.time)


def _slots(times: Floats, setup_cost: float, opportunity: int) -> Floats:
    """Return a column for each slot, with a row for each field of `Slots`."""
    return np.array(np.broadcast_arrays(times, setup_cost, opportunity, times, 0.0))


def _running_least(costs: Floats) -> Floats:
    """Return the least of the first k costs, for k from 0."""
    least = np.empty(len(costs) + 1)
    least[0] = np.inf
    np.fmin.accumulate(costs, out=least[1:])
    return least


@dataclass(frozen=True)
class Sweep:
    """`begin` is B and `end` is E, with a row for each visit and a column for each slot."""

    slots: Slots
    penalties: Floats
    first_start: Ints
    begin: Floats
    end: Floats

    @classmethod
    def over(cls, slots: Slots, penalties: Floats, first_start: Ints) -> "Sweep":
        """Fill the tables. The sliding minimum is two stacks, which never subtract and allow ∞."""
        begin, end = np.empty_like(penalties), np.empty_like(penalties)
        begin[0] = slots.setup_cost
        pivot, old = 0, begin[:0]
        recent, since_pivot = np.full(len(slots), np.inf), np.zeros(len(slots))
        for j, first in enumerate(first_start.tolist()):
            if j:
                np.add(slots.least_before(end[j - 1]), slots.setup_cost, out=begin[j])
            if first > pivot:
                # old[k] is the best start among the k + 1 visits before the pivot.
                old = _best_starts(begin[first:j][::-1], penalties[first:j][::-1])
                pivot, recent[:], since_pivot[:] = j, np.inf, 0.0
            np.minimum(recent, begin[j], out=recent)
            recent += penalties[j]
            if first < pivot:
                since_pivot += penalties[j]
                np.minimum(recent, old[pivot - 1 - first] + since_pivot, out=end[j])
            else:
                end[j] = recent
        return cls(slots, penalties, first_start, begin, end)

    def best_chain(self) -> list[tuple[int, int, int]]:
        """Return the best runs as (start, stop, slot), or none if the visits do not fit."""
        chain: list[tuple[int, int, int]] = []
        stop, ends = len(self.end), self.end[-1]
        while stop and np.isfinite(ends.min()):
            slot, first = int(ends.argmin()), int(self.first_start[stop - 1])
            moves = self.penalties[first:stop, slot][::-1].cumsum()[::-1]
            start = first + int((self.begin[first:stop, slot] + moves).argmin())
            chain.append((start, stop, slot))
            stop, ends = start, np.where(self.slots.may_precede(slot), self.end[start - 1], np.inf)
        return chain[::-1]

    def best_through(self) -> Floats:
        """Return, for each slot, the least cost of a chain that has an occasion in it."""
        count = len(self.first_start)
        last_stop = np.searchsorted(self.first_start, np.arange(count), side="right")
        back = Sweep.over(
            self.slots.mirrored(), self.penalties[::-1, ::-1], count - last_stop[::-1]
        )
        total = back.end[::-1, ::-1]
        total += self.begin
        through: Floats = total.min(axis=0) - self.slots.setup_cost
        return through


def _best_starts(begin: Floats, penalties: Floats) -> Floats:
    """Accumulate row by row, which numpy does several times faster than down the columns."""
    best = np.empty_like(begin)
    moves, least = np.zeros(begin.shape[1]), np.full(begin.shape[1], np.inf)
    for row, start, penalty in zip(best, begin, penalties, strict=True):
        moves += penalty
        least = np.minimum(least, start + moves, out=row)
    return best
