"""Change a worksheet so that the rows which are not changed keep their markup."""

import re
from collections.abc import Iterator
from functools import cached_property

from xlmaint.files.areas import Area, column_number
from xlmaint.files.faults import damaged
from xlmaint.files.ooxml.markup import (
    Element,
    attributes_of,
    children,
    discard_attributes,
    ensure_child,
    is_on,
    parse,
    plain,
    serialise,
    spell_attributes,
)
from xlmaint.tables.grid import SHEET_COLUMNS

CELL = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"([^>/]*+(?:/(?!>)[^>/]*+)*+)'
    rb"(?:/>|>(?:<v>([^<]++)</v>|(.*?))</c>)",
    re.DOTALL,
)
"""The groups are column, row, other attributes, and either the bare value or other content."""

FORMULA = re.compile(rb"<f(\s[^>]*?)?(?:/>|>([^<]*)</f>)")
SAVED_VALUE = re.compile(rb"<v(?:\s[^>]*?)?(?:/>|>([^<]*)</v>)")

_ORDER = (
    "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr",
    "sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState", "dataConsolidate",
    "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting", "dataValidations",
    "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter", "rowBreaks",
    "colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags", "drawing",
    "legacyDrawing",
)  # fmt: skip
_ROW = re.compile(rb'<row r="([0-9]+)"[^>]*>')
_DATA_START = re.compile(rb"<sheetData\b[^>]*>")
_DATA_END = b"</sheetData>"
_NO_DATA = b"<sheetData/>"
_STYLE = re.compile(rb"""<c [^>]*?\ss\s*=\s*["']([0-9]+)""")


class Row:
    """A row holds its attributes, and the markup of its cells by column."""

    def __init__(self, number: int, xml: bytes = b"") -> None:
        self.attributes = attributes_of(xml[: xml.find(b">")]) or {"r": str(number + 1)}
        self.attributes.pop("spans", None)  # It hints at the row's extent, which may now change.
        self.cells = {column_number(cell[1]): cell[0] for cell in CELL.finditer(xml)}

    def to_bytes(self) -> bytes:
        """Return the row's markup, which is empty if it has neither cells nor settings."""
        if not self.cells and all(name == "r" or ":" in name for name in self.attributes):
            return b""
        cells = b"".join(self.cells[column] for column in sorted(self.cells))
        return b"<row%b>%b</row>" % (spell_attributes(self.attributes), cells)


class Sheet:
    """A sheet holds each row's markup in `rows`, by number from 0, and all the rest in `root`."""

    def __init__(self, name: str, part: str, xml: bytes) -> None:
        self.name = name
        self.part = part
        xml = plain(xml)
        opening = _DATA_START.search(xml)
        if not opening:
            raise damaged(f"the sheet {name} has no cells")
        start = end = after = opening.end()
        if not opening[0].endswith(b"/>"):
            end = xml.rindex(_DATA_END)
            after = end + len(_DATA_END)
        self.root = parse(xml[: opening.start()] + _NO_DATA + xml[after:])
        starts = [(int(row[1]) - 1, row.start()) for row in _ROW.finditer(xml, start, end)]
        ends = [position for _, position in starts[1:]] + [end]
        self.rows: dict[int, bytes] = {}
        for (number, first), last in zip(starts, ends, strict=False):
            self.rows[number] = self.rows.get(number, b"") + xml[first:last]
        self._as_opened = serialise(self.root), dict(self.rows)

    @property
    def changed(self) -> bool:
        """Tell whether the sheet has changed since it was opened."""
        return (serialise(self.root), self.rows) != self._as_opened

    @property
    def code_name(self) -> str | None:
        """Return the name by which VBA knows the sheet, or None if it has none."""
        return next((found.get("codeName") for found in children(self.root, "sheetPr")), None)

    @code_name.setter
    def code_name(self, name: str | None) -> None:
        """Set the name by which VBA knows the sheet, or remove it for None."""
        if name:
            self.section("sheetPr").set("codeName", name)
        elif self.code_name:
            discard_attributes(self.section("sheetPr"), "codeName")

    def section(self, name: str) -> Element:
        """Return the top-level element of this name, which is made if it is missing."""
        return ensure_child(self.root, name, _ORDER)

    def put(self, row: int, column: int, cell: bytes) -> None:
        """Set one cell's markup."""
        changed = self.row(row)
        changed.cells[column] = cell
        self.store(row, changed)

    def row(self, number: int) -> Row:
        """Return a copy of a row, to look into or change. Changes are kept by `store`."""
        return Row(number, self.rows.get(number, b""))

    def store(self, number: int, row: Row) -> None:
        """Put a row into the sheet, or remove it if it is empty."""
        if xml := row.to_bytes():
            self.rows[number] = xml
        else:
            self.rows.pop(number, None)

    def cells(self, area: Area) -> Iterator[tuple[int, int, re.Match[bytes]]]:
        """Yield the row, column and match of `CELL` for each cell that exists in the area."""
        for number in self.rows_in(area):
            for cell in CELL.finditer(self.rows[number]):
                if area.left <= (column := column_number(cell[1])) <= area.right:
                    yield number, column, cell

    def rows_in(self, area: Area) -> list[int]:
        """Return the numbers of the rows that exist in the area, in order."""
        if area.bottom - area.top < len(self.rows):
            return [number for number in range(area.top, area.bottom + 1) if number in self.rows]
        return sorted(number for number in self.rows if area.top <= number <= area.bottom)

    def inherited_style(self, row: Row, column: int) -> int:
        """Return the style that a new cell takes: its row's, or else its column's."""
        if is_on(row.attributes.get("customFormat")):
            return int(row.attributes.get("s", 0))
        return self._column_styles.get(column, 0)

    @cached_property
    def _column_styles(self) -> dict[int, int]:
        return {
            column: int(span.get("style", 0))
            for span in children(self.root, "cols", "col")
            for column in range(
                int(span.get("min", 1)) - 1, min(int(span.get("max", 0)), SHEET_COLUMNS)
            )
        }

    def include(self, area: Area) -> None:
        """Widen the sheet's stated extent, which some readers trust, to cover the area."""
        for extent in children(self.root, "dimension"):
            extent.set("ref", str(area.joined(Area.named(extent.get("ref") or "A1"))))

    def to_bytes(self) -> bytes:
        """Return the sheet's markup."""
        before, _, after = serialise(self.root).partition(_NO_DATA)
        rows = (self.rows[number] for number in sorted(self.rows))
        return b"".join([before, b"<sheetData>", *rows, _DATA_END, after])


def style_of(cell: bytes) -> int:
    """Return the index of the style in a cell's markup, or 0 if it names none."""
    found = _STYLE.match(cell)
    return int(found[1]) if found else 0


def restyled(cell: bytes, style: int) -> bytes:
    """Return a cell's markup with another style."""
    return with_attributes(cell, s=str(style) if style else None)


def with_attributes(cell: bytes, **changes: str | None) -> bytes:
    """Return a cell's markup with some attributes set, or removed where given as None."""
    end = cell.index(b">")
    end -= cell[:end].endswith(b"/")
    changed = {**attributes_of(cell[:end]), **changes}
    kept = {name: value for name, value in changed.items() if value is not None}
    return b"<c" + spell_attributes(kept) + cell[end:]
