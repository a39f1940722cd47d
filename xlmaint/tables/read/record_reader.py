"""Turn the columns of each table into the records of a `Site`. Logs have their own reader."""

from collections.abc import Collection, Sequence
from dataclasses import MISSING, fields, replace
from itertools import repeat
from typing import Any, TypeVar, cast

from xlmaint.records import SPANS, Component, Crew, Opportunity, Override, Setup
from xlmaint.site.checks.values import UNREADABLE
from xlmaint.tables.read.column_reader import ColumnReader, Parsed, Source
from xlmaint.tables.read.long_times import perhaps_meter_units
from xlmaint.tables.read.names import Names
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.read.table import Table
from xlmaint.tables.read.unit_agreement import (
    MeterUnits,
    convert_scales,
    keep_months,
    refuse_calendar_time,
    refuse_hours,
)

Record = TypeVar("Record")
_CALENDAR_TIME = "Give calendar time in days or weeks. Put running hours under Max use."
_AGE = "Give an age in time units: running hours divided by the component's Normal use."


class RecordReader:
    """A record reader must read the components first, as the other tables refer to their names."""

    def __init__(self, reader: ColumnReader) -> None:
        self.reader = reader
        self.components, self.meters, self.systems = Names(), Names(), Names()
        self._setups, self._trades, self._work = Names(), Names(), Names()
        self.meter_units = MeterUnits()
        self._metered: set[str] = set()

    def read_components(self, table: Table, unneeded: Collection[str]) -> tuple[Component, ...]:
        """Read the components without the `unneeded` fields, and learn the names that they give."""
        columns = self.columns(table, unneeded)
        values = _values(columns)
        self.components.learn(values["name"])
        spellings = {
            "system": self.systems,
            "meter": Names(values["name"]),
            "type": Names(),
            "trade": self._trades,
        }
        for name in spellings.keys() & values.keys():
            spellings[name].learn(values[name])
            values[name] = spellings[name].resolve(values[name])
        self._work.learn(
            each for field in ("name", "type", "system") for each in values.get(field, ())
        )
        own = values.get("meter", values["name"])
        meters = [meter or name for meter, name in zip(own, values["name"], strict=True)]
        self.meters.learn(meters)
        self._honour_units(columns, meters)
        self.meter_units.components_are_read()
        self.reader.problems += perhaps_meter_units(columns, self._metered, self.reader.time_unit)
        if "includes" in values:
            values["includes"] = self.components.lists(
                values["includes"], means_none=("none", "nothing", "")
            )
        if "repair_cost" in unneeded and "repair_cost" in table.cells:
            # Even where it is not needed, it tells what wears from a fixed task.
            values["repair_cost"] = [
                None if is_blank(c) else 0.0 for c in table.cells["repair_cost"]
            ]
        return records_from(Component, values)

    def _honour_units(self, columns: dict[str, Parsed], meters: list[str]) -> None:
        names, problems, time_unit = (
            columns["name"].values,
            self.reader.problems,
            self.reader.time_unit,
        )
        if "max_use" in columns:
            problems += refuse_calendar_time(columns["max_use"])
        for field in filter(columns.__contains__, ["normal_use", "max_use", "last_reading"]):
            self.meter_units.take(columns[field], meters)
            self._metered |= {
                n for n, v in zip(names, columns[field].values, strict=True) if v is not None
            }
        if "meter" in columns:
            costs = (
                columns["repair_cost"].values if "repair_cost" in columns else [None] * len(names)
            )
            rows = zip(names, columns["meter"].values, costs, strict=True)
            self._metered |= {name for name, meter, cost in rows if meter and cost is None}
        for field in filter(columns.__contains__, SPANS):
            self._refuse_hours(columns[field], names, _CALENDAR_TIME)
            keep_months(columns[field], time_unit)
        for field in filter(columns.__contains__, ["scale", "mean_life"]):
            problems += convert_scales(field, columns, meters, self.meter_units, time_unit)

    def read_opportunities(self, table: Table) -> tuple[Opportunity, ...]:
        """Read the Opportunities table, and split each list of components into names."""
        values = self.resolved_values(table)
        if "components" in values:
            values["components"] = self.components.lists(values["components"], means_none=("all",))
        if "pays_for" in values:
            values["pays_for"] = self._setups.lists(values["pays_for"], means_none=("none",))
        return records_from(Opportunity, values)

    def read_setups(self, table: Table) -> tuple[Setup, ...]:
        """Read the Set-ups table, and learn its names. It must come before those that use them."""
        values = self.resolved_values(table)
        self._setups.learn(values["name"])
        if "for_" in values:
            values["for_"] = self._work.lists(values["for_"], means_none=("all", "site"))
        return records_from(Setup, values)

    def read_crews(self, table: Table) -> tuple[Crew, ...]:
        """Read the Crews table."""
        return records_from(Crew, self.resolved_values(table))

    def read_overrides(self, table: Table) -> tuple[Override, ...]:
        """Read the Overrides table, each value in the measure that its rule needs."""
        values = self.resolved_values(table, ["value"])
        if "value" in table.cells:
            names = values.get("component", [None] * len(table.rows))
            values["value"] = self._rule_values(table, values["rule"], names)
        return records_from(Override, values)

    def columns(self, table: Table, skipped: Collection[str] = ()) -> dict[str, Parsed]:
        """Parse a table's columns. A missing required one is reported, and is all unreadable."""
        self.reader.problems += table.problems
        columns = {}
        for column in table.sheet.columns:
            lacking = column.required and column.field not in (*table.cells, *skipped)
            if lacking and not table.heading.can_do_without(column):
                self.reader.problems.append(table.heading.missing(column))
                nothing = Source(column, (), table.address)
                columns[column.field] = Parsed(nothing, [UNREADABLE] * len(table.rows))
        names = (name for name in table.cells if name not in skipped)
        return columns | {name: self.reader.read(Source.of(table, name)) for name in names}

    def resolved_values(self, table: Table, skipped: Collection[str] = ()) -> dict[str, list[Any]]:
        """Parse a table's columns, with each name spelt as it was first given."""
        columns = self.columns(table, skipped)
        if "repeat" in columns:
            keep_months(columns["repeat"], self.reader.time_unit)
        values = _values(columns)
        names = {"system": self.systems, "component": self.components}
        for name, known in (names | {"shared_setup": self._setups, "trade": self._trades}).items():
            if name in values:
                values[name] = known.resolve(values[name])
        return values

    def _rule_values(self, table: Table, rules: Sequence[Any], names: Sequence[Any]) -> list[Any]:
        """Read each Value as money for a set-up cost, and as a time for any other rule."""
        source, values = Source.of(table, "value"), [UNREADABLE] * len(rules)
        for money in (True, False):
            mine = [rule is not UNREADABLE and (rule == "set-up cost") == money for rule in rules]
            cells = [cell if own else None for cell, own in zip(source.cells, mine, strict=True)]
            column = replace(source.column, measure="money" if money else "time")
            parsed = self.reader.read(replace(source, column=column, cells=cells))
            self._refuse_hours(parsed, names, _AGE)
            rows = zip(parsed.values, mine, values, strict=True)
            values = [new if own else old for new, own, old in rows]
        return values

    def _refuse_hours(self, times: Parsed, names: Sequence[Any], remedy: str) -> None:
        metered = [name in self._metered for name in names]
        self.reader.problems += refuse_hours(times, metered, self.reader.time_unit, remedy)


def _values(columns: dict[str, Parsed]) -> dict[str, list[Any]]:
    return {name: parsed.values for name, parsed in columns.items()}


def records_from(record: type[Record], values: dict[str, list[Any]]) -> tuple[Record, ...]:
    """Build a record from each row. A blank leaves its field at the default, if it has one."""
    defaults = {f.name: f.default for f in fields(cast(Any, record)) if f.default is not MISSING}
    columns = (
        [default if each is None else each for each in column]
        if (default := defaults.get(name)) is not None
        else column
        for name, column in values.items()
    )
    rows = map(zip, repeat(list(values)), zip(*columns, strict=True))
    return tuple([record(**named) for named in map(dict, rows)])
