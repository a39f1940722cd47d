"""Read an input sheet as columns of cells, leaving out the rows that hold no record."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter

import numpy as np

from xlmaint.planning.arrays import Bools
from xlmaint.problems import CellAddress, InputError, Problem, note, remark
from xlmaint.site.checks import too_many_rows
from xlmaint.tables.grid import SHEET_COLUMNS, Cell, Grid
from xlmaint.tables.read.headers import Heading, Renames, address_in, find_heading, first_wide_row
from xlmaint.tables.read.parsing.numbers import written
from xlmaint.tables.read.parsing.words import fold, is_blank, shown
from xlmaint.tables.schema.declarations import Sheet
from xlmaint.tables.schema.layout import FORMAT
from xlmaint.wording import counted, listed, quote

_SUMS = r"(grand |sub-? ?)?totals?|sum|summe|gesamt|totaal|totale|totalt|average|mean|合计|合計"
_TOTAL = re.compile(rf"\W*({_SUMS})( costs?| all| of .*)? ?(\(.*\))?\W*", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b({_SUMS})\b", re.IGNORECASE)
_REMARK_START = re.compile(r"(#|\*|//) |(notes?|source|nb)\b ?:", re.IGNORECASE)
_RULED = re.compile(r"[-–—=_~`:+. ]*")
_WORD = re.compile(r"[^\W\d_]{2,}")
_LONGEST_LABEL = 200
_CODES_NAMED = 10


def used_length(rows: Sequence[Sequence[Cell]]) -> int:
    """Count the rows without the empty ones at the end, of which a whole column has many."""
    length = len(rows)
    while length and (row := rows[length - 1]).count(None) + row.count("") == len(row):
        length -= 1
    return length


def _filled(cells: Sequence[Cell]) -> Bools:
    texts = set(cells) if str in set(map(type, cells)) else ()
    blanks = {None, *filter(is_blank, texts)}
    return ~np.fromiter(map(blanks.__contains__, cells), dtype=bool, count=len(cells))


def _column(rows: Sequence[Sequence[Cell]], index: int) -> list[Cell]:
    try:
        return list(map(itemgetter(index), rows))
    except IndexError:
        return [row[index] if index < len(row) else None for row in rows]


class _Body:
    """A body holds the rows under a header, by column. Positions count from its first row."""

    def __init__(self, heading: Heading) -> None:
        self._heading = heading
        self._rows = heading.grid.rows[heading.row + 1 : used_length(heading.grid.rows)]
        self.cells: dict[str, list[Cell]] = {
            field: _column(self._rows, index) for field, index in heading.indices.items()
        }
        # A column of tick boxes is filled all the way down, and makes no row a record.
        self._filled = {
            column.field: _filled(self.cells[column.field])
            for column in heading.sheet.columns
            if column.field in self.cells and column.kind != "flag"
        }
        self._counts = sum(self._filled.values(), np.zeros(len(self._rows), dtype=np.int64))
        self.used: list[int] = np.flatnonzero(self._counts).tolist()

    def non_records(self) -> dict[int, str]:
        """Return the used rows that hold no record, and what each is instead."""
        if not self.used:
            return {}
        key = next(iter(self._filled))
        header = fold(self._heading.headers[key].text)
        labels = {
            cell
            for cell in set(self.cells[key])
            if isinstance(cell, str)
            and not cell[:1].isdigit()
            and (_MENTIONS_TOTAL.search(cell) or fold(cell) in (header, ""))
        }
        suspects = set(np.flatnonzero((self._counts == 1) | ~self._filled[key]).tolist())
        if labels:
            suspects.update(at for at, cell in enumerate(self.cells[key]) if cell in labels)
        kinds = ((at, self._kind(at, key)) for at in sorted(suspects) if self._counts[at])
        return {at: kind for at, kind in kinds if kind}

    def _kind(self, at: int, key: str) -> str | None:
        headers = self._heading.headers
        if all(fold(shown(self.cells[f][at])) == fold(headers[f].text) for f in headers):
            return "a repeated header"
        if all(_RULED.fullmatch(shown(cells[at])) for cells in self.cells.values()):
            return "a ruled line"
        if self._is_total(at, key):
            return "a total"
        return "a remark" if self._is_remark(at, key) else None

    def _is_total(self, at: int, key: str) -> bool:
        if not self._filled[key][at]:
            label = next(shown(cell) for cell in self._rows[at] if not is_blank(cell))
            return bool(_MENTIONS_TOTAL.search(label)) or (
                at == self.used[-1] and self._adds_up(at)
            )
        label = shown(self.cells[key][at])[:_LONGEST_LABEL]
        if self._heading.sheet.column(key).kind != "text":
            return bool(_MENTIONS_TOTAL.search(label))
        required = (each.field for each in self._heading.sheet.columns if each.required)
        complete = all(self._filled[field][at] for field in required if field in self._filled)
        return bool(_TOTAL.fullmatch(label)) and (
            not complete or at == self.used[-1] != self.used[0]
        )

    def _adds_up(self, at: int) -> bool:
        """Tell whether every number in the last row is the sum of its column."""
        numbers = [
            [_rough_number(cells[row]) for row in self.used]
            for field, cells in self.cells.items()
            if self._heading.sheet.column(field).kind == "number" and not is_blank(cells[at])
        ]
        sums = (math.isclose(sum(column[:-1]), column[-1]) for column in numbers)
        return len(self.used) > 2 and bool(numbers) and all(sums)

    def _is_remark(self, at: int, key: str) -> bool:
        """Tell whether a row is a lone text such as "Exported by SAP on 3 May" or "* estimated"."""
        if self._counts[at] != 1 or len(self._filled) == 1:
            return False
        (text,) = (
            shown(self.cells[field][at]) for field in self._filled if self._filled[field][at]
        )
        if _REMARK_START.match(text):
            return True
        could_be_name = self._heading.sheet.column(key).kind == "text" and self._filled[key][at]
        apart = at > 0 and not self._counts[at - 1]
        return len(_WORD.findall(text)) >= 3 and (apart or not could_be_name)


def _rough_number(cell: Cell) -> float:
    number = written(shown(cell))
    return next(iter(number.values.values())) if number else 0.0


@dataclass
class Table:
    """A table has in `cells` a list for each field that is there, with a cell for each of `rows`.

    `rows` count within the grid; `header_row`, `last_row` and each field's place in `columns` count
    within the sheet, from 0. `fixed` says where the value of a field with no column comes from.
    The `extras` that are read have their field by index. `left_out` has the rows that are not used,
    by reason, and `unsure` the Status of each row that counts as done for want of knowing better.
    `repeats` counts the failures that equal another row, and are not taken for copies.
    """

    heading: Heading
    rows: list[int]
    cells: dict[str, list[Cell]]
    last_row: int
    problems: list[Problem] = field(default_factory=list)
    fixed: dict[str, CellAddress] = field(default_factory=dict)
    extras: dict[int, str] = field(default_factory=dict)
    left_out: dict[str, list[int]] = field(default_factory=dict)
    unsure: dict[int, tuple[CellAddress, str]] = field(default_factory=dict)
    repeats: int = 0

    def __post_init__(self) -> None:
        self.sheet, self.grid = self.heading.sheet, self.heading.grid
        self.header_row = self.grid.top + self.heading.row
        self.columns = {name: self.grid.left + at for name, at in self.heading.indices.items()}

    def address(self, position: int | None, name: str | None = None) -> CellAddress:
        """Locate a record's or the header's cell, or its leading one if the field has no column."""
        if name in self.fixed:
            return self.fixed[name]
        indices = {extra: index for index, extra in self.extras.items()} | self.heading.indices
        leading = (indices[each.field] for each in self.sheet.columns if each.field in indices)
        index = indices[name] if name in indices else next(leading, 0)
        row = self.heading.row if position is None else self.rows[position]
        return address_in(self.grid, row, index)

    def cells_at(self, index: int) -> list[Cell]:
        """Return the records' cells in any column of the grid, such as one of the planner's own."""
        return _column(list(map(self.grid.rows.__getitem__, self.rows)), index)

    def left_out_cells(self, name: str) -> list[Cell]:
        """Return a field's cells in the rows that were left out, which still show its style."""
        index = self.heading.indices.get(name, SHEET_COLUMNS)
        rows = (self.grid.rows[row] for some in self.left_out.values() for row in some)
        return [row[index] for row in rows if index < len(row)]

    def fill(self, name: str, value: Cell, source: CellAddress) -> None:
        """Give every row the same value for a field that has no column."""
        self.cells[name] = [value] * len(self.rows)
        self.fixed[name] = source

    def leave_out_codes(
        self, cells: Sequence[Cell], codes: Sequence[Cell], reason: str, rest: str
    ) -> None:
        """Drop the records whose cell is one of `codes`. The first few are named in `reason`."""
        reasons = dict.fromkeys(codes, rest)
        reasons |= {code: reason.format(quote(shown(code))) for code in codes[:_CODES_NAMED]}
        self.leave_out({at: reasons[cell] for at, cell in enumerate(cells) if cell in reasons})

    def leave_out(self, reasons: dict[int, str], remedy: str = "") -> None:
        """Drop the records at some positions, with one note for each reason.

        A `remedy` says what to do if that is wrong. Without one, the note is only a remark.
        """
        if not reasons:
            return
        by_reason = defaultdict(list)
        for position, reason in sorted(reasons.items()):
            by_reason[reason].append(position)
        for reason, positions in by_reason.items():
            numbers = _spans([self.grid.top + self.rows[position] + 1 for position in positions])
            cause = f"Not used, as {reason}: {counted(len(positions), 'row')} ({numbers})."
            place = self.address(positions[0])
            self.problems.append(note(place, cause, remedy) if remedy else remark(place, cause))
            self.left_out.setdefault(reason, []).extend(self.rows[at] for at in positions)
        kept = [position for position in range(len(self.rows)) if position not in reasons]
        self.rows = [self.rows[position] for position in kept]
        self.cells = {name: [cells[at] for at in kept] for name, cells in self.cells.items()}


def table_in(sheet: Sheet, grid: Grid, renames: Renames, format: int = FORMAT) -> Table | None:
    """Read the table in a grid, or return None if the grid holds nothing that could be one."""
    heading = find_heading(sheet, grid, renames, format) or first_wide_row(sheet, grid, format)
    if heading is None:
        return None
    _refuse_if_too_long(heading)
    body = _Body(heading)
    used, cells = body.used, body.cells
    if not heading.claims:
        # With no column known, only the missing headers are left to report.
        used = [-1]
    elif len(used) < len(next(iter(cells.values()))):
        cells = {name: [column[at] for at in used] for name, column in cells.items()}
    rows = [heading.row + 1 + at for at in used]
    table = Table(heading, rows, cells, grid.top + (rows[-1] if rows else heading.row))
    others = body.non_records()
    if used[:1] == [0] and heading.take_units(grid.rows[heading.row + 1]):
        others[0] = "data, for it gives the units"
    if others:
        table.leave_out({position: others[at] for position, at in enumerate(used) if at in others})
    if table.rows:
        table.problems += heading.problems()
    return table


def _refuse_if_too_long(heading: Heading) -> None:
    grid, limit = heading.grid, heading.sheet.max_rows
    if len(grid.rows) - heading.row - 1 > limit:
        body = grid.rows[heading.row + 1 : used_length(grid.rows)]
        indices = list(heading.indices.values())[:1] or [0]
        count = sum(len(row) > indices[0] and row[indices[0]] not in (None, "") for row in body)
        if count > limit:
            cause, remedy = too_many_rows(heading.sheet.name, count, limit)
            raise InputError([Problem(CellAddress(grid.name), cause, remedy)])


def _spans(numbers: Sequence[int]) -> str:
    """Write rising row numbers in short, as in "rows 2-5, 9 and 14"."""
    # Consecutive numbers all differ from their positions by the same amount.
    groups = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in group] for _, group in groups)
    words = [f"{span[0]}-{span[-1]}" if len(span) > 1 else f"{span[0]}" for span in spans]
    return ("row " if len(numbers) == 1 else "rows ") + listed(words, most=30)
