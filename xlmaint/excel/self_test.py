"""Run the Self-test button: the paper's example, through this computer's own cells and formulas."""

import math
from dataclasses import dataclass
from datetime import date

from xlmaint import __version__
from xlmaint.excel import orders
from xlmaint.excel.live_sheets import LiveSheets
from xlmaint.excel.orders import Orders
from xlmaint.excel.request import Request
from xlmaint.problems import InputError
from xlmaint.tables.grid import Block, Cell, Grid
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import ResultSheet

SHEET = ResultSheet("Self-test", "The example of Wildeman and Dekker (1997). You may delete this.")

_READ_BACK = "read back"
_DAY = date(2027, 1, 4)
_EXAMPLE: list[list[Cell]] = [
    ["Component", "Scale", "Shape", "Preventive cost", "Repair cost", "Last maintained"],
    ["C1", 8, 1.7, 105, 92, _DAY],
    ["C2", 7, 1.7, 225, 182, _DAY],
    ["C3", 9, 2, 345, 28, _DAY],
    ["C4", 14, 2, 165, 30, _DAY],
    ["C5", 6, 1.7, 500, 172, _DAY],
    ["C6", 15, 2, 345, 30, _DAY],
    ["C7", 3, 1.25, 105, 90, _DAY],
    ["C8", 5, 1.75, 345, 50, _DAY],
]
_EXAMPLE_TOP, _CHECKS_TOP = 19, 4
_TABLE, _TODAY = "B20:G28", "G21"
_VERDICT, _FOUND = 1, 3


@dataclass(frozen=True)
class _Check:
    """A check expects a formula's value or, without one, to read back what it wrote to a cell."""

    name: str
    expected: Cell
    formula: str = ""


# The paper gives T = 11.6 weeks, a cost of 321 a week, and multiples 1, 1, 3, 3, 1, 4, 1, 2.
_CHECKS = (
    _Check("Numbers keep every digit", math.pi / 1000),
    _Check("Dates stay dates", _DAY),
    _Check("Text stays text", "=007"),
    _Check("Any alphabet", "泵 Øλ"),
    _Check("MAINT_COST", 321, f"=ROUND(MAINT_COST({_TABLE},100),0)"),
    _Check("MAINT_PLAN: base interval", 11.6, f"=ROUND(INDEX(MAINT_PLAN({_TABLE},100),2,3),1)"),
    _Check("MAINT_PLAN: multiple of C6", 4, f"=INDEX(MAINT_PLAN({_TABLE},100),7,2)"),
    _Check(
        "MAINT_SCHEDULE: first occasion",
        "81 days",
        f'=(INDEX(MAINT_SCHEDULE({_TABLE},100,{_TODAY}),2,1)-{_TODAY})&" days"',
    ),
    _Check("Bad input gives an error", "caught", f'=IFERROR(MAINT_COST({_TABLE},-1),"caught")'),
    _Check("MAINT_WHY gives its cause", "setup_cost", "=LEFT(MAINT_WHY(D13),10)"),
)


def run(request: Request) -> Orders:
    """Return the orders that write the checks, or that report on them once they are read back."""
    sheets = LiveSheets(request, [SHEET.name])
    if written := request.grids.get(_READ_BACK):
        return _report(written, request)
    try:
        return sheets.fetch([]) or sheets.write(_blocks()) + _formulas_and_read_back()
    except InputError as error:
        return orders.say(str(error))


def _blocks() -> list[Block]:
    rows = [
        [None, check.expected, None if check.formula else check.expected, check.name]
        for check in _CHECKS
    ]
    return [
        SHEET.heading(SHEET.purpose),
        Block(SHEET.name, _CHECKS_TOP - 1, 1, 4, [["Result", "Expected", "Found", "Check"], *rows]),
        Block(SHEET.name, _EXAMPLE_TOP, 1, len(_EXAMPLE[0]), _EXAMPLE),
    ]


def _formulas_and_read_back() -> Orders:
    entered: Orders = []
    for row, check in enumerate(_CHECKS, _CHECKS_TOP):
        entered += orders.enter(SHEET.name, row, _FOUND, check.formula) if check.formula else []
    return entered + orders.calculate() + orders.send(_READ_BACK, SHEET.name)


def _report(written: Grid, request: Request) -> Orders:
    found = [layout.cell_at(written, _CHECKS_TOP + row, _FOUND) for row in range(len(_CHECKS))]
    passed = [value == check.expected for value, check in zip(found, _CHECKS, strict=True)]
    failed = [check.name for check, ok in zip(_CHECKS, passed, strict=True) if not ok]
    summary = (
        f"{sum(passed)} of {len(_CHECKS)} checks passed: xlmaint {__version__} in "
        f"{request.program}, through the {request.route} route."
    )
    if failed:
        summary += f" Failed: {'; '.join(failed)}. Run 'xlmaint doctor' in a terminal."
    verdicts = [["passed" if ok else "FAILED"] for ok in passed]
    return [
        *orders.write(Block(SHEET.name, _CHECKS_TOP, _VERDICT, 1, verdicts)),
        *orders.write(Block(SHEET.name, _CHECKS_TOP + len(_CHECKS) + 1, 1, 1, [[summary]])),
        *orders.select(SHEET.name),
        *orders.say(summary),
    ]
