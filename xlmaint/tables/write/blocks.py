"""Gather all that one result writes: its own sheets, its line on Start, and Checks."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime

from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.results.fits import Fits
from xlmaint.results.plans import Plan
from xlmaint.results.schedules import Schedule
from xlmaint.results.simulations import Simulation
from xlmaint.results.stops import Stop
from xlmaint.tables.grid import SHEET_ROWS, Block, Book, Cell
from xlmaint.tables.read.last_schedule import own_rows
from xlmaint.tables.read.site_reader import SiteReading
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import ResultSheet
from xlmaint.tables.write.checks_sheet import problem_blocks
from xlmaint.tables.write.fingerprint import fingerprint
from xlmaint.tables.write.fit_sheet import fit_blocks, fit_headline
from xlmaint.tables.write.plan_sheets import plan_blocks, plan_headline
from xlmaint.tables.write.presentation import made
from xlmaint.tables.write.schedule_sheets import schedule_blocks, schedule_headline
from xlmaint.tables.write.simulation_sheet import simulation_blocks, simulation_headline
from xlmaint.tables.write.sources_sheet import sources_blocks
from xlmaint.tables.write.spending_sheet import spending_blocks
from xlmaint.tables.write.stop_sheet import stop_blocks
from xlmaint.tables.write.timeline_sheet import timeline_blocks
from xlmaint.tables.write.workload_sheet import workload_blocks

Result = Plan | Schedule | Fits | Simulation | Stop

_FIRST_SAFE_DATE = date(1904, 1, 2)


def result_blocks(
    result: Result,
    notes: Iterable[Problem],
    book: Book,
    made_at: datetime,
    reading: SiteReading | None = None,
) -> list[Block]:
    """Return all that a result writes. `book` has the inputs of the workbook that gets it."""
    blocks, headlines = _own_blocks(result, made(made_at), book)
    if isinstance(result, Schedule) and reading:
        blocks += sources_blocks(result, reading, made(made_at))
    # A workbook of format 1 has no Workload, and may have a sheet of its own by that name.
    if isinstance(result, Schedule) and (
        result.workload or layout.our_sheet(book, layout.WORKLOAD)
    ):
        blocks += workload_blocks(result, made(made_at))
    minute = made_at.replace(second=0, microsecond=0, tzinfo=None)
    blocks += [layout.HEADLINES[sheet].block(line, minute) for sheet, line in headlines.items()]
    blocks += stamp_blocks(headlines, book)
    blocks += problem_blocks(notes, reading)
    blocks += [
        chart.block()
        for chart, table in layout.CHARTS.items()
        if any(map(table.is_filled_by, blocks))
    ]
    return [_writable(block) for block in blocks]


def stamp_blocks(sheets: Iterable[ResultSheet], book: Book) -> list[Block]:
    """Record that the results on these sheets come from these inputs. Others keep their stamps."""
    found = fingerprint(book)
    stamps = [layout.STAMPS[sheet].block(found.detail, found.total) for sheet in sheets]
    return [found.watched, found.by_sheet, *stamps]


def _own_blocks(
    result: Result, when: str, book: Book
) -> tuple[list[Block], dict[ResultSheet, str]]:
    match result:
        case Plan():
            return plan_blocks(result, when), {layout.PLAN: plan_headline(result)}
        case Schedule():
            of_the_plan, headlines = _own_blocks(result.plan, when, book)
            blocks = schedule_blocks(result, when, list(own_rows(book).values()))
            blocks += [*timeline_blocks(result, when), *spending_blocks(result, when), *of_the_plan]
            return blocks, {layout.SCHEDULE: schedule_headline(result), **headlines}
        case Stop():
            return stop_blocks(result, when), {}
        case Fits():
            return fit_blocks(result, when), {layout.FIT: fit_headline(result)}
        case Simulation():
            return simulation_blocks(result, when), {layout.SIMULATION: simulation_headline(result)}


def _writable(block: Block) -> Block:
    if block.top + len(block.rows) > SHEET_ROWS:
        cause = f"The result has {len(block.rows):,} rows, more than a sheet can hold."
        remedy = "Shorten Plan ahead, or split the systems among workbooks."
        raise InputError([Problem(CellAddress(block.sheet), cause, remedy)])
    return replace(block, rows=[[_value(cell) for cell in row] for row in block.rows])


def _value(cell: Cell) -> Cell:
    """Return what a cell can hold in either date system. An empty text would not count as blank."""
    if cell == "" or (isinstance(cell, float) and not math.isfinite(cell)):
        return None
    if isinstance(cell, date) and cell.toordinal() < _FIRST_SAFE_DATE.toordinal():
        return cell.isoformat()
    return cell
