"""Carry out a button: fetch the live cells, act on them, and say what to write."""

import contextlib

from xlmaint.excel import orders
from xlmaint.excel.live_sheets import LiveSheets
from xlmaint.excel.orders import Orders
from xlmaint.excel.request import Request
from xlmaint.planning.progress import Progress
from xlmaint.problems import CellAddress, InputError
from xlmaint.tables.actions import Action, perform, sheets_to_fetch
from xlmaint.tables.schema import layout
from xlmaint.tables.write.checks_sheet import problem_blocks

RESULT_SHEET: dict[Action, str] = {
    "solve": layout.PLAN.name,
    "replan": layout.SCHEDULE.name,
    "done": layout.SCHEDULE.name,
    "now": layout.STOP.name,
    "fit": layout.FIT.name,
    "simulate": layout.SIMULATION.name,
}
"""Each button leaves the planner on this sheet."""


def press(action: Action, request: Request, progress: Progress) -> Orders:
    """Return the orders that answer a button: send more sheets, or write the results or faults."""
    sheets = LiveSheets(request, (sheet.name for sheet in layout.RESULT_SHEETS))
    names = sheets_to_fetch(list(request.protected))
    if missing := sheets.fetch(names):
        return missing
    try:
        outcome = perform(action, sheets.book(names), progress=progress)
        return sheets.write(outcome.blocks) + orders.select(RESULT_SHEET[action])
    except InputError as error:
        return _stopped(error, sheets)


def _stopped(error: InputError, sheets: LiveSheets) -> Orders:
    """Return the orders that fill Checks, lead to the first bad cell, and say why it is bad."""
    first, *others = (problem for problem in error.problems if problem.severity == "error")
    checks: Orders = []
    with contextlib.suppress(InputError):
        checks = sheets.write(problem_blocks(error.problems))
    more = f"\n\nChecks lists this and {len(others)} more." if others and checks else ""
    place = first.place if isinstance(first.place, CellAddress) else CellAddress(layout.CHECKS.name)
    return checks + orders.select(place.sheet, place.cell) + orders.say(f"{first}{more}")
