"""Read and apply the Mapping sheet, on which a planner explains their own headers and codes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from xlmaint.problems import CellAddress, Problem, note
from xlmaint.site.checks.components import name_key
from xlmaint.tables.grid import Book, Cell, Grid
from xlmaint.tables.read.headers import extras_of, vocabulary_of
from xlmaint.tables.read.parsing.words import (
    CellFault,
    choice_of,
    fold,
    is_blank,
    is_error,
    refuse_error,
    shown,
    spellings_of,
)
from xlmaint.tables.read.sheets import grid_of
from xlmaint.tables.read.table import Table, table_in
from xlmaint.tables.read.work_status import leave_out_undone, meaning_of, status_columns
from xlmaint.tables.schema.declarations import Column, Sheet
from xlmaint.tables.schema.extras import EXTRAS, STATUS
from xlmaint.tables.schema.inputs import ANY_OTHER, HISTORY, IGNORE, MAPPING, SHEETS
from xlmaint.tables.schema.layout import FORMAT
from xlmaint.wording import Speller, listed, quote


@dataclass
class _SheetMapping:
    """A sheet mapping holds what Mapping says about one sheet. Codes go by their `name_key`."""

    sheet: Sheet
    format: int
    renames: dict[str, Column | None] = field(default_factory=dict)
    sources: dict[Column, tuple[str, CellAddress]] = field(default_factory=dict)
    codes: dict[str, dict[str, Cell]] = field(default_factory=lambda: defaultdict(dict))
    fixed: dict[str, tuple[Cell, CellAddress]] = field(default_factory=dict)

    def table(self, grid: Grid, names: Mapping[str, Collection[str]]) -> Table | None:
        """Read a grid in our own terms. `names` has the keys of the known names, by field."""
        table = table_in(self.sheet, grid, self.renames, self.format)
        if table is None or not table.rows:
            return table
        for column, (header, source) in self.sources.items():
            extras = {fold(each.text) for _, each in table.heading.claims_to(column)}
            if column.field not in table.cells and fold(header) not in extras:
                cause = f"{grid.name} has no column {quote(header)}."
                table.problems.append(Problem(source, cause, "Copy the header exactly."))
        for index in status_columns(table) if table.cells else ():
            cells = set(table.cells_at(index))
            statuses = {name_key(shown(cell)) for cell in cells if meaning_of(cell)}
            mapped = _meanings(cells, self.codes.get(STATUS.field, {}), statuses)
            leave_out_undone(table, index, mapped)
        for name, codes in self.codes.items():
            if name in table.cells:
                known = names.get(name) or spellings_of(self.sheet.column(name))
                _decode(table, name, codes, known)
        for name, (value, source) in self.fixed.items():
            if name in table.cells:
                cause = f"Not used: {grid.name} has a column for {self.sheet.column(name).header}."
                table.problems.append(note(source, cause))
            else:
                table.fill(name, value, source)
        return table


def _decode(table: Table, name: str, codes: dict[str, Cell], known: Collection[str]) -> None:
    cells, header = table.cells[name], table.sheet.column(name).header
    meanings = _meanings(cells, codes, known)
    table.cells[name] = [meanings.get(cell, cell) for cell in cells]
    ignored = [cell for cell, meaning in meanings.items() if meaning == IGNORE]
    reasons = f"Mapping ignores the {header} {{}}", f"Mapping ignores their {header}"
    table.leave_out_codes(cells, ignored, *reasons)


def _meanings(
    cells: Iterable[Cell], codes: dict[str, Cell], known: Collection[str]
) -> dict[Cell, Cell]:
    meanings: dict[Cell, Cell] = {}
    for cell in dict.fromkeys(cells):
        key = name_key(shown(cell))
        if key in codes and key != ANY_OTHER:
            meanings[cell] = codes[key]
        elif (
            ANY_OTHER in codes
            and key
            and not (key in known or fold(key) in known or is_error(cell))
        ):
            meanings[cell] = codes[ANY_OTHER]
    return meanings


class Mappings:
    """The mappings hold the whole Mapping sheet, and are empty for a book without one."""

    def __init__(self, book: Book, format: int = FORMAT) -> None:
        self.problems: list[Problem] = []
        self.table: Table | None = None
        self._by_sheet = {sheet.name: _SheetMapping(sheet, format) for sheet in SHEETS}
        grid = grid_of(book, MAPPING)
        table = table_in(MAPPING, grid, {}) if grid else None
        # A planner's own sheet may happen to be called Mapping.
        if table is None or not {"your_column", "your_value", "means"} & table.cells.keys():
            return
        self.table = table
        self.problems += table.problems
        rows = [
            {column.field: None for column in MAPPING.columns}
            | {name: cells[at] for name, cells in table.cells.items() if not is_blank(cells[at])}
            for at in range(len(table.rows))
        ]
        # Headers first, so that a code may name its column in the planner's own words.
        for at in sorted(range(len(rows)), key=lambda at: rows[at]["column"] is None):
            self._read_row(table, at, rows[at])

    def of(self, sheet: Sheet) -> _SheetMapping:
        """Return what Mapping says about one sheet."""
        return self._by_sheet[sheet.name]

    def _read_row(self, table: Table, at: int, row: dict[str, Cell]) -> None:
        name = ""
        try:
            for name in row:
                refuse_error(row[name])
            name = "sheet"
            sheet = choice_of(row["sheet"] or HISTORY.name, MAPPING.column("sheet"))
            mapping = self._by_sheet[sheet]
            name = "column"
            column = _column(mapping, row)
            name = "your_column"
            _rename(mapping, column, row, table.address(at, name))
            name = "means"
            _give_meaning(mapping, column, row, table.address(at, name))
        except CellFault as fault:
            self.problems.append(Problem(table.address(at, name), fault.cause, fault.remedy))


def _column(mapping: _SheetMapping, row: dict[str, Cell]) -> Column | None:
    """Return the column that a row is about, or None if it says to leave a column alone."""
    sheet, ours, theirs = mapping.sheet, shown(row["column"]), shown(row["your_column"])
    if not ours and theirs and row["your_value"] is None and fold(shown(row["means"])) == IGNORE:
        return None
    if not ours and (renamed := mapping.renames.get(fold(theirs))):
        return renamed
    extra = extras_of(sheet).match(ours or theirs)
    header = vocabulary_of(sheet).match(ours or theirs)
    # Asset is a name for the meter, unless Mapping has given that a column already.
    if header and not (extra and ours and theirs and header.column in mapping.sources):
        return header.column
    if extra:
        return extra.column
    headers = [column.header for column in (*sheet.columns, *EXTRAS.get(sheet, ()))]
    cause = f"{sheet.name} has no column {quote(ours)}.{Speller(headers).hint(ours)}"
    raise CellFault(
        cause if ours else "Column is blank.",
        f"Under Column, give {listed(headers, 'or', most=len(headers))}.",
    )


def _rename(
    mapping: _SheetMapping, column: Column | None, row: dict[str, Cell], source: CellAddress
) -> None:
    if not (theirs := shown(row["your_column"])):
        return
    taken = column is not None and mapping.sources.setdefault(column, (theirs, source))[0]
    if mapping.renames.setdefault(fold(theirs), column) is not column or (
        taken and fold(taken) != fold(theirs)
    ):
        raise CellFault(
            f"Another row of Mapping contradicts this one about {quote(theirs)}.",
            "Match each of your columns to one of ours, once.",
        )


def _give_meaning(
    mapping: _SheetMapping, column: Column | None, row: dict[str, Cell], source: CellAddress
) -> None:
    code, means = name_key(shown(row["your_value"])), row["means"]
    if column is None or (means is None and not code and row["your_column"] is not None):
        return
    ignored = fold(shown(means)) == IGNORE
    needs_code = ignored or row["your_column"] is not None or column not in mapping.sheet.columns
    if means is None or (needs_code and not code):
        raise CellFault(
            "This row is not complete.",
            "Give Your column for a header, Your value and Means for a code, or Means alone for "
            "a column that you lack.",
        )
    if ignored:
        means = IGNORE
    elif column.kind == "choice":
        means = choice_of(means, column)
    if code:
        earlier = mapping.codes[column.field].setdefault(code, means)
    else:
        earlier, _ = mapping.fixed.setdefault(column.field, (means, source))
    if earlier != means:
        cause = f"Another row of Mapping says that this means {quote(shown(earlier))}."
        raise CellFault(cause, "Delete one of the two rows.")
