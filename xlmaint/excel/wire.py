"""Turn values into the text of a message, and back. XlmaintWire.bas is the other end.

A message is printable ASCII, a record a line: a keyword, then values, parted by tabs. The first
letter of a value gives its kind: s text, n number, d date, b truth, e error. A blank is empty.
"""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from xlmaint.files.number_formats import tidy
from xlmaint.tables.grid import Cell, CellError, day_zero

_DAY_ZERO = day_zero(date1904=False)
_LIMB_BITS = 28
_WHOLE_BELOW = 10**9
_NUMBER = re.compile(r"(-?[0-9]{1,10})(?::(-?[0-9]{1,10}):(-?[0-9]{1,4}))?")
_TEXT = re.compile(r"(?:[ -\[\]-~]++|\\[0-9A-F]{4})*+")
# Excel's code comes first, then LibreOffice's.
_ERROR_CODES = {
    "#NULL!": (2000, 521),
    "#DIV/0!": (2007, 532),
    "#VALUE!": (2015, 519),
    "#REF!": (2023, 524),
    "#NAME?": (2029, 525),
    "#NUM!": (2036, 503),
    "#N/A": (2042, 32767),
    "#SPILL!": (2045,),
    "#CALC!": (2050,),
}


class WireError(ValueError):
    """The text is not a message that this version can read."""


class Record(NamedTuple):
    """A record is one line of a message: a keyword and its values."""

    keyword: str
    values: Sequence[Cell] = ()


def write_records(records: Iterable[Record]) -> str:
    """Turn records into the text of a message."""
    return "\n".join("\t".join([keyword, *map(_encode, values)]) for keyword, values in records)


def read_records(text: str) -> list[Record]:
    """Turn the text of a message into records, or raise WireError."""
    lines = (line.split("\t") for line in re.split("[\r\n]+", text) if line)
    return [Record(keyword, tuple(map(_decode, fields))) for keyword, *fields in lines]


def error_cell(code: int) -> CellError:
    """Return the error cell that Excel or LibreOffice means by this number."""
    known = (text for text, codes in _ERROR_CODES.items() if code in codes)
    return CellError(next(known, f"error {code}"))


def _encode(value: Cell) -> str:
    match value:
        case None | "":
            return ""
        case str():
            return "s" + re.sub(r"[^ -\[\]-~]", _escape, value)
        case bool():
            return f"b{value:d}"
        case CellError():
            return f"e{_ERROR_CODES.get(value.text, _ERROR_CODES['#VALUE!'])[0]}"
        case datetime():
            return "d" + _digits((value.replace(tzinfo=None) - _DAY_ZERO) / timedelta(days=1))
        case date():
            return "d" + _digits(value.toordinal() - _DAY_ZERO.toordinal())
    return "n" + _digits(value) if math.isfinite(value) else ""


def _decode(field: str) -> Cell:
    if not field:
        return None
    kind, body = field[0], field[1:]
    try:
        if kind == "s" and _TEXT.fullmatch(body):
            return _unescape(body)
        if kind == "n":
            return _number(body)
        if kind == "d":
            return tidy(_DAY_ZERO + timedelta(seconds=round(_number(body) * 86400)))
        if kind == "e":
            return error_cell(int(body))
        return {"b0": False, "b1": True}[field]
    except (KeyError, OverflowError, ValueError):
        raise WireError(f"{field[:40]!r} is not a value") from None


def _escape(character: re.Match[str]) -> str:
    units = character[0].encode("utf-16-be", "surrogatepass")
    return "\\" + units.hex("\\", 2).upper()


def _unescape(body: str) -> str:
    if "\\" not in body:
        return body
    units = re.sub(r"\\(....)", lambda code: chr(int(code[1], 16)), body)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _digits(number: float) -> str:
    """Write a number so that it is read back exactly, in any locale."""
    if abs(number) < _WHOLE_BELOW and number == int(number):
        return str(int(number))
    # `high:low:power` stands for (high · 2²⁸ + low) · 2^(power − 56).
    power = math.frexp(number)[1] - 1
    high, low = divmod(int(math.ldexp(number, 2 * _LIMB_BITS - power)), 2**_LIMB_BITS)
    return f"{high}:{low}:{power}"


def _number(body: str) -> float:
    parts = _NUMBER.fullmatch(body)
    if not parts:
        raise ValueError(body)
    high, low, power = parts.groups()
    if low is None:
        return float(high)
    return math.ldexp((int(high) << _LIMB_BITS) + int(low), int(power) - 2 * _LIMB_BITS)
