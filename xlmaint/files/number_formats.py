"""Tell what a number means under its format: a date, a length of time, or a code such as 007."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial

from xlmaint.tables.grid import Cell, day_zero

Meaning = Callable[[float], Cell]

# Files name these formats by number alone. Only their kind matters here, not their looks.
BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59)], "d/m/y"),
    **dict.fromkeys([*range(71, 75), 77, 81], "d/m/y"),
    **dict.fromkeys([*range(18, 22), 32, 33, 45, 47, 75, 76, 78, 80], "h:mm"),
    **dict.fromkeys([46, 79], "[h]:mm"),
}
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|am/pm|a/p')
_SECONDS_A_DAY = 86_400
_PHANTOM_LEAP_DAY = 60  # Excel counts a 29 February 1900.


def shows_date(code: str) -> bool:
    """Tell whether a number format shows a date."""
    symbols = _symbols(code)
    return bool(
        re.search("[dy]", symbols) or ("m" in symbols and not re.search(r"[hs\[]", symbols))
    )


def meaning_of(code: str, date1904: bool) -> Meaning | None:
    """Return the function that reads numbers of this format, or None if they are just numbers."""
    symbols = _symbols(code)
    if shows_date(code):
        return partial(date_of, date1904=date1904)
    if re.search("[hms]", symbols):
        return duration_text if "[" in symbols else partial(_time_of_day, date1904=date1904)
    if re.fullmatch("00+", code.split(";")[0]):
        return partial(_padded, len(symbols))
    return None


@lru_cache(maxsize=2**14)
def date_of(serial: float, date1904: bool) -> date | float:
    """Return a serial number's date, with its time if any. One that is no date stays a number."""
    if not 0 <= serial < 2_957_000 or (not date1904 and int(serial) in (0, _PHANTOM_LEAP_DAY)):
        return serial
    days = serial + 1 if not date1904 and serial < _PHANTOM_LEAP_DAY else serial
    return tidy(day_zero(date1904) + timedelta(seconds=round(days * _SECONDS_A_DAY)))


def serial_of(day: date, date1904: bool) -> float | None:
    """Return a date's serial number, or None if it is too early for all programs to agree."""
    moment = (
        day.replace(tzinfo=None) if isinstance(day, datetime) else datetime.combine(day, time())
    )
    serial = (moment - day_zero(date1904)) / timedelta(days=1)
    return serial if serial >= (0 if date1904 else _PHANTOM_LEAP_DAY + 1) else None


def tidy(moment: datetime) -> date:
    """Return a plain date for midnight, and any other moment without its time zone."""
    return moment.date() if moment.time() == time() else moment.replace(tzinfo=None)


def duration_text(days: float) -> str:
    """Return a duration as shown, such as 2:30. Its number, 0.104, would pass for hours."""
    minutes, seconds = divmod(round(abs(days) * _SECONDS_A_DAY), 60)
    text = f"{'-' if days < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    return f"{text}:{seconds:02}" if seconds else text


def _time_of_day(serial: float, date1904: bool) -> Cell:
    hides_a_date = serial > 10_000
    return date_of(serial, date1904) if hides_a_date else duration_text(serial)


def _padded(digits: int, number: float) -> Cell:
    is_padded = number.is_integer() and 0 <= number < 10 ** (digits - 1)
    return f"{int(number):0{digits}}" if is_padded else number


def _symbols(code: str) -> str:
    return _DECORATION.sub("", code.lower()).split(";")[0]
