"""Read single cells and plain ranges, such as a formula's arguments. Faults raise `InputError`."""

from collections.abc import Sequence
from typing import Any, cast

from xlmaint.problems import CellAddress, Problem, stop_on_errors
from xlmaint.records import ModelName
from xlmaint.tables.grid import Cell, Grid
from xlmaint.tables.read.column_reader import ColumnReader, Source
from xlmaint.tables.read.headers import address_in
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.schema.declarations import Column
from xlmaint.tables.schema.inputs import COMPONENTS
from xlmaint.wording import quote

_NEED_NO_TIME_UNIT = ("plain", "money", "factor")


def number_of(cell: Cell, where: CellAddress, like: Column | None = None) -> float:
    """Read a finite number, within the bounds of the column or setting that it is `like`."""
    # With no time unit to convert to, a time is read as a count, and its unit is refused.
    measure = like.measure if like and like.measure in _NEED_NO_TIME_UNIT else "meter"
    column = Column("This", "value", "number", "", measure=measure)
    value: float = _read(column, [cell], [where])[0]
    if like and like.bounds and value not in like.bounds:
        cause = f"{like.header} cannot be {quote(value)}."
        stop_on_errors([Problem(where, cause, f"Give {like.bounds}.")])
    return value


def model_of(cell: Cell, where: CellAddress) -> ModelName:
    """Read the name of a model. A blank is minimal repair."""
    column = COMPONENTS.column("model")
    return cast(ModelName, column.default if is_blank(cell) else _read(column, [cell], [where])[0])


def numbers_of(grid: Grid) -> list[float]:
    """Read the numbers of a range, row by row, without its blanks."""
    found = [
        (cell, address_in(grid, row, column))
        for row, cells in enumerate(grid.rows)
        for column, cell in enumerate(cells)
        if not is_blank(cell)
    ]
    column = Column("this range", "value", "number", "", measure="meter")
    return _read(column, [cell for cell, _ in found], [address for _, address in found])


def _read(column: Column, cells: Sequence[Cell], places: Sequence[CellAddress]) -> list[Any]:
    reader = ColumnReader()
    parsed = reader.read(Source(column, cells, lambda at: places[at or 0]))
    for place, value in zip(places, parsed.values, strict=True):
        if value is None:
            reader.problems.append(Problem(place, "This is blank.", "Give a number."))
    for position, unit, place in parsed.units():
        if unit.is_countable:
            cause = f"The unit of {quote(cells[position])} cannot be honoured here."
            reader.problems.append(Problem(place, cause, "Give a plain number."))
    stop_on_errors(reader.problems)
    return parsed.values
