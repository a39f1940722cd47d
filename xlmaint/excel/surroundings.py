"""Tell a formula which of the newer columns in its arguments are ours, by the workbook it is in."""

from collections.abc import Sequence

from xlmaint.excel import orders
from xlmaint.excel.arguments import InWorkbook
from xlmaint.excel.orders import Orders
from xlmaint.excel.request import Request
from xlmaint.tables.grid import Grid
from xlmaint.tables.read.headers import find_heading
from xlmaint.tables.read.mapping import Mappings
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.schema import inputs, layout

_AREAS = {layout.START.name: "A1:A2", inputs.MAPPING.name: "A:Z"}
_SHEETS = [each for each in inputs.SHEETS if any(column.since > 1 for column in each.columns)]


def still_needed(request: Request, arguments: Sequence[Grid]) -> Orders:
    """Ask for the workbook's format and its Mapping, if a newer column has anything in it."""
    unsent = [name for name in _AREAS if name not in request.grids]
    if not (unsent and any(map(_has_newer_values, arguments))):
        return []
    return [order for name in unsent for order in orders.send(name, name, _AREAS[name])]


def in_their_workbook(request: Request, arguments: Sequence[Grid]) -> list[Grid]:
    """Return the arguments. In a workbook of format 2, the first says so."""
    book = {name: grid for name in _AREAS if (grid := request.grids.get(name))}
    if (layout.format_number(book) or 1) < 2 or not arguments:
        return list(arguments)
    # A formula is given its tables in our own words. Only the columns to ignore still count.
    mappings = Mappings(book)
    ignored = [
        [sheet.name, header, inputs.IGNORE]
        for sheet in _SHEETS
        for header, column in mappings.of(sheet).renames.items()
        if column is None
    ]
    headers = [inputs.MAPPING.column(name).header for name in ("sheet", "your_column", "means")]
    book[inputs.MAPPING.name] = Grid(inputs.MAPPING.name, [headers, *ignored])
    return [InWorkbook(**vars(arguments[0]), sheets=book), *arguments[1:]]


def _has_newer_values(grid: Grid) -> bool:
    headings = filter(None, (find_heading(sheet, grid, {}, format=1) for sheet in _SHEETS))
    return any(
        index < len(row) and not is_blank(row[index])
        for heading in headings
        for index, _ in heading.withheld
        for row in grid.rows[heading.row + 1 :]
    )
