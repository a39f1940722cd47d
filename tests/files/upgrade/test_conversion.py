from datetime import date

import pytest

from tests.files.structure import assert_sound
from tests.files.workbooks import opened, refused, saved
from tests.tables.books import component_cell, site_of
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes
from xlmaint.files.upgrade.conversion import workbook_from
from xlmaint.tables.grid import Grid
from xlmaint.tables.read.site_reader import read_site

HEADER = "Component;Scale;Shape;Preventive cost;Repair cost"
SETTINGS = "Setting;Value\nToday;2027-01-04\nSet-up cost;100"


def book_of(**texts):
    rows = {name: [line.split(";") for line in text.split("\n")] for name, text in texts.items()}
    return {name: Grid(name, [[c or None for c in row] for row in rows[name]]) for name in texts}


@pytest.fixture
def move(tmp_path):
    def move(book, purpose="solve"):
        """The new workbook's bytes and grids, once it is known to give the same site."""
        data = workbook_from(book, template_bytes(None, True)).data
        assert_sound(data, ".xlsm")
        moved = read_book(saved(tmp_path, data))
        if purpose:
            assert site_of(moved, purpose) == site_of(book, purpose)
        return data, moved

    return move


@pytest.mark.parametrize(("case", "purpose"), [("paper", "replan"), ("valve-seats", "fit")])
def test_a_folder_of_csv_files_gives_the_same_site(shared, move, case, purpose):
    _, moved = move(read_book(shared / "cases" / case), purpose)
    assert isinstance(moved["Usage" if case == "paper" else "History"].rows[1][0], date)


def test_cells_keep_their_addresses_and_get_their_types(move):
    table = "Pumps\n\nBeta;Tag;Scale (days);s;c;Weight;Code;Last maintained\n"
    table += "1,5;007;70;1.200,50;9;12;01;28/03/2025\n2;=1+1;14;80;9;7.5;02;02/05/2025"
    _, moved = move(book_of(components=table, settings=SETTINGS), "replan")
    assert moved["Components"].rows[3:] == [
        [1.5, "007", 70, 1200.5, 9, 12, "01", date(2025, 3, 28)],
        [2, "=1+1", 14, 80, 9, 7.5, "02", date(2025, 5, 2)],
    ]
    assert [row[:2] for row in moved["Settings"].rows[1:3]] == [
        ["Today", date(2027, 1, 4)],
        ["Set-up cost", 100],
    ]


def test_help_and_validation_find_the_planners_columns(move):
    table = "Title\nShape;Scale;ID;s;c\n2;8;Pump;5;9"
    history = "Event;Asset;Date\nfailure;Pump;2026-01-01"
    data, _ = move(book_of(components=table, settings=SETTINGS, history=history))
    template, workbook = opened(template_bytes(None, True)), opened(data)
    sheet = workbook["Components"]
    assert (
        sheet["A2"].comment.text == template["Components"][component_cell("shape", 1)].comment.text
    )
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A3", "$2:$2")
    assert "Last maintained" in [cell.value for cell in sheet[2]]
    rules = {v.errorTitle: v for v in workbook["History"].data_validations.dataValidation}
    assert str(rules["Event"].sqref) == "A2:A1048576"
    assert rules["Component"].formula1.startswith("'Components'!$C$3:$C$")


def test_text_that_settles_a_doubtful_number_stays_text(move):
    table = f"{HEADER}\nA;8 weeks;1,5;5;9\nB;1,200;2,5;6;9"
    _, moved = move(book_of(components=table, settings=SETTINGS))
    assert moved["Components"].rows[2][:5] == ["B", "1,200", "2,5", 6, 9]


def test_mapped_columns_and_values_still_hold(move):
    mapping = "Column;Your column;Means\nDate;Closed;\nEvent;;failure"
    history = "Closed;Asset\n2026-01-01;A\n2026-02-01;A"
    book = book_of(
        components=f"{HEADER}\nA;8;2;5;9", settings=SETTINGS, history=history, mapping=mapping
    )
    _, moved = move(book, "fit")
    assert moved["History"].rows[0] == ["Closed", "Asset", "Cost"]


def test_a_misspelt_header_is_not_silenced_by_an_empty_column(move):
    table = f"{HEADER};Max intreval\nA;8;2;5;9;4"
    _, moved = move(book_of(components=table, settings=SETTINGS), None)
    with refused("Max interval"):
        read_site(moved, "solve")


def test_a_bare_number_of_the_1904_system_stays_the_same_day(move):
    rows = [[*HEADER.split(";"), "Last maintained"], ["A", 8.0, 2.0, 5.0, 9.0, 44000.0]]
    book = book_of(settings=SETTINGS) | {"Components": Grid("Components", rows, date1904=True)}
    assert move(book, "replan")[1]["Components"].date1904


def test_other_sheets_come_along_under_names_that_are_allowed():
    book = book_of(components=f"{HEADER}\nA;8;2;5;9", Schedule="Shifts;2", **{"a[1]": "x"})
    moved = workbook_from(book, template_bytes(None, False))
    workbook = opened(moved.data)
    assert [workbook[name]["A1"].value for name in ("Schedule (2)", "a_1_")] == ["Shifts", "x"]
    assert [note.place.sheet for note in moved.notes] == ["Schedule", "a[1]"]
