"""Read OpenDocument spreadsheets, zipped (.ods) or flat (.fods)."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from xlmaint.files.archive import Archive
from xlmaint.files.areas import Area
from xlmaint.files.faults import NAME_ANOTHER, FileError, password_protected
from xlmaint.files.formats.grid_builder import GridBuilder, Wanted
from xlmaint.files.number_formats import duration_text, tidy
from xlmaint.files.ooxml.markup import new_parser
from xlmaint.tables.grid import (
    SHEET_COLUMNS,
    SHEET_ROWS,
    UNSAVED_FORMULA,
    Book,
    Cell,
    CellError,
    Grid,
)

_OFFICE, _TABLE, _TEXT = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 " for name in ("office", "table", "text")
)
_CALC_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SHEET, _ROW, _PARAGRAPH = f"{_TABLE}table", f"{_TABLE}table-row", f"{_TEXT}p"
_TYPE, _VALUE, _FORMULA = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_TABLE}formula"
_COLUMNS_REPEATED, _ROWS_REPEATED = (f"{_TABLE}number-{n}-repeated" for n in ("columns", "rows"))
_ROWS_SPANNED = f"{_TABLE}number-rows-spanned"
_SPACING = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_MOST_SPACES = 1000
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")
_PADDED = re.compile(r"0[0-9]+")
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")

Attributes = dict[str, str]


def read_ods(archive: Archive, wanted: Wanted) -> Book:
    """Return the grids of the wanted sheets of a zipped OpenDocument spreadsheet."""
    manifest = "META-INF/manifest.xml"
    if manifest in archive and b"encryption-data" in archive.read(manifest):
        raise password_protected()
    return read_flat_ods(archive.chunks("content.xml"), wanted)


def read_flat_ods(chunks: Iterable[bytes], wanted: Wanted) -> Book:
    """Return the grids of the wanted sheets in OpenDocument XML, which may come in chunks."""
    content = _Content(chunks)
    if not content.is_spreadsheet:
        raise FileError(
            "The file is an OpenDocument text or drawing, not a spreadsheet.",
            NAME_ANOTHER,
        )
    names = wanted(list(content.sheets))
    return {name: content.sheets[name].grid(name, content.date1904) for name in names}


@dataclass
class _Sheet:
    """A sheet holds values in runs, as the file does: a few bytes can mean a billion cells."""

    runs: list[tuple[int, int, int, int, Cell]] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)

    def grid(self, name: str, date1904: bool) -> Grid:
        builder = GridBuilder(name, date1904)
        for top, left, height, width, value in self.runs:
            if height == width == 1:
                builder.put(top, left, value)
                continue
            builder.reserve(height * width, top, left)
            for row in range(top, top + min(height, SHEET_ROWS)):
                for column in range(left, min(left + width, SHEET_COLUMNS)):
                    builder.put(row, column, value)
        return builder.grid(self.merged)


class _Content:
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self.sheets: dict[str, _Sheet] = {}
        self.is_spreadsheet = self.date1904 = False
        self._sheet = _Sheet()
        self._row = self._column = self._height = 0
        self._cell: Attributes | None = None
        self._paragraphs: list[str] = []
        self._in_paragraph = False
        self._skipping = 0
        parser = new_parser(namespace_separator=" ")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        for chunk in chunks:
            parser.Parse(chunk, False)
        parser.Parse(b"", True)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if self._skipping:
            self._skipping += 1
        elif self._cell is not None:
            self._start_in_cell(tag, attributes)
        elif tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif tag == _ROW:
            self._column, self._height = 0, int(attributes.get(_ROWS_REPEATED, 1))
        elif tag == _SHEET:
            self._sheet, self._row = _Sheet(), 0
            self.sheets.setdefault(attributes.get(f"{_TABLE}name", ""), self._sheet)
        elif tag == f"{_TABLE}null-date":
            self.date1904 = attributes.get(f"{_TABLE}date-value", "").startswith("1904")
        elif tag == f"{_OFFICE}spreadsheet":
            self.is_spreadsheet = True
        elif tag in (f"{_TABLE}shapes", f"{_TABLE}tracked-changes", f"{_TABLE}dde-links"):
            self._skipping = 1

    def _start_in_cell(self, tag: str, attributes: Attributes) -> None:
        if tag == _PARAGRAPH:
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in _SPACING:
            self._characters(_SPACING[tag] * min(int(attributes.get(f"{_TEXT}c", 1)), _MOST_SPACES))
        elif not tag.startswith(_TEXT):
            self._skipping = 1  # The text of a comment or a drawing is not the cell's.

    def _characters(self, text: str) -> None:
        if self._in_paragraph and not self._skipping:
            self._paragraphs[-1] += text

    def _end(self, tag: str) -> None:
        if self._skipping:
            self._skipping -= 1
        elif tag == _PARAGRAPH:
            self._in_paragraph = False
        elif tag in _CELLS and self._cell is not None:
            self._end_cell(self._cell)
            self._cell = None
        elif tag == _ROW:
            self._row += self._height

    def _end_cell(self, cell: Attributes) -> None:
        row, column, width = self._row, self._column, int(cell.get(_COLUMNS_REPEATED, 1))
        value = _value(cell, "\n".join(self._paragraphs) if self._paragraphs else None)
        if value is not None:
            self._sheet.runs.append((row, column, self._height, width, value))
            if _ROWS_SPANNED in cell:
                bottom = row + int(cell[_ROWS_SPANNED]) - 1
                self._sheet.merged.append(Area(row, column, bottom, column))
        self._column += width


def _value(cell: Attributes, shown: str | None) -> Cell:
    kind = cell.get(_TYPE)
    if cell.get(_CALC_TYPE) == "error" or (_FORMULA in cell and _ERROR.fullmatch(shown or "")):
        return CellError(shown or "#ERROR!")
    if kind in ("float", "percentage", "currency") and cell.get(_VALUE):
        number = float(cell[_VALUE])
        is_padded = shown and _PADDED.fullmatch(shown) and float(shown) == number
        return shown if is_padded else number
    saved = cell.get(f"{_OFFICE}{kind}-value")
    if saved and kind != "string":
        return _typed(kind, saved)
    text = saved or shown
    if _FORMULA in cell and text is None and saved is None:
        return UNSAVED_FORMULA
    return text or None


def _typed(kind: str | None, saved: str) -> Cell:
    if kind == "boolean":
        return saved.lower() in ("true", "1")
    if kind == "time" and (found := _DURATION.fullmatch(saved)):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        length = days + (hours + (minutes + seconds / 60) / 60) / 24
        return duration_text(-length if found[1] else length)
    try:
        return tidy(datetime.fromisoformat(saved))
    except ValueError:
        return saved
