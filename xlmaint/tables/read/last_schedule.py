"""Read the Schedule sheet back: its visits, and what the planner marked as done."""

import datetime
import re

from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.records import Visit
from xlmaint.tables.grid import Book, Cell, Grid, cell_name
from xlmaint.tables.schema import layout

_NEEDED = ("Date", "System", "Component", "Due", "Done on")


def read_schedule(book: Book) -> list[Visit]:
    """Return the visits on our Schedule sheet, or none if it is missing or the planner's own.

    A visit's mark is its own "Done on" entry, or else its occasion's. Raise InputError for an entry
    that belongs to no visit, so that it is not lost.
    """
    grid = layout.our_sheet(book, layout.SCHEDULE)
    header = grid and _find_header(grid)
    if not grid or not header:
        return []
    top, columns = header
    visits = []
    strays = []
    headings: dict[tuple[Cell, str | None], tuple[Cell, CellAddress] | None] = {}
    for row in range(top + 1, grid.top + len(grid.rows)):
        cells = (layout.cell_at(grid, row, at) for at in (0, *columns))
        tag, day, system, component, due, done = cells
        day, system = _date(day, grid), _text(system)
        address = CellAddress(grid.name, cell_name(row, columns[-1]))
        entry = (done, address) if _text(done).strip() else None
        if tag == layout.OCCASION_TAG:
            headings[day, system] = entry
            # What several systems share holds until the next heading.
            headings[day, None] = entry if re.fullmatch(f"[0-9]+{layout.SEVERAL}", system) else None
        elif day and isinstance(tag, int | float) and _text(component):
            own_or_shared = (
                entry or headings.get((day, None)) or headings.get((day, system)) or (None, address)
            )
            visits.append(Visit(day, _text(component), _date(due, grid), system, *own_or_shared))
        elif entry:
            strays.append(address)
    if strays:
        cause = "This Done on entry is not beside a scheduled visit."
        remedy = "Move it to the visit's row, or clear it and add the work to History."
        raise InputError(Problem(address, cause, remedy) for address in strays)
    return visits


def _find_header(grid: Grid) -> tuple[int, list[int]] | None:
    """Find the header's row and the needed columns, wherever inserted cells have pushed them."""
    for row, cells in enumerate(grid.rows, grid.top):
        if all(header in cells for header in _NEEDED):
            return row, [grid.left + cells.index(header) for header in _NEEDED]
    return None


def _date(cell: Cell, grid: Grid) -> datetime.date | None:
    if isinstance(cell, datetime.date):
        return datetime.date.fromordinal(cell.toordinal())
    if isinstance(cell, int | float) and 1 < cell < (datetime.date.max - grid.epoch).days:
        return grid.epoch + datetime.timedelta(int(cell))
    return None


def _text(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)
