"""Tell whether a column or sheet that a newer format added is ours, or the planner's own."""

import re
from collections.abc import Iterable, Iterator

from xlmaint.planning.models import MODELS, restarts_under
from xlmaint.problems import CellAddress, Problem, note
from xlmaint.records import Component, is_fixed_task
from xlmaint.tables.grid import Book, Grid
from xlmaint.tables.read.column_reader import ColumnReader
from xlmaint.tables.read.headers import find_heading
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.read.settings import SettingsSheet
from xlmaint.tables.read.sheets import grid_of
from xlmaint.tables.read.table import Table, used_length
from xlmaint.tables.schema.declarations import Sheet
from xlmaint.tables.schema.inputs import COMPONENTS, SHEETS
from xlmaint.tables.schema.layout import FORMAT, format_number
from xlmaint.wording import quote

_BETWEEN_FAILURES = re.compile(r"(?i)\bm\.?t\.?b\.?f\b|mean time between")


def declared_format(book: Book, policy: str | None = None) -> int | None:
    """Return the format that a workbook has, or that the settings or `policy` ask for, if any."""
    if (number := format_number(book)) is not None:
        return number
    settings = SettingsSheet(book, ColumnReader(), (), {"policy": policy} if policy else {})
    optimised = any(
        s.policy == "optimised" for s in (settings.general, *settings.by_system.values())
    )
    return FORMAT if optimised or settings.asks_for_format_2 else None


def needs_format_2(component: Component) -> bool:
    """Tell whether format 1 had no way to give this component."""
    from_hours = component.preventive_cost is None and component.hours is not None
    newer = isinstance(component.shape, str) or is_fixed_task(component) or from_hours
    return newer or (component.model in MODELS and restarts_under(component.model))


def withheld_sheets(book: Book, format: int) -> dict[Sheet, Grid]:
    """Return the filled sheets that have the name of one which a newer format added."""
    grids = {sheet: grid_of(book, sheet) for sheet in SHEETS if sheet.since > format}
    return {sheet: grid for sheet, grid in grids.items() if grid and used_length(grid.rows)}


def unread_columns(book: Book, tables: Iterable[Table], format: int) -> Iterator[Problem]:
    """Note the filled sheets and columns that a planner may believe are read."""
    how = (
        "run xlmaint upgrade" if format_number(book) else "add the setting Format with the value 2"
    )
    for sheet, grid in withheld_sheets(book, format).items():
        if (found := find_heading(sheet, grid, {})) and len(found.claims) > 1:
            cause = f"The sheet {quote(grid.name)} is taken to be your own, and is not read."
            remedy = f"To plan with {sheet.name}, {how}. Otherwise nothing is needed."
            yield note(CellAddress(grid.name), cause, remedy)
    for table in tables:
        heading = table.heading
        for index, header in heading.withheld:
            if not all(map(is_blank, table.cells_at(index))):
                yield note(
                    heading.address(index),
                    f"The column {quote(header.text)} is taken to be your own, and is not read.",
                    f"To plan with {header.column.header}, {how}. Otherwise nothing is needed.",
                )
        for index, text in heading.strangers if table.sheet is COMPONENTS else ():
            if _BETWEEN_FAILURES.search(text.replace("_", " ")):
                yield note(
                    heading.address(index),
                    f"The column {quote(text)} is not read. The MTBF of equipment that is "
                    "maintained can be many times its Mean life.",
                    "Under Mean life, give how long it would last if it were never maintained. To "
                    "silence this, ignore the column on Mapping.",
                )
