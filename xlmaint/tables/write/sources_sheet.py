"""Fill the sheet that traces each component's dates back to the rows of the input."""

from datetime import date

from xlmaint.results.schedules import ComponentState, Schedule, next_visits
from xlmaint.site.sources import Sources, sources_of
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.read.site_reader import SiteReading
from xlmaint.tables.schema import layout
from xlmaint.tables.write.presentation import figure, on


def sources_blocks(schedule: Schedule, reading: SiteReading, made: str) -> list[Block]:
    """Return the blocks of the sheet. `made` says when."""
    sources, planned = sources_of(reading.checked), next_visits(schedule)
    states = (state for system in schedule.systems for state in system.components)
    rows = [
        [
            *_facts(state, sources[state.component], reading),
            _why(state, schedule.time_unit, planned.get(state.component)),
        ]
        for state in states
    ]
    return [
        layout.SOURCES.heading(f"{layout.SOURCES.purpose} {made}"),
        layout.SOURCE_ROWS.block(rows, schedule.time_unit),
    ]


def _facts(state: ComponentState, sources: Sources, reading: SiteReading) -> list[Cell]:
    visit, newest = sources.last_visit, sources.newest
    return [
        state.component,
        *((visit.date, str(reading.address(visit.place))) if visit else (None, "None on record")),
        *(
            (newest.value, newest.date, str(reading.address(newest.place)))
            if newest
            else [None] * 3
        ),
        state.use,
        sources.pace,
        sources.basis,
        state.due_date,
    ]


def _why(state: ComponentState, unit: str, planned: date | None) -> str:
    cause = f"Its {state.due_by}" if state.due_by else ""
    if state.due_by == "wear" and state.interval:
        cause = f"Wear, at an age of {figure(state.interval)} {unit}s"
    parts = [cause, state.note.capitalize(), f"Planned for {on(planned)}" if planned else ""]
    return ". ".join(filter(None, parts))
