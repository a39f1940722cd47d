"""Choose the days of one set-up among many, as if it were the only one.

Its components make a network of their own, in which all else that they need is a fee.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.network import Network, Solution
from xlmaint.planning.scheduling.sharing.diary import Diary
from xlmaint.planning.scheduling.sharing.fees import Fees
from xlmaint.planning.scheduling.sharing.offers import NO_OFFER
from xlmaint.planning.setups import OWN


@dataclass(eq=False)
class Regrouping:
    """A regrouping moves the components that need the set-up of this `number`."""

    diary: Diary
    number: int

    def __post_init__(self) -> None:
        whole, hires = self.diary.network, self.diary.bookings.hires
        self.who, self.is_own = (
            whole.setups.every[self.number].components,
            whole.setups.kinds[self.number] == OWN,
        )
        fees = self.fees = Fees(self.diary, self.who)
        row = fees.cell // len(self.who)
        days = whole.scope.rules.days_of(whole.times)[fees.nodes]
        self.at_the_start: Bools = (hires.setup[fees.hire] == self.number) & (
            hires.day[fees.hire] == days[row]
        )
        """These entries are for the set-up itself on the day of the visit, which a slot pays."""
        prices, claimed = np.zeros(len(days)), np.zeros(len(days), dtype=np.bool_)
        prices[row[self.at_the_start]] = hires.price[fees.hire[self.at_the_start]]
        claimed[row[self.at_the_start]] = True
        slots = whole.slots.take(fees.slots)._replace(price=prices)
        self._kept = (slots.opportunity == ORDINARY) | self.is_own | ~claimed
        self._slots = slots.take(self._kept)

    def network(self, of_entries: Floats, of_offers: Floats) -> Network:
        """Return the network in which each visit pays these fees, besides its slot."""
        whole, fees, slots = self.diary.network, self.fees, self._slots
        of_entries = of_entries + (0.0 if self.is_own else fees.used_up())
        charged = fees.by_offer(np.where(self.at_the_start, 0.0, of_entries)) + of_offers
        charged += fees.for_families(moving_together=True)
        slot_fees, self._offers = charged[self._kept], fees.offers[self._kept]
        if not self.is_own:
            ordinary = slots.opportunity == ORDINARY
            slot_fees[ordinary], self._offers[ordinary] = (
                each[1:-1] for each in fees.cheapest(charged)
            )
        eligible = whole.eligible[:, self.who]
        return Network(whole.scope, whole.times, self._steps, slots, eligible, self.who, slot_fees)

    def as_it_stands(self, network: Network) -> Solution:
        """Return the best solution on the days that the components now have."""
        whole, taken = self.diary.network, self.diary.taken[:, self.who]
        held = []
        for node in np.flatnonzero((taken != NO_OFFER).any(axis=1)).tolist():
            ways = whole.slots.opportunity[whole.slot_of[taken[node][taken[node] != NO_OFFER]]]
            slots = np.arange(*network.first_slot[node : node + 2])
            fits = [(ways == way).all() for way in network.slots.opportunity[slots]]
            held.append(slots[np.argmax(fits)])
        chosen = network.slots.take(np.array(held, dtype=np.int64))
        return network.route(chosen, network.eligible[chosen.opportunity])

    def taken(self, network: Network, solution: Solution) -> Ints:
        """Return the offers that a solution of that network takes, with a row for each node."""
        taken = np.full((network.end + 1, network.size), NO_OFFER)
        offers = self._offers[network.positions_of(solution.slots)]
        taken[solution.slots.node] = np.where(solution.members, offers, NO_OFFER)
        return taken

    def by_node(self, network: Network, of_slots: Floats) -> Floats:
        """Return for each node the least of its slots' figures, and 0 for the first and last."""
        least = np.zeros((network.end + 1, network.size))
        least[1:-1] = np.minimum.reduceat(of_slots, network.first_slot[1:-1])
        return least

    def slot_tolls(self, claim_tolls: Floats) -> Floats:
        """Return each component's share of each slot's price."""
        tolls = np.where(self.at_the_start, claim_tolls[self.fees.claim], 0.0)
        return np.asarray(self.fees.by_offer(tolls)[self._kept])

    @cached_property
    def _steps(self) -> NDArray[np.float32]:
        return columns(self.diary.network.steps, self.who)


def columns(steps: NDArray[np.float32], who: Ints) -> NDArray[np.float32]:
    """Return some components' steps, without a copy if they stand side by side."""
    return steps[..., who[0] : who[-1] + 1] if np.ptp(who) + 1 == len(who) else steps.take(who, 2)
