"""A system's overrides and settings as rules for the optimiser, each traced to its row."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from xlmaint.planning.arrays import Bools, Ints
from xlmaint.planning.calendar import Blackout, Calendar, SetupPrice
from xlmaint.planning.policies.paper.groups import Crew
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.problems import Place, Problem
from xlmaint.records import Override
from xlmaint.site.replanning.outstanding import outstanding_visits
from xlmaint.site.replanning.situation import Situation
from xlmaint.wording import note, quote

FROZEN = "frozen"


@dataclass(frozen=True, eq=False)
class Limit:
    """The days from today within which one visit of each of `components` must fall."""

    rule: str
    place: Place
    components: Ints
    first: float
    last: float
    visit: int = 0


@dataclass
class Rulebook:
    situation: Situation
    outstanding: dict[int, list[date]]
    limits: list[Limit] = field(default_factory=list)
    blackouts: dict[Blackout, Place] = field(default_factory=dict)
    setup_prices: dict[SetupPrice, Place] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def of(cls, situation: Situation) -> "Rulebook":
        book = cls(situation, outstanding_visits(situation))
        for position, override in situation.overrides.items():
            book._add(override, Place("overrides", position, "date"))
        book._freeze()
        book.problems += [*book._crew_problems(), *book._closed_opportunities()]
        return book

    @property
    def is_empty(self) -> bool:
        settings = self.situation.prepared.settings
        from_settings = settings.working_days is not None or settings.crew_hours is not None
        return not (from_settings or self.limits or self.blackouts or self.setup_prices)

    def setting(self, name: str) -> Place:
        return Place("settings", self.situation.prepared.name, name)

    def rules(self) -> Rules:
        situation, settings = self.situation, self.situation.prepared.settings
        visits = max([2, *(limit.visit + 1 for limit in self.limits)])
        rules = Rules.unlimited(self.calendar(), len(situation.names), visits)
        for limit in self.limits:
            np.maximum.at(
                rules.earliest[limit.visit], limit.components, limit.first * situation.day
            )
            np.minimum.at(rules.latest[limit.visit], limit.components, limit.last * situation.day)
        if settings.crew_hours is None:
            return rules
        hours = np.array([each.hours or 0.0 for each in situation.prepared.components])
        return replace(rules, crew=Crew(hours, settings.crew_hours))

    def calendar(self) -> Calendar:
        working, today = (
            self.situation.prepared.settings.working_days,
            self.situation.site.clock.today,
        )
        week = (
            None
            if working is None
            else tuple((today.weekday() + d) % 7 in working for d in range(7))
        )
        return Calendar(self.situation.day, week, tuple(self.blackouts), tuple(self.setup_prices))

    def _add(self, override: Override, place: Place) -> None:
        situation = self.situation
        first, last = (
            situation.day_of(override.date),
            situation.day_of(override.until or override.date),
        )
        named = situation.marked([override.component]) if override.component else None
        if override.rule == "blackout" and last >= 0:
            self.blackouts[Blackout(first, last, named)] = place
        elif override.rule == "set-up cost" and last >= 0:
            self._add_setup_price(SetupPrice(first, last, override.value or 0.0), place)
        elif override.rule == "not before" and first > 0:
            everyone = np.ones(len(situation.names), dtype=np.bool_)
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
        situation = self.situation
        waiting = components & (situation.state.last_visit < (day - 1e-6) * situation.day)
        if day < 0:
            cause = f"The date of this {quote(rule)} has passed, so it no longer limits the plan."
            self.problems.append(note(place, cause, "Give it a new date, or fill in Met on."))
        elif not waiting.any():
            self.problems.append(note(place, f"This {quote(rule)} was met by today's visit."))
        else:
            first = day if rule == "pin" else -np.inf
            self.limits.append(Limit(rule, place, np.flatnonzero(waiting), first, day))

    def _ever_due(self) -> Bools:
        situation = self.situation
        by_age = np.isfinite(situation.prepared.plan.intervals) & ~situation.state.forecast.is_idle(
            0
        )
        return by_age | np.isfinite(situation.system.max_interval)

    def _freeze(self) -> None:
        """A frozen occasion keeps its date and work: nothing leaves it, and only a pin joins."""
        situation, place = self.situation, self.setting("frozen_days")
        reach = situation.prepared.settings.frozen_days
        admitted: dict[int, Bools] = defaultdict(lambda: situation.marked([]))
        for index, dates in self.outstanding.items() if reach else ():
            days = [day for day in map(situation.day_of, dates) if 0 <= day <= reach]
            for visit, day in enumerate(days):
                self.limits.append(Limit(FROZEN, place, np.array([index]), day, day, visit))
                admitted[day][index] = True
        for limit in self.limits:
            if limit.rule == "pin" and limit.first in admitted:
                admitted[int(limit.first)][limit.components] = True
        self.blackouts |= {Blackout(day, day, ~marks): place for day, marks in admitted.items()}

    def _crew_problems(self) -> Iterator[Problem]:
        prepared = self.situation.prepared
        available = prepared.settings.crew_hours
        if available is None:
            return
        visited = self._ever_due()
        for limit in self.limits:
            visited[limit.components] |= limit.last < np.inf
        for index in np.flatnonzero(visited):
            component = prepared.components[index]
            place, also = (
                Place("components", prepared.positions[index], "hours"),
                self.setting("crew_hours"),
            )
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
        calendar = self.calendar()
        for_all = tuple(each for each in calendar.blackouts if each.components is None)
        calendar = replace(calendar, blackouts=for_all)
        for opening, position in self.situation.openings.items():
            first_open = calendar.open_time(np.array([opening.start]), np.zeros(1, np.int64), 1)
            if first_open[0] > opening.end + calendar.slack:
                yield note(
                    Place("opportunities", position, "date"),
                    "This opportunity falls on days off or in a blackout, so it is not used.",
                    "Move it, or change Working days or the blackout.",
                )
