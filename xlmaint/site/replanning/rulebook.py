"""Turn a system's overrides and settings into rules for the optimiser, each with its row."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools
from xlmaint.planning.scheduling import rules
from xlmaint.planning.scheduling.rules import Blackout, Crew, Demand, Rule, SetupPrice, WorkingDays
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.problems import Place, Problem, note
from xlmaint.records import Override
from xlmaint.site.public_holidays import holidays_of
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
        return Scope(system.for_a_schedule, system.plan, state, opportunities, self.rules, ends)

    def _setting(self, name: str) -> Origin:
        return Origin(Place("settings", self.system.name, name), label(name), label(name))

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
        named = system.marked([override.component]) if override.component else self._everyone
        if override.rule == "blackout":
            self._add(origin, *(Blackout(*span, named) for span in spans))
        elif override.rule == "set-up cost":
            self._add_setup_prices(
                [SetupPrice(*span, override.value or 0.0) for span in spans], origin
            )
        elif override.rule == "not before" and day > 0:
            self._add(origin, Blackout(0, day - 1, named))
        elif override.rule in ("pin", "not after"):
            wanted = named if override.component else self._ever_due()
            in_service = system.for_a_schedule.in_service(np.array([day * system.clock.day]))[0]
            if (wanted & in_service).any() or not wanted.any():
                self._add_demand(origin, wanted & in_service, day)
            else:
                self._after_retirement(origin, int(wanted.argmax()))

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
                joining[rule.last] = joining[rule.last] | self.system.with_jobs(rule.components)
        self._add(
            self._setting("frozen_days"), *rules.frozen(planned, joining, len(self._everyone))
        )

    def _crew_problems(self) -> Iterator[Problem]:
        if (crew := self.rules.crew) is None:
            return
        demanded = (each.components for each in self.rules.of_kind(Demand))
        also = (self.origins[crew].place,)
        for index in np.flatnonzero(
            self.system.with_jobs(np.any([self._ever_due(), *demanded], axis=0))
        ).tolist():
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


def standing_rules(system: SiteSystem, first_day: date) -> dict[str, Rule]:
    """Return the rules that hold at any date, by their setting, counted from `first_day`."""
    settings, found = system.settings, dict[str, Rule]()
    if settings.working_days is not None:
        week = (first_day.weekday() + np.arange(7)) % 7
        found["working_days"] = WorkingDays(np.isin(week, list(settings.working_days)))
    if settings.holidays:
        last_day = system.clock.today + timedelta(system.last_day_in_view)
        holidays = holidays_of(settings.holidays, first_day.year, last_day.year)
        days = tuple((each - first_day).days for each in holidays)
        found["holidays"] = WorkingDays(np.ones(7, dtype=np.bool_), days)
    if settings.crew_hours is not None:
        # Work of unknown length is never due, and must not be fitted in for nothing.
        hours = system.site.families.net_hours[system.positions]
        found["crew_hours"] = Crew(
            np.nan_to_num(hours, nan=2 * settings.crew_hours), settings.crew_hours
        )
    return found


def _name_of(override: Override) -> str:
    dates = dict.fromkeys((override.date, override.until or override.date))
    when = " to ".join(f"{day_and_month(each)} {each.year}" for each in dates)
    whom = override.component or override.system
    when += " and its repeats" * bool(override.repeat)
    return f"{override.rule.capitalize()} {when}" + (f" for {whom}" if whom else "")
