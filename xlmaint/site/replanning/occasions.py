"""Expected spending by calendar month."""

import itertools
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.paper.groups import Conditions, Group
from xlmaint.planning.policies.paper.visits import TRIFLE
from xlmaint.planning.scheduling.costs import failure_costs, occasion_cost, slip_days
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.results.schedules import Activity, MonthlySpending, Occasion
from xlmaint.site.replanning.reasons import Move, day_and_month, reason
from xlmaint.site.replanning.rulebook import FROZEN, Limit, Rulebook
from xlmaint.site.replanning.situation import Situation

_INSTANT = 1e-9


@dataclass
class Dater:
    """Dates one system's groups, once. `ever_due` is false where only a rule calls for a visit."""

    book: Rulebook
    rules: Rules
    ever_due: list[bool]
    crew_binds: bool
    _visits: Counter[int] = field(default_factory=Counter)

    @property
    def situation(self) -> Situation:
        return self.book.situation

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.situation.system.setup_cost, calendar=self.rules.calendar)

    @cached_property
    def _last_visit(self) -> Floats:
        return self.situation.state.last_visit.copy()

    def occasions(self, groups: list[Group]) -> tuple[Occasion, ...]:
        slips = slip_days(groups, self.conditions, self.situation.system, self.rules)
        return tuple(self._occasion(*pair) for pair in zip(groups, slips, strict=True))

    def _occasion(self, group: Group, slip: tuple[int, int]) -> Occasion:
        situation, today = self.situation, self.situation.site.clock.today
        planned = today + timedelta(float(self.rules.calendar.days_of(group.time)))
        opportunity = None
        if group.opportunity is not None:
            opportunity = situation.site.site.opportunities[
                situation.openings[group.opportunity]
            ].name
        activities = self._activities(group, planned, opportunity)
        hours = [each.hours for each in activities if each.hours is not None]
        earliest, latest = (today + timedelta(min(day, (date.max - today).days)) for day in slip)
        return Occasion(
            date=planned,
            time=group.time,
            opportunity=opportunity,
            setup_cost=self.conditions.setup_at(group.time, group.opportunity),
            cost=occasion_cost(group, self.conditions, situation.system),
            hours=sum(hours) if hours else None,
            earliest=earliest,
            latest=latest,
            activities=activities,
        )

    def _activities(
        self, group: Group, planned: date, opportunity: str | None
    ) -> tuple[Activity, ...]:
        situation, members = self.situation, group.visits
        clock, usual = situation.site.clock, self.conditions.setup_cost
        others = len(members) - 1
        saving = (
            usual if others else usual - self.conditions.setup_at(group.time, group.opportunity)
        )
        penalties = group.penalties
        penalties[penalties <= TRIFLE * np.abs(members.baseline)] = 0.0
        activities = []
        for at in np.argsort(members.component).tolist():
            index = int(members.component[at])
            component, visit = situation.prepared.components[index], self._visits[index]
            self._visits[index] += 1
            deadline = self._last_visit[index] + situation.system.max_interval[index]
            self._last_visit[index] = group.time
            due = float(members.due[at]) if self.ever_due[index] else None
            due_date = None if due is None else clock.date_of(due)
            move = Move(
                planned=planned,
                due=due_date,
                overdue=due is not None and due < -_INSTANT * situation.day,
                due_by_max_interval=deadline < max(members.due[at], 0) + _INSTANT * situation.day,
                rule=self._rule(index, visit, planned, due_date, alone=not others),
                penalty=float(penalties[at]),
                saving=saving,
                others=others,
                opportunity=opportunity,
                policy=situation.prepared.settings.policy,
                crew_is_limited=self.crew_binds,
            )
            before = self.book.outstanding.get(index, [])
            activities.append(
                Activity(
                    component=component.name,
                    visit=visit + 1,
                    due_date=due_date,
                    due_time=due,
                    penalty=move.penalty,
                    overdue=move.overdue,
                    reason=reason(move, clock.today),
                    preventive_cost=float(situation.system.preventive_cost[index]),
                    hours=component.hours,
                    previous_date=before[visit] if visit < len(before) else None,
                )
            )
        return tuple(activities)

    def _rule(
        self, index: int, visit: int, planned: date, due: date | None, alone: bool
    ) -> str | None:
        """What keeps an activity from its due date, worded to follow "it is"."""
        day = self.situation.day_of(planned)
        wish = np.inf if due is None else max(self.situation.day_of(due), 0)
        for limit in self._limits.get((index, visit), ()):
            if limit.first == limit.last:
                return "frozen" if limit.rule == FROZEN else "pinned"
            if wish < limit.first:
                return f"not allowed before {self._date(limit.first)}"
            if wish > limit.last:
                return f"not allowed after {self._date(limit.last)}"
        if self.rules.calendar.is_free or wish in (day, np.inf):
            return None
        for blackout, place in self.book.blackouts.items():
            applies = blackout.components is None or blackout.components[index]
            if applies and blackout.first <= wish <= blackout.last:
                return "due in a blackout" if place.table == "overrides" else "due on a frozen day"
        week = self.rules.calendar.week
        if alone and week and not week[int(wish) % 7] and abs(day - wish) < 7:
            return "due on a day off"
        return None

    @cached_property
    def _limits(self) -> dict[tuple[int, int], list[Limit]]:
        limits: dict[tuple[int, int], list[Limit]] = {}
        for limit in sorted(self.book.limits, key=lambda each: each.first != each.last):
            for index in limit.components.tolist():
                limits.setdefault((index, limit.visit), []).append(limit)
        return limits

    def _date(self, day: float) -> str:
        return day_and_month(self.situation.site.clock.today + timedelta(day))


_MOST_MONTHS = 120


def monthly_spending(
    situation: Situation, groups: list[Group], occasions: tuple[Occasion, ...], end: float
) -> tuple[MonthlySpending, ...]:
    """From today to `end`, so the first and last month may be part months."""
    clock = situation.site.clock
    last_day = clock.date_of(end) or date.max
    months = [clock.today.replace(day=1)]
    while len(months) <= _MOST_MONTHS and months[-1] <= min(last_day, date(9999, 11, 1)):
        months.append((months[-1] + timedelta(31)).replace(day=1))
    ends = np.minimum([clock.time_of(month) for month in months[1:]], end)
    failures = np.diff(failure_costs(groups, situation.system, situation.state, ends), prepend=0.0)
    within = (each for each in occasions if each.date <= last_day)
    by_month = {
        m: list(found) for m, found in itertools.groupby(within, lambda o: o.date.replace(day=1))
    }
    return tuple(
        MonthlySpending(
            month=month,
            setups=sum(each.setup_cost for each in by_month.get(month, ())),
            preventive=sum(each.cost - each.setup_cost for each in by_month.get(month, ())),
            failures=max(float(cost), 0.0),
        )
        for month, cost in zip(months, failures, strict=False)
    )
