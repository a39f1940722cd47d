"""Lead from cells to results, along the one path that formulas, buttons and commands take."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

from xlmaint.planning.progress import Progress, silent
from xlmaint.problems import InputError, Problem
from xlmaint.records import Site, Visit
from xlmaint.site.checks import Purpose
from xlmaint.site.solving import solve_site
from xlmaint.tables import mark_done
from xlmaint.tables.grid import Block, Book, edited
from xlmaint.tables.options import Options
from xlmaint.tables.read.last_schedule import moved_rows, read_schedule
from xlmaint.tables.read.parsing.words import is_blank
from xlmaint.tables.read.sheets import sheets_needed
from xlmaint.tables.read.site_reader import SiteReading, find_table, read_site
from xlmaint.tables.read.stop_entries import typed_stop
from xlmaint.tables.read.unsure_rows import unsure_rows
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.schema.layout import check_format
from xlmaint.tables.write.blocks import Result, result_blocks

Action = Literal["solve", "replan", "fit", "simulate", "done", "now"]


@dataclass(frozen=True)
class Outcome:
    """An outcome's `reading` and `book` hold the inputs as they stand after its `edits`."""

    result: Result
    notes: tuple[Problem, ...]
    reading: SiteReading
    book: Book
    edits: Sequence[Block] = ()

    @property
    def site(self) -> Site:
        """Return the records that were read."""
        return self.reading.site

    @cached_property
    def blocks(self) -> list[Block]:
        """Return all that is to be written."""
        return self.blocks_at(datetime.now())

    def blocks_at(self, moment: datetime) -> list[Block]:
        """Return the same, as made at this moment."""
        results = result_blocks(self.result, self.notes, self.book, moment, self.reading)
        return [*self.edits, *results]


def sheets_to_fetch(names: Iterable[str]) -> list[str]:
    """Pick from a workbook's sheets those that an action may read."""
    names = list(names)
    ours = {
        s.name.casefold() for s in (layout.START, layout.SCHEDULE, layout.WORKLOAD, layout.STOP)
    }
    needed = set(sheets_needed(names))
    return [name for name in names if name in needed or name.casefold() in ours]


def perform(
    action: Action, book: Book, options: Options | None = None, progress: Progress = silent
) -> Outcome:
    """Carry out an action, or raise InputError with every problem at its cell."""
    check_format(book)
    options = options or Options()
    progress("Reading", 0.0)
    if action == "done":
        return _mark_done(book, options, progress)
    if action == "replan":
        return _replan(book, options, progress)
    reading = _read(book, "replan" if action == "simulate" or action == "now" else action, options)
    result: Result
    with _located(reading):
        if action == "solve":
            result = solve_site(reading.checked)
        elif action == "now":
            from xlmaint.site.replanning.stopping import stop_site

            result = stop_site(reading.checked, *(options.stop or typed_stop(book)), progress)
        elif action == "fit":
            from xlmaint.site.fitting import fit_site

            result = fit_site(reading.checked)
        else:
            from xlmaint.site.simulation import simulate_site

            seed, workers = options.seed, options.workers
            result = simulate_site(reading.checked, seed=seed, workers=workers, progress=progress)
    return Outcome(result, _together(reading, result.notes), reading, book)


def check(book: Book, options: Options, progress: Progress = silent) -> tuple[Problem, ...]:
    """Return every problem that Replan would meet. An input with no dates need only solve."""
    try:
        return perform("replan", book, options, progress).notes
    except InputError as error:
        problems = error.problems
    with suppress(InputError):
        components = find_table(book, inputs.COMPONENTS)
        logs = (find_table(book, log) for log in (inputs.HISTORY, inputs.USAGE))
        dates = components.cells.get("last_maintained", ()) if components else ()
        if components and all(map(is_blank, dates)) and not any(log and log.rows for log in logs):
            perform("solve", book, options, progress)
            sheet = f"{components.grid.name}!"
            undated = [each for each in problems if str(each.place).startswith(sheet)]
            return tuple(replace(p, severity="note") if p in undated else p for p in problems)
    return problems


def _replan(book: Book, options: Options, progress: Progress) -> Outcome:
    visits = read_schedule(book)
    unrecorded = [
        Problem(
            visit.address,
            "This work is marked as done, but not yet recorded. Replanning would wipe the mark.",
            "Press Mark done (or run xlmaint done), or clear the cell.",
        )
        for visit in visits
        if visit.mark is not None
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
        finished |= mark_done.chosen(options.choice, visits, reading.site)
    over = mark_done.with_jobs(finished, visits, reading)
    edits, note = mark_done.recording(finished, over, book, reading)
    if edits:
        book = edited(book, edits)
        reading = _read(book, "replan", options)
        mark_done.confirm_recorded(finished, reading.site)
    outcome = _schedule(reading, [each for each in visits if each not in over], book, progress)
    return replace(outcome, edits=edits, notes=(note, *outcome.notes))


def _schedule(reading: SiteReading, visits: list[Visit], book: Book, progress: Progress) -> Outcome:
    from xlmaint.site.replanning import replan_site

    with _located(reading):
        result = replan_site(reading.checked, visits, progress)
    notes = (*unsure_rows(reading, result), *_together(reading, result.notes), *moved_rows(book))
    return Outcome(result, notes, reading, book)


def _read(book: Book, purpose: Purpose, options: Options) -> SiteReading:
    today, setup_cost, policy = options.today, options.setup_cost, options.policy
    return read_site(book, purpose, today=today, setup_cost=setup_cost, policy=policy)


@contextmanager
def _located(reading: SiteReading) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_together(reading, error.problems)) from None


def _together(reading: SiteReading, problems: Iterable[Problem]) -> tuple[Problem, ...]:
    return tuple(dict.fromkeys([*reading.notes, *map(reading.locate, problems)]))
