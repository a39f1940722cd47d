"""Fill the Schedule and Ages sheets, and set the schedule out as one flat table."""

from datetime import date

from xlmaint.results.schedules import (
    Activity,
    ComponentState,
    Occasion,
    Schedule,
    binding_rules,
    cost_summary,
    in_date_order,
    proof,
    visits_of,
)
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.write.presentation import figure, on, share
from xlmaint.wording import counted


def schedule_table(schedule: Schedule) -> list[list[Cell]]:
    """Return a header, then a row for each visit. Visits of one occasion share its number."""
    header: list[Cell] = ["Date", "Component", "System", "Occasion", "Opportunity", "Due date"]
    header += ["Cost of move", "Overdue", "Reason", "Preventive cost", "Hours", "Visit"]
    return [header] + [
        [
            occasion.date,
            visit.component,
            system,
            number,
            occasion.opportunity,
            visit.due_date,
            visit.penalty,
            visit.overdue,
            visit.reason,
            visit.preventive_cost,
            visit.hours,
            visit.visit,
        ]
        for number, (system, occasion) in enumerate(in_date_order(schedule), 1)
        for visit in occasion.activities
    ]


def schedule_blocks(schedule: Schedule, made: str) -> list[Block]:
    """Return the blocks of both sheets. `made` says when."""
    replanned = any(visit.previous_date for _, _, visit in visits_of(schedule))
    rows: list[list[Cell]] = []
    for system, occasion in in_date_order(schedule):
        rows.append(_occasion_row(system, occasion))
        rows += [_visit_row(system, occasion, each, replanned) for each in occasion.activities]
    today = on(schedule.today)
    return [
        layout.SCHEDULE.heading(f"{_basis(schedule)} {made}"),
        layout.SCHEDULE_FIGURES.block([_figures(schedule)]),
        layout.RULE_COSTS.block([[binding_rules(schedule) or "No rule costs anything."]]),
        layout.OCCASIONS.block(rows),
        layout.AGES.heading(f"Each component's age and use on {today}. {made}"),
        layout.STATES.block(_state_rows(schedule), schedule.plan.time_unit),
    ]


def schedule_headline(schedule: Schedule) -> str:
    """Sum up the schedule in a line for Start."""
    occasions = [occasion for _, occasion in in_date_order(schedule)]
    if not occasions:
        return f"Nothing is due, as planned from {on(schedule.today)}. Ages says why."
    first = occasions[0].date
    count = sum(len(occasion.activities) for occasion in occasions if occasion.date == first)
    headline = (
        f"Next: {counted(count, 'visit')} on {first:%a} {on(first)}. "
        f"{counted(len(occasions), 'occasion')} from {on(schedule.today)} "
        f"to {on(occasions[-1].date)}. Expected cost with failures: {figure(schedule.cost)}. "
        f"{proof(schedule)}"
    ).strip()
    overdue = _overdue(schedule)
    return f"{overdue:,} overdue. {headline}" if overdue else headline


def _overdue(schedule: Schedule) -> int:
    return sum(visit.overdue for _, _, visit in visits_of(schedule))


def _basis(schedule: Schedule) -> str:
    policies = " and ".join(dict.fromkeys(system.policy for system in schedule.systems))
    basis = f"Planned from {on(schedule.today)} by the policy {policies}."
    return " ".join(filter(None, [basis, cost_summary(schedule), proof(schedule)]))


def _figures(schedule: Schedule) -> list[Cell]:
    occasions = [occasion for system in schedule.systems for occasion in system.occasions]
    rules = [each.rules_cost for each in schedule.systems if each.rules_cost is not None]
    return [
        len(occasions),
        sum(occasion.cost for occasion in occasions),
        schedule.comparison.each_alone - schedule.cost,
        sum(rules) if rules else "no rules",
        _overdue(schedule),
    ]


def _occasion_row(system: str, occasion: Occasion) -> list[Cell]:
    count = counted(len(occasion.activities), "visit")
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
        sum(visit.penalty for visit in occasion.activities),
        occasion.hours,
        f"Set-up {figure(occasion.setup_cost)}. {slip}",
    ]


def _visit_row(system: str, occasion: Occasion, visit: Activity, again: bool) -> list[Cell]:
    status = [layout.OVERDUE] * visit.overdue
    if visit.previous_date not in (None, occasion.date):
        status.append(f"Was {on(visit.previous_date)}")
    elif again and visit.previous_date is None:
        status.append("New")
    return [
        visit.visit,
        occasion.date,
        system,
        visit.component,
        None,
        visit.due_date,
        visit.preventive_cost,
        visit.penalty,
        visit.hours,
        visit.reason,
        ". ".join(status),
    ]


def _state_rows(schedule: Schedule) -> list[list[Cell]]:
    next_visit: dict[str, date] = {}
    for _, occasion, visit in visits_of(schedule):
        next_visit.setdefault(visit.component, occasion.date)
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
