"""One whole workbook, from the blocks that fill it."""

import io
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

import xlsxwriter  # type: ignore[import-untyped]

from workbook_templates.examples.example import Example
from workbook_templates.formulas_sheet import FORMULAS_SHEET, draw_formulas
from workbook_templates.input_sheets import draw_input_sheet
from workbook_templates.page import Formula, Page
from workbook_templates.result_sheets import draw_result_sheet
from workbook_templates.start_sheet import draw_buttons, draw_start
from workbook_templates.vba_project import build_vba_project
from workbook_templates.workings import draw_workings
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.own_formulas import complete_own_formulas
from xlmaint.tables.grid import Block
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.write.formula_values import formula_values

# Fixed, so that the same source builds the same bytes.
CREATED = datetime(2026, 12, 21, 8)

_INPUTS = sorted(inputs.SHEETS, key=lambda sheet: sheet is not inputs.COMPONENTS)
_RESULTS = layout.RESULT_SHEETS[1:-1]


def workbook_bytes(example: Example, blocks: Iterable[Block], *, macros: bool) -> bytes:
    data = io.BytesIO()
    workbook = xlsxwriter.Workbook(data, {"in_memory": True})
    workbook.set_properties({"title": example.title, "author": "xlmaint", "created": CREATED})
    workbook.set_size(1900, 1100)
    workbook.set_tab_ratio(88)
    outputs = (*_RESULTS, *[FORMULAS_SHEET] * macros, layout.WORKINGS)
    names = [layout.START.name, *(each.name for each in _INPUTS), *(each.name for each in outputs)]
    pages = {name: Page(workbook, name) for name in names}
    for block in blocks:
        pages[block.sheet].fill(block)

    draw_workings(pages[layout.WORKINGS.name])
    draw_start(pages[layout.START.name], example.title, example.about, macros=macros)
    for input_sheet in _INPUTS:
        draw_input_sheet(pages[input_sheet.name], input_sheet)
    for result_sheet in _RESULTS:
        draw_result_sheet(pages[result_sheet.name], result_sheet)
    if macros:
        draw_formulas(pages[FORMULAS_SHEET.name])
        beside_figures = (layout.SCHEDULE_FIGURES.top, layout.OCCASIONS.column_of("Cost"))
        draw_buttons(pages[layout.SCHEDULE.name], ("Replan", "Mark done"), *beside_figures, 44)
        draw_buttons(pages[layout.STOP.name], ("Stopped now",), layout.STOP_HOURS.row, 3, 38)
        code_names = [f"Sheet{number}" for number in range(1, len(pages) + 1)]
        for page, code_name in zip(pages.values(), code_names, strict=True):
            page.sheet.set_vba_name(code_name)
        workbook.set_vba_name("ThisWorkbook")
        workbook.add_vba_project(io.BytesIO(build_vba_project(code_names)), is_stream=True)

    _complete_formulas(pages)
    for page in pages.values():
        page.finish()
    workbook.close()
    return _with_names(data.getvalue())


def _complete_formulas(pages: dict[str, Page]) -> None:
    """XlsxWriter takes the charts' saved points from these values."""
    values = formula_values(lambda spot: pages[spot.sheet].value(spot.row, spot.column))
    for spot, value in values.items():
        cells, at = pages[spot.sheet].values, (spot.row, spot.column)
        formula = cells[at]
        assert isinstance(formula, Formula)
        cells[at] = replace(formula, value=value)


def _with_names(data: bytes) -> bytes:
    """XlsxWriter cannot hide a name."""
    workbook = Workbook(data)
    complete_own_formulas(workbook)
    return workbook.to_bytes()
