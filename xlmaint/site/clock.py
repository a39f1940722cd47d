"""Turn dates into times and back. A time is a number of time units from the start of today."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from xlmaint.records import Settings, TimeUnit

DAYS_PER_YEAR = 365.25
DAYS_PER_UNIT: dict[TimeUnit, float] = {
    "hour": 1 / 24,
    "day": 1.0,
    "week": 7.0,
    "month": DAYS_PER_YEAR / 12,
    "year": DAYS_PER_YEAR,
}
CLOCK_CHANGE = timedelta(hours=1)
UNITS_PER_YEAR = {unit: DAYS_PER_YEAR / days for unit, days in DAYS_PER_UNIT.items()}


def day_number(moment: date) -> float:
    """Return the days since the start of the calendar, with the time of day as a fraction."""
    if isinstance(moment, datetime):
        seconds = moment.hour * 3600 + moment.minute * 60 + moment.second
        return moment.toordinal() + seconds / 86400
    return moment.toordinal()


def has_time(moment: date) -> bool:
    """Tell whether a date has a time of day. In a spreadsheet, midnight stands for none."""
    return isinstance(moment, datetime) and moment.time() != time.min


def on_one_clock(values: Sequence[Any]) -> list[Any]:
    """Give the dates that have an offset from UTC in the most easterly one, and without it.

    The hour of summer time never moves one of them to another day.
    """
    stamped = values if any(issubclass(kind, datetime) for kind in set(map(type, values))) else ()
    offsets = {each.utcoffset() for each in stamped if isinstance(each, datetime) and each.tzinfo}
    if not (known := [each for each in offsets if each is not None]):
        return list(values)
    east = max(known)
    return [_moved(each, east) if isinstance(each, datetime) else each for each in values]


def _moved(moment: datetime, offset: timedelta) -> date:
    if (own := moment.utcoffset()) is None:
        return moment
    local = moment.replace(tzinfo=None)
    moved = local + (offset - own)
    if offset - own <= CLOCK_CHANGE:
        moved = min(moved, datetime.combine(local, time(23, 59, 59)))
    return moved if has_time(moved) else moved.date()


@dataclass(frozen=True)
class Clock:
    """A clock counts time in one unit, from the start of one day."""

    today: date
    unit: TimeUnit

    @classmethod
    def of(cls, settings: Settings) -> "Clock":
        """Return the clock of these settings. A blank Today is the computer's date."""
        today = settings.today or date.today()
        return cls(date.fromordinal(today.toordinal()), settings.time_unit)

    @property
    def days_per_unit(self) -> float:
        """Return the length of a time unit in days."""
        return DAYS_PER_UNIT[self.unit]

    @property
    def day(self) -> float:
        """Return the length of a day in time units."""
        return 1 / self.days_per_unit

    @property
    def units_per_year(self) -> float:
        """Return the length of a year in time units."""
        return UNITS_PER_YEAR[self.unit]

    def day_of(self, moment: date) -> int:
        """Return how many calendar days lie from today to `moment`."""
        return moment.toordinal() - self.today.toordinal()

    def time_of(self, moment: date) -> float:
        """Return the time of a date, which may have a time of day."""
        return (day_number(moment) - self.today.toordinal()) / self.days_per_unit

    def date_of(self, time: float) -> date | None:
        """Return the nearest date to `time`, or None if that lies off the calendar."""
        ordinal = self.today.toordinal() + time * self.days_per_unit + 0.5
        if not 1 <= ordinal <= date.max.toordinal():
            return None
        return date.fromordinal(math.floor(ordinal))
