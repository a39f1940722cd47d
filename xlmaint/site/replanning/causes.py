"""Find which limit or cost makes a visit due, and what its meter will read by then."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.scheduling.conflicts import Limit
from xlmaint.site.systems import SiteSystem

_INSTANT = 1e-9
"""Times within this share of a day differ by no more than rounding."""
_UNEVEN_DAYS = 3


class Cause(NamedTuple):
    """A visit is due by a `limit`, or else by wear. The meter shows about `reading` by then.

    It is `held_back` if its Min interval is not over by then. `in_full` asks for all of this to be
    said, as on a task list.
    """

    limit: Limit | None
    reading: float | None
    held_back: bool
    in_full: bool


@dataclass(frozen=True, eq=False)
class Causes:
    """These are the causes of the visits that follow those at the times `last_visit`."""

    system: SiteSystem
    last_visit: Floats

    def of(self, index: int, due: float) -> Cause:
        """Return the cause of a component's visit that is due at this time."""
        arrays = self.system.for_a_schedule
        limit: Limit | None = None
        if self._deadline[index] < max(due, 0) + _INSTANT * self.system.clock.day:
            limit = "max_use" if self._by_use[index] <= self._deadline[index] else "max_interval"
            is_first = self.last_visit[index] == self.system.state.last_visit[index]
            if limit == "max_use" and is_first and np.isfinite(self.system.worn_out[index]):
                limit = None
        elif self._is_paced_by_calendar(index, due):
            limit = "max_interval"
        in_full = bool(arrays.limits or arrays.includes)
        reading = self._reading(index, due) if in_full else None
        return Cause(limit, reading, bool(self._earliest[index] > due), in_full)

    def is_ever_due(self, index: int) -> bool:
        """Tell whether a component falls due again before it retires."""
        system, retires = self.system, self.system.for_a_schedule.retires[index]
        if np.isinf(retires) or np.isfinite(self._deadline[index]):
            return True
        worn = system.use[index].worn([self.last_visit[index], retires])
        wears = not system.for_a_schedule.fixed[index]
        return bool(wears and worn[1] - worn[0] > system.plan.intervals[index])

    def due_reading(self, index: int) -> float | None:
        """Return the reading at which its Max use runs out, if it has one and readings."""
        system, component = self.system, self.system.components[index]
        if component.max_use is None or (now := self._reading(index, 0.0)) is None:
            return None
        since = float(system.use[index].worn(self.last_visit[index]))
        if self.last_visit[index] == system.state.last_visit[index]:
            since = -(system.site.measured_ages[system.positions[index]] or 0.0)
        return round(now + since * (component.normal_use or 1.0) + component.max_use, 6)

    def _is_paced_by_calendar(self, index: int, due: float) -> bool:
        """Tell whether only the uneven length of months puts its interval before its limit."""
        system = self.system
        limits, longest = system.for_a_schedule.limits, system.arrays.max_interval[index]
        at_limit = system.plan.intervals[index] >= longest * (1 - 1e-9)
        is_near = self._deadline[index] < due + _UNEVEN_DAYS * system.clock.day
        return bool(limits and limits.longest.months[index] and at_limit and is_near)

    def _reading(self, index: int, time: float) -> float | None:
        system = self.system
        if (now := system.readings_today[index]) is None:
            return None
        return now + float(system.use[index].worn(time)) * (
            system.components[index].normal_use or 1
        )

    @cached_property
    def _deadline(self) -> Floats:
        return self.system.for_a_schedule.deadline(self.last_visit)

    @cached_property
    def _earliest(self) -> Floats:
        return self.system.for_a_schedule.earliest(self.last_visit)

    @cached_property
    def _by_use(self) -> Floats:
        limits = self.system.for_a_schedule.limits
        return limits.by_use(self.last_visit) if limits else self.last_visit + np.inf
