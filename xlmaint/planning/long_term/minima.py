"""Each component's cost rate Φ(x) = (s + M(x))/x, and the ages at which it is locally least.

Φ is monotone on either side of a dip, so the best multiple of any base interval is next to one.
That is all the solvers need, whether M is convex or not.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.system import System

# Two results that should be equal may differ by this share.
FLOAT_ERROR = 1e-12


def part_of(system: System, index: Ints) -> System:
    """The components at `index`, which may repeat."""
    return System(
        system.model.take(index),
        system.preventive_cost[index],
        system.max_interval[index],
        system.setup_cost,
    )


def cost_rates(system: System, interval: Floats) -> Floats:
    """Φ at positive, finite intervals."""
    return (system.preventive_cost + system.model.cost(interval)) / interval


def cost_rates_or_limits(system: System, interval: Floats) -> Floats:
    """Φ of each component, where an infinite interval runs to failure and 0 is the limit at 0."""
    ordinary = np.isfinite(interval) & (interval > 0)
    if ordinary.all():
        return cost_rates(system, interval)
    ends = np.where(interval > 0, system.model.limit, system.model.rate(np.zeros(len(system))))
    return np.where(ordinary, cost_rates(system, np.where(ordinary, interval, 1.0)), ends)


def scaled_slope(system: System, interval: Floats) -> Floats:
    """x² Φ′(x) = x M′(x) − M(x) − s: positive where a shorter interval would be cheaper."""
    cost, rate = system.model.cost_and_rate(interval)
    return interval * rate - cost - system.preventive_cost


@dataclass(frozen=True, eq=False)
class Minima:
    """Local minima of Φ. `system` holds the component of each, and `owner` its position."""

    system: System
    owner: Ints
    age: Floats
    cost_rate: Floats

    def take(self, index: Ints) -> "Minima":
        part = part_of(self.system, index)
        return Minima(part, self.owner[index], self.age[index], self.cost_rate[index])

    @cached_property
    def convex(self) -> bool:
        return bool(self.system.model.convex.all())

    @cached_property
    def capped(self) -> bool:
        return bool(np.isfinite(self.system.max_interval).any())


@dataclass(frozen=True, eq=False)
class Candidates:
    """What is worth considering for a system.

    `best` has the lowest dip of each component that may be worth maintaining, in their order, and
    `others` the rest of their dips. `never` is what each of those components costs when run to
    failure, infinite if it may not be. `idle_cost` is the cost rate of all other components.
    """

    system: System
    best: Minima
    others: Minima
    never: Floats
    idle_cost: float

    @classmethod
    def of(cls, system: System) -> "Candidates":
        never = np.where(np.isfinite(system.max_interval), np.inf, system.model.limit)
        owner, age = _allowed_minima(system)
        part = part_of(system, owner)
        minima = Minima(part, owner, age, cost_rates_or_limits(part, age))
        useful = np.flatnonzero(minima.cost_rate < never[owner] * (1 - 1e3 * FLOAT_ERROR))
        order = useful[np.lexsort((minima.cost_rate[useful], owner[useful]))]
        lowest = np.diff(owner[order], prepend=-1) > 0
        best = minima.take(order[lowest])
        idle_cost = float(np.delete(never, best.owner).sum())
        return cls(system, best, minima.take(order[~lowest]), never[best.owner], idle_cost)

    @cached_property
    def least_cost(self) -> float:
        """The cost rate of the components in `best`, if set-ups were free."""
        return float(self.best.cost_rate.sum())

    @cached_property
    def longest_base(self) -> float:
        return float(self.system.max_interval.min(initial=np.inf))

    @property
    def typical_base(self) -> float:
        """A base interval of about the right size, to start a search from."""
        ages, system = self.best.age, self.best.system
        if ages.min() == 0:
            _, ages = system.model.minima(system.preventive_cost + system.setup_cost)
        return min(float(ages.min()) if len(ages) else 1.0, self.longest_base)

    @cached_property
    def may_drop_out(self) -> bool:
        return bool(np.isfinite(self.never).any())

    def spread(self, values: Floats, fill: float) -> Floats:
        """From one value for each of `best` to one for each component of the system."""
        spread = np.full(len(self.system), fill)
        spread[self.best.owner] = values
        return spread

    def rivals(self, cost_rate: Floats) -> tuple[Minima, Ints]:
        """The other dips that lie below their component's `cost_rate`, and its place in `best`."""
        place = np.searchsorted(self.best.owner, self.others.owner)
        index = np.flatnonzero(self.others.cost_rate < cost_rate[place])
        return self.others.take(index), place[index]


def own_best_intervals(system: System) -> Floats:
    """The interval that makes each Φ least, within `max_interval`; infinite to run to failure."""
    candidates = Candidates.of(system)
    return candidates.spread(candidates.best.age, np.inf)


def _allowed_minima(system: System) -> tuple[Ints, Floats]:
    """The dips within `max_interval`, and that limit itself where Φ is still falling there."""
    owner, age = system.model.minima(system.preventive_cost)
    capped = np.flatnonzero(np.isfinite(system.max_interval))
    if not len(capped):
        return owner, age
    within = age < system.max_interval[owner]
    owner, age = owner[within], age[within]
    falling = scaled_slope(part_of(system, capped), system.max_interval[capped]) <= 0
    capped = capped[falling | ~np.isin(capped, owner)]
    return np.append(owner, capped), np.append(age, system.max_interval[capped])
