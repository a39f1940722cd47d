"""Read the .xls files of Excel 2003 and earlier."""

from io import StringIO
from typing import Any

import xlrd  # type: ignore[import-untyped]
from xlrd.compdoc import CompDocError  # type: ignore[import-untyped]

from xlmaint.files.areas import Area
from xlmaint.files.faults import NAME_ANOTHER, FileError, cut_off, damaged, password_protected
from xlmaint.files.formats.grid_builder import GridBuilder, Wanted, error_numbered
from xlmaint.files.number_formats import BUILT_IN, Meaning, meaning_of
from xlmaint.tables.grid import UNSAVED_FORMULA, Book, Cell, Grid

_SECTOR = 512
# The xlwt library signs its files so. It saves empty text as the value of every formula.
_NEVER_CALCULATED = b"\x5c\x00\x70\x00None    "


def read_xls(data: bytes, wanted: Wanted) -> Book:
    """Return the wanted sheets of an .xls file. Explain other files in the same container."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise password_protected()
    try:
        workbook = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=StringIO(),
        )
        meanings = [_meaning(workbook, style.format_key) for style in workbook.xf_list]
        names = wanted(workbook.sheet_names())
        empty_text = UNSAVED_FORMULA if _NEVER_CALCULATED in data else None
        return {name: _grid(workbook, name, meanings, empty_text) for name in names}
    except (xlrd.XLRDError, CompDocError, AssertionError, IndexError, TypeError) as error:
        raise _explained(error, data) from error


def _explained(error: Exception, data: bytes) -> FileError:
    if "encrypted" in str(error):
        return password_protected()
    if _is_cut_off(data):
        return cut_off()
    if "find workbook" in str(error):
        return FileError(
            "The file is an Office document or a mail message, not a workbook.",
            NAME_ANOTHER,
        )
    return damaged(error)


def _is_cut_off(data: bytes) -> bool:
    """Tell whether the container ends within a sector, or before the directory its header names."""
    directory = int.from_bytes(data[48:52], "little")
    return len(data) % _SECTOR != 0 or (directory + 2) * _SECTOR > len(data)


def _meaning(workbook: Any, number: int) -> Meaning | None:
    known = workbook.format_map.get(number)
    code = (known and known.format_str) or BUILT_IN.get(number, "")
    return meaning_of(code, bool(workbook.datemode))


def _grid(workbook: Any, name: str, meanings: list[Meaning | None], empty_text: Cell) -> Grid:
    sheet = workbook.sheet_by_name(name)
    builder = GridBuilder(name, bool(workbook.datemode))
    for row in range(sheet.nrows):
        cells = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, saved) in enumerate(cells):
            value: Cell = None
            if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                meaning = meanings[sheet.cell_xf_index(row, column)]
                value = meaning(saved) if meaning else saved
            elif kind == xlrd.XL_CELL_TEXT:
                value = saved or empty_text
            elif kind == xlrd.XL_CELL_BOOLEAN:
                value = bool(saved)
            elif kind == xlrd.XL_CELL_ERROR:
                value = error_numbered(saved)
            builder.put(row, column, value)
    merged = sheet.merged_cells
    return builder.grid(Area(top, left, end - 1, edge - 1) for top, end, left, edge in merged)
