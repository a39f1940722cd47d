"""Supply the pieces that messages are made of."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property

_LONGEST_QUOTE = 60
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def quote(value: object) -> str:
    """Show a value as a message does, with text in quotes, on one line and not too long."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:,.10g}"
    if isinstance(value, date):
        return value.isoformat().replace("T00:00:00", "").replace("T", " ")
    text = " ".join(str(value).split())
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def listed(words: Sequence[str], joint: str = "and", most: int = 8) -> str:
    """Join words as "a, b and c", or give the first few and how many more there are."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, one: str, many: str = "") -> str:
    """Put a count before the singular or the plural of a word."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def figure(value: float, digits: int = 4) -> str:
    """Show a number to so many significant digits, or with every digit before the point."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def day_and_month(moment: date) -> str:
    """Show a date as 4 January."""
    return f"{moment.day} {moment:%B}"


def printable(text: str) -> str:
    """Put text on one line, without codes that a terminal would obey."""
    return _CONTROLS.sub(" ", text)


def of_system(name: str) -> str:
    """Return the words that name a system after a noun, or a blank if it has no name."""
    return f" of {quote(name)}" if name else ""


def label(field: str) -> str:
    """Return what a planner calls the field of a record."""
    special = {
        "setup_cost": "Set-up cost",
        "name": "The name",
        "for_": "For",
        "shared_setup": "Shared set-up",
    }
    return special.get(field, field.replace("_", " ").capitalize())


class Speller:
    """A speller finds the known name that was probably meant, quickly even among thousands."""

    _SHORTLIST = 30
    _MOST_QUESTIONS = 100

    def __init__(self, names: Iterable[str]) -> None:
        self._names = names
        self.answers: dict[str, str | None] = {}

    def nearest(self, name: str) -> str | None:
        """Return the known name that is most like this one, if any is near."""
        if name not in self.answers and len(self.answers) < self._MOST_QUESTIONS:
            self.answers[name] = self._search(self._plain(name))
        return self.answers.get(name)

    def hint(self, name: str) -> str:
        """Return a sentence to append to a cause, or a blank if no name is near."""
        nearest = self.nearest(name)
        return f" Did you mean {quote(nearest)}?" if nearest else ""

    def _search(self, plain: str) -> str | None:
        shared: Counter[str] = Counter()
        for pair in self._pairs(plain):
            shared.update(self._by_pair.get(pair, ()))
        if plain in self._by_plain:
            return self._by_plain[plain]
        shortlist = [known for known, _ in shared.most_common(self._SHORTLIST)]
        close = difflib.get_close_matches(plain, shortlist, n=1, cutoff=0.5)
        return self._by_plain[close[0]] if close else None

    @cached_property
    def _by_plain(self) -> dict[str, str]:
        return {self._plain(name): name for name in self._names}

    @cached_property
    def _by_pair(self) -> dict[str, list[str]]:
        index = defaultdict(list)
        for plain in self._by_plain:
            for pair in self._pairs(plain):
                index[pair].append(plain)
        return index

    @staticmethod
    def _plain(name: str) -> str:
        # A spreadsheet turns 007 into 7.
        return name[:_LONGEST_QUOTE].casefold().lstrip("0")

    @staticmethod
    def _pairs(plain: str) -> list[str]:
        padded = f" {plain} "
        return list(dict.fromkeys(padded[start : start + 2] for start in range(len(plain) + 1)))
