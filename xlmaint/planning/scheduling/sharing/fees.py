"""Work out what each offer would add to a schedule, for components that are about to move."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.sharing.diary import Diary, entries
from xlmaint.planning.scheduling.sharing.offers import NO_OFFER

_BOUND_TO_COME = 1e4
"""A job stays with its service for a reward of this many of the dearest lone visit."""


@dataclass(eq=False)
class Fees:
    """These are the fees of the components `who`, with a row for each of the `slots` open to them.

    Each claim that one of their offers makes is an entry, with its `claim` and its `hire`.
    """

    diary: Diary
    who: Ints

    def __post_init__(self) -> None:
        network, bookings = self.diary.network, self.diary.bookings
        self.slots = np.flatnonzero(
            network.eligible[np.ix_(network.slots.opportunity, self.who)].any(axis=1)
        )
        self.offers = network.offers[np.ix_(self.slots, self.who)]
        self._cells = np.flatnonzero(self.offers != NO_OFFER)
        at, self.claim, _ = entries(bookings.claims, self.offers.flat[self._cells])
        self.cell, self.hire = self._cells[at], bookings.hire_of[self.claim]
        self.nodes = network.slots.node[self.slots]

    def by_offer(self, of_entries: Floats) -> Floats:
        """Add up a fee for each entry, and make it infinite where there is no offer."""
        fees = np.bincount(self.cell, of_entries, self.offers.size).reshape(self.offers.shape)
        return np.where(self.offers == NO_OFFER, np.inf, fees)

    def moving_alone(self) -> Floats:
        """Return each offer's fee if nothing else moved: it pays for what no other claims."""
        diary = self.diary
        is_alone = diary.users[self.hire] == diary.claimed[self.claim]
        prices = np.where(is_alone, diary.bookings.hires.price[self.hire], 0.0) + self.used_up()
        return self.by_offer(prices) + self.for_families(moving_together=False)

    def together(self, newcomers: Floats | float) -> Floats:
        """Return for each entry an equal part of the price, unless one that stays claims the hire.

        What nobody claims yet is split among so many `newcomers`.
        """
        diary, taken = self.diary, self.diary.taken[:, self.who]
        claims = entries(diary.bookings.claims, taken[taken != NO_OFFER])[1]
        ours = np.bincount(diary.bookings.hire_of[claims], minlength=len(diary.users))[self.hire]
        parts = diary.bookings.hires.price[self.hire] / np.where(ours, ours, newcomers)
        return np.where(diary.users[self.hire] == ours, parts, 0.0)

    def used_up(self) -> Floats:
        """Return infinity for each entry at an opportunity that its system takes on another day."""
        windows, users = self.diary.bookings.hires.window, self.diary.users
        elsewhere = np.isin(windows, windows[(users > 0) & (windows != ORDINARY)]) & (users == 0)
        return np.where(elsewhere[self.hire], np.inf, 0.0)

    def at_hour_prices(self, prices: Floats) -> Floats:
        """Return what each offer's hours cost at a price for each period."""
        cell, period, hours = self._hours
        return self._added_up(cell, prices[period] * hours)

    def for_overtime(self, full: Bools | None = None) -> Floats:
        """Return the price of the hours over that each offer would cause, if it alone moved.

        The periods that are marked as `full` have no room for more than each has there now.
        """
        diary, (cell, period, hours) = self.diary, self._hours
        node, column = np.nonzero(diary.taken[:, self.who] != NO_OFFER)
        at, booked, own = entries(diary.bookings.hours, diary.taken[node, self.who[column]])
        held = np.zeros((len(diary.hours), len(self.who)))
        np.add.at(held, (booked, column[at]), own)
        room = diary.bookings.periods.available - diary.hours
        room = room if full is None else np.where(full, np.minimum(room, 0.0), room)
        room = np.maximum(room[period] + held[period, cell % len(self.who)], 0.0)
        return self._added_up(
            cell, diary.overtime_prices[period] * np.maximum(hours - room - 1e-6, 0)
        )

    def for_families(self, *, moving_together: bool) -> Floats | float:
        """Charge a service for jobs that it would have to bring, and hold a job to its service."""
        diary, network = self.diary, self.diary.network
        if (includes := network.includes) is None:
            return 0.0
        stays = np.ones(network.size, dtype=np.bool_)
        stays[self.who] = not moving_together
        absent = ~diary.marks() & network.in_service & stays
        fees = includes.sum_of_jobs(absent * network.scope.system.preventive_cost)
        is_part = includes.sum_of_services((diary.marks() & stays).astype(float)) > 0
        fees -= is_part * _BOUND_TO_COME * network.scope.dearest_lone_visit
        return np.asarray(fees[np.ix_(self.nodes, self.who)])

    def cheapest(self, fees: Floats) -> tuple[Floats, Ints]:
        """Return the least of each node's fees, and the offer that has it."""
        least = np.zeros((self.diary.network.end + 1, len(self.who)))
        offers, ordinary = np.full(least.shape, NO_OFFER), np.diff(self.nodes, prepend=0) > 0
        least[1:-1], offers[1:-1] = fees[ordinary], self.offers[ordinary]
        for row in np.flatnonzero(~ordinary).tolist():
            better = fees[row] < least[node := self.nodes[row]]
            least[node, better], offers[node, better] = fees[row, better], self.offers[row, better]
        return least, offers

    def _added_up(self, cell: Ints, values: Floats) -> Floats:
        return np.bincount(cell, values, self.offers.size).reshape(self.offers.shape).astype(float)

    @cached_property
    def _hours(self) -> tuple[Ints, Ints, Floats]:
        at, period, hours = entries(self.diary.bookings.hours, self.offers.flat[self._cells])
        return self._cells[at], period, hours
