"""Hold a site that has been checked, with all that follows from its records, worked out once."""

from dataclasses import dataclass, field
from functools import cache, cached_property, partial

from xlmaint.problems import Problem
from xlmaint.records import Component, Site
from xlmaint.site.clock import Clock
from xlmaint.site.meters import Meters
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
    def service(self) -> Service:
        """Return what was done to the components."""
        return Service(self.records, self.clock.today)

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
        return [
            use.total if last_visit is None else abs(float(use.worn(last_visit)))
            for use, last_visit in zip(self.use, self.last_visits, strict=True)
        ]

    def age(self, position: int) -> float:
        """Return a component's age with its findings. A visit puts right those of its own day."""
        name, service = self.records.components[position].name, self.service
        findings = (self.records.overrides[at] for at in service.findings.get(name, ()))
        extra = (each.value or 0 for each in findings if service.since_last_visit(name, each.date))
        return (self.measured_ages[position] or 0.0) + sum(extra)
