"""Put a block of values into a sheet."""

from collections.abc import Sequence
from functools import cache

from xlmaint.files.areas import Area
from xlmaint.files.faults import refusal
from xlmaint.files.ooxml.cell_formulas import release_formulas
from xlmaint.files.ooxml.cells import spell_cell
from xlmaint.files.ooxml.excel_tables import adjust_tables
from xlmaint.files.ooxml.markup import children, discard, is_on
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.ooxml.worksheet import Row, Sheet, style_of
from xlmaint.tables.grid import SHEET_COLUMNS, SHEET_ROWS, Block, Cell, column_letters

_BLANK = (None, "")
_letters = cache(column_letters)


def fill(workbook: Workbook, sheet: Sheet, block: Block) -> None:
    """Write a block into a sheet, and adjust the formulas, merges and tables in its way."""
    for number in range(block.top, block.top + len(block.rows)) if block.unhides else ():
        row = sheet.row(number)
        row.attributes.pop("hidden", None)
        sheet.store(number, row)
    if not block.width or not (block.rows or block.clear_below):
        return
    area, end = Area.of(block), block.top + len(block.rows)
    if end > SHEET_ROWS or area.right >= SHEET_COLUMNS:
        raise refusal(
            sheet.name,
            f"{len(block.rows):,} rows of {block.width:,} cells do not fit in the sheet.",
            "Plan less far ahead, or split the site over several workbooks.",
        )
    release_formulas(workbook, sheet, area)
    old_rows = [(number, ()) for number in sheet.rows_in(area._replace(top=end))]
    for number, values in [*enumerate(block.rows, block.top), *old_rows]:
        if values or number in sheet.rows:
            row = sheet.row(number)
            _fill_row(workbook, sheet, row, area, values[: block.width])
            sheet.store(number, row)
    if block.rows:
        sheet.include(area._replace(bottom=end - 1))
    _unmerge(sheet, block)
    adjust_tables(workbook, sheet, block)


def _fill_row(
    workbook: Workbook, sheet: Sheet, row: Row, area: Area, values: Sequence[Cell]
) -> None:
    new: dict[int, Cell] = {
        column: None for column in row.cells if area.left <= column <= area.right
    }
    new |= {column: value for column, value in enumerate(values, area.left) if value not in _BLANK}
    number = row.attributes["r"]
    for column, value in new.items():
        old, inherited = row.cells.pop(column, None), sheet.inherited_style(row, column)
        style = style_of(old) if old else inherited
        if value is not None or style != inherited:
            row.cells[column] = spell_cell(workbook, _letters(column) + number, style, value)
    if not is_on(row.attributes.get("customHeight")):
        row.attributes.pop("ht", None)  # It fitted the old text; without it the row fits anew.


def _unmerge(sheet: Sheet, block: Block) -> None:
    """Split the merged cells that would hide a value of the block."""
    for group in list(children(sheet.root, "mergeCells")):
        for merged in list(group):
            if _hides_a_value(Area.named(merged.get("ref", "")), block):
                discard(merged)
                group.set("count", str(len(group)))
        if not len(group):
            discard(group)


def _hides_a_value(merged: Area, block: Block) -> bool:
    first = max(merged.top, block.top)
    rows = block.rows[first - block.top : max(merged.bottom + 1 - block.top, 0)]
    return any(
        value not in _BLANK and merged.holds(row, column) and (row, column) != merged[:2]
        for row, values in enumerate(rows, first)
        for column, value in enumerate(values[: block.width], block.left)
    )
