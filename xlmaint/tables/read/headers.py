"""Recognise the names of columns, and find a sheet's header row and each column's place in it."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from xlmaint.problems import CellAddress, Problem
from xlmaint.tables.grid import Cell, CellError, Grid, cell_name
from xlmaint.tables.read.parsing.units import NO_UNIT, Unit, unit_of
from xlmaint.tables.read.parsing.words import fold, is_blank, shown, trim
from xlmaint.tables.schema.declarations import Column, Sheet
from xlmaint.tables.schema.extras import ASSET, EXTRAS
from xlmaint.tables.schema.layout import FORMAT
from xlmaint.wording import listed, quote

_LONGEST = 120
_BRACKETS = re.compile(r"[(\[{（]([^)\]}）]*)[)\]}）]")
_WORD = re.compile(r"[%€$£¥₹/]|[^\s_,:;%€$£¥₹/]+")
_ROWS_SEARCHED = 100
_MAPPED = -1
_DATE_PATTERN = re.compile(r"date|text|[dmy]+\W[dmy]+\W[dmy]+[ hms:]*", re.IGNORECASE)

Renames = Mapping[str, Column | None]
"""Renames give the column for each of the planner's folded headers, or None to leave it alone."""


@dataclass(frozen=True)
class Header:
    """A header claims a column. The lowest `rank` wins: 0 is its own name, then come synonyms."""

    column: Column
    text: str
    rank: float
    remarks: tuple[str, ...] = ()

    @property
    def unit(self) -> Unit | None:
        """Return the unit in the remarks, or None if one is no known unit or two disagree."""
        units = {unit_of(remark) for remark in self.remarks} - {NO_UNIT}
        if len(units) > 1:
            return None if None in units else unit_of(" ".join(self.remarks))
        return units.pop() if units else NO_UNIT


class Vocabulary:
    """A vocabulary recognises the names and synonyms of some columns or settings."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._names: dict[str, tuple[Column, int]] = {}
        for column in columns:
            for rank, name in enumerate((column.header, *column.synonyms)):
                self._names.setdefault(fold(name), (column, rank))
            if column.since > 1:
                self._names[fold(column.header_apart)] = column, 0
        for column in columns:
            self._names.setdefault(fold(column.header) + "s", (column, len(column.synonyms) + 1))

    def match(self, text: str) -> Header | None:
        """Read a text as a known name with remarks such as a unit, or return None."""
        if len(text) > _LONGEST:
            return None
        words = _WORD.findall(_BRACKETS.sub(" ", text))
        for length in range(len(words), 0, -1):
            if not (found := self._names.get(fold("".join(words[:length])))):
                continue
            column, rank = found
            rest = " ".join(word for word in words[length:] if not self._is_name_of(column, word))
            if fold(rest) and (column.kind not in ("number", "any") or unit_of(rest) is None):
                continue
            remarks = (rest, *_BRACKETS.findall(text))
            remarks = tuple(r for r in remarks if fold(r) and not self._is_name_of(column, r))
            header = Header(column, text, rank, remarks)
            # "Scale (old)" yields to "Scale", and the paper's S to its s.
            doubtful = header.unit is None or (len(text) == 1 and text not in column.synonyms)
            return Header(column, text, rank + 0.5 * doubtful, remarks)
        return None

    def resembling(self, text: str, among: Iterable[Column]) -> tuple[Column, bool] | None:
        """Return the column that `text` may be meant for, and whether that is all but certain."""
        plain = fold(_BRACKETS.sub("", text[:_LONGEST]))
        columns = set(among)
        names = [name for name, (column, _) in self._names.items() if column in columns]
        names = [name for name in names if len(name) > 3]
        for name in difflib.get_close_matches(plain, names, n=1, cutoff=0.75):
            ratio = difflib.SequenceMatcher(None, plain, name).ratio()
            typo = ratio >= 0.85 or sorted(plain) == sorted(name)
            return self._names[name][0], typo and (len(name) > 5 or len(plain) >= len(name))
        for name in names:
            if self._names[name][1] == 0 and plain.startswith(name):
                return self._names[name][0], False
        return None

    def _is_name_of(self, column: Column, word: str) -> bool:
        known = self._names.get(fold(word))
        return known is not None and known[0] is column and unit_of(word) in (None, NO_UNIT)


@cache
def vocabulary_of(sheet: Sheet) -> Vocabulary:
    """Return the vocabulary of a sheet's columns."""
    return Vocabulary(sheet.columns)


@cache
def extras_of(sheet: Sheet) -> Vocabulary:
    """Return the vocabulary of the extras that an export may bring to a sheet."""
    return Vocabulary(EXTRAS.get(sheet, ()))


def address_in(grid: Grid, row: int, column: int) -> CellAddress:
    """Return the address on the sheet of a cell whose row and column count within a grid."""
    return CellAddress(grid.name, cell_name(grid.top + row, grid.left + column))


@dataclass
class Heading:
    """A heading knows where each column stands. `row` and the indices count within the grid.

    The headers of columns that are newer than the input's `format` are `withheld`, and strangers.
    So are those of its `extras`, of which the best claim comes first.
    """

    sheet: Sheet
    grid: Grid
    row: int
    format: int = FORMAT
    withheld: list[tuple[int, Header]] = field(default_factory=list)
    claims: dict[Column, list[tuple[int, Header]]] = field(default_factory=dict)
    strangers: list[tuple[int, str]] = field(default_factory=list)
    extras: dict[Column, list[tuple[int, Header]]] = field(default_factory=dict)

    def claims_to(self, extra: Column) -> list[tuple[int, Header]]:
        """Return the column of an extra that Mapping names, or else each one headed like it."""
        claims = self.extras.get(extra, [])
        return [claim for claim in claims if claim[1].rank == _MAPPED] or claims

    @property
    def absent(self) -> list[Column]:
        """Return the columns of its format that it lacks."""
        return [c for c in self.sheet.columns if c not in self.claims and c.since <= self.format]

    @property
    def indices(self) -> dict[str, int]:
        """Return the index of the best header for each field."""
        return {column.field: claims[0][0] for column, claims in self.claims.items()}

    @property
    def headers(self) -> dict[str, Header]:
        """Return the best header for each field."""
        return {column.field: claims[0][1] for column, claims in self.claims.items()}

    def address(self, index: int) -> CellAddress:
        """Return the address of the header cell at an index."""
        return address_in(self.grid, self.row, index)

    def take_units(self, cells: Sequence[Cell]) -> bool:
        """Add `cells` to the headers if they are a row of units, and tell whether they were."""
        texts = {
            column: shown(cells[claims[0][0]]).strip("()[]")
            for column, claims in self.claims.items()
            if claims[0][0] < len(cells)
        }
        texts = {column: text for column, text in texts.items() if fold(text)}
        units = [unit_of(text) for column, text in texts.items() if column.kind == "number"]
        others = (text for column, text in texts.items() if column.kind != "number")
        if not any(unit and unit.noun for unit in units) or None in units:
            return False
        if not all(_DATE_PATTERN.fullmatch(text) for text in others):
            return False
        for column, text in texts.items():
            index, header = self.claims[column][0]
            remarks, both = (*header.remarks, text), f"{header.text} ({text})"
            self.claims[column][0] = index, replace(header, text=both, remarks=remarks)
        return True

    def problems(self) -> Iterator[Problem]:
        """Report doubled columns, optional ones that seem misspelt, and headers that are errors."""
        for column, claims in self.claims.items():
            yield from self._duplicates(column, claims)
        absent = self.absent
        for index, text in self.strangers:
            near = vocabulary_of(self.sheet).resembling(text, absent)
            if near and not near[0].required:
                column, typo = near
                yield Problem(
                    self.address(index),
                    f"The column {quote(text)} is not read, but looks like {column.header}.",
                    f"If it is that, call it {column.header}. If it is your own, rename it, or "
                    "ignore it on Mapping.",
                    "error" if typo else "note",
                )
        for index, cell in enumerate(self.grid.rows[self.row]):
            if isinstance(cell, CellError) and absent:
                cause = f"This header cannot be read: it is {cell.text}."
                yield Problem(self.address(index), cause, "Type the name of the column.")

    def can_do_without(self, column: Column) -> bool:
        """Tell whether another column waives a required one, and no header seems meant for it."""
        resembling = vocabulary_of(self.sheet).resembling
        misspelt = any(resembling(text, [column]) for _, text in self.strangers)
        return not (misspelt or self.indices.keys().isdisjoint(column.waived_by))

    def missing(self, column: Column) -> Problem:
        """Return the problem that a column is missing, with a guess at which header was meant."""
        remedy = f"Add a column with the header {column.header}"
        cause = f"There is no column {column.header}."
        for index, text in self.strangers:
            if vocabulary_of(self.sheet).resembling(text, [column]):
                cause += f" Is it {quote(text)}?"
                return Problem(self.address(index), cause, f"If so, call it {column.header}.")
        if self.strangers:
            others = listed([quote(text) for _, text in self.strangers])
            cause += f" These headers are not known: {others}."
            remedy += ", rename one, or say on Mapping which it is"
        first = min([*self.indices.values(), *(index for index, _ in self.strangers)], default=0)
        return Problem(self.address(first), cause, f"{remedy}.")

    def _duplicates(self, column: Column, claims: list[tuple[int, Header]]) -> Iterator[Problem]:
        (index, best), *rivals = claims
        for other, rival in rivals:
            both = f"{quote(best.text)} and {quote(rival.text)} both stand for {column.header}"
            remedy = "Rename or delete the one that is not meant, or name the right one on Mapping."
            also = (self.address(index),)
            only_synonyms = best.rank >= 1
            if rival.rank == best.rank or (
                only_synonyms and column.kind == "number" and rival.rank % 1 == 0
            ):
                yield Problem(self.address(other), f"{both}.", remedy, also=also)
            elif only_synonyms or (best.rank != _MAPPED and column.kind != "text"):
                cause = f"{both}: {quote(best.text)} is used."
                yield Problem(self.address(other), cause, remedy, "note", also)


def find_heading(
    sheet: Sheet, grid: Grid, renames: Renames, format: int = FORMAT
) -> Heading | None:
    """Return the early row that names the most columns, or None if no row names any."""
    required = {column for column in sheet.columns if column.required}
    best: Heading | None = None
    for row in range(min(len(grid.rows), _ROWS_SEARCHED)):
        heading = _as_heading(sheet, grid, row, renames, format)
        if len(heading.claims) > (len(best.claims) if best else 0):
            best = heading
            if required and required <= heading.claims.keys():
                break
    return best


def first_wide_row(sheet: Sheet, grid: Grid, format: int) -> Heading | None:
    """Guess the header of a table with no known column: the first row with two filled cells."""
    for row, cells in enumerate(grid.rows):
        if cells.count(None) < len(cells) - 1 and sum(not is_blank(cell) for cell in cells) > 1:
            return _as_heading(sheet, grid, row, {}, format)
    return None


def _as_heading(sheet: Sheet, grid: Grid, row: int, renames: Renames, format: int) -> Heading:
    heading = Heading(sheet, grid, row, format)
    for index, cell in enumerate(grid.rows[row]):
        if not isinstance(cell, str) or not (text := trim(cell)):
            continue
        header = vocabulary_of(sheet).match(text)
        if fold(text) in renames:
            if (column := renames[fold(text)]) is None:
                continue
            bracketed = filter(fold, _BRACKETS.findall(text[:_LONGEST]))
            header = Header(column, text, _MAPPED, header.remarks if header else tuple(bracketed))
        elif header and header.column.since > format:
            heading.withheld.append((index, header))
            header = None
        if header and header.column in sheet.columns:
            heading.claims.setdefault(header.column, []).append((index, header))
        else:
            heading.strangers.append((index, text))
            if extra := header or extras_of(sheet).match(text):
                heading.extras.setdefault(extra.column, []).append((index, extra))
    for claims in (*heading.claims.values(), *heading.extras.values()):
        claims.sort(key=lambda claim: claim[1].rank)
    if ASSET in EXTRAS.get(sheet, ()):
        _tell_assets_from_meters(heading)
    return heading


def _tell_assets_from_meters(heading: Heading) -> None:
    """Let a header such as Asset stand for the meter only if no other names the meter itself."""
    claims = heading.claims.get(heading.sheet.column("meter"), [])
    assets = [(index, extras_of(heading.sheet).match(header.text)) for index, header in claims]
    if not assets or assets[0][1]:
        return
    for index, header in assets:
        if header and header.column is ASSET:
            claims[:] = [claim for claim in claims if claim[0] != index]
            heading.strangers.append((index, header.text))
            heading.extras.setdefault(ASSET, []).append((index, header))
