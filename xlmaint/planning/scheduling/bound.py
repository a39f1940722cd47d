"""Split each day's one set-up into tolls, with prices for the crew and for opportunities."""

import math

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.network import Network
from xlmaint.planning.scheduling.sweeps import Sweeps, window_prices

_LOAD_PACE = 4.0
"""A crew's price moves by this many Newton steps, since the work's own reply damps each one."""


class Tolls(Sweeps):
    """`load_prices` are what the crew's whole day adds to each node's tolls.

    `window_prices` raise the cost of each opportunity until it is wanted on only one of its days.
    """

    def __init__(self, network: Network) -> None:
        """Begin with each day's set-up split as in the long-term plan."""
        shares = network.scope.plan.setup_shares + 1e-12
        price = np.append(0.0, network.slots.price[network.first_slot[1:-1]])
        super().__init__(network, np.append(price, 0.0)[:, np.newaxis] * shares / shares.sum())
        self.load_prices = np.zeros(len(self.tolls))
        self.window_prices, self._usage = np.zeros((2, len(network.eligible)))

    def spread_to(self, network: Network) -> "Tolls":
        """Return tolls for a network with more days, from the nearest ordinary days here."""
        ours = self.network
        plain = np.flatnonzero(np.diff(ours.first_slot) == 1)
        plain = plain if len(plain) else np.arange(1, ours.end)
        place = np.interp(network.times, ours.times[plain], np.arange(len(plain)))
        low, high = plain[np.floor(place).astype(int)], plain[np.ceil(place).astype(int)]
        share = (place % 1)[:, np.newaxis]
        tolls, transfers = (
            (1 - share) * each[low] + share * each[high] for each in (self.tolls, self.transfers)
        )
        load_prices = np.interp(network.times, ours.times[plain], self.load_prices[plain])
        same = network.times.searchsorted(ours.times)
        tolls[same], load_prices[same] = self.tolls, self.load_prices
        transfers[same] = self.transfers
        spread = Tolls(network)
        spread.tolls, spread.transfers = tolls, transfers
        spread.load_prices, spread.window_prices = load_prices, self.window_prices.copy()
        return spread

    def _profit(self) -> float:
        network, slots = self.network, self.network.slots
        eligible, prices = network.eligible[slots.opportunity], self.load_prices[slots.node]
        shares = np.maximum(self.tolls - self.transfers_paid(), 0.0)
        tolls = shares[slots.node] * eligible
        by_load = np.maximum(tolls - np.outer(prices, network.loads[0]), 0.0).sum(axis=1) + prices
        # An occasion that would collect more than it costs lowers the bound by the difference.
        profit = np.zeros(len(network.eligible))
        excess = np.maximum(np.minimum(tolls.sum(axis=1), by_load) - slots.price, 0.0)
        np.maximum.at(profit, slots.opportunity, excess)
        profit[ORDINARY] = excess[slots.opportunity == ORDINARY].sum()
        return float(profit.sum())

    def _between_sweeps(self, softness: Floats) -> None:
        self.window_prices = window_prices(self.window_prices, self._usage, softness)
        self._usage = 0 * self._usage

    def _split(self, node: int, worth: Floats, softness: Floats) -> Floats:
        network, slots = self.network, self.network.slots
        ordinary, *others = range(*network.first_slot[node : node + 2])
        budget, by_hours, paid = slots.price[ordinary], 0.0, self._transfer(node, worth, softness)
        worth = worth - paid
        if network.crew:
            price = self.load_prices[node] = self._load_price(node, worth, softness, budget)
            by_hours = price * network.loads[0]
            budget, worth = max(budget - price, 0.0), worth - by_hours
        tolls = _levelled(worth, softness, budget)
        for slot in others:
            number = slots.opportunity[slot]
            eligible = network.eligible[number]
            discount = slots.price[ordinary] - slots.price[slot]
            cheap = budget - discount + self.window_prices[number]
            if tolls[eligible].sum() > cheap:
                tolls = _with_cap(tolls, worth, softness, eligible, max(cheap, 0.0), budget)
                odds = ((worth - tolls) / softness)[eligible].max()
                self._usage[number] += np.exp(-np.logaddexp(0, -odds))
        split: Floats = tolls + by_hours + paid
        return split

    def _load_price(self, node: int, worth: Floats, softness: Floats, budget: float) -> float:
        """Raise the price of the crew's day if more work would come than it can do."""
        load, price = self.network.loads[0], float(self.load_prices[node])
        left = worth - price * load
        odds = (left - _levelled(left, softness, max(budget - price, 0.0))) / softness
        log_likely = -np.logaddexp(0, -odds)
        # Until its whole set-up is paid for, a day is held only as often as someone comes.
        likely = np.exp(log_likely - (log_likely.max() if price < budget else 0.0))
        asked = float(load @ likely)
        if asked < 1e-9:
            return min(price, budget) / 2
        step = asked / float(load**2 @ (likely / softness)) * min(max(math.log(asked), -2), 2)
        changed = max(price + _LOAD_PACE * step, 0.0)
        return min(changed, budget) if price < budget else max(changed, 0.999 * budget)


def _levelled(worth: Floats, softness: Floats, budget: float) -> Floats:
    """Spend `budget` on tolls that leave the same odds of a visit to all who pay one."""
    odds = worth / softness
    order = np.argsort(-odds)
    level = ((worth[order].cumsum() - budget) / softness[order].cumsum()).max()
    tolls: Floats = np.minimum(np.maximum(worth - level * softness, 0.0), budget)
    return tolls


def _with_cap(
    tolls: Floats, worth: Floats, softness: Floats, eligible: Bools, cap: float, budget: float
) -> Floats:
    tolls[eligible] = _levelled(worth[eligible], softness[eligible], cap)
    if not eligible.all():
        tolls[~eligible] = _levelled(worth[~eligible], softness[~eligible], max(budget - cap, 0))
    return tolls
