"""The pieces that messages about the input are made of."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from xlmaint.problems import Place, Problem

_LONGEST_QUOTE = 60
_MOST_ALIKE = {"error": 20, "note": 5}


def quote(value: object) -> str:
    """A value as a message shows it: text in quotes, on one line and not too long."""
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
    """a, b and c; or the first few, and how many more."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def label(field: str) -> str:
    """What a planner calls the field of a record."""
    special = {"setup_cost": "Set-up cost", "name": "The name"}
    return special.get(field, field.replace("_", " ").capitalize())


def note(place: Place, cause: str, remedy: str = "", *also: Place) -> Problem:
    return Problem(place, cause, remedy, "note", also)


def condense(problems: Iterable[Problem]) -> list[Problem]:
    """Keep the first few problems of one column that share a remedy, and count the rest."""
    groups: dict[object, list[Problem]] = defaultdict(list)
    for problem in dict.fromkeys(problems):
        place = problem.place
        if isinstance(place, Place):
            column = (place.table, place.field)
        else:
            column = (place.sheet, place.cell.rstrip("0123456789"))
        groups[column, problem.severity, problem.remedy or problem.cause].append(problem)
    kept = []
    for group in groups.values():
        most = _MOST_ALIKE[group[0].severity]
        kept += group[:most]
        if len(group) > most:
            kept.append(and_more(group[most], len(group) - most - 1))
    return kept


def and_more(problem: Problem, others: int) -> Problem:
    """Let one problem stand for `others` of its kind too."""
    if not others:
        return problem
    more = f"There {'is' if others == 1 else 'are'} {others:,} more like it."
    return replace(problem, cause=f"{problem.cause} {more}")


class Speller:
    """Finds the known name that was probably meant, quickly even among many thousands."""

    _SHORTLIST = 30
    _MOST_QUESTIONS = 100

    def __init__(self, names: Iterable[str]) -> None:
        self._names = names
        self.answers: dict[str, str | None] = {}

    def nearest(self, name: str) -> str | None:
        if name not in self.answers and len(self.answers) < self._MOST_QUESTIONS:
            self.answers[name] = self._search(self._plain(name))
        return self.answers.get(name)

    def hint(self, name: str) -> str:
        """A sentence to append to a cause; empty if no name is near."""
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
