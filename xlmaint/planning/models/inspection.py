"""Model inspection, where a failure stays hidden until the next visit and costs all the while."""

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.models.deterioration import Weibull


class Inspection(Weibull):
    """Wear costs M(x) = c ∫₀ˣ F = c (x F(x) − μ P(1 + 1/β, (x/λ)^β)), with μ the mean life.

    P is the regularised incomplete gamma function. This form keeps its precision at small ages.
    """

    @property
    def convex(self) -> Bools:
        return np.ones(len(self.shape), dtype=bool)

    @property
    def limit(self) -> Floats:
        return self.repair_cost

    def cost(self, age: Floats) -> Floats:
        return self.cost_and_rate(age)[0]

    def rate(self, age: Floats) -> Floats:
        return -self.repair_cost * np.expm1(-self._hazard(age))

    def cost_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        from scipy.special import gammainc

        hazard = self._hazard(age)
        rate = -self.repair_cost * np.expm1(-hazard)
        lived = self._mean_life * gammainc(1 + 1 / self.shape, hazard)
        return age * rate - self.repair_cost * lived, rate

    def concavity(self, low: Floats, high: Floats) -> Floats:
        return np.zeros_like(high)

    def minima(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        """Solve c μ P(1 + 1/β, (x/λ)^β) = s, which has a root only if s < c μ."""
        from scipy.special import gammaincinv

        worth = self.repair_cost * self._mean_life
        index = np.flatnonzero(preventive_cost < worth)
        power = 1 / self.shape[index]
        hazard = gammaincinv(1 + power, preventive_cost[index] / worth[index])
        return index, self.scale[index] * hazard**power
