"""The ready workbooks as LibreOffice shows them."""

import openpyxl
import pytest

from tests.excel.office import Office
from xlmaint.cli import main
from xlmaint.files.templates import template_bytes
from xlmaint.tables.grid import cell_name
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import CHANGED, CURRENT

HEADER = ["Component", "Scale", "Shape", "Preventive cost", "Repair cost", "Last maintained"]


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    office = Office(tmp_path_factory.mktemp("home"))
    yield office
    office.close()


def opened_example(office, name):
    path = office.home / f"{name}.xlsx"
    path.write_bytes(template_bytes(name, macros=False))
    workbook = office.open(path)
    workbook.recalculate()
    return workbook


@pytest.fixture(scope="module")
def offshore(office):
    return opened_example(office, "offshore")


@pytest.fixture(scope="module")
def fleet(office):
    return opened_example(office, "fleet")


@pytest.fixture(scope="module")
def foreign(office):
    """A planner's own workbook, of one sheet and huge costs, after a command."""
    path = office.home / "own.xlsx"
    own = openpyxl.Workbook()
    own.active.title = "Bob's list"
    own.active.append(HEADER)
    own.active.append(["007", 0.02, 2, 45e6, 120e6, "2027-01-04"])
    own.save(path)
    assert main(["replan", str(path), "--setup-cost", "9e6", "--today", "2027-01-04"]) == 0
    return office.open(path)


def error_cells(workbook):
    return [
        (sheet, cell)
        for sheet in workbook.sheet_names()
        for row in workbook.read(sheet)
        for cell in row
        if isinstance(cell, dict)
    ]


def test_the_example_is_saved_with_every_result_and_no_error(offshore):
    assert offshore.read("Start", "E9:E12") == [[CURRENT]] * 4
    assert error_cells(offshore) == []


@pytest.mark.parametrize(
    ("example", "choice", "name", "column"),
    [
        ("fleet", layout.PLAN_CHOICE, "Yard", "Z"),
        ("offshore", layout.FIT_CHOICE, "Pump seal", "AE"),
        ("offshore", layout.WORKLOAD_CHOICE, "Instrument, per day", "AQ"),
    ],
)
def test_a_chart_follows_the_name_above_it(request, example, choice, name, column):
    book = request.getfixturevalue(example)

    def charted():
        caption = book.shown(choice.sheet, cell_name(choice.row + 1, choice.column - 1))
        return caption, book.read(layout.WORKINGS.name, f"{column}6:{column}125")

    at_first = charted()
    book.write(choice.sheet, cell_name(choice.row, choice.column), [[name]])
    caption, x_values = charted()
    assert caption.startswith(f"{name}:")
    assert x_values == sorted(x_values) != at_first[1]
    book.write(choice.sheet, cell_name(choice.row, choice.column), [["long gone"]])
    assert charted() == at_first


def test_results_brought_into_a_foreign_workbook_work_there(foreign):
    assert error_cells(foreign) == []
    assert foreign.read("Start", "E9:E10") == [[CURRENT]] * 2
    assert foreign.shown("Long-term plan", "H5").startswith("All components:")
    foreign.write("Bob's list", "C2", [[2.5]])
    assert foreign.read("Start", "E9:E10") == [[CHANGED]] * 2


def test_dates_and_numbers_of_any_size_are_readable(foreign):
    shown = [foreign.shown("Schedule", cell) for cell in ("B9", "D9", "F9", "G9")]
    assert shown == ["Mon 4 Jan 2027", "007", "4 Jan 2027", "45,000,000"]
    # One component alone: λ √((S + s) / c).
    assert foreign.shown("Long-term plan", "B5") == f"{0.02 * (54 / 120) ** 0.5:.4f}"


@pytest.mark.parametrize(
    ("value", "shown"),
    [(1234567.8, "1,234,568"), (3.456, "3.46"), (-3.456, "-3.46"), (-2e4, "-20,000.00")],
)
def test_a_saving_keeps_its_sign(offshore, value, shown):
    cell = cell_name(layout.REPLAY.top + 2, layout.REPLAY.column_of("Saving"))
    offshore.write("Simulation", cell, [[value]])
    assert offshore.shown("Simulation", cell) == shown
