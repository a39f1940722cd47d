"""Keep the books of a schedule that is changed a few components at a time."""

from typing import TYPE_CHECKING

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.bookings import ORDINARY, repeated
from xlmaint.planning.scheduling.network import Solution
from xlmaint.planning.scheduling.sharing.offers import NO_OFFER, SharedNetwork

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Diary:
    """A diary has the offer that each component has `taken` at each node, and what those book.

    An hour over costs `overtime_prices`, which a search may lower for a while.
    """

    def __init__(self, network: SharedNetwork, solution: Solution) -> None:
        self.network, self.bookings = network, network.bookings
        self.overtime_prices = network.overtime_prices
        self.taken = np.full(network.steps.shape[1:], NO_OFFER)
        self.claimed = np.zeros(len(self.bookings.hire_of), dtype=np.int32)
        self.users = np.zeros(len(self.bookings.hires.price), dtype=np.int32)
        self.hours, self.paths = np.zeros(len(self.overtime_prices)), np.zeros(network.size)
        offers, taken = network.taken_by(solution.slots, solution.members), self.taken.copy()
        taken[self._nodes(offers), self.bookings.who[offers]] = offers
        self._put(network.rows, taken)

    @property
    def cost(self) -> float:
        """Return what the schedule costs, with the price of its hours over."""
        hired = np.flatnonzero(self.users)
        shared = self.network.cost_of_bookings(hired, self.hours, self.overtime_prices)
        return float(self.paths.sum()) + shared

    @property
    def over(self) -> Floats:
        """Return the hours over in each period."""
        return self.bookings.periods.over(self.hours)

    def solution(self) -> Solution:
        """Return the schedule as it stands."""
        return Solution(self.cost, *self.network.members_of(self.taken[self.marks()]))

    def change(self, who: Ints, taken: Ints, below: float = np.inf) -> bool:
        """Give some components other offers, with their jobs, if the cost is then `below` this."""
        who, taken = self._with_jobs(who, taken)
        before = self.taken[:, who]
        if np.array_equal(before, taken):
            return False
        self._put(who, taken)
        if below < np.inf and not self.cost < below:
            self._put(who, before)
            return False
        return True

    def hours_with(self, who: Ints, taken: Ints) -> Floats:
        """Return the hours in each period if some components took other offers."""
        hours = self.hours.copy()
        for sign, offers in ((-1, self.taken[:, who]), (1, taken)):
            _, periods, some = entries(self.bookings.hours, offers[offers != NO_OFFER])
            np.add.at(hours, periods, sign * some)
        return hours

    def keep_to_one_day_of_each_window(self) -> None:
        """Move to the ordinary slot what takes an opportunity for its system once more."""
        network, windows = self.network, self.bookings.hires.window
        hired = np.flatnonzero((self.users > 0) & (windows != ORDINARY))
        hired = hired[np.argsort(-self.users[hired], stable=True)]
        if len(again := np.delete(hired, np.unique(windows[hired], return_index=True)[1])):
            node, who = np.nonzero(self.taken != NO_OFFER)
            at, claim, _ = entries(self.bookings.claims, self.taken[node, who])
            at, taken = at[np.isin(self.bookings.hire_of[claim], again)], self.taken.copy()
            taken[node[at], who[at]] = network.offers[network.first_slot[node[at]], who[at]]
            self._put(network.rows, taken)

    def marks(self) -> Bools:
        """Tell which components are visited at each node."""
        return np.asarray(self.taken != NO_OFFER)

    def _nodes(self, offers: Ints) -> Ints:
        return self.network.slots.node[self.network.slot_of[offers]]

    def _with_jobs(self, who: Ints, taken: Ints) -> tuple[Ints, Ints]:
        network, includes = self.network, self.network.includes
        if includes is None:
            return who, taken
        # A job's path may have been chosen before its service last moved.
        pairs = np.isin(includes.larger, who) | np.isin(includes.smaller, who)
        whole = self.taken.copy()
        whole[:, who] = taken
        service, job = includes.larger[pairs], includes.smaller[pairs]
        node, pair = np.nonzero((whole[:, service] != NO_OFFER) & network.in_service[:, job])
        slot = network.slot_of[whole[node, service[pair]]]
        whole[node, job[pair]] = network.offers[slot, job[pair]]
        who = np.union1d(who, job)
        return who, whole[:, who]

    def _put(self, who: Ints, taken: Ints) -> None:
        bookings, before = self.bookings, self.taken[:, who]
        for sign, offers in ((-1, before[before != taken]), (1, taken[before != taken])):
            claims = entries(bookings.claims, offers[offers != NO_OFFER])[1]
            np.add.at(self.claimed, claims, sign)
            np.add.at(self.users, bookings.hire_of[claims], sign)
        self.hours, self.taken[:, who] = self.hours_with(who, taken), taken
        self.paths[who] = self._path_costs(who)

    def _path_costs(self, who: Ints) -> Floats:
        network, stops = self.network, self.taken[:, who].T != NO_OFFER
        stops[:, -1] = True
        at, node = np.nonzero(stops)
        last, each = np.where(np.diff(at, prepend=-1) > 0, 0, np.roll(node, 1)), who[at]
        costs = network.strict.steps[node, last, each] + network.nudges[node, each]
        if network.includes and network.has_haste:
            waived = network.includes.sum_of_services(self.marks().astype(float))[node, each] > 0
            costs[waived] = (network.steps[node, last, each] + network.nudges[node, each])[waived]
        return np.bincount(at, costs, len(who)).astype(float)


def entries(matrix: "csr_array", rows: Ints) -> tuple[Ints, Ints, Floats]:
    """Return the position among `rows`, the column and the value of each entry in those rows."""
    starts = matrix.indptr[rows]
    position, offset = repeated(matrix.indptr[rows + 1] - starts)
    at = starts[position] + offset
    return position, matrix.indices[at], matrix.data[at]
