"""Read dates: real ones, serial numbers, and text in any country's style."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from functools import cached_property, lru_cache

from xlmaint.limits import FIRST_YEAR, LAST_YEAR
from xlmaint.tables.grid import Cell, day_zero
from xlmaint.tables.read.parsing.words import CellFault, refuse_error, shown, trim
from xlmaint.wording import quote

DAY_FIRST, MONTH_FIRST = "day first", "month first"

_LONGEST = 60
_SMALLEST_SERIAL = 10_000
_LAST_SERIAL = 2_958_466
_CENTURY_PIVOT = 50

# These are English, German, French, Spanish, Italian, Portuguese, Dutch and Scandinavian,
# without accents.
_MONTHS = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?(Z|[+-]\d\d:\d\d)?)?")
_SERIAL = re.compile(r"(\d{5}|\d{8})([.,]\d+)?")
_TIME = re.compile(
    r"(?:[ ,]+(?:at )?|(?<=\d)t)(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?"
    r" ?(?:([ap])\.?m\.?)? ?(z|utc|gmt|ces?t|bst)? ?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?\Z"
)
_ZONE_HOURS = {"cet": 1, "cest": 2, "bst": 1}
_FILLER = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|[年月日/.,'’–-]"
)

_YearMonthDay = tuple[int, int, int]


@dataclass(frozen=True, slots=True)
class _ParsedDate:
    """A parsed date holds the date that a text gives under each order that it fits."""

    dates: Mapping[str, date]
    has_order: bool = False
    short_year: bool = False


@dataclass
class DateColumn:
    """A date column reads its cells together, which settles whether 02/05/2025 is in May.

    `order` is the Date order setting. `assumed` keeps one text whose year had two digits. The
    cells of rows that were `left_out` settle the order if the others cannot.
    """

    cells: Sequence[Cell]
    order: str | None = None
    date1904: bool = False
    left_out: Callable[[], Sequence[Cell]] = tuple
    assumed: tuple[str, date] | None = None

    def __call__(self, cell: Cell) -> date:
        moment = self._read(cell)
        if isinstance(moment, datetime) and not (
            moment.hour or moment.minute or moment.second or moment.tzinfo
        ):
            moment = moment.date()
        if moment.year <= FIRST_YEAR:
            raise CellFault(
                f"{quote(moment)} is too long ago to be meant.",
                "Type the date. Clear the cell only if it may be blank.",
            )
        return moment

    def half_converted(self) -> tuple[int, int] | None:
        """Count the distinct real and text dates if days and months seem swapped, else give None.

        A spreadsheet in the other order swaps those that it can read, and leaves the rest as text.
        """
        real = {cell for cell in set(self.cells) if isinstance(cell, date)}
        if len({each.day for each in real}) < 2 or any(each.day > 12 for each in real):
            return None
        ordered = [each for each in self._parsed.values() if each.has_order]
        if ordered and all(len(each.dates) == 1 for each in ordered):
            return len(real), len(ordered)
        return None

    def _read(self, cell: Cell) -> date:
        if isinstance(cell, date):
            return cell
        if isinstance(cell, float | int) and not isinstance(cell, bool):
            return self._from_number(cell)
        if isinstance(cell, str):
            return self._from_text(trim(cell))
        refuse_error(cell)
        raise _not_a_date(cell)

    def _from_number(self, number: float) -> date:
        if _SMALLEST_SERIAL <= number < _LAST_SERIAL - 1463:
            return day_zero(self.date1904) + timedelta(seconds=round(number * 86400))
        if number == _LAST_SERIAL - 1:
            return date.max
        if FIRST_YEAR < number / 10_000 < LAST_YEAR and number % 1 == 0:
            digits = int(number)
            if moment := _date((digits // 10_000, digits // 100 % 100, digits % 100)):
                return moment
        raise _not_a_date(number)

    def _from_text(self, text: str) -> date:
        if _ISO.fullmatch(text):
            with suppress(ValueError):
                return datetime.fromisoformat(text)
        if _SERIAL.fullmatch(text):
            return self._from_number(float(text.replace(",", ".")))
        found = self._parsed.get(text) or _parse(text)
        if not found.dates:
            refuse_error(text)
            raise _not_a_date(text)
        moment = self._choose(text, found)
        if found.short_year:
            self.assumed = self.assumed or (text, moment)
        return moment

    def _choose(self, text: str, found: _ParsedDate) -> date:
        order, proof = self._order
        if order and order in found.dates:
            return found.dates[order]
        if order is None:
            if len(set(found.dates.values())) == 1:
                return found.dates[DAY_FIRST]
            day_first, month_first = (f"{each.day} {each:%B}" for each in found.dates.values())
            raise CellFault(
                f"{quote(text)} may be {day_first} or {month_first}, and no date in its column "
                "tells which.",
                "Set Date order in Settings to day first or month first.",
                of_column=True,
            )
        raise CellFault(
            f"{quote(text)} cannot be read {order}, as {proof}.",
            "Write all the dates in one order, or set Date order in Settings to the one they have.",
        )

    @cached_property
    def _parsed(self) -> dict[str, _ParsedDate]:
        return _parse_all(self.cells)

    @cached_property
    def _order(self) -> tuple[str | None, str]:
        """Return the column's order and the reason for it. Most of the telling cells decide."""
        if self.order:
            return self.order, "Date order or the header asks"
        proofs = _proofs(self._parsed)
        if not proofs and len(proofs := _proofs(_parse_all(self.left_out()))) != 1:
            return None, ""
        order = max(proofs, key=lambda each: len(proofs[each]))
        return order, f"{quote(proofs[order][0])} in the same column must be"


def order_in(pattern: str) -> str | None:
    """Return the order that a header's (dd/mm/yyyy) or (MM-DD-YY) asks for, if any."""
    letters = re.sub(r"(.)\1+", r"\1", re.sub(r"\W", "", pattern.casefold()))
    return {"dmy": DAY_FIRST, "mdy": MONTH_FIRST}.get(letters[:3])


def time_of_day(cell: Cell) -> timedelta | None:
    """Read a cell that holds only a time, or return None if it holds anything else."""
    if isinstance(cell, float) and 0 <= cell < 1:
        return timedelta(seconds=round(cell * 86400))
    if isinstance(cell, datetime) and cell.year <= FIRST_YEAR:
        return cell - datetime.fromordinal(cell.toordinal())
    clock = _TIME.fullmatch(f" {trim(cell).casefold()}") if isinstance(cell, str) else None
    return _time(*clock.groups()[:4]) if clock else None


def _parse_all(cells: Sequence[Cell]) -> dict[str, _ParsedDate]:
    texts = (trim(cell) for cell in dict.fromkeys(cells) if isinstance(cell, str))
    return {text: _parse(text) for text in texts if not _ISO.fullmatch(text)}


def _proofs(parsed: dict[str, _ParsedDate]) -> dict[str, list[str]]:
    """Return, for each order, the texts that fit no other."""
    proofs: dict[str, list[str]] = {}
    for text, found in parsed.items():
        if len(found.dates) == 1:
            proofs.setdefault(next(iter(found.dates)), []).append(text)
    return proofs


def _parse(text: str) -> _ParsedDate:
    plain = text[: _LONGEST + 1].casefold()
    if not plain.isascii():
        letters = unicodedata.normalize("NFKD", plain)
        plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = " ".join(plain.split())
    time: timedelta | None = timedelta()
    zone = None
    if clock := _TIME.search(plain):
        plain = plain[: clock.start()]
        time, zone = _time(*clock.groups()[:4]), _zone(*clock.groups()[4:])
    if len(text) > _LONGEST or time is None:
        return _ParsedDate({})
    day = _parse_day(plain)
    if not (time or zone):
        return day
    dates = {
        order: datetime(each.year, each.month, each.day, tzinfo=zone) + time
        for order, each in day.dates.items()
    }
    return _ParsedDate(dates, day.has_order, day.short_year)


@lru_cache(maxsize=4096)
def _parse_day(plain: str) -> _ParsedDate:
    parts = re.findall(r"\d+|[^\d\s]+", _FILLER.sub(" ", plain))
    if len(parts) != 3:
        return _ParsedDate({})
    numbers, has_order = _arrange(parts)
    dates = {order: day for order, each in numbers.items() if (day := _date(each))}
    return _ParsedDate(dates, has_order, has_order and len(parts[2]) == 2)


def _arrange(parts: list[str]) -> tuple[dict[str, _YearMonthDay], bool]:
    """Return year, month and day under each order, and whether the order matters to this style."""
    names = [part for part in parts if not part.isdecimal()]
    if len(names) > 1 or parts[2] in names:
        return {}, False
    first, second, third = (_month(part) if part in names else int(part) for part in parts)
    if len(parts[0]) == 4 and parts[0] not in names:
        return dict.fromkeys((DAY_FIRST, MONTH_FIRST), (first, second, third)), False
    if len(parts[2]) not in (2, 4):
        return {}, False
    year = third if len(parts[2]) == 4 else third + (2000 if third < _CENTURY_PIVOT else 1900)
    orders = {DAY_FIRST: (year, second, first), MONTH_FIRST: (year, first, second)}
    if names:
        return dict.fromkeys(orders, orders[MONTH_FIRST if parts[0] in names else DAY_FIRST]), False
    return orders, True


def _month(word: str) -> int:
    """Return the number of the only month that starts with these three or more letters, or 0."""
    months = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 and len(word) >= 3 else 0


def _time(hour: str, minute: str, second: str | None, half: str | None) -> timedelta | None:
    if int(hour) > (12 if half else 23):
        return None
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    return timedelta(hours=hours, minutes=int(minute), seconds=int(second or 0))


def _zone(name: str | None, sign: str | None, hours: str, minutes: str | None) -> timezone | None:
    if sign and int(hours) < 24:
        offset = timedelta(hours=int(hours), minutes=int(minutes or 0))
        return timezone(-offset if sign == "-" else offset)
    return timezone(timedelta(hours=_ZONE_HOURS.get(name, 0))) if name else None


def _date(numbers: _YearMonthDay) -> date | None:
    try:
        return date(*numbers)
    except (ValueError, OverflowError):
        return None


def _not_a_date(cell: Cell) -> CellFault:
    return CellFault(
        f"{quote(shown(cell))} is not a date.", "Type a date that exists, such as 2025-03-28."
    )
