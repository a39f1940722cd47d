"""Read whole columns, and report every fault at its cell."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from xlmaint.problems import CellAddress, Problem, and_more, note, remark
from xlmaint.records import SPANS, TimeUnit
from xlmaint.site.checks.values import UNREADABLE
from xlmaint.site.clock import on_one_clock
from xlmaint.tables.grid import Cell
from xlmaint.tables.read.headers import Header
from xlmaint.tables.read.parsing.dates import DateColumn, order_in
from xlmaint.tables.read.parsing.intervals import in_figures
from xlmaint.tables.read.parsing.numbers import MARKS, NumberColumn, marks_in, wanted
from xlmaint.tables.read.parsing.units import NO_UNIT, Unit, multiplier
from xlmaint.tables.read.parsing.words import (
    CellFault,
    choice_of,
    flag_of,
    fold,
    is_blank,
    spellings_of,
    text_of,
    weekdays_of,
)
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema.declarations import Column
from xlmaint.wording import Speller, listed, quote

_MOST_FAULTS = 20
_MOST_OF_ONE_TEXT = 10
_MAPPING_REMEDY = " For codes of your own, or a column that is not ours, use the Mapping sheet."

_Parser = Callable[[Cell], Any]


@dataclass(frozen=True)
class Source:
    """A source holds the cells of a column or a setting. `address(None)` is its header's place."""

    column: Column
    cells: Sequence[Cell]
    address: Callable[[int | None], CellAddress]
    header: Header | None = None
    date1904: bool = False
    left_out: Callable[[], Sequence[Cell]] = tuple

    @classmethod
    def of(cls, table: Table, name: str) -> "Source":
        """Return the source for one field of a table."""
        return cls(
            table.sheet.column(name),
            table.cells[name],
            lambda position: table.address(position, name),
            table.heading.headers.get(name),
            table.grid.date1904,
            partial(table.left_out_cells, name),
        )

    @classmethod
    def of_extra(cls, table: Table, index: int, header: Header) -> "Source":
        """Return the source for the extra at an index, which from now on counts as read."""
        name = table.extras[index] = header.column.field
        address = partial(table.address, name=name)
        return cls(header.column, table.cells_at(index), address, header)


@dataclass(frozen=True)
class Parsed:
    """A parsed column has a value per cell: None if blank, UNREADABLE if a fault was reported."""

    source: Source
    values: list[Any]
    numbers: NumberColumn | None = None

    def nouns(self) -> list[str]:
        """Return what each number is in, such as km, or a blank."""
        numbers = self.numbers
        if not (numbers and (numbers.units or numbers.unit.noun)):
            return [""] * len(self.values)
        units = (numbers.units.get(cell, numbers.unit) for cell in self.source.cells)
        pairs = zip(units, self.values, strict=True)
        return [unit.noun if isinstance(value, float) else "" for unit, value in pairs]

    def units(self) -> Iterator[tuple[int, Unit, CellAddress]]:
        """Yield each position whose number came with a unit, the unit, and where it stands."""
        numbers = self.numbers
        if numbers and (numbers.units or numbers.unit.noun):
            header = self.source.address(None)
            for position, cell in enumerate(self.source.cells):
                unit = numbers.units.get(cell, numbers.unit)
                if unit.noun and isinstance(self.values[position], float):
                    own = cell in numbers.units
                    yield position, unit, self.source.address(position) if own else header


@dataclass
class ColumnReader:
    """A column reader holds the conventions of one input, and the problems met in it so far."""

    time_unit: TimeUnit = "week"
    date_order: str | None = None
    decimal_mark: str | None = None
    tables: list[Table] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    amounts_of_money: list[Parsed] = field(default_factory=list)

    def read(self, source: Source) -> Parsed:
        """Parse each cell as the kind of its column asks, and add any faults to `problems`."""
        kind = source.column.kind
        if kind == "number":
            return self._numbers(source)
        if kind == "date":
            return self._dates(source)
        parsers: dict[str, _Parser] = {
            "choice": partial(choice_of, column=source.column),
            "flag": flag_of,
            "weekdays": weekdays_of,
        }
        return Parsed(source, self._parse_cells(source, parsers.get(kind, text_of)))

    def _numbers(self, source: Source) -> Parsed:
        if source.column.field in SPANS:
            source = replace(source, cells=[in_figures(cell) for cell in source.cells])
        unit = self._header_unit(source)
        if unit is None:
            return Parsed(source, [None if is_blank(c) else UNREADABLE for c in source.cells])
        numbers = NumberColumn(
            source.cells,
            source.column.measure,
            self.time_unit,
            unit,
            MARKS.get(self.decimal_mark or ""),
            lambda: self._marks_elsewhere,
        )
        parse = (
            partial(_word_or_number, source.column, numbers) if source.column.choices else numbers
        )
        parsed = Parsed(source, self._parse_cells(source, parse), numbers)
        if numbers.assumed:
            text, value = numbers.assumed
            self._note_assumed(source, text, f"{value:.10g}", "set Decimal mark in Settings")
        if source.column.measure in ("money", "wage"):
            self.amounts_of_money.append(parsed)
        return parsed

    def _header_unit(self, source: Source) -> Unit | None:
        """Return the unit that the header gives, or report it and return None if it is refused."""
        header, measure = source.header, source.column.measure
        if header is None or not header.remarks or all(map(is_blank, source.cells)):
            return NO_UNIT
        unit, place = header.unit, source.address(None)
        scale = multiplier(unit, measure, self.time_unit) if unit else None
        if unit is None or scale is None:
            cause = f"The unit in {quote(header.text)} is not known, or does not fit."
            remedy = f"Give {wanted(measure, self.time_unit)}, and name that unit or none."
            self.problems.append(Problem(place, cause, remedy))
            return None
        if unit.noun == "%" and _are_fractions(source.cells):
            cause = f"{quote(header.text)} says percent, but its numbers look like plain factors."
            self.problems.append(Problem(place, cause, "Take the % out of the header."))
            return None
        if scale != 1:
            cause = f"The numbers under {quote(header.text)} are multiplied by {quote(scale)}."
            self.problems.append(remark(place, cause))
        return unit

    def date_column(self, source: Source) -> DateColumn:
        """Return what reads the dates of a source, in the order that is asked for or shown."""
        asked = map(order_in, source.header.remarks if source.header else ())
        order = next(filter(None, asked), self.date_order)
        return DateColumn(source.cells, order, source.date1904, source.left_out)

    def _dates(self, source: Source) -> Parsed:
        dates = self.date_column(source)
        values = on_one_clock(self._parse_cells(source, dates))
        if dates.assumed:
            text, moment = dates.assumed
            self._note_assumed(source, text, quote(moment), "write the years in full")
        if counts := dates.half_converted():
            self.problems.append(
                Problem(
                    source.address(None),
                    "The dates with a day above 12 are text, and only the others are real dates: "
                    "a spreadsheet has probably swapped their day and month.",
                    "Paste them again into a column formatted as Text. If they are right, type "
                    "the text ones again as real dates.",
                    "error" if counts[0] >= 4 and counts[1] >= 3 else "note",
                )
            )
        return Parsed(source, values)

    def _parse_cells(self, source: Source, parse: _Parser) -> list[Any]:
        column = source.column
        needed = column.always_required and not column.may_be_blank and column.kind != "number"
        blank = CellFault(f"{column.header} is blank.", "Fill it in, or delete the row.")
        faults: dict[tuple[str, str, bool], list[int]] = defaultdict(list)

        def value_of(cell: Cell) -> Any:
            try:
                return (blank if needed else None) if is_blank(cell) else parse(cell)
            except CellFault as fault:
                return fault

        if bool in set(map(type, source.cells)):
            values = list(map(value_of, source.cells))
        else:
            # Logs repeat a few names and dates very often. But TRUE would pass for 1 here.
            known = {cell: value_of(cell) for cell in dict.fromkeys(source.cells)}
            values = list(map(known.__getitem__, source.cells))
        for at in range(len(values)) if CellFault in set(map(type, values)) else ():
            if isinstance(fault := values[at], CellFault):
                faults[fault.cause, fault.remedy, fault.of_column].append(at)
                values[at] = UNREADABLE
        self._report(source, faults)
        return values

    def _report(self, source: Source, faults: dict[tuple[str, str, bool], list[int]]) -> None:
        """Name each faulty cell, but let one stand for many that are alike."""
        found: list[Problem] = []
        said: set[str] = set()
        left = sum(len(positions) for (*_, shared), positions in faults.items() if not shared)
        for (cause, remedy, of_column), positions in faults.items():
            coded = source.column.kind == "choice" and not is_blank(source.cells[positions[0]])
            if coded and len(source.cells) > 1:
                remedy += _MAPPING_REMEDY
            if of_column:
                if remedy not in said:
                    self.problems.append(Problem(source.address(positions[0]), cause, remedy))
                said.add(remedy)
            elif len(found) < _MOST_FAULTS:
                left -= len(positions)
                named = positions if len(positions) <= _MOST_OF_ONE_TEXT else positions[:1]
                problems = (Problem(source.address(at), cause, remedy) for at in named)
                found += (and_more(each, len(positions) - len(named)) for each in problems)
        self.problems += found
        if left:
            cause = f"{left:,} more cells under {source.column.header} cannot be read."
            self.problems.append(Problem(source.address(None), cause, "Check the whole column."))

    def _note_assumed(self, source: Source, text: str, meaning: str, fix: str) -> None:
        cells = enumerate(source.cells)
        position = next(at for at, cell in cells if isinstance(cell, str) and text in cell)
        cause = f"{quote(text)} is read as {meaning}, and so are others of its form."
        remedy = f"If that is wrong, {fix}."
        self.problems.append(note(source.address(position), cause, remedy))

    @cached_property
    def _marks_elsewhere(self) -> dict[str, bool]:
        return marks_in(
            cell
            for table in self.tables
            for name, cells in table.cells.items()
            if table.sheet.column(name).kind == "number"
            for cell in (*cells, *table.left_out_cells(name))
        )


def _word_or_number(column: Column, numbers: NumberColumn, cell: Cell) -> str | float:
    if isinstance(cell, str) and (word := spellings_of(column).get(fold(cell))):
        return word
    try:
        return numbers(cell)
    except CellFault as fault:
        if isinstance(cell, str) and not any(map(str.isdigit, cell)):
            fault.cause += Speller(column.choices).hint(cell)
            fault.remedy = f"Type a number, or {listed(column.choices, 'or')}."
        raise


def _are_fractions(cells: Sequence[Cell]) -> bool:
    """Tell whether percentages look like fractions: a cell that shows 80% holds 0.8."""
    bare = NumberColumn(cells, "plain")
    values = []
    for cell in set(cells):
        with suppress(CellFault):
            values.append(bare(cell))
    return 0 < max(values, default=0) < 5
