import math
import re
from datetime import date, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.structure import assert_sound
from tests.files.workbooks import (
    FIRST_SHEET,
    Builder,
    changed_parts,
    has_macros,
    opened,
    parts,
    refused,
    with_sheet,
    workbook_of,
    written,
)
from xlmaint.files.formats.xlsx import read_xlsx
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.templates import template_bytes
from xlmaint.files.writing import fitted_to, write_blocks
from xlmaint.tables.grid import Block, CellError
from xlmaint.tables.schema import layout

DAY = date(2027, 3, 14)


def values(data, sheet="Data"):
    return [list(row) for row in opened(data)[sheet].iter_rows(values_only=True)]


def test_values_arrive_as_what_they_are():
    row = ["=1+1", "007", " a ", "@home", "泵 3", "#N/A", 0.1 + 0.2, 3, np.float64(2.5), True]
    sheet = opened(written(workbook_of(Data=[]), Block("Data", 0, 0, 10, [row])))["Data"]
    assert [cell.value for cell in sheet[1]] == row
    assert "".join(cell.data_type for cell in sheet[1]) == "ssssssnnnb"


def test_what_a_cell_cannot_hold_does_not_break_the_file():
    row = [math.nan, math.inf, CellError("#DIV/0!"), date(1850, 1, 1), "😜" * 20_000]
    assert values(written(workbook_of(Data=[]), Block("Data", 0, 0, 5, [row]))) == [
        ["#NUM!", "#NUM!", "#DIV/0!", "1850-01-01", "😜" * 16_383]
    ]


@settings(max_examples=60)
@given(st.lists(st.text(min_size=1) | st.text("_x0041\r\n\x00<&", min_size=1), min_size=1))
def test_any_text_comes_back_the_same(texts):
    data = written(workbook_of(Data=[]), Block("Data", 0, 0, len(texts), [texts]))
    assert read_xlsx(Workbook(data), list)["Data"].rows == [texts]


def test_control_characters_are_spelt_as_the_standard_says():
    data = written(workbook_of(Data=[]), Block("Data", 0, 0, 1, [["a\x1b_x0041_"]]))
    assert b">a_x001B__x005F_x0041_<" in parts(data)[FIRST_SHEET]


@pytest.mark.parametrize("date1904", [False, True])
def test_a_date_is_never_shown_as_a_number(date1904):
    builder = Builder(date_1904=date1904)
    sheet = builder.sheet("Data")
    sheet.write("A1", 5, builder.add_format({"bold": True, "num_format": "0.00"}))
    sheet.write_blank("B1", None, builder.add_format({"num_format": "d mmm"}))
    moment = datetime(2027, 3, 14, 8, 30)
    data = written(builder.data(), Block("Data", 0, 0, 3, [[DAY, DAY, moment]]))
    first, second, third = opened(data)["Data"][1]
    assert [first.value.date(), second.value.date(), third.value] == [DAY, DAY, moment]
    assert first.font.bold
    assert second.number_format == "d mmm"
    assert values(written(data, Block("Data", 0, 0, 1, [[5]])))[0][0] == 5


def test_a_cell_keeps_its_style_or_takes_its_rows_or_columns():
    builder = Builder()
    sheet = builder.sheet("Data")
    sheet.set_column("A:B", 9, builder.add_format({"num_format": "0.0"}))
    sheet.set_row(1, None, builder.add_format({"num_format": "0.00"}))
    sheet.write("B1", 1, builder.add_format({"num_format": "0.000"}))
    data = written(builder.data(), Block("Data", 0, 0, 2, [[1, 2], [3, 4]]))
    formats = [[cell.number_format for cell in row] for row in opened(data)["Data"]]
    assert formats == [["0.0", "0.000"], ["0.00", "0.00"]]


def test_notes_beside_a_result_stay_and_no_old_rows_remain():
    data = workbook_of(Data=[["left", "old", "old", "right"]] * 3)
    data = written(data, Block("Data", 0, 1, 2, [["long", n] for n in range(5)], True))
    data = written(data, Block("Data", 1, 1, 2, [["short"]], True))
    assert values(data) == [
        ["left", "long", 0, "right"],
        ["left", "short", None, "right"],
        ["left", None, None, "right"],
    ]


def test_the_stated_extent_covers_the_new_rows():
    data = written(workbook_of(Data=[[1]]), Block("Data", 4, 2, 1, [[2]]))
    assert opened(data, read_only=True)["Data"].calculate_dimension() == "A1:C5"


def test_a_merge_that_would_hide_a_value_is_parted():
    builder = Builder()
    sheet = builder.sheet("Data")
    for area in ("A1:B1", "A2:B2"):
        sheet.merge_range(area, "", builder.add_format())
    data = written(builder.data(), Block("Data", 0, 0, 2, [["title"], [1, 2]]))
    assert list(map(str, opened(data)["Data"].merged_cells)) == ["A1:B1"]


def test_a_sheet_in_an_unusual_spelling_is_written_to():
    data = with_sheet("<sheetData><row><c><v>1</v></c><c t='s'><v>0</v></c></row></sheetData>")
    assert values(written(data, Block("data", 0, 0, 1, [[2]]))) == [[2, "shared"]]


def test_only_the_written_sheet_and_the_workbook_change_and_always_alike():
    before = workbook_of(Data=[["a", 1]], Other=[["b", "=1+1"]])
    block = Block("Data", 0, 0, 2, [["c", 2]], True)
    after = written(before, block)
    assert changed_parts(before, after) == {FIRST_SHEET, "xl/workbook.xml"}
    assert b'fullCalcOnLoad="1"' in parts(after)["xl/workbook.xml"]
    assert written(before, block) == after == written(after, block)


def test_more_rows_than_a_sheet_has_are_refused():
    with refused("do not fit"):
        written(workbook_of(Data=[]), Block("Data", 2**20 - 1, 0, 1, [[1], [2]]))


class TestSheetsNamedLikeOurs:
    def test_the_planners_own_are_refused_all_at_once(self):
        data = workbook_of(schedule=[["Shifts"]], Start=[[None, "Hello"]])
        with refused("Rename it") as caught:
            written(data, layout.SCHEDULE.mark(), layout.START.mark())
        assert [problem.place.sheet for problem in caught.value.problems] == ["schedule", "Start"]

    def test_one_that_is_not_written_to_is_no_obstacle(self):
        before = workbook_of(Simulation=[["Mine"]])
        assert FIRST_SHEET not in changed_parts(before, written(before, layout.START.mark()))

    def test_an_empty_one_becomes_ours(self):
        data = written(workbook_of(Schedule=[], Data=[]), layout.SCHEDULE.mark())
        workbook = opened(data)
        assert workbook.sheetnames[:2] == ["Schedule", "Data"]
        assert workbook["Schedule"].conditional_formatting

    def test_a_chart_sheet_is_refused(self):
        builder = Builder()
        builder.sheet("Data", [[1]])
        chart = builder.add_chart({"type": "line"})
        chart.add_series({"values": "=Data!$A$1:$A$1"})
        builder.add_chartsheet("Fit").set_chart(chart)
        with refused("Fit: .*your own"):
            write_blocks(builder.data(), [layout.FIT.mark()], template=template_bytes(None, False))


class TestKinds:
    def test_an_xlsx_gets_neither_macros_nor_buttons_but_keeps_its_comments(self):
        template = template_bytes("paper", True)
        data = fitted_to("Site.XLSX", template)
        assert_sound(data, ".xlsx")
        assert (has_macros(template), has_macros(data)) == (True, False)
        assert "xl/vbaProject.bin" not in parts(data)
        assert opened(data)["Components"]["A1"].comment

    def test_a_button_that_excel_saved_goes_in_all_its_forms(self, shared):
        data = fitted_to("a.xlsx", (shared / "workbooks" / "simulation.xlsm").read_bytes())
        assert_sound(data, ".xlsx")
        assert not re.search(rb"ctrlProp|compatExt|<control", b"".join(parts(data).values()))
        assert "xl/charts/chart1.xml" in parts(data)

    def test_an_xlsm_only_changes_its_content_type(self):
        before = workbook_of(Data=[[1]])
        after = fitted_to("Site.xlsm", before)
        assert_sound(after, ".xlsm")
        assert changed_parts(before, after) == {"[Content_Types].xml"}
        assert fitted_to("Site.xlsm", after) is after

    @pytest.mark.parametrize("name", ["Site.csv", "Site.xls", "Site"])
    def test_other_kinds_are_refused(self, name):
        with refused("Only .xlsx and .xlsm"):
            fitted_to(name, workbook_of(Data=[]))
