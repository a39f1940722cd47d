"""The hidden sheet's formulas: whether results are current, and which curve each chart shows."""

from workbook_templates import styles
from workbook_templates.page import Formula, Page, address
from workbook_templates.result_parts import body, draw_heading, last_column
from xlmaint.tables.grid import column_letters
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import ResultSheet, Table
from xlmaint.tables.schema.workings import (
    CHOOSERS,
    CREW_PLOT,
    MAX_CURVES,
    Chooser,
    state_spots,
    watch_names,
)
from xlmaint.tables.write.fingerprint import sheet_formulas, state_formula

NAME = layout.WORKINGS.name


def name_cell(chooser: Chooser, index: int) -> tuple[int, int]:
    return chooser.names.top + 1, chooser.left + index


def name_range(chooser: Chooser, index: int) -> list[str | int]:
    return [NAME, *name_cell(chooser, index), *name_cell(chooser, index)]


def point_range(chooser: Chooser, index: int) -> list[str | int]:
    top, column = chooser.names.top + 2, chooser.left + index
    return [NAME, top, column, top + layout.CURVE_POINTS - 1, column]


def all_names(chooser: Chooser) -> str:
    top, left = chooser.names.top, chooser.names.left
    return f"{address(top + 1, left, NAME)}:{address(top + MAX_CURVES, left)}"


def state_address(sheet: ResultSheet) -> str:
    """Where the workings say whether the result on `sheet` is up to date."""
    spot = state_spots(sheet)[0]
    return address(spot.row, spot.column, NAME)


def draw_workings(page: Page) -> None:
    draw_heading(page, layout.WORKINGS, last_column(layout.FIT_PLOTS))
    page.fill(layout.WORKINGS.heading(f"{layout.WORKINGS.purpose} Please leave it as it is."))
    page.sheet.set_column(1, CREW_PLOT.left + 3, 18)
    page.sheet.hide()
    _draw_states(page, *_draw_live_sums(page))
    for chooser in CHOOSERS:
        _draw_chooser(page, chooser)


def _draw_chooser(page: Page, chooser: Chooser) -> None:
    top, left = chooser.names.top, chooser.left

    def copy(table: Table, row: int, position: str) -> None:
        for index in range(len(table.columns)):
            letters = column_letters(table.left + index)
            text = f"=INDEX(${letters}:${letters},{table.top + 1}+{position})"
            page.put(row, left + index, Formula(text))

    found = f'=IFERROR(MATCH({chooser.choice_name}&"",{all_names(chooser)},0),1)'
    page.put(top, left, Formula(found))
    chosen = address(top, left)
    copy(chooser.names, top + 1, chosen)
    for point in range(layout.CURVE_POINTS):
        copy(chooser.points, top + 2 + point, f"({chosen}-1)*{layout.CURVE_POINTS}+{point + 1}")


def _draw_live_sums(page: Page) -> tuple[str, str]:
    table = layout.WATCHED
    first, _, last, right = body(table)
    page.put(table.top, right + 1, "Detail now")
    page.put(table.top, right + 2, "Total now")
    for row in range(first, last + 1):
        whole, placed, spelled = watch_names(row - first)
        detail, total = sheet_formulas(whole, placed, spelled, address(row, right))
        page.put(row, right + 1, Formula(f"={detail}", array=True))
        page.put(row, right + 2, Formula(f"={total}"))
    details, totals = (f"{address(first, at)}:{address(last, at)}" for at in (right + 1, right + 2))
    return details, totals


def _draw_states(page: Page, details: str, totals: str) -> None:
    for sheet, stamp in layout.STAMPS.items():
        detail, total = (address(stamp.row, stamp.column + offset) for offset in (0, 1))
        page.put(stamp.row, stamp.column - 1, sheet.name, styles.LEFT)
        state = state_spots(sheet)[0]
        formula = Formula(f"={state_formula(details, totals, detail, total)}")
        page.put(state.row, state.column, formula)
