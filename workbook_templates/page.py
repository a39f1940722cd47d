"""A worksheet under construction, whose values and formats may arrive in any order."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from itertools import product
from typing import Any

from workbook_templates import styles
from workbook_templates.styles import Look
from xlmaint.tables.grid import SHEET_ROWS, Block, Cell, column_letters

LAST_ROW = SHEET_ROWS - 1
_A4 = 9


@dataclass(frozen=True)
class Formula:
    """`value` is what previews show, since they calculate nothing."""

    text: str
    value: Cell = ""
    array: bool = False


def address(row: int, column: int, sheet: str = "") -> str:
    """$B$3, or 'Sheet'!$B$3."""
    return (f"'{sheet}'!" if sheet else "") + f"${column_letters(column)}${row + 1}"


class Page:
    """`sheet` is XlsxWriter's worksheet, for whatever is not a cell."""

    def __init__(self, workbook: Any, name: str) -> None:
        self.workbook = workbook
        self.sheet = workbook.add_worksheet(name)
        self.values: dict[tuple[int, int], Cell | Formula] = {}
        self._looks: dict[tuple[int, int], Look] = {}
        self._unhidden: set[int] = set()

    def put(self, row: int, column: int, value: Cell | Formula, look: Look | None = None) -> None:
        self.values[row, column] = value
        if look is not None:
            self.style(row, column, look)

    def link(self, row: int, column: int, sheet: str, look: Look) -> None:
        self.sheet.write_url(row, column, f"internal:'{sheet}'!A1")
        self.put(row, column, sheet, look)

    def paragraph(self, row: int, columns: range, text: str, look: Look) -> None:
        self.sheet.merge_range(row, columns[0], row, columns[-1], "", self._format(look))
        self.put(row, columns[0], text, look)

    def fill(self, block: Block) -> None:
        if block.unhides:
            self._unhidden.update(range(block.top, block.top + len(block.rows)))
        if block.clear_below:
            columns = range(block.left, block.left + block.width)
            for old in [at for at in self.values if at[0] >= block.top and at[1] in columns]:
                del self.values[old]
        for row, cells in enumerate(block.rows, block.top):
            for offset in range(block.width):
                self.put(row, block.left + offset, cells[offset] if offset < len(cells) else None)

    def value(self, row: int, column: int) -> Cell:
        value = self.values.get((row, column))
        return value.value if isinstance(value, Formula) else value

    def style(self, row: int, column: int, look: Look) -> None:
        self._looks[row, column] = look

    def keep_plain(self, rows: range, columns: range) -> None:
        """Keep the columns' formats out of these cells."""
        for at in product(rows, columns):
            self._looks.setdefault(at, styles.BASE)

    def style_column(self, column: int, width: float, look: Look, *, grouped: bool = False) -> None:
        self.sheet.set_column(column, column, width, self._format(look), {"level": int(grouped)})

    def expect_lines(self, lines: int, from_row: int) -> None:
        """Make room for wrapped text in LibreOffice, which does not fit rows when it opens a file.

        The height is not marked as chosen by hand, so Excel still fits each row to its text.
        """
        self.sheet.set_default_row(15 * lines + 1.5)
        self.sheet.original_row_height = self.sheet.default_row_height
        for row in range(from_row):
            self.sheet.set_row(row, 15)

    def hide_until_filled(self, rows: range) -> int:
        """Hide a chart's rows unless a block has shown them, and return their height in pixels."""
        for row in rows:
            self.sheet.set_row(row, 15, None, {"hidden": row not in self._unhidden})
        return 20 * len(rows)

    def highlight(self, area: tuple[int, int, int, int], formula: str, look: Look) -> None:
        """A conditional format. Keep areas equal or apart: LibreOffice mishandles overlaps."""
        rule = {"type": "formula", "criteria": formula, "format": self.workbook.add_format(look)}
        self.sheet.conditional_format(*area, rule)

    def validate(self, area: tuple[int, int, int, int], rule: Mapping[str, object]) -> None:
        # XlsxWriter only warns, and leaves the rule out, when it breaks one of Excel's limits.
        if self.sheet.data_validation(*area, dict(rule)):
            raise ValueError(f"{self.sheet.name}: Excel would refuse {rule}")

    def set_up_printing(self, *, landscape: bool = True, header_rows: range | None = None) -> None:
        if landscape:
            self.sheet.set_landscape()
        if header_rows:
            self.sheet.repeat_rows(header_rows[0], header_rows[-1])
        self.sheet.set_paper(_A4)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.65)
        self.sheet.set_footer("&L&8&F: &A&R&8Page &P of &N")

    def finish(self) -> None:
        """Write the cells. One without a format of its own takes its column's."""
        for row, column in sorted(self.values.keys() | self._looks.keys()):
            look = self._looks.get((row, column))
            self._write(row, column, self.values.get((row, column)), look and self._format(look))

    def _write(self, row: int, column: int, value: Cell | Formula, cell_format: Any) -> None:
        at = (row, column)
        if isinstance(value, Formula) and value.array:
            self.sheet.write_array_formula(*at, *at, value.text, cell_format, value.value)
        elif isinstance(value, Formula):
            self.sheet.write_formula(*at, value.text, cell_format, value.value)
        elif isinstance(value, str) and value:
            self.sheet.write_string(*at, value, cell_format)
        elif isinstance(value, date):
            self.sheet.write_datetime(*at, value, cell_format)
        else:
            self.sheet.write(*at, value, cell_format)

    def _format(self, look: Look) -> Any:
        return self.workbook.add_format(styles.BASE | look)
