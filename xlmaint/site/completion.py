"""Fill in what a task list leaves to be worked out: costs, readings and normal use."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from xlmaint.problems import Problem, note
from xlmaint.records import Component, Site, is_fixed_task, meter_name
from xlmaint.site.added_readings import history_readings, last_readings, new_to
from xlmaint.site.clock import Clock
from xlmaint.site.meters import Meters
from xlmaint.site.usage_log import UsageLog
from xlmaint.wording import counted


class Completion:
    """A completion's `site` has every reading as a row of its log, and fewer blanks."""

    def __init__(self, site: Site) -> None:
        self._clock = clock = Clock.of(site.settings)
        log: Any = site.usage
        log = log.with_readings(new_to(log, last_readings(site), clock))
        fitting, self._misfits = history_readings(replace(site, usage=log), clock)
        self._log: UsageLog = log.with_readings(new_to(log, fitting, clock))
        history = list(site.history)
        for at in (place.key for place in self._misfits if isinstance(place.key, int)):
            history[at] = replace(history[at], reading=None)
        site = replace(site, usage=self._log, history=history)
        uses = self._normal_uses(site)
        self.site = replace(
            site, components=[_filled(each, site, uses) for each in site.components]
        )

    def notes(self) -> Iterator[Problem]:
        """Yield a note on the readings in History that were not taken."""
        if self._misfits:
            yield note(
                self._misfits[0],
                f"Not used, as the meter's other readings contradict it: the reading on "
                f"{counted(len(self._misfits), 'row')} of History.",
                "Correct it. If the meter was replaced, add its first reading to Usage as a Reset.",
                *self._misfits[1:4],
            )

    def as_typed(self, problem: Problem) -> Problem:
        """Return a problem with each row that was added to the log as the cell that it is from."""
        place, *also = map(self._log.as_typed, (problem.place, *problem.also))
        return replace(problem, place=place, also=tuple(also))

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


def _filled(component: Component, site: Site, normal_uses: dict[str, float]) -> Component:
    rate = site.settings_of(component.system).labour_rate
    if component.preventive_cost is None and rate is not None and component.hours is not None:
        component = replace(component, preventive_cost=component.hours * rate)
    if component.normal_use is None and normal_uses and is_fixed_task(component):
        component = replace(component, normal_use=normal_uses.get(meter_name(component)))
    return component
