"""Make the dated schedule of a site."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from xlmaint.planning.policies import policy_class
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.conflicts import has_whole_services
from xlmaint.planning.scheduling.figures import MOST_RULES
from xlmaint.problems import InputError, Place, Problem, condense, note, remark, stop_on_errors
from xlmaint.records import Component, Visit
from xlmaint.results.deferral import deferred
from xlmaint.results.schedules import (
    Alternatives,
    ComponentState,
    RuleCost,
    Schedule,
    SystemSchedule,
)
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.preparation import prepare, with_their_crews
from xlmaint.site.replanning.causes import Cause, Causes
from xlmaint.site.replanning.occasions import dated_occasions
from xlmaint.site.replanning.outstanding import as_occasions, outstanding_visits
from xlmaint.site.replanning.refusals import check_policy, in_words, limit_notes
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.replanning.totals import Totals
from xlmaint.site.replanning.workload import overtime_note
from xlmaint.site.solving import long_term_plan
from xlmaint.wording import counted, label, of_system


def replan_site(
    site: CheckedSite, last_schedule: Sequence[Visit] = (), progress: Progress = silent
) -> Schedule:
    """Return the site's schedule, or raise InputError with the problems of every system."""
    systems, notes = prepare(site)
    books = [
        Rulebook(system, outstanding_visits(system, last_schedule))
        for system in with_their_crews(systems)
    ]
    problems = [*notes, *condense(problem for book in books for problem in book.problems)]
    stop_on_errors(problems)

    planned: list[Totals] = []
    for done, book in enumerate(books):
        try:
            with in_words(book):
                planned.append(_planned(book, _part(progress, done, len(books))))
                problems += condense(_notes(planned[-1]))
        except InputError as error:
            problems += error.problems
    all_notes = stop_on_errors(problems)

    # Spending is added up over the systems, so all must cover the same months.
    end = min((each.complete_until for each in planned if each.complete_until), default=0.0)
    order = dict.fromkeys(each.system for each in site.records.components)
    found = {part.system: part for each in planned for part in _system_schedules(each, end)}
    return Schedule(
        today=site.clock.today,
        systems=tuple(found[name] for name in order if name in found),
        plan=long_term_plan(systems, notes),
        notes=all_notes,
        cost=sum(each.cost for each in planned),
        objective=_sum(each.objective for each in planned),
        lower_bound=_sum(each.undated.lower_bound for each in planned),
        comparison=deferred(_alternatives, planned),
        rules=deferred(_rule_costs, planned),
        workload=tuple(load for each in planned for _, load in each.workloads),
    )


def _planned(book: Rulebook, progress: Progress) -> Totals:
    system, settings = book.system, book.system.settings
    progress("Planning", 0.0)
    check_policy(system)
    policy = policy_class(settings.policy)(system.for_a_schedule, system.plan, settings.shift)
    scope = book.scope(as_a_calendar=policy.keeps_calendar)
    last = as_occasions(book.outstanding, system.clock)
    undated = policy.schedule(scope, system.plan_ahead, last, progress)
    end = undated.shown_until - scope.rules.day
    broken = any(book.rules.broken_by(undated.shown, scope.state.last_visit, end))
    if broken or not has_whole_services(scope.system, undated.shown):
        raise AssertionError("the schedule breaks a rule, so it is withheld")
    return Totals(book, policy, undated)


def _part(progress: Progress, done: int, count: int) -> Progress:
    return lambda task, share: progress(task, (done + share) / count)


def _notes(totals: Totals) -> Iterator[Problem]:
    system, undated = totals.book.system, totals.undated
    yield from limit_notes(totals.book, undated, may_miss=totals.policy.may_miss_limits)
    yield from (
        overtime_note(position, load) for position, load in totals.workloads if load.missing
    )
    if beyond := [each for each in undated.shown if system.clock.date_of(each.time) is None]:
        cause = f"{counted(len(beyond), 'occasion')} would fall after the year {date.max.year}."
        yield note(
            system.place(beyond[0].components[0], "scale"), cause, "Check Scale and Time unit."
        )
    if undated.day_step > 1:
        yield remark(
            Place("settings", system.name, "plan_ahead"),
            f"For its size, the schedule{of_system(system.name)} was chosen from "
            f"{1 / undated.day_step:.0%} of the allowed days. Its gap holds for those days only.",
            "To weigh every day, shorten Plan ahead or split the system.",
        )


def _sum(figures: Iterable[float | None]) -> float | None:
    listed = list(figures)
    return None if None in listed else sum(each or 0.0 for each in listed)


def _alternatives(planned: Sequence[Totals]) -> Alternatives:
    each_alone = sum(each.each_alone for each in planned)
    apart = [each.each_system_alone for each in planned]
    together = sum(
        each.cost if cost is None else cost for each, cost in zip(planned, apart, strict=True)
    )
    calendar = _sum(each.fixed_calendar for each in planned)
    return Alternatives(each_alone, calendar, together if any(apart) else None)


def _rule_costs(planned: Sequence[Totals]) -> tuple[RuleCost, ...]:
    costs: dict[str, float] = defaultdict(float)
    for each in planned:
        for origin, cost in each.rule_costs[1].items():
            costs[origin.name] += cost
    dearest = sorted(costs, key=lambda name: -costs[name])[:MOST_RULES]
    return tuple(RuleCost(name, costs[name]) for name in dearest)


def _system_schedules(totals: Totals, end: float) -> Iterator[SystemSchedule]:
    """Systems that are planned together share what that saves, and what the rules cost, by size."""
    system, occasions = totals.book.system, dated_occasions(totals)
    visited = {a.component for some in occasions.values() for o in some for a in o.activities}
    states = _component_states(totals, visited)
    proved, bound = totals.objective, totals.undated.lower_bound

    def part(figure: float | None, share: float) -> Any:
        return None if figure is None else figure * share

    for name, rows in system.members.items():
        share, settings = len(rows) / len(states), system.site.records.settings_of(name)
        yield SystemSchedule(
            system=name,
            policy=settings.policy,
            savings=deferred(lambda share: part(totals.savings, share), share),
            rules_cost=deferred(lambda share: part(totals.rule_costs[0], share), share),
            crew_gap=1 - bound / proved if settings.crew_hours and proved and bound else None,
            components=tuple(states[at] for at in rows),
            occasions=tuple(occasions[name]),
            spending=deferred(totals.spending, rows, occasions[name], end) if end else (),
        )


def _component_states(totals: Totals, visited: set[str]) -> tuple[ComponentState, ...]:
    system, policy, state = totals.book.system, totals.policy, totals.book.system.state
    dues = policy.decomposition.due(totals.undated.scope.state).tolist()
    causes, uses = Causes(system, state.last_visit), state.forecast.use(0.0).tolist()
    rows = zip(system.components, state.age.tolist(), policy.intervals.tolist(), dues, strict=True)
    return tuple(
        ComponentState(
            component=each.name,
            age=age,
            use=uses[index],
            interval=interval if math.isfinite(interval) else None,
            due_date=system.clock.date_of(due),
            note=_status(each, age, interval, due, visited=each.name in visited),
            due_by=_due_by(causes.of(index, due)) if math.isfinite(due) else "",
        )
        for index, (each, age, interval, due) in enumerate(rows)
    )


def _due_by(cause: Cause) -> str:
    return label(cause.limit) if cause.limit else "wear"


def _status(component: Component, age: float, interval: float, due: float, *, visited: bool) -> str:
    if math.isinf(due) and component.retires:
        return f"not due before it retires on {component.retires:%Y-%m-%d}"
    if math.isinf(due) and age > interval:
        return "overdue, but idle: maintain it before it runs again"
    if math.isinf(due):
        return "run to failure" if math.isinf(interval) else "idle: not in use, so never due"
    if due < 0:
        return "overdue"
    return "" if visited else "no visit within this schedule"
