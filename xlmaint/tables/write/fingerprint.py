"""Let worksheet formulas alone tell whether the inputs have changed since a result was made.

Two sums over the input sheets are computed twice: here, when a result is written, and all the
time by the formulas below. Saved workbooks hold those formulas, so the sums must never change.

The formulas reach the sheets through names that each run points anew, and in format 1 through
INDIRECT. They run at every edit of their sheet, so they look less closely at more cells: the sum of
the numbers of a whole sheet; each value and its place in the last `_PLACED_ROWS`, and in a margin
beyond; and the letters of each text in the last `_SPELLED_ROWS`.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from xlmaint.site.clock import day_number
from xlmaint.tables.grid import (
    SHEET_ROWS,
    Block,
    Book,
    Cell,
    Grid,
    cell_name,
    column_letters,
)
from xlmaint.tables.read.sheets import grid_of
from xlmaint.tables.read.site_reader import find_table
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.schema.declarations import Sheet
from xlmaint.tables.schema.workings import CHANGED, CURRENT

_PLACED_ROWS, _SPELLED_ROWS = 1_000, 200
_LETTERS = 16
_MARGIN_ROWS, _MARGIN_COLUMNS = 50, 3
_MAX_COLUMNS = 60
_LAST_ROW = SHEET_ROWS - 1
_ROW_STEP, _COLUMN_STEP = 0.618034, 1.324718
# Hosts disagree about the length of an emoji or a carriage return.
_UNEVEN_TEXT = re.compile("[\U00010000-\U0010ffff\r]")


@dataclass(frozen=True)
class Fingerprint:
    """A fingerprint's `watched` tells the formulas where to look, and its sums what to find."""

    watched: Block
    by_sheet: Block
    detail: float
    total: float


def fingerprint(book: Book) -> Fingerprint:
    """Work out the sums over all input sheets."""
    sheets = [_Watched.of(_grid(book, sheet)) for sheet in inputs.SHEETS]
    sums = [(sheet.detail(), sheet.total()) for sheet in sheets]
    watched = layout.WATCHED.block([sheet.references() for sheet in sheets])
    detail, total = map(math.fsum, zip(*sums, strict=True))
    return Fingerprint(watched, layout.SUMS_THEN.block(sums), detail, total)


def _grid(book: Book, sheet: Sheet) -> Grid:
    """Return the grid that is read as a sheet. A missing one counts as empty."""
    grid = grid_of(book, sheet)
    if grid is None and sheet is inputs.COMPONENTS and book and (table := find_table(book, sheet)):
        return table.grid
    return grid or Grid(sheet.name, [])


@dataclass(frozen=True)
class _Watched:
    """A watched sheet's values end before row `rows` and column `columns`."""

    grid: Grid
    rows: int
    columns: int

    @classmethod
    def of(cls, grid: Grid) -> "_Watched":
        """The extent counts values only, since the doors differ in the blanks that they bring."""
        rows = columns = 0
        for index, row in enumerate(grid.rows, 1):
            width = len(row)
            while width and row[width - 1] in (None, ""):
                width -= 1
            if width:
                rows, columns = index, max(columns, width)
        return cls(grid, grid.top + rows if rows else 1, grid.left + columns if rows else 1)

    def references(self) -> list[Cell]:
        sheet = "'" + self.grid.name.replace("'", "''") + "'!"
        row, column = self.rows - 1, min(self.columns, _MAX_COLUMNS) - 1
        beyond = min(row + _MARGIN_ROWS, _LAST_ROW), min(column + _MARGIN_COLUMNS, _MAX_COLUMNS - 1)
        placed = f"{sheet}A{self._first_row(_PLACED_ROWS) + 1}:{cell_name(*beyond)}"
        spelled = f"{sheet}A{self._first_row(_SPELLED_ROWS) + 1}:{cell_name(row, column)}"
        whole = f"{sheet}A:{column_letters(_MAX_COLUMNS - 1)}"
        # In brackets: a spreadsheet swallows an apostrophe at the start of a cell.
        return [f"({whole})", f"({placed})", f"({spelled})", int(self._text_is_even())]

    def detail(self) -> float:
        even = self._text_is_even()
        terms = []
        for place, cell in self._last_cells(_PLACED_ROWS):
            if isinstance(cell, str):
                terms.append(math.sin(place + even * len(cell)))
            elif (number := self._number(cell)) is not None:
                terms.append(math.sin(place + number * (abs(number) < 1e12) % 997))
        for place, cell in self._last_cells(_SPELLED_ROWS):
            if even and isinstance(cell, str):
                letters = [cell[len(cell) * k // _LETTERS] for k in range(_LETTERS)] + [cell[-1]]
                code = sum(ord(letter) * k * k for k, letter in enumerate(letters, 1))
                terms.append(math.sin(place + code))
        return math.fsum(terms)

    def total(self) -> float:
        width = max(0, _MAX_COLUMNS - self.grid.left)
        numbers = (self._number(cell) for row in self.grid.rows for cell in row[:width])
        return math.fsum(number for number in numbers if number is not None and number != 1)

    def _first_row(self, rows: int) -> int:
        return max(0, self.rows - rows)

    def _last_cells(self, count: int) -> Iterator[tuple[float, Cell]]:
        """The filled cells of the last rows, each with a number that stands for its place."""
        first = max(self._first_row(count), self.grid.top)
        rows = self.grid.rows[first - self.grid.top : self.rows - self.grid.top]
        for row_number, row in enumerate(rows, first + 1):
            for column_number, cell in enumerate(row, self.grid.left + 1):
                if cell not in (None, "") and column_number <= _MAX_COLUMNS:
                    yield row_number * _ROW_STEP + column_number * _COLUMN_STEP, cell

    def _text_is_even(self) -> bool:
        cells = (cell for _, cell in self._last_cells(_PLACED_ROWS))
        return not any(isinstance(cell, str) and _UNEVEN_TEXT.search(cell) for cell in cells)

    def _number(self, cell: Cell) -> float | None:
        if isinstance(cell, date):
            return day_number(cell) - self.grid.epoch.toordinal()
        return cell if isinstance(cell, int | float) else None


def sheet_formulas(whole: str, placed: str, spelled: str, even: str) -> tuple[str, str]:
    """Return the array formulas for a sheet's two sums, given the names of its ranges."""

    def waves(cells: str, code: str) -> str:
        place = f"ROW({cells})*{_ROW_STEP}+COLUMN({cells})*{_COLUMN_STEP}"
        return f'SUM(IFERROR(SIN({place}+{code})*({cells}<>""),0))'

    number = f"MOD({placed}*(ABS({placed})<1E+12),997)"
    value = f"IF(ISTEXT({placed}),{even}*LEN({placed}),{number})"
    letters = [f"MID({spelled},1+LEN({spelled})*{k}/{_LETTERS},1)" for k in range(_LETTERS)]
    letters.append(f"RIGHT({spelled},1)")
    code = "+".join(f"_xlfn.UNICODE({letter})*{k * k}" for k, letter in enumerate(letters, 1))
    # Dividing by FALSE leaves a number out.
    spelling = waves(spelled, f"({code})/ISTEXT({spelled})")
    return (
        f"IFERROR({waves(placed, value)}+{even}*{spelling},0)",
        # Ones are left out because only some hosts count TRUE among them.
        f'IFERROR(SUMIF({whole},">1")+SUMIF({whole},"<1"),0)',
    )


def state_formula(details: str, totals: str, detail: str, total: str) -> str:
    """Compare the ranges of live sums with the cells of one result's stamp."""
    same = (
        f"AND(ABS(SUM({details})-{detail})<0.000001,"
        f"ABS(SUM({totals})-{total})<0.000001+ABS({total})/10^11)"
    )
    return f'IF(ISNUMBER({detail}),IF({same},"{CURRENT}","{CHANGED}"),"")'


def state_of(now: tuple[float, float], detail: Cell, total: Cell) -> str:
    """Return what that formula gives."""
    if not (isinstance(detail, int | float) and isinstance(total, int | float)):
        return ""
    same = abs(now[0] - detail) < 1e-6 and abs(now[1] - total) < 1e-6 + abs(total) / 1e11
    return CURRENT if same else CHANGED
