"""Turn a system's groups into dated occasions, with a reason for every visit, and add them up."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.paper.groups import Group
from xlmaint.planning.scheduling.costs import failure_costs, occasion_cost, slip_days
from xlmaint.planning.visits import TRIFLE
from xlmaint.results.schedules import Activity, MonthlySpending, Occasion
from xlmaint.site.replanning.reasons import Reasons
from xlmaint.site.replanning.undated_schedule import UndatedSchedule
from xlmaint.site.systems import SiteSystem

_MOST_MONTHS = 120
_INSTANT = 1e-9
"""A visit is not overdue by this share of a day, which is no more than rounding."""


def dated_occasions(undated: UndatedSchedule, groups: list[Group]) -> tuple[Occasion, ...]:
    """Give each group its date, its costs and the days over which it can slip."""
    system, conditions, today = undated.system, undated.conditions, undated.system.clock.today
    slips = slip_days(groups, conditions, system.in_whole_days, undated.rules)
    last_visit, counts = system.state.last_visit.copy(), Counter[int]()
    motive = undated.scheduler.policy.motive
    if undated.scheduler.crew_solver.gap is not None:
        motive = "to fit the crew's hours"
    occasions = []
    for group, slip in zip(groups, slips, strict=True):
        planned = today + timedelta(float(conditions.calendar.days_of(group.time)))
        setup_cost, others = (
            conditions.setup_at(group.time, group.opportunity),
            len(group.visits) - 1,
        )
        opportunity = None
        if group.opportunity is not None:
            position = system.opportunities[group.opportunity]
            opportunity = system.site.records.opportunities[position].name
        saving = conditions.setup_cost - (0 if others else setup_cost)
        reasons = Reasons(undated.book, planned, opportunity, others, saving, motive)
        visits = tuple(_visits(undated, group, reasons, last_visit, counts))
        last_visit[group.visits.component] = group.time
        counts.update(group.visits.component.tolist())
        hours = [each.hours for each in visits if each.hours is not None]
        earliest, latest = (today + timedelta(min(day, (date.max - today).days)) for day in slip)
        occasions.append(
            Occasion(
                date=planned,
                time=group.time,
                opportunity=opportunity,
                setup_cost=setup_cost,
                cost=occasion_cost(group, conditions, system.arrays),
                hours=sum(hours) if hours else None,
                earliest=earliest,
                latest=latest,
                activities=visits,
            )
        )
    return tuple(occasions)


def _visits(
    undated: UndatedSchedule,
    group: Group,
    reasons: Reasons,
    last_visit: Floats,
    counts: Counter[int],
) -> Iterator[Activity]:
    system, members, clock = undated.system, group.visits, undated.system.clock
    penalties, instant = group.penalties, _INSTANT * clock.day
    penalties[penalties <= TRIFLE * np.abs(members.baseline)] = 0.0
    for at in np.argsort(members.component).tolist():
        index, penalty = int(members.component[at]), float(penalties[at])
        number, before = counts[index], undated.book.outstanding.get(index, [])
        due = float(members.due[at]) if math.isfinite(undated.due[index]) else None
        due_date = None if due is None else clock.date_of(due)
        overdue = due is not None and due < -instant
        deadline = last_visit[index] + system.in_whole_days.max_interval[index]
        by_limit = deadline < max(members.due[at], 0) + instant
        yield Activity(
            component=system.components[index].name,
            visit=number + 1,
            due_date=due_date,
            due_time=due,
            penalty=penalty,
            overdue=overdue,
            reason=reasons.of(index, number, due_date, penalty, overdue=overdue, by_limit=by_limit),
            preventive_cost=float(system.arrays.preventive_cost[index]),
            hours=system.components[index].hours,
            previous_date=before[number] if number < len(before) else None,
        )


def monthly_spending(
    system: SiteSystem, groups: list[Group], occasions: tuple[Occasion, ...], end: float
) -> tuple[MonthlySpending, ...]:
    """Return the months from today to `end`, of which the first and the last may be part months."""
    clock = system.clock
    last_day = clock.date_of(end) or date.max
    months = [clock.today.replace(day=1)]
    while len(months) <= _MOST_MONTHS and months[-1] <= min(last_day, date(9999, 11, 1)):
        months.append((months[-1] + timedelta(31)).replace(day=1))
    ends = np.minimum([clock.time_of(month) for month in months[1:]], end)
    failures = np.diff(failure_costs(groups, system.in_whole_days, system.state, ends), prepend=0.0)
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
