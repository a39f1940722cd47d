"""The usage log as arrays, so that a million rows need no million objects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import overload

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.records import Usage
from xlmaint.site.clock import day_number

MEASURES = ("reading", "amount", "factor")


@dataclass(frozen=True, eq=False)
class UsageLog(Sequence[Usage]):
    """`meters` index into `names`, and `days` are day numbers.

    A blank is NaN. A day or measure that could not be read is infinite, and such a meter is "".
    """

    names: tuple[str, ...]
    meters: Ints
    days: Floats
    reading: Floats
    amount: Floats
    factor: Floats
    reset: Bools

    @classmethod
    def of(cls, usage: Sequence[Usage]) -> "UsageLog":
        if isinstance(usage, UsageLog):
            return usage
        return cls.from_columns(
            meters=[row.meter for row in usage],
            days=[day_number(row.date) for row in usage],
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

    def values(self, measure: str) -> Floats:
        values: Floats = getattr(self, measure)
        return values

    def sorted_rows(self, measure: str) -> Ints:
        """The sound rows that hold `measure`, by meter and date. A reset ends its day."""
        return self._sorted_rows[measure]

    def date_of(self, row: int) -> date:
        day, seconds = divmod(round(self.days[row] * 86400), 86400)
        if seconds:
            return datetime.fromordinal(day) + timedelta(seconds=seconds)
        return date.fromordinal(day)

    @cached_property
    def _sorted_rows(self) -> dict[str, Ints]:
        return {measure: self._sort(self.values(measure)) for measure in MEASURES}

    def _sort(self, values: Floats) -> Ints:
        rows = np.flatnonzero(np.isfinite(values) & (values >= 0) & np.isfinite(self.days))
        if "" in self.names:
            rows = rows[self.meters[rows] != self.names.index("")]
        keys = (values, self.reset, self.days, self.meters)
        return rows[np.lexsort([key[rows] for key in keys])]

    def __len__(self) -> int:
        return len(self.days)

    def __iter__(self) -> Iterator[Usage]:
        return map(self._record, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Usage: ...
    @overload
    def __getitem__(self, index: slice) -> list[Usage]: ...
    def __getitem__(self, index: int | slice) -> Usage | list[Usage]:
        if isinstance(index, slice):
            return [self._record(row) for row in range(len(self))[index]]
        return self._record(index)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<usage log: {len(self):,} rows for {len(self.names):,} meters>"

    def _record(self, row: int) -> Usage:
        values = (float(self.values(measure)[row]) for measure in MEASURES)
        reading, amount, factor = (None if np.isnan(value) else value for value in values)
        return Usage(
            self.date_of(row),
            self.names[self.meters[row]],
            reading=reading,
            amount=amount,
            factor=factor,
            reset=bool(self.reset[row]),
        )
