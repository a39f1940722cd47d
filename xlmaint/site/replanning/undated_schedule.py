"""Plan one system's groups freely, and again under the rules if they bind."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmaint.limits import MAX_OCCASIONS, MAX_VISITS
from xlmaint.planning.arrays import Floats
from xlmaint.planning.calendar import Calendar
from xlmaint.planning.policies import policy_class
from xlmaint.planning.policies.paper.groups import Conditions, Group
from xlmaint.planning.progress import Progress
from xlmaint.planning.scheduling.costs import cost_above_plan, savings
from xlmaint.planning.scheduling.rules import ConflictError, Rules
from xlmaint.planning.scheduling.scheduler import Scheduler
from xlmaint.planning.state import State
from xlmaint.problems import InputError, Problem
from xlmaint.site.replanning.conflicts import conflict_problem
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.systems import SiteSystem

_EVERY_DAY = (True,) * 7


@dataclass(frozen=True)
class UndatedSchedule:
    """An undated schedule is a system's groups at their times, worked out when first asked for."""

    book: Rulebook
    progress: Progress

    @property
    def system(self) -> SiteSystem:
        """Return the system that is planned."""
        return self.book.system

    @cached_property
    def scheduler(self) -> Scheduler:
        """Return what follows the system's policy."""
        system, settings = self.system, self.system.settings
        policy = policy_class(settings.policy)(system.in_whole_days, system.plan, settings.shift)
        return Scheduler(policy, settings.plan_ahead, self.progress)

    @cached_property
    def rules(self) -> Rules:
        """Return the rules that the groups keep."""
        return self.book.rules()

    @cached_property
    def due(self) -> Floats:
        """Return when each component's next visit is due."""
        return self.scheduler.policy.decomposition.due(self._state)

    @cached_property
    def groups(self) -> list[Group]:
        """Return the groups. Raise InputError if rules conflict, or the horizon is too far."""
        rules, week = self.rules, self.rules.calendar.week
        if self.book.is_empty:
            return self._free
        # Rules that do not bind must change nothing, so first try without them.
        self._refuse_a_horizon_too_far()
        weekdays = Rules.unlimited(
            Calendar(self.system.clock.day, week), len(self.system.positions)
        )
        tried, kept = itertools.tee(self._planned(weekdays) if week else self._free)
        if rules.hold_in(tried, self._reach) and not self._would_change(plain := list(kept)):
            return plain if week else self._free
        if rules.crew and not week:
            # In continuous time the crew's hours could be had again a moment later.
            rules = replace(rules, calendar=replace(rules.calendar, week=_EVERY_DAY))
        groups = list(self._planned(rules))
        if not rules.hold_in(groups, self._reach):
            raise AssertionError("the schedule breaks a rule, so it is withheld")
        return groups

    @property
    def savings(self) -> float:
        """Return the saving against doing each visit alone when it is due."""
        return savings(self.groups, self.conditions)

    @property
    def rules_cost(self) -> float | None:
        """Return what the rules add to the cost, or None if there are none."""
        if self.book.is_empty:
            return None
        if self.groups is self._free:
            return 0.0
        system, free_conditions = self.system.in_whole_days, Conditions(self.conditions.setup_cost)
        if self.scheduler.is_one_grouping:
            return savings(self._free, free_conditions) - self.savings
        end = self.complete_until
        ruled, free = (
            cost_above_plan(
                [each for each in groups if each.time <= end],
                conditions,
                system,
                self.scheduler.policy.intervals,
                self.system.state,
                end,
            )
            for groups, conditions in (
                (self.groups, self.conditions),
                (self._free, free_conditions),
            )
        )
        return ruled - free

    @cached_property
    def complete_until(self) -> float:
        """Return the time up to which no visit is missing from the schedule."""
        if self.scheduler.horizon is not None:
            return self.scheduler.horizon
        state = self._state
        last_visit = np.full(len(state.age), np.inf)
        for group in self.groups:
            last_visit[group.visits.component] = group.time
        if not self.scheduler.is_one_grouping:
            return self.groups[-1].time if self.groups else 0.0
        starts = np.array([np.full(len(last_visit), np.inf), last_visit])
        unplanned = self.scheduler.policy.decomposition.visits(state, starts).due
        return float(unplanned.min(initial=self.groups[-1].time if self.groups else 0.0))

    @property
    def _state(self) -> State:
        keeps_calendar = self.scheduler.policy.keeps_calendar
        return self.system.calendar_state if keeps_calendar else self.system.state

    @property
    def conditions(self) -> Conditions:
        """Return what a set-up costs at each time."""
        return Conditions(self.system.in_whole_days.setup_cost, calendar=self.rules.calendar)

    @cached_property
    def _free(self) -> list[Group]:
        self._refuse_a_horizon_too_far()
        return list(self._planned(None))

    def _would_change(self, groups: list[Group]) -> bool:
        """Tell whether other set-up costs, or one crew a day, bear on groups that keep all else."""
        calendar, usual = self.rules.calendar, self.conditions.setup_cost
        days = calendar.days_of(np.array([each.time for each in groups]))
        repriced = any(
            (t.setup_cost < usual and t.first <= 2 * days.max(initial=0))
            or (t.setup_cost > usual and ((days >= t.first - 1) & (days <= t.last + 1)).any())
            for t in calendar.setup_prices
        )
        return repriced or (self.rules.crew is not None and not np.diff(days).all())

    @property
    def _reach(self) -> float:
        """A visit that a rule calls for by this time must be in the schedule."""
        horizon = self.scheduler.horizon
        return np.inf if horizon is None else horizon - self.system.clock.day

    def _planned(self, rules: Rules | None) -> Iterator[Group]:
        opportunities = (
            [] if self.scheduler.policy.keeps_calendar else list(self.system.opportunities)
        )
        found = self.scheduler.groups(self._state, opportunities, rules)
        try:
            yield from itertools.islice(found, MAX_OCCASIONS)
            if next(found, None):
                raise self._too_far(f"more than {MAX_OCCASIONS:,} occasions")
        except ConflictError as conflict:
            raise InputError([conflict_problem(conflict, self.book)]) from conflict

    def _refuse_a_horizon_too_far(self) -> None:
        horizon, state, system = self.scheduler.horizon, self._state, self.system.in_whole_days
        if horizon is None:
            return
        by_age = state.forecast.wear(horizon) / self.scheduler.policy.intervals
        visits = np.maximum(by_age, horizon / system.max_interval)
        occasions = visits.max() if system.setup_cost else visits.sum()
        if occasions > MAX_OCCASIONS:
            raise self._too_far(
                f"about {occasions:,.0f} occasions, and {MAX_OCCASIONS:,} is the most"
            )
        if visits.sum() > MAX_VISITS:
            raise self._too_far(f"about {visits.sum():,.0f} visits, and {MAX_VISITS:,} is the most")

    def _too_far(self, size: str) -> InputError:
        cause = f"Planning this far ahead would take {size}."
        remedy = "Shorten Plan ahead, which is in time units, or check the scales."
        return InputError([Problem(self.book.setting("plan_ahead"), cause, remedy)])
