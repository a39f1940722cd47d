"""Learn from a system's logs how it is used, and how that varies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.planning.simulation.simulator import COMPARED
from xlmaint.planning.state import Opportunity
from xlmaint.records import Component
from xlmaint.site.clock import Clock
from xlmaint.site.meters import Meters
from xlmaint.site.systems import SiteSystem
from xlmaint.site.use import UseCurve

_LEAST_SPELLS = 4
"""A log is cut into at least this many spells."""


@dataclass(eq=False)
class Log:
    """A log is a meter's past. Its `times` are those of the meter's rows, up to today.

    A factor is known as soon as it holds. Use that is counted is known only from the next reading,
    and `first_count` is then the first reading as an age.
    """

    meter: int
    use: UseCurve
    times: Floats
    first_count: float | None

    def __post_init__(self) -> None:
        self.start, self.end = float(self.times[0]), float(self.times[-1])
        self.span = self.end - self.start

    @classmethod
    def of(cls, component: Component, use: UseCurve, meters: Meters, clock: Clock) -> "Log | None":
        """Return the log of a component's meter, or None unless some of its past is on record."""
        if (meter := meters.code_of(component)) is None:
            return None
        days, totals = meters.totals(meter)
        if len(days) > 1 and days[0] < 0 and component.normal_use:
            times = np.minimum(days, 0.0) / clock.days_per_unit
            return cls(meter, use, np.unique(times), totals[0] / component.normal_use)
        days = meters.factors.of(meter).days
        if not (days < 0).any():
            return None
        return cls(meter, use, np.union1d(days[days < 0], 0.0) / clock.days_per_unit, None)

    @property
    def mean_use(self) -> float:
        """Return the mean use factor over the whole log."""
        return float(self.use.worn(self.end) - self.use.worn(self.start)) / self.span

    def known_at(self, times: Floats, windows: Sequence[float]) -> tuple[Floats, Floats]:
        """Return until when use had been measured at each time, and the forecast from there."""
        in_force = self.use.factor(times)
        if self.first_count is None:
            return times, in_force
        latest = self.times[np.maximum(self.times.searchsorted(times, side="right") - 1, 0)]
        since = np.maximum(latest - np.array(windows)[:, np.newaxis], self.start)
        used = self.use.worn(latest) - self.use.worn(since)
        means = np.divide(used, latest - since, out=np.ones(since.shape), where=latest > since)
        forecast = means.mean(axis=0)
        return np.minimum(latest, times), np.where(times < self.start, in_force, forecast)


@dataclass(frozen=True)
class Variation:
    """Use is drawn evenly within ± `share` of the usual, and holds for `spell`."""

    share: float
    spell: float

    @classmethod
    def of(cls, logs: Sequence[Log], longest_spell: float) -> "Variation | None":
        """Match the variance of the logs' mean use from spell to spell; None if they cannot tell.

        Spells are as long as the logs allow, since it is use over a whole interval that matters.
        """
        by_meter = {log.meter: log for log in logs if len(log.times) > 2 and log.mean_use > 0}
        if not by_meter:
            return None
        typical_span = float(np.median([log.span for log in by_meter.values()]))
        spell = min(longest_spell, typical_span / _LEAST_SPELLS)
        squares, freedom = 0.0, 0
        for log in by_meter.values():
            count = math.floor(log.span / spell + 1e-9)
            used = np.diff(log.use.worn(log.end - spell * np.arange(count, -1, -1)))
            if used.any():
                squares += float(((used / used.mean() - 1) ** 2).sum())
                freedom += count - 1
        if not freedom:
            return None
        share = math.sqrt(3 * squares / freedom)
        # Use cannot fall below 0, so stop-and-go use gets longer spells in place of wider draws.
        return cls(share, spell).held_for(spell * share**2)

    def held_for(self, least_spell: float) -> "Variation":
        """Lengthen the spells to at least this, and keep the variance of use over a long time."""
        spell = max(self.spell, least_spell)
        return Variation(min(self.share * math.sqrt(self.spell / spell), 1.0), spell)


_LEAST_EFFORT = 20
"""A policy's step takes time in proportion to the components, but no less than for this many."""
_WHOLE_SCHEDULE = 12
"""A step counts this many times where news calls for a whole schedule, as under rules."""
_NOT_CONVEX = 3
"""A step takes this many times as long with a model that is not convex."""


@dataclass(frozen=True, eq=False)
class UsePattern:
    """A use pattern is how one system is used. `policies` are to plan it within `rules`."""

    system: SiteSystem
    rules: Rules
    policies: Sequence[str]

    @cached_property
    def logs(self) -> list[Log | None]:
        """Return each component's log, or None where it has none."""
        site, pairs = self.system.site, zip(self.system.components, self.system.use, strict=True)
        return [Log.of(component, use, site.meters, site.clock) for component, use in pairs]

    @cached_property
    def planned(self) -> Bools:
        """Tell which components do not run to failure."""
        planned: Bools = np.isfinite(self.system.plan.intervals)
        return planned

    @cached_property
    def usual_use(self) -> Floats:
        """Return each mean use over the log, unless the planner expects something else."""
        each = zip(self.system.components, self.logs, self.system.use, strict=True)
        return np.array(
            [
                log.mean_use if log and component.expected_use is None else use.factors[-1]
                for component, log, use in each
            ]
        )

    @property
    def shortest_interval(self) -> float:
        """Return the plan's shortest interval, or a year if nothing is planned."""
        intervals = self.system.plan.intervals[self.planned]
        return float(intervals.min()) if len(intervals) else self.system.clock.units_per_year

    @property
    def occasion_rate(self) -> float:
        """Return about how many occasions the busiest policy has in a time unit."""
        base = self.system.plan.base_interval
        visits = np.maximum(self.usual_use, 1.0) / self.system.plan.intervals
        together = visits.max() * self.shortest_interval / base if base else np.inf
        return float(min(visits.sum(), together))

    @property
    def effort(self) -> int:
        """Return the work of a policy's step. It is counted, not timed, so results never vary."""
        system = self.system.arrays
        convex = system.model.convex[self.planned].all()
        effort = max(len(system), _LEAST_EFFORT) * (1 if convex else _NOT_CONVEX)
        whole = (
            self.rules.every
            or self.system.for_a_schedule.limits
            or system.includes
            or self.system.settings.frozen_days
            or len(self.policies) > len(COMPARED)
        )
        return max(effort, _WHOLE_SCHEDULE * max(len(system), _LEAST_EFFORT)) if whole else effort

    def opportunities_from(self, day: date) -> list[Opportunity]:
        """Return the system's opportunities from `day` on in order, timed from there."""
        return sorted(self.system.opportunities_from(day), key=lambda each: each.start)
