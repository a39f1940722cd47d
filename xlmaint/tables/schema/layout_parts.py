"""Define what the result sheets are declared with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from xlmaint.tables.grid import Block, Cell

MARK = "xlmaint"
"""Cell A1 of every result sheet holds this text, unseen. A sheet without it is the planner's."""

Style = Literal[
    "name", "text", "remark", "count", "cost", "change", "amount", "hours", "percent",
    "date", "day", "month", "entry", "mark",
]  # fmt: skip
Rows = Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Column:
    """This is a column of results. `{unit}` in its header stands for the time unit.

    When too long for its cell, a text wraps, a remark runs on, and anything else shrinks.
    A change is a cost that can be negative.
    """

    header: str
    style: Style
    help: str = ""
    width: float = 12


@dataclass(frozen=True)
class Table:
    """A table has a header in row `top`, counted from 0, over `height` rows or any number.

    The rows of a `tagged` table begin with a tag in column A, unseen, for formats to go by.
    A row has room for this many `lines`.
    """

    sheet: str
    top: int
    columns: tuple[Column, ...]
    height: int | None = None
    left: int = 1
    tagged: bool = False
    lines: int = 1

    def column_of(self, header: str) -> int:
        """Return where the column with this header stands on the sheet."""
        return self.left + [column.header for column in self.columns].index(header)

    def is_filled_by(self, block: Block) -> bool:
        """Tell whether a block is this table's, and has anything in it."""
        is_here = (block.sheet, block.top, block.left + self.tagged) == (
            self.sheet,
            self.top,
            self.left,
        )
        return is_here and any(block.rows[1:])

    def block(self, rows: Rows, unit: str = "time unit") -> Block:
        """Return the header and `rows`, to replace whatever the table held."""
        tag: list[Cell] = [None] * self.tagged
        header = tag + [column.header.format(unit=unit) or None for column in self.columns]
        if self.height is not None and len(rows) > self.height:
            raise ValueError(f"{len(rows)} rows do not fit a table of {self.height}")
        padding: Rows = [()] * ((self.height or 0) - len(rows))
        return Block(
            self.sheet,
            self.top,
            self.left - self.tagged,
            len(header),
            [header, *rows, *padding],
            clear_below=self.height is None,
        )


@dataclass(frozen=True)
class Spot:
    """A spot is one cell."""

    sheet: str
    row: int
    column: int = 1

    def block(self, *values: Cell) -> Block:
        """Return `values` for this cell and those to its right."""
        return Block(self.sheet, self.row, self.column, len(values), [values])


@dataclass(frozen=True)
class ChartRows:
    """These rows hold only a chart. The template hides them for as long as that would be empty."""

    sheet: str
    rows: range

    def block(self) -> Block:
        """Return the block that shows them."""
        return Block(self.sheet, self.rows.start, 0, 0, [()] * len(self.rows), unhides=True)


@dataclass(frozen=True)
class ResultSheet:
    """A result sheet has its mark and title in the first row, and a subtitle in the second."""

    name: str
    purpose: str

    def mark(self) -> Block:
        """Return the block that marks the sheet as ours."""
        return Spot(self.name, 0, 0).block(MARK)

    def heading(self, subtitle: str) -> Block:
        """Return the mark, the title and a line on where the results came from."""
        return Block(self.name, 0, 0, 2, [(MARK, self.name), (None, subtitle)])
