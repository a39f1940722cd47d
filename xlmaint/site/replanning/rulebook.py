"""Turn a system's overrides and settings into rules for the optimiser, each with its row."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools
from xlmaint.planning.scheduling import rules
from xlmaint.planning.scheduling.rules import Blackout, Crew, Demand, Rule, SetupPrice, WorkingDays
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.problems import Place, Problem, note
from xlmaint.records import Override
from xlmaint.site.systems import SiteSystem
from xlmaint.wording import day_and_month, label, quote


class Origin(NamedTuple):
    """A rule's origin is an override or a setting. It has a `kind`, and a `name` of its own."""

    place: Place
    kind: str
    name: str


class Rulebook:
    """A rulebook holds a system's rules with their `origins`, and the problems found among them.

    `outstanding` has the dates of the last schedule that are still open, by the component's row.
    """

    def __init__(self, system: SiteSystem, outstanding: Mapping[int, Sequence[date]]) -> None:
        self.system, self.outstanding = system, outstanding
        self.origins: dict[Rule, Origin] = {}
        self.problems: list[Problem] = []
        self._everyone = np.ones(len(system.positions), dtype=np.bool_)
        for name, rule in standing_rules(system, system.clock.today).items():
            self._add(self._setting(name), rule)
        for position, override in system.overrides.items():
            self._add_override(override, Place("overrides", position, "date"))
        self._freeze()
        self.rules = rules.Rules(system.clock.day, len(self._everyone), tuple(self.origins))
        self.problems += [*self._crew_problems(), *self._closed_opportunities()]

    def scope(self, *, as_a_calendar: bool = False) -> Scope:
        """Return what a schedule is made for. A calendar sees normal use, and no opportunities."""
        system, ends = self.system, np.zeros(len(self._everyone))
        state = system.calendar_state if as_a_calendar else system.state
        opportunities = [] if as_a_calendar else list(system.opportunities)
        return Scope(system.in_whole_days, system.plan, state, opportunities, self.rules, ends)

    def _setting(self, name: str) -> Origin:
        return Origin(Place("settings", self.system.name, name), label(name), label(name))

    def _add(self, origin: Origin, *parts: Rule) -> None:
        self.origins |= dict.fromkeys(parts, origin)

    def _add_override(self, override: Override, place: Place) -> None:
        system, origin = self.system, Origin(place, override.rule, _name_of(override))
        first, last = map(system.clock.day_of, (override.date, override.until or override.date))
        named = system.marked([override.component]) if override.component else None
        if override.rule == "blackout" and last >= 0:
            self._add(origin, Blackout(first, last, self._everyone if named is None else named))
        elif override.rule == "set-up cost" and last >= 0:
            self._add_setup_price(SetupPrice(first, last, override.value or 0.0), origin)
        elif override.rule == "not before" and first > 0:
            self._add(origin, Blackout(0, first - 1, self._everyone if named is None else named))
        elif override.rule in ("pin", "not after"):
            self._add_demand(origin, self._ever_due() if named is None else named, first)

    def _add_setup_price(self, price: SetupPrice, origin: Origin) -> None:
        for other in (each for each in self.origins if isinstance(each, SetupPrice)):
            overlaps = other.first <= price.last and price.first <= other.last
            if overlaps and other.setup_cost != price.setup_cost:
                cause = "Two set-up costs are given for the same days."
                remedy, also = "Shorten one period, or remove it.", self.origins[other].place
                self.problems.append(Problem(origin.place, cause, remedy, also=(also,)))
        self._add(origin, price)

    def _add_demand(self, origin: Origin, components: Bools, day: int) -> None:
        last_day = np.floor(self.system.state.last_visit / self.system.clock.day + 1e-6)
        waiting, kind = components & (last_day < day), quote(origin.kind)
        if day < 0:
            cause = f"The date of this {kind} has passed, so it no longer limits the plan."
            self.problems.append(
                note(origin.place, cause, "Give it a new date, or fill in Met on.")
            )
        elif not waiting.any():
            self.problems.append(note(origin.place, f"This {kind} was met by today's visit."))
        elif origin.kind == "pin":
            self._add(origin, *rules.pinned(waiting, day))
        else:
            # It asks for the next visit, so one that was made today does not count.
            parts = ((0, waiting & (last_day < 0)), (1, waiting & (last_day >= 0)))
            self._add(origin, *(Demand(first, day, some) for first, some in parts if some.any()))

    def _ever_due(self) -> Bools:
        system = self.system
        by_age = np.isfinite(system.plan.intervals) & ~system.state.forecast.is_idle(0)
        return by_age | np.isfinite(system.arrays.max_interval)

    def _freeze(self) -> None:
        """Keep the near occasions' dates and work: nothing leaves them, and only a pin joins."""
        clock, reach = self.system.clock, self.system.settings.frozen_days
        planned = {
            index: [day for day in map(clock.day_of, dates) if 0 <= day <= reach]
            for index, dates in (self.outstanding.items() if reach else ())
        }
        joining: dict[float, Bools] = defaultdict(lambda: ~self._everyone)
        for rule, origin in self.origins.items():
            if origin.kind == "pin" and isinstance(rule, Demand):
                joining[rule.last] = joining[rule.last] | rule.components
        self._add(
            self._setting("frozen_days"), *rules.frozen(planned, joining, len(self._everyone))
        )

    def _crew_problems(self) -> Iterator[Problem]:
        if (crew := self.rules.crew) is None:
            return
        demanded = (each.components for each in self.rules.of_kind(Demand))
        also = (self.origins[crew].place,)
        for index in np.flatnonzero(np.any([self._ever_due(), *demanded], axis=0)).tolist():
            component, place = self.system.components[index], self.system.place(index, "hours")
            if component.hours is None:
                cause = f"Crew hours is set, but {quote(component.name)} has no Hours."
                yield Problem(place, cause, "Fill in its hours; 0 is allowed.", also=also)
            elif component.hours > crew.available:
                cause = (
                    f"{quote(component.name)} takes {component.hours:g} hours, "
                    f"but the crew has only {crew.available:g} at one occasion."
                )
                yield Problem(place, cause, "Raise Crew hours, or split the job.", also=also)

    def _closed_opportunities(self) -> Iterator[Problem]:
        for opportunity, position in self.system.opportunities.items():
            first, last = self.rules.days_of(np.array([opportunity.start, opportunity.end]))
            if self.rules.every and self.rules.nearest_open(first, 1).min() > last:
                yield note(
                    Place("opportunities", position, "date"),
                    "This opportunity falls on days off or in a blackout, so it is not used.",
                    "Move it, or change Working days or the blackout.",
                )


def standing_rules(system: SiteSystem, first_day: date) -> dict[str, Rule]:
    """Return the rules that hold at any date, by their setting, counted from `first_day`."""
    settings, found = system.settings, dict[str, Rule]()
    if settings.working_days is not None:
        week = (first_day.weekday() + np.arange(7)) % 7
        found["working_days"] = WorkingDays(np.isin(week, list(settings.working_days)))
    if settings.crew_hours is not None:
        # Work of unknown length is never due, and must not be fitted in for nothing.
        too_long = 2 * settings.crew_hours
        hours = [too_long if each.hours is None else each.hours for each in system.components]
        found["crew_hours"] = Crew(np.array(hours, dtype=float), settings.crew_hours)
    return found


def _name_of(override: Override) -> str:
    dates = dict.fromkeys((override.date, override.until or override.date))
    when = " to ".join(f"{day_and_month(each)} {each.year}" for each in dates)
    whom = override.component or override.system
    return f"{override.rule.capitalize()} {when}" + (f" for {whom}" if whom else "")
