"""Hold one system of a site, and turn its records into the arrays that a policy decides on."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.state import Forecast, Opportunity, State
from xlmaint.planning.system import System
from xlmaint.problems import Place
from xlmaint.records import Component, Override, Settings
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.clock import Clock
from xlmaint.site.use import UseCurve

_WHOLE_DAYS_FROM = 7
"""A Max interval this long is cut to whole days, so that the dates keep it as well as the times."""


@dataclass(frozen=True, eq=False)
class SiteSystem:
    """A site's system has the components at `positions`, which make the rows of every array.

    `scale` and `shape` are as typed or fitted, each scale in the unit that its `scale_in` names.
    """

    site: CheckedSite
    name: str
    positions: list[int]
    scale: Floats
    shape: Floats
    arrays: System
    plan: LongTermPlan

    @cached_property
    def components(self) -> list[Component]:
        """Return the records of its components."""
        return [self.site.records.components[at] for at in self.positions]

    @cached_property
    def index_of(self) -> dict[str, int]:
        """Return each component's row in the arrays, by name."""
        return {component.name: index for index, component in enumerate(self.components)}

    @cached_property
    def use(self) -> list[UseCurve]:
        """Return each component's use over time."""
        return [self.site.use[at] for at in self.positions]

    @property
    def clock(self) -> Clock:
        """Return the site's clock."""
        return self.site.clock

    @property
    def settings(self) -> Settings:
        """Return the settings that hold for it."""
        return self.site.records.settings_of(self.name)

    def place(self, index: int, field: str | None = None) -> Place:
        """Return where the input has a field of the component in row `index` of the arrays."""
        return Place("components", self.positions[index], field)

    def marked(self, names: list[str]) -> Bools:
        """Mark the components that have these names."""
        marks = np.zeros(len(self.positions), dtype=np.bool_)
        marks[[self.index_of[name] for name in names]] = True
        return marks

    @cached_property
    def in_whole_days(self) -> System:
        """Return the arrays for a schedule, in which a Max interval must hold between dates."""
        limit, day = self.arrays.max_interval, self.clock.day
        days = np.floor(limit / day + 1e-9)
        limit = np.where(days >= _WHOLE_DAYS_FROM, days * day, limit)
        return replace(self.arrays, max_interval=limit)

    @cached_property
    def overrides(self) -> dict[int, Override]:
        """Return the overrides that concern it and are still to be met, by position."""
        return {
            position: override
            for position, override in enumerate(self.site.records.overrides)
            if override.met_on is None
            and override.system in ("", self.name)
            and (override.component is None or override.component in self.index_of)
        }

    @cached_property
    def state(self) -> State:
        """Return the ages today, and the use that is expected."""
        jumps = [time for time, _ in self._findings]
        starts = np.unique(np.concatenate([[0.0], jumps, *(use.times for use in self.use)]))
        starts = starts[starts >= 0]
        forecast = self._forecast(starts, np.array([use.factor(starts) for use in self.use]).T)
        ages = np.array([self.site.age(at) for at in self.positions])
        return State(0.0, ages, np.array(list(map(self._last_visit, self.positions))), forecast)

    @cached_property
    def calendar_state(self) -> State:
        """Return the state as a fixed calendar sees it: use is normal, but extra age counts."""
        last_visit = self.state.last_visit
        used = [-float(use.worn(time)) for use, time in zip(self.use, last_visit, strict=True)]
        starts = np.unique([0.0, *(time for time, _ in self._findings)])
        forecast = self._forecast(starts, np.ones((len(starts), len(used))))
        found = np.where(np.isclose(self.state.age, used), 0.0, self.state.age - used)
        return State(0.0, found - last_visit, last_visit, forecast)

    @cached_property
    def opportunities(self) -> dict[Opportunity, int]:
        """Return the opportunities that are still open to it, with their positions."""
        return self.opportunities_from(self.clock.today)

    def opportunities_from(self, origin: date) -> dict[Opportunity, int]:
        """Return those that are open to it from `origin` on, with time counted from there."""
        clock, found = replace(self.clock, today=origin), {}
        for position, each in enumerate(self.site.records.opportunities):
            first, last = clock.day_of(each.date), clock.day_of(each.until or each.date)
            admitted = self.marked([name for name in each.components if name in self.index_of])
            for_some = bool(each.components) and not admitted.all()
            if each.system in ("", self.name) and (admitted.any() or not for_some) and last >= 0:
                start, end = max(first, 0) * clock.day, last * clock.day
                eligible = admitted if for_some else None
                found[Opportunity(start, end, each.setup_cost, eligible)] = position
        return found

    @cached_property
    def _findings(self) -> list[tuple[float, Override]]:
        """Return the extra ages that are still to come, each with its time."""
        findings = (each for each in self.overrides.values() if each.rule == "extra age")
        dated = ((self.clock.day_of(each.date), each) for each in findings)
        return [(day * self.clock.day, each) for day, each in dated if day > 0]

    def _forecast(self, starts: Floats, factors: Floats) -> Forecast:
        jumps = np.zeros_like(factors)
        for time, finding in self._findings:
            index = self.index_of[finding.component or ""]
            jumps[starts.searchsorted(time), index] += finding.value
        return Forecast(starts, factors, jumps)

    def _last_visit(self, position: int) -> float:
        """Return the time of the last visit, or with none on record when the meter stood at 0."""
        if (recorded := self.site.last_visits[position]) is not None:
            return recorded
        age, use = self.site.age(position), self.site.use[position]
        past = use.times[use.times < 0]
        times = np.concatenate([[past.min(initial=0.0) - age], past, [0.0]])
        return float(np.interp(-age, use.worn(times), times))
