"""Turn a formula's arguments into checked values. A fault names its cell, or else the argument."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from xlmaint.problems import CellAddress, InputError, Problem, stop_on_errors
from xlmaint.records import SHAPES, ModelName
from xlmaint.tables.grid import Book, Cell, Grid
from xlmaint.tables.read.column_reader import ColumnReader, Source
from xlmaint.tables.read.headers import address_in
from xlmaint.tables.read.parsing.words import fold, is_blank, shown, spellings_of
from xlmaint.tables.read.settings import SettingsSheet
from xlmaint.tables.read.sheets import names_of
from xlmaint.tables.read.site_reader import typed_date
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.schema.declarations import Column
from xlmaint.tables.schema.layout_parts import MARK
from xlmaint.wording import quote

BLANK = Grid("", [])
"""This grid stands for an argument that was left out."""

_HEADER = re.compile(r"\s*[^\W\d]{2}\D*")
_COLUMNS = {column.field: column for column in (*inputs.COMPONENTS.columns, *inputs.SETTING_LIST)}


@dataclass(frozen=True)
class InWorkbook(Grid):
    """This argument comes with the `sheets` of its workbook that say which columns are ours."""

    sheets: Book = field(default_factory=dict)


@dataclass(frozen=True)
class OwnSheets(InWorkbook):
    """This argument comes with all of its workbook's `sheets` that the formula is to read."""


def first_cell(grid: Grid) -> Cell:
    """Return the grid's top left cell, or None if it has none."""
    return grid.rows[0][0] if grid.rows and grid.rows[0] else None


def fault(name: str, grid: Grid, cause: str, remedy: str = "") -> InputError:
    """Make the error that blames an argument, at its cell if it has one."""
    return InputError([Problem(_address(name, grid), cause, remedy)])


@contextmanager
def blamed_on(name: str, grid: Grid) -> Iterator[None]:
    """Blame an argument for the plain ValueError with which the mathematics refuses input."""
    try:
        yield
    except ValueError as error:
        raise fault(name, grid, str(error)) from error


def numbers(**grids: Grid) -> dict[str, float]:
    """Read one number from each argument, within the bounds of its namesake column or setting."""
    found = {}
    problems: list[Problem] = []
    for name, grid in grids.items():
        try:
            found[name] = _number(name, grid)
        except InputError as error:
            problems += error.problems
    stop_on_errors(problems)
    return found


def model(grid: Grid) -> ModelName:
    """Read the name of a model from an argument. A blank is minimal repair."""
    column, cell = _COLUMNS["model"], _one_value("model", grid)
    return column.default if is_blank(cell) else _read(column, [cell], [_address("model", grid)])[0]


def ages(name: str, grid: Grid) -> list[float]:
    """Read the numbers of a range, whose first row may be a header of words without a digit."""
    first = [cell for cell in (grid.rows[0] if grid.rows else ()) if not is_blank(cell)]
    headed = all(isinstance(cell, str) and _HEADER.fullmatch(cell) for cell in first)
    one_column = all(is_blank(cell) for row in grid.rows for cell in row[1:])
    if grid.name and headed and (one_column or len(grid.rows) > 1):
        grid = replace(grid, rows=grid.rows[1:], top=grid.top + 1)
    grid = replace(grid, name=grid.name or name)
    filled = {
        address_in(grid, row, column): cell
        for row, cells in enumerate(grid.rows)
        for column, cell in enumerate(cells)
        if not is_blank(cell)
    }
    column = Column("this range", "value", "number", "", measure="meter")
    return _read(column, list(filled.values()), list(filled))


def book(**tables: Grid) -> Book:
    """Gather the tables that were given, each under the name of the sheet that it stands for."""
    if isinstance(components := tables["components"], OwnSheets):
        for name, grid in tables.items():
            if not is_empty(grid):
                cause = "Without components, every table is taken from this workbook's sheets."
                raise fault(name, grid, cause, "Leave this out, or give components too.")
        return components.sheets
    given = {
        name.capitalize(): replace(grid, name=grid.name or name)
        for name, grid in tables.items()
        if name == "components" or not is_empty(grid)
    }
    if given.keys() & {"Setups", "Crews"}:
        # Only format 2 has these arguments, so they cannot be a planner's own.
        given[layout.START.name] = Grid(layout.START.name, [[MARK], [layout.FORMAT]])
    return {**given, **components.sheets} if isinstance(components, InWorkbook) else given


def whole_book(first: Grid) -> Book:
    """Return the sheets of the workbook, which come with a formula's first argument."""
    return first.sheets if isinstance(first, InWorkbook) else {}


def stop(hours: Grid, system: Grid) -> tuple[float | None, str | None]:
    """Read the hours and the system of a stop. Either may be blank."""
    cell, column = _one_value("hours", hours), _COLUMNS["hours"]
    length = (
        None
        if is_blank(cell)
        else _read(replace(column, measure="plain"), [cell], [_address("hours", hours)])[0]
    )
    return length, shown(_one_value("system", system)) or None


def setup_cost(grid: Grid, book: Book) -> float | None:
    """Read the set-up cost, or return None to let the settings give each system its own."""
    has_settings = bool(names_of(inputs.SETTINGS, book))
    if has_settings and (is_empty(grid) or _is_setup_cost_of(book, grid)):
        return None
    return numbers(setup_cost=grid)["setup_cost"]


def today(grid: Grid, book: Book) -> date:
    """Read the date to plan from. The clock is never used, so the same cells give one result."""
    cell = _one_value("today", grid)
    if is_blank(cell):
        raise fault("today", grid, "The date to plan from is blank.", "Give a date, or TODAY().")
    return typed_date(book, cell, _address("today", grid))


def _number(name: str, grid: Grid) -> float:
    like = _COLUMNS.get(name)
    # With no time unit to convert to, a time is read as a count, and its unit is refused.
    measure = like.measure if like and like.measure in ("plain", "money", "factor") else "meter"
    column = Column("This", "value", "number", "", measure=measure)
    if name == "shape" and (
        word := spellings_of(_COLUMNS[name]).get(fold(shown(first_cell(grid))))
    ):
        return SHAPES[word]
    value: float = _read(column, [_one_value(name, grid)], [_address(name, grid)])[0]
    if like and like.bounds and value not in like.bounds:
        raise fault(name, grid, f"{like.header} cannot be {quote(value)}.", f"Give {like.bounds}.")
    return value


def _is_setup_cost_of(book: Book, grid: Grid) -> bool:
    """Tell whether the argument refers to the very cell that holds the set-up cost setting."""
    settings = SettingsSheet(book, ColumnReader(), (), {})
    return settings.address("", "setup_cost") == _address("setup_cost", grid)


def _one_value(name: str, grid: Grid) -> Cell:
    first = first_cell(grid)
    if sum(not is_blank(cell) for row in grid.rows for cell in row) > (not is_blank(first)):
        cause = f"{name} takes one value, and was given a range."
        raise fault(name, grid, cause, "Refer to one cell, and copy the formula down.")
    return first


def is_empty(grid: Grid) -> bool:
    """Tell whether an argument is left out, or has only blank cells."""
    return all(is_blank(cell) for row in grid.rows for cell in row)


def _address(name: str, grid: Grid) -> CellAddress:
    return address_in(grid, 0, 0) if grid.name else CellAddress(name)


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
