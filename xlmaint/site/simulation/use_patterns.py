"""One system, as the simulation and the replay both need it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.state import Opportunity as Opening
from xlmaint.records import Component
from xlmaint.site.clock import Clock
from xlmaint.site.meters import Meters
from xlmaint.site.prepared import PreparedSite, PreparedSystem
from xlmaint.site.replanning.situation import Situation
from xlmaint.site.wear import UseCurve, Wear

_LEAST_SPELLS = 4
"""A log is cut into at least this many spells."""


@dataclass(frozen=True, eq=False)
class Log:
    """`times` are those of a meter's rows, up to today.

    A factor is known as soon as it holds. Use that is counted is known only from the next reading,
    and `first_count` is then the first reading as an age.
    """

    meter: int
    use: UseCurve
    times: Floats
    first_count: float | None

    @classmethod
    def of(cls, component: Component, use: UseCurve, meters: Meters, clock: Clock) -> "Log | None":
        """None unless some stretch of the past is on record."""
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
    def start(self) -> float:
        return float(self.times[0])

    @property
    def end(self) -> float:
        return float(self.times[-1])

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def mean_use(self) -> float:
        return float(self.use.worn(self.end) - self.use.worn(self.start)) / self.span

    def known_at(self, times: Floats, window: float) -> tuple[Floats, Floats]:
        """Until when use had been measured at each of `times`, and the forecast from there."""
        in_force = self.use.factors[self.use.times.searchsorted(times, side="right")]
        if self.first_count is None:
            return times, in_force
        latest = self.times[np.maximum(self.times.searchsorted(times, side="right") - 1, 0)]
        since = np.maximum(latest - window, self.start)
        used = self.use.worn(latest) - self.use.worn(since)
        forecast = np.divide(used, latest - since, out=np.ones(len(times)), where=latest > since)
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
        """With spells at least that long, and the same variance of the use over a long time."""
        spell = max(self.spell, least_spell)
        return Variation(min(self.share * math.sqrt(self.spell / spell), 1.0), spell)


_LEAST_EFFORT = 20
"""A decision takes time in proportion to the components, but no less than for this many."""
_NOT_CONVEX = 3
"""And this many times as long with block replacement."""


@dataclass(frozen=True, eq=False)
class Subject:
    site: PreparedSite
    prepared: PreparedSystem
    meters: Meters

    @cached_property
    def wear(self) -> list[Wear]:
        return [self.site.wear[position] for position in self.prepared.positions]

    @cached_property
    def logs(self) -> list[Log | None]:
        return [
            Log.of(component, wear.use, self.meters, self.site.clock)
            for component, wear in zip(self.prepared.components, self.wear, strict=True)
        ]

    @cached_property
    def planned(self) -> Bools:
        """Which components do not run to failure."""
        planned: Bools = np.isfinite(self.prepared.plan.intervals)
        return planned

    @cached_property
    def usual_use(self) -> Floats:
        """The mean over the log, unless the planner expects something else."""
        each = zip(self.prepared.components, self.logs, self.wear, strict=True)
        return np.array(
            [
                log.mean_use if log and component.expected_use is None else wear.use.factors[-1]
                for component, log, wear in each
            ]
        )

    @property
    def shortest_interval(self) -> float:
        """A year if nothing is planned."""
        intervals = self.prepared.plan.intervals[self.planned]
        return float(intervals.min()) if len(intervals) else self.site.clock.units_per_year

    @property
    def occasion_rate(self) -> float:
        """About how many occasions the busiest policy has in a time unit."""
        base = self.prepared.plan.base_interval
        visits = np.maximum(self.usual_use, 1.0) / self.prepared.plan.intervals
        together = visits.max() * self.shortest_interval / base if base else np.inf
        return float(min(visits.sum(), together))

    @property
    def effort(self) -> int:
        """Of one decision. Work is counted and not timed, so results are the same everywhere."""
        system = self.prepared.system
        convex = system.model.convex[self.planned].all()
        return max(len(system), _LEAST_EFFORT) * (1 if convex else _NOT_CONVEX)

    def openings_from(self, day: date) -> list[Opening]:
        """The system's opportunities from `day` on, with time counted from there."""
        then = replace(self.site, clock=Clock(day, self.site.clock.unit))
        return sorted(Situation(then, self.prepared).openings, key=lambda each: each.start)
