"""Turn a system's real log into a world in which policies can be replayed."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.simulation.simulator import Ledger, Reports, World
from xlmaint.planning.state import Forecast, Occasion
from xlmaint.site.replanning.standing_rules import standing_rules
from xlmaint.site.simulation.use_patterns import Log, UsePattern

_LEAST_STEPS = 24
_MOST_FACTORS = 1_000_000
"""A log with more dates times components than this is evened out between fewer of its dates."""


class Past:
    """The past runs from `first_day` to `last_day`, with at most `most_reports` news of the use."""

    def __init__(self, pattern: UsePattern, first_day: date, last_day: date, most_reports: int):
        self.pattern, self.system, self.most_reports = pattern, pattern.system, most_reports
        self.first_day, self.last_day = first_day, last_day
        self._start, self._end = map(self.system.clock.time_of, (first_day, last_day))

    @classmethod
    def of(cls, pattern: UsePattern, work: float) -> "Past | None":
        """Take as much of the log as `work` allows, newest first. Return None if there is none."""
        logs, clock = [log for log in pattern.logs if log], pattern.system.clock
        if not logs:
            return None
        longest = max(log.span for log in logs)
        start = max(log.start for log in logs if log.span >= longest / 2)
        end = max(log.end for log in logs)
        half = max(work / pattern.effort, _LEAST_STEPS) / 2
        if pattern.occasion_rate * (end - start) > half:
            start = end - half / pattern.occasion_rate
        days = [math.floor(time * clock.days_per_unit + 1e-6) for time in (start, end)]
        first_day, last_day = (clock.today + timedelta(day) for day in days)
        return cls(pattern, first_day, last_day, int(half)) if first_day < last_day else None

    @cached_property
    def world(self) -> World:
        """Return the use that really came, and what was known of it at each date."""
        rows = [log.times for log in self.pattern.logs if log]
        times = np.unique(np.concatenate([*rows, [self._start, self._end]]))
        times = times[(times >= self._start) & (times <= self._end)]
        # Dates that differ only by rounding would give a spell of no length.
        times = times[np.append(True, np.diff(times - self._start) > 0)]
        times = _evenly(times, max(_MOST_FACTORS // len(self.pattern.logs), 2))
        worn = np.array([use.worn(times) for use in self.system.use]).T
        factors = np.maximum(np.diff(worn, axis=0), 0.0) / np.diff(times)[:, np.newaxis]
        age, last_visit = np.array([self._at_start(at) for at in range(len(factors.T))]).T
        # The overrides that lay ahead in those days are no longer known.
        standing = standing_rules(self.system, self.first_day)
        return World(
            age=age,
            last_visit=last_visit - self._start,
            use=Forecast(times[:-1] - self._start, factors, np.zeros_like(factors)),
            end=self._end - self._start,
            opportunities=self.pattern.opportunities_from(self.first_day),
            reports=self._reports(_evenly(times[:-1], self.most_reports)),
            rules=replace(self.pattern.rules, every=tuple(standing)),
        )

    @property
    def has_history(self) -> bool:
        """Tell whether History, and not just Last maintained, has a visit in this time."""
        names = {component.name for component in self.system.components}
        return any(
            event.event == "preventive" and event.component in names and self._covers(event.date)
            for event in self.system.site.records.history
        )

    def as_recorded(self) -> Ledger:
        """Return the visits that were really made, with one set-up a day."""
        system, clock = self.system, self.system.clock
        members = defaultdict(list)
        for at, days in enumerate(self._visits):
            for day in filter(self._covers, days):
                members[day].append(at)
        ledger = Ledger(system.arrays, system.plan, self.world)
        unused = [o for o in self.world.opportunities if o.setup_cost < system.arrays.setup_cost]
        for day in sorted(members):
            time, components = (day - self.first_day).days / clock.days_per_unit, members[day]
            slack = 1e-6 / clock.days_per_unit
            met = [
                each
                for each in unused
                if each.start - slack <= time <= each.end + slack
                and (each.eligible is None or each.eligible[components].all())
            ]
            opportunity = min(met, key=lambda each: each.setup_cost, default=None)
            unused = [each for each in unused if each is not opportunity]
            ledger.record(Occasion(time, np.array(components), opportunity))
        return ledger

    def _reports(self, times: Floats) -> Reports:
        windows = [days * self.system.clock.day for days in self.system.settings.use_windows]
        normal = times, np.ones(len(times))
        known = [log.known_at(times, windows) if log else normal for log in self.pattern.logs]
        measured_until, use = np.array(known).transpose(1, 2, 0)
        return Reports(times - self._start, np.maximum(measured_until - self._start, 0.0), use)

    def _at_start(self, at: int) -> tuple[float, float]:
        """Return a component's age at the start, and the time of its last visit before that.

        With none on record by then, its first one is taken to have come on time. It is never older
        than its meter.
        """
        use, start = self.system.use[at], self._start
        times = [self.system.clock.time_of(day) for day in self._visits[at]]
        if earlier := [time for time in times if time <= start]:
            return float(use.worn(start) - use.worn(earlier[-1])), earlier[-1]
        age = _meter_age(self.pattern.logs[at], start)
        if times or math.isinf(age):
            interval = self.system.plan.intervals[at] if self.pattern.planned[at] else 0.0
            age = min(age, interval - float(use.worn(min(times, default=0.0)) - use.worn(start)))
        return max(age, 0.0), start - max(age, 0.0)

    def _covers(self, day: date) -> bool:
        return self.first_day.toordinal() < day.toordinal() <= self.last_day.toordinal()

    @cached_property
    def _visits(self) -> list[list[date]]:
        """Return the dates of each component's visits, in order."""
        days: dict[str, set[date]] = {name: set() for name in self.system.index_of}
        for name, kind, moment, _ in self.system.site.service.events():
            if kind == "preventive" and name in days:
                days[name].add(date.fromordinal(moment.toordinal()))
        return [sorted(each) for each in days.values()]


def _meter_age(log: Log | None, time: float) -> float:
    if log is None or log.first_count is None:
        return math.inf
    return log.first_count + float(log.use.worn(time) - log.use.worn(log.start))


def _evenly(times: Floats, most: int) -> Floats:
    """Return at most so many of `times`, with the first and the last among them."""
    return times[np.unique(np.linspace(0, len(times) - 1, most).round().astype(np.int64))]
