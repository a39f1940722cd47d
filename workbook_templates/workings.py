"""The hidden sheet's formulas: whether results are current, and which curve each chart shows."""

from dataclasses import dataclass

from workbook_templates import styles
from workbook_templates.page import Formula, Page, address
from workbook_templates.result_parts import body, draw_heading, last_column
from xlmaint.tables.grid import column_letters
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import ResultSheet, Spot, Table
from xlmaint.tables.write.fingerprint import CURRENT, sheet_formulas, state_formula
from xlmaint.tables.write.presentation import MAX_CURVES

NAME = layout.WORKINGS.name


@dataclass(frozen=True)
class Chooser:
    """Copies the curve that the planner names in `choice`, or else the first, to a fixed place.

    From column `left`, the header's row gets the curve's number, the next its row of `names`, and
    those below its `points`.
    """

    choice: Spot
    names: Table
    points: Table
    left: int

    def name_cell(self, index: int) -> tuple[int, int]:
        return self.names.top + 1, self.left + index

    def name_range(self, index: int) -> list[str | int]:
        return [NAME, *self.name_cell(index), *self.name_cell(index)]

    def point_range(self, index: int) -> list[str | int]:
        top, column = self.names.top + 2, self.left + index
        return [NAME, top, column, top + layout.CURVE_POINTS - 1, column]

    def all_names(self) -> str:
        top, left = self.names.top, self.names.left
        return f"{address(top + 1, left, NAME)}:{address(top + MAX_CURVES, left)}"

    def draw(self, page: Page) -> None:
        choice = address(self.choice.row, self.choice.column, self.choice.sheet)
        # Through INDIRECT, because the chart's own sheet may be missing from a planner's workbook.
        found = f'=IFERROR(MATCH(INDIRECT("{choice}")&"",{self.all_names()},0),1)'
        page.put(self.names.top, self.left, Formula(found, 1))
        chosen = address(self.names.top, self.left)
        self._copy(page, self.names, self.names.top + 1, 0, chosen)
        for point in range(layout.CURVE_POINTS):
            position = f"({chosen}-1)*{layout.CURVE_POINTS}+{point + 1}"
            self._copy(page, self.points, self.names.top + 2 + point, point, position)

    def _copy(self, page: Page, table: Table, row: int, first_position: int, position: str) -> None:
        for index in range(len(table.columns)):
            letters = column_letters(table.left + index)
            value = page.value(table.top + 1 + first_position, table.left + index)
            text = f"=INDEX(${letters}:${letters},{table.top + 1}+{position})"
            page.put(row, self.left + index, Formula(text, value or 0))


COST_CURVE = Chooser(layout.PLAN_CHOICE, layout.CURVE_NAMES, layout.COST_CURVES, 25)
FIT_PLOT = Chooser(layout.FIT_CHOICE, layout.PLOT_NAMES, layout.FIT_PLOTS, 30)
CREW_PLOT = Chooser(layout.WORKLOAD_CHOICE, layout.CREW_NAMES, layout.CREW_PLOTS, 42)


def state_cell(sheet: ResultSheet) -> tuple[int, int]:
    """Where the workings say whether the result on `sheet` is up to date."""
    stamp = layout.STAMPS[sheet]
    return stamp.row, stamp.column + 2


def draw_workings(page: Page) -> None:
    draw_heading(page, layout.WORKINGS, last_column(layout.FIT_PLOTS))
    page.fill(layout.WORKINGS.heading(f"{layout.WORKINGS.purpose} Please leave it as it is."))
    page.sheet.set_column(1, CREW_PLOT.left + 3, 18)
    page.sheet.hide()
    _draw_states(page, *_draw_live_sums(page))
    COST_CURVE.draw(page)
    FIT_PLOT.draw(page)
    CREW_PLOT.draw(page)


def _draw_live_sums(page: Page) -> tuple[str, str]:
    table = layout.WATCHED
    first, _, last, right = body(table)
    page.put(table.top, right + 1, "Detail now")
    page.put(table.top, right + 2, "Total now")
    for row in range(first, last + 1):
        references = (address(row, column) for column in range(table.left, right + 1))
        detail, total = sheet_formulas(*references)
        page.put(row, right + 1, Formula(f"={detail}", 0, array=True))
        page.put(row, right + 2, Formula(f"={total}", 0))
    details, totals = (f"{address(first, at)}:{address(last, at)}" for at in (right + 1, right + 2))
    return details, totals


def _draw_states(page: Page, details: str, totals: str) -> None:
    for sheet, stamp in layout.STAMPS.items():
        detail, total = (address(stamp.row, stamp.column + offset) for offset in (0, 1))
        state = "" if page.value(stamp.row, stamp.column) is None else CURRENT
        page.put(stamp.row, stamp.column - 1, sheet.name, styles.LEFT)
        formula = state_formula(details, totals, detail, total)
        page.put(*state_cell(sheet), Formula(f"={formula}", state))
