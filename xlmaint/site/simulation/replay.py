"""A system's real log, as a world in which policies can be replayed."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.simulation.simulator import Ledger, Reports, World
from xlmaint.planning.state import Forecast
from xlmaint.planning.state import Occasion as Decision
from xlmaint.site.simulation.use_patterns import Log, Subject

_LEAST_DECISIONS = 24
_MOST_FACTORS = 1_000_000
"""Times × components. A longer log is evened out between fewer of its dates."""


@dataclass(frozen=True)
class Past:
    """From `first_day` to `last_day`, with news of the use on at most `most_reports` dates."""

    subject: Subject
    first_day: date
    last_day: date
    most_reports: int

    @classmethod
    def of(cls, subject: Subject, work: float) -> "Past | None":
        """As much of the log as `work` allows, newest first. None if there is no log."""
        logs, clock = [log for log in subject.logs if log], subject.site.clock
        if not logs:
            return None
        longest = max(log.span for log in logs)
        start = max(log.start for log in logs if log.span >= longest / 2)
        end = max(log.end for log in logs)
        half = max(work / subject.effort, _LEAST_DECISIONS) / 2
        if subject.occasion_rate * (end - start) > half:
            start = end - half / subject.occasion_rate
        days = [math.floor(time * clock.days_per_unit + 1e-6) for time in (start, end)]
        first_day, last_day = (clock.today + timedelta(day) for day in days)
        return cls(subject, first_day, last_day, int(half)) if first_day < last_day else None

    @cached_property
    def world(self) -> World:
        rows = [log.times for log in self.subject.logs if log]
        times = np.unique(np.concatenate([*rows, [self._start, self._end]]))
        times = times[(times >= self._start) & (times <= self._end)]
        # Dates that differ only by rounding would give a spell of no length.
        times = times[np.append(True, np.diff(times - self._start) > 0)]
        times = _evenly(times, max(_MOST_FACTORS // len(self.subject.wear), 2))
        worn = np.array([wear.use.worn(times) for wear in self.subject.wear]).T
        factors = np.maximum(np.diff(worn, axis=0), 0.0) / np.diff(times)[:, np.newaxis]
        age, last_visit = np.array([self._at_start(at) for at in range(len(factors.T))]).T
        return World(
            age=age,
            last_visit=last_visit - self._start,
            use=Forecast(times[:-1] - self._start, factors, np.zeros_like(factors)),
            end=self._end - self._start,
            opportunities=self.subject.openings_from(self.first_day),
            reports=self._reports(_evenly(times[:-1], self.most_reports)),
        )

    @property
    def has_history(self) -> bool:
        """Whether History, and not just Last maintained, tells of a visit in this time."""
        names = {component.name for component in self.subject.prepared.components}
        return any(
            event.event == "preventive" and event.component in names and self._covers(event.date)
            for event in self.subject.site.site.history
        )

    def as_recorded(self) -> Ledger:
        """The visits that were really made, with one set-up a day."""
        prepared, clock = self.subject.prepared, self.subject.site.clock
        members = defaultdict(list)
        for at, days in enumerate(self._visits):
            for day in filter(self._covers, days):
                members[day].append(at)
        ledger = Ledger(prepared.system, prepared.plan.intervals, self.world)
        unused = [o for o in self.world.opportunities if o.setup_cost < prepared.system.setup_cost]
        for day in sorted(members):
            time, components = (day - self.first_day).days / clock.days_per_unit, members[day]
            slack = 1e-6 / clock.days_per_unit
            met = [
                each
                for each in unused
                if each.start - slack <= time <= each.end + slack
                and (each.eligible is None or each.eligible[components].all())
            ]
            opening = min(met, key=lambda each: each.setup_cost, default=None)
            unused = [each for each in unused if each is not opening]
            ledger.record(Decision(time, np.array(components), opening))
        return ledger

    def _reports(self, times: Floats) -> Reports:
        window = self.subject.prepared.settings.use_window / self.subject.site.clock.days_per_unit
        normal = times, np.ones(len(times))
        known = [log.known_at(times, window) if log else normal for log in self.subject.logs]
        measured_until, use = np.array(known).transpose(1, 2, 0)
        return Reports(times - self._start, np.maximum(measured_until - self._start, 0.0), use)

    def _at_start(self, at: int) -> tuple[float, float]:
        """A component's age, and the time of its last visit.

        With none on record by then, its first one is taken to have come on time. It is never older
        than its meter.
        """
        use, start = self.subject.wear[at].use, self._start
        times = [self.subject.site.clock.time_of(day) for day in self._visits[at]]
        if earlier := [time for time in times if time <= start]:
            return float(use.worn(start) - use.worn(earlier[-1])), earlier[-1]
        age = _meter_age(self.subject.logs[at], start)
        if times or math.isinf(age):
            interval = self.subject.prepared.plan.intervals[at] if self.subject.planned[at] else 0.0
            age = min(age, interval - float(use.worn(min(times, default=0.0)) - use.worn(start)))
        return max(age, 0.0), start - max(age, 0.0)

    def _covers(self, day: date) -> bool:
        return self.first_day.toordinal() < day.toordinal() <= self.last_day.toordinal()

    @cached_property
    def _visits(self) -> list[list[date]]:
        """Each component's preventive visits, in order."""
        components, today = self.subject.prepared.components, self.subject.site.clock.today
        days = {c.name: [c.last_maintained] if c.last_maintained else [] for c in components}
        for event in self.subject.site.site.history:
            if event.event == "preventive" and event.component in days:
                days[event.component].append(event.date)
        whole = (sorted({date.fromordinal(d.toordinal()) for d in each}) for each in days.values())
        return [[day for day in each if day <= today] for each in whole]

    @property
    def _start(self) -> float:
        return self.subject.site.clock.time_of(self.first_day)

    @property
    def _end(self) -> float:
        return self.subject.site.clock.time_of(self.last_day)


def _meter_age(log: Log | None, time: float) -> float:
    if log is None or log.first_count is None:
        return math.inf
    return log.first_count + float(log.use.worn(time) - log.use.worn(log.start))


def _evenly(times: Floats, most: int) -> Floats:
    """At most so many of `times`, with the first and the last among them."""
    return times[np.unique(np.linspace(0, len(times) - 1, most).round().astype(np.int64))]
