"""One system's groups: planned freely, and again under the rules if they bind."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmaint.limits import MAX_ACTIVITIES, MAX_OCCASIONS
from xlmaint.planning.arrays import Floats
from xlmaint.planning.calendar import Calendar
from xlmaint.planning.policies.fixed_calendar import FixedCalendar
from xlmaint.planning.policies.paper.groups import Conditions, Group
from xlmaint.planning.policies.paper.visits import Decomposition
from xlmaint.planning.policies.registry import make_policy
from xlmaint.planning.progress import Progress
from xlmaint.planning.scheduling.costs import cost_above_plan, savings
from xlmaint.planning.scheduling.rules import ConflictError, Rules
from xlmaint.planning.scheduling.scheduler import Scheduler
from xlmaint.planning.state import State
from xlmaint.problems import InputError, Problem
from xlmaint.site.replanning.conflicts import conflict_problem
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.replanning.situation import Situation

_EVERY_DAY = (True,) * 7


@dataclass(frozen=True)
class Draft:
    book: Rulebook
    progress: Progress

    @property
    def situation(self) -> Situation:
        return self.book.situation

    @cached_property
    def scheduler(self) -> Scheduler:
        system, prepared = self.situation.system, self.situation.prepared
        settings, plan = prepared.settings, prepared.plan
        policy = make_policy(settings.policy, system, plan, settings.shift)
        if self._keeps_calendar:
            policy = FixedCalendar(system, plan, by_age=True)
        later_visits_move = settings.shift == "long-term" or settings.policy != "paper"
        decomposition = Decomposition(system, policy.intervals, plan.own_best, later_visits_move)
        return Scheduler(policy, decomposition, settings.plan_ahead, self.progress)

    @cached_property
    def rules(self) -> Rules:
        return self.book.rules()

    @cached_property
    def due(self) -> Floats:
        """When each component's next visit is due."""
        return self.scheduler.decomposition.current_cycles(self._state).due(self._state)

    @cached_property
    def groups(self) -> list[Group]:
        """Raises InputError where the rules contradict each other, or the horizon is too far."""
        rules, week = self.rules, self.rules.calendar.week
        if self.book.is_empty:
            return self._free
        # Rules that do not bind must change nothing, so first try without them.
        self._refuse_a_horizon_too_far()
        weekdays = Rules.unlimited(Calendar(self.situation.day, week), len(self.situation.names))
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
        return savings(self.groups, self._conditions)

    @property
    def rules_cost(self) -> float | None:
        if self.book.is_empty:
            return None
        if self.groups is self._free:
            return 0.0
        system, free_conditions = self.situation.system, Conditions(self._conditions.setup_cost)
        if self.scheduler.is_one_grouping:
            return savings(self._free, free_conditions) - self.savings
        end = self.complete_until
        ruled, free = (
            cost_above_plan(
                [each for each in groups if each.time <= end],
                conditions,
                system,
                self.scheduler.policy.intervals,
                self.situation.state,
                end,
            )
            for groups, conditions in (
                (self.groups, self._conditions),
                (self._free, free_conditions),
            )
        )
        return ruled - free

    @cached_property
    def complete_until(self) -> float:
        """The time up to which no visit is missing from the schedule."""
        if self.scheduler.horizon is not None:
            return self.scheduler.horizon
        state = self._state
        last_visit = np.full(len(state.age), np.inf)
        for group in self.groups:
            last_visit[group.visits.component] = group.time
        if not self.scheduler.is_one_grouping:
            return self.groups[-1].time if self.groups else 0.0
        unplanned = self.scheduler.decomposition.next_cycles(state, last_visit).due(state)
        return float(unplanned.min(initial=self.groups[-1].time if self.groups else 0.0))

    @property
    def _keeps_calendar(self) -> bool:
        return self.situation.prepared.settings.policy == "long-term"

    @property
    def _state(self) -> State:
        return self.situation.calendar_state if self._keeps_calendar else self.situation.state

    @property
    def _conditions(self) -> Conditions:
        return Conditions(self.situation.system.setup_cost, calendar=self.rules.calendar)

    @cached_property
    def _free(self) -> list[Group]:
        self._refuse_a_horizon_too_far()
        return list(self._planned(None))

    def _would_change(self, groups: list[Group]) -> bool:
        """Whether other set-up costs, or one crew a day, bear on a plan that keeps all else."""
        calendar, usual = self.rules.calendar, self._conditions.setup_cost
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
        return np.inf if horizon is None else horizon - self.situation.day

    def _planned(self, rules: Rules | None) -> Iterator[Group]:
        openings = [] if self._keeps_calendar else list(self.situation.openings)
        found = self.scheduler.groups(self._state, openings, rules)
        try:
            yield from itertools.islice(found, MAX_OCCASIONS)
            if next(found, None):
                raise self._too_far(f"more than {MAX_OCCASIONS:,} occasions")
        except ConflictError as conflict:
            raise InputError([conflict_problem(conflict, self.book)]) from conflict

    def _refuse_a_horizon_too_far(self) -> None:
        horizon, state, system = self.scheduler.horizon, self._state, self.situation.system
        if horizon is None:
            return
        by_age = state.forecast.wear(horizon) / self.scheduler.policy.intervals
        visits = np.maximum(by_age, horizon / system.max_interval)
        occasions = visits.max() if system.setup_cost else visits.sum()
        if occasions > MAX_OCCASIONS:
            raise self._too_far(
                f"about {occasions:,.0f} occasions, and {MAX_OCCASIONS:,} is the most"
            )
        if visits.sum() > MAX_ACTIVITIES:
            raise self._too_far(
                f"about {visits.sum():,.0f} visits, and {MAX_ACTIVITIES:,} is the most"
            )

    def _too_far(self, size: str) -> InputError:
        cause = f"Planning this far ahead would take {size}."
        remedy = "Shorten Plan ahead, which is in time units, or check the scales."
        return InputError([Problem(self.book.setting("plan_ahead"), cause, remedy)])
