"""Turn the settings that hold at any date into rules: working days, holidays and Crew hours."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from xlmaint.planning.scheduling.rules import (
    Crew,
    Roster,
    Rule,
    WorkingDays,
)
from xlmaint.site.public_holidays import holidays_of
from xlmaint.site.systems import SiteSystem


def standing_rules(system: SiteSystem, first_day: date) -> dict[Rule, tuple[str, str]]:
    """Return the rules that hold at any date, from `first_day`, with their system and setting."""
    settings = {name: system.site.records.settings_of(name) for name in system.members}
    found: dict[Rule, tuple[str, str]] = {}
    for field in ("working_days", "holidays"):
        values = {name: getattr(each, field) for name, each in settings.items()}
        for value in filter(None, dict.fromkeys(values.values())):
            marks = np.array([values[each.system] == value for each in system.components])
            rule = (
                _holidays(system, value, first_day)
                if field == "holidays"
                else _week(value, first_day)
            )
            name = system.components[int(marks.argmax())].system
            found[rule if marks.all() else replace(rule, components=marks)] = name, field
    for name, each in settings.items():
        if each.crew_hours is not None:
            found[_crew(system, name, each.crew_hours)] = name, "crew_hours"
    return found


def _week(working_days: frozenset[int], first_day: date) -> WorkingDays:
    return WorkingDays(np.isin((first_day.weekday() + np.arange(7)) % 7, list(working_days)))


def _holidays(system: SiteSystem, region: str, first_day: date) -> WorkingDays:
    last_day = system.clock.today + timedelta(system.last_day_in_view)
    days = ((each - first_day).days for each in holidays_of(region, first_day.year, last_day.year))
    return WorkingDays(np.ones(7, dtype=np.bool_), tuple(days))


def _crew(system: SiteSystem, name: str, available: float) -> Crew | Roster:
    # Work of unknown length is never due, and must not be fitted in for nothing.
    hours = np.nan_to_num(system.site.families.net_hours[system.positions], nan=2 * available)
    if system.arrays.setups is None:
        return Crew(hours, available)
    days = np.arange(system.last_day_in_view + 1)
    hours *= [each.system == name for each in system.components]
    return Roster(hours, days, np.full(len(days) - 1, available), firm=True)
