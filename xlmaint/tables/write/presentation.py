"""Dates and figures inside sentences."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from typing import TypeVar

from xlmaint.results import text_table
from xlmaint.tables.schema.layout import CURVE_POINTS

MAX_CURVES = 100

Point = TypeVar("Point")


def fixed_length(points: Sequence[Point]) -> list[Point]:
    """`CURVE_POINTS` of the points, evenly thinned or repeated, with both ends among them."""
    step = (len(points) - 1) / (CURVE_POINTS - 1)
    return [points[round(index * step)] for index in range(CURVE_POINTS)]


RUN_TO_FAILURE = "run to failure"

figure = partial(text_table.figure, digits=3)


def on(day: date) -> str:
    """4 Jan 2027."""
    return f"{day.day} {day:%b %Y}"


def made(moment: datetime) -> str:
    return f"Made {on(moment)} at {moment:%H:%M}."


def system_name(name: str, systems: int) -> str:
    """What to call a system where a blank would look like a fault."""
    return name or ("All components" if systems == 1 else "(no system)")


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
