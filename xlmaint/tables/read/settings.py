"""Read the Settings sheet, which has one row for each setting, for all systems or for one."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from xlmaint.problems import CellAddress, Problem, note
from xlmaint.records import Settings
from xlmaint.site.checks.components import name_key
from xlmaint.site.checks.values import UNREADABLE
from xlmaint.site.public_holidays import is_region
from xlmaint.tables.grid import Book, Cell
from xlmaint.tables.read.column_reader import ColumnReader, Source
from xlmaint.tables.read.headers import Header, Vocabulary
from xlmaint.tables.read.parsing.numbers import MARKS
from xlmaint.tables.read.parsing.words import is_blank, shown
from xlmaint.tables.read.sheets import grid_of
from xlmaint.tables.read.table import Table, table_in
from xlmaint.tables.schema.declarations import Column
from xlmaint.tables.schema.inputs import SETTING_LIST, SETTINGS, SITE_WIDE_SETTINGS
from xlmaint.tables.schema.layout import FORMAT
from xlmaint.wording import listed, quote

SETTING_NAMES = Vocabulary(SETTING_LIST)
_CONVENTIONS = ("time_unit", "date_order", "decimal_mark")
_REGION = re.compile(r"[A-Z]{2}(-\w+)?")
"""A text of this form is meant as a region, even if there is none such."""
_MARK_NAMES = {mark: name for name, mark in MARKS.items()}

# The template has no such column, but a unit that a planner puts beside a value must count.
_SHEET = replace(
    SETTINGS, columns=(*SETTINGS.columns, Column("Unit", "unit", "text", "The value's unit."))
)


@dataclass(frozen=True)
class _Row:
    header: Header
    system: str
    value: Cell
    position: int


class SettingsSheet:
    """A settings sheet reads the settings, and tells `reader` the conventions that they set.

    `systems` are those of the components, and `options` replace settings for every system. A row
    whose setting is newer than `format` may be the planner's own, and is so if it makes no sense.
    """

    def __init__(
        self,
        book: Book,
        reader: ColumnReader,
        systems: Collection[str],
        options: Mapping[str, Any],
        format: int = FORMAT,
    ) -> None:
        grid = grid_of(book, SETTINGS)
        self.table = table_in(_SHEET, grid, {}) if grid else None
        self._reader, self._options, self._format = reader, options, format
        self._systems = {name_key(system): system for system in reversed(list(systems))}
        self._values: dict[str, dict[str, Any]] = {"": {}}
        self._places: dict[tuple[str, str], CellAddress] = {}
        if self.table and self.table.rows:
            rows = list(self._rows(self.table))
            everywhere = {name for name in SITE_WIDE_SETTINGS if self._holds_everywhere(name, rows)}
            for row in sorted(rows, key=lambda row: row.header.column.field not in _CONVENTIONS):
                self._read_row(self.table, row, everywhere)

    @property
    def general(self) -> Settings:
        """Return the settings of every system that has none of its own."""
        return self._settings("")

    @property
    def by_system(self) -> dict[str, Settings]:
        """Return the full settings of each system that has some of its own."""
        return {system: self._settings(system) for system in self._values if system}

    @property
    def asks_for_format_2(self) -> bool:
        """Tell whether the setting Format is 2."""
        return self._values[""].get("format") == "2"

    def address(self, system: str, name: str | None) -> CellAddress:
        """Return where a system's setting was given: its option, its cell, or else the sheet."""
        if name in self._options:
            return CellAddress(next(each.header for each in SETTING_LIST if each.field == name))
        sheet = CellAddress(self.table.grid.name if self.table else SETTINGS.name)
        return self._places.get((system, name or "")) or self._places.get(("", name or ""), sheet)

    def _settings(self, system: str) -> Settings:
        values = {**self._values[""], **self._values[system], **self._options}
        known = {field.name for field in fields(Settings)}
        return Settings(**{name: value for name, value in values.items() if name in known})

    def _rows(self, table: Table) -> Iterator[_Row]:
        problems = self._reader.problems
        problems += table.problems
        missing = [each for each in SETTINGS.columns[:2] if each.field not in table.cells]
        if missing:
            problems += map(table.heading.missing, missing)
            self._values[""]["setup_cost"] = UNREADABLE
            return
        systems = [None] * len(table.rows)
        if "system" in table.cells:
            systems = self._reader.read(Source.of(table, "system")).values
        for position, (name, value) in enumerate(
            zip(map(shown, table.cells["setting"]), table.cells["value"], strict=True)
        ):
            header = SETTING_NAMES.match(name) or self._report_unknown(table, position, name, value)
            if header is None or header.column.field in self._options:
                continue
            if header.column.since > self._format and not self._makes_sense(
                table, header, position
            ):
                cause = f"{quote(name)} is not used, as {quote(shown(value))} is no value for it."
                problems.append(note(table.address(position, "value"), cause, header.column.help))
                continue
            unit = shown(table.cells["unit"][position]) if "unit" in table.cells else ""
            if unit and header.column.kind == "number":
                header = Header(header.column, f"{name} ({unit})", 0, (*header.remarks, unit))
            system = systems[position] or ""
            if system is UNREADABLE or header.rank < 0:
                self._values[""].setdefault(header.column.field, UNREADABLE)
            else:
                yield _Row(header, self._systems.get(name_key(system), system), value, position)

    def _makes_sense(self, table: Table, header: Header, position: int) -> bool:
        value, trial = (
            table.cells["value"][position],
            replace(self._reader, problems=[], amounts_of_money=[]),
        )
        if header.column.field == "holidays":
            return (
                is_blank(value) or bool(_REGION.fullmatch(shown(value))) or is_region(shown(value))
            )
        source = Source(header.column, [value], lambda _: table.address(position), header)
        (read,), bounds = trial.read(source).values, header.column.bounds
        return read is None or (read is not UNREADABLE and (bounds is None or read in bounds))

    def _report_unknown(self, table: Table, position: int, name: str, value: Cell) -> Header | None:
        """Report a name that is no setting. Return the one it may be, as a header of rank -1."""
        if is_blank(value):
            return None
        place = table.address(position, "setting")
        if not name:
            self._reader.problems.append(Problem(place, "Setting is blank.", "Name the setting."))
            return None
        if near := SETTING_NAMES.resembling(
            name, (s for s in SETTING_LIST if s.since <= self._format)
        ):
            cause = f"There is no setting {quote(name)}. Did you mean {near[0].header}?"
            remedy = "Correct its name, or delete the row."
            self._reader.problems.append(Problem(place, cause, remedy))
            return Header(near[0], name, -1)
        names = listed([each.header for each in SETTING_LIST], most=len(SETTING_LIST))
        cause = f"{quote(name)} is no setting, and is not used."
        self._reader.problems.append(note(place, cause, f"The settings are {names}."))
        return None

    def _read_row(self, table: Table, row: _Row, everywhere: set[str]) -> None:
        name, place = row.header.column.field, table.address(row.position, "value")
        if is_blank(row.value):
            self._places.setdefault((row.system, name), place)
            return
        value = self._parse(table, row)
        system = row.system
        if system:
            self._places.setdefault((system, "system"), table.address(row.position, "system"))
            self._values.setdefault(system, {})
        if name in everywhere:
            system = ""
        earlier = self._values[system].get(name, UNREADABLE)
        if earlier is UNREADABLE:
            self._values[system][name], self._places[system, name] = value, place
            if not system and name in _CONVENTIONS and value is not UNREADABLE:
                setattr(self._reader, name, value)
        elif value is not UNREADABLE and value != earlier:
            rule = "for the whole site" if name in SITE_WIDE_SETTINGS else "for each system"
            self._reader.problems.append(
                Problem(
                    place,
                    f"{row.header.column.header} has two different values, and can have only one "
                    f"{rule}.",
                    "Delete one of the two rows.",
                    also=(self._places[system, name],),
                )
            )

    def _holds_everywhere(self, name: str, rows: list[_Row]) -> bool:
        """Tell whether a site-wide setting that names a system leaves none with the default."""
        given = {r.system for r in rows if r.header.column.field == name and not is_blank(r.value)}
        return name not in ("time_unit", "today") or given >= set(self._systems.values())

    def _parse(self, table: Table, row: _Row) -> Any:
        def address(position: int | None) -> CellAddress:
            return table.address(row.position, "setting" if position is None else "value")

        cell = row.value
        if row.header.column.field == "decimal_mark":
            cell = _MARK_NAMES.get(shown(cell), cell)
        source = Source(row.header.column, [cell], address, row.header, table.grid.date1904)
        return self._reader.read(source).values[0]
