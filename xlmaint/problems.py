"""Faults and notes about the input, and where each lies."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Place:
    """A value in a `Site`: the attribute that holds it, the record's position, and its field.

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
    """A place in a workbook, such as Components and B4. `cell` is blank for a whole sheet."""

    sheet: str
    cell: str = ""

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet


@dataclass(frozen=True)
class Problem:
    """An error stops the work; a note says what was assumed. `also` lists other places involved."""

    place: Place | CellAddress
    cause: str
    remedy: str = ""
    severity: Literal["error", "note"] = "error"
    also: tuple[Place | CellAddress, ...] = ()

    def __str__(self) -> str:
        also = f" See also {', '.join(map(str, self.also))}." if self.also else ""
        return f"{self.place}: {self.cause}{also} {self.remedy}".rstrip()


class InputError(ValueError):
    """The input cannot be planned. `problems` holds all that was found, errors first."""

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
