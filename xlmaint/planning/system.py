"""Hold the components that share a set-up cost, as the solvers see them."""

from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.models.deterioration import Deterioration


@dataclass(frozen=True)
class System:
    """A system has one entry per component. `max_interval` is calendar time, or else infinite."""

    model: Deterioration
    preventive_cost: Floats
    max_interval: Floats
    setup_cost: float

    def __len__(self) -> int:
        return len(self.preventive_cost)

    def take(self, index: Ints) -> "System":
        """Return the system of the components at `index`, which may repeat."""
        model = self.model.take(index)
        return System(model, self.preventive_cost[index], self.max_interval[index], self.setup_cost)

    def cost_rates(self, interval: Floats) -> Floats:
        """Return each component's cost rate Φ(x) = (s + M(x))/x at positive, finite intervals."""
        return (self.preventive_cost + self.model.cost(interval)) / interval

    def cost_rates_or_limits(self, interval: Floats) -> Floats:
        """Return Φ, or its limit where the interval is 0 or infinite (run to failure)."""
        ordinary = np.isfinite(interval) & (interval > 0)
        if ordinary.all():
            return self.cost_rates(interval)
        ends = np.where(interval > 0, self.model.limit, self.model.rate(np.zeros(len(self))))
        return np.where(ordinary, self.cost_rates(np.where(ordinary, interval, 1.0)), ends)

    def scaled_slope(self, interval: Floats) -> Floats:
        """Return x² Φ′(x) = x M′(x) − M(x) − s, which is positive where sooner is cheaper."""
        cost, rate = self.model.cost_and_rate(interval)
        return interval * rate - cost - self.preventive_cost
