"""Find the jobs that are worth doing in a stop that has just begun."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlmaint.limits import LARGEST
from xlmaint.planning.arrays import Bools
from xlmaint.planning.includes import NO_SERVICE
from xlmaint.planning.policies.optimised import OptimisedPolicy
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.optimiser import network_of
from xlmaint.planning.scheduling.stop import Gains, gains_of
from xlmaint.problems import Place, Problem, condense, note, stop_on_errors
from xlmaint.records import Opportunity
from xlmaint.results.stops import Stop, StopJob
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.checks.components import name_key
from xlmaint.site.preparation import prepare, with_their_crews
from xlmaint.site.replanning.refusals import in_words
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.systems import SiteSystem
from xlmaint.wording import Speller, listed, quote


def stop_site(
    site: CheckedSite, hours: float | None, system: str | None, progress: Progress = silent
) -> Stop:
    """Weigh a stop of one system or all. It pays their own set-up and downtime, but none shared."""
    systems, notes = prepare(site)
    names = {name_key(each.system): each.system for each in site.records.components}
    system = names.get(name_key(system), system) if system else None
    problems = [*notes, *_argument_problems(site, hours, system)]
    books = [Rulebook(each, {}) for each in with_their_crews(systems)]
    problems += condense(problem for book in books for problem in book.problems)
    stop_on_errors(problems)
    record = Opportunity(
        site.clock.today, system=system or "", hours=LARGEST if hours is None else hours
    )
    saves, jobs = 0.0, list[StopJob]()
    for book in books:
        for stop in book.system.as_opportunities(record, site.clock.today):
            policy, scope = (
                OptimisedPolicy(book.system.for_a_schedule, book.system.plan),
                book.scope(),
            )
            with in_words(book):
                scope = replace(scope, opportunities=[*scope.opportunities, stop])
                scope, _, days = policy.framed(scope, book.system.plan_ahead)
                gains = gains_of(network_of(scope, days * site.clock.day), stop, progress)
            if gains is None:
                cause = "Today is a day off or in a blackout, so no work can be done in this stop."
                problems.append(note(Place("settings", book.system.name, "today"), cause))
                continue
            fits = np.isfinite(gains.each_saves) & (
                True if stop.eligible is None else stop.eligible
            )
            saves, jobs = saves + gains.saves, [*jobs, *_jobs(book.system, gains, fits)]
    jobs.sort(key=lambda each: -each.saves)
    notes = tuple(dict.fromkeys(problems))
    return Stop(
        today=site.clock.today,
        hours=hours,
        system=system,
        saves=saves,
        jobs=tuple(jobs),
        notes=notes,
    )


def _argument_problems(site: CheckedSite, hours: object, system: str | None) -> Iterator[Problem]:
    names = list(dict.fromkeys(each.system for each in site.records.components))
    if system and system not in names:
        cause = f"No component is in a system called {quote(system)}.{Speller(names).hint(system)}"
        known = listed([quote(each) for each in names if each] + ["none for all"], "or")
        yield Problem(Place("system"), cause, f"Give {known}.")
    if hours is not None and not (isinstance(hours, int | float) and 0 <= hours <= LARGEST):
        cause = f"A stop cannot last {quote(hours)} hours."
        yield Problem(Place("hours"), cause, "Give a number, 0 or more, or none if it is unknown.")


def _jobs(system: SiteSystem, gains: Gains, fits: Bools) -> Iterator[StopJob]:
    includes, durations = system.arrays.includes, system.site.needs.durations[system.positions]
    part_of = (
        includes.part_of(np.flatnonzero(gains.chosen))
        if includes
        else np.full(len(fits), NO_SERVICE)
    )
    for index in np.flatnonzero(fits | gains.chosen).tolist():
        component, is_part = system.components[index], part_of[index] != NO_SERVICE
        yield StopJob(
            component=component.name,
            system=component.system,
            saves=0.0 if is_part else float(gains.each_saves[index]),
            hours=component.hours,
            duration=float(durations[index]) or component.duration,
            chosen=bool(gains.chosen[index]),
            part_of=system.components[part_of[index]].name if is_part else None,
        )
