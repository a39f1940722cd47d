"""Model block replacement, where a failed component is replaced and the planned date stands."""

from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.models.deterioration import Deterioration, Weibull
from xlmaint.planning.models.mixed import mix
from xlmaint.planning.models.renewal import BandRenewal, band, band_numbers

# Ages × components that are scanned for minima at once.
SCAN_BATCH = 100_000


def build(scale: Floats, shape: Floats, repair_cost: Floats) -> Deterioration:
    """Build M(x) = c H(x), with H the renewal function of the Weibull life."""
    numbers = band_numbers(shape)
    bands = [np.flatnonzero(numbers == number) for number in np.unique(numbers)]
    return mix([(at, _OneBand(scale[at], shape[at], repair_cost[at])) for at in bands])


class _OneBand(Weibull):
    """The shapes of these components share one table of the renewal function."""

    @property
    def convex(self) -> Bools:
        return np.zeros(len(self.shape), dtype=bool)

    @property
    def limit(self) -> Floats:
        return self.repair_cost / self._mean_life

    def cost(self, age: Floats) -> Floats:
        return self.cost_and_rate(np.maximum(age, self._youngest))[0] * (age > 0)

    def rate(self, age: Floats) -> Floats:
        rate = self.cost_and_rate(np.maximum(age, self._youngest))[1]
        return rate * ((age > 0) | (self.shape <= 1))

    def cost_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        count, rate = self._renewal.count_and_rate(age / self._mean_life)
        return self.repair_cost * count, self.limit * rate

    def concavity(self, low: Floats, high: Floats) -> Floats:
        mean = self._mean_life
        return self.repair_cost * self._renewal.band.concavity(low / mean, high / mean)

    def minima(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        """Find where c (x H′ − H) rises through s, which needs a shape above 1."""
        wearing = np.flatnonzero((self.shape > 1) & (self.repair_cost > 0))
        if not len(wearing):
            return wearing, np.empty(0)
        step = max(SCAN_BATCH // len(self._renewal.band.scan_ages), 1)
        batches = np.split(wearing, range(step, len(wearing), step))
        found = [(at, *self.take(at)._scan(preventive_cost[at])) for at in batches]
        return (
            np.concatenate([at[owner] for at, owner, _ in found]),
            np.concatenate([age for _, _, age in found]),
        )

    def _scan(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        from scipy.optimize.elementwise import find_root

        ages = self._renewal.band.scan_ages
        needed = preventive_cost / self.repair_cost
        rising = self._scaled_slope(ages[:, np.newaxis]) >= needed
        row, owner = np.nonzero(rising[1:] & ~rising[:-1])

        def excess(age: Floats, at: Ints) -> Floats:
            return self.take(at)._scaled_slope(age) - needed[at]

        ends = ages[row], ages[row + 1]
        turns = find_root(excess, ends, args=(owner,), tolerances={"xrtol": 1e-10}).x
        # So young that H is the hazard itself, and the formula of minimal repair holds.
        young = np.flatnonzero(rising[0])
        shape = self.shape[young]
        early = self.scale[young] * (needed[young] / (shape - 1)) ** (1 / shape)
        return np.append(owner, young), np.append(turns * self._mean_life[owner], early)

    def _scaled_slope(self, age: Floats) -> Floats:
        count, rate = self._renewal.count_and_rate(age)
        return age * rate - count

    @cached_property
    def _renewal(self) -> BandRenewal:
        # Any band will do for no components.
        number = band_numbers(np.append(self.shape[:1], 1.0))[0]
        return BandRenewal(band(int(number)), self.shape)
