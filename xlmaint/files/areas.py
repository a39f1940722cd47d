"""Describe rectangles of cells, and read and write their names, such as B2:D9."""

import re
from functools import cache
from typing import NamedTuple

from xlmaint.tables.grid import SHEET_COLUMNS, SHEET_ROWS, Block, cell_name, column_letters

_CORNER = re.compile(r"\$?([A-Za-z]{1,3})?\$?([0-9]+)?")


class Area(NamedTuple):
    """An area is a rectangle of cells. All four edges count from 0 and belong to it."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def named(cls, name: str) -> "Area":
        """Return the area that a name such as B2, $B$2:$D$9, B:D or 2:9 stands for."""
        rows, columns = [], []
        for corner in name.split(":"):
            found = _CORNER.fullmatch(corner)
            if not found or not any(found.groups()):
                raise ValueError(f"{name!r} is no range of cells")
            letters, digits = found.groups()
            rows += [int(digits) - 1] if digits else [0, SHEET_ROWS - 1]
            columns += [column_number(letters)] if letters else [0, SHEET_COLUMNS - 1]
        return cls(min(rows), min(columns), max(rows), max(columns))

    @classmethod
    def of(cls, block: Block) -> "Area":
        """Return the area of all cells that a block fills or empties."""
        bottom = SHEET_ROWS if block.clear_below else block.top + len(block.rows)
        return cls(block.top, block.left, bottom - 1, block.left + block.width - 1)

    def __str__(self) -> str:
        first, last = cell_name(self.top, self.left), cell_name(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"

    def on(self, sheet: str) -> str:
        """Return a reference to this area on a sheet that stays as it is when it is copied."""
        corners = dict.fromkeys([(self.top, self.left), (self.bottom, self.right)])
        cells = ":".join(f"${column_letters(column)}${row + 1}" for row, column in corners)
        return "'{}'!{}".format(sheet.replace("'", "''"), cells)

    def holds(self, row: int, column: int) -> bool:
        """Tell whether a cell lies in this area."""
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def covers(self, other: "Area") -> bool:
        """Tell whether the other area lies wholly in this one."""
        return self.holds(other.top, other.left) and self.holds(other.bottom, other.right)

    def meets(self, other: "Area") -> bool:
        """Tell whether the two areas share a cell."""
        in_rows = self.top <= other.bottom and other.top <= self.bottom
        return in_rows and self.left <= other.right and other.left <= self.right

    def joined(self, other: "Area") -> "Area":
        """Return the smallest area that covers both this one and the other."""
        return Area(
            min(self.top, other.top),
            min(self.left, other.left),
            max(self.bottom, other.bottom),
            max(self.right, other.right),
        )


WHOLE_SHEET = Area(0, 0, SHEET_ROWS - 1, SHEET_COLUMNS - 1)


@cache
def column_number(letters: str | bytes) -> int:
    """Return the number of the column with these letters: 0 for A, 26 for AA."""
    number = 0
    for code in (letters.encode() if isinstance(letters, str) else letters).upper():
        number = number * 26 + code - ord("A") + 1
    return number - 1
