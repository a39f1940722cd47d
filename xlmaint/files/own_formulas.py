"""Keep the workbook's own formulas whole: point their names, and save their values with them."""

from functools import cache

from xlmaint.files.areas import Area
from xlmaint.files.ooxml.cells import CellReader, with_saved_value
from xlmaint.files.ooxml.workbook import SheetEntry, Workbook
from xlmaint.files.ooxml.worksheet import FORMULA, Sheet
from xlmaint.tables.grid import Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import MARK, Spot
from xlmaint.tables.schema.workings import named_ranges
from xlmaint.tables.write.formula_values import formula_values, row_of


def is_marked(book: Workbook, sheet: SheetEntry) -> bool:
    """Tell whether the sheet bears the mark of our result sheets."""
    if sheet.kind != "worksheet":
        return False
    return CellReader(book).values(book.open_sheet(sheet), Area(0, 0, 0, 0)) == {(0, 0): MARK}


def complete_own_formulas(book: Workbook) -> None:
    """Give the status cells and the charts' workings what a calculation would."""
    reader = CellReader(book)

    @cache
    def ours(name: str) -> Sheet | None:
        entry = book.sheet(name)
        return book.open_sheet(entry) if entry and is_marked(book, entry) else None

    @cache
    def row_in(name: str, row: int) -> dict[tuple[int, int], Cell]:
        return reader.values(sheet, Area(row, 0, row, 99)) if (sheet := ours(name)) else {}

    def cell_at(spot: Spot) -> Cell:
        return row_in(spot.sheet, spot.row).get((spot.row, spot.column))

    if ours(layout.WORKINGS.name) is None:
        return
    watched = [row_of(layout.WATCHED, row, cell_at) for row in range(layout.WATCHED.height or 0)]
    sheets = {each.name.casefold(): each.name for each in book.worksheets}
    for name, (sheet, cells) in named_ranges(watched, lambda n: sheets.get(n.casefold())).items():
        book.define_hidden(name, Area.named(cells).on(sheet))
    for spot, value in formula_values(cell_at).items():
        if home := ours(spot.sheet):
            _save_value(home, spot, value)


def _save_value(sheet: Sheet, spot: Spot, value: Cell) -> None:
    """A planner may have typed over the cell. Ours lie on the hidden sheet, or refer to it."""
    cell, hidden = sheet.row(spot.row).cells.get(spot.column, b""), layout.WORKINGS.name
    if FORMULA.search(cell) and (spot.sheet == hidden or hidden.encode() in cell):
        sheet.put(spot.row, spot.column, with_saved_value(cell, value))
