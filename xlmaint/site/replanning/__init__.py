"""The dated schedule of a site."""

import math
from datetime import date

from xlmaint.planning.progress import Progress, silent
from xlmaint.problems import InputError, Place, Problem, stop_on_errors
from xlmaint.records import Site
from xlmaint.results.schedules import ComponentState, Schedule, SystemSchedule
from xlmaint.site.prepared import prepare
from xlmaint.site.replanning.occasions import Dater, monthly_spending
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.replanning.situation import Situation
from xlmaint.site.replanning.undated_schedule import Draft
from xlmaint.site.solving import long_term_plan
from xlmaint.wording import condense, counted, note


def replan_site(site: Site, progress: Progress = silent) -> Schedule:
    """Raises InputError with the problems of every system."""
    prepared = prepare(site, dated=True)
    situations = [Situation(prepared, system) for system in prepared.systems]
    books = [Rulebook.of(each) for each in situations]
    problems = [*prepared.notes, *condense(p for book in books for p in book.problems)]
    stop_on_errors(problems)

    drafts = [Draft(book, _part(progress, at, len(books))) for at, book in enumerate(books)]
    for draft in drafts:
        draft.progress("Planning", 0.0)
        try:
            problems += _beyond_the_calendar(draft)
        except InputError as error:
            problems += error.problems
    notes = stop_on_errors(problems)

    # Spending is added up over the systems, so all must cover the same months.
    end = min((draft.complete_until for draft in drafts if draft.complete_until), default=0.0)
    return Schedule(
        today=prepared.clock.today,
        systems=tuple(_system_schedule(draft, end) for draft in drafts),
        plan=long_term_plan(prepared),
        notes=notes,
    )


def _part(progress: Progress, done: int, count: int) -> Progress:
    return lambda task, share: progress(task, (done + share) / count)


def _beyond_the_calendar(draft: Draft) -> list[Problem]:
    clock = draft.situation.site.clock
    beyond = [group for group in draft.groups if clock.date_of(group.time) is None]
    if not beyond:
        return []
    position = draft.situation.prepared.positions[beyond[0].visits.component[0]]
    cause = f"{counted(len(beyond), 'occasion')} would fall after the year {date.max.year}."
    return [note(Place("components", position, "scale"), cause, "Check Scale and Time unit.")]


def _system_schedule(draft: Draft, end: float) -> SystemSchedule:
    situation = draft.situation
    groups = [group for group in draft.groups if situation.site.clock.date_of(group.time)]
    ever_due = [math.isfinite(due) for due in draft.due]
    crew_gap = draft.scheduler.crew_solver.gap
    occasions = Dater(draft.book, draft.rules, ever_due, crew_gap is not None).occasions(groups)
    visited = {activity.component for each in occasions for activity in each.activities}
    return SystemSchedule(
        system=situation.prepared.name,
        policy=situation.prepared.settings.policy,
        savings=draft.savings,
        rules_cost=draft.rules_cost,
        crew_gap=crew_gap,
        components=_component_states(draft, visited),
        occasions=occasions,
        spending=monthly_spending(situation, groups, occasions, end) if end else (),
    )


def _component_states(draft: Draft, visited: set[str]) -> tuple[ComponentState, ...]:
    situation, state = draft.situation, draft.situation.state
    columns = (state.age, state.forecast.use(0.0), draft.scheduler.policy.intervals, draft.due)
    return tuple(
        ComponentState(
            component=name,
            age=age,
            use=use,
            interval=interval if math.isfinite(interval) else None,
            due_date=situation.site.clock.date_of(due),
            note=_status(interval, due, name in visited),
        )
        for name, age, use, interval, due in zip(
            situation.names, *(column.tolist() for column in columns), strict=True
        )
    )


def _status(interval: float, due: float, visited: bool) -> str:
    if math.isinf(due):
        return "run to failure" if math.isinf(interval) else "idle: not in use, so never due"
    if due < 0:
        return "overdue"
    return "" if visited else "no visit within this schedule"
