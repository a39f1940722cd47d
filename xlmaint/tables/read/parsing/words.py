"""Read text, choices, yes and no, and days of the week."""

import re
import unicodedata
from datetime import date
from functools import cache

from xlmaint.tables.grid import UNSAVED_FORMULA, Cell, CellError
from xlmaint.tables.schema.declarations import Column
from xlmaint.wording import Speller, listed, quote

_PADDING = "\0 \t\r\n\v\f\u00a0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
_NOT_SPELLING = re.compile(r"[^\w%€$£¥₹]|_")

# An error cell that is saved as text looks like this in English, German, French, Spanish and Dutch.
_ERROR_TEXT = re.compile(
    r"#(N/A|N/D|NV|N/B|[¡¿]?(DIV/0|DEEL/0|VALUE|WERT|VALEUR|VALOR|WAARDE|REF|BEZUG|VERW|NAME|NOM"
    r"|NOMBRE|NAAM|NUM|ZAHL|GETAL|NULL|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN)[!?]|#{2,})"
    r"|Err:5\d\d"
)
_YES = {"yes", "y", "x", "true", "1", "reset", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí"}
_NO = {"no", "n", "false", "0", "-", "nein", "nee", "falsch", "non", "faux"}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKS = {"weekdays": "mon-fri", "weekends": "sat-sun"} | dict.fromkeys(
    ("all", "alldays", "everyday", "daily", "anyday"), "mon-sun"
)


class CellFault(Exception):  # noqa: N818
    """A cell fault says why a cell gives no value. One `of_column` is reported once for all."""

    def __init__(self, cause: str, remedy: str, *, of_column: bool = False) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy, self.of_column = cause, remedy, of_column


def trim(text: str) -> str:
    """Strip spaces and invisible characters from both ends of a text."""
    return text.strip(_PADDING)


def is_blank(cell: Cell) -> bool:
    """Tell whether a cell is empty, or holds only spaces and invisible characters."""
    return cell is None or (isinstance(cell, str) and not cell.strip(_PADDING))


def fold(text: str) -> str:
    """Reduce a header or a choice to what is left without case, spaces and punctuation."""
    return _NOT_SPELLING.sub("", unicodedata.normalize("NFKC", text).casefold())


def is_error(cell: Cell) -> bool:
    """Tell whether a cell holds a spreadsheet error, even one that was saved as text."""
    if isinstance(cell, str):
        return bool(_ERROR_TEXT.fullmatch(trim(cell)))
    return isinstance(cell, CellError)


def refuse_error(cell: Cell) -> None:
    """Raise CellFault for an error cell, which is never a value and never a blank."""
    if cell == UNSAVED_FORMULA:
        raise CellFault(
            "This formula was saved without its value.",
            "Open the workbook in a spreadsheet program, let it calculate, and save it.",
        )
    if is_error(cell):
        cause = f"This cell holds the error {trim(shown(cell))}."
        raise CellFault(cause, "Mend its formula, or type a value.")


def text_of(cell: Cell) -> str:
    """Read a cell as a name, or raise CellFault if it holds an error or a date."""
    refuse_error(cell)
    if isinstance(cell, str):
        return trim(cell)
    if isinstance(cell, date):
        raise CellFault(
            f"This should be a name, but is the date {quote(cell)}. A spreadsheet turns names such "
            "as 1-2 into dates.",
            "Format the column as Text, and type the name again.",
        )
    if isinstance(cell, bool):
        return quote(cell)
    return "" if cell is None else f"{cell:.15g}"


def shown(cell: Cell) -> str:
    """Return any cell as text, without ever raising a fault."""
    if isinstance(cell, CellError):
        return cell.text
    if isinstance(cell, str):
        return trim(cell)
    return quote(cell) if isinstance(cell, date) else text_of(cell)


@cache
def spellings_of(column: Column) -> dict[str, str]:
    """Return the choice that each folded spelling stands for in a column."""
    return {
        fold(spelling): choice
        for choice in column.choices
        for spelling in (choice, *column.spellings.get(choice, ()))
    }


def choice_of(cell: Cell, column: Column) -> str:
    """Read a cell as one of a column's choices, or raise CellFault."""
    refuse_error(cell)
    text = shown(cell)
    if choice := spellings_of(column).get(fold(text)):
        return choice
    raise CellFault(
        f"{column.header} cannot be {quote(text)}.{Speller(column.choices).hint(text)}",
        f"Choose {listed(column.choices, 'or')}.",
    )


def flag_of(cell: Cell) -> bool:
    """Read a cell as yes or no, or raise CellFault."""
    refuse_error(cell)
    text = shown(cell)
    if text.casefold() not in _YES | _NO:
        raise CellFault(f"{quote(text)} is neither yes nor no.", "Type yes, or leave it blank.")
    return text.casefold() in _YES


def weekdays_of(cell: Cell) -> frozenset[int]:
    """Read "Mon-Fri", "Sunday to Thursday", or a list of days and such spans. Monday is 0."""
    refuse_error(cell)
    text = shown(cell)
    spans = re.sub(r"\b(to|through)\b|[–—]|\.\.+", "-", _WEEKS.get(fold(text), text).casefold())
    spans = "-".join(part.strip() for part in spans.split("-"))
    days: set[int] = set()
    for span in re.findall(r"[^\s,;/&+]+", re.sub(r"\band\b", ",", spans)) or [""]:
        first, *rest = ends = [_weekday(word) for word in span.split("-")]
        if -1 in ends or len(rest) > 1:
            raise CellFault(
                f"{quote(text)} does not name days of the week.",
                "Type them like Mon-Fri, or Mon, Wed, Sat.",
            )
        days.update((first + step) % 7 for step in range((ends[-1] - first) % 7 + 1))
    return frozenset(days)


def _weekday(word: str) -> int:
    start = word.rstrip(".").removesuffix("s") if len(word) > 2 else word
    matches = [number for number, name in enumerate(_WEEKDAYS) if name.startswith(start)]
    return matches[0] if len(matches) == 1 and len(start) > 1 else -1
