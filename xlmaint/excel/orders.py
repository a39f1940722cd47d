"""Build the orders of a reply. XlmaintCalls.bas obeys them, and a saved one learns no more."""

from collections.abc import Iterable, Sequence

from xlmaint.excel.wire import Record, write_records
from xlmaint.files.areas import Area
from xlmaint.tables.grid import Block, Cell

Orders = list[Record]

_SINCE = {"unhide": 2, "name": 2}


def reply_text(orders: Iterable[Record]) -> str:
    """Turn orders into the text of a whole reply."""
    return write_records([*orders, Record("end")])


def known_in(version: int, orders: Orders) -> Orders:
    """Leave out the orders that are newer than a workbook. It has no use for them either."""
    return [each for each in orders if _SINCE.get(each.keyword, 1) <= version]


def send(label: str, sheet: str, reference: str = "") -> Orders:
    """Have the workbook ask again, with all of `sheet` or with what `reference` means on it."""
    return [Record("send", (label, sheet, reference))]


def value(rows: Sequence[Sequence[Cell]]) -> Orders:
    """Give a formula its result. Without this order, the formula gives #VALUE!."""
    return [Record("value", (len(rows), max(map(len, rows)))), *_rows(rows)]


def say(message: str) -> Orders:
    """Give a text as the result. A button shows it to the planner."""
    return value([[message]])


def fail(cause: str) -> Orders:
    """Tell the workbook that the call failed, and why."""
    return [Record("fail", (cause,))]


def write(block: Block) -> Orders:
    """Write a block, and clear the cells below it if the block asks for that."""
    orders = []
    height = len(block.rows)
    if height and block.width:
        place = (block.sheet, block.top, block.left, height, block.width)
        orders += [Record("write", place), *_rows(block.rows)]
    if block.unhides:
        orders.append(Record("unhide", (block.sheet, block.top, height)))
    if block.clear_below:
        orders.append(Record("clear", (block.sheet, block.top + height, block.left, block.width)))
    return orders


def enter(sheet: str, row: int, column: int, formula: str) -> Orders:
    """Enter a formula. For LibreOffice its commas become semicolons, and it may name no sheet."""
    return [Record("enter", (sheet, row, column, formula))]


def calculate() -> Orders:
    """Calculate now, since a button otherwise holds calculation back until it ends."""
    return [Record("calculate")]


def point_name(name: str, sheet: str, area: Area) -> Orders:
    """Make a hidden name stand for an area."""
    size = area.bottom - area.top + 1, area.right - area.left + 1
    return [Record("name", (sheet, area.top, area.left, *size, name))]


def add_sheet(sheet: str, *, hidden: bool = False) -> Orders:
    """Add a sheet to the workbook."""
    return [Record("add", (sheet, hidden))]


def select(sheet: str, cell: str = "") -> Orders:
    """Take the planner to a cell. If none is given, keep clear of the mark in A1."""
    return [Record("select", (sheet, cell or "A3"))]


def _rows(rows: Sequence[Sequence[Cell]]) -> Orders:
    return [Record("row", row) for row in rows]
