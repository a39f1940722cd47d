"""Build the orders of a reply. XlmaintCalls.bas obeys them, and ignores any it does not know."""

from collections.abc import Iterable, Sequence

from xlmaint.excel.wire import Record, write_records
from xlmaint.tables.grid import Block, Cell

Orders = list[Record]


def reply_text(orders: Iterable[Record]) -> str:
    """Turn orders into the text of a whole reply."""
    return write_records([*orders, Record("end")])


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


def add_sheet(sheet: str, *, hidden: bool = False) -> Orders:
    """Add a sheet to the workbook."""
    return [Record("add", (sheet, hidden))]


def select(sheet: str, cell: str = "") -> Orders:
    """Take the planner to a cell, or to A1 if none is given."""
    return [Record("select", (sheet, cell or "A1"))]


def _rows(rows: Sequence[Sequence[Cell]]) -> Orders:
    return [Record("row", row) for row in rows]
