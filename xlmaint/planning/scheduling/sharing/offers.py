"""Lay out the days for components that each need several set-ups, and hours of several crews.

An *offer* is a visit that could be made: a component in a slot. A solution takes some of them.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.bookings import ORDINARY, Bookings
from xlmaint.planning.scheduling.network import Network, Slots, Solution
from xlmaint.planning.scheduling.rules import Roster, Rule
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.scheduling.steps import day_past_a_limit
from xlmaint.planning.setups import OWN, Setups

NO_OFFER = NO_HOST = -1
_OVERTIME = 50
"""To be over by the shortest job costs this many of the dearest lone visit: more than it saves."""


@dataclass(frozen=True, eq=False)
class SharedNetwork(Network):
    """A shared network prices its visits' bookings, and so its slots have no price of their own."""

    @classmethod
    def of(cls, scope: Scope, times: Floats) -> Self:
        """Build the network, in which no job begins again while it is still under way."""
        network = super().of(scope, times)
        days, length = scope.rules.days_of(network.times), network.setups.length
        for each in np.flatnonzero(length > 1).tolist():
            who = np.full(len(times), each)
            last = scope.rules.working_days_on(days[1:-1], who, length[who] - 1)
            too_soon = np.triu(days[1:-1] <= last[:, np.newaxis])
            network.steps[1:-1, 1:-1, each][too_soon | too_soon.T] = np.inf
        return network

    @property
    def setups(self) -> Setups:
        """Return the set-ups that its components need."""
        assert self.scope.system.setups is not None
        return self.scope.system.setups

    @cached_property
    def offers(self) -> Ints:
        """Return the number of the offer for each slot and component."""
        is_offered = self.eligible[self.slots.opportunity]
        return np.where(is_offered, is_offered.cumsum().reshape(is_offered.shape) - 1, NO_OFFER)

    @cached_property
    def slot_of(self) -> Ints:
        """Return each offer's slot."""
        return np.asarray(np.nonzero(self.offers != NO_OFFER)[0])

    @cached_property
    def bookings(self) -> Bookings:
        """Return what each offer would book."""
        slot, who = np.nonzero(self.offers != NO_OFFER)
        scope, ways = self.scope, self.slots.opportunity[slot]
        days = scope.rules.days_of(self.times)[self.slots.node[slot]]
        return Bookings(self.setups, scope.rules, scope.opportunities, days, ways, who)

    @cached_property
    def overtime_prices(self) -> Floats:
        """Return the price of an hour over in each period."""
        hours = [each.hours / self.setups.length for each in self.scope.rules.of_kind(Roster)]
        least = min((each[each > 0].min(initial=1.0) for each in hours), default=1.0)
        usual, firm = _OVERTIME * self.scope.dearest_lone_visit, day_past_a_limit(self.scope)
        return np.where(self.bookings.periods.firm, _OVERTIME * firm, usual) / least

    @cached_property
    def hosts(self) -> Ints:
        """Return for each period of a single day the dearest hire that all its work needs.

        Its hours are then there only as far as that hire is paid, which tightens the bound.
        """
        return _hosts(self)

    def members_of(self, offers: Ints) -> tuple[Slots, Bools]:
        """Return the slots of these offers, and the members of each."""
        slots, row = np.unique(self.slot_of[offers], return_inverse=True)
        members = np.zeros((len(slots), self.size), dtype=np.bool_)
        members[row, self.bookings.who[offers]] = True
        return self.slots.take(slots), members

    def taken_by(self, slots: Slots, members: Bools) -> Ints:
        """Return the offers that a solution takes."""
        return self.offers[self.positions_of(slots)][members]

    def hours_of(self, solution: Solution) -> Floats:
        """Return the hours that a solution takes in each period."""
        taken = self.bookings.hours[self.taken_by(solution.slots, solution.members)]
        return np.asarray(taken.sum(axis=0), dtype=float)

    def allowing(self, solution: Solution) -> Self:
        """Return the network in which the rosters that give way have all that a solution takes."""
        periods, hours, rules = self.bookings.periods, self.hours_of(solution), self.scope.rules
        if not (more := periods.over(hours) * ~periods.firm).any():
            return self
        raised: dict[Rule, Rule] = {
            each: replace(each, available=each.available + more[periods.roster == number])
            for number, each in enumerate(rules.of_kind(Roster))
        }
        rules = replace(rules, every=tuple(raised.get(each, each) for each in rules.every))
        return replace(self, scope=replace(self.scope, rules=rules))

    def shared_cost(self, slots: Slots, members: Bools) -> float:
        """Return what a solution's hires cost, and the price of its hours over."""
        bookings = self.bookings
        hired = np.unique(bookings.hire_of[bookings.claims[self.taken_by(slots, members)].indices])
        return self.cost_of_bookings(hired, self.hours_of(Solution(0.0, slots, members)))

    def cost_of_bookings(self, hired: Ints, hours: Floats, prices: Floats | None = None) -> float:
        """Return the same for these hires and hours, perhaps at other `prices` for hours over."""
        hires, prices = self.bookings.hires, self.overtime_prices if prices is None else prices
        windows = hires.window[hired]
        if len(set(windows := windows[windows != ORDINARY].tolist())) < len(windows):
            return np.inf
        return float(hires.price[hired].sum() + prices @ self.bookings.periods.over(hours))


def _hosts(network: SharedNetwork) -> Ints:
    bookings, setups = network.bookings, network.setups
    periods, hires = bookings.periods, bookings.hires
    hosts, ways = np.full(len(periods.first), NO_HOST), network.slots.opportunity
    days = network.scope.rules.days_of(network.times)[network.slots.node]
    for number, roster in enumerate(network.scope.rules.of_kind(Roster)):
        working = roster.hours > 0
        length = 1 if roster.firm else setups.length[working, np.newaxis]
        needed = (setups.days_needed[working] >= length).all(axis=0)
        if not (needed * setups.costs).any():
            continue
        host = int((needed * setups.costs).argmax())
        its = np.flatnonzero((hires.setup == host) & (hires.window == ORDINARY))
        waiving = [
            at
            for at, each in enumerate(network.scope.opportunities)
            if setups.kinds[host] == OWN or (each.waives is not None and each.waives[host])
        ]
        # The work of an opportunity's days, and of a long job from there, may come without it.
        free = np.add.outer(days[np.isin(ways, waiving)], np.arange(7 * np.max(length) - 6))
        daily = (periods.roster == number) & (periods.first == periods.last)
        daily &= np.isin(periods.first, hires.day[its]) & ~np.isin(periods.first, free)
        hosts[daily] = its[hires.day[its].searchsorted(periods.first[daily])]
    return hosts
