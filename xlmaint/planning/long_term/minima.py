"""Find the ages at which each component's cost rate Φ(x) = (s + M(x))/x is locally least.

Φ is monotone on either side of a minimum, so the best multiple of any base interval is next to one.
That is all the solvers need, whether M is convex or not.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.system import System

# Two results that should be equal may differ by this share.
FLOAT_ERROR = 1e-12


@dataclass(frozen=True, eq=False)
class Minima:
    """These are local minima of Φ. `system` has each one's component, and `owner` its position."""

    system: System
    owner: Ints
    age: Floats
    cost_rate: Floats

    def take(self, index: Ints) -> "Minima":
        """Return the minima at `index`."""
        part = self.system.take(index)
        return Minima(part, self.owner[index], self.age[index], self.cost_rate[index])

    @cached_property
    def convex(self) -> bool:
        """Tell whether every M is convex."""
        return bool(self.system.model.convex.all())

    @cached_property
    def capped(self) -> bool:
        """Tell whether any component has a `max_interval`."""
        return bool(np.isfinite(self.system.max_interval).any())


@dataclass(frozen=True, eq=False)
class Candidates:
    """The candidates are the intervals near which a system's best plan must lie.

    `best` has the lowest minimum of each component that may be worth maintaining, in their order,
    and `others` the rest of their minima. `never` is what each of those components costs when run
    to failure, infinite if it may not be. `idle_cost` is the cost rate of all other components.
    """

    system: System
    best: Minima
    others: Minima
    never: Floats
    idle_cost: float

    @classmethod
    def of(cls, system: System) -> "Candidates":
        """Find the candidates of a system."""
        never = np.where(np.isfinite(system.max_interval), np.inf, system.model.limit)
        owner, age = _allowed_minima(system)
        part = system.take(owner)
        minima = Minima(part, owner, age, part.cost_rates_or_limits(age))
        useful = np.flatnonzero(minima.cost_rate < never[owner] * (1 - 1e3 * FLOAT_ERROR))
        order = useful[np.lexsort((minima.cost_rate[useful], owner[useful]))]
        lowest = np.diff(owner[order], prepend=-1) > 0
        best = minima.take(order[lowest])
        idle_cost = float(np.delete(never, best.owner).sum())
        return cls(system, best, minima.take(order[~lowest]), never[best.owner], idle_cost)

    @cached_property
    def least_cost(self) -> float:
        """Return the cost rate of the components in `best`, if set-ups were free."""
        return float(self.best.cost_rate.sum())

    @cached_property
    def own_best(self) -> Floats:
        """Return each component's best interval if set-ups were free, or infinity for none."""
        return self.spread(self.best.age, np.inf)

    @cached_property
    def longest_base(self) -> float:
        """Return the longest base interval that keeps every `max_interval`."""
        return float(self.system.max_interval.min(initial=np.inf))

    @property
    def typical_base(self) -> float:
        """Return a base interval of about the right size, to start a search from."""
        ages, system = self.best.age, self.best.system
        if ages.min() == 0:
            _, ages = system.model.minima(system.preventive_cost + system.setup_cost)
        return min(float(ages.min()) if len(ages) else 1.0, self.longest_base)

    @cached_property
    def may_drop_out(self) -> bool:
        """Tell whether any component in `best` may run to failure at a finite cost."""
        return bool(np.isfinite(self.never).any())

    def spread(self, values: Floats, fill: float) -> Floats:
        """Turn one value for each of `best` into one for each component of the system."""
        spread = np.full(len(self.system), fill)
        spread[self.best.owner] = values
        return spread

    def rivals(self, cost_rate: Floats) -> tuple[Minima, Ints]:
        """Return the other minima below their component's `cost_rate`, and its place in `best`."""
        place = np.searchsorted(self.best.owner, self.others.owner)
        index = np.flatnonzero(self.others.cost_rate < cost_rate[place])
        return self.others.take(index), place[index]


def _allowed_minima(system: System) -> tuple[Ints, Floats]:
    """Return the minima within `max_interval`, and that limit where Φ is still falling there."""
    owner, age = system.model.minima(system.preventive_cost)
    capped = np.flatnonzero(np.isfinite(system.max_interval))
    if not len(capped):
        return owner, age
    within = age < system.max_interval[owner]
    owner, age = owner[within], age[within]
    falling = system.take(capped).scaled_slope(system.max_interval[capped]) <= 0
    capped = capped[falling | ~np.isin(capped, owner)]
    return np.append(owner, capped), np.append(age, system.max_interval[capped])
