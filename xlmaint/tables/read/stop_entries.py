"""Read what a planner has typed about a stop."""

from xlmaint.problems import CellAddress, stop_on_errors
from xlmaint.tables.grid import Book, cell_name
from xlmaint.tables.read.column_reader import ColumnReader, Source
from xlmaint.tables.read.parsing.words import shown
from xlmaint.tables.schema import inputs, layout


def typed_stop(book: Book) -> tuple[float | None, str | None]:
    """Return the hours and the system on the sheet Stopped now, or raise InputError."""
    if (grid := layout.our_sheet(book, layout.STOP)) is None:
        return None, None
    spots = layout.STOP_HOURS, layout.STOP_SYSTEM
    hours, system = (layout.cell_at(grid, each.row, each.column) for each in spots)
    place, reader = CellAddress(grid.name, cell_name(spots[0].row, spots[0].column)), ColumnReader()
    (read,) = reader.read(
        Source(inputs.OPPORTUNITIES.column("hours"), [hours], lambda _: place)
    ).values
    stop_on_errors(reader.problems)
    return read, shown(system) or None
