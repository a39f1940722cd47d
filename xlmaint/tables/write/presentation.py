"""Word the dates and figures in the sheets' sentences, and thin the points of their charts."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from typing import TypeVar

from xlmaint import wording
from xlmaint.tables.schema.layout import CURVE_POINTS

Point = TypeVar("Point")


def fixed_length(points: Sequence[Point]) -> list[Point]:
    """Return `CURVE_POINTS` of the points, evenly thinned or repeated, with both ends kept."""
    step = (len(points) - 1) / (CURVE_POINTS - 1)
    return [points[round(index * step)] for index in range(CURVE_POINTS)]


RUN_TO_FAILURE = "run to failure"

figure = partial(wording.figure, digits=3)


def on(day: date) -> str:
    """Show a date as 4 Jan 2027."""
    return f"{day.day} {day:%b %Y}"


def made(moment: datetime) -> str:
    """Say when a result was made."""
    return f"Made {on(moment)} at {moment:%H:%M}."


def system_name(name: str, systems: int) -> str:
    """Return what to call a system where a blank would look like a fault."""
    return name or ("All components" if systems == 1 else "(no system)")


def share(part: float, whole: float) -> float | None:
    """Return a part's share of a whole, or None if the whole is 0."""
    return part / whole if whole else None
