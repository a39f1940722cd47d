"""Fill in what a task list leaves to be worked out: costs, readings and normal use."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlmaint.problems import CellAddress, Place, Problem
from xlmaint.records import Component, Site, is_fixed_task, meter_name
from xlmaint.site.clock import Clock, day_number
from xlmaint.site.meters import Meters
from xlmaint.site.usage_log import UsageLog


class Completion:
    """A completion's `site` has each Last reading as a row of its log, and fewer blanks."""

    def __init__(self, site: Site) -> None:
        self._clock = Clock.of(site.settings)
        log: Any = site.usage
        self._rows, self._readers = len(log), _new_readings(site, log, self._clock)
        if readers := [site.components[at] for at in self._readers]:
            days = [day_number(each.last_maintained or self._clock.today) for each in readers]
            readings = [each.last_reading for each in readers]
            site = replace(site, usage=log.with_readings(map(meter_name, readers), days, readings))
        uses = self._normal_uses(site)
        self.site = replace(
            site, components=[_filled(each, site, uses) for each in site.components]
        )

    def as_typed(self, problem: Problem) -> Problem:
        """Return a problem with each row that was added to the log as its Last reading."""
        place, *also = map(self._typed_place, (problem.place, *problem.also))
        return replace(problem, place=place, also=tuple(also))

    def _typed_place(self, place: Place | CellAddress) -> Place | CellAddress:
        match place:
            case Place("usage", int(row)) if row >= self._rows:
                return Place("components", self._readers[row - self._rows], "last_reading")
        return place

    def _normal_uses(self, site: Site) -> dict[str, float]:
        """Return what a fixed task takes for its meter: another row's figure, or the log's mean."""
        log: Any = site.usage
        lacking = (c for c in site.components if is_fixed_task(c) and not c.normal_use)
        if not any(each.max_use or meter_name(each) in log.names for each in lacking):
            return {}
        meters = Meters(site, self._clock)
        told = meters.gains.follows & np.isfinite(meters.gains.values)
        gains, elapsed = meters.gains[told], meters.gains.elapsed[told]
        count = len(meters.log.names)
        used, days = (np.bincount(gains.meters, each, count) for each in (gains.values, elapsed))
        means = {
            name: float(used[code] / days[code] * self._clock.days_per_unit)
            for code, name in enumerate(meters.log.names)
            if used[code] > 0 and days[code] > 0
        }
        return means | {meter_name(c): c.normal_use for c in site.components[::-1] if c.normal_use}


def _new_readings(site: Site, log: UsageLog, clock: Clock) -> list[int]:
    """Return the components whose Last reading is the only one of its meter on its day.

    A meter whose log has only factors gets none, as a reading would end the factor in force.
    """
    dated = {
        at: (meter_name(each), each.last_maintained.toordinal())
        for at, each in enumerate(site.components)
        if each.last_reading is not None and each.last_maintained
    }
    if not dated:
        return []
    counted = np.isnan(log.factor) & np.isfinite(log.days)
    only_factors = set(log.names) - {log.names[code] for code in np.unique(log.meters[counted])}
    read = (
        counted & np.isfinite(log.reading) & np.isin(log.days // 1, [d for _, d in dated.values()])
    )
    known = {(log.names[m], int(d)) for m, d in zip(log.meters[read], log.days[read], strict=True)}
    first = {key: at for at, key in reversed(dated.items()) if key not in known}
    today = clock.today.toordinal()
    return sorted(
        at for (name, day), at in first.items() if name not in only_factors and day <= today
    )


def _filled(component: Component, site: Site, normal_uses: dict[str, float]) -> Component:
    rate = site.settings_of(component.system).labour_rate
    if component.preventive_cost is None and rate is not None and component.hours is not None:
        component = replace(component, preventive_cost=component.hours * rate)
    if component.normal_use is None and normal_uses and is_fixed_task(component):
        component = replace(component, normal_use=normal_uses.get(meter_name(component)))
    return component
