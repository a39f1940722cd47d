"""Find the best regular plan for the expected use, which is the yardstick of the look-ahead."""

from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.state import Forecast
from xlmaint.planning.system import System

CYCLE_TOLERANCE = 1e-9
"""Times within this share of a cycle are the same."""

_WIDE: Floats = np.power(1.12, np.arange(-8, 9))
_NARROW: Floats = np.power(1.02, np.arange(-4, 5))
_MOST_WIDENINGS = 20
"""The search for a cycle widens at most so often, as its cost may fall for ever."""
_SLOWEST = 1e-6
"""Cycles never pass slower than this share of their usual pace, so that each has one time."""


@dataclass(frozen=True, eq=False)
class RegularPlan:
    """An occasion falls every `spacing`, one *cycle*, and each component at every `multiples`-th.

    In one cycle a component ages by `step` and costs `share`. `best_age` is where it would be
    maintained if set-ups were free and no limit applied.
    """

    system: System
    best_age: Floats
    spacing: float
    step: Floats
    multiples: Floats
    share: Floats

    @classmethod
    def best(cls, system: System, best_age: Floats, use: Floats, guess: float) -> "RegularPlan":
        """Search around `guess`, which is kept exactly if nothing is cheaper. `use` is positive."""
        longest = system.max_interval.min()

        def cheapest(around: float, factors: Floats) -> tuple["RegularPlan", bool]:
            spacing = np.minimum(around * factors, longest)[:, np.newaxis]
            step = use * spacing
            most = np.floor(system.max_interval / spacing + CYCLE_TOLERANCE)
            multiples = _cycles_around(best_age / step, most)
            shares = (system.preventive_cost + system.model.cost(multiples * step)) / multiples
            share = np.minimum(*shares)
            at = int(((system.setup_cost + share.sum(axis=1)) / spacing[:, 0]).argmin())
            chosen = np.where(shares[0, at] <= shares[1, at], multiples[0, at], multiples[1, at])
            found = cls(system, best_age, float(spacing[at, 0]), step[at], chosen, share[at])
            return found, at in (0, len(factors) - 1) and bool(found.spacing < longest)

        for _ in range(_MOST_WIDENINGS):
            found, at_edge = cheapest(guess, _WIDE)
            guess = found.spacing
            if not at_edge:
                break
        return cheapest(guess, _NARROW)[0]

    @property
    def ages(self) -> Floats:
        """Return the age of each component at its visits."""
        return self.multiples * self.step

    @property
    def cost(self) -> float:
        """Return the cost of one cycle."""
        return self.system.setup_cost + float(self.share.sum())

    def still_to_pay(self, age: Floats, cycles_left: Floats) -> Floats:
        """Return what the next visit costs beyond the shares of the cycles until then.

        An occasion has just passed, and the plan holds from here on. The visit goes to the best of
        the next `cycles_left` occasions. The result is infinite if there is none.
        """
        most = np.floor(cycles_left + CYCLE_TOLERANCE)
        cycles = _cycles_around((self.best_age - age) / self.step, most)
        costs = self.system.model.cost(age + cycles * self.step) - cycles * self.share
        return np.where(most >= 1, self.system.preventive_cost + np.minimum(*costs), np.inf)


def _cycles_around(ideal: Floats, most: Floats) -> Floats:
    """Return the whole numbers from 1 to `most` on either side of `ideal`, on a new first axis."""
    return np.maximum(np.minimum(np.add.outer((0.0, 1.0), np.floor(ideal)), most), 1.0)


@dataclass(frozen=True, eq=False)
class CycleClock:
    """The clock counts cycles, which pass quickly in a busy spell and hardly at all in a stop.

    `times[k]` is cycle `cycles[k]`, and by then the regular plan would have cost `costs[k]`. From
    there each cycle takes `spacings[k]`, and each time unit costs `rates[k]`.
    """

    times: Floats
    cycles: Floats
    spacings: Floats
    costs: Floats
    rates: Floats

    @classmethod
    def of(
        cls, regular: RegularPlan, forecast: Forecast, now: float, origin: float
    ) -> "CycleClock":
        """Lay a regular plan over the forecast, with cycle 0 at the time `origin`."""
        if forecast.starts[-1] <= now:
            steady = origin, 0.0, regular.spacing, 0.0, regular.cost / regular.spacing
            return cls(*np.array(steady)[:, np.newaxis])
        times = np.union1d(forecast.starts[forecast.starts > now], [now, origin])
        period = forecast.starts[1:].searchsorted(times, side="right")
        price = regular.system.model.rate(regular.ages)
        rates = _cost_rates(regular, price, forecast.factors[period])

        pace = rates * regular.spacing / regular.cost
        if pace[-1] < _SLOWEST:
            pace[-1] = 1.0  # Work that falls due before the last stop must not drift far past it.
        longest = regular.system.max_interval.min()
        spacings = np.minimum(regular.spacing / np.maximum(pace, _SLOWEST), longest)

        def running(rates: Floats) -> Floats:
            return np.append(0.0, (np.diff(times) * rates[:-1]).cumsum())

        cycles = running(1 / spacings)
        costs = running(rates) + (forecast.jumps @ price).cumsum()[period]
        return cls(times, cycles - cycles[times.searchsorted(origin)], spacings, costs, rates)

    def time(self, cycle: Floats) -> Floats:
        """Return the time at which each cycle is reached."""
        at = _piece(self.cycles, cycle)
        time: Floats = self.times[at] + (cycle - self.cycles[at]) * self.spacings[at]
        return time

    def cycle(self, time: Floats | float) -> Floats:
        """Return the number of cycles that have passed at each time."""
        at = _piece(self.times, time)
        cycle: Floats = self.cycles[at] + (time - self.times[at]) / self.spacings[at]
        return cycle

    def cost(self, time: Floats) -> Floats:
        """Return what the regular plan would have cost by each time."""
        at = _piece(self.times, time)
        cost: Floats = self.costs[at] + (time - self.times[at]) * self.rates[at]
        return cost


def _cost_rates(regular: RegularPlan, price: Floats, factors: Floats) -> Floats:
    """Return the plan's cost rate under each row of `factors`, if a unit of age costs `price`."""
    system, by_use = regular.system, factors @ price
    expected = float(price @ regular.step)
    if np.isinf(system.max_interval).all():
        return by_use * regular.cost / expected
    when_idle = system.setup_cost / system.max_interval.min()
    when_idle += (system.preventive_cost / system.max_interval).sum()
    rates: Floats = np.maximum(by_use + (regular.cost - expected) / regular.spacing, when_idle)
    return rates


def _piece(starts: Floats, value: Floats | float) -> Ints | int:
    return np.asarray(starts[1:].searchsorted(value, side="right")) if len(starts) > 1 else 0
