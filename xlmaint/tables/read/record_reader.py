"""Turn the columns of each table into the records of a `Site`."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from xlmaint.limits import LAST_YEAR
from xlmaint.problems import Problem, note
from xlmaint.records import SPANS, Component, Crew, Event, Opportunity, Override, Setup
from xlmaint.site.checks.components import name_key
from xlmaint.site.checks.values import UNREADABLE
from xlmaint.site.clock import day_number
from xlmaint.site.usage_log import MEASURES, UsageLog
from xlmaint.tables.read.column_reader import ColumnReader, Parsed, Source
from xlmaint.tables.read.parsing.words import fold, is_blank, trim
from xlmaint.tables.read.table import Table
from xlmaint.tables.read.unit_agreement import (
    MeterUnits,
    convert_scales,
    keep_months,
    refuse_calendar_time,
    refuse_hours,
)
from xlmaint.wording import quote

Record = TypeVar("Record")
_LIST_BREAK = re.compile(r"([,;|\n，、])")
_CALENDAR_TIME = "Give calendar time in days or weeks. Put running hours under Max use."
_AGE = "Give an age in time units: running hours divided by the component's Normal use."


class _Names:
    """These are the known names. Another case or spacing of one of them is taken to mean it."""

    def __init__(self, names: Iterable[Any] = ()) -> None:
        self.by_key: dict[str, str] = {}
        self.learn(names)

    def learn(self, names: Iterable[Any]) -> None:
        for name in dict.fromkeys(names):
            if isinstance(name, str):
                self.by_key.setdefault(name_key(name), name)

    def resolve(self, names: Sequence[Any]) -> list[Any]:
        texts = (name for name in set(names) if isinstance(name, str))
        known = {name: self.by_key.get(name_key(name), name) for name in texts}
        return [known.get(name, name) for name in names]

    def lists(self, texts: list[Any], means_none: Collection[str]) -> list[Any]:
        return [self.split(each, means_none) if isinstance(each, str) else each for each in texts]

    def split(self, text: str, means_none: Collection[str]) -> tuple[str, ...]:
        """Split a list into its names, where a known name may itself hold a comma."""
        pieces, names = _LIST_BREAK.split(text), []
        start = 0
        while start < len(pieces):
            ends = range(min(start + 9, len(pieces)), start, -2)
            keys = ((end, name_key("".join(pieces[start:end]))) for end in ends)
            end, key = next((each for each in keys if each[1] in self.by_key), (start + 1, ""))
            names.append(self.by_key.get(key) or trim(pieces[start]))
            start = end + 1
        if len(names) == 1 and fold(text) in means_none and name_key(text) not in self.by_key:
            return ()
        return tuple(dict.fromkeys(filter(None, names)))


class RecordReader:
    """A record reader must read the components first, as the other tables refer to their names."""

    def __init__(self, reader: ColumnReader) -> None:
        self._reader = reader
        self.components, self.meters, self.systems = _Names(), _Names(), _Names()
        self._setups, self._trades, self._work = _Names(), _Names(), _Names()
        self.meter_units = MeterUnits()
        self._metered: set[str] = set()

    def read_components(self, table: Table, unneeded: Collection[str]) -> tuple[Component, ...]:
        """Read the components without the `unneeded` fields, and learn the names that they give."""
        columns = self._columns(table, unneeded)
        values = _values(columns)
        self.components.learn(values["name"])
        spellings = {
            "system": self.systems,
            "meter": _Names(values["name"]),
            "type": _Names(),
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
        if "includes" in values:
            values["includes"] = self.components.lists(
                values["includes"], means_none=("none", "nothing", "")
            )
        if "repair_cost" in unneeded and "repair_cost" in table.cells:
            # Even where it is not needed, it tells what wears from a fixed task.
            values["repair_cost"] = [
                None if is_blank(c) else 0.0 for c in table.cells["repair_cost"]
            ]
        return _build(Component, values)

    def _honour_units(self, columns: dict[str, Parsed], meters: list[str]) -> None:
        names, problems, time_unit = (
            columns["name"].values,
            self._reader.problems,
            self._reader.time_unit,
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

    def read_usage(self, table: Table) -> UsageLog:
        """Read the Usage table into a log of each meter's use."""
        self._assume_the_only(table, "meter", self.meters)
        columns = self._columns(table)
        values = _values(columns)
        blanks = [None] * len(table.rows)
        if not columns.keys() & MEASURES:
            missing = table.heading.missing(table.sheet.column("reading"))
            cause = missing.cause.replace("Reading", "Reading, Amount or Factor", 1)
            self._reader.problems.append(replace(missing, cause=cause))
            values["factor"] = [UNREADABLE] * len(table.rows)
        meters = ["" if m is UNREADABLE else m for m in self.meters.resolve(values["meter"])]
        for measure in columns.keys() & MEASURES[:2]:
            self.meter_units.take(columns[measure], meters)
        return UsageLog.from_columns(
            meters=meters,
            days=self._day_numbers(table, values["date"]),
            measures=[
                [math.inf if value is UNREADABLE else value for value in values.get(name, blanks)]
                for name in MEASURES
            ],
            reset=[bool(value) for value in values.get("reset", blanks)],
        )

    def read_history(self, table: Table) -> tuple[Event, ...]:
        """Read the History table into events."""
        self._assume_the_only(table, "component", self.components)
        values = self._resolved_values(table, ["cost"])
        if "cost" in table.cells:
            values["cost"] = self._costs(table)
        return _build(Event, values)

    def read_opportunities(self, table: Table) -> tuple[Opportunity, ...]:
        """Read the Opportunities table, and split each list of components into names."""
        values = self._resolved_values(table)
        if "components" in values:
            values["components"] = self.components.lists(values["components"], means_none=("all",))
        if "pays_for" in values:
            values["pays_for"] = self._setups.lists(values["pays_for"], means_none=("none",))
        return _build(Opportunity, values)

    def read_setups(self, table: Table) -> tuple[Setup, ...]:
        """Read the Set-ups table, and learn its names. It must come before those that use them."""
        values = self._resolved_values(table)
        self._setups.learn(values["name"])
        if "for_" in values:
            values["for_"] = self._work.lists(values["for_"], means_none=("all", "site"))
        return _build(Setup, values, required="cost")

    def read_crews(self, table: Table) -> tuple[Crew, ...]:
        """Read the Crews table."""
        return _build(Crew, self._resolved_values(table), required="hours")

    def read_overrides(self, table: Table) -> tuple[Override, ...]:
        """Read the Overrides table, each value in the measure that its rule needs."""
        values = self._resolved_values(table, ["value"])
        if "value" in table.cells:
            names = values.get("component", [None] * len(table.rows))
            values["value"] = self._rule_values(table, values["rule"], names)
        return _build(Override, values)

    def _columns(self, table: Table, skipped: Collection[str] = ()) -> dict[str, Parsed]:
        """Parse a table's columns. A missing required one is reported, and is all unreadable."""
        self._reader.problems += table.problems
        columns = {}
        for column in table.sheet.columns:
            lacking = column.required and column.field not in (*table.cells, *skipped)
            if lacking and not table.heading.can_do_without(column):
                self._reader.problems.append(table.heading.missing(column))
                nothing = Source(column, (), table.address)
                columns[column.field] = Parsed(nothing, [UNREADABLE] * len(table.rows))
        names = (name for name in table.cells if name not in skipped)
        return columns | {name: self._reader.read(Source.of(table, name)) for name in names}

    def _resolved_values(self, table: Table, skipped: Collection[str] = ()) -> dict[str, list[Any]]:
        columns = self._columns(table, skipped)
        if "repeat" in columns:
            keep_months(columns["repeat"], self._reader.time_unit)
        values = _values(columns)
        names = {"system": self.systems, "component": self.components}
        for name, known in (names | {"shared_setup": self._setups, "trade": self._trades}).items():
            if name in values:
                values[name] = known.resolve(values[name])
        return values

    def _assume_the_only(self, table: Table, name: str, names: _Names) -> None:
        if name not in table.cells and len(names.by_key) == 1 and table.cells:
            (only,) = names.by_key.values()
            table.fill(name, only, table.address(None))
            header = table.sheet.column(name).header
            cause = f"There is no column {header}, so every row is taken to be about {quote(only)}."
            table.problems.append(note(table.address(None), cause))

    def _day_numbers(self, table: Table, dates: Sequence[date]) -> list[float]:
        days = {each: math.inf if each is UNREADABLE else day_number(each) for each in set(dates)}
        readable = (each for each in dict.fromkeys(dates) if each is not UNREADABLE)
        if late := next((each for each in readable if each.year > LAST_YEAR), None):
            place = table.address(dates.index(late), "date")
            cause = f"{quote(late)} is too far ahead to be meant."
            self._reader.problems.append(Problem(place, cause, "Correct the year."))
        return [days[each] for each in dates]

    def _costs(self, table: Table) -> list[Any]:
        """Read what past work cost. No plan depends on it, so a fault there is only a note."""
        reader = replace(self._reader, problems=[], amounts_of_money=[])
        costs = reader.read(Source.of(table, "cost")).values
        faults = [problem for problem in reader.problems if problem.severity == "error"]
        self._reader.problems += (
            replace(fault, remedy="No plan depends on it.", severity="note") for fault in faults
        )
        return [None if cost is UNREADABLE else cost for cost in costs]

    def _rule_values(self, table: Table, rules: Sequence[Any], names: Sequence[Any]) -> list[Any]:
        """Read each Value as money for a set-up cost, and as a time for any other rule."""
        source, values = Source.of(table, "value"), [UNREADABLE] * len(rules)
        for money in (True, False):
            mine = [rule is not UNREADABLE and (rule == "set-up cost") == money for rule in rules]
            cells = [cell if own else None for cell, own in zip(source.cells, mine, strict=True)]
            column = replace(source.column, measure="money" if money else "time")
            parsed = self._reader.read(replace(source, column=column, cells=cells))
            self._refuse_hours(parsed, names, _AGE)
            rows = zip(parsed.values, mine, values, strict=True)
            values = [new if own else old for new, own, old in rows]
        return values

    def _refuse_hours(self, times: Parsed, names: Sequence[Any], remedy: str) -> None:
        metered = [name in self._metered for name in names]
        self._reader.problems += refuse_hours(times, metered, self._reader.time_unit, remedy)


def _values(columns: dict[str, Parsed]) -> dict[str, list[Any]]:
    return {name: parsed.values for name, parsed in columns.items()}


def _build(
    record: Callable[..., Record], values: dict[str, list[Any]], required: str = ""
) -> tuple[Record, ...]:
    """Build a record from each row. A blank leaves its field at the default, unless `required`."""
    return tuple(
        record(
            **{
                name: v
                for name, v in zip(values, row, strict=True)
                if v is not None or name == required
            }
        )
        for row in zip(*values.values(), strict=True)
    )
