"""Check each value's kind and range. A faulty one gets a stand-in, so that checks can go on."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import MISSING, fields, replace
from datetime import date
from numbers import Integral, Real
from operator import attrgetter
from typing import Any, Final

import numpy as np

from xlmaint.limits import FIRST_YEAR, LARGEST, LAST_YEAR, Bounds
from xlmaint.problems import Place, Problem
from xlmaint.records import CHOICES, SPANS, Settings, Site, Usage, declared
from xlmaint.site.clock import day_number
from xlmaint.site.spans import is_span
from xlmaint.site.usage_log import MEASURES, UsageLog
from xlmaint.wording import label, listed, quote

UNREADABLE: Final[Any] = type("Unreadable", (), {"__repr__": lambda _: "UNREADABLE"})()
"""This takes the place of a value whose fault has been reported already."""

_UNKNOWN_DATE = date(FIRST_YEAR, 1, 1)

# These are chosen so that the later checks find no fault that merely follows from the first.
_STAND_INS: dict[str, object] = {
    "date": _UNKNOWN_DATE,
    "today": date(LAST_YEAR, 12, 31),
    "event": "preventive",
    "rule": None,
    "reset": True,
    **dict.fromkeys(("max_interval", "max_use", "mean_life"), LARGEST),
    **dict.fromkeys(MEASURES, math.inf),
}
_REQUIRED = {"cost": 0.0, "hours": LARGEST, "per": "day"}

Test = Callable[[Any], str | None]
"""A test says what a value must be, or returns None if it is that."""


class Screen:
    """A screen's `site` is the input with stand-ins at the `flawed` places."""

    def __init__(self, site: Site) -> None:
        self.problems: list[Problem] = []
        self.flawed: set[Place] = set()
        self.site = replace(
            site,
            settings=self._settings("", site.settings, None),
            system_settings={
                system: self._settings(system, own, site.settings)
                for system, own in site.system_settings.items()
            },
            components=self._table("components", site.components),
            usage=self._usage(site.usage),
            history=self._table("history", site.history),
            opportunities=self._table("opportunities", site.opportunities),
            overrides=self._table("overrides", site.overrides),
            setups=self._table("setups", site.setups),
            crews=self._table("crews", site.crews),
        )

    def _settings(self, system: str, settings: Settings, general: Settings | None) -> Settings:
        mended: dict[str, Any] = {}
        for field in fields(Settings):
            value = getattr(settings, field.name)
            if wanted := _test_of(Settings, field.name, field.default)(value):
                inherited = general is not None and value is getattr(general, field.name)
                place = Place("settings", system, field.name)
                self._report(place, UNREADABLE if inherited else value, wanted)
                mended[field.name] = _STAND_INS.get(field.name, field.default)
        return replace(settings, **mended)

    def _table(self, table: str, rows: Sequence[Any]) -> Sequence[Any]:
        mended = list(rows)
        for field in fields(mended[0]) if mended else ():
            name = field.name
            test = _test_of(type(rows[0]), name, field.default)
            default = field.default if field.default in (None, 0, ()) else ""
            stand_in = _STAND_INS.get(name, field.default if name in CHOICES else default)
            stand_in = _REQUIRED.get(name, stand_in) if field.default is MISSING else stand_in
            values = list(map(attrgetter(name), rows))
            # A long log holds the same few objects again and again.
            if not any(map(test, dict(zip(map(id, values), values, strict=True)).values())):
                continue
            for position, value in enumerate(values):
                if wanted := test(value):
                    self._report(Place(table, position, name), value, wanted)
                    mended[position] = replace(mended[position], **{name: stand_in})
        return mended

    def _usage(self, usage: Any) -> UsageLog:
        if not isinstance(usage, UsageLog):
            log = UsageLog.of(self._table("usage", usage))
            log.days[log.days == day_number(_UNKNOWN_DATE)] = math.inf
            return log
        if "" in usage.names or any(np.isinf(usage.values(n)).any() for n in ("days", *MEASURES)):
            self.flawed.add(Place("usage"))
        for measure in MEASURES:
            values = usage.values(measure)
            faulty = np.isfinite(values) & ((values < 0) | (values > LARGEST))
            for row in np.flatnonzero(faulty).tolist():
                value = float(values[row])
                self._report(
                    Place("usage", row, measure), value, _number(Usage, measure)(value) or ""
                )
        return usage

    def _report(self, place: Place, value: object, wanted: str) -> None:
        self.flawed.add(place)
        if value is not UNREADABLE:
            shown = "missing" if value is None else quote(value)
            cause = f"{label(place.field or '')} cannot be {shown}."
            self.problems.append(Problem(place, cause, f"Give {wanted}."))


def _test_of(record: type, field: str, default: object) -> Test:
    test: Test
    if field in declared(record, Bounds):
        test = _number(record, field)
    elif field in CHOICES:
        test = _choice(record, field)
    elif field in _TESTS:
        test = _TESTS[field]
    else:
        test = _text if default in (None, "") else _name
    if default is None:
        return lambda value: None if value is None else test(value)
    return test


def _number(record: type, field: str) -> Test:
    bounds, words = declared(record, Bounds)[field], CHOICES.get(field, ())

    def test(value: Any) -> str | None:
        number = type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))
        if (number and value in bounds) or (type(value) is str and value in words):
            return None
        if field in SPANS and isinstance(value, str) and is_span(value):
            return None
        if number and (
            0 < value < 1 / LARGEST or bounds.maximum == LARGEST < abs(value) < math.inf
        ):
            return "a number of at most 15 digits, in another unit if need be"
        spans = ['a text such as "3 months"'] * (field in SPANS and isinstance(value, str))
        return ", or ".join([str(bounds), *spans, *words])

    return test


def _choice(record: type, field: str) -> Test:
    choices = declared(record, tuple)[field]

    def test(value: object) -> str | None:
        if isinstance(value, str) and value in choices:
            return None
        return None if field == "model" and callable(value) else listed(choices, "or")

    return test


def _date(value: object, last_year: int = LAST_YEAR) -> str | None:
    # The year of pandas' missing date is NaN, and so fails too.
    if isinstance(value, date) and FIRST_YEAR < value.year <= last_year:
        return None
    return f"a date between the years {FIRST_YEAR} and {LAST_YEAR}"


def _text(value: object) -> str | None:
    return None if isinstance(value, str) else "text"


def _name(value: object) -> str | None:
    return None if isinstance(value, str) and value.strip() else "a name, as text"


def _names(value: object) -> str | None:
    if isinstance(value, Collection) and not isinstance(value, str) and not any(map(_name, value)):
        return None
    return "a list of names"


def _weekdays(value: object) -> str | None:
    days = list(value) if isinstance(value, Collection) else []
    if days and all(isinstance(day, Integral) and 0 <= int(day) <= 6 for day in days):
        return None
    return "one or more days, from 0 for Monday to 6 for Sunday"


_TESTS: dict[str, Test] = {
    "date": _date,
    "today": _date,
    "met_on": _date,
    "last_maintained": _date,
    "records_begin": _date,
    "retires": lambda value: _date(value, date.max.year),
    # Other systems write 31 December 9999 for "no end".
    "until": lambda value: _date(value, date.max.year),
    "reset": lambda value: None if isinstance(value, bool | np.bool_) else "True or False",
    "components": _names,
    "includes": _names,
    "for_": _names,
    "pays_for": _names,
    "working_days": _weekdays,
}
