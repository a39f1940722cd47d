"""One system as of today, in the numbers that a policy decides on."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.state import Forecast, State
from xlmaint.planning.state import Opportunity as Opening
from xlmaint.planning.system import System
from xlmaint.records import Override
from xlmaint.site.prepared import PreparedSite, PreparedSystem
from xlmaint.site.wear import Wear

_WHOLE_DAYS_FROM = 7
"""A Max interval this long is cut to whole days, so that the dates keep it as well as the times."""


@dataclass(frozen=True)
class Situation:
    site: PreparedSite
    prepared: PreparedSystem

    @cached_property
    def names(self) -> list[str]:
        return [component.name for component in self.prepared.components]

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    @property
    def day(self) -> float:
        """The length of a day in time units."""
        return 1 / self.site.clock.days_per_unit

    def day_of(self, moment: date) -> int:
        return moment.toordinal() - self.site.clock.today.toordinal()

    @cached_property
    def system(self) -> System:
        limit = self.prepared.system.max_interval
        days = np.floor(limit / self.day + 1e-9)
        limit = np.where(days >= _WHOLE_DAYS_FROM, days * self.day, limit)
        return replace(self.prepared.system, max_interval=limit)

    @cached_property
    def overrides(self) -> dict[int, Override]:
        """Those that concern this system and are still to be met, by position."""
        return {
            position: override
            for position, override in enumerate(self.site.site.overrides)
            if override.met_on is None
            and override.system in ("", self.prepared.name)
            and (override.component is None or override.component in self.index_of)
        }

    @cached_property
    def state(self) -> State:
        wear = self._wear
        starts = np.unique(np.concatenate([[0.0], self._jump_times, *(w.use.times for w in wear)]))
        starts = starts[starts >= 0]
        factors = [w.use.factors[w.use.times.searchsorted(starts, side="right")] for w in wear]
        forecast = Forecast(starts, np.array(factors).T, self._jumps(starts))
        ages = np.array([each.age for each in wear], dtype=float)
        return State(0.0, ages, np.array([_last_visit(each) for each in wear]), forecast)

    @cached_property
    def calendar_state(self) -> State:
        """The state as a fixed calendar sees it: use is always normal, but extra age counts."""
        last_visit = self.state.last_visit
        used = [-float(w.use.worn(time)) for w, time in zip(self._wear, last_visit, strict=True)]
        starts = np.unique([0.0, *self._jump_times])
        forecast = Forecast(starts, np.ones((len(starts), len(used))), self._jumps(starts))
        found = np.where(np.isclose(self.state.age, used), 0.0, self.state.age - used)
        return State(0.0, found - last_visit, last_visit, forecast)

    @cached_property
    def openings(self) -> dict[Opening, int]:
        """The opportunities that are still open to this system, with their positions."""
        openings = {}
        for position, each in enumerate(self.site.site.opportunities):
            first, last = self.day_of(each.date), self.day_of(each.until or each.date)
            admitted = self.marked([name for name in each.components if name in self.index_of])
            for_some = bool(each.components) and not admitted.all()
            ours = each.system in ("", self.prepared.name) and (admitted.any() or not for_some)
            if ours and last >= 0:
                times = max(first, 0) * self.day, last * self.day
                openings[Opening(*times, each.setup_cost, admitted if for_some else None)] = (
                    position
                )
        return openings

    def marked(self, names: list[str]) -> Bools:
        marks = np.zeros(len(self.names), dtype=np.bool_)
        marks[[self.index_of[name] for name in names]] = True
        return marks

    @cached_property
    def _wear(self) -> list[Wear]:
        return [self.site.wear[position] for position in self.prepared.positions]

    @cached_property
    def _findings_to_come(self) -> list[Override]:
        overrides = self.overrides.values()
        return [o for o in overrides if o.rule == "extra age" and self.day_of(o.date) > 0]

    @property
    def _jump_times(self) -> list[float]:
        return [self.day_of(finding.date) * self.day for finding in self._findings_to_come]

    def _jumps(self, starts: Floats) -> Floats:
        jumps = np.zeros((len(starts), len(self.names)))
        for finding, time in zip(self._findings_to_come, self._jump_times, strict=True):
            jumps[starts.searchsorted(time), self.index_of[finding.component or ""]] += (
                finding.value
            )
        return jumps


def _last_visit(wear: Wear) -> float:
    """With no visit on record, the time at which the meter stood at zero."""
    if wear.last_visit is not None:
        return wear.last_visit
    age, past = wear.age or 0.0, wear.use.times[wear.use.times < 0]
    times = np.concatenate([[past.min(initial=0.0) - age], past, [0.0]])
    return float(np.interp(-age, wear.use.worn(times), times))
