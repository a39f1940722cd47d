"""The formulas that watch the inputs, evaluated by LibreOffice against Python's stamps."""

import math
from datetime import date, datetime
from itertools import count

import pytest

from tests.excel.office import Office
from tests.tables.books import component_cell
from workbook_templates.examples.offshore import OFFSHORE
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes
from xlmaint.files.writing import write_blocks
from xlmaint.tables.grid import Block, Grid
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.schema.workings import CHANGED, CURRENT
from xlmaint.tables.write.blocks import stamp_blocks
from xlmaint.tables.write.fingerprint import fingerprint

BLANK = template_bytes(None, macros=False)
INPUTS = [sheet.name for sheet in inputs.SHEETS]
FILE_NUMBERS = count()


def written(workbook, blocks):
    return write_blocks(workbook, blocks, template=BLANK)


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    """In German, where decimal commas would trip a careless formula."""
    office = Office(tmp_path_factory.mktemp("home"), "de-DE")
    yield office
    office.close()


def stamped(path, sheets):
    book = read_book(path, lambda names: [name for name in names if name in INPUTS])
    path.write_bytes(written(path.read_bytes(), stamp_blocks(sheets, book)))


def offshore_file(office, *extra):
    path = office.home / f"{next(FILE_NUMBERS)}.xlsx"
    filled = [Block(name, 0, 0, 26, grid.rows) for name, grid in OFFSHORE.book().items()]
    path.write_bytes(written(written(BLANK, filled), extra))
    stamped(path, [layout.SCHEDULE, layout.PLAN])
    return path


def states(workbook):
    """What Start says of the schedule, the long-term plan, the fit and the simulation."""
    return [row[0] for row in workbook.read("Start", "E9:E12")]


def state(workbook):
    return states(workbook)[0]


@pytest.fixture(scope="module")
def offshore(office):
    return office.open(offshore_file(office))


def test_only_results_that_were_made_have_a_state(offshore):
    assert states(offshore) == [CURRENT, CURRENT, "", ""]
    assert offshore.read("Schedule", "B3") == [[""]]


@pytest.mark.parametrize(
    ("sheet", "cell", "value"),
    [
        pytest.param("Components", component_cell("shape", 2), 2.801, id="a decimal"),
        pytest.param("Components", "C2", 46001, id="one in many thousands"),
        pytest.param("Components", "C2", "", id="a cleared cell"),
        pytest.param(
            "Components", component_cell("expected_use", 2), 0, id="a zero in place of a blank"
        ),
        pytest.param("Components", component_cell("meter", 2), "Turbine B", id="one letter"),
        pytest.param("Components", "A40", "New", id="a row below the table"),
        pytest.param("Settings", "B3", "year", id="a word as long as the last"),
        pytest.param("Usage", "C2", 1, id="an old reading"),
        pytest.param("History", "A900", 46000, id="a date below the table"),
        pytest.param("Overrides", "D2", 46500, id="another date"),
        pytest.param("Mapping", "A2", "Usage", id="a sheet that was empty"),
    ],
)
def test_an_edit_is_seen_and_so_is_undoing_it(offshore, sheet, cell, value):
    before = offshore.read(sheet, cell)
    offshore.write(sheet, cell, [[value]])
    edited, warning = state(offshore), offshore.read("Schedule", "B3")[0][0]
    offshore.write(sheet, cell, before)
    assert (edited, state(offshore)) == (CHANGED, CURRENT)
    assert warning.startswith(CHANGED)


def test_two_values_that_change_places_are_seen(offshore):
    first, second = component_cell("shape", 2), component_cell("scale", 2)
    before = offshore.read("Components", f"{first}:{second}")
    offshore.write("Components", first, [before[0][::-1]])
    swapped = state(offshore)
    offshore.write("Components", first, before)
    assert swapped == CHANGED


def test_notes_on_a_result_sheet_are_no_input(offshore):
    offshore.write("Schedule", "M9", [["ask the vendor"]])
    assert state(offshore) == CURRENT


def test_deleted_rows_and_sheets_break_nothing(office):
    workbook = office.open(offshore_file(office))
    workbook.delete_rows("Components", 1, 25)
    assert state(workbook) == CHANGED
    workbook = office.open(offshore_file(office))
    workbook.remove_sheet("Usage")
    workbook.recalculate()
    assert state(workbook) == CHANGED


def test_solving_does_not_make_an_old_schedule_look_current(office):
    path = offshore_file(office)
    path.write_bytes(written(path.read_bytes(), [Block("Components", 1, 2, 1, [[3.0]])]))
    stamped(path, [layout.PLAN])
    assert states(office.open(path))[:2] == [CHANGED, CURRENT]


@pytest.mark.parametrize(
    "cells",
    [
        ["泵 3", "007", "1,5", "1.5", " ", "=1+1", "line\nbreak", "'quoted", "x" * 300, "TRUE"],
        [True, False, -3.25, 0.0, 1.0, 1e-9, 997.0, 123456789012.0, datetime(2026, 5, 1, 13, 7, 9)],
        [4.5e17],
        ["🔧 spanner", "carriage\r\nreturn"],
    ],
    ids=["texts", "numbers", "huge", "uneven texts"],
)
def test_awkward_cells_count_the_same_in_both(office, cells):
    path = offshore_file(office, Block("Components", 1, 16, 1, [[cell] for cell in cells]))
    assert state(office.open(path)) == CURRENT


def test_a_long_log_is_watched_from_end_to_end(office):
    rows = [[date(2020, 1, 1), f"Meter {row % 50}", row * 17.3] for row in range(3_000)]
    workbook = office.open(offshore_file(office, Block("Usage", 1, 0, 3, rows)))
    assert state(workbook) == CURRENT
    workbook.write("Usage", "C5", [[52.9]])
    assert state(workbook) == CHANGED


def test_the_doors_may_differ_in_blanks_and_in_how_they_give_dates():
    from_file = Grid("Components", [["Date", "Meter"], [date(2027, 1, 4), "A"]], top=1, left=1)
    live = Grid(
        "Components", [[""] * 4, ["", "Date", "Meter", ""], [None, 46391.0, "A"], [None] * 4]
    )
    assert fingerprint({"Components": from_file}) == fingerprint({"Components": live})


def test_the_sums_are_those_that_saved_workbooks_compute():
    found = fingerprint({"Components": Grid("Components", [["A", 1000.5]])})
    a1, b1 = 0.618034 + 1.324718, 0.618034 + 2 * 1.324718
    squares = 17 * 18 * 35 // 6
    detail = math.sin(a1 + 1) + math.sin(a1 + 65 * squares) + math.sin(b1 + 1000.5 - 997)
    assert (found.detail, found.total) == pytest.approx((detail, 1000.5), abs=1e-9)
