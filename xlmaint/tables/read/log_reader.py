"""Turn Usage and History, which are often pasted exports, into a log and into events."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from xlmaint.limits import LAST_YEAR
from xlmaint.problems import Problem, note
from xlmaint.records import Component, Event, meter_name
from xlmaint.site.checks.values import UNREADABLE
from xlmaint.site.clock import day_number, has_time
from xlmaint.site.usage_log import MEASURES, UsageLog
from xlmaint.tables.read.asset_meters import name_the_meters
from xlmaint.tables.read.column_reader import Parsed, Source
from xlmaint.tables.read.copies import leave_out_copies
from xlmaint.tables.read.names import Names
from xlmaint.tables.read.parsing.dates import time_of_day
from xlmaint.tables.read.parsing.units import counted_in
from xlmaint.tables.read.parsing.words import is_blank, shown
from xlmaint.tables.read.record_reader import RecordReader, records_from
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema.extras import ASSET, READING, TIME, UNIT
from xlmaint.wording import counted, quote

_MANY_REPEATS = 0.1
"""Real logs have some equal rows. Only a larger share of the failures would move a fit much."""


class LogReader:
    """A log reader follows the reading of the components. Usage may give them their own meters."""

    def __init__(
        self, records: RecordReader, table: Table, components: Sequence[Component]
    ) -> None:
        self._records, self._reader, self._table = records, records.reader, table
        self._as_typed = self.components = tuple(components)

    def read_usage(self, table: Table) -> UsageLog:
        """Read the Usage table into a log of each meter's use."""
        _assume_the_only(table, "meter", self._records.meters)
        if not all(map(is_blank, table.cells.get("amount", ()))):
            leave_out_copies(table, self._reader)
        if (assets := table.heading.claims_to(ASSET)) and "meter" in table.cells:
            table.extras[index := assets[0][0]] = ASSET.field
            self.components = name_the_meters(table, index, self._table, self.components)
        columns, blanks = self._records.columns(table), [None] * len(table.rows)
        values = {name: parsed.values for name, parsed in columns.items()}
        if not columns.keys() & MEASURES:
            missing = table.heading.missing(table.sheet.column("reading"))
            cause = missing.cause.replace("Reading", "Reading, Amount or Factor", 1)
            self._reader.problems.append(replace(missing, cause=cause))
            values["factor"] = [UNREADABLE] * len(table.rows)
        names = self._records.meters.resolve(values["meter"])
        meters = ["" if name is UNREADABLE else name for name in names]
        self._convert([columns[name] for name in MEASURES[:2] if name in columns], meters, table)
        return UsageLog.from_columns(
            meters=meters,
            days=self._day_numbers(table, _with_times(table, values["date"])),
            measures=[
                [math.inf if value is UNREADABLE else value for value in values.get(name, blanks)]
                for name in MEASURES
            ],
            reset=list(map(bool, values.get("reset", blanks))),
        )

    def read_history(self, table: Table) -> tuple[Event, ...]:
        """Read the History table into events."""
        _assume_the_only(table, "component", self._records.components)
        repeats = leave_out_copies(table, self._reader)
        values = self._records.resolved_values(table, ["cost"])
        values["date"] = _with_times(table, values["date"])
        self._note_repeats(table, repeats, values["event"])
        if "cost" in table.cells:
            costs = self._leniently(Source.of(table, "cost"), "No plan depends on it.", remark=True)
            values["cost"] = costs.values
        meters = {c.name: meter_name(c) for c in self._as_typed if c.normal_use or c.max_use}
        # Which of two columns is a component's meter cannot be told, so each gets a note instead.
        if meters and len(claims := table.heading.claims_to(READING)) == 1:
            source = Source.of_extra(table, *claims[0])
            readings = self._leniently(source, "The row counts without its reading.", remark=False)
            self._convert([readings], [meters.get(name, "") for name in values["component"]], table)
            values["reading"] = [None if v is None or v < 0 else v for v in readings.values]
        return records_from(Event, values)

    def _convert(self, columns: list[Parsed], meters: Sequence[str], table: Table) -> None:
        pairs = zip(self.components, self._as_typed, strict=True)
        typed = {now.meter: before.meter for now, before in pairs if now is not before}
        meters = [typed.get(name) or name for name in meters] if typed else meters
        named = None
        for index, header in table.heading.claims_to(UNIT) if columns else ():
            # A column called Unit may as well hold "Unit 2" or a truck's number.
            if not named and any(counted_in(shown(cell)) for cell in set(table.cells_at(index))):
                named = Source.of_extra(table, index, header)
        for parsed in columns:
            self._records.meter_units.take(parsed, meters, named)

    def _day_numbers(self, table: Table, dates: Sequence[date]) -> list[float]:
        distinct = dict.fromkeys(dates)
        days = {each: math.inf if each is UNREADABLE else day_number(each) for each in distinct}
        readable = (each for each in distinct if each is not UNREADABLE)
        if late := next((each for each in readable if each.year > LAST_YEAR), None):
            place = table.address(dates.index(late), "date")
            cause = f"{quote(late)} is too far ahead to be meant."
            self._reader.problems.append(Problem(place, cause, "Correct the year."))
        return list(map(days.__getitem__, dates))

    def _leniently(self, source: Source, remedy: str, *, remark: bool) -> Parsed:
        """Read a column that no plan needs, so that a fault in it is only a note."""
        reader = replace(self._reader, problems=[], amounts_of_money=[])
        parsed = reader.read(source)
        self._reader.problems += (
            replace(fault, remedy=remedy, severity="note", is_remark=remark)
            for fault in reader.problems
            if fault.severity == "error"
        )
        return replace(parsed, values=[None if v is UNREADABLE else v for v in parsed.values])

    def _note_repeats(self, table: Table, repeats: list[int], events: list[Any]) -> None:
        failures = [at for at in repeats if events[at] == "failure"]
        table.repeats = len(failures)
        if len(failures) > _MANY_REPEATS * events.count("failure"):
            cause = (
                f"Counted, though another row says the same: {counted(len(failures), 'failure')}."
            )
            remedy = "If they were pasted twice, delete the copies."
            self._reader.problems.append(note(table.address(failures[0]), cause, remedy))


def _assume_the_only(table: Table, name: str, names: Names) -> None:
    if name not in table.cells and len(names.by_key) == 1 and table.cells:
        (only,) = names.by_key.values()
        table.fill(name, only, table.address(None))
        header = table.sheet.column(name).header
        cause = f"There is no column {header}, so every row is taken to be about {quote(only)}."
        table.problems.append(note(table.address(None), cause))


def _with_times(table: Table, dates: list[Any]) -> list[Any]:
    """Add the time of day from a column of its own, if that holds nothing but times."""
    for index, _ in table.heading.claims_to(TIME)[:1]:
        cells = table.cells_at(index)
        times = {cell: time_of_day(cell) for cell in set(cells) if not is_blank(cell)}
        if times and None not in times.values():
            table.extras[index] = TIME.field
            return [
                datetime.fromordinal(day.toordinal()) + time
                if (time := times.get(cell)) and isinstance(day, date) and not has_time(day)
                else day
                for day, cell in zip(dates, cells, strict=True)
            ]
    return dates
