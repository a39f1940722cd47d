"""Turn grids of cells into a checked site, or report every problem in them at once."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, TypeVar

from xlmaint.problems import CellAddress, InputError, Place, Problem, condense, stop_on_errors
from xlmaint.records import Site
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.checks import Purpose, check_site
from xlmaint.tables.grid import Book, Cell
from xlmaint.tables.read.column_reader import ColumnReader
from xlmaint.tables.read.log_reader import LogReader
from xlmaint.tables.read.mapping import Mappings
from xlmaint.tables.read.newer_columns import (
    declared_format,
    needs_format_2,
    unread_columns,
    withheld_sheets,
)
from xlmaint.tables.read.overlooked import overlooked_columns
from xlmaint.tables.read.parsing.dates import DateColumn
from xlmaint.tables.read.parsing.words import CellFault, fold, is_blank, shown, spellings_of
from xlmaint.tables.read.record_reader import RecordReader
from xlmaint.tables.read.settings import SettingsSheet
from xlmaint.tables.read.sheets import components_grid, grid_of, unread_sheets
from xlmaint.tables.read.table import Table, table_in
from xlmaint.tables.read.unit_agreement import check_currencies
from xlmaint.tables.schema import inputs
from xlmaint.tables.schema.declarations import Sheet
from xlmaint.tables.schema.layout import FORMAT, format_number
from xlmaint.wording import listed

Rows = TypeVar("Rows")
_SHEET_NAMES = {sheet.table: sheet.name for sheet in inputs.SHEETS}


@dataclass(frozen=True)
class SiteReading:
    """A reading's `notes` have cells, and include the checks'. `tables` go by `Site` field."""

    site: Site
    checked: CheckedSite = field(repr=False)
    notes: tuple[Problem, ...]
    tables: dict[str, Table] = field(repr=False)
    settings: SettingsSheet = field(repr=False)
    format: int
    mapping: Table | None = field(default=None, repr=False)

    @property
    def every_table(self) -> dict[str, Table | None]:
        """Return the tables of records, with those of Settings and Mapping."""
        return {**self.tables, "settings": self.settings.table, "mapping": self.mapping}

    @property
    def errors(self) -> set[tuple[object, str]]:
        """Return the place and cause of each error that has been found."""
        return {(each.place, each.cause) for each in self.notes if each.severity == "error"}

    def locate(self, problem: Problem) -> Problem:
        """Return the same problem, with cells in place of positions in the site."""
        place, *also = map(self.address, (problem.place, *problem.also))
        remedy = problem.remedy
        if problem.severity == "error" and self._lacks_column(problem.place):
            remedy += f" Add that column to {place.sheet} first."
        return replace(problem, place=place, also=tuple(also), remedy=remedy)

    def _lacks_column(self, place: Place | CellAddress) -> bool:
        if isinstance(place, CellAddress) or place.table not in self.tables or not place.field:
            return False
        table = self.tables[place.table]
        return place.field not in (*table.cells, *table.extras.values())

    def address(self, place: Place | CellAddress) -> CellAddress:
        """Return the cell of a place in the site."""
        if isinstance(place, CellAddress):
            return place
        if place.table == "settings":
            return self.settings.address(str(place.key or ""), place.field)
        table = self.tables.get(place.table)
        if table is None:
            return CellAddress(_SHEET_NAMES.get(place.table, place.table.capitalize()))
        if isinstance(place.key, int):
            return table.address(place.key, place.field)
        return table.address(None, place.field) if place.field else CellAddress(table.grid.name)


def read_site(
    book: Book,
    purpose: Purpose,
    *,
    today: date | None = None,
    setup_cost: float | None = None,
    policy: str | None = None,
) -> SiteReading:
    """Read what `purpose` needs. The options replace the settings of every system."""
    options = {"today": today, "setup_cost": setup_cost, "policy": policy}
    given = {name: value for name, value in options.items() if value is not None}
    reading = _in_its_format(book, purpose, given)
    return replace(reading, notes=stop_on_errors(reading.notes))


def format_of(book: Book) -> int:
    """Return the format in which a book's columns are read."""
    with suppress(InputError):
        return declared_format(book) or _in_its_format(book, "replan", {}).format
    return 1


def _in_its_format(book: Book, purpose: Purpose, options: dict[str, Any]) -> SiteReading:
    """Read an input that names no format as it always was, unless only format 2 can take it."""
    declared = declared_format(book, options.get("policy"))
    reading = _SiteReader(book, purpose, declared or 1).read(options)
    withheld = (table.heading.withheld for table in reading.tables.values())
    if declared or not (any(withheld) or withheld_sheets(book, 1)):
        return reading
    retired = reading.checked.service.is_retired
    is_newer = purpose != "fit" and any(
        needs_format_2(each) for each in reading.site.components if not retired(each.name)
    )
    if not (is_newer or reading.errors):
        return reading
    newer = _SiteReader(book, purpose, FORMAT).read(options)
    return newer if is_newer or not reading.errors <= newer.errors else reading


def find_table(book: Book, sheet: Sheet, format: int | None = None) -> Table | None:
    """Find a sheet's header, columns and last row, or return None if it has no header."""
    renames = Mappings(book).of(sheet).renames
    grid = components_grid(book, renames) if sheet is inputs.COMPONENTS else grid_of(book, sheet)
    format = format or format_number(book) or FORMAT
    table = table_in(sheet, grid, renames, format) if grid and sheet.since <= format else None
    return table if table and table.columns else None


def typed_date(book: Book, cell: Cell, address: CellAddress) -> date:
    """Read a date that was typed outside the input sheets, under the book's Date order."""
    reader = ColumnReader()
    SettingsSheet(book, reader, (), {})
    date1904 = any(grid.date1904 for grid in book.values())
    try:
        return DateColumn([cell], reader.date_order, date1904)(cell)
    except CellFault as fault:
        raise InputError([Problem(address, fault.cause, fault.remedy)]) from None


class _SiteReader:
    def __init__(self, book: Book, purpose: Purpose, format: int) -> None:
        self._book, self._purpose, self._format = book, purpose, format
        self._mappings = Mappings(book, format)
        # With its headers or codes misunderstood, a sheet would give only false alarms.
        self._columns = ColumnReader(problems=list(stop_on_errors(self._mappings.problems)))
        self._records = RecordReader(self._columns)
        self._tables: dict[str, Table] = {}

    def read(self, options: dict[str, object]) -> SiteReading:
        table = self._components_table()
        systems = dict.fromkeys(map(shown, table.cells.get("system", [None])))
        settings = SettingsSheet(self._book, self._columns, systems, options, self._format)
        parameters = (cell for name in ("scale", "shape") for cell in table.cells.get(name, ()))
        logs = self._purpose != "solve" or any(map(is_blank, parameters))
        logs |= not {"scale", "shape"} <= table.cells.keys()
        logs |= not all(map(is_blank, table.cells.get("max_use", ())))
        records, dated = self._records, self._purpose == "replan"
        components = records.read_components(table, self._unneeded(table, logs))
        log_reader = LogReader(records, table, components)
        usage = self._read(inputs.USAGE, log_reader.read_usage) if logs else ()
        setups = self._read(inputs.SETUPS, records.read_setups) if self._purpose != "fit" else ()
        site = Site(
            components=log_reader.components,
            settings=settings.general,
            system_settings=settings.by_system,
            usage=usage,
            history=self._read(inputs.HISTORY, log_reader.read_history, None if logs else _retires),
            opportunities=self._read(inputs.OPPORTUNITIES, records.read_opportunities)
            if dated
            else (),
            overrides=self._read(inputs.OVERRIDES, records.read_overrides) if dated else (),
            setups=setups,
            crews=self._read(inputs.CREWS, records.read_crews) if dated else (),
        )
        checked = check_site(site, self._purpose)
        problems = [
            *self._columns.problems,
            *(p for each in self._tables.values() for p in overlooked_columns(each, checked)),
            *records.meter_units.problems,
            *check_currencies(self._columns.amounts_of_money),
            *unread_sheets(self._book, table.grid, self._format),
            *unread_columns(self._book, self._tables.values(), self._format),
        ]
        mapping = self._mappings.table
        reading = SiteReading(site, checked, (), self._tables, settings, self._format, mapping)
        return replace(reading, notes=(*condense(problems), *map(reading.locate, checked.problems)))

    def _components_table(self) -> Table:
        translation = self._mappings.of(inputs.COMPONENTS)
        grid = components_grid(self._book, translation.renames)
        table = translation.table(grid, {})
        required = [column for column in inputs.COMPONENTS.columns if column.required]
        remedy = f"Put one component on each row, under {listed([c.header for c in required])}."
        if table is None or not table.rows:
            raise InputError([Problem(CellAddress(grid.name), "There are no components.", remedy)])
        if not table.cells:
            cause = "No header row was found: none of the first rows names one of our columns."
            raise InputError([Problem(table.address(None), cause, remedy)])
        return self._keep(table)

    def _unneeded(self, table: Table, logs: bool) -> Collection[str]:
        if self._purpose == "fit":
            absent = {"scale", "shape"} - table.cells.keys()
            return {"preventive_cost", "repair_cost", *absent}
        return () if logs else ("last_maintained",)

    def _read(
        self,
        sheet: Sheet,
        read: Callable[[Table], Rows],
        only_if: Callable[[Table], bool] | None = None,
    ) -> Rows | tuple[()]:
        grid = grid_of(self._book, sheet) if sheet.since <= self._format else None
        names = {"component": self._records.components.by_key, "meter": self._records.meters.by_key}
        table = self._mappings.of(sheet).table(grid, names) if grid else None
        if table is None or (only_if and not only_if(table)):
            return ()
        self._keep(table)
        if not table.rows:
            self._columns.problems += table.problems
            return ()
        return read(table)

    def _keep(self, table: Table) -> Table:
        self._tables[table.sheet.table] = table
        self._columns.tables.append(table)
        return table


def _retires(history: Table) -> bool:
    """Tell whether History retires anything, which is all that a plan without a fit needs."""
    spellings = spellings_of(inputs.HISTORY.column("event"))
    events = set(history.cells.get("event", ()))
    return any(spellings.get(fold(shown(event))) == "retired" for event in events)
