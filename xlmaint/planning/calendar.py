"""When occasions may fall, and what a set-up costs then."""

from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints

_DAY_TOLERANCE = 1e-6
"""Of a day. Whole days are not exact in weeks or months."""


@dataclass(frozen=True, eq=False)
class Period:
    """The days `first` to `last`, both included. Today is day 0."""

    first: int
    last: int


@dataclass(frozen=True, eq=False)
class Blackout(Period):
    """Days on which the marked `components`, or all of them, may not be maintained."""

    components: Bools | None = None


@dataclass(frozen=True, eq=False)
class SetupPrice(Period):
    """Days on which the set-up has another price."""

    setup_cost: float


@dataclass(frozen=True)
class Calendar:
    """`day` is a day's length in time units. `week` marks the working days, beginning with today.

    With no `week`, time is continuous.
    """

    day: float = 1.0
    week: tuple[bool, ...] | None = None
    blackouts: tuple[Blackout, ...] = ()
    setup_prices: tuple[SetupPrice, ...] = ()

    @property
    def is_free(self) -> bool:
        return self.week is None and not self.blackouts and not self.setup_prices

    @property
    def slack(self) -> float:
        """By how much a time may miss a limit through rounding."""
        return 0.0 if self.is_free else _DAY_TOLERANCE * self.day

    def days_of(self, time: Floats | float) -> Floats:
        """The day on which each time is shown."""
        days: Floats = np.floor(np.asarray(time) / self.day + 0.5)
        return days

    def working_days(self, start: float, end: float) -> Floats:
        """The time of each working day from `start` to `end`."""
        first, last = self.days_of(np.array([start, end])).tolist()
        times = np.arange(first, last + 1, dtype=np.float64) * self.day
        return times.compress(self.working_time(times, 1) == times)

    def edges(self) -> Floats:
        """The times on both sides of each change in the calendar."""
        periods = (*self.blackouts, *self.setup_prices)
        days = [
            (period.first - 1, period.first, period.last, period.last + 1) for period in periods
        ]
        return np.array(days, dtype=np.float64).ravel() * self.day

    def working_time(self, time: Floats, direction: int) -> Floats:
        """The nearest working day from `time` on (direction 1) or back (−1)."""
        if self.week is None:
            return time
        finite = np.isfinite(time)
        day = direction * np.ceil(direction * np.where(finite, time, 0) / self.day - _DAY_TOLERANCE)
        waits = [
            next(wait for wait in range(7) if self.week[(weekday + direction * wait) % 7])
            for weekday in range(7)
        ]
        day += direction * np.array(waits)[(day % 7).astype(np.int64)]
        return np.where(finite, day * self.day + 0.0, time)

    def open_time(self, time: Floats, component: Ints, direction: int) -> Floats:
        """The nearest time from `time` on or back at which each component may be maintained."""
        time = self.working_time(time, direction)
        by_first_met = sorted(self.blackouts, key=lambda c: c.first if direction > 0 else -c.last)
        for blackout in by_first_met:
            closed = self._closes(blackout, time, component)
            if closed.any():
                beyond = blackout.last + 1 if direction > 0 else blackout.first - 1
                time = self.working_time(np.where(closed, beyond * self.day, time), direction)
        return time

    def is_closed(self, time: Floats, component: Ints) -> Bools:
        """Whether a closure bars each component; the last axis of `time` runs over them."""
        closed = np.zeros(np.shape(time), dtype=np.bool_)
        for blackout in self.blackouts:
            closed = closed | self._closes(blackout, time, component)
        return closed

    def setup_cost(self, time: Floats, usual: float) -> Floats:
        cost = np.full(np.shape(time), usual)
        for period in self.setup_prices:
            # Between two days the dearer price holds, so no plan hangs on the hour of a visit.
            margin = 0.0 if period.setup_cost <= usual else 1 - 2 * _DAY_TOLERANCE
            cost[self._covers(period, time, margin)] = period.setup_cost
        for period in self.setup_prices:
            cost[self._covers(period, time, 0.0)] = period.setup_cost
        return cost

    def _closes(self, blackout: Blackout, time: Floats, component: Ints) -> Bools:
        inside = self._covers(blackout, time, 1 - 2 * _DAY_TOLERANCE)
        if blackout.components is None or not inside.any():
            return inside
        return inside & blackout.components[component]

    def _covers(self, period: Period, time: Floats, margin: float) -> Bools:
        reach = margin + _DAY_TOLERANCE
        return (time > (period.first - reach) * self.day) & (
            time < (period.last + reach) * self.day
        )
