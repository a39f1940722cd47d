"""Model minimal repair, where a failed component is mended to as it was."""

from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.models.deterioration import MOST_FAILURES, Weibull


class MinimalRepair(Weibull):
    """Wear costs M(x) = c (x/λ)^β."""

    @property
    def convex(self) -> Bools:
        return self.shape >= 1

    @property
    def limit(self) -> Floats:
        steady = np.where(self.shape == 1, self.repair_cost / self.scale, 0.0)
        return np.where(self._wears, np.inf, steady)

    def cost(self, age: Floats) -> Floats:
        return self.repair_cost * self._hazard(age)

    def rate(self, age: Floats) -> Floats:
        factor, power, least = self._rate_factors
        return factor * np.minimum(np.maximum(age / self.scale, least), self._oldest) ** power

    def cost_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        cost = self.cost(age)
        return cost, cost * self.shape / age

    def concavity(self, low: Floats, high: Floats) -> Floats:
        return self.shape * np.maximum(1 - self.shape, 0) * self.cost(high)

    def minima(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        """Return x = λ (s / (c (β − 1)))^(1/β) for each component that wears."""
        index = np.flatnonzero(self._wears)
        shape = self.shape[index]
        failures = preventive_cost[index] / (self.repair_cost[index] * (shape - 1))
        return index, self.scale[index] * failures ** (1 / shape)

    @property
    def _wears(self) -> Bools:
        return (self.shape > 1) & (self.repair_cost > 0)

    @cached_property
    def _rate_factors(self) -> tuple[Floats, Floats, Floats]:
        least = (self.shape < 1) / MOST_FAILURES
        return self.repair_cost * self.shape / self.scale, self.shape - 1, least
