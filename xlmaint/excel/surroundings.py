"""Give a formula what it needs of the workbook that it is in, besides its arguments."""

from collections.abc import Sequence

from xlmaint.excel import orders
from xlmaint.excel.arguments import BLANK, InWorkbook, OwnSheets, is_empty
from xlmaint.excel.formulas import MAINT_NOW, MAINT_SCHEDULE, READ_THE_WORKBOOK
from xlmaint.excel.orders import Orders
from xlmaint.excel.request import Request
from xlmaint.tables.grid import Grid
from xlmaint.tables.read.headers import find_heading
from xlmaint.tables.read.mapping import Mappings
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.read.sheets import sheets_needed
from xlmaint.tables.schema import inputs, layout

_AREAS = {layout.START.name: "A1:A2", inputs.MAPPING.name: "A:Z"}
_SHEETS = [each for each in inputs.SHEETS if any(column.since > 1 for column in each.columns)]


def still_needed(request: Request, formula: str, arguments: Sequence[Grid]) -> Orders:
    """Ask for the workbook's format and its Mapping, if a newer column has anything in it.

    For a formula that reads the workbook, ask for every sheet that its button would.
    """
    if wanted := _own_sheets(request, formula, arguments):
        missing = (name for name in wanted if name not in request.grids)
        return [order for name in missing for order in orders.send(name, name, wanted[name])]
    unsent = [name for name in _AREAS if name not in request.grids]
    if not (unsent and any(map(_has_newer_values, arguments))):
        return []
    return [order for name in unsent for order in orders.send(name, name, _AREAS[name])]


def in_their_workbook(request: Request, formula: str, arguments: Sequence[Grid]) -> list[Grid]:
    """Return the arguments. The first brings those of the workbook's sheets that matter."""
    if wanted := _own_sheets(request, formula, arguments):
        sheets = {name: grid for name in wanted if (grid := request.grids.get(name))}
        return [OwnSheets(**vars(next(iter(arguments), BLANK)), sheets=sheets), *arguments[1:]]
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


def _own_sheets(request: Request, formula: str, arguments: Sequence[Grid]) -> dict[str, str]:
    """Return the sheets that a formula reads, each with the part that it needs, or else a blank."""
    first = next(iter(arguments), BLANK)
    has_components = formula != MAINT_NOW.__name__ and (first.name or not is_empty(first))
    if formula not in READ_THE_WORKBOOK or has_components:
        return {}
    wanted = dict.fromkeys(sheets_needed(request.protected), "")
    for name in request.protected:
        if name.casefold() == layout.START.name.casefold():
            wanted[name] = _AREAS[layout.START.name]
        elif (
            name.casefold() == layout.SCHEDULE.name.casefold()
            and formula == MAINT_SCHEDULE.__name__
        ):
            wanted[name] = ""
    return wanted


def _has_newer_values(grid: Grid) -> bool:
    headings = filter(None, (find_heading(sheet, grid, {}, format=1) for sheet in _SHEETS))
    return any(
        index < len(row) and not is_blank(row[index])
        for heading in headings
        for index, _ in heading.withheld
        for row in grid.rows[heading.row + 1 :]
    )
