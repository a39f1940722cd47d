"""Dates to times and back. A time is a number of time units from the start of today."""

import math
from dataclasses import dataclass
from datetime import date, datetime

from xlmaint.records import Settings, TimeUnit

DAYS_PER_YEAR = 365.25
DAYS_PER_UNIT: dict[TimeUnit, float] = {
    "hour": 1 / 24,
    "day": 1.0,
    "week": 7.0,
    "month": DAYS_PER_YEAR / 12,
    "year": DAYS_PER_YEAR,
}


def day_number(moment: date) -> float:
    """Days since the start of the calendar, with the time of day as a fraction."""
    if isinstance(moment, datetime):
        seconds = moment.hour * 3600 + moment.minute * 60 + moment.second
        return moment.toordinal() + seconds / 86400
    return moment.toordinal()


@dataclass(frozen=True)
class Clock:
    today: date
    unit: TimeUnit

    @classmethod
    def of(cls, settings: Settings) -> "Clock":
        today = settings.today or date.today()
        return cls(date.fromordinal(today.toordinal()), settings.time_unit)

    @property
    def days_per_unit(self) -> float:
        return DAYS_PER_UNIT[self.unit]

    @property
    def units_per_year(self) -> float:
        return DAYS_PER_YEAR / self.days_per_unit

    def time_of(self, moment: date) -> float:
        return (day_number(moment) - self.today.toordinal()) / self.days_per_unit

    def date_of(self, time: float) -> date | None:
        """The nearest date to `time`; None if that lies off the calendar."""
        ordinal = self.today.toordinal() + time * self.days_per_unit + 0.5
        if not 1 <= ordinal <= date.max.toordinal():
            return None
        return date.fromordinal(math.floor(ordinal))
