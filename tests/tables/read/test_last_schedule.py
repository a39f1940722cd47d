from dataclasses import replace
from datetime import date

import pytest

from tests.tables.write.made_up import Sheets, activity, day, occasion, schedule, system_schedule
from xlmaint.problems import InputError
from xlmaint.tables.grid import Grid
from xlmaint.tables.read.last_schedule import read_schedule
from xlmaint.tables.schema import layout

FIRST = layout.OCCASIONS.top + 1
DONE = layout.OCCASIONS.column_of("Done on")


@pytest.fixture
def grid():
    """Two occasions on one day, as in a plan made by the hour, and a later one."""
    occasions = (occasion(3, "007", "B"), occasion(3, "C"), occasion(9, activity("B", visit=2)))
    return Sheets(schedule(system_schedule("North", *occasions))).grid("Schedule")


def read(grid):
    return read_schedule({grid.name: grid})


def listed(grid):
    return [(each.date, each.system, each.component) for each in read(grid)]


VISITS = [
    (day(3), "North", "007"),
    (day(3), "North", "B"),
    (day(3), "North", "C"),
    (day(9), "North", "B"),
]


def test_what_was_written_is_read_back(grid):
    assert listed(grid) == VISITS
    assert [each.mark for each in read(grid)] == [None] * 4


def test_an_entry_on_a_heading_holds_for_its_visits_unless_they_have_their_own(grid):
    grid.rows[FIRST][DONE] = "x"
    grid.rows[FIRST + 2][DONE] = day(1)
    grid.rows[FIRST + 4][DONE] = "  "
    assert [(each.mark, each.address.cell) for each in read(grid)] == [
        ("x", "E8"),
        (day(1), "E10"),
        (None, "E12"),
        (None, "E14"),
    ]


def test_a_heading_whose_visits_all_have_entries_is_no_stray(grid):
    for row in range(FIRST, FIRST + 3):
        grid.rows[row][DONE] = "x"
    assert [each.address.cell for each in read(grid) if each.mark] == ["E9", "E10"]


@pytest.mark.parametrize(
    ("date1904", "zero"), [(False, date(1899, 12, 30)), (True, date(1904, 1, 1))]
)
def test_dates_may_come_as_serial_numbers(grid, date1904, zero):
    rows = [[float((c - zero).days) if type(c) is date else c for c in row] for row in grid.rows]
    assert listed(replace(grid, rows=rows, date1904=date1904)) == VISITS


def test_inserted_rows_and_columns_do_not_matter(grid):
    rows = [[*row[:3], "mine", *row[3:]] for row in grid.rows]
    rows[2:2] = [[], []]
    rows[FIRST + 4 : FIRST + 4] = [[None, "a note"]]
    assert listed(replace(grid, rows=rows)) == VISITS


def test_an_entry_beside_no_activity_is_refused(grid):
    grid.rows.append([None] * DONE + ["x"])
    with pytest.raises(InputError, match="Schedule!E15: This Done on entry"):
        read(grid)


def test_a_missing_empty_or_foreign_sheet_holds_no_visits(grid):
    assert read_schedule({}) == []
    assert read(Grid("Schedule", [])) == []
    assert read(Grid("Schedule", [["xlmaint"]])) == []
    assert read(replace(grid, rows=[["My rota"], *grid.rows[1:]])) == []
