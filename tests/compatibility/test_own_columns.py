"""A planner's own columns in a workbook of format 1 may have names that format 2 took."""

from datetime import date

import pytest

from tests.compatibility.test_promises import FORMAT_1, printed
from tests.files.structure import assert_sound
from tests.files.workbooks import add_sheets, opened, saved, workbook_of, written
from xlmaint.cli import main
from xlmaint.files.reading import read_book
from xlmaint.tables.grid import Block
from xlmaint.tables.schema import layout

OWN = [["Includes", "Retires"], ["C2", date(2027, 1, 20)], ["grease", None], [None, "soon"]]
FORMULAS = [
    "=Components!B2*Components!D3",
    '=INDEX(Components!A:Z,3,MATCH("Includes",Components!1:1,0))',
    '=VLOOKUP("C3",Components!A:S,19,FALSE)',
]
FIGURES = [8 * 225, "grease", "soon"]


def with_own_columns():
    data = written(FORMAT_1.read_bytes(), Block("Components", 0, 17, 2, OWN))
    crews = [["Trade", "Hours", "Per"], ["Ours", 0, "day"]]
    return add_sheets(data, workbook_of(Mine=[FORMULAS], Crews=crews), ["Mine", "Crews"])


@pytest.fixture
def workbook(tmp_path):
    return saved(tmp_path, with_own_columns(), "Site.xlsm")


def schedule_of(capsys, path):
    capsys.readouterr()
    found = printed(capsys, "replan", path, "--dry-run")
    return found["systems"], [each["cause"] for each in found["notes"]]


def test_they_change_no_result_before_or_after_an_upgrade(workbook, capsys):
    released, released_notes = schedule_of(capsys, FORMAT_1)
    schedule, notes = schedule_of(capsys, workbook)
    assert schedule == released
    assert ["is taken to be your own" in each for each in set(notes) - {*released_notes}] == [
        True
    ] * 3

    notes = [each["cause"] for each in printed(capsys, "upgrade", workbook)["notes"]]
    assert sum("is kept apart" in each for each in notes) == 3
    assert layout.format_number(read_book(workbook)) == layout.FORMAT
    assert schedule_of(capsys, workbook) == (released, released_notes)


def test_an_upgrade_leaves_every_cell_and_formula_where_it_was(workbook):
    before = opened(workbook.read_bytes())
    assert main(["upgrade", str(workbook)]) == 0
    assert_sound(workbook.read_bytes(), ".xlsm")
    after = opened(workbook.read_bytes())
    assert [cell.value for cell in after["Mine"][1]] == FORMULAS
    for name in ("Components", "Usage", "History", "Opportunities", "Overrides", "Crews"):
        filled = [cell for row in before[name] for cell in row if cell.value is not None]
        assert [after[name][cell.coordinate].value for cell in filled] == [c.value for c in filled]


def test_after_an_upgrade_our_own_column_of_that_name_is_read(workbook, capsys):
    assert main(["upgrade", str(workbook)]) == 0
    ours = read_book(workbook)["Components"].rows[0].index("xlmaint Retires")
    retired = Block("Components", 1, ours, 1, [[date(2027, 1, 5)]])
    workbook.write_bytes(written(workbook.read_bytes(), retired))
    ((schedule,), _) = schedule_of(capsys, workbook)
    visited = {a["component"] for each in schedule["occasions"] for a in each["activities"]}
    assert visited == {f"C{number}" for number in range(2, 9)}
