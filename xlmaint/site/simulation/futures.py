"""What a planner should know before trusting a simulation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.simulation.simulator import World
from xlmaint.planning.state import Forecast
from xlmaint.planning.state import Opportunity as Opening
from xlmaint.problems import Place, Problem
from xlmaint.records import Site
from xlmaint.results.simulations import VariationSource
from xlmaint.site.meters import meter_name
from xlmaint.site.simulation.use_patterns import Subject, Variation
from xlmaint.wording import listed, note, quote

ASSUMED_VARIATION = 0.3

_SHORTEST_SPELL, _LONGEST_SPELL = 0.25, 2.0
"""Of the shortest interval. The longest is the paper's."""
_LEAST_OPPORTUNITIES = 3
"""Fewer are taken to be one-offs."""
LEAST_DECISIONS = 12
_LONGEST_RUN = 100
"""In shortest intervals."""


@dataclass(frozen=True)
class Futures:
    """Each future takes about `work`, in units of `Subject.effort`."""

    subject: Subject
    work: float

    @property
    def source(self) -> VariationSource:
        if self.subject.prepared.settings.use_variation is not None:
            return "setting"
        return "log" if self._measured else "assumed"

    @cached_property
    def variation(self) -> Variation:
        interval = self.subject.shortest_interval
        found = self._measured or Variation(ASSUMED_VARIATION, _LONGEST_SPELL * interval)
        found = found.held_for(_SHORTEST_SPELL * interval)
        typed = self.subject.prepared.settings.use_variation
        return found if typed is None else replace(found, share=typed)

    @property
    def opportunity_rate(self) -> float:
        openings, period = self._pattern
        return len(openings) / period

    @cached_property
    def length(self) -> float:
        """A whole number of base intervals, so that the fixed calendar has no odd end."""
        subject = self.subject
        rate = subject.occasion_rate + 1 / self.variation.spell + self.opportunity_rate
        affordable = max(self.work / subject.effort, LEAST_DECISIONS) / rate
        length = min(affordable, _LONGEST_RUN * subject.shortest_interval)
        base = subject.prepared.plan.base_interval
        return math.ceil(length / base - 1e-9) * base if base else length

    @property
    def is_short(self) -> bool:
        """Whether the limit on work, and no other, ends a future within two typical intervals."""
        intervals = self.subject.prepared.plan.intervals[self.subject.planned]
        enough = (
            min(2 * np.median(intervals), _LONGEST_RUN * intervals.min()) if len(intervals) else 0
        )
        return bool(self.length < 0.99 * enough)

    def draw(self, random: np.random.Generator) -> World:
        spell = self.variation.spell
        starts = np.append(0.0, np.arange(spell * (1 - random.random()), self.length, spell))
        factors = self.subject.usual_use * (1 + self._swings(random, len(starts)))
        use = Forecast(starts, factors, np.zeros_like(factors))
        return World(*self._start(random), use, self.length, self._openings(random))

    def _start(self, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Ages and last visits at a random date of the calendar, so as to show the long run."""
        plan, planned = self.subject.prepared.plan, self.subject.planned
        occasion = int(random.integers(2**30))
        if plan.base_interval:
            elapsed = occasion % np.maximum(plan.multiples, 1) * plan.base_interval
        else:
            intervals = np.where(planned, plan.intervals, 1.0)
            elapsed = occasion * math.sqrt(2) * self.subject.shortest_interval % intervals
        spells = np.maximum(elapsed / self.variation.spell, 1.0)
        age = elapsed * self.subject.usual_use * (1 + self._swings(random, 1)[0] / np.sqrt(spells))
        today = np.array([wear.age for wear in self.subject.wear], dtype=float)
        return np.where(planned, age, today), -elapsed

    def _swings(self, random: np.random.Generator, count: int) -> Floats:
        """Components on one meter swing together."""
        draws = random.uniform(-1, 1, (count, self._meter.max() + 1))
        swings: Floats = draws[:, self._meter] * self.variation.share * self._varies
        return swings

    def _openings(self, random: np.random.Generator) -> list[Opening]:
        openings, period = self._pattern
        return [
            replace(each, start=each.start + shift, end=each.end + shift)
            for shift in np.arange(-period * random.random(), self.length, period).tolist()
            for each in openings
            if 0 <= each.start + shift < self.length
        ]

    @cached_property
    def _pattern(self) -> tuple[list[Opening], float]:
        """The listed opportunities from time 0, and the period with which they come again."""
        site = self.subject.site
        days = [site.clock.today, *(each.date for each in site.site.opportunities)]
        first_day = date.fromordinal(min(day.toordinal() for day in days))
        listed = self.subject.openings_from(first_day)
        dates = len({each.start for each in listed})
        if dates < _LEAST_OPPORTUNITIES:
            return [], self.subject.shortest_interval
        first, last, today = listed[0].start, listed[-1].start, -site.clock.time_of(first_day)
        # A cluster of dates far from today is rarer than its own spacing says.
        period = max((last - first) * dates / (dates - 1), last - today, today - first)
        return [replace(o, start=o.start - first, end=o.end - first) for o in listed], period

    @cached_property
    def _measured(self) -> Variation | None:
        logs = [log for log in self.subject.logs if log]
        return Variation.of(logs, _LONGEST_SPELL * self.subject.shortest_interval)

    @cached_property
    def _varies(self) -> Floats:
        """What is learnt from the log holds only for the components that have one."""
        return np.array([bool(log) or self.source != "log" for log in self.subject.logs], float)

    @cached_property
    def _meter(self) -> Ints:
        """Numbered in order of name, so that the order of the rows changes no draw."""
        names = [meter_name(component) for component in self.subject.prepared.components]
        return np.unique(names, return_inverse=True)[1].astype(np.int64)


_FREQUENT = 3
"""Opportunities in the shortest interval. Beyond this it matters to know that more will come."""


def caveats(site: Site, futures: Sequence[Futures]) -> Iterator[Problem]:
    def of(chosen: Sequence[Futures]) -> str:
        names = [quote(each.subject.prepared.name) for each in chosen]
        return f" of {listed(names)}" if len(futures) > 1 else ""

    if assumed := [each for each in futures if each.source == "assumed"]:
        yield note(
            Place("settings", "", "use_variation"),
            f"The log does not show how the use{of(assumed)} varies, so the simulation assumes "
            f"that it strays up to {ASSUMED_VARIATION:.0%} from the usual.",
            "Set Use variation, or add to Usage.",
        )
    if short := [each for each in futures if each.is_short]:
        yield note(
            Place("components"),
            f"To save time, the futures{of(short)} end before most components have had two visits. "
            "The savings are rough, perhaps more so than their intervals say.",
            "Simulate fewer systems or components at a time.",
        )
    if busy := [f for f in futures if f.opportunity_rate * f.subject.shortest_interval > _FREQUENT]:
        yield note(
            Place("opportunities"),
            f"The opportunities{of(busy)} are frequent, yet in the simulation each comes as a "
            "surprise. A real schedule sees them coming, saves more, and may rank the policies "
            "differently.",
        )
    settings = [each.subject.prepared.settings for each in futures]
    if site.overrides or any(each.working_days or each.crew_hours for each in settings):
        yield note(
            Place("settings"),
            "The simulation leaves out Working days, Crew hours and Overrides, for every policy.",
        )
