"""Keep the usage log as arrays, so that a million rows need no million objects."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.problems import CellAddress, Place
from xlmaint.records import Usage
from xlmaint.site.clock import day_number, on_one_clock

MEASURES = ("reading", "amount", "factor")


class AddedReading(NamedTuple):
    """An added reading stands at a `place` outside Usage. `day` is a day number."""

    place: Place
    meter: str
    day: float
    value: float


@dataclass(frozen=True, eq=False)
class UsageLog:
    """A usage log holds the columns of Usage. `meters` index `names`, and `days` are day numbers.

    A blank is NaN. A day or measure that could not be read is infinite, and such a meter is "".
    The last rows may have been `added` from other places.
    """

    names: tuple[str, ...]
    meters: Ints
    days: Floats
    reading: Floats
    amount: Floats
    factor: Floats
    reset: Bools
    added: tuple[Place, ...] = ()

    @classmethod
    def of(cls, usage: Sequence[Usage]) -> "UsageLog":
        """Return these rows as a log."""
        return cls.from_columns(
            meters=[row.meter for row in usage],
            days=[day_number(each) for each in on_one_clock([row.date for row in usage])],
            measures=[[getattr(row, measure) for row in usage] for measure in MEASURES],
            reset=[row.reset for row in usage],
        )

    @classmethod
    def from_columns(
        cls,
        meters: Sequence[str],
        days: Sequence[float],
        measures: Sequence[Sequence[float | None]],
        reset: Sequence[bool],
    ) -> "UsageLog":
        """Build a log from its columns. `measures` come in the order of `MEASURES`."""
        codes = {name: code for code, name in enumerate(dict.fromkeys(meters))}
        reading, amount, factor = (np.array(values, dtype=float) for values in measures)
        return cls(
            names=tuple(codes),
            meters=np.array([codes[name] for name in meters], dtype=np.int64),
            days=np.array(days, dtype=float),
            reading=reading,
            amount=amount,
            factor=factor,
            reset=np.array(reset, dtype=bool),
        )

    def with_readings(self, readings: Sequence[AddedReading]) -> "UsageLog":
        """Return the log with these readings as further rows."""
        if not readings:
            return self
        places, meters, days, values = zip(*readings, strict=True)
        codes = {name: code for code, name in enumerate(dict.fromkeys([*self.names, *meters]))}
        blank = np.full(len(days), np.nan)
        return UsageLog(
            names=tuple(codes),
            meters=np.append(self.meters, [codes[name] for name in meters]),
            days=np.append(self.days, days),
            reading=np.append(self.reading, values),
            amount=np.append(self.amount, blank),
            factor=np.append(self.factor, blank),
            reset=np.append(self.reset, np.zeros(len(days), dtype=bool)),
            added=(*self.added, *places),
        )

    def as_typed(self, place: Place | CellAddress) -> Place | CellAddress:
        """Return where a row that was added comes from, and any other place as it is."""
        match place:
            case Place("usage", int(row)) if row >= len(self) - len(self.added):
                return self.added[row - len(self)]
        return place

    def values(self, measure: str) -> Floats:
        """Return the column of one of the `MEASURES`."""
        values: Floats = getattr(self, measure)
        return values

    def sorted_rows(self, measure: str) -> Ints:
        """Return the sound rows that hold `measure`, by meter and date. A reset ends its day."""
        values = self.values(measure)
        rows = np.flatnonzero(np.isfinite(values) & (values >= 0) & np.isfinite(self.days))
        if "" in self.names:
            rows = rows[self.meters[rows] != self.names.index("")]
        keys = (values, self.reset, self.days, self.meters)
        return rows[np.lexsort([key[rows] for key in keys])]

    def date_of(self, row: int) -> date:
        """Return a row's date, with its time of day if it has one."""
        day, seconds = divmod(round(self.days[row] * 86400), 86400)
        if seconds:
            return datetime.fromordinal(day) + timedelta(seconds=seconds)
        return date.fromordinal(day)

    def __len__(self) -> int:
        return len(self.days)
