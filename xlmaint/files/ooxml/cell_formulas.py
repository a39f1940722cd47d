"""Find a sheet's formulas, and keep the others whole when one of them is overwritten."""

from collections.abc import Iterator
from dataclasses import dataclass

from xlmaint.files.areas import WHOLE_SHEET, Area, column_number
from xlmaint.files.faults import refusal
from xlmaint.files.ooxml.markup import attributes_of, escape, unescape
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.ooxml.worksheet import CELL, FORMULA, Sheet
from xlmaint.tables.grid import cell_name


@dataclass(frozen=True)
class Formula:
    """A formula belongs to one cell, and shows its result in the cells of `filled`.

    One that has a `group` and no text shares the text of the group's first.
    `area` is what an array formula fills, or what a shared one is copied over.
    """

    row: int
    column: int
    text: str
    area: Area
    filled: Area
    group: str | None
    cell: bytes

    @property
    def address(self) -> str:
        """Return the name of the formula's cell, such as B3."""
        return cell_name(self.row, self.column)


def formulas_in(sheet: Sheet) -> Iterator[Formula]:
    """Yield the formulas of a sheet, row by row."""
    for row in sheet.rows_in(WHOLE_SHEET):
        if b"<f" not in sheet.rows[row]:
            continue
        for cell in CELL.finditer(sheet.rows[row]):
            found = cell[5] and FORMULA.search(cell[5])
            if found and (column := column_number(cell[1])) <= WHOLE_SHEET.right:
                named = attributes_of(found[1] or b"")
                own = Area(row, column, row, column)
                extent = Area.named(named["ref"]) if "ref" in named else own
                group = named.get("si") if named.get("t") == "shared" else None
                filled = extent if group is None else own
                text = unescape(found[2] or b"")
                yield Formula(row, column, text, extent, filled, group, cell[0])


def release_formulas(workbook: Workbook, sheet: Sheet, area: Area) -> None:
    """Make it safe to overwrite an area: no formula outside it may rest on one inside."""
    formulas = list(formulas_in(sheet))
    overwritten = [formula for formula in formulas if formula.filled.meets(area)]
    for formula in overwritten:
        if not area.covers(formula.filled):
            raise refusal(
                sheet.name,
                f"The formula here fills {formula.area}, where values have to be written.",
                "Move the formula further aside, or to a sheet of your own.",
                formula.address,
            )
    if overwritten:
        workbook.drop_calculation_chain()
    lost = {first.group: first for first in overwritten if first.group is not None and first.text}
    for formula in formulas:
        if formula.group in lost and not formula.filled.meets(area):
            sheet.put(formula.row, formula.column, unshared(formula, lost[formula.group]))


def unshared(formula: Formula, first: Formula) -> bytes:
    """Return the markup of a cell that shared the formula `first`, with a formula of its own."""
    from openpyxl.formula.translate import Translator

    text = Translator(f"={first.text}", first.address).translate_formula(formula.address)
    own = f"<f>{escape(text[1:])}</f>".encode()
    return FORMULA.sub(lambda _: own, formula.cell, count=1)
