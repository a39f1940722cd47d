"""Drive a spreadsheet program through every formula and button, and report what came of each.

What it should give is what the same workbook gives without a spreadsheet program.
"""

import math
import platform
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from xlmaint import __version__
from xlmaint.excel import formulas
from xlmaint.excel.arguments import BLANK, OwnSheets
from xlmaint.files.number_formats import serial_of
from xlmaint.files.site_file import inputs_of
from xlmaint.files.templates import template_bytes
from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.tables.actions import Action, perform
from xlmaint.tables.grid import Block, Book, Cell, Grid, cell_name
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import Table

_SCRATCH = "Formulas"
_BUTTONS: dict[str, tuple[Action, Table]] = {
    "XlmaintSolve": ("solve", layout.INTERVALS),
    "XlmaintReplan": ("replan", layout.OCCASIONS),
    "XlmaintStoppedNow": ("now", layout.STOP_JOBS),
    "XlmaintFit": ("fit", layout.FITS),
    "XlmaintSimulate": ("simulate", layout.POLICIES),
}
# M(x) = 100 (x / 8)² has its best interval at 8 √(25 / 100), and a move by 1 costs 2 × 100 / 8².
_WITH_ARGUMENTS: dict[str, Cell] = {
    "=MAINT_INTERVAL(8,2,25,100)": 4.0,
    "=MAINT_PENALTY(8,2,100,4,1)": 3.125,
    "=ROUND(INDEX(MAINT_FIT(A40:A42,10),1,2),6)": round(3 / math.log(1000 / 189), 6),
    '=IFERROR(MAINT_INTERVAL(8,-2,25,100),"caught")': "caught",
}


class Spreadsheet(Protocol):
    """A spreadsheet is a program with a workbook open. Dates come and go as their numbers."""

    description: str

    def read(self, sheet: str, cells: str) -> Sequence[Sequence[Any]]:
        """Return the values of some cells, as rows."""

    def write(self, sheet: str, cell: str, value: Cell) -> None:
        """Put a value in a cell."""

    def enter(self, sheet: str, cell: str, formula: str) -> None:
        """Enter a formula, which is given in Excel's English spelling."""

    def press(self, macro: str) -> str:
        """Run a button's macro, and return how that ended."""


@dataclass(frozen=True)
class Verdict:
    """A verdict says whether one check passed, what was found, and how long that took."""

    check: str
    passed: bool
    found: str
    seconds: float


def workbook() -> bytes:
    """Return the workbook that the spreadsheet must have open."""
    return template_bytes("paper", macros=True)


def run(spreadsheet: Spreadsheet) -> list[Verdict]:
    """Carry out every check. One that fails, even by an error, does not stop the rest."""
    return [_verdict(*each) for each in _checks(spreadsheet, inputs_of(workbook()))]


def report(spreadsheet: Spreadsheet, verdicts: Sequence[Verdict]) -> str:
    """Return the verdicts as text."""
    passed = sum(each.passed for each in verdicts)
    lines = [
        f"xlmaint {__version__} in {spreadsheet.description}, on {platform.platform()}.",
        f"{passed} of {len(verdicts)} checks passed on {date.today()}.",
        *(
            f"{'passed' if v.passed else 'FAILED'} {v.seconds:6.2f} s  {v.check}: {v.found}"
            for v in verdicts
        ),
    ]
    return "\n".join(lines) + "\n"


def _checks(host: Spreadsheet, book: Book) -> Iterator[tuple[str, Callable[[], Cell], Cell]]:
    def formula(text: str, cell: str = "B30") -> Cell:
        host.enter(_SCRATCH, cell, text)
        value: Cell = host.read(_SCRATCH, cell)[0][0]
        return value

    def cost_after_an_edit() -> Cell:
        formula("=MAINT_COST()")
        host.write("Settings", "B2", 1000.0)
        value: Cell = host.read(_SCRATCH, "B30")[0][0]
        host.write(_SCRATCH, "B30", None)
        host.write("Settings", "B2", 100.0)
        return value

    def why() -> Cell:
        formula("=MAINT_INTERVAL(8,-2,25,100)")
        return formula("=LEFT(MAINT_WHY(B30),6)", "C30")

    own, dearer = OwnSheets("", [], sheets=book), Grid("", [[1000.0]])
    yield "Self-test", lambda: host.press("XlmaintSelfTest").split(":")[0], "10 of 10 checks passed"
    for name in sorted(formulas.READ_THE_WORKBOOK):
        table = formulas.FUNCTIONS[name](own, BLANK)
        text = f"=INDEX({name}(),{len(table)},1)" if len(table) > 1 else f"={name}()"
        yield text, partial(formula, text), table[-1][0]
    yield "It follows an edit", cost_after_an_edit, formulas.MAINT_COST(own, dearer)[0][0]
    for row, age in enumerate((3.0, 7.0, 9.0), 40):
        host.write(_SCRATCH, f"A{row}", age)
    for text, expected in _WITH_ARGUMENTS.items():
        yield text, partial(formula, text), expected
    yield "MAINT_WHY", why, "shape:"
    for macro, (action, result) in _BUTTONS.items():
        block = next(
            b
            for b in perform(action, book).blocks
            if b.sheet == result.sheet and b.top == result.top
        )
        yield macro, partial(_pressed, host, macro, block), "Done."
    yield "XlmaintMarkDone", partial(_marked_done, host, book), "preventive"


def _pressed(host: Spreadsheet, macro: str, expected: Block) -> Cell:
    """Spoil a result, press its button, and see that every cell of it is as it should be."""
    sheet, top, left = expected.sheet, expected.top, expected.left
    host.write(sheet, cell_name(top, left + expected.width - 1), "spoilt")
    outcome = host.press(macro)
    corner = cell_name(top + len(expected.rows) - 1, left + expected.width - 1)
    found = host.read(sheet, f"{cell_name(top, left)}:{corner}")
    for row, (wanted, cells) in enumerate(zip(expected.rows, found, strict=True), top):
        for column, pair in enumerate(zip(wanted, cells, strict=False), left):
            if outcome == "Done." and not _is_same(*pair):
                return f"{sheet}!{cell_name(row, column)} is {pair[1]!r}, not {pair[0]!r}."
    return outcome


def _marked_done(host: Spreadsheet, book: Book) -> Cell:
    table, today = layout.OCCASIONS, perform("solve", book).site.settings.today or date.today()
    host.write(table.sheet, cell_name(table.top + 1, table.column_of("Done on")), f"{today}")
    outcome = host.press("XlmaintMarkDone")
    event: Cell = host.read("History", "C2")[0][0]
    return event if outcome == "Done." else outcome


def _verdict(name: str, find: Callable[[], Cell], expected: Cell) -> Verdict:
    start = time.perf_counter()
    try:
        found = find()
    except Exception as error:
        found = repr(error)
    passed = _is_same(expected, found)
    shown = str(found) if passed else f"{found}, where {expected} is right"
    return Verdict(name, passed, shown, time.perf_counter() - start)


def _is_same(expected: Cell, found: Cell) -> bool:
    expected = serial_of(expected, False) if isinstance(expected, date) else expected
    if isinstance(expected, int | float) and isinstance(found, int | float):
        return math.isclose(expected, found, rel_tol=1e-9, abs_tol=1e-9)
    return (expected or "") == (found or "")


class _Excel:
    def __init__(self, book: Any) -> None:
        self._book, self.description = book, f"Excel {book.app.version}"

    def read(self, sheet: str, cells: str) -> Sequence[Sequence[Any]]:
        rows = self._book.sheets[sheet][cells].options(ndim=2, err_to_str=True).value
        return [[serial_of(c, False) if isinstance(c, date) else c for c in row] for row in rows]

    def write(self, sheet: str, cell: str, value: Cell) -> None:
        self._book.sheets[sheet][cell].value = value

    def enter(self, sheet: str, cell: str, formula: str) -> None:
        self._book.sheets[sheet][cell].formula = formula

    def press(self, macro: str) -> str:
        self._book.macro(macro)()
        return str(self._book.macro("XlmaintOutcome")())


@contextmanager
def in_excel() -> Iterator[Spreadsheet]:
    """Open the workbook in an Excel of its own. That is hidden, so no message box waits."""
    import xlwings as xw

    try:
        program = xw.App(visible=False, add_book=False)
    except Exception as error:
        problem = Problem(CellAddress("Excel"), "It could not be started.", "Is it installed?")
        raise InputError([problem]) from error
    folder = Path(tempfile.mkdtemp())
    try:
        (path := folder / "xlmaint trial.xlsm").write_bytes(workbook())
        yield _Excel(program.books.open(str(path)))
    finally:
        program.quit()
        shutil.rmtree(folder, ignore_errors=True)
