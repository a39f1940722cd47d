"""The one path from cells to results, which formulas, buttons and commands all take."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

from xlmaint.planning.progress import Progress, silent
from xlmaint.problems import InputError, Problem
from xlmaint.records import Site, Visit
from xlmaint.site.checks import Purpose
from xlmaint.site.fitting import fit_site
from xlmaint.site.replanning import replan_site
from xlmaint.site.solving import solve_site
from xlmaint.tables import mark_done
from xlmaint.tables.grid import Block, Book, edited
from xlmaint.tables.options import Options
from xlmaint.tables.read.last_schedule import ScheduledVisit, read_schedule
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.read.sheets import sheets_needed
from xlmaint.tables.read.site_reader import SiteReading, find_table, read_site
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.schema.layout import check_format
from xlmaint.tables.write.blocks import Result, result_blocks

__all__ = ["Action", "Options", "Outcome", "check", "perform", "sheets_to_fetch"]

Action = Literal["solve", "replan", "fit", "simulate", "done"]


@dataclass(frozen=True)
class Outcome:
    """`site` and `book` hold the inputs as they stand after `edits`."""

    result: Result
    notes: tuple[Problem, ...]
    site: Site
    book: Book
    edits: Sequence[Block] = ()

    @cached_property
    def blocks(self) -> list[Block]:
        """All that is to be written."""
        return [*self.edits, *result_blocks(self.result, self.notes, self.book, datetime.now())]


def sheets_to_fetch(names: Iterable[str]) -> list[str]:
    names = list(names)
    ours = {layout.START.name.casefold(), layout.SCHEDULE.name.casefold()}
    needed = set(sheets_needed(names))
    return [name for name in names if name in needed or name.casefold() in ours]


def perform(
    action: Action, book: Book, options: Options | None = None, progress: Progress = silent
) -> Outcome:
    """Raises InputError with every problem, each at its cell."""
    check_format(book)
    options = options or Options()
    progress("Reading", 0.0)
    if action == "done":
        return _mark_done(book, options, progress)
    if action == "replan":
        return _replan(book, options, progress)
    reading = _read(book, "replan" if action == "simulate" else action, options)
    result: Result
    with _located(reading):
        if action == "solve":
            result = solve_site(reading.site)
        elif action == "fit":
            result = fit_site(reading.site)
        else:
            from xlmaint.site.simulation import simulate_site

            seed, workers = options.seed, options.workers
            result = simulate_site(reading.site, seed=seed, workers=workers, progress=progress)
    return _outcome(result, reading, book)


def check(book: Book, options: Options, progress: Progress = silent) -> tuple[Problem, ...]:
    """Every problem that Replan would meet. An input with no dates at all need only solve."""
    try:
        return perform("replan", book, options, progress).notes
    except InputError as error:
        problems = error.problems
    try:
        components = find_table(book, inputs.COMPONENTS)
        if components is None or not all(
            map(is_blank, components.cells.get("last_maintained", ()))
        ):
            return problems
        if any(
            (table := find_table(book, log)) and table.rows
            for log in (inputs.HISTORY, inputs.USAGE)
        ):
            return problems
        perform("solve", book, options, progress)
    except InputError:
        return problems
    undated = [each for each in problems if str(each.place).startswith(f"{components.grid.name}!")]
    return tuple(replace(each, severity="note") if each in undated else each for each in problems)


def _replan(book: Book, options: Options, progress: Progress) -> Outcome:
    visits = read_schedule(book)
    unrecorded = [
        Problem(
            visit.address,
            "This work is marked as done, but not yet recorded. Replanning would wipe the mark.",
            "Press Mark done (or run xlmaint done), or clear the cell.",
        )
        for visit in visits
        if visit.done_on is not None
    ]
    try:
        reading = _read(book, "replan", options)
    except InputError as error:
        raise InputError(dict.fromkeys([*error.problems, *unrecorded])) from None
    if unrecorded:
        raise InputError(dict.fromkeys(unrecorded))
    return _schedule(reading, visits, book, progress)


def _mark_done(book: Book, options: Options, progress: Progress) -> Outcome:
    visits, reading = read_schedule(book), _read(book, "replan", options)
    finished = mark_done.marked_in(book, visits)
    if options.choice:
        finished += mark_done.chosen(options.choice, visits, reading.site)
    edits, note = mark_done.recording(finished, book, reading)
    if edits:
        book = edited(book, edits)
        reading = _read(book, "replan", options)
        mark_done.confirm_recorded(finished, reading.site)
    gone = {each.visit for each in finished}
    outcome = _schedule(reading, [each for each in visits if each not in gone], book, progress)
    return replace(outcome, edits=edits, notes=(note, *outcome.notes))


def _schedule(
    reading: SiteReading, visits: list[ScheduledVisit], book: Book, progress: Progress
) -> Outcome:
    site = replace(
        reading.site, last_schedule=[Visit(each.date, each.component, each.due) for each in visits]
    )
    with _located(reading):
        return _outcome(replan_site(site, progress), reading, book)


def _read(book: Book, purpose: Purpose, options: Options) -> SiteReading:
    today, setup_cost, policy = options.today, options.setup_cost, options.policy
    return read_site(book, purpose, today=today, setup_cost=setup_cost, policy=policy)


def _outcome(result: Result, reading: SiteReading, book: Book) -> Outcome:
    return Outcome(result, _together(reading, result.notes), reading.site, book)


@contextmanager
def _located(reading: SiteReading) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_together(reading, error.problems)) from None


def _together(reading: SiteReading, problems: Iterable[Problem]) -> tuple[Problem, ...]:
    return tuple(dict.fromkeys([*reading.notes, *map(reading.locate, problems)]))
