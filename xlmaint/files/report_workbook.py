"""Write a workbook of plain values, with no formulas or macros, for people who only read it."""

import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, cast

from xlmaint.tables.grid import Cell, column_letters

if TYPE_CHECKING:
    from openpyxl.cell.cell import Cell as SheetCell
    from openpyxl.worksheet.worksheet import Worksheet

Rows = Sequence[Sequence[Cell]]

_HEADER_COLOUR, _BORDER_COLOUR = "1F3A5F", "D5DBE3"
_LINE_HEIGHT, _MOST_LINES = 15, 12
_WIDEST = 60
# XML cannot hold these characters, so a workbook spells them _x0001_, and escapes that spelling.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def report_workbook(tables: Mapping[str, Rows]) -> bytes:
    """Return a workbook with a sheet for each table, whose first row is its header."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "xlmaint"
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        _fill(sheet, rows)
        _set_up(sheet)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill(sheet: "Worksheet", rows: Rows) -> None:
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    left, right = (
        Alignment(horizontal=side, vertical="top", wrap_text=True, indent=1)
        for side in ("left", "right")
    )
    border = Border(bottom=Side(style="thin", color=_BORDER_COLOUR))
    for column, values in enumerate(zip(*rows, strict=True), 1):
        words = all(isinstance(value, str | bool | None) for value in values)
        for row, value in enumerate(values, 1):
            cell = cast("SheetCell", sheet.cell(row, column))
            _put(cell, value)
            cell.alignment, cell.border = left if words else right, border
    for header in sheet[1]:
        header.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        header.fill = PatternFill("solid", fgColor=_HEADER_COLOUR)
    _size(sheet, rows)


def _size(sheet: "Worksheet", rows: Rows) -> None:
    """Set column widths, and row heights too, which LibreOffice does not fit on opening."""
    widths = []
    for column, (header, *values) in enumerate(zip(*rows, strict=True)):
        longest = max(
            [*map(_length, values), *map(len, str(header).split()), len(str(header)) // 2]
        )
        widths.append(min(longest, _WIDEST) + 1)
        sheet.column_dimensions[column_letters(column)].width = widths[-1] + 4
    for row, cells in enumerate(rows, 1):
        texts = ((c, width) for c, width in zip(cells, widths, strict=True) if isinstance(c, str))
        lines = max((len(textwrap.wrap(text, width)) for text, width in texts), default=1)
        sheet.row_dimensions[row].height = _LINE_HEIGHT * min(max(lines, 1), _MOST_LINES) + 2


def _put(cell: "SheetCell", value: Cell) -> None:
    if isinstance(value, bool):
        value = "yes" if value else ""
    if isinstance(value, date):
        cell.value, cell.number_format = value, "d mmm yyyy"
    elif isinstance(value, int | float):
        whole = isinstance(value, int) or abs(value) >= 1000 or not value
        cell.value = value
        cell.number_format = "#,##0" if whole else "0.00" if abs(value) >= 0.1 else "0.0000"
    elif value:
        cell.value = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
        # Or a name that begins with = would become a formula.
        cell.data_type, cell.number_format = "s", "@" if len(str(value)) < 255 else "General"


def _set_up(sheet: "Worksheet") -> None:
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.print_title_rows = "1:1"
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.fitToPage = True
    if sheet.oddHeader is not None and sheet.oddFooter is not None:
        sheet.oddHeader.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"


def _length(value: Cell) -> int:
    return len(f"{value:,.2f}" if isinstance(value, float) else str(value or ""))
