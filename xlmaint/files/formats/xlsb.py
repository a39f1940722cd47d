"""Read .xlsb files: the parts of an .xlsx, written as the binary records of [MS-XLSB]."""

from collections.abc import Iterator
from enum import IntEnum
from struct import unpack, unpack_from

from xlmaint.files.areas import Area
from xlmaint.files.faults import damaged
from xlmaint.files.formats.grid_builder import GridBuilder, Wanted, error_numbered
from xlmaint.files.number_formats import BUILT_IN, Meaning, meaning_of
from xlmaint.files.ooxml.package import Package
from xlmaint.files.ooxml.workbook import main_part
from xlmaint.tables.grid import Book, Cell, Grid


class _Record(IntEnum):
    ROW = 0
    SHARED_STRING = 19
    NUMBER_FORMAT = 44
    STYLE = 47
    END_OF_SHEET = 130
    PROPERTIES = 153
    SHEET = 156
    MERGED = 176
    CELL_STYLES_BEGIN = 617


# This says what each kind of cell record holds. From 8 to 11 a formula follows the value.
_CELLS = {
    **{1: "blank", 2: "packed", 3: "error", 4: "flag", 5: "number", 6: "text", 7: "shared"},
    **{8: "text", 9: "number", 10: "flag", 11: "error", 62: "rich text"},
}
# These name no column: each follows the cell before it.
_SHORT_CELLS = {kind + 11: _CELLS[kind] for kind in range(1, 8)}
_NO_TEXT = 0xFFFFFFFF


def read_xlsb(package: Package, wanted: Wanted) -> Book:
    """Return the grids of the wanted sheets of an .xlsb workbook."""
    workbook = _BinaryWorkbook(package)
    return {name: workbook.grid(name) for name in wanted(list(workbook.parts))}


class _BinaryWorkbook:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._main = main_part(package)
        self._date1904 = False
        self.parts: dict[str, str] = {}
        worksheets = {link.id: link.target for link in package.links(self._main, "worksheet")}
        for kind, body in _records(package.read(self._main)):
            if kind == _Record.PROPERTIES:
                self._date1904 = bool(body[0] & 1)
            elif kind == _Record.SHEET:
                link, end = _text(body, 8)
                if link in worksheets:
                    self.parts[_text(body, end)[0]] = worksheets[link]
        self._strings = [
            _text(body, 1)[0]
            for kind, body in self._linked_records("sharedStrings")
            if kind == _Record.SHARED_STRING
        ]
        self._meanings = dict(enumerate(self._style_meanings()))

    def grid(self, name: str) -> Grid:
        builder, merged = GridBuilder(name, self._date1904), []
        row, column = 0, -1
        for kind, body in _records(self._package.read(self.parts[name])):
            if kind in _CELLS:
                column = int.from_bytes(body[:4], "little")
                builder.put(row, column, self._value(_CELLS[kind], body[4:]))
            elif kind in _SHORT_CELLS:
                column += 1
                builder.put(row, column, self._value(_SHORT_CELLS[kind], body))
            elif kind == _Record.ROW:
                row, column = int.from_bytes(body[:4], "little"), -1
            elif kind == _Record.MERGED:
                top, bottom, left, right = unpack_from("<4I", body)
                merged.append(Area(top, left, bottom, right))
            elif kind == _Record.END_OF_SHEET:
                return builder.grid(merged)
        raise damaged(f"the sheet {name} has no end")

    def _value(self, holds: str, body: bytes) -> Cell:
        """Return a cell's value from `body`, where it follows four bytes of style."""
        match holds:
            case "packed" | "number":
                number = _unpacked(body[4:8]) if holds == "packed" else unpack("<d", body[4:12])[0]
                meaning = self._meanings.get(int.from_bytes(body[:3], "little"))
                return meaning(number) if meaning else number
            case "shared":
                return self._strings[int.from_bytes(body[4:8], "little")]
            case "text" | "rich text":
                return _text(body, 4 if holds == "text" else 5)[0]
            case "flag":
                return bool(body[4])
            case "error":
                return error_numbered(body[4])
        return None

    def _style_meanings(self) -> Iterator[Meaning | None]:
        codes, in_cell_styles = dict(BUILT_IN), False
        for kind, body in self._linked_records("styles"):
            if kind == _Record.NUMBER_FORMAT:
                codes[int.from_bytes(body[:2], "little")] = _text(body, 2)[0]
            elif kind == _Record.CELL_STYLES_BEGIN:
                in_cell_styles = True
            elif kind == _Record.STYLE and in_cell_styles:
                yield meaning_of(codes.get(int.from_bytes(body[2:4], "little"), ""), self._date1904)

    def _linked_records(self, kind: str) -> Iterator[tuple[int, bytes]]:
        for part in self._package.linked(self._main, kind):
            yield from _records(self._package.read(part))


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _varying_integer(data, position)
        size, position = _varying_integer(data, position)
        if position + size > len(data):
            raise damaged("a record is cut short")
        yield kind, data[position : position + size]
        position += size


def _varying_integer(data: bytes, position: int) -> tuple[int, int]:
    """Read a number and its end: seven bits a byte, lowest first; the eighth says more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = data[position]
        position += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, position


def _text(body: bytes, start: int) -> tuple[str, int]:
    """Return the text that is stored as a count of UTF-16 units and those units, and its end."""
    (length,) = unpack_from("<I", body, start)
    end = start + 4 + (0 if length == _NO_TEXT else 2 * length)
    return body[start + 4 : end].decode("utf-16-le", "replace"), end


def _unpacked(packed: bytes) -> float:
    """Return an RkNumber's value: 30 bits of an integer or of a double, perhaps in hundredths."""
    bits = int.from_bytes(packed, "little", signed=True)
    top_of_double = (bits & ~3).to_bytes(4, "little", signed=True)
    number = float(bits >> 2) if bits & 2 else float(unpack("<d", bytes(4) + top_of_double)[0])
    return number / 100 if bits & 1 else number
