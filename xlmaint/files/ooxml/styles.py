"""Read a workbook's styles, and add to them."""

from copy import deepcopy
from datetime import date, datetime

from xlmaint.files.number_formats import BUILT_IN, shows_date
from xlmaint.files.ooxml.markup import (
    STRICT,
    Element,
    add_child,
    add_copy,
    children,
    ensure_child,
    name_of,
    namespace_of,
    parse,
    serialise,
)

NO_STYLES = (
    b'<styleSheet xmlns="%b"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font>'
    b'</fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill>'
    b'<patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders>'
    b'<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    b'<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>'
    b"</styleSheet>"
)
_ORDER = ["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"]
_FIRST_OWN_FORMAT = 164
# These are spelt oddly, so that a cell which got its format from us can be told later.
_DAY_FORMAT = 'yyyy"-"mm"-"dd'
_MOMENT_FORMAT = 'yyyy"-"mm"-"dd hh:mm'


class Styles:
    """A workbook's styles are only ever added to, so every index in use stays true."""

    def __init__(self, xml: bytes) -> None:
        self._root = parse(xml)
        self._codes = {
            int(entry.get("numFmtId", 0)): entry.get("formatCode", "")
            for entry in children(self._root, "numFmts", "numFmt")
        }
        self._indexes: dict[str, dict[object, int]] = {}
        self._for_values: dict[tuple[int, type], int] = {}
        self.formats = [self._code(entry) for entry in self._entries("cellXfs")]
        """This lists the number format of each cell style."""
        self.changed = False

    def format_of(self, style: int) -> str:
        """Return a cell style's number format, or "" if it is not known."""
        return self.formats[style] if style < len(self.formats) else ""

    def suited(self, style: int, kind: type) -> int:
        """Return this style, or a copy whose number format shows a value of this kind truly."""
        if (style, kind) not in self._for_values:
            code, suited = self.format_of(style), style
            if code in (_DAY_FORMAT, _MOMENT_FORMAT) or not shows_date(code):
                if issubclass(kind, date):
                    with_time = issubclass(kind, datetime)
                    suited = self._reformatted(style, _MOMENT_FORMAT if with_time else _DAY_FORMAT)
                elif shows_date(code):
                    suited = self._reformatted(style, "")
            self._for_values[style, kind] = suited
        return self._for_values[style, kind]

    def adopt(self, source: "Styles", style: int) -> int:
        """Copy a cell style from another workbook, and return its index here."""
        entry = source._copy("cellXfs", style)
        for attribute, group in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders")):
            detail = source._copy(group, int(entry.get(attribute, 0)))
            entry.set(attribute, str(self._index(group, detail)))
            entry.set(f"apply{attribute[:-2].title()}", "1")
        code = source._codes.get(int(entry.get("numFmtId", 0)))
        if code is not None:
            entry.set("numFmtId", str(self._format_id(code)))
        entry.set("xfId", "0")
        return self._index("cellXfs", entry)

    def adopt_conditional(self, source: "Styles", style: int) -> int:
        """Copy a conditional style from another workbook, and return its index here."""
        entry = source._copy("dxfs", style)
        for number_format in children(entry, "numFmt"):
            number_format.set("numFmtId", str(self._format_id(number_format.get("formatCode", ""))))
        return self._index("dxfs", entry)

    def to_bytes(self) -> bytes:
        """Return the markup of the styles part."""
        return serialise(self._root)

    def _entries(self, group: str) -> list[Element]:
        return list(children(self._root, group, "*"))

    def _copy(self, group: str, index: int) -> Element:
        entries = self._entries(group) or Styles(NO_STYLES % b"none")._entries(group)
        return deepcopy(entries[index if index < len(entries) else 0])

    def _code(self, entry: Element) -> str:
        number = int(entry.get("numFmtId", 0))
        return self._codes.get(number, BUILT_IN.get(number, ""))

    def _reformatted(self, style: int, code: str) -> int:
        entry = self._copy("cellXfs", style)
        entry.set("numFmtId", str(self._format_id(code) if code else 0))
        entry.set("applyNumberFormat", "1")
        return self._index("cellXfs", entry)

    def _format_id(self, code: str) -> int:
        for number, known in self._codes.items():
            if known == code:
                return number
        in_use = [int(entry.get("numFmtId", 0)) for entry in self._root.iter("{*}numFmt")]
        number = max([_FIRST_OWN_FORMAT - 1, *in_use]) + 1
        self._codes[number] = code
        formats = ensure_child(self._root, "numFmts", _ORDER)
        add_child(formats, "numFmt", {"numFmtId": str(number), "formatCode": code})
        formats.set("count", str(len(formats)))
        self.changed = True
        return number

    def _index(self, group: str, entry: Element) -> int:
        """Return where an entry stands in its group, after adding it if it is new."""
        if STRICT in namespace_of(self._root):
            for side in entry.iter("{*}left", "{*}right"):
                side.tag = "start" if name_of(side) == "left" else "end"
        if group not in self._indexes:
            numbered = reversed(list(enumerate(self._entries(group))))
            self._indexes[group] = {_content(known): index for index, known in numbered}
        indexes, content = self._indexes[group], _content(entry)
        if content not in indexes:
            indexes[content] = len(self._entries(group))
            parent = ensure_child(self._root, group, _ORDER)
            add_copy(parent, entry)
            parent.set("count", str(indexes[content] + 1))
            if group == "cellXfs":
                self.formats.append(self._code(entry))
            self.changed = True
        return indexes[content]


def _content(entry: Element) -> object:
    return name_of(entry), frozenset(entry.items()), tuple(map(_content, entry))
