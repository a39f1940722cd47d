"""Provide what all readers share: the choice of sheets, and grids built from scattered cells."""

from collections.abc import Callable, Iterable

from xlmaint.files.areas import Area
from xlmaint.files.faults import damaged, refusal
from xlmaint.tables.grid import SHEET_COLUMNS, SHEET_ROWS, Cell, CellError, Grid, cell_name

Wanted = Callable[[list[str]], list[str]]
"""Such a function takes the names of all sheets, and returns those to read."""

MAX_CELLS = 25_000_000
"""One sheet may have this many cells, counting the blanks before the last value of each row."""

_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
    0x2B: "#GETTING_DATA",
}


def error_numbered(code: int) -> CellError:
    """Return the cell error that the binary formats mean by this number."""
    return CellError(_ERRORS.get(code, "#ERROR!"))


class GridBuilder:
    """A grid builder collects cells in any order. A row takes room only up to its last value."""

    def __init__(self, name: str, date1904: bool = False) -> None:
        self._name = name
        self._date1904 = date1904
        self._rows: dict[int, list[Cell]] = {}
        self._gaps = 0

    def row(self, number: int) -> list[Cell]:
        """Return the cells of a row so far. A reader in a hurry may append to them."""
        return self._rows.setdefault(number, [])

    def put(self, row: int, column: int, value: Cell) -> None:
        """Set a cell's value, unless that is blank."""
        if value is None or value == "":
            return
        if not 0 <= column < SHEET_COLUMNS:
            raise damaged(f"a cell of {self._name} lies outside the sheet")
        cells = self.row(row)
        if column >= len(cells):
            self.reserve(column + 1 - len(cells), row, column)
            cells += [None] * (column + 1 - len(cells))
        cells[column] = value

    def reserve(self, count: int, row: int, column: int) -> None:
        """Account for cells that take memory, though the file may hardly mention them."""
        self._gaps += count
        if self._gaps > MAX_CELLS:
            raise refusal(
                self._name,
                f"By this cell the sheet spans more than {MAX_CELLS:,} cells, which is the limit.",
                "Delete what lies far to the right of the table or below it.",
                cell_name(row, column),
            )

    def grid(self, merged: Iterable[Area] = ()) -> Grid:
        """Return the grid of the cells so far, with the values of `merged` areas filled down."""
        used = [number for number, cells in self._rows.items() if cells]
        if used and not 0 <= min(used) <= max(used) < 16 * SHEET_ROWS:
            raise damaged(f"a row of {self._name} lies outside the sheet")
        height = max(used, default=-1) + 1
        self._fill_down(merged, height)
        rows = [self._rows.get(number, ()) for number in range(height)]
        return Grid(self._name, rows, date1904=self._date1904)

    def _fill_down(self, merged: Iterable[Area], height: int) -> None:
        """Repeat a value that is merged over several rows in each that holds anything else."""
        for area in merged:
            first = self._rows.get(area.top, [])
            if area.left < len(first):
                below = range(area.top + 1, min(area.bottom + 1, height))
                self.reserve(len(below), area.top, area.left)
                for row in below:
                    if self._rows.get(row):
                        self.put(row, area.left, first[area.left])
