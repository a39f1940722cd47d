"""Trace what a schedule starts from back to the rows that give it, and count those passed over."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import SupportsInt

import numpy as np

from xlmaint.problems import CellAddress, Place
from xlmaint.records import runs_on_meter
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.service import Fact
from xlmaint.wording import counted, listed

_AFTER_TODAY = "they are dated after today"


@dataclass(frozen=True)
class Reading:
    """A reading is what a meter showed on a date, by the row at `place`."""

    value: float
    date: date
    place: Place | CellAddress


@dataclass(frozen=True)
class Sources:
    """A component's sources are its last visit, its newest reading, and its forecast's `basis`.

    `pace` is that forecast in meter units per time unit.
    """

    last_visit: Fact | None
    newest: Reading | None
    pace: float | None
    basis: str


def sources_of(site: CheckedSite) -> dict[str, Sources]:
    """Return the sources of each component in service, by name."""
    return {
        each.name: Sources(
            site.service.last_visits.get(each.name),
            _newest(site, at),
            each.normal_use and each.normal_use * float(site.use[at].factor(0.0)),
            _basis(site, at),
        )
        for at, each in site.in_service
    }


def passed_over(site: CheckedSite) -> dict[str, Counter[str]]:
    """Count, for each table and reason, the rows that were read but have no say in the plan."""
    records, meters, day_of = site.records, site.meters, site.clock.day_of
    later = np.count_nonzero(meters.lies_ahead)
    read = np.count_nonzero(np.isfinite(meters.log.reading) & ~meters.lies_ahead)
    covered = np.count_nonzero(meters.amounts_between_readings)
    covered += np.count_nonzero(meters.factors_between_readings)
    once = (each for each in records.opportunities if each.repeat is None)
    counts: dict[str, dict[str, SupportsInt]] = {
        "components": {"they are retired": len(records.components) - len(site.in_service)},
        "usage": {
            _AFTER_TODAY: later,
            "they repeat a reading": read - len(meters.readings),
            "readings cover their days": covered,
        },
        "history": {_AFTER_TODAY: sum(day_of(each.date) > 0 for each in records.history)},
        "opportunities": {"they are past": sum(day_of(o.until or o.date) < 0 for o in once)},
        "overrides": {"they are met": sum(each.met_on is not None for each in records.overrides)},
    }
    return {
        table: Counter({reason: int(count) for reason, count in reasons.items() if count})
        for table, reasons in counts.items()
    }


def _newest(site: CheckedSite, position: int) -> Reading | None:
    meters, component = site.meters, site.records.components[position]
    meter = meters.code_of(component) if runs_on_meter(component) else None
    if meter is None or not len(readings := meters.readings.of(meter)):
        return None
    row, log = int(readings.rows[-1]), meters.log
    place = log.as_typed(Place("usage", row, "reading"))
    return Reading(float(readings.values[-1]), log.date_of(row), place)


def _basis(site: CheckedSite, position: int) -> str:
    component, basis = site.records.components[position], site.use[position].basis
    meter = site.meters.code_of(component)
    if not runs_on_meter(component):
        return "The calendar alone"
    if basis == "expected use":
        return "Expected use, as typed"
    if basis == "factor":
        return "The Factor in force in Usage"
    if basis == "normal use" or meter is None:
        return "Normal use, as Usage shows no other"
    days = site.meters.gains.of(meter).days
    length, windows = days[-1] - days[0], site.records.settings_of(component.system).use_windows
    if length <= min(windows):
        return f"The mean of its whole log, {counted(round(length), 'day')}"
    return f"The mean of its last {listed([f'{min(each, length):.0f}' for each in windows])} days"
