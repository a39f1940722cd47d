"""Prove a cost that no schedule can beat, by splitting each day's set-up among the components.

If each component pays a toll for each day that it uses, and no day's tolls add up to more than its
set-up, then the sum of their cheapest paths is such a cost. The best tolls give the bound of the
linear programme. They are found by sweeping through the days, and giving each day's set-up to the
components for which that day is worth most. Minima are soft, and cool from sweep to sweep, since
with hard ones the sweeps stall. A job is a kind of set-up for the service that includes it: on each
day the service may pay the job a transfer, which no visit to both can gain by.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.scheduling.network import ORDINARY, Network
from xlmaint.planning.scheduling.steps import HUGE

_SURE = 30.0
"""A toll rises by at most this many temperatures at once, as a surer visit cannot be told apart."""
_UNLIKELY = np.float32(-60)
"""No path is given a smaller logarithm than this, since smaller numbers are slow to work with."""
_NEVER = np.float32(1e3 * HUGE)
_LOAD_PACE = 4.0
"""A crew's price moves by this many Newton steps, since the work's own reply damps each one."""
_TRANSFER_ROUNDS = 3
"""All transfers move at once, each by a part of its own step, and so need a few rounds."""
_ROUNDING = 2e-7
"""Steps are kept in single precision, so the bound is lowered by this share."""


@dataclass
class Tolls:
    """`tolls` has a row for each node, and `load_prices` what the crew's whole day adds to them.

    `window_prices` raise the cost of each opportunity until it is wanted on only one of its days.
    The tolls include the `transfers`, which have a column for each service and direct job.
    """

    network: Network
    tolls: Floats
    load_prices: Floats
    window_prices: Floats
    transfers: Floats

    @classmethod
    def shared(cls, network: Network) -> "Tolls":
        """Begin with each day's set-up split as in the long-term plan."""
        shares = network.scope.setup_shares + 1e-12
        price = np.append(0.0, network.slots.price[network.first_slot[1:-1]])
        tolls = np.append(price, 0.0)[:, np.newaxis] * shares / shares.sum()
        includes = network.scope.system.includes
        transfers = np.zeros((len(tolls), len(includes.direct[0]) if includes else 0))
        return cls(network, tolls, np.zeros(len(tolls)), np.zeros(len(network.eligible)), transfers)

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
        return Tolls(network, tolls, load_prices, self.window_prices.copy(), transfers)

    def cool(self, temperatures: Iterable[float]) -> None:
        """Sweep to and fro, once at each temperature, which is a share of a visit's cost."""
        scale, ahead = self.network.scope.visit_costs, None
        for number, temperature in enumerate(temperatures):
            softness = temperature * scale
            if ahead is None:
                ahead = self._sweep(softness, None, backward=True)
            ahead = self._sweep(softness, ahead, backward=bool(number % 2))

    def bound(self, onward: Floats) -> float:
        """Return the bound. `onward` is the least cost from each node to the end at these tolls."""
        network, slots = self.network, self.network.slots
        eligible, prices = network.eligible[slots.opportunity], self.load_prices[slots.node]
        shares = self.tolls
        if network.scope.system.includes:
            shares = np.maximum(shares - [self._paid(each) for each in self.transfers], 0.0)
        tolls = shares[slots.node] * eligible
        by_load = np.maximum(tolls - np.outer(prices, network.loads[0]), 0.0).sum(axis=1) + prices
        # An occasion that would collect more than it costs lowers the bound by the difference.
        profit = np.zeros(len(network.eligible))
        excess = np.maximum(np.minimum(tolls.sum(axis=1), by_load) - slots.price, 0.0)
        np.maximum.at(profit, slots.opportunity, excess)
        profit[ORDINARY] = excess[slots.opportunity == ORDINARY].sum()
        return float(onward[0].sum() - _ROUNDING * np.abs(onward[0]).sum() - profit.sum())

    def _sweep(self, softness: Floats, ahead: Floats | None, *, backward: bool) -> Floats:
        """Return the soft values behind each node, and set its tolls by those that lie `ahead`."""
        way = -1 if backward else 1
        steps, tolls = self.network.steps[::way, ::way], self.tolls[::way]
        last, inverse = len(tolls) - 1, (-1 / softness).astype(np.float32)
        values, usage = np.zeros(tolls.shape), np.zeros(len(self.window_prices))
        paid, buffer, bound_for = np.zeros((3, *tolls.shape), dtype=np.float32)

        def weights(costs: NDArray[np.float32], least: Floats) -> NDArray[np.float32]:
            costs -= least.astype(np.float32)
            costs *= inverse
            return np.exp(np.maximum(costs, _UNLIKELY, out=costs), out=costs)

        if ahead is not None:
            ahead = ahead[::way]
            total, beyond = ahead[0], (ahead + tolls).astype(np.float32)
            # This is how likely a component is to step to each node from those that are settled.
            bound_for[:] = weights(steps[0] + beyond, total)
        for node in range(1, last + 1):
            costs = np.add(steps[node, :node], paid[:node], out=buffer[:node])
            least = np.minimum(costs.min(axis=0), _NEVER)
            values[node] = least - softness * np.log(weights(costs, least).sum(axis=0))
            if ahead is not None and node < last:
                later, through = slice(node + 1, None), values[node] + ahead[node]
                avoiding = total - softness * np.log(bound_for[later].sum(axis=0))
                worth = np.minimum(avoiding - through, tolls[node] + _SURE * softness)
                tolls[node] = self._split(last - node if backward else node, worth, softness, usage)
                odds = (avoiding - through - tolls[node]) / softness
                before, total = total, avoiding - softness * np.logaddexp(0, odds)
                bound_for[later] *= np.exp((total - before) / softness).astype(np.float32)
                costs = np.add(steps[node, later], beyond[later], out=buffer[later])
                bound_for[later] += weights(costs, total - values[node] - tolls[node])
            paid[node] = values[node] + tolls[node]
        if ahead is not None:
            step = softness.mean() * np.log(np.maximum(usage, 0.05))
            self.window_prices = np.maximum(self.window_prices + step, 0.0)
        return values[::way]

    def _split(self, node: int, worth: Floats, softness: Floats, usage: Floats) -> Floats:
        """Split a day's set-up by what the day is `worth` to each. Count its opportunities' use."""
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
                usage[number] += np.exp(-np.logaddexp(0, -odds))
        split: Floats = tolls + by_hours + paid
        return split

    def _transfer(self, node: int, worth: Floats, softness: Floats) -> Floats | float:
        """Let each service pay its jobs until it is no likelier to come than they are."""
        if (includes := self.network.scope.system.includes) is None:
            return 0.0
        (service, job), transfers = includes.direct, self.transfers[node]
        worth = np.maximum(worth, self.tolls[node] - _SURE * softness)
        give = includes.direct_pairs / softness
        pace = self.network.in_service[node, job] / (give[service] + give[job])
        transfers[pace == 0] = 0.0
        for _ in range(_TRANSFER_ROUNDS):
            odds = (worth - self._paid(transfers)) / softness
            np.maximum(transfers + pace * (odds[service] - odds[job]), 0.0, out=transfers)
        return self._paid(transfers)

    def _paid(self, transfers: Floats) -> Floats:
        """Return what each component pays on balance, of one day's transfers."""
        includes = self.network.scope.system.includes
        assert includes is not None
        paying, paid = (np.bincount(each, transfers, includes.size) for each in includes.direct)
        return np.subtract(paying, paid, dtype=float)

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
