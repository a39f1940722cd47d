"""Read .xlsx and .xlsm files, ordinary or strict."""

import re
from collections.abc import Iterator

from xlmaint.files.archive import MEGABYTE
from xlmaint.files.areas import Area, column_number
from xlmaint.files.formats.grid_builder import GridBuilder, Wanted
from xlmaint.files.ooxml.cells import CellReader
from xlmaint.files.ooxml.markup import attributes_of, plain
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.ooxml.worksheet import CELL
from xlmaint.tables.grid import Book, Cell, Grid

_MERGED = re.compile(rb"<mergeCell\s[^>]*>")


def read_xlsx(workbook: Workbook, wanted: Wanted) -> Book:
    """Return the grids of the wanted sheets of an .xlsx or .xlsm workbook."""
    parts = {sheet.name: sheet.part for sheet in workbook.worksheets}
    reader = CellReader(workbook)
    return {
        name: _grid(
            GridBuilder(name, workbook.date1904), plain(workbook.package.read(parts[name])), reader
        )
        for name in wanted(list(parts))
    }


def _grid(builder: GridBuilder, xml: bytes, reader: CellReader) -> Grid:
    converter = reader.converter
    row_digits, row = b"", 0
    cells: list[Cell] = []
    for start, end in _stretches(xml):
        for letters, digits, attributes, bare, content in CELL.findall(xml, start, end):
            value = converter(attributes)(bare) if bare else reader.value(attributes, bare, content)
            if value is None:
                continue
            if digits != row_digits:
                row_digits, row = digits, int(digits) - 1
                cells = builder.row(row)
            column = column_number(letters)
            if column == len(cells):
                cells.append(value)
            else:
                builder.put(row, column, value)
    merged = _MERGED.findall(xml, max(xml.rfind(b"</sheetData>"), 0))
    return builder.grid(Area.named(attributes_of(tag)["ref"]) for tag in merged)


def _stretches(xml: bytes) -> Iterator[tuple[int, int]]:
    """Yield spans of whole rows, about a megabyte each, to keep a huge sheet's matches few."""
    start = 0
    while (end := xml.find(b"</row>", start + MEGABYTE)) >= 0:
        yield start, end
        start = end
    yield start, len(xml)
