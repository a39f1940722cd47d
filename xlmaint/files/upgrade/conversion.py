"""Make a workbook of ours from input that we cannot write to: CSV, .xls, .xlsb or .ods."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, groupby

from xlmaint.files.ooxml.transplant import Transplant
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.upgrade.input_sheets import format_inputs, without_settings
from xlmaint.files.upgrade.result_sheets import filled_charts, reserved_cells
from xlmaint.files.writing import input_tables, put_blocks
from xlmaint.problems import CellAddress, Problem, remark
from xlmaint.tables.grid import Block, Book, Cell, Grid
from xlmaint.tables.read.column_reader import ColumnReader, Source
from xlmaint.tables.read.mapping import Mappings
from xlmaint.tables.read.parsing.numbers import written
from xlmaint.tables.read.parsing.words import shown
from xlmaint.tables.read.settings import SETTING_NAMES, SettingsSheet
from xlmaint.tables.read.site_reader import format_of
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema import inputs, layout

# This matches neither 007, 1.10 nor a German 1.234, and no more digits than a cell keeps.
_SURELY_A_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,9})(\.([0-9]?[1-9]|[0-9]{3,4}[1-9]))?")
_NOT_IN_A_NAME = re.compile(r"[\\/?*\[\]:\x00-\x1f]|^'|'$")
_NAME_LENGTH = 31

_ColumnPart = tuple[Table, Sequence[int], int, Source]
"""A column part is cells of one kind: their table, rows and column, and the cells themselves."""


@dataclass(frozen=True)
class Converted:
    """A converted workbook has its bytes, and notes on whatever did not come into it as it was."""

    data: bytes
    notes: tuple[Problem, ...] = ()


def workbook_from(book: Book, template: bytes) -> Converted:
    """Return the blank `template` with all of `book` in it. Each cell keeps its address."""
    workbook = without_settings(template)
    if any(grid.date1904 for grid in book.values()):
        workbook.count_from_1904()  # A date may have come as a bare number.
    transplant = Transplant(without_settings(template), workbook)
    tables = input_tables(book, format_of(book))
    typed = _typed_rows(book, tables)
    blocks = [_block(table.sheet.name, typed[table.grid.name]) for table in tables]
    for table in tables:
        workbook.empty(workbook.worksheet(table.sheet.name))
    format_inputs(transplant, map(_under_our_name, tables), book)
    notes = []
    for grid in (grid for grid in book.values() if grid.name not in typed and grid.rows):
        if layout.is_ours(grid) and workbook.sheet(grid.name):
            blocks += _result_blocks(transplant.template, grid)
            continue
        name = _free_name(workbook, grid.name)
        workbook.add_sheet(name)
        blocks.append(_block(name, grid.rows))
        if name != grid.name:
            cause = f'This sheet is now called "{name}".'
            notes.append(remark(CellAddress(grid.name), cause))
    put_blocks(workbook, [*blocks, *filled_charts(book)])
    return Converted(workbook.to_bytes(), tuple(notes))


def _typed_rows(book: Book, tables: list[Table]) -> dict[str, list[list[Cell]]]:
    """Return each table's rows by its grid's name, with text read as numbers and dates."""
    rows = {table.grid.name: _with_own_numbers(table) for table in tables}
    reader = ColumnReader(tables=tables)
    SettingsSheet(book, reader, (), {})
    parts = [part for table in tables for part in _column_parts(book, table)]
    results = [_values(reader, source) for *_, source in parts]
    left = (source for (*_, source), values in zip(parts, results, strict=True) if values is None)
    marks_needed = any(_is_ambiguous(cell) for source in left for cell in source.cells)
    for (table, numbers, column, source), values in zip(parts, results, strict=True):
        for number, cell, value in zip(numbers, source.cells, values or (), strict=False):
            is_proof = marks_needed and isinstance(value, float) and not shown(cell).isdigit()
            if isinstance(cell, str) and value is not None and not is_proof:
                rows[table.grid.name][number][column] = value
    return rows


def _column_parts(book: Book, table: Table) -> Iterator[_ColumnPart]:
    if table.sheet is inputs.SETTINGS and {"setting", "value"} <= table.cells.keys():
        for row, name, value in zip(
            table.rows, table.cells["setting"], table.cells["value"], strict=True
        ):
            header = SETTING_NAMES.match(shown(name))
            if header and header.column.kind in ("number", "date"):
                source = replace(Source.of(table, "value"), column=header.column, header=header)
                yield table, [row], table.columns["value"], replace(source, cells=[value])
        return
    coded = Mappings(book).of(table.sheet).codes
    for field, column in table.columns.items():
        if (
            table.rows
            and table.sheet.column(field).kind in ("number", "date")
            and field not in coded
        ):
            yield table, table.rows, column, Source.of(table, field)


def _values(reader: ColumnReader, source: Source) -> list[Cell] | None:
    """Return the cells' values, or None if any has a unit of its own, a fault or a note."""
    reader.problems.clear()
    # A unit in the header stays there, so it must not be applied to the numbers as well.
    parsed = reader.read(replace(source, header=None) if source.column.kind == "number" else source)
    has_units = parsed.numbers is not None and bool(parsed.numbers.units)
    return None if reader.problems or has_units else parsed.values


def _is_ambiguous(cell: Cell) -> bool:
    number = written(cell) if isinstance(cell, str) else None
    return number is not None and number.is_ambiguous


def _with_own_numbers(table: Table) -> list[list[Cell]]:
    """Return the rows, with a planner's own CSV column as numbers if each cell surely is one."""
    rows = [list(row) for row in table.grid.rows]
    if not all(isinstance(cell, str | None) for row in rows for cell in row):
        return rows
    for column, _ in table.heading.strangers:
        body = [rows[n] for n in table.rows if column < len(rows[n]) and rows[n][column]]
        if all(_SURELY_A_NUMBER.fullmatch(str(row[column])) for row in body):
            for row in body:
                row[column] = float(str(row[column]))
    return rows


def _under_our_name(table: Table) -> Table:
    grid = replace(table.grid, name=table.sheet.name)
    return replace(table, heading=replace(table.heading, grid=grid))


def _block(name: str, rows: Sequence[Sequence[Cell]]) -> Block:
    return Block(name, 0, 0, max(map(len, rows), default=0), rows)


def _result_blocks(template: Workbook, grid: Grid) -> Iterator[Block]:
    """Yield the values of a result sheet, in strips that pass around the template's own cells."""
    reserved = reserved_cells(template, grid.name)
    for column in range(max(map(len, grid.rows))):
        free = [(row, column) not in reserved for row in range(len(grid.rows))]
        for is_free, strip in groupby(range(len(free)), free.__getitem__):
            rows = list(strip)
            values = [[layout.cell_at(grid, row, column)] for row in rows]
            if is_free and any(value != [None] for value in values):
                yield Block(grid.name, rows[0], column, 1, values)


def _free_name(workbook: Workbook, wanted: str) -> str:
    name = _NOT_IN_A_NAME.sub("_", wanted[:_NAME_LENGTH]) or "Sheet"
    numbered = (f"{name[: _NAME_LENGTH - 6]} ({number})" for number in count(2))
    return next(n for n in chain([name], numbered) if workbook.sheet(n) is None)
