"""Turn a system's overrides and settings into rules for the optimiser, each with its row."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools
from xlmaint.planning.scheduling import rules
from xlmaint.planning.scheduling.rules import (
    Blackout,
    Demand,
    Rule,
    SetupPrice,
)
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.setups import OWN, SHARED
from xlmaint.problems import Place, Problem, note
from xlmaint.records import Override
from xlmaint.site.replanning.standing_rules import standing_rules
from xlmaint.site.rosters import rosters_of
from xlmaint.site.spans import periods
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
        standing = standing_rules(system, system.clock.today)
        self._week = rules.Rules(system.clock.day, len(self._everyone), tuple(standing))
        for rule, (name, field) in standing.items():
            self._add(_setting(name, field), rule)
        self.rosters = list(rosters_of(system)) if system.arrays.setups else []
        for trade, per, position, roster in self.rosters:
            name = f"Hours of {trade or 'all work'} per {per}"
            self._add(Origin(Place("crews", position, "hours"), "Crews", name), roster)
        for position, override in system.overrides.items():
            self._add_override(override, Place("overrides", position, "date"))
        for name in system.members:
            self._freeze(name)
        self.rules = rules.Rules(system.clock.day, len(self._everyone), tuple(self.origins))
        self.problems += [*self._crew_problems(), *self._closed_opportunities()]

    def scope(self, *, as_a_calendar: bool = False) -> Scope:
        """Return what a schedule is made for. A calendar sees normal use, and no opportunities."""
        system, ends = self.system, np.zeros(len(self._everyone))
        state = system.calendar_state if as_a_calendar else system.state
        opportunities = [] if as_a_calendar else list(system.opportunities)
        return Scope(system.for_a_schedule, system.plan, state, opportunities, self.rules, ends)

    def _add(self, origin: Origin, *parts: Rule) -> None:
        for rule in parts:
            self.origins |= dict.fromkeys([rule, *self._for_services(rule)], origin)

    def _for_services(self, rule: Rule) -> Iterator[Blackout]:
        """Yield what bars the services that include a barred job, until that job retires."""
        arrays = self.system.for_a_schedule
        if not isinstance(rule, Blackout) or arrays.includes is None:
            return
        last_days = np.minimum(np.round(arrays.retires / self.system.clock.day) - 1, rule.last)
        for last in np.unique(last_days[rule.components]).tolist():
            jobs = rule.components & (last_days == last)
            services = arrays.includes.with_services(jobs) & ~jobs
            if last >= rule.first and (services & ~rule.components).any():
                yield Blackout(rule.first, last, services)

    def _add_override(self, override: Override, place: Place) -> None:
        system, origin = self.system, Origin(place, override.rule, _name_of(override))
        day = system.clock.day_of(override.date)
        spans = periods(override, system.clock, system.last_day_in_view if override.repeat else 0)
        named = self._named(override)
        if override.rule == "blackout":
            self._add_blackouts(origin, spans, named)
        elif override.rule == "set-up cost":
            setups = self._setups_priced(override)
            spans = spans if (not override.shared_setup if setups is None else setups.any()) else []
            self._add_setup_prices(
                [SetupPrice(*span, override.value or 0.0, setups) for span in spans], origin
            )
        elif override.rule == "not before" and day > 0:
            self._add(origin, Blackout(0, day - 1, named))
        elif override.rule in ("pin", "not after"):
            wanted = named if override.component else named & self._ever_due()
            in_service = system.for_a_schedule.in_service(np.array([day * system.clock.day]))[0]
            if (wanted & in_service).any() or not wanted.any():
                self._add_demand(origin, wanted & in_service, day)
            else:
                self._after_retirement(origin, int(wanted.argmax()))

    def _named(self, override: Override) -> Bools:
        system, needs = self.system, self.system.site.needs
        named = (
            system.marked([override.component])
            if override.component
            else system.of_system(override.system)
        )
        if override.shared_setup:
            named &= needs.of_setups[needs.setup_number[override.shared_setup], system.positions]
        return named

    def _setups_priced(self, override: Override) -> Bools | None:
        system, setups = self.system, self.system.arrays.setups
        if setups is None:
            return None
        if override.shared_setup:
            number = system.site.needs.setup_number[override.shared_setup]
            return np.array([(each.kind, each.source) == (SHARED, number) for each in setups.every])
        names = list(system.members)
        return np.array(
            [s.kind == OWN and override.system in ("", names[s.source]) for s in setups.every]
        )

    def _add_blackouts(self, origin: Origin, spans: list[tuple[int, int]], named: Bools) -> None:
        """Bar also the days from which a job of several days would run into each blackout."""
        lengths = self.system.site.needs.lengths[self.system.positions]
        for first, last in spans if named.any() else ():
            barring = Blackout(first, last, named)
            self._add(origin, barring)
            for blackout in (barring, *self._for_services(barring)) if lengths.max() > 1 else ():
                who = np.flatnonzero(blackout.components & (lengths > 1))
                days, week = np.full(len(who), float(first)), self._week
                interrupts = week.working_days_on(days - 1, who, who**0) <= blackout.last
                starts = week.working_days_on(days, who, lengths[who] - 1, way=-1)
                for start in np.unique(starts[interrupts]).tolist():
                    barred = np.isin(np.arange(len(named)), who[interrupts & (starts == start)])
                    self._add(origin, Blackout(start, first - 1, barred))

    def _after_retirement(self, origin: Origin, index: int) -> None:
        name, also = quote(self.system.components[index].name), self.system.place(index, "retires")
        cause = f"{name} retires before the date of this {quote(origin.kind)}."
        severity: Any = "error" if origin.kind == "pin" else "note"
        self.problems.append(
            Problem(origin.place, cause, "Change one of the two.", severity, (also,))
        )

    def _add_setup_prices(self, prices: list[SetupPrice], origin: Origin) -> None:
        first, last = (
            np.array([getattr(each, end) for each in prices]) for end in ("first", "last")
        )
        for other in (each for each in self.origins if isinstance(each, SetupPrice)):
            overlaps = ((other.first <= last) & (first <= other.last)).any()
            if overlaps and other.setups is not None and prices[0].setups is not None:
                overlaps = (other.setups & prices[0].setups).any()
            if overlaps and other.setup_cost != prices[0].setup_cost:
                cause = "Two set-up costs are given for the same days."
                remedy, also = "Shorten one period, or remove it.", self.origins[other].place
                self.problems.append(Problem(origin.place, cause, remedy, also=(also,)))
        self._add(origin, *prices)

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
        return by_age | np.isfinite(system.for_a_schedule.max_interval)

    def _freeze(self, name: str) -> None:
        """Keep the near occasions' dates and work: nothing leaves them, and only a pin joins."""
        clock, reach = self.system.clock, self.system.site.records.settings_of(name).frozen_days
        others = np.array([each.system != name for each in self.system.components])
        planned = {
            index: [day for day in map(clock.day_of, dates) if 0 <= day <= reach]
            for index, dates in (self.outstanding.items() if reach else ())
            if not others[index]
        }
        joining: dict[float, Bools] = {day: others for days in planned.values() for day in days}
        for rule, origin in self.origins.items():
            if origin.kind == "pin" and isinstance(rule, Demand):
                joining[rule.last] = joining.get(rule.last, others) | self.system.with_jobs(
                    rule.components
                )
        self._add(
            _setting(name, "frozen_days"), *rules.frozen(planned, joining, len(self._everyone))
        )

    def _crew_problems(self) -> Iterator[Problem]:
        demanded = (each.components for each in self.rules.of_kind(Demand))
        wanted = self.system.with_jobs(np.any([self._ever_due(), *demanded], axis=0))
        for index in np.flatnonzero(wanted).tolist():
            component, place = self.system.components[index], self.system.place(index, "hours")
            most = self.system.site.records.settings_of(component.system).crew_hours
            also = (Place("settings", component.system, "crew_hours"),)
            if most is not None and component.hours is None:
                cause = f"Crew hours is set, but {quote(component.name)} has no Hours."
                yield Problem(place, cause, "Fill in its hours; 0 is allowed.", also=also)
            elif most is not None and (component.hours or 0) > most:
                cause = (
                    f"{quote(component.name)} takes {component.hours:g} hours, "
                    f"but the crew has only {most:g} at one occasion."
                )
                yield Problem(place, cause, "Raise Crew hours, or split the job.", also=also)

    def _closed_opportunities(self) -> Iterator[Problem]:
        usable: dict[int, bool] = defaultdict(bool)
        for opportunity, position in self.system.opportunities.items() if self.rules.every else ():
            first, last = self.rules.days_of(np.array([opportunity.start, opportunity.end]))
            usable[position] = usable[position] or self.rules.nearest_open(first, 1).min() <= last
        for position in (each for each in usable if not usable[each]):
            yield note(
                Place("opportunities", position, "date"),
                "This opportunity falls on days off or in a blackout, so it is not used.",
                "Move it, or change Working days or the blackout.",
            )


def _setting(system: str, field: str) -> Origin:
    return Origin(Place("settings", system, field), label(field), label(field))


def _name_of(override: Override) -> str:
    dates = dict.fromkeys((override.date, override.until or override.date))
    when = " to ".join(f"{day_and_month(each)} {each.year}" for each in dates)
    whom = override.component or override.shared_setup or override.system
    when += " and its repeats" * bool(override.repeat)
    return f"{override.rule.capitalize()} {when}" + (f" for {whom}" if whom else "")
