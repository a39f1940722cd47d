"""Offer xlmaint to xlwings. This is all of Python that a workbook's VBA names.

Our workbooks send everything through `answer`. Any other workbook can import the formulas from
this module with the xlwings ribbon. Saved workbooks cannot be changed, so nothing here may go.
"""

import contextlib
import sys
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

import xlwings as xw
from xlwings.conversion import Converter

from xlmaint.excel import dispatch, formulas
from xlmaint.excel.computer import Computer, start_resident
from xlmaint.excel.wire import error_cell
from xlmaint.files.number_formats import tidy
from xlmaint.tables.grid import Cell, CellError, Grid

_OPENING = 80
_COM_ERROR_BASE = -0x7FF60000
_ERRORS_AS_TEXT = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")


class GridConverter(Converter):
    """This converter keeps what xlwings loses: the shape of one row or column, and errors."""

    @classmethod
    def base_reader(cls, options: dict[str, Any], base_type: object = None) -> Any:
        """Return a reader that always gives two dimensions, and errors as text, not as blanks."""
        whole = options | {"ndim": 2, "err_to_str": True}
        return super().base_reader(whole)  # type: ignore[no-untyped-call]

    @classmethod
    def read_value(cls, value: list[list[Cell]], options: dict[str, Any]) -> Grid:
        """Turn the values of a range into a grid without a name."""
        return Grid("", [[_cell(item) for item in row] for row in value])


def _cell(item: Cell | Decimal) -> Cell:
    if isinstance(item, datetime):
        return tidy(item)
    if isinstance(item, Decimal):
        return float(item)
    if isinstance(item, str) and item in _ERRORS_AS_TEXT:
        return CellError(item)
    # xlwings does not know the newer errors, such as #SPILL!, and lets their codes through.
    if isinstance(item, int) and 0 <= item - _COM_ERROR_BASE <= 0xFFFF:
        return error_cell(item - _COM_ERROR_BASE)
    return item


GridConverter.register(Grid)  # type: ignore[no-untyped-call]

MAINT_PLAN = xw.func(formulas.MAINT_PLAN)
MAINT_SCHEDULE = xw.func(formulas.MAINT_SCHEDULE)
MAINT_COST = xw.func(formulas.MAINT_COST)
MAINT_INTERVAL = xw.func(formulas.MAINT_INTERVAL)
MAINT_PENALTY = xw.func(formulas.MAINT_PENALTY)
MAINT_FIT = xw.func(formulas.MAINT_FIT)


@xw.func
def greet(program: str) -> str:
    """Tell a workbook that xlwings has started a Python that has xlmaint."""
    if (folder := Computer.here().folder).path.is_dir():
        folder.keep_log()
    return "xlmaint"


@xw.func
def answer(request: str) -> str:
    """Answer a formula or a button, in the same messages as the hand-off uses.

    After 90 seconds of one call, Excel asks again and again whether to wait. So a button gets a
    blank, at which a workbook of format 1 turns to the hand-off.
    """
    if "\ncall\tsbutton\t" in request[:_OPENING] and Computer.here().folder.launcher():
        return ""
    # A call to Excel is slow, so a line that repeats the last one is not sent.
    show = lru_cache(maxsize=1)(_show_in_status_bar)
    return dispatch.answer(request, lambda task, share: show(dispatch.status_line(task, share)))


def start_on_mac() -> None:
    """Start the resident from RunPython, which Excel for Mac allows where it allows no other."""
    start_resident(Path(sys.executable), Computer.here().mac_excel_home)


def _show_in_status_bar(line: str) -> None:
    # Excel refuses calls while it is busy, and the work matters more than its progress.
    with contextlib.suppress(Exception):
        xw.Book.caller().app.status_bar = line
