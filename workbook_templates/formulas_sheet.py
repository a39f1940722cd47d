"""The macro workbook's page on the formulas: what to type, and where.

No formula is entered beforehand. It would start Python whenever the workbook was opened, and show
an error wherever macros are off.
"""

from workbook_templates import styles
from workbook_templates.page import Page
from workbook_templates.result_parts import draw_heading, draw_section
from xlmaint.excel.formulas import FORMULAS
from xlmaint.tables.schema.layout_parts import ResultSheet

FORMULAS_SHEET = ResultSheet(
    "Formulas", "For use in any cell. They follow each edit, with no button."
)

_FIRST_ROW = 4
_WIDTHS = (26, *[14] * 8)
_TRY_ROW = _FIRST_ROW + len(FORMULAS) + 5


def draw_formulas(page: Page) -> None:
    draw_heading(page, FORMULAS_SHEET, len(_WIDTHS))
    page.fill(FORMULAS_SHEET.heading(FORMULAS_SHEET.purpose))
    page.sheet.set_tab_color(styles.NAVY)
    for column, width in enumerate(_WIDTHS, 1):
        page.style_column(column, width, {})
    draw_section(page, _FIRST_ROW - 1, "With no arguments, the first three use your sheets")
    text = styles.CELLS["text"] | styles.RULED
    for row, formula in enumerate(FORMULAS, _FIRST_ROW):
        page.sheet.set_row(row, 34)
        page.put(row, 1, formula.name, text | {"bold": True, "font_color": styles.NAVY})
        page.paragraph(
            row, range(2, len(_WIDTHS) + 1), f"{formula.summary}\n={formula.signature}", text
        )
    draw_section(page, _TRY_ROW - 5, "Try one")
    suggestion = "Type this in the yellow cell:   =MAINT_PLAN()"
    page.put(_TRY_ROW - 4, 1, suggestion, styles.LEFT | {"bold": True})
    page.put(_TRY_ROW - 3, 1, "It gives what Solve gives, and follows each edit.", styles.REMARK)
    remark = "Before Excel 2021, and in LibreOffice, select an area and press Ctrl+Shift+Enter."
    page.put(_TRY_ROW - 2, 1, remark, styles.REMARK)
    page.style(_TRY_ROW, 1, styles.ENTRY)
    page.set_up_printing()
