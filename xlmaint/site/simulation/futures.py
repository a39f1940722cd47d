"""Draw random futures for a system, and say what a planner should know before trusting them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.simulation.simulator import World
from xlmaint.planning.state import Forecast, Opportunity
from xlmaint.problems import Place, Problem, note
from xlmaint.records import meter_name
from xlmaint.results.simulations import VariationSource
from xlmaint.site.simulation.use_patterns import UsePattern, Variation
from xlmaint.site.systems import SiteSystem
from xlmaint.wording import listed, quote

ASSUMED_VARIATION = 0.3

_SHORTEST_SPELL, _LONGEST_SPELL = 0.25, 2.0
"""A spell lasts between these shares of the shortest interval. The longest is the paper's."""
_LEAST_OPPORTUNITIES = 3
"""Fewer opportunities than this are taken to be one-offs."""
LEAST_STEPS = 12
_LONGEST_RUN = 100
"""No future lasts longer than this many of the shortest interval."""


@dataclass(frozen=True)
class Futures:
    """These are a system's futures, each of which takes about `work` of `UsePattern.effort`."""

    pattern: UsePattern
    work: float

    @property
    def source(self) -> VariationSource:
        """Return where the variation of use comes from."""
        if self.pattern.system.settings.use_variation is not None:
            return "setting"
        return "log" if self._measured else "assumed"

    @cached_property
    def variation(self) -> Variation:
        """Return how far use strays, and for how long at a time."""
        interval = self.pattern.shortest_interval
        found = self._measured or Variation(ASSUMED_VARIATION, _LONGEST_SPELL * interval)
        found = found.held_for(_SHORTEST_SPELL * interval)
        typed = self.pattern.system.settings.use_variation
        return found if typed is None else replace(found, share=typed)

    @property
    def opportunity_rate(self) -> float:
        """Return how many opportunities arise in a time unit."""
        opportunities, period = self._recurring
        return len(opportunities) / period

    @cached_property
    def length(self) -> float:
        """Return a future's length, in whole base intervals so that the calendar has no odd end."""
        pattern = self.pattern
        rate = pattern.occasion_rate + 1 / self.variation.spell + self.opportunity_rate
        affordable = max(self.work / pattern.effort, LEAST_STEPS) / rate
        length = min(affordable, _LONGEST_RUN * pattern.shortest_interval)
        base = pattern.system.plan.base_interval
        return math.ceil(length / base - 1e-9) * base if base else length

    @property
    def is_short(self) -> bool:
        """Tell whether the limit on work alone ends a future within two typical intervals."""
        intervals = self.pattern.system.plan.intervals[self.pattern.planned]
        if not len(intervals):
            return False
        enough = min(2 * np.median(intervals), _LONGEST_RUN * intervals.min())
        return bool(self.length < 0.99 * enough)

    def draw(self, random: np.random.Generator) -> World:
        """Draw one future."""
        spell = self.variation.spell
        starts = np.append(0.0, np.arange(spell * (1 - random.random()), self.length, spell))
        factors = self.pattern.usual_use * (1 + self._swings(random, len(starts)))
        use = Forecast(starts, factors, np.zeros_like(factors))
        start, opportunities = self._start(random), self._opportunities(random)
        return World(*start, use, self.length, opportunities, rules=self.pattern.rules)

    def _start(self, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Draw ages and last visits at a random date of the calendar, to show the long run."""
        plan, planned = self.pattern.system.plan, self.pattern.planned
        occasion = int(random.integers(2**30))
        if plan.base_interval:
            elapsed = occasion % np.maximum(plan.multiples, 1) * plan.base_interval
        else:
            intervals = np.where(planned, plan.intervals, 1.0)
            elapsed = occasion * math.sqrt(2) * self.pattern.shortest_interval % intervals
        spells = np.maximum(elapsed / self.variation.spell, 1.0)
        age = elapsed * self.pattern.usual_use * (1 + self._swings(random, 1)[0] / np.sqrt(spells))
        today = self.pattern.system.state.age
        return np.where(planned, age, today), -elapsed

    def _swings(self, random: np.random.Generator, count: int) -> Floats:
        """Components on one meter swing together."""
        draws = random.uniform(-1, 1, (count, self._meter.max() + 1))
        swings: Floats = draws[:, self._meter] * self.variation.share * self._varies
        return swings

    def _opportunities(self, random: np.random.Generator) -> list[Opportunity]:
        opportunities, period = self._recurring
        return [
            replace(each, start=each.start + shift, end=each.end + shift)
            for shift in np.arange(-period * random.random(), self.length, period).tolist()
            for each in opportunities
            if 0 <= each.start + shift < self.length
        ]

    @cached_property
    def _recurring(self) -> tuple[list[Opportunity], float]:
        """Return the listed opportunities from time 0, and the period with which they recur."""
        site = self.pattern.system.site
        days = [site.clock.today, *(each.date for each in site.records.opportunities)]
        first_day = date.fromordinal(min(day.toordinal() for day in days))
        listed = self.pattern.opportunities_from(first_day)
        dates = len({each.start for each in listed})
        if dates < _LEAST_OPPORTUNITIES:
            return [], self.pattern.shortest_interval
        first, last, today = listed[0].start, listed[-1].start, -site.clock.time_of(first_day)
        # A cluster of dates far from today is rarer than its own spacing says.
        period = max((last - first) * dates / (dates - 1), last - today, today - first)
        return [replace(o, start=o.start - first, end=o.end - first) for o in listed], period

    @cached_property
    def _measured(self) -> Variation | None:
        logs = [log for log in self.pattern.logs if log]
        return Variation.of(logs, _LONGEST_SPELL * self.pattern.shortest_interval)

    @cached_property
    def _varies(self) -> Floats:
        """What is learnt from the log holds only for the components that have one."""
        return np.array([bool(log) or self.source != "log" for log in self.pattern.logs], float)

    @cached_property
    def _meter(self) -> Ints:
        """Number the meters in order of name, so that the order of the rows changes no draw."""
        names = [meter_name(component) for component in self.pattern.system.components]
        return np.unique(names, return_inverse=True)[1].astype(np.int64)


def longest_future(system: SiteSystem) -> float:
    """Return half of a length that no future exceeds, as a system has twice that in view."""
    shortest = float(system.plan.intervals.min())
    return _LONGEST_RUN * min(shortest, system.clock.units_per_year) / 2


_FREQUENT = 3
"""Beyond this many opportunities in the shortest interval, it matters to see them coming."""


def caveats(futures: Sequence[Futures]) -> Iterator[Problem]:
    """Yield a note for each way in which the simulation may mislead."""

    def of(chosen: Sequence[Futures]) -> str:
        names = [quote(each.pattern.system.name) for each in chosen]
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
    systems = (each.pattern.system for each in futures)
    if retiring := [
        (s, at) for s in systems for at, each in enumerate(s.components) if each.retires
    ]:
        yield note(
            retiring[0][0].place(retiring[0][1], "retires"),
            "The simulation shows the long run, so it does not count Retires.",
            "Replan does, under optimised and every other policy.",
        )
    if busy := [f for f in futures if f.opportunity_rate * f.pattern.shortest_interval > _FREQUENT]:
        yield note(
            Place("opportunities"),
            f"The opportunities{of(busy)} are frequent, yet in the simulation each comes as a "
            "surprise. A real schedule sees them coming, saves more, and may rank the policies "
            "differently.",
        )


def simplifications(systems: Sequence[SiteSystem]) -> Iterator[Problem]:
    """Yield a note on what the simulation leaves out of a site that is planned as a whole."""
    site = systems[0].site.records
    if site.crews or any(each.arrays.setups for each in systems):
        yield note(
            Place("setups") if site.setups else Place("crews" if site.crews else "settings"),
            "The simulation takes each system on its own. Its set-up cost is raised by its part of "
            "the shared set-ups and downtime in the long-term plan, and Crews is not counted.",
            "Replan plans them together.",
        )
