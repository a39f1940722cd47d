"""Turn a system's overrides and settings into rules for the optimiser, each with its row."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Ints
from xlmaint.planning.calendar import Blackout, Calendar, SetupPrice
from xlmaint.planning.policies.paper.groups import Crew
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.problems import Place, Problem, note
from xlmaint.records import Override, Visit
from xlmaint.site.systems import SiteSystem
from xlmaint.wording import quote

FROZEN = "frozen"


@dataclass(frozen=True, eq=False)
class Limit:
    """A limit is the days from today within which one visit to each of `components` must fall."""

    rule: str
    place: Place
    components: Ints
    first: float
    last: float
    visit: int = 0


@dataclass
class Rulebook:
    """A rulebook holds a system's rules with their places, and the problems found among them."""

    system: SiteSystem
    outstanding: dict[int, list[date]]
    limits: list[Limit] = field(default_factory=list)
    blackouts: dict[Blackout, Place] = field(default_factory=dict)
    setup_prices: dict[SetupPrice, Place] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def of(cls, system: SiteSystem, last_schedule: Iterable[Visit]) -> "Rulebook":
        """Gather a system's rules, with those that freeze visits of the last schedule."""
        book = cls(system, outstanding_visits(system, last_schedule))
        for position, override in system.overrides.items():
            book._add(override, Place("overrides", position, "date"))
        book._freeze()
        book.problems += [*book._crew_problems(), *book._closed_opportunities()]
        return book

    @property
    def is_empty(self) -> bool:
        """Tell whether the planner has set no rule at all."""
        settings = self.system.settings
        from_settings = settings.working_days is not None or settings.crew_hours is not None
        return not (from_settings or self.limits or self.blackouts or self.setup_prices)

    def setting(self, name: str) -> Place:
        """Return the place of one of the system's settings."""
        return Place("settings", self.system.name, name)

    def rules(self) -> Rules:
        """Return the rules as the optimiser takes them."""
        system, settings = self.system, self.system.settings
        visits = max([2, *(limit.visit + 1 for limit in self.limits)])
        rules = Rules.unlimited(self.calendar, len(system.positions), visits)
        for limit in self.limits:
            day = rules.calendar.day
            np.maximum.at(rules.earliest[limit.visit], limit.components, limit.first * day)
            np.minimum.at(rules.latest[limit.visit], limit.components, limit.last * day)
        if settings.crew_hours is None:
            return rules
        hours = np.array([each.hours or 0.0 for each in system.components])
        return replace(rules, crew=Crew(hours, settings.crew_hours))

    @cached_property
    def calendar(self) -> Calendar:
        """Return the working days, the blackouts and the set-up prices."""
        working, clock = self.system.settings.working_days, self.system.clock
        today = clock.today.weekday()
        week = None if working is None else tuple((today + d) % 7 in working for d in range(7))
        return Calendar(clock.day, week, tuple(self.blackouts), tuple(self.setup_prices))

    @cached_property
    def limits_by_visit(self) -> dict[tuple[int, int], list[Limit]]:
        """Return the limits on each visit, pins first, by the component's row and its number."""
        limits = defaultdict(list)
        for limit in sorted(self.limits, key=lambda each: each.first != each.last):
            for index in limit.components.tolist():
                limits[index, limit.visit].append(limit)
        return limits

    def _add(self, override: Override, place: Place) -> None:
        system = self.system
        first, last = map(system.clock.day_of, (override.date, override.until or override.date))
        named = system.marked([override.component]) if override.component else None
        if override.rule == "blackout" and last >= 0:
            self.blackouts[Blackout(first, last, named)] = place
        elif override.rule == "set-up cost" and last >= 0:
            self._add_setup_price(SetupPrice(first, last, override.value or 0.0), place)
        elif override.rule == "not before" and first > 0:
            everyone = np.ones(len(system.positions), dtype=np.bool_)
            components = np.flatnonzero(everyone if named is None else named)
            self.limits.append(Limit(override.rule, place, components, first, np.inf))
        elif override.rule in ("pin", "not after"):
            self._add_demand(
                override.rule, place, self._ever_due() if named is None else named, first
            )

    def _add_setup_price(self, period: SetupPrice, place: Place) -> None:
        for other, other_place in self.setup_prices.items():
            overlaps = other.first <= period.last and period.first <= other.last
            if overlaps and other.setup_cost != period.setup_cost:
                cause = "Two set-up costs are given for the same days."
                remedy = "Shorten one period, or remove it."
                self.problems.append(Problem(place, cause, remedy, also=(other_place,)))
        self.setup_prices[period] = place

    def _add_demand(self, rule: str, place: Place, components: Bools, day: int) -> None:
        system = self.system
        waiting = components & (system.state.last_visit < (day - 1e-6) * system.clock.day)
        if day < 0:
            cause = f"The date of this {quote(rule)} has passed, so it no longer limits the plan."
            self.problems.append(note(place, cause, "Give it a new date, or fill in Met on."))
        elif not waiting.any():
            self.problems.append(note(place, f"This {quote(rule)} was met by today's visit."))
        else:
            first = day if rule == "pin" else -np.inf
            self.limits.append(Limit(rule, place, np.flatnonzero(waiting), first, day))

    def _ever_due(self) -> Bools:
        system = self.system
        by_age = np.isfinite(system.plan.intervals) & ~system.state.forecast.is_idle(0)
        return by_age | np.isfinite(system.in_whole_days.max_interval)

    def _freeze(self) -> None:
        """A frozen occasion keeps its date and work: nothing leaves it, and only a pin joins."""
        system, place = self.system, self.setting("frozen_days")
        reach = system.settings.frozen_days
        admitted: dict[int, Bools] = defaultdict(lambda: system.marked([]))
        for index, dates in self.outstanding.items() if reach else ():
            days = [day for day in map(system.clock.day_of, dates) if 0 <= day <= reach]
            for visit, day in enumerate(days):
                self.limits.append(Limit(FROZEN, place, np.array([index]), day, day, visit))
                admitted[day][index] = True
        for limit in self.limits:
            if limit.rule == "pin" and limit.first in admitted:
                admitted[int(limit.first)][limit.components] = True
        self.blackouts |= {Blackout(day, day, ~marks): place for day, marks in admitted.items()}

    def _crew_problems(self) -> Iterator[Problem]:
        available = self.system.settings.crew_hours
        if available is None:
            return
        visited = self._ever_due()
        for limit in self.limits:
            visited[limit.components] |= limit.last < np.inf
        for index in np.flatnonzero(visited).tolist():
            component = self.system.components[index]
            place, also = self.system.place(index, "hours"), self.setting("crew_hours")
            if component.hours is None:
                cause = f"Crew hours is set, but {quote(component.name)} has no Hours."
                yield Problem(place, cause, "Fill in its hours; 0 is allowed.", also=(also,))
            elif component.hours > available:
                cause = (
                    f"{quote(component.name)} takes {component.hours:g} hours, "
                    f"but the crew has only {available:g} at one occasion."
                )
                yield Problem(place, cause, "Raise Crew hours, or split the job.", also=(also,))

    def _closed_opportunities(self) -> Iterator[Problem]:
        for_all = tuple(each for each in self.blackouts if each.components is None)
        calendar = replace(self.calendar, blackouts=for_all)
        for opportunity, position in self.system.opportunities.items():
            first_open = calendar.open_time(np.array([opportunity.start]), np.zeros(1, np.int64), 1)
            if first_open[0] > opportunity.end + calendar.slack:
                yield note(
                    Place("opportunities", position, "date"),
                    "This opportunity falls on days off or in a blackout, so it is not used.",
                    "Move it, or change Working days or the blackout.",
                )


def outstanding_visits(system: SiteSystem, last_schedule: Iterable[Visit]) -> dict[int, list[date]]:
    """Return the planned dates that are still open, in order, by the component's row.

    History does not say which planned visit it records. A visit counts as done when the component
    was maintained on or after its date, or too near its due date for that to have been known.
    """
    planned: dict[int, dict[date, date]] = defaultdict(dict)
    for visit in last_schedule:
        if visit.component in system.index_of:
            planned[system.index_of[visit.component]][visit.date] = visit.due or visit.date

    state, clock = system.state, system.clock
    use = np.maximum(state.forecast.use(0.0), 1.0)
    interval = np.minimum(system.plan.intervals / use, system.in_whole_days.max_interval)
    outstanding = {}
    for index, dues in planned.items():
        last_day = np.floor(state.last_visit[index] / clock.day + 1e-6)
        ahead = sorted(each for each in dues if clock.day_of(each) > last_day)
        if len(ahead) == len(dues):
            # Heavy use or extra age also bring a due date near, but they leave the component old.
            is_young = state.age[index] < system.plan.intervals[index] / 2
            lead = (clock.day_of(dues[ahead[0]]) - last_day) * clock.day
            ahead = ahead[1:] if is_young and lead < interval[index] / 2 < np.inf else ahead
        outstanding[index] = ahead
    return outstanding
