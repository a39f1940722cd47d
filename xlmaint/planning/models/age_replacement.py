"""Model age replacement, where a failed component is replaced and its interval starts again."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.models.deterioration import Weibull

_HAZARDS = np.geomspace(1e-10, 50, 160)[:, np.newaxis]
"""Minima are sought between the ages with these cumulative hazards. Beyond them none survives."""


@dataclass(frozen=True, eq=False)
class AgeReplacement(Weibull):
    """Alone, the cost rate is g(x) = (s R(x) + c F(x)) / ∫₀ˣ R (Barlow and Hunter 1960).

    Wear costs M(x) = x g(x) − s, so that (s + M(x))/x is that rate. Within a group this overlooks
    that a failure puts the component out of step with the occasions.
    """

    preventive_cost: Floats

    def take(self, index: Ints) -> Self:
        columns = (self.scale, self.shape, self.repair_cost, self.preventive_cost)
        return type(self)(*(column[index] for column in columns))

    @property
    def convex(self) -> Bools:
        return np.zeros(len(self.shape), dtype=bool)

    @property
    def limit(self) -> Floats:
        return self.repair_cost / self._mean_life

    def cost(self, age: Floats) -> Floats:
        return self._cost_and_slope(np.maximum(age, self._youngest))[0] * (age > 0)

    def rate(self, age: Floats) -> Floats:
        rate = self.cost_and_rate(np.maximum(age, self._youngest))[1]
        return rate * ((age > 0) | (self.shape <= 1))

    def cost_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        cost, slope = self._cost_and_slope(age)
        return cost, (cost + slope) / age

    def concavity(self, low: Floats, high: Floats) -> Floats:
        """Return a plain bound, which the tests hold against M″ over all shapes."""
        hazard = self._hazard(high)
        size = (self.repair_cost + self.preventive_cost) * np.minimum(hazard, 1.0)
        fading = np.exp(np.minimum(3 - self._hazard(low) / 2, 0.0))
        return 2 * (1 + self.shape) ** 2 * size * fading * (1 + self._lives_begun(high, hazard))

    def minima(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        """Find where x M′ − M rises through the cost of a visit, which needs a shape above 1."""
        from scipy.optimize.elementwise import find_root

        wearing = np.flatnonzero((self.shape > 1) & (self.repair_cost > 0))
        model, needed = self.take(wearing), preventive_cost[wearing]
        ages = model.scale * _HAZARDS ** (1 / model.shape)
        rising = model._cost_and_slope(ages)[1] > needed * (1 + 1e-12)
        row, owner = np.nonzero(rising[1:] & ~rising[:-1])

        def excess(age: Floats, at: Ints) -> Floats:
            return model.take(at)._cost_and_slope(age)[1] - needed[at] * (1 + 1e-12)

        ends = ages[row, owner], ages[row + 1, owner]
        turns = find_root(excess, ends, args=(owner,), tolerances={"xrtol": 1e-11}).x
        # So young that hardly any fails, and the formula of minimal repair holds.
        young = np.flatnonzero(rising[0])
        shape = model.shape[young]
        hazard = needed[young] / (model.repair_cost[young] * (shape - 1))
        early = model.scale[young] * hazard ** (1 / shape)
        return wearing[np.append(owner, young)], np.append(turns, early)

    def _cost_and_slope(self, age: Floats) -> tuple[Floats, Floats]:
        """Return M(x), and x M′(x) − M(x)."""
        hazard = self._hazard(age)
        more, surviving = self._lives_begun(age, hazard), np.exp(-hazard)
        visit, extra = self.preventive_cost, self.repair_cost - self.preventive_cost
        cost = visit * more - extra * np.expm1(-hazard) * (1 + more)
        weight = surviving * (1 + more)
        ended = -np.expm1(-hazard) - surviving * more
        return cost, weight * (extra * self.shape * hazard - cost) + visit * ended

    def _lives_begun(self, age: Floats, hazard: Floats) -> Floats:
        """Return x / ∫₀ˣ R − 1, by a series where that would lose its digits."""
        from scipy.special import gammainc

        lived = self._mean_life * gammainc(1 / self.shape, np.maximum(hazard, 1e-5))
        lost = hazard / (self.shape + 1) - hazard**2 / (4 * self.shape + 2)
        begun: Floats = np.where(hazard < 1e-5, lost * (1 + lost), age / lived - 1)
        return begun
