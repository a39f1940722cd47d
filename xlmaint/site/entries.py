"""Hold rows of the usage log in order, and mend an order that only the time stamps have upset."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.site.clock import CLOCK_CHANGE

_MOST_DAYS_MENDED = 10_000


@dataclass(frozen=True)
class Entries:
    """Entries are rows of the log, sorted by meter and date. `days` count from today's start."""

    rows: Ints
    meters: Ints
    days: Floats
    values: Floats

    def __getitem__(self, which: Bools | Ints | slice) -> "Entries":
        return Entries(self.rows[which], self.meters[which], self.days[which], self.values[which])

    def __len__(self) -> int:
        return len(self.rows)

    def of(self, meter: int) -> "Entries":
        """Return the entries of one meter."""
        start, stop = self.meters.searchsorted((meter, meter + 1))
        return self[start:stop]

    def by_day(self) -> tuple[Ints, Ints]:
        """Return where the entries of each meter and day start, and where they stop."""
        starts = np.flatnonzero(~self.follows | (np.diff(self.days // 1, prepend=0) != 0))
        return starts, np.append(starts[1:], len(self))

    @cached_property
    def follows(self) -> Bools:
        """Tell whether the entry before each is of the same meter."""
        follows: Bools = np.diff(self.meters, prepend=-1) == 0
        return follows

    @cached_property
    def elapsed(self) -> Floats:
        """Return the days since the meter's entry before, or NaN for its first."""
        return np.where(self.follows, np.diff(self.days, prepend=0), np.nan)

    @cached_property
    def change(self) -> Floats:
        """Return each value less that of the meter's entry before, or NaN for its first."""
        return np.where(self.follows, np.diff(self.values, prepend=0), np.nan)

    @property
    def repeated(self) -> Bools:
        """Tell which entries only repeat the one before."""
        repeated: Bools = (self.elapsed == 0) & (self.change == 0)
        return repeated


def untangled(readings: Entries, is_reset: Bools) -> Entries:
    """Return the readings without the falls that are none. `is_reset` goes by the log's rows.

    One day's readings go by their values where their times cannot tell: some have none, or the
    clocks went back. A reading that is only the one before it, rounded, is left out.
    """
    falls = np.flatnonzero((readings.change < 0) & ~is_reset[readings.rows])
    if not len(falls):
        return readings
    starts, stops = readings.by_day()
    tangled = np.unique(starts.searchsorted(np.append(falls, falls - 1), side="right") - 1)
    order, days = np.arange(len(readings)), readings.days.copy()
    for at in tangled[stops[tangled] - starts[tangled] > 1][:_MOST_DAYS_MENDED]:
        start, stop = starts[at], stops[at]
        before = readings.values[order[start - 1]] if readings.follows[start] else np.inf
        one_day = readings[start:stop]
        within, days[start:stop] = _by_value(one_day, is_reset[one_day.rows], before)
        order[start:stop] = start + within
    mended = Entries(readings.rows[order], readings.meters, days, readings.values[order])
    high, low = mended.values - mended.change, mended.values
    rounded = (low < high) & ((low == np.floor(high)) | (high == np.round(low)))
    return mended[~rounded | is_reset[mended.rows] | (low == 0)]


def _by_value(day: Entries, is_reset: Bools, before: float) -> tuple[Ints, Floats]:
    """Return the order and the times of a day's readings. The day `before` ended on that value."""
    is_new = is_reset | (is_reset.any() & (day.values < before))
    order = np.lexsort((day.values, ~is_reset, is_new))
    times = day.days[order]
    timed = times % 1 > 0
    early = np.maximum.accumulate(times[timed]) - times[timed]
    if (early > CLOCK_CHANGE / timedelta(1)).any():
        return np.arange(len(day)), day.days
    times[timed] = np.sort(times[timed])
    return order, np.maximum.accumulate(times)
