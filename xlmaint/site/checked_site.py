"""Hold a site that has been checked, with all that follows from its records, worked out once."""

import math
from dataclasses import dataclass, field
from functools import cache, cached_property, partial

from xlmaint.problems import Problem
from xlmaint.records import Component, Site, meter_name, runs_on_meter
from xlmaint.site.clock import Clock
from xlmaint.site.families import Families
from xlmaint.site.meters import Meters
from xlmaint.site.needs import Needs
from xlmaint.site.service import Service
from xlmaint.site.use import UseCurve, use_curve


@dataclass(eq=False)
class CheckedSite:
    """A checked site can be planned unless there is an error among its `problems`.

    Each list has an entry for every one of `records.components`.
    """

    records: Site
    problems: list[Problem] = field(default_factory=list, kw_only=True)

    @cached_property
    def clock(self) -> Clock:
        """Return what turns the site's dates into times."""
        return Clock.of(self.records.settings)

    @cached_property
    def families(self) -> Families:
        """Return which jobs the services include."""
        return Families(self.records.components)

    @cached_property
    def needs(self) -> Needs:
        """Return which shared set-ups and crews the components need."""
        return Needs(self.records, self.families)

    @cached_property
    def service(self) -> Service:
        """Return what was done to the components."""
        return Service(self.records, self.clock.today, self.families.job_names)

    @cached_property
    def meters(self) -> Meters:
        """Return what the meters have counted."""
        return Meters(self.records, self.clock)

    @cached_property
    def in_service(self) -> list[tuple[int, Component]]:
        """Return the components to plan, with positions. A retired fleet still shows its plan."""
        every = list(enumerate(self.records.components))
        return [pair for pair in every if not self.service.is_retired(pair[1].name)] or every

    @cached_property
    def use(self) -> list[UseCurve]:
        """Return each component's use over time. Those that read a meter alike share a curve."""
        curve = cache(partial(use_curve, self.meters, self.clock))
        return [
            curve(
                self.meters.code_of(each),
                each.normal_use,
                self.records.settings_of(each.system).use_windows,
                each.expected_use,
            )
            if runs_on_meter(each)
            else curve(None, None, (), None)
            for each in self.records.components
        ]

    @cached_property
    def last_visits(self) -> list[float | None]:
        """Return the time of each last visit, which is never after 0, or None if there is none."""
        visits = (self.service.last_visits.get(each.name) for each in self.records.components)
        return [min(self.clock.time_of(visit.date), 0.0) if visit else None for visit in visits]

    @cached_property
    def measured_ages(self) -> list[float | None]:
        """Return the use since each last visit, or else all that the meter has counted, if any."""
        return [self._measured_age(at) for at in range(len(self.records.components))]

    def last_reading(self, position: int) -> float | None:
        """Return the reading that was typed for a component's last visit, if one was."""
        component = self.records.components[position]
        visit = self.service.last_visits.get(component.name)
        if visit is None or not self._last_readings:
            return None
        if component.last_reading is not None and component.last_maintained == visit.date:
            return component.last_reading
        return self._last_readings.get((meter_name(component), visit.date.toordinal()))

    def reading_today(self, position: int) -> float | None:
        """Return what a component's meter is taken to show today, if it has ever been read."""
        component = self.records.components[position]
        if (shown := self._shown_today(position)) is not None or not component.normal_use:
            return shown
        typed = self.last_reading(position) if runs_on_meter(component) else None
        used = (self.measured_ages[position] or 0.0) * component.normal_use
        return None if typed is None else typed + used

    def _measured_age(self, position: int) -> float | None:
        use, last_visit = self.use[position], self.last_visits[position]
        if last_visit is None:
            return use.total
        if (typed := self.last_reading(position)) is not None and (
            shown := self._shown_today(position, since=last_visit * self.clock.days_per_unit)
        ) is not None:
            return max(shown - typed, 0.0) / (self.records.components[position].normal_use or 1.0)
        return abs(float(use.worn(last_visit)))

    def _shown_today(self, position: int, since: float = math.inf) -> float | None:
        component, total = self.records.components[position], self.use[position].total
        meter = self.meters.code_of(component)
        if meter is None or total is None or not component.normal_use:
            return None
        offset = self.meters.shown_less_total(meter, since)
        return None if offset is None else total * component.normal_use + offset

    @cached_property
    def _last_readings(self) -> dict[tuple[str, int], float]:
        meters = {each.name: meter_name(each) for each in self.records.components}
        on_visits = sorted(
            (meters[event.component], event.date.toordinal(), event.reading)
            for event in self.records.history
            if event.reading is not None and event.event == "preventive"
            if event.component in meters
        )
        return {(meter, day): reading for meter, day, reading in on_visits} | {
            (meter_name(each), each.last_maintained.toordinal()): each.last_reading
            for each in self.records.components[::-1]
            if each.last_reading is not None and each.last_maintained
        }

    def age(self, position: int) -> float:
        """Return a component's age with its findings. A visit puts right those of its own day."""
        name, service = self.records.components[position].name, self.service
        findings = (self.records.overrides[at] for at in service.findings.get(name, ()))
        extra = (each.value or 0 for each in findings if service.since_last_visit(name, each.date))
        return (self.measured_ages[position] or 0.0) + sum(extra)
