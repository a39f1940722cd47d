"""Define all that the solvers know of a model, and what the built-in models share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints

# No plan comes near this many failures, and sums and squares of it still fit in a float.
MOST_FAILURES = 1e100
# The shapes that can be fitted, and that a model which needs the mean life can take.
LEAST_SHAPE, GREATEST_SHAPE = 0.05, 100.0


class Deterioration(Protocol):
    """A model gives the wear of several components, which run along the last axis of every age.

    Ages are finite. Results are too: a cost beyond all reason is held at a huge value.
    """

    @property
    def convex(self) -> Bools:
        """Tell, for each component, whether M is known to be convex."""

    @property
    def limit(self) -> Floats:
        """Return the limit of M(x)/x, the cost rate of running to failure. It may be infinite."""

    def cost(self, age: Floats) -> Floats:
        """Return M(x), the expected deterioration cost over the first x ≥ 0 units of age."""

    def rate(self, age: Floats) -> Floats:
        """Return M′(x)."""

    def cost_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        """Return M(x) and M′(x) for x > 0, sharing the work."""

    def concavity(self, low: Floats, high: Floats) -> Floats:
        """Return an upper bound, at least 0, on −x² M″(x) between two positive ages."""

    def minima(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        """Return every local minimum of Φ(x) = (s + M(x))/x, as its component and its age."""

    def take(self, index: Ints) -> "Deterioration":
        """Return the model of the components at `index`, which may repeat."""


@dataclass(frozen=True, eq=False)
class Weibull:
    """Each component has a Weibull scale λ and shape β, and a repair cost c."""

    scale: Floats
    shape: Floats
    repair_cost: Floats

    def take(self, index: Ints) -> Self:
        """Return the model of the components at `index`, which may repeat."""
        return type(self)(self.scale[index], self.shape[index], self.repair_cost[index])

    def _hazard(self, age: Floats) -> Floats:
        """Return the cumulative hazard (x/λ)^β."""
        return np.minimum(age / self.scale, self._oldest) ** self.shape

    @cached_property
    def _oldest(self) -> Floats:
        return MOST_FAILURES ** (1 / np.maximum(self.shape, 1))

    @cached_property
    def _youngest(self) -> Floats:
        """Return the age that stands in for 0, where a shape below 1 fails infinitely often."""
        return self.scale / MOST_FAILURES

    @cached_property
    def _mean_life(self) -> Floats:
        from scipy.special import gamma

        mean: Floats = self.scale * gamma(1 + 1 / self.shape)
        return mean
