"""Fill Checks with the problems and with what was taken from each sheet, and say so on Start."""

from collections import Counter
from collections.abc import Iterable

from xlmaint.problems import CellAddress, Problem
from xlmaint.site.sources import passed_over
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.read.parsing.words import is_blank, shown
from xlmaint.tables.read.site_reader import SiteReading
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema import inputs, layout
from xlmaint.wording import counted, listed, quote

STOPPED, CAN_CHANGE_A_DATE = "Stopped", "can change a date"


def problem_blocks(problems: Iterable[Problem], reading: SiteReading | None = None) -> list[Block]:
    """Fill Checks and Start's status, and nothing else, so that the last good results stay."""
    found = sorted(dict.fromkeys(problems), key=lambda each: (each.severity, each.is_remark))
    summary, status = _verdicts(Counter(map(_kind, found)))
    return [
        layout.START.mark(),
        layout.STATUS.block(status),
        layout.CHECKS.heading(summary),
        layout.PROBLEMS.block([*map(_row, found), *(_accounts(reading) if reading else ())]),
        # Start's formulas need this sheet wherever Start goes.
        layout.WORKINGS.mark(),
    ]


def _verdicts(kinds: Counter[str]) -> tuple[str, str]:
    """Return the line for Checks, and the one for Start."""
    if errors := kinds[layout.ERROR]:
        return (
            f"{counted(errors, 'error')} must be mended before anything is planned.",
            f"{STOPPED} by {counted(errors, 'error')}: see Checks. The results are unchanged.",
        )
    if notes := kinds[layout.NOTE]:
        return (
            "No errors. Each note says what was assumed, and can change a date.",
            f"The last run has {counted(notes, 'note')} that {CAN_CHANGE_A_DATE}: see Checks.",
        )
    remarks = f" Checks has {counted(kinds.total(), 'remark')}." if kinds else ""
    return "No problems were found.", f"The last run found no problems.{remarks}"


def _kind(problem: Problem) -> str:
    if problem.severity == "error":
        return layout.ERROR
    return layout.REMARK if problem.is_remark else layout.NOTE


def _row(problem: Problem) -> list[Cell]:
    place = problem.place
    sheet, cell = (place.sheet, place.cell) if isinstance(place, CellAddress) else (str(place), "")
    also = f" See also {', '.join(map(str, problem.also))}." if problem.also else ""
    return [_kind(problem), sheet, cell or None, problem.cause + also, problem.remedy or None]


def _accounts(reading: SiteReading) -> list[list[Cell]]:
    unused, tables = passed_over(reading.checked), reading.every_table
    return [
        [layout.READ, table.grid.name, None, _account(table, unused.get(name, Counter()))]
        for name in (sheet.table for sheet in inputs.SHEETS)
        if (table := tables.get(name)) and (table.rows or table.left_out)
    ]


def _account(table: Table, unused: Counter[str]) -> str:
    used = len(table.rows) - unused.total()
    if table.sheet.name == inputs.SETTINGS.name:
        used = sum(not is_blank(cell) for cell in table.cells.get("value", ()))
    left_out = Counter({reason: len(rows) for reason, rows in table.left_out.items()}) + unused
    reasons = listed([f"{count:,} as {reason}" for reason, count in left_out.most_common()])
    read = {*table.heading.indices.values(), *table.extras}
    headers = (
        shown(c) for at, c in enumerate(table.grid.rows[table.heading.row]) if at not in read
    )
    unread = [quote(each) for each in headers if each and each not in inputs.SETTINGS_HELP]
    sentences = [
        f"{counted(used, 'row')} used"
        + f", with {counted(table.repeats, 'repeated failure')}" * bool(table.repeats),
        f"{left_out.total():,} left out: {reasons}" if left_out else "None left out",
        f"Not read: {listed(unread, most=20)}" if unread else "Every column was read",
    ]
    return ". ".join(sentences) + "."
