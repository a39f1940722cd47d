"""Prove a cost that no schedule can beat, by splitting each day's set-up among the components.

If each component pays a toll for each day that it uses, and no day's tolls add up to more than its
set-up, then the sum of their cheapest paths is such a cost. The best tolls give the bound of the
linear programme. They are found by sweeping through the days, and giving each day's set-up to the
components for which that day is worth most. Minima are soft, and cool from sweep to sweep, since
with hard ones the sweeps stall. A job is a kind of set-up for the service that includes it: on each
day the service may pay the job a transfer, which no visit to both can gain by.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from xlmaint.planning.arrays import Floats
from xlmaint.planning.scheduling.network import Network
from xlmaint.planning.scheduling.steps import HUGE

_SURE = 30.0
"""A toll rises by at most this many temperatures at once, as a surer visit cannot be told apart."""
_UNLIKELY = np.float32(-60)
"""No path is given a smaller logarithm than this, since smaller numbers are slow to work with."""
_NEVER = np.float32(1e3 * HUGE)
_TRANSFER_ROUNDS = 3
"""All transfers move at once, each by a part of its own step, and so need a few rounds."""
_ROUNDING = 2e-7
"""Steps are kept in single precision, so the bound is lowered by this share."""


class Sweeps(ABC):
    """Sweeps improve the `tolls`, which have a row for each node.

    Those include the `transfers`, which have a column for each service and direct job.
    """

    def __init__(self, network: Network, tolls: Floats) -> None:
        pairs = len(network.includes.direct[0]) if network.includes else 0
        self.network, self.tolls, self.transfers = network, tolls, np.zeros((len(tolls), pairs))

    def cool(self, temperatures: Iterable[float]) -> None:
        """Sweep to and fro, once at each temperature, which is a share of a visit's cost."""
        scale, ahead = self.network.scope.visit_costs, None
        for number, temperature in enumerate(temperatures):
            softness = temperature * scale
            if ahead is None:
                ahead = self._sweep(softness, None, backward=True)
            else:
                self._between_sweeps(softness)
            ahead = self._sweep(softness, ahead, backward=bool(number % 2))

    def bound(self, onward: Floats) -> float:
        """Return the bound. `onward` is the least cost from each node to the end at these tolls."""
        return float(onward[0].sum() - _ROUNDING * np.abs(onward[0]).sum() - self._profit())

    def transfers_paid(self) -> Floats:
        """Return what each component pays on balance at each node."""
        if self.network.includes is None:
            return np.zeros(self.tolls.shape)
        return np.array([self._paid(each) for each in self.transfers])

    @abstractmethod
    def _split(self, node: int, worth: Floats, softness: Floats) -> Floats:
        """Return a day's new tolls, given what the day is `worth` to each component."""

    @abstractmethod
    def _between_sweeps(self, softness: Floats) -> None:
        """Move the prices that concern several days, which the next sweep then allows for."""

    @abstractmethod
    def _profit(self) -> float:
        """Return the most by which any schedule's tolls could exceed what it really pays."""

    def _sweep(self, softness: Floats, ahead: Floats | None, *, backward: bool) -> Floats:
        """Return the soft values behind each node, and set its tolls by those that lie `ahead`."""
        way = -1 if backward else 1
        steps, tolls = self.network.steps[::way, ::way], self.tolls[::way]
        last, inverse = len(tolls) - 1, (-1 / softness).astype(np.float32)
        values = np.zeros(tolls.shape)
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
                tolls[node] = self._split(last - node if backward else node, worth, softness)
                odds = (avoiding - through - tolls[node]) / softness
                before, total = total, avoiding - softness * np.logaddexp(0, odds)
                bound_for[later] *= np.exp((total - before) / softness).astype(np.float32)
                costs = np.add(steps[node, later], beyond[later], out=buffer[later])
                bound_for[later] += weights(costs, total - values[node] - tolls[node])
            paid[node] = values[node] + tolls[node]
        return values[::way]

    def _transfer(
        self, node: int, worth: Floats, softness: Floats, others: Floats | float = 0.0
    ) -> Floats | float:
        """Let each service pay its jobs until it is no likelier to come than they are.

        `others` are the tolls that each is known to pay besides.
        """
        if (includes := self.network.includes) is None:
            return 0.0
        (service, job), transfers = includes.direct, self.transfers[node]
        worth = np.maximum(worth, self.tolls[node] - _SURE * softness) - others
        give = includes.direct_pairs / softness
        pace = self.network.in_service[node, job] / (give[service] + give[job])
        transfers[pace == 0] = 0.0
        for _ in range(_TRANSFER_ROUNDS):
            odds = (worth - self._paid(transfers)) / softness
            np.maximum(transfers + pace * (odds[service] - odds[job]), 0.0, out=transfers)
        return self._paid(transfers)

    def _paid(self, transfers: Floats) -> Floats:
        """Return what each component pays on balance, of one day's transfers."""
        includes = self.network.includes
        assert includes is not None
        paying, paid = (np.bincount(each, transfers, includes.size) for each in includes.direct)
        return np.subtract(paying, paid, dtype=float)


def window_prices(prices: Floats, usage: Floats, softness: Floats) -> Floats:
    """Raise the price of each window that is used on more than one day, and lower the others."""
    raised: Floats = prices + softness.mean() * np.log(np.maximum(usage, 0.05))
    return np.maximum(raised, 0.0)
