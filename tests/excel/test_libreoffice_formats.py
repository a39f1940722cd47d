"""The VBA inside a released workbook must reach every later Python."""

import pytest

from tests.compatibility.test_own_columns import FIGURES, with_own_columns
from tests.compatibility.test_promises import FORMAT_1, FORMAT_2
from tests.excel.planner import command, result_rows, set_setting, spill, value, why
from tests.files.workbooks import saved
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


@pytest.mark.parametrize("upgraded", [False, True])
def test_a_planners_own_columns_stay_theirs(office, open_book, tmp_path, upgraded):
    path = saved(tmp_path, with_own_columns(), "Own.xlsm")
    if upgraded:
        command("upgrade", path)
    book = open_book(office, path.read_bytes())
    book.recalculate()
    assert book.read("Mine", "A1:C1") == [FIGURES]
    assert value(book, "=MAINT_COST(Components.A:Z;100)") == pytest.approx(320.83176)
    assert book.click("Replan").startswith("Done.")
    multiples = [row["Multiple"] for row in result_rows(book, layout.INTERVALS)]
    assert multiples == [1, 1, 3, 3, 1, 4, 1, 2]


def test_in_format_2_formulas_and_buttons_read_the_task_list(office, open_book):
    book = open_book(office, FORMAT_2.read_bytes())
    assert value(book, "=MAINT_COST(Components.A1:W3;50)") == pytest.approx(1000 / 16)
    assert book.click("Replan").startswith("Done.")
    assert [row["Multiple"] for row in result_rows(book, layout.INTERVALS)][:2] == [1, 4]


def test_stopped_now_is_the_same_by_button_formula_and_command(office, open_book):
    book = open_book(office, FORMAT_2.read_bytes())
    expected = command("now", book.path, "--hours", 3, "--dry-run")["jobs"]
    expected = [[each["component"], pytest.approx(each["saves"])] for each in expected]
    assert len(expected) == 2
    assert [[row[0], row[3]] for row in spill(book, "=MAINT_NOW(3)", 9, 4)[1:]] == expected
    book.write("Stopped now", "C4", [[3]])
    assert book.click("Stopped now").startswith("Done.")
    assert [[r["Component"], r["Saves"]] for r in result_rows(book, layout.STOP_JOBS)] == expected
    assert "Nowhere" in why(book, '=MAINT_NOW(3;"Nowhere")')
