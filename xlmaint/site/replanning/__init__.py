"""Make the dated schedule of a site."""

import math
from collections.abc import Sequence
from datetime import date

from xlmaint.planning.progress import Progress, silent
from xlmaint.problems import InputError, Problem, condense, note, stop_on_errors
from xlmaint.records import Visit
from xlmaint.results.deferral import deferred
from xlmaint.results.schedules import ComponentState, Schedule, SystemSchedule
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.preparation import prepare
from xlmaint.site.replanning.occasions import dated_occasions, monthly_spending
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.replanning.undated_schedule import UndatedSchedule
from xlmaint.site.solving import long_term_plan
from xlmaint.wording import counted


def replan_site(
    site: CheckedSite, last_schedule: Sequence[Visit] = (), progress: Progress = silent
) -> Schedule:
    """Return the site's schedule, or raise InputError with the problems of every system."""
    systems, notes = prepare(site)
    books = [Rulebook.of(system, last_schedule) for system in systems]
    problems = [*notes, *condense(problem for book in books for problem in book.problems)]
    stop_on_errors(problems)

    undated = [UndatedSchedule(b, _part(progress, at, len(books))) for at, b in enumerate(books)]
    for each in undated:
        each.progress("Planning", 0.0)
        try:
            problems += _beyond_the_calendar(each)
        except InputError as error:
            problems += error.problems
    all_notes = stop_on_errors(problems)

    # Spending is added up over the systems, so all must cover the same months.
    end = min((each.complete_until for each in undated if each.complete_until), default=0.0)
    return Schedule(
        today=site.clock.today,
        systems=tuple(_system_schedule(each, end) for each in undated),
        plan=long_term_plan(systems, notes),
        notes=all_notes,
    )


def _part(progress: Progress, done: int, count: int) -> Progress:
    return lambda task, share: progress(task, (done + share) / count)


def _beyond_the_calendar(undated: UndatedSchedule) -> list[Problem]:
    clock = undated.system.clock
    beyond = [group for group in undated.groups if clock.date_of(group.time) is None]
    if not beyond:
        return []
    place = undated.system.place(beyond[0].visits.component[0], "scale")
    cause = f"{counted(len(beyond), 'occasion')} would fall after the year {date.max.year}."
    return [note(place, cause, "Check Scale and Time unit.")]


def _system_schedule(undated: UndatedSchedule, end: float) -> SystemSchedule:
    system = undated.system
    groups = [group for group in undated.groups if system.clock.date_of(group.time)]
    occasions = dated_occasions(undated, groups)
    visited = {visit.component for each in occasions for visit in each.activities}
    return SystemSchedule(
        system=system.name,
        policy=system.settings.policy,
        savings=undated.savings,
        rules_cost=deferred(lambda: undated.rules_cost),
        crew_gap=undated.scheduler.crew_solver.gap,
        components=_component_states(undated, visited),
        occasions=occasions,
        spending=deferred(monthly_spending, system, groups, occasions, end) if end else (),
    )


def _component_states(undated: UndatedSchedule, visited: set[str]) -> tuple[ComponentState, ...]:
    system, state = undated.system, undated.system.state
    columns = (state.age, state.forecast.use(0.0), undated.scheduler.policy.intervals, undated.due)
    return tuple(
        ComponentState(
            component=name,
            age=age,
            use=use,
            interval=interval if math.isfinite(interval) else None,
            due_date=system.clock.date_of(due),
            note=_status(interval, due, name in visited),
        )
        for name, age, use, interval, due in zip(
            system.index_of, *(column.tolist() for column in columns), strict=True
        )
    )


def _status(interval: float, due: float, visited: bool) -> str:
    if math.isinf(due):
        return "run to failure" if math.isinf(interval) else "idle: not in use, so never due"
    if due < 0:
        return "overdue"
    return "" if visited else "no visit within this schedule"
