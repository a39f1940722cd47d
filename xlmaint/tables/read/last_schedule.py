"""Read the Schedule sheet back: its visits, what is marked as done, and the planner's own rows."""

import datetime
import re
from collections.abc import Iterator

from xlmaint.problems import CellAddress, InputError, Problem, remark
from xlmaint.records import Visit
from xlmaint.tables.grid import Book, Cell, CellError, Grid, cell_name
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.schema import layout
from xlmaint.wording import counted, quote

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


def own_rows(book: Book) -> dict[int, list[Cell]]:
    """Return what the planner has typed in the columns of the Schedule's table, by its row."""
    grid, table = layout.our_sheet(book, layout.SCHEDULE), layout.OCCASIONS
    if not grid:
        return {}
    header = _find_header(grid)
    first = max(header[0] if header else 0, table.top) + 1
    rows = {
        row: [layout.cell_at(grid, row, at) for at in range(table.left + len(table.columns))]
        for row in range(first, grid.top + len(grid.rows))
    }
    return {
        row: [cell.text if isinstance(cell, CellError) else cell for cell in cells]
        for row, cells in rows.items()
        if not (cells[0] == layout.OCCASION_TAG or isinstance(cells[0], int | float))
        and not all(map(is_blank, cells))
    }


def moved_rows(book: Book) -> Iterator[Problem]:
    """Yield a remark on the planner's own rows, which a new schedule puts below itself."""
    if rows := own_rows(book):
        row, cells = next(iter(rows.items()))
        text = next(cell for cell in cells if not is_blank(cell))
        yield remark(
            CellAddress(layout.SCHEDULE.name),
            f"What you typed in row {row + 1}, {quote(text)}, is kept below the new schedule"
            + f", with {counted(len(rows) - 1, 'other row')}" * (len(rows) > 1)
            + ". A formula there keeps only its value.",
            "To the right of the table, your cells are left as they are.",
        )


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
