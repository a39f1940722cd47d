"""The Schedule sheet read back: the last plan's visits, and what the planner marked as done."""

import datetime
from dataclasses import dataclass

from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.tables.grid import Book, Cell, Grid, cell_name
from xlmaint.tables.schema import layout
from xlmaint.tables.write.fingerprint import epoch

_NEEDED = ("Date", "System", "Component", "Due", "Done on")


@dataclass(frozen=True)
class ScheduledVisit:
    """`done_on` is what was typed for this activity, else for its occasion, else None.

    `address` is the cell in which that was typed, or the activity's own empty one.
    """

    date: datetime.date
    system: str
    component: str
    visit: int
    done_on: Cell
    address: CellAddress
    due: datetime.date | None


def read_schedule(book: Book) -> list[ScheduledVisit]:
    """The activities on our Schedule sheet; none if it is missing, empty or the planner's own.

    Raises InputError for a "Done on" entry that belongs to no activity, so that it is not lost.
    """
    grid = layout.our_sheet(book, layout.SCHEDULE)
    header = grid and _find_header(grid)
    if not grid or not header:
        return []
    top, columns = header
    visits = []
    strays = []
    headings: dict[tuple[Cell, str], tuple[Cell, CellAddress] | None] = {}
    for row in range(top + 1, grid.top + len(grid.rows)):
        cells = (layout.cell_at(grid, row, at) for at in (0, *columns))
        tag, day, system, component, due, done = cells
        day, system = _date(day, grid), _text(system)
        address = CellAddress(grid.name, cell_name(row, columns[-1]))
        entry = (done, address) if _text(done).strip() else None
        if tag == layout.OCCASION_TAG:
            headings[day, system] = entry
        elif day and isinstance(tag, int | float) and _text(component):
            own_or_shared = entry or headings.get((day, system)) or (None, address)
            what = day, system, _text(component), int(tag)
            visits.append(ScheduledVisit(*what, *own_or_shared, _date(due, grid)))
        elif entry:
            strays.append(address)
    if strays:
        cause = "This Done on entry is not beside a scheduled activity."
        remedy = "Move it to the activity's row, or clear it and add the work to History."
        raise InputError(Problem(address, cause, remedy) for address in strays)
    return visits


def _find_header(grid: Grid) -> tuple[int, list[int]] | None:
    """The header's row and the needed columns, wherever inserted cells have pushed them."""
    for row, cells in enumerate(grid.rows, grid.top):
        if all(header in cells for header in _NEEDED):
            return row, [grid.left + cells.index(header) for header in _NEEDED]
    return None


def _date(cell: Cell, grid: Grid) -> datetime.date | None:
    if isinstance(cell, datetime.date):
        return datetime.date.fromordinal(cell.toordinal())
    if isinstance(cell, int | float) and 1 < cell < (datetime.date.max - epoch(grid)).days:
        return epoch(grid) + datetime.timedelta(int(cell))
    return None


def _text(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)
