"""Fill the Schedule and Ages sheets, and set the schedule out as one flat table."""

from collections.abc import Sequence
from datetime import date

from xlmaint.results.schedules import (
    Activity,
    ComponentState,
    Occasion,
    Schedule,
    binding_rules,
    cost_summary,
    in_date_order,
    next_visits,
    proof,
    setup_costs,
    shared_visits,
    unvisited,
    visits_of,
)
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import Rows
from xlmaint.tables.write.presentation import figure, on, share
from xlmaint.tables.write.workload_sheet import shortage
from xlmaint.wording import counted


def schedule_table(schedule: Schedule) -> list[list[Cell]]:
    """Return a header, then a row for each visit. Visits of one occasion share its number."""
    header: list[Cell] = ["Date", "Component", "System", "Occasion", "Opportunity", "Due date"]
    header += ["Cost of move", "Overdue", "Reason", "Preventive cost", "Hours", "Visit"]
    more = is_whole_site(schedule)
    header += ["Set-ups", "Days", "Last date", "Trade", "Warning"] * more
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
            *(_setups(shared), visit.days, visit.last_date, visit.trade, visit.warning) * more,
        ]
        for number, shared in enumerate(shared_visits(schedule), 1)
        for system, occasion in shared
        for visit in occasion.activities
    ]


def schedule_blocks(schedule: Schedule, made: str, own_rows: Rows = ()) -> list[Block]:
    """Return the blocks of both sheets. `made` says when. The planner's `own_rows` go below."""
    replanned = any(visit.previous_date for _, _, visit in visits_of(schedule))
    rows: list[list[Cell]] = []
    for shared in shared_visits(schedule):
        rows.append(_occasion_row(shared))
        rows += [
            _visit_row(*pair, each, replanned) for pair in shared for each in pair[1].activities
        ]
    today = on(schedule.today)
    return [
        layout.SCHEDULE.heading(f"{_basis(schedule)} {made}"),
        layout.SCHEDULE_FIGURES.block([_figures(schedule)]),
        layout.RULE_COSTS.block([[binding_rules(schedule) or "No rule costs anything."]]),
        layout.OCCASIONS.block([*rows, (), *own_rows] if own_rows else rows),
        layout.AGES.heading(f"Each component's age and use on {today}. {made}"),
        layout.STATES.block(_state_rows(schedule), schedule.plan.time_unit),
    ]


def schedule_headline(schedule: Schedule) -> str:
    """Sum up the schedule in a line for Start."""
    occasions = [occasion for _, occasion in in_date_order(schedule)]
    if not occasions:
        late = f"{count:,} overdue, but no visit" if (count := _overdue(schedule)) else ""
        return f"{late or 'Nothing is due'}, as planned from {on(schedule.today)}. Ages says why."
    first = occasions[0].date
    count = sum(len(occasion.activities) for occasion in occasions if occasion.date == first)
    headline = (
        f"Next: {counted(count, 'visit')} on {first:%a} {on(first)}. "
        f"{counted(len(shared_visits(schedule)), 'occasion')} from {on(schedule.today)} "
        f"to {on(occasions[-1].date)}. Expected cost with failures: {figure(schedule.cost)}. "
        f"{proof(schedule)}"
    ).strip()
    overdue = _overdue(schedule)
    warnings = [shortage(schedule), f"{overdue:,} overdue." * bool(overdue)]
    return " ".join(filter(None, [*warnings, headline, unvisited(schedule)]))


def _overdue(schedule: Schedule) -> int:
    """Count the overdue visits, and the overdue components that have none."""
    states, planned = (c for s in schedule.systems for c in s.components), next_visits(schedule)
    left = sum(c.note.startswith("overdue") and c.component not in planned for c in states)
    return left + sum(visit.overdue for _, _, visit in visits_of(schedule))


def _basis(schedule: Schedule) -> str:
    policies = " and ".join(dict.fromkeys(system.policy for system in schedule.systems))
    basis = f"Planned from {on(schedule.today)} by the policy {policies}."
    return " ".join(
        filter(None, [basis, proof(schedule), unvisited(schedule), cost_summary(schedule)])
    )


def _figures(schedule: Schedule) -> list[Cell]:
    occasions = [occasion for system in schedule.systems for occasion in system.occasions]
    rules = [each.rules_cost for each in schedule.systems if each.rules_cost is not None]
    return [
        len(shared_visits(schedule)),
        sum(occasion.cost for occasion in occasions),
        schedule.comparison.each_alone - schedule.cost,
        sum(rules) if rules else "no rules",
        _overdue(schedule),
    ]


def is_whole_site(schedule: Schedule) -> bool:
    """Tell whether a schedule has shared set-ups, downtime, crews or jobs of several days."""
    visits = visits_of(schedule)
    return bool(schedule.workload) or any(len(o.setups) > 1 or v.days > 1 for _, o, v in visits)


def _setups(shared: Sequence[tuple[str, Occasion]]) -> str:
    """List what the set-ups of a shared visit cost, with the systems' own as one."""
    costs = setup_costs(occasion for _, occasion in shared)
    own = figure(sum(occasion.setup_cost for _, occasion in shared))
    return ", ".join(f"{name} {figure(cost)}" for name, cost in costs.items()) or f"Set-up {own}"


def _occasion_row(shared: Sequence[tuple[str, Occasion]]) -> list[Cell]:
    systems, occasions = {system for system, _ in shared}, [occasion for _, occasion in shared]
    visits = [visit for each in occasions for visit in each.activities]
    earliest, latest = max(o.earliest for o in occasions), min(o.latest for o in occasions)
    slip = "Keep to this date."
    if earliest < latest:
        slip = f"Can slip from {on(earliest)} to {on(latest)}."
    taken = [o.opportunity or "Opportunity" for o in occasions if o.opportunity is not None]
    hours = [each.hours for each in occasions if each.hours is not None]
    return [
        layout.OCCASION_TAG,
        occasions[0].date,
        f"{len(systems)}{layout.SEVERAL}" if len(systems) > 1 else shared[0][0],
        ": ".join([*dict.fromkeys(taken), counted(len(visits), "visit")]),
        None,
        None,
        sum(each.cost for each in occasions),
        sum(visit.penalty for visit in visits),
        sum(hours) if hours else None,
        f"{_setups(shared)}. {slip}",
    ]


def _visit_row(system: str, occasion: Occasion, visit: Activity, again: bool) -> list[Cell]:
    status = [f"{layout.WARNING} {visit.warning}"] * bool(visit.warning) + [
        layout.OVERDUE
    ] * visit.overdue
    if visit.days > 1 and visit.last_date:
        status.append(f"{visit.days} days, to {visit.last_date.day} {visit.last_date:%b}")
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
    next_visit = next_visits(schedule)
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
