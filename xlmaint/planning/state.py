"""Describe what a policy knows when it decides, and what it decides."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Forecast:
    """A forecast is the expected use of each component, which changes at known times.

    `factors[k]` holds from `starts[k]` to the next start, and the last row lasts. `jumps[k]` is age
    added at `starts[k]`. *Wear* is the age gained since `starts[0]`, which is 0.
    The last axis of every argument and result runs over the components.
    """

    starts: Floats
    factors: Floats
    jumps: Floats

    @classmethod
    def constant(cls, factors: Floats) -> "Forecast":
        """Return the forecast in which these factors hold for ever."""
        return cls(np.zeros(1), factors[np.newaxis], np.zeros((1, len(factors))))

    def take(self, index: Ints) -> "Forecast":
        """Return the forecast of the components at `index`, which may repeat."""
        return Forecast(self.starts, self.factors[:, index], self.jumps[:, index])

    def without_jumps(self) -> "Forecast":
        """Return the forecast of what the meters will count."""
        return Forecast(self.starts, self.factors, 0 * self.jumps)

    def use(self, time: float) -> Floats:
        """Return the factors in force at `time`."""
        factors: Floats = self.factors[self._period(time)]
        return factors

    def is_idle(self, time: float) -> Bools:
        """Tell which components are never used again from `time` on."""
        idle: Bools = np.logical_not(self.factors[int(self._period(time)) :].any(axis=0))
        return idle

    def jumps_at(self, time: Floats) -> Bools:
        """Tell whether each component's age jumps at its `time`."""
        jumps: Bools = ((self.starts[:, np.newaxis] == time) & (self.jumps > 0)).any(axis=0)
        return jumps

    def wear(self, time: Floats | float, component: Ints | None = None) -> Floats:
        """Return the age gained by `time`, by every component or by each `component`.

        Before time 0 the first factors count as having held.
        """
        if len(self.starts) == 1 and component is None:
            steady: Floats = self.factors[0] * time
            return steady
        period = self._period(time)
        component = np.arange(self.factors.shape[1]) if component is None else component
        elapsed = time - self.starts[period]
        wear: Floats = self._worn[period, component] + self.factors[period, component] * elapsed
        return wear

    def time_of(self, wear: Floats) -> Floats:
        """Return when each component first reaches `wear`, or infinity if it never does."""
        if len(self.starts) == 1:
            return _wait(wear, self.factors[0])
        period = (self._worn[1:] < wear).sum(axis=0)
        component = np.arange(len(wear))
        wait = _wait(wear - self._worn[period, component], self.factors[period, component])
        # A jump may carry a component past `wear` at the start of the next period.
        time: Floats = np.minimum(self.starts[period] + wait, self._ends[period])
        return time

    def _period(self, time: Floats | float) -> Ints:
        return np.asarray(np.searchsorted(self.starts[1:], time, side="right"))

    @cached_property
    def _ends(self) -> Floats:
        return np.append(self.starts[1:], np.inf)

    @cached_property
    def _worn(self) -> Floats:
        gains = self.factors[:-1] * np.diff(self.starts)[:, np.newaxis] + self.jumps[1:]
        return np.vstack([np.zeros(self.factors.shape[1]), gains]).cumsum(axis=0)


def _wait(wear: Floats, factors: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(wear == 0, 0.0, wear / factors)


@dataclass(frozen=True)
class State:
    """A state holds each component's age at the time `now`, and the time of its last visit."""

    now: float
    age: Floats
    last_visit: Floats
    forecast: Forecast

    def age_at(self, time: Floats | float) -> Floats:
        """Return the expected ages at `time`, if nothing is maintained before it."""
        return self.age + self.forecast.wear(time) - self.forecast.wear(self.now)

    def time_of_age(self, age: Floats) -> Floats:
        """Return when each component reaches `age`, which may be in the past, or never."""
        return self.forecast.time_of(self.forecast.wear(self.now) + age - self.age)

    def at_normal_use(self) -> "State":
        """Return the state as a calendar sees it, in which age is the time since the last visit."""
        normal = Forecast.constant(np.ones(len(self.age)))
        return State(self.now, self.now - self.last_visit, self.last_visit, normal)

    def after(self, occasion: "Occasion") -> "State":
        """Return the state once `occasion` has been carried out under the expected use."""
        age, last_visit = np.maximum(self.age_at(occasion.time), 0.0), self.last_visit.copy()
        age[occasion.components] = 0.0
        last_visit[occasion.components] = occasion.time
        return State(occasion.time, age, last_visit, self.forecast)


@dataclass(frozen=True, eq=False)
class Opportunity:
    """An opportunity allows one occasion from `start` to `end` that costs only `setup_cost`.

    `eligible` marks the components that may be maintained at it; None means all. Among several
    systems each has one such occasion, and its visits need none of the set-ups that it `waives`.
    """

    start: float
    end: float
    setup_cost: float = 0.0
    eligible: Bools | None = None
    waives: Bools | None = None


@dataclass(frozen=True)
class Occasion:
    """At an occasion one or more components are maintained, perhaps at an opportunity."""

    time: float
    components: Ints
    opportunity: Opportunity | None = None
