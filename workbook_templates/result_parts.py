"""How the parts of a result sheet look: its heading, its figures and its tables."""

from workbook_templates import styles
from workbook_templates.page import LAST_ROW, Page
from xlmaint.tables.schema.layout_parts import Column, ResultSheet, Table

TAG_WIDTH = 1.5


def draw_heading(page: Page, sheet: ResultSheet, last_column: int) -> None:
    page.sheet.hide_gridlines(2)
    page.sheet.set_tab_color(styles.TEAL)
    page.sheet.set_row(0, 36)
    page.sheet.set_row(1, 21)
    page.style_column(0, TAG_WIDTH, styles.UNSEEN)
    page.fill(sheet.mark())
    # Away from the mark, which one stray key would otherwise delete.
    page.sheet.set_selection(2, 0, 2, 0)
    for column in range(last_column + 1):
        page.style(0, column, styles.BAND)
    page.style(0, 0, styles.BAND | styles.UNSEEN)
    page.style(0, 1, styles.TITLE)
    page.style(1, 1, styles.REMARK)


def draw_figures(page: Page, table: Table) -> None:
    """A strip of large numbers, each under its label."""
    page.sheet.set_row(table.top + 1, 24)
    page.sheet.set_row(table.top + 2, 9)
    for index, column in enumerate(table.columns, table.left):
        page.style(table.top, index, styles.FIGURE_LABEL)
        page.style(table.top + 1, index, styles.CELLS[column.style] | styles.FIGURE | styles.SHRINK)
        _explain(page, table.top, index, column)


def draw_table(page: Page, table: Table) -> None:
    """A table of fixed height formats its cells; one of any height owns its whole columns."""
    page.sheet.set_row(table.top, 33)
    for index, column in enumerate(table.columns, table.left):
        look = styles.CELLS[column.style] | styles.RULED
        look |= {} if column.style in ("text", "remark") else styles.SHRINK
        page.style(table.top, index, styles.HEADER | styles.aligned_as(look))
        _explain(page, table.top, index, column)
        if table.height is None:
            page.style_column(index, column.width, look)
        for row in range(table.top + 1, table.top + 1 + (table.height or 0)):
            page.style(row, index, look)
    if table.height is None:
        page.keep_plain(range(table.top), range(table.left, last_column(table) + 1))


def draw_section(page: Page, row: int, title: str, column: int = 1) -> None:
    page.sheet.set_row(row, 24)
    page.put(row, column, title, styles.SECTION)


def body(table: Table, header: str | None = None) -> tuple[int, int, int, int]:
    """The area beneath the header: all of it, or one column."""
    last_row = LAST_ROW if table.height is None else table.top + table.height
    if header:
        return table.top + 1, table.column_of(header), last_row, table.column_of(header)
    return table.top + 1, table.left, last_row, last_column(table)


def last_column(table: Table) -> int:
    return table.left + len(table.columns) - 1


def _explain(page: Page, row: int, index: int, column: Column) -> None:
    if column.help:
        page.validate((row, index, row, index), {"validate": "any", "input_message": column.help})
