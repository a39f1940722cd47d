"""Split every hire among those that claim it, and put a price on each crew's hours.

The set-ups of one layer have no component in common, so they are split in one go.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.sharing.offers import NO_HOST, SharedNetwork
from xlmaint.planning.scheduling.sweeps import Sweeps, window_prices

_UNTHINKABLE = -1e7
"""No visit has a smaller logarithm of its odds than this, so that sums keep their digits."""
_FASTER, _SLOWER, _FASTEST = 1.6, 0.4, 30.0
"""A crew's price moves faster while it keeps its direction, as the work's own reply damps it."""


class _Layer(NamedTuple):
    """A layer has some `hires` of one day, their `claims`, and the `offers` that make those."""

    hires: slice
    claims: slice
    offers: NDArray[np.int32]
    claim_of_offer: Ints
    first_offer: Ints
    hire_of_claim: Ints
    first_claim: Ints
    who: Ints


class SharedTolls(Sweeps):
    """Each claim has one of the `claim_tolls`, and each period one of the `hour_prices`."""

    network: SharedNetwork

    def __init__(self, network: SharedNetwork) -> None:
        """Begin with each hire split as in the long-term plan."""
        super().__init__(network, np.zeros(network.steps.shape[1:]))
        bookings = self._bookings = network.bookings
        self._offers_of = bookings.claims.T.tocsr()
        who = bookings.who[self._offers_of.indices[self._offers_of.indptr[:-1]]]
        shares = (network.scope.plan.setup_shares + 1e-3 * network.scope.visit_costs)[who]
        hire, count = bookings.hire_of, len(bookings.hires.price)
        self.claim_tolls = shares * (bookings.hires.price / np.bincount(hire, shares, count))[hire]
        self.hour_prices = np.zeros(len(bookings.periods.first))
        self._paces, self._ways = np.ones(len(self.hour_prices)), np.zeros(len(self.hour_prices))
        self._budgets, self._hosts = bookings.hires.price, network.hosts
        self._at_a_window = np.flatnonzero(bookings.hires.window != ORDINARY)
        self._windows = np.unique(bookings.hires.window[self._at_a_window], return_inverse=True)[1]
        self._window_prices = np.zeros(self._windows.max(initial=-1) + 1)
        self._offer_tolls = bookings.claims @ self.claim_tolls
        self._log_likely = np.full(len(bookings.who), _UNTHINKABLE)
        self._first_offer = network.slot_of.searchsorted(network.first_slot)
        self._layers = self._layers_by_node(who)
        self._settle()

    def cool(self, temperatures: Iterable[float]) -> None:
        """Sweep and then settle, as a job's later days change its tolls after its own turn."""
        super().cool(temperatures)
        self._settle()

    def _settle(self) -> None:
        """Let each visit pay the tolls of its cheapest offer as they now stand."""
        network, who = self.network, self._bookings.who
        self.tolls[1:-1] = np.inf
        np.minimum.at(self.tolls, (network.slots.node[network.slot_of], who), self._offer_tolls)
        self.tolls += self.transfers_paid()

    def _split(self, node: int, worth: Floats, softness: Floats) -> Floats:
        offers, size = slice(*self._first_offer[node : node + 2]), self.network.size
        who, tolls = self._bookings.who[offers], self._offer_tolls[offers]

        def added_up(logs: Floats) -> Floats:
            """Add for each component the numbers whose logarithms its offers have."""
            sums = logs[:size].copy()
            np.logaddexp.at(sums, who[size:], logs[size:])
            return sums

        def reckon() -> None:
            odds = np.maximum((left[who] - tolls) / softness[who], _UNTHINKABLE)
            self._log_likely[offers] = odds - np.logaddexp(0, added_up(odds))[who]

        paid = self._transfer(node, worth, softness, -softness * added_up(-tolls / softness[who]))
        left = worth - paid
        for layer in self._layers[node]:
            reckon()
            self._level(layer, softness[layer.who])
        reckon()
        split: Floats = paid - softness * added_up(-tolls / softness[who])
        return split

    def _level(self, layer: _Layer, softness: Floats) -> None:
        """Spend each hire's budget on tolls that leave the same odds to all who pay one."""
        likely = self._log_likely[layer.offers]
        if len(likely) > len(softness):
            likely = np.logaddexp.reduceat(likely, layer.first_offer)
        odds = likely - np.log(-np.expm1(np.minimum(likely, -1e-13)))
        before, hire, first = self.claim_tolls[layer.claims], layer.hire_of_claim, layer.first_claim
        worth = before + softness * odds
        order = np.lexsort((-worth / softness, hire))
        sums = np.array([worth[order], softness[order]]).cumsum(axis=1)
        sums -= (sums[:, first - 1] * (first > 0))[:, hire]
        levels = np.maximum.reduceat((sums[0] - self._budgets[layer.hires][hire]) / sums[1], first)
        change = np.maximum(worth - levels[hire] * softness, 0.0) - before
        before += change
        self._offer_tolls[layer.offers] += change[layer.claim_of_offer]
        self._log_likely[layer.offers] -= (change / softness)[layer.claim_of_offer]

    def _between_sweeps(self, softness: Floats) -> None:
        bookings, likely = self._bookings, np.exp(np.minimum(self._log_likely, 0.0))
        hired = np.zeros(len(self._budgets))
        np.maximum.at(hired, bookings.hire_of, self._offers_of @ likely)
        usage = np.bincount(self._windows, hired[self._at_a_window], len(self._window_prices))
        self._window_prices = window_prices(self._window_prices, usage.astype(float), softness)
        if len(self.hour_prices):
            self._price_hours(likely, hired, softness)
        self._budgets = np.maximum(bookings.hires.price - self._hosted(), 0.0)
        self._budgets[self._at_a_window] += self._window_prices[self._windows]

    def _price_hours(self, likely: Floats, hired: Floats, softness: Floats) -> None:
        """Raise the price in the periods that would get more work than they have hours for."""
        hours, periods = self._bookings.hours, self._bookings.periods
        asked = hours.T @ likely + 1e-12
        give = hours.power(2).T @ (likely / softness[self._bookings.who]) + 1e-12 / softness.mean()
        # Until its whole set-up is paid for, a day has its hours only as often as someone comes.
        held = np.append(np.where(self._budgets > 0, np.minimum(hired, 1.0), 1.0), 1.0)[self._hosts]
        limited = np.isfinite(periods.available)
        had = np.where(limited, periods.available, 0.0) * held + 1e-12
        excess = np.where(limited, np.clip(np.log(asked / had), -1.0, 1.0), -1.0)
        ways = np.sign(excess) * ((excess > 0) | (self.hour_prices > 0))
        factors = np.where(ways * self._ways > 0, _FASTER, _SLOWER)
        self._paces, self._ways = np.clip(self._paces * factors, 0.5, _FASTEST), ways
        prices = self.hour_prices + self._paces * asked / give * excess
        prices = np.clip(prices, 0.0, self.network.overtime_prices)
        self._offer_tolls += hours @ (prices - self.hour_prices)
        self.hour_prices = prices

    def _hosted(self) -> Floats:
        """Return for each hire what the hours are worth that only it makes available."""
        hosted = self._hosts != NO_HOST
        return np.bincount(self._hosts[hosted], self._worth()[hosted], len(self._budgets)).astype(
            float
        )

    def _worth(self) -> Floats:
        return (
            np.where(self.hour_prices > 0, self._bookings.periods.available, 0) * self.hour_prices
        )

    def _profit(self) -> float:
        hires = self._bookings.hires
        collected = np.bincount(self._bookings.hire_of, self.claim_tolls, len(hires.price))
        excess = np.maximum(collected + self._hosted() - hires.price, 0.0)
        best_days = np.zeros(len(self._window_prices))
        np.maximum.at(best_days, self._windows, excess[self._at_a_window])
        hours = self._worth()[self._hosts == NO_HOST].sum()
        return float(excess[hires.window == ORDINARY].sum() + best_days.sum() + hours)

    def _layers_by_node(self, who: Ints) -> list[list[_Layer]]:
        """Give each node the layers of its day, and of the days up to the next node."""
        network, hires, hire_of = self.network, self._bookings.hires, self._bookings.hire_of
        is_new = (np.diff(hires.day, prepend=-1) != 0) | (np.diff(hires.layer, prepend=-1) != 0)
        starts = np.append(np.flatnonzero(is_new), len(is_new))
        first_claim, first_offer = (
            hire_of.searchsorted(np.arange(len(is_new) + 1)),
            self._offers_of.indptr,
        )
        days = network.scope.rules.days_of(network.times)
        layers: list[list[_Layer]] = [[] for _ in days]
        for low, high in zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True):
            claims = slice(first_claim[low], first_claim[high])
            ends = first_offer[claims.start : claims.stop + 1]
            layer = _Layer(
                hires=slice(low, high),
                claims=claims,
                offers=self._offers_of.indices[ends[0] : ends[-1]],
                claim_of_offer=np.repeat(np.arange(len(ends) - 1, dtype=np.int32), np.diff(ends)),
                first_offer=ends[:-1] - ends[0],
                hire_of_claim=(hire_of[claims] - low).astype(np.int32),
                first_claim=first_claim[low:high] - claims.start,
                who=who[claims],
            )
            layers[days.searchsorted(hires.day[low], side="right") - 1].append(layer)
        return layers
