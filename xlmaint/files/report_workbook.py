"""Write a workbook of plain values, with no formulas or macros, for people who only read it."""

import io
import textwrap
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from xlmaint.tables.grid import Cell

Rows = Sequence[Sequence[Cell]]
Look = Callable[[str, str, bool], Any]
"""A look gives the format for a number format, an alignment, and whether the cell is a header."""

_BODY = {"valign": "top", "text_wrap": True, "indent": 1, "bottom": 1, "bottom_color": "#D5DBE3"}
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F"}
_LINE_HEIGHT, _MOST_LINES = 15, 12
_WIDEST = 60


def report_workbook(tables: Mapping[str, Rows]) -> bytes:
    """Return a workbook with a sheet for each table, whose first row is its header."""
    import xlsxwriter  # type: ignore[import-untyped]

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"author": "xlmaint"})

        @cache
        def look(code: str, side: str, is_header: bool) -> Any:
            own = {"num_format": code, "align": side}
            return book.add_format(_BODY | own | (_HEADER if is_header else {}))

        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            _fill(sheet, rows, look)
            _size(sheet, rows)
            _set_up(sheet, rows)
    return buffer.getvalue()


def _fill(sheet: Any, rows: Rows, look: Look) -> None:
    for column, values in enumerate(zip(*rows, strict=True)):
        side = "left" if all(isinstance(each, str | bool | None) for each in values) else "right"
        for row, cell in enumerate(values):
            value = ("yes" if cell else "") if isinstance(cell, bool) else cell
            style = look(_number_format(value), side, row == 0)
            if isinstance(value, date | int | float):
                sheet.write(row, column, value, style)
            elif value:
                # Or a name that begins with = would become a formula.
                sheet.write_string(row, column, str(value), style)
            else:
                sheet.write_blank(row, column, None, style)


def _number_format(value: Cell) -> str:
    if isinstance(value, date):
        return "d mmm yyyy"
    if isinstance(value, int | float):
        whole = isinstance(value, int) or abs(value) >= 1000 or not value
        return "#,##0" if whole else "0.00" if abs(value) >= 0.1 else "0.0000"
    return "@" if value and len(str(value)) < 255 else "General"


def _size(sheet: Any, rows: Rows) -> None:
    """Set column widths, and row heights too, which LibreOffice does not fit on opening."""
    widths = []
    for column, (header, *values) in enumerate(zip(*rows, strict=True)):
        longest = max(
            [*map(_length, values), *map(len, str(header).split()), len(str(header)) // 2]
        )
        widths.append(min(longest, _WIDEST) + 1)
        sheet.set_column(column, column, widths[-1] + 4)
    for row, cells in enumerate(rows):
        texts = ((c, width) for c, width in zip(cells, widths, strict=True) if isinstance(c, str))
        lines = max((len(textwrap.wrap(text, width)) for text, width in texts), default=1)
        sheet.set_row(row, _LINE_HEIGHT * min(max(lines, 1), _MOST_LINES) + 2)


def _set_up(sheet: Any, rows: Rows) -> None:
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    sheet.repeat_rows(0)
    sheet.set_margins(left=0.4, right=0.4)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_header("&L&A")
    sheet.set_footer("&R&P / &N")


def _length(value: Cell) -> int:
    return len(f"{value:,.2f}" if isinstance(value, float) else str(value or ""))
