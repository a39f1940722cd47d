"""Describe the errors and notes about the input, and where each lies."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

_MOST_ALIKE = {"error": 20, "note": 5}


@dataclass(frozen=True)
class Place:
    """A place in the records is a table of the `Site`, a row's position in it, and a field.

    For a setting, `table` is "settings" and `key` is the system's name ("" for all systems).
    """

    table: str
    key: int | str | None = None
    field: str | None = None

    def __str__(self) -> str:
        key = "" if self.key in (None, "") else f"[{self.key!r}]"
        return f"{self.table}{key}" + (f".{self.field}" if self.field else "")


@dataclass(frozen=True)
class CellAddress:
    """An address is a place in a workbook, such as Components and B4, or a whole sheet."""

    sheet: str
    cell: str = ""

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet


@dataclass(frozen=True)
class Problem:
    """A problem is an error, which stops the work, or a note, which says what was assumed.

    Attributes:
        place: Where it lies, which prints as `components[0].scale` or as `Components!B2`.
        cause: A sentence on what was found.
        remedy: A sentence on what to do about it, or a blank.
        severity: "error" or "note".
        also: The other places that are involved.
        is_remark: Whether it is a note that cannot change a date.

    >>> past = Opportunity(date(2026, 1, 5))
    >>> (problem,) = xlmaint.replan([pump], 300, today, opportunities=[past]).notes
    >>> problem.severity, str(problem.place)
    ('note', 'opportunities[0].date')
    """

    place: Place | CellAddress
    cause: str
    remedy: str = ""
    severity: Literal["error", "note"] = "error"
    also: tuple[Place | CellAddress, ...] = ()
    is_remark: bool = False

    def __str__(self) -> str:
        also = f" See also {', '.join(map(str, self.also))}." if self.also else ""
        return f"{self.place}: {self.cause}{also} {self.remedy}".rstrip()


class InputError(ValueError):
    """The input cannot be planned.

    Args:
        problems: Every `Problem` that was found. The attribute of that name has the errors first.

    >>> try:
    ...     xlmaint.solve([pump], setup_cost=-1)
    ... except InputError as error:
    ...     print(error.problems[0].cause)
    Set-up cost cannot be -1.
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(sorted(problems, key=lambda problem: problem.severity))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def stop_on_errors(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Return the notes, or raise if there is an error among them."""
    found = tuple(dict.fromkeys(problems))
    if any(problem.severity == "error" for problem in found):
        raise InputError(found)
    return found


def note(place: Place | CellAddress, cause: str, remedy: str = "", *also: Place) -> Problem:
    """Return a problem that says what was assumed, and stops nothing."""
    return Problem(place, cause, remedy, "note", also)


def remark(place: Place | CellAddress, cause: str, remedy: str = "") -> Problem:
    """Return a note that is worth knowing, but on which no date depends."""
    return Problem(place, cause, remedy, "note", is_remark=True)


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
