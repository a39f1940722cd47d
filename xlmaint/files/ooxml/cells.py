"""Turn a cell's markup into its value, and back."""

import math
import re
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cache, cached_property

from xlmaint.files.areas import Area
from xlmaint.files.number_formats import duration_text, meaning_of, serial_of, tidy
from xlmaint.files.ooxml.markup import attributes_of, encode_text, escape, text_of
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.ooxml.worksheet import FORMULA, SAVED_VALUE, Sheet, with_attributes
from xlmaint.tables.grid import UNSAVED_FORMULA, Cell, CellError

_MAX_TEXT = 32_767
_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


class CellReader:
    """A cell reader reads the values of one workbook's cells."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._never_calculated = workbook.never_calculated
        self.converter = cache(self._converter)
        """Return the function that reads the bare value of a cell with these attributes."""

    def value(self, attributes: bytes, bare: bytes, content: bytes) -> Cell:
        """Return a cell's value, given the last three groups of its match of `CELL`."""
        if bare:
            return self.converter(attributes)(bare)
        if not content:
            return None
        if b"<is" in content:
            return text_of(content) or None
        found = SAVED_VALUE.search(content)
        saved = found[1] if found else None
        if FORMULA.search(content):
            if not saved:
                is_text = attributes_of(attributes).get("t") == "str"
                return None if found and is_text else UNSAVED_FORMULA
            if saved == b"0" and self._never_calculated:
                return UNSAVED_FORMULA
        return self.converter(attributes)(saved) if saved else None

    def values(self, sheet: Sheet, area: Area) -> dict[tuple[int, int], Cell]:
        """Return the values of an area's cells that are not blank, by row and column."""
        found = {
            (row, column): self.value(cell[3], cell[4] or b"", cell[5] or b"")
            for row, column, cell in sheet.cells(area)
        }
        return {place: value for place, value in found.items() if value is not None}

    @cached_property
    def _strings(self) -> list[str | None]:
        return [text_of(string) or None for string in self._workbook.shared_strings]

    def _converter(self, attributes: bytes) -> Callable[[bytes], Cell]:
        named = attributes_of(attributes)
        match named.get("t"):
            case "s":
                strings = self._strings
                return lambda saved: strings[int(saved)]
            case "str" | "inlineStr":
                return lambda saved: text_of(b"<t>" + saved)
            case "b":
                return lambda saved: saved.strip() in (b"1", b"true")
            case "e":
                return lambda saved: CellError(saved.decode())
            case "d":
                return _iso_date
        code = self._workbook.styles.format_of(int(named.get("s") or 0))
        meaning = meaning_of(code, self._workbook.date1904)
        return (lambda saved: meaning(float(saved))) if meaning else float


def _iso_date(saved: bytes) -> Cell:
    text = saved.decode().strip()
    try:
        if re.match(r"T?\d\d:", text):
            clock = time.fromisoformat(text)
            return duration_text((clock.hour + (clock.minute + clock.second / 60) / 60) / 24)
        return tidy(datetime.fromisoformat(text))
    except ValueError:
        return text


def spell_cell(workbook: Workbook, address: str, style: int, value: Cell) -> bytes:
    """Return a cell's markup. Text is stored inline, so it can never be taken for more."""
    kind, content = "", ""
    if isinstance(value, date):
        serial = serial_of(value, workbook.date1904)
        if serial is None:
            return spell_cell(workbook, address, style, value.isoformat())
        style = workbook.styles.suited(style, type(value))
        content = f"<v>{_digits(serial)}</v>"
    elif isinstance(value, str):
        if value:
            kind, content = "inlineStr", f'<is><t xml:space="preserve">{_text(value)}</t></is>'
    elif isinstance(value, bool):
        kind, content = "b", f"<v>{value:d}</v>"
    elif isinstance(value, CellError):
        kind, content = "e", f"<v>{value.text if value.text in _ERRORS else '#N/A'}</v>"
    elif value is not None:
        style = workbook.styles.suited(style, float)
        number = float(value)
        kind, saved = ("", _digits(number)) if math.isfinite(number) else ("e", "#NUM!")
        content = f"<v>{saved}</v>"
    start = (
        f'<c r="{address}"' + (f' s="{style}"' if style else "") + (f' t="{kind}"' if kind else "")
    )
    return (f"{start}>{content}</c>" if content else f"{start}/>").encode()


def with_saved_value(cell: bytes, value: Cell) -> bytes:
    """Return the markup of a formula's cell with this number or text as its last result."""
    is_number = isinstance(value, int | float)
    # A bare 0 would pass for a library's placeholder, so the ".0" stays.
    saved = repr(float(value)) if isinstance(value, int | float) else _text(str(value or ""))
    bare = SAVED_VALUE.sub(b"", cell).removesuffix(b"</c>")
    return with_attributes(bare + f"<v>{saved}</v></c>".encode(), t=None if is_number else "str")


def _digits(number: float) -> str:
    return repr(number).removesuffix(".0")


def _text(text: str) -> str:
    if len(text) > _MAX_TEXT // 2:  # Excel's limit counts UTF-16 units.
        text = text.encode("utf-16-le", "replace")[: 2 * _MAX_TEXT].decode("utf-16-le", "ignore")
    return escape(encode_text(text))
