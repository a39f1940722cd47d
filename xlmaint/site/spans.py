"""Read spans of time such as "3 months", and repeat a period by one."""

import math
import re
from typing import NamedTuple, cast

import numpy as np

from xlmaint.limits import LARGEST
from xlmaint.planning.deadlines import months_after
from xlmaint.records import Opportunity, Override, TimeUnit
from xlmaint.site.clock import DAYS_PER_UNIT, Clock

_WORDS = {"weekly": "1 week", "monthly": "1 month", "yearly": "1 year"}
_SPAN = re.compile(r" *([0-9]+(?:\.[0-9]+)?) *(day|week|month|year)s? *", re.IGNORECASE)
_MONTHS_IN = {"month": 1, "year": 12}
_MOST_MONTHS = 12_000


class Span(NamedTuple):
    """A span is about `length` time units. It is exactly so many calendar `months`, unless 0."""

    length: float
    months: int = 0


def is_span(text: str) -> bool:
    """Tell whether a text gives a span above 0."""
    return (found := _SPAN.fullmatch(text)) is not None and 0 < float(found[1]) < LARGEST


def whole_months(count: float, unit: str) -> int:
    """Return how many calendar months so many of a unit are, or 0 unless they are whole."""
    months = count * _MONTHS_IN.get(unit, 0)
    return round(months) if months < _MOST_MONTHS and abs(months - round(months)) < 1e-9 else 0


def span_of(given: float | str | None, clock: Clock, blank: float = math.inf) -> Span:
    """Return a span that is given in time units or in words. None has the length `blank`."""
    if given is None:
        return Span(blank)
    if not isinstance(given, str):
        return Span(float(given), whole_months(given, clock.unit))
    found = _SPAN.fullmatch(_WORDS.get(given, given))
    assert found is not None
    count, unit = float(found[1]), cast(TimeUnit, found[2].lower())
    return Span(count * DAYS_PER_UNIT[unit] / clock.days_per_unit, whole_months(count, unit))


def periods(row: Opportunity | Override, clock: Clock, last_day: float) -> list[tuple[int, int]]:
    """Return the first and last day of a row's period, and of its repeats, unless they are over.

    The repeats begin by `last_day`. Each counts from the row's own dates, so that none drifts.
    """
    days = np.array([[clock.day_of(row.date), clock.day_of(row.until or row.date)]])
    if row.repeat is not None:
        span = span_of(row.repeat, clock)
        length = span.length * clock.days_per_unit
        times = np.arange(max((last_day - days[0, 0]) // length + 2, 1))[:, np.newaxis]
        if span.months:
            days = months_after(np.datetime64(clock.today), days, times * span.months)
        else:
            days = days + np.floor(times * length + 0.5)
    return [(int(first), int(last)) for first, last in days if last >= 0]
