"""The VBA inside a released workbook must reach every later Python."""

import pytest

from tests.compatibility.test_promises import FORMAT_1
from tests.excel.planner import result_rows, set_setting
from xlmaint.tables.schema import layout


def test_its_formulas_and_buttons_still_work(office, open_book):
    book = open_book(office, FORMAT_1.read_bytes())
    book.add_sheet("Scratch")
    assert book.enter("Scratch", "A1", "=MAINT_COST(Components.A:Z;100)") == [
        [pytest.approx(320.83176)]
    ]
    set_setting(book, "Set-up cost", 500)
    assert book.click("Replan") == "Done."
    multiples = [row["Multiple"] for row in result_rows(book, layout.INTERVALS)]
    assert multiples == [1, 1, 2, 2, 1, 3, 1, 1]
