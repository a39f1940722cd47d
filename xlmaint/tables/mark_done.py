"""Turn the visits of the Schedule that were marked as done into rows of History."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from xlmaint.problems import CellAddress, InputError, Problem, remark, stop_on_errors
from xlmaint.records import CAN_BE_MET, Override, Site, Visit
from xlmaint.site.clock import Clock
from xlmaint.tables.grid import Block, Book, Cell
from xlmaint.tables.read.sheets import grid_of
from xlmaint.tables.read.site_reader import SiteReading, find_table, typed_date
from xlmaint.tables.read.table import used_length
from xlmaint.tables.schema import inputs, layout
from xlmaint.wording import counted, listed, quote

_AS_PLANNED = {"x", "yes", "done", "ok", "true", "✓", "✔"}
_SCHEDULE = CellAddress(layout.SCHEDULE.name)


@dataclass(frozen=True)
class Choice:
    """A choice is what a command marks as done, in place of the "Done on" column.

    With no `occasion` it is each component's next visit, and with no `on` its planned date.
    """

    occasion: date | None
    components: Sequence[str]
    system: str | None
    on: date | None


Done = dict[Visit, date]
"""This gives each visit that was made the date on which that really happened."""


def marked_in(book: Book, visits: Sequence[Visit]) -> Done:
    """Return the visits that have something under "Done on"."""
    found = {}
    problems: list[Problem] = []
    for visit in visits:
        if visit.mark is None:
            continue
        try:
            as_planned = str(visit.mark).strip().casefold() in _AS_PLANNED
            on = visit.date if as_planned else typed_date(book, visit.mark, visit.address)
            found[visit] = date.fromordinal(on.toordinal())
        except InputError as error:
            problems += error.problems
    stop_on_errors(problems)
    return found


def chosen(choice: Choice, visits: Sequence[Visit], site: Site) -> Done:
    """Return the visits that a command names, unless they are on record already."""
    matches: dict[str, Visit] = {}
    for visit in visits:
        named = not choice.components or visit.component in choice.components
        if (
            named
            and choice.occasion in (None, visit.date)
            and choice.system in (None, visit.system)
        ):
            matches.setdefault(visit.component, visit)
    on = choice.on or choice.occasion
    recorded = {name for name, day in _on_record(site) if day == on}
    missing = [name for name in choice.components if name not in matches and name not in recorded]
    if missing or not (matches or recorded):
        what = f"visit of {listed([quote(name) for name in missing])}" if missing else "occasion"
        cause = f"The Schedule has no {what}{f' on {choice.occasion}' if choice.occasion else ''}."
        remedy = "Check the names and the date against the Schedule, or add the work to History."
        raise InputError([Problem(_SCHEDULE, cause, remedy)])
    if len(systems := {visit.system for visit in matches.values()}) > 1 and not choice.components:
        cause = f"{counted(len(systems), 'system')} have an occasion on {choice.occasion}."
        raise InputError([Problem(_SCHEDULE, cause, "Say which with --system.")])
    return {v: choice.on or v.date for name, v in matches.items() if name not in recorded}


def with_jobs(done: Done, visits: Sequence[Visit], reading: SiteReading) -> Done:
    """Return these visits with those of the jobs that they include, which need no record."""
    jobs = reading.checked.families.job_names
    parts = {
        (job, visit.date): day
        for visit, day in done.items()
        for job in jobs.get(visit.component, ())
    }
    return {v: parts[v.component, v.date] for v in visits if (v.component, v.date) in parts} | done


def recording(
    done: Done, met: Done, book: Book, reading: SiteReading
) -> tuple[list[Block], Problem]:
    """Return the edits that record the visits `done` and the rules `met`, and a note on that."""
    site = reading.site
    stop_on_errors(_problems(done, site))
    new = sorted(_as_records(done) - _on_record(site), key=lambda pair: pair[::-1])
    edits = [*_history_rows(new, book), *_rules_met(met, reading)] if new else []
    cause = f"Recorded in History: {listed([f'{quote(name)} on {day}' for name, day in new])}."
    if not new:
        cause = "Nothing new was marked as done, so nothing was recorded."
    remedy = "" if done else "Type a date, or x, under Done on in the Schedule first."
    return edits, remark(CellAddress(inputs.HISTORY.name), cause, remedy)


def confirm_recorded(done: Done, site: Site) -> None:
    """Raise InputError if a History in the planner's own layout could not take the visits."""
    if not _as_records(done) <= _on_record(site):
        raise _history_will_not_do()


def _as_records(done: Done) -> set[tuple[str, date]]:
    return {(visit.component, day) for visit, day in done.items()}


def _on_record(site: Site) -> set[tuple[str, date]]:
    visits = (event for event in site.history if event.event == "preventive")
    return {(event.component, date.fromordinal(event.date.toordinal())) for event in visits}


def _problems(done: Done, site: Site) -> Iterator[Problem]:
    today, names = Clock.of(site.settings).today, {each.name for each in site.components}
    for visit, day in done.items():
        if visit.component not in names:
            cause = f"{quote(visit.component)} is no longer in Components."
            yield Problem(visit.address, cause, "Clear this cell, or restore the name.")
        elif day > today:
            yield Problem(
                visit.address,
                f"Work cannot have been done on {day}, as today is {today}.",
                "Give the date on which it really happened, or correct Today in Settings.",
            )


def _history_rows(new: Sequence[tuple[str, date]], book: Book) -> Iterator[Block]:
    values: dict[str, list[Cell]] = {
        "date": [day for _, day in new],
        "component": [name for name, _ in new],
        "event": ["preventive"] * len(new),
    }
    table, grid = find_table(book, inputs.HISTORY), grid_of(book, inputs.HISTORY)
    if table is None:
        if grid and used_length(grid.rows):
            raise _history_will_not_do()
        header: list[Cell] = [column.header for column in inputs.HISTORY.columns]
        rows = [header, *zip(*values.values(), strict=True)]
        yield Block(grid.name if grid else inputs.HISTORY.name, 0, 0, len(header), rows)
        return
    top = table.grid.top + used_length(table.grid.rows)
    columns = {
        table.columns[name]: cells for name, cells in values.items() if name in table.columns
    }
    # Esc can stop the macros of format 1 between two blocks, so neighbours go in as one.
    for _, group in groupby(enumerate(sorted(columns)), key=lambda pair: pair[1] - pair[0]):
        run = [column for _, column in group]
        filled = list(zip(*(columns[column] for column in run), strict=True))
        yield Block(table.grid.name, top, run[0], len(run), filled)


def _history_will_not_do() -> InputError:
    cause = "The visits cannot be added to this History as it is laid out."
    remedy = "Give it the columns Date, Component and Event, which may stand beside your own."
    return InputError([Problem(CellAddress(inputs.HISTORY.name), cause, remedy)])


def _rules_met(done: Done, reading: SiteReading) -> Iterator[Block]:
    """Mark as met each rule about a next visit, so that it does not call for another."""
    done_on = {visit.component: day for visit, day in done.items()}
    met = {
        position: day
        for position, override in enumerate(reading.site.overrides)
        if (day := _met_on(override, done_on, reading.site))
    }
    if not met:
        return
    table = reading.tables[inputs.OVERRIDES.table]
    grid, column = table.grid, table.columns.get("met_on")
    if column is None:
        column = grid.left + max(map(len, grid.rows))
        yield Block(
            grid.name, table.header_row, column, 1, [[inputs.OVERRIDES.column("met_on").header]]
        )
    for position, day in met.items():
        yield Block(grid.name, grid.top + table.rows[position], column, 1, [[day]])


def _met_on(override: Override, done_on: dict[str, date], site: Site) -> date | None:
    if override.met_on or override.rule not in CAN_BE_MET:
        return None
    if override.component:
        return done_on.get(override.component)
    names = {each.name for each in site.components if override.system in ("", each.system)}
    return max(done_on[name] for name in names) if names <= done_on.keys() else None
