"""The Schedule and Ages sheets, and the schedule as one flat table."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from xlmaint.results.schedules import Activity, ComponentState, MonthlySpending, Occasion, Schedule
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.write.presentation import figure, on, share
from xlmaint.wording import counted


def spending_blocks(schedule: Schedule, made: str) -> list[Block]:
    months: defaultdict[date, list[MonthlySpending]] = defaultdict(list)
    for system in schedule.systems:
        for spending in system.spending:
            months[spending.month].append(spending)
    by_month = sorted(months.items())
    whole = _split(each for _, parts in by_month for each in parts)
    rows: list[list[Cell]] = [
        [month, *(split := _split(parts)), sum(split)] for month, parts in by_month
    ]
    return [
        layout.SPENDING.heading(
            f"Planned work and expected failures, as far as all work is planned. {made}"
        ),
        layout.SPENDING_FIGURES.block([[len(rows), *whole, sum(whole)]]),
        layout.MONTHS.block(rows),
        layout.SPENDING_BARS.block(_bars(by_month)),
    ]


def _split(spendings: Iterable[MonthlySpending]) -> list[float]:
    listed = list(spendings)
    return [
        math.fsum(each.setups for each in listed),
        math.fsum(each.preventive for each in listed),
        math.fsum(each.failures for each in listed),
    ]


def _bars(by_month: Sequence[tuple[date, list[MonthlySpending]]]) -> list[list[Cell]]:
    """A bar for each month, or for each run of months where the chart has too few bars."""
    length = max(1, math.ceil(len(by_month) / layout.BARS))
    bars: list[list[Cell]] = []
    for start in range(0, len(by_month), length):
        run = by_month[start : start + length]
        label = " – ".join(dict.fromkeys(f"{month:%b %Y}" for month, _ in (run[0], run[-1])))
        bars.append([label, *_split(each for _, parts in run for each in parts)])
    return bars


def in_date_order(schedule: Schedule) -> list[tuple[str, Occasion]]:
    """The occasions of all systems, each with its system's name."""
    occasions = [
        (each.system, occasion) for each in schedule.systems for occasion in each.occasions
    ]
    return sorted(occasions, key=lambda pair: pair[1].date)


def schedule_table(schedule: Schedule) -> list[list[Cell]]:
    """A header, then a row for each activity. Activities of one occasion share its number."""
    header: list[Cell] = ["Date", "Component", "System", "Occasion", "Opportunity", "Due date"]
    header += ["Cost of move", "Overdue", "Reason", "Preventive cost", "Hours", "Visit"]
    return [header] + [
        [
            occasion.date,
            activity.component,
            system,
            number,
            occasion.opportunity,
            activity.due_date,
            activity.penalty,
            activity.overdue,
            activity.reason,
            activity.preventive_cost,
            activity.hours,
            activity.visit,
        ]
        for number, (system, occasion) in enumerate(in_date_order(schedule), 1)
        for activity in occasion.activities
    ]


def schedule_blocks(schedule: Schedule, made: str) -> list[Block]:
    replanned = any(activity.previous_date for activity in _activities(schedule))
    rows: list[list[Cell]] = []
    for system, occasion in in_date_order(schedule):
        rows.append(_occasion_row(system, occasion))
        rows += [_activity_row(system, occasion, each, replanned) for each in occasion.activities]
    today = on(schedule.today)
    return [
        layout.SCHEDULE.heading(f"{_basis(schedule)} {made}"),
        layout.SCHEDULE_FIGURES.block([_figures(schedule)]),
        layout.OCCASIONS.block(rows),
        layout.AGES.heading(f"Each component's age and use on {today}. {made}"),
        layout.STATES.block(_state_rows(schedule), schedule.plan.time_unit),
    ]


def schedule_headline(schedule: Schedule) -> str:
    occasions = [occasion for _, occasion in in_date_order(schedule)]
    if not occasions:
        return f"Nothing is due, as planned from {on(schedule.today)}. Ages says why."
    first = occasions[0].date
    count = sum(len(occasion.activities) for occasion in occasions if occasion.date == first)
    headline = (
        f"Next: {counted(count, 'activity', 'activities')} on {first:%a} {on(first)}. "
        f"{counted(len(occasions), 'occasion')} from {on(schedule.today)} "
        f"to {on(occasions[-1].date)}."
    )
    overdue = _overdue(schedule)
    return f"{overdue:,} overdue. {headline}" if overdue else headline


def _activities(schedule: Schedule) -> list[Activity]:
    occasions = (occasion for system in schedule.systems for occasion in system.occasions)
    return [activity for occasion in occasions for activity in occasion.activities]


def _overdue(schedule: Schedule) -> int:
    return sum(activity.overdue for activity in _activities(schedule))


def _basis(schedule: Schedule) -> str:
    policies = " and ".join(dict.fromkeys(system.policy for system in schedule.systems))
    basis = f"Planned from {on(schedule.today)} by the policy {policies}."
    if gap := max((system.crew_gap or 0.0 for system in schedule.systems), default=0.0):
        return f"{basis} The plan for Crew hours is within {figure(100 * gap)}% of the best."
    return basis


def _figures(schedule: Schedule) -> list[Cell]:
    occasions = [occasion for system in schedule.systems for occasion in system.occasions]
    rules = [each.rules_cost for each in schedule.systems if each.rules_cost is not None]
    return [
        len(occasions),
        sum(occasion.cost for occasion in occasions),
        schedule.savings,
        sum(rules) if rules else "no rules",
        _overdue(schedule),
    ]


def _occasion_row(system: str, occasion: Occasion) -> list[Cell]:
    count = counted(len(occasion.activities), "activity", "activities")
    slip = "Keep to this date."
    if occasion.earliest != occasion.latest:
        slip = f"Can slip from {on(occasion.earliest)} to {on(occasion.latest)}."
    named = occasion.opportunity or "Opportunity"
    return [
        layout.OCCASION_TAG,
        occasion.date,
        system,
        count if occasion.opportunity is None else f"{named}: {count}",
        None,
        None,
        occasion.cost,
        sum(activity.penalty for activity in occasion.activities),
        occasion.hours,
        f"Set-up {figure(occasion.setup_cost)}. {slip}",
    ]


def _activity_row(system: str, occasion: Occasion, activity: Activity, again: bool) -> list[Cell]:
    status = [layout.OVERDUE] * activity.overdue
    if activity.previous_date not in (None, occasion.date):
        status.append(f"Was {on(activity.previous_date)}")
    elif again and activity.previous_date is None:
        status.append("New")
    return [
        activity.visit,
        occasion.date,
        system,
        activity.component,
        None,
        activity.due_date,
        activity.preventive_cost,
        activity.penalty,
        activity.hours,
        activity.reason,
        ". ".join(status),
    ]


def _state_rows(schedule: Schedule) -> list[list[Cell]]:
    next_visit: dict[str, date] = {}
    for _, occasion in in_date_order(schedule):
        for activity in occasion.activities:
            next_visit.setdefault(activity.component, occasion.date)
    return [
        _state_row(system.system, state, next_visit.get(state.component))
        for system in schedule.systems
        for state in system.components
    ]


def _state_row(system: str, state: ComponentState, next_visit: date | None) -> list[Cell]:
    return [
        state.component,
        system,
        state.age,
        state.interval,
        share(state.age, state.interval or 0.0),
        state.use,
        state.due_date,
        next_visit,
        state.note,
    ]
