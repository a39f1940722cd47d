"""Hold the components that share a set-up cost, as the solvers see them."""

from dataclasses import dataclass, replace

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.deadlines import Limits
from xlmaint.planning.includes import Includes
from xlmaint.planning.models.deterioration import Deterioration
from xlmaint.planning.setups import Setups


@dataclass(frozen=True)
class System:
    """A system has one entry per component. `max_interval` is calendar time, or else infinite.

    For a schedule it may have exact `limits`, which `max_interval` then only approximates. A
    service's `preventive_cost` is less that of the jobs that it `includes`. With `setups` it
    may stand for several systems that are planned together, and `setup_cost` is that of all.
    """

    model: Deterioration
    preventive_cost: Floats
    max_interval: Floats
    setup_cost: float
    limits: Limits | None = None
    includes: Includes | None = None
    setups: Setups | None = None

    def __len__(self) -> int:
        return len(self.preventive_cost)

    def take(self, index: Ints) -> "System":
        """Return the components at `index`, which may repeat, with no ties among them."""
        model = self.model.take(index)
        return System(model, self.preventive_cost[index], self.max_interval[index], self.setup_cost)

    def within(self, limits: Limits) -> "System":
        """Return the same system under these limits."""
        return replace(self, limits=limits, max_interval=limits.usual_longest)

    def never_retiring(self) -> "System":
        """Return the same system for the long run, in which everything stays in service."""
        never = np.full(len(self), np.inf)
        return replace(self, limits=replace(self.limits, retires=never)) if self.limits else self

    @property
    def retires(self) -> Floats:
        """Return the time from which each component is out of service."""
        return self.limits.retires if self.limits else np.full(len(self), np.inf)

    @property
    def lone_setup_costs(self) -> Floats:
        """Return what the set-ups cost for a visit to each component on its own."""
        return self.setups.alone if self.setups else np.full(len(self), self.setup_cost)

    @property
    def fixed(self) -> Bools:
        """Tell which components are fixed tasks, which only a limit makes due."""
        return self.limits.fixed if self.limits else np.zeros(len(self), dtype=np.bool_)

    def latest(self, visit: Floats) -> Floats:
        """Return when a limit runs out after each component's visit at these times."""
        return self.limits.latest(visit) if self.limits else visit + self.max_interval

    def deadline(self, visit: Floats) -> Floats:
        """Return by when the next visit must come, which is never if it retires by then."""
        return self.unless_retired(self.latest(visit))

    def earliest(self, visit: Floats) -> Floats:
        """Return from when the next visit may come."""
        return self.limits.earliest(visit) if self.limits else visit - np.inf

    def unless_retired(self, time: Floats) -> Floats:
        """Return each component's time, or infinity if it is out of service by then."""
        if self.limits is None:
            return time
        return np.where(time < self.limits.retires - 1e-6 * self.limits.day, time, np.inf)

    def in_service(self, times: Floats) -> Bools:
        """Tell, with a row for each of the times, which components are in service on its day."""
        if self.limits is None:
            return np.ones((len(times), len(self)), dtype=np.bool_)
        return times[:, np.newaxis] < self.limits.retires - self.limits.day / 2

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
