"""Work out what the workbook's own formulas give, since Protected View and previews do not."""

import math
from collections.abc import Callable

from xlmaint.tables.grid import Cell
from xlmaint.tables.schema import layout, workings
from xlmaint.tables.schema.layout_parts import Spot, Table
from xlmaint.tables.schema.workings import MAX_CURVES, Chooser
from xlmaint.tables.write.fingerprint import state_of

Cells = Callable[[Spot], Cell]
_HIDDEN = layout.WORKINGS.name


def formula_values(cell_at: Cells) -> dict[Spot, Cell]:
    """Return the value of each formula, from the plain values of the result sheets."""
    values = _states(cell_at)
    for chooser in workings.CHOOSERS:
        values |= _chosen(chooser, cell_at)
    return values


def row_of(table: Table, row: int, cell_at: Cells) -> list[Cell]:
    """Return the cells in a row of a table, counted from 0 below its header."""
    columns = range(table.left, table.left + len(table.columns))
    return [cell_at(Spot(table.sheet, table.top + 1 + row, column)) for column in columns]


def _states(cell_at: Cells) -> dict[Spot, Cell]:
    table = layout.SUMS_THEN
    rows = [row_of(table, row, cell_at) for row in range(table.height or 0)]
    sums = [[each if isinstance(each, int | float) else 0.0 for each in row] for row in rows]
    values: dict[Spot, Cell] = {
        Spot(_HIDDEN, row, column): each
        for row, of_sheet in enumerate(sums, table.top + 1)
        for column, each in enumerate(of_sheet, table.left - len(of_sheet))
    }
    detail, total = map(math.fsum, zip(*sums, strict=True))
    for sheet, result in workings.MADE_WITH.items():
        stamp = layout.STAMPS[result]
        beside = Spot(_HIDDEN, stamp.row, stamp.column + 1)
        state = state_of((detail, total), cell_at(stamp), cell_at(beside))
        spot, words = workings.warning(sheet)
        values |= dict.fromkeys(workings.state_spots(result), state)
        values[spot] = words if state == workings.CHANGED else ""
    return values


def _chosen(chooser: Chooser, cell_at: Cells) -> dict[Spot, Cell]:
    top, names = chooser.names.top, [row_of(chooser.names, at, cell_at) for at in range(MAX_CURVES)]
    choice = cell_at(chooser.choice)
    wanted = f"{choice:g}" if isinstance(choice, float) else str(choice or "").casefold()
    at = next((at for at, row in enumerate(names) if wanted == str(row[0]).casefold()), 0)
    first = at * layout.CURVE_POINTS
    points = (row_of(chooser.points, first + each, cell_at) for each in range(layout.CURVE_POINTS))
    rows: list[list[Cell]] = [[at + 1.0], names[at], *points]
    values: dict[Spot, Cell] = {
        Spot(_HIDDEN, row, column): each or 0.0
        for row, cells in enumerate(rows, top)
        for column, each in enumerate(cells, chooser.left)
    }
    return values | {chooser.caption: names[at][-1] if names[0][0] else chooser.if_none}
