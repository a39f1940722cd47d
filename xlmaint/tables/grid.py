"""Hold the cells that are read from sheets, and the blocks that are written to them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

SHEET_ROWS = 2**20
SHEET_COLUMNS = 2**14


@dataclass(frozen=True)
class CellError:
    """A cell error is no usable value: `#DIV/0!` and its kin, or `UNSAVED_FORMULA`."""

    text: str


UNSAVED_FORMULA = CellError("a formula with no saved value")

Cell = str | float | bool | date | CellError | None
"""A date may also arrive as its serial number, and anything as text."""


@dataclass(frozen=True)
class Grid:
    """A grid is the cells of a sheet or range, in ragged rows. `top` and `left` count from 0."""

    name: str
    rows: Sequence[Sequence[Cell]]
    top: int = 0
    left: int = 0
    date1904: bool = False

    @property
    def epoch(self) -> date:
        """Return the date whose serial number is 0."""
        return day_zero(self.date1904).date()


Book = Mapping[str, Grid]
"""A book has grids by the name of their sheet."""


@dataclass(frozen=True)
class Block:
    """A block is values to put in a sheet, from row `top` and column `left`, counted from 0.

    Rows shorter than `width` are padded with blanks. With `clear_below`, these columns are
    emptied from the block's end down, so that no old rows remain. Other cells are left alone.
    A block that `unhides` has no values, and only brings its rows into view.
    """

    sheet: str
    top: int
    left: int
    width: int
    rows: Sequence[Sequence[Cell]]
    clear_below: bool = False
    unhides: bool = False


def day_zero(date1904: bool) -> datetime:
    """Return the moment whose serial number is 0."""
    return datetime(1904, 1, 1) if date1904 else datetime(1899, 12, 30)


def column_letters(column: int) -> str:
    """Return a column's letters: A for 0, and AA for 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    """Return a cell's name: B3 for row 2 and column 1."""
    return f"{column_letters(column)}{row + 1}"


def edited(book: Book, blocks: Iterable[Block]) -> Book:
    """Return the book with these blocks in it. None of them may clear what lies below it."""
    grids = dict(book)
    date1904 = any(grid.date1904 for grid in book.values())
    for block in blocks:
        grid = grids.get(block.sheet) or Grid(block.sheet, [], date1904=date1904)
        grids[block.sheet] = _with(grid, block)
    return grids


def _with(grid: Grid, block: Block) -> Grid:
    top, left = min(grid.top, block.top), min(grid.left, block.left)
    margin: list[Cell] = [None] * (grid.left - left)
    rows: list[Sequence[Cell]] = [[*margin, *row] if margin else row for row in grid.rows]
    rows[:0] = [()] * (grid.top - top)
    rows += [()] * (block.top - top + len(block.rows) - len(rows))
    start = block.left - left
    for at, values in enumerate(block.rows, block.top - top):
        row = [*rows[at], *[None] * (start + block.width - len(rows[at]))]
        row[start : start + block.width] = [*values, *[None] * (block.width - len(values))]
        rows[at] = row
    return replace(grid, rows=rows, top=top, left=left)
