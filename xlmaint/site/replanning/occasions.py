"""Turn a system's occasions into dated ones, with a reason for every visit."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.scheduling.slip import slip_days
from xlmaint.planning.visits import TRIFLE, Group
from xlmaint.results.schedules import Activity, Occasion
from xlmaint.site.replanning.outstanding import previous_dates
from xlmaint.site.replanning.reasons import Reasons
from xlmaint.site.replanning.totals import Totals

_INSTANT = 1e-9
"""A visit is not overdue by this share of a day, which is no more than rounding."""


def dated_occasions(totals: Totals) -> tuple[Occasion, ...]:
    """Give each occasion its date, its costs and the days over which it can slip."""
    undated, system, scope = totals.undated, totals.book.system, totals.undated.scope
    today, days_left = system.clock.today, (date.max - system.clock.today).days
    groups = [each for each in undated.groups if system.clock.date_of(each.time)]
    dates = [today + timedelta(float(scope.rules.days_of(each.time))) for each in groups]
    if totals.objective is None:
        slips = slip_days(scope, undated.shown, undated.groups)
    else:
        slips = slip_days(scope, undated.occasions, None)
    diary, setups = _Diary(totals, groups, dates), scope.setup_costs(undated.shown)
    occasions = []
    for at, (group, planned, setup_cost, slip) in enumerate(
        zip(groups, dates, setups, slips, strict=False)
    ):
        opportunity = None
        if group.opportunity is not None:
            opportunity = system.site.records.opportunities[
                system.opportunities[group.opportunity]
            ].name
        discount = scope.system.setup_cost - setup_cost
        reasons = Reasons(totals, planned, opportunity, len(group.visits) - 1, discount)
        visits = tuple(diary.visits(at, group, reasons))
        hours = [each.hours for each in visits if each.hours is not None]
        earliest, latest = (today + timedelta(min(day, days_left)) for day in slip)
        occasions.append(
            Occasion(
                date=planned,
                time=group.time,
                opportunity=opportunity,
                setup_cost=setup_cost,
                cost=setup_cost + sum(each.preventive_cost for each in visits),
                hours=sum(hours) if hours else None,
                earliest=earliest,
                latest=latest,
                activities=visits,
            )
        )
    return tuple(occasions)


class _Diary:
    """A diary follows each component through the schedule, and writes down its visits in order."""

    def __init__(self, totals: Totals, groups: list[Group], dates: list[date]) -> None:
        self._system, state = totals.book.system, totals.undated.scope.state
        self._savings: Floats | None = totals.visit_savings()
        self._ever_due = np.isfinite(totals.policy.decomposition.due(state))
        self._last_visit, self._counts = state.last_visit.copy(), [0] * len(state.age)
        planned, before = defaultdict(list), totals.book.outstanding
        for group, day in zip(groups, dates, strict=True):
            for index in group.visits.component.tolist():
                planned[index].append(day)
        self._previous = {i: previous_dates(before.get(i, ()), days) for i, days in planned.items()}

    def visits(self, number: int, group: Group, reasons: Reasons) -> Iterator[Activity]:
        system, members, clock = self._system, group.visits, self._system.clock
        penalties, instant = group.penalties, _INSTANT * clock.day
        penalties[penalties <= TRIFLE * np.abs(members.baseline)] = 0.0
        for at in np.argsort(members.component).tolist():
            index = int(members.component[at])
            self._counts[index] += 1
            due = float(members.due[at]) if self._ever_due[index] else None
            saves = math.inf if self._savings is None else float(self._savings[number, index])
            visit = Activity(
                component=system.components[index].name,
                visit=self._counts[index],
                due_date=None if due is None else clock.date_of(due),
                due_time=due,
                penalty=float(penalties[at]),
                overdue=due is not None and due < -instant,
                reason="",
                preventive_cost=float(system.arrays.preventive_cost[index]),
                hours=system.components[index].hours,
                previous_date=self._previous[index].get(reasons.planned),
                saves=saves if math.isfinite(saves) else None,
            )
            deadline = self._last_visit[index] + system.in_whole_days.max_interval[index]
            by_limit = deadline < max(members.due[at], 0) + instant
            yield replace(visit, reason=reasons.of(visit, by_limit=bool(by_limit)))
            self._last_visit[index] = group.time
