"""Say when occasions may fall, and what a set-up costs then."""

from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints

_DAY_TOLERANCE = 1e-6
"""Times within this share of a day are the same, as whole days are not exact in weeks."""


@dataclass(frozen=True, eq=False)
class Period:
    """A period runs from day `first` to day `last`, both included. Today is day 0."""

    first: int
    last: int


@dataclass(frozen=True, eq=False)
class Blackout(Period):
    """A blackout bars the marked `components` from being maintained, or else all of them."""

    components: Bools | None = None


@dataclass(frozen=True, eq=False)
class SetupPrice(Period):
    """A set-up costs `setup_cost` in this period, in place of the usual."""

    setup_cost: float


@dataclass(frozen=True)
class Calendar:
    """A calendar holds the working days, the blackouts and the set-up prices.

    `day` is a day's length in time units. `week` marks the working days, beginning with today.
    With no `week`, time is continuous.
    """

    day: float = 1.0
    week: tuple[bool, ...] | None = None
    blackouts: tuple[Blackout, ...] = ()
    setup_prices: tuple[SetupPrice, ...] = ()

    @property
    def is_free(self) -> bool:
        """Tell whether work can be done at any time, and at the same set-up cost."""
        return self.week is None and not self.blackouts and not self.setup_prices

    @property
    def slack(self) -> float:
        """Return by how much a time may miss a limit through rounding."""
        return 0.0 if self.is_free else _DAY_TOLERANCE * self.day

    def days_of(self, time: Floats | float) -> Floats:
        """Return the day on which each time is shown."""
        days: Floats = np.floor(np.asarray(time) / self.day + 0.5)
        return days

    def working_days(self, start: float, end: float) -> Floats:
        """Return the time of each working day from `start` to `end`."""
        first, last = self.days_of(np.array([start, end])).tolist()
        times = np.arange(first, last + 1, dtype=np.float64) * self.day
        return times.compress(self.working_time(times, 1) == times)

    def edges(self) -> Floats:
        """Return the times on both sides of each change in the calendar."""
        periods = (*self.blackouts, *self.setup_prices)
        days = [
            (period.first - 1, period.first, period.last, period.last + 1) for period in periods
        ]
        return np.array(days, dtype=np.float64).ravel() * self.day

    def working_time(self, time: Floats, direction: int) -> Floats:
        """Return the nearest working day from `time` on (direction 1) or back (−1)."""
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
        """Return the nearest time, from `time` on or back, that is open to each component."""
        time = self.working_time(time, direction)
        by_first_met = sorted(self.blackouts, key=lambda c: c.first if direction > 0 else -c.last)
        for blackout in by_first_met:
            closed = self._closes(blackout, time, component)
            if closed.any():
                beyond = blackout.last + 1 if direction > 0 else blackout.first - 1
                time = self.working_time(np.where(closed, beyond * self.day, time), direction)
        return time

    def is_closed(self, time: Floats, component: Ints) -> Bools:
        """Tell whether a blackout bars each component. They run along the last axis of `time`."""
        closed = np.zeros(np.shape(time), dtype=np.bool_)
        for blackout in self.blackouts:
            closed = closed | self._closes(blackout, time, component)
        return closed

    def setup_cost(self, time: Floats, usual: float) -> Floats:
        """Return the set-up cost at each time, which is `usual` outside the priced periods."""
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
        start, end = (period.first - reach) * self.day, (period.last + reach) * self.day
        return (time > start) & (time < end)
