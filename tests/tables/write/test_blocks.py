import math
from datetime import date, datetime

import pytest

from tests.tables.write.made_up import (
    NOW,
    Sheets,
    activity,
    occasion,
    plan,
    schedule,
    system_plan,
    system_schedule,
)
from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.tables.schema import layout
from xlmaint.tables.write import blocks
from xlmaint.tables.write.blocks import result_blocks
from xlmaint.tables.write.checks_sheet import problem_blocks

SCHEDULE = schedule(system_schedule("", occasion(3, "A", "B")))


def test_every_sheet_that_is_written_gets_the_mark():
    sheets = Sheets(SCHEDULE)
    unwritten = {sheet.name for sheet in layout.RESULT_SHEETS} - set(sheets.cells)
    assert unwritten == {"Fit", "Simulation", "Stopped now", "Workload", layout.SOURCES.name}
    assert all(layout.is_ours(sheets.grid(name)) for name in sheets.cells)


def test_no_two_blocks_share_a_cell():
    taken = []
    for block in result_blocks(SCHEDULE, (), {}, NOW):
        rows = range(block.top, 400 if block.clear_below else block.top + len(block.rows))
        taken += [(block.sheet, row, block.left + at) for row in rows for at in range(block.width)]
    assert len(taken) == len(set(taken))


def test_solving_stamps_the_plan_alone_and_replanning_both():
    solved, replanned = Sheets(plan()), Sheets(SCHEDULE)
    stamped = [layout.STAMPS[layout.PLAN], layout.STAMPS[layout.SCHEDULE]]
    assert [solved.at(spot) is not None for spot in stamped] == [True, False]
    assert [replanned.at(spot) is not None for spot in stamped] == [True, True]
    assert solved.grid("Start").rows[layout.HEADLINES[layout.PLAN].row][2:] == [
        "An occasion every 10 weeks, costing 5,218 a year: 2,609 less than each component alone.",
        datetime(2027, 1, 6, 9, 30),
    ]


def test_errors_come_first_and_leave_the_results_alone():
    note = Problem(CellAddress("Usage"), "Assumed.", severity="note")
    error = Problem(CellAddress("Components", "B4"), "Bad.", "Mend it.", also=(note.place,))
    sheets = Sheets(SCHEDULE)
    before = sheets.table(layout.OCCASIONS), sheets.headline(layout.SCHEDULE)
    sheets.write(problem_blocks([note, error]))
    assert [list(row.values()) for row in sheets.table(layout.PROBLEMS)] == [
        ["Error", "Components", "B4", "Bad. See also Usage.", "Mend it."],
        ["Note", "Usage", None, "Assumed.", None],
    ]
    assert sheets.at(layout.STATUS).startswith("Stopped by 1 error")
    assert (sheets.table(layout.OCCASIONS), sheets.headline(layout.SCHEDULE)) == before


def test_values_that_no_cell_can_hold_are_left_out_or_spelt_out():
    ancient = activity("A", due_date=date(1850, 1, 2))
    sheets = Sheets(
        schedule(system_schedule("", occasion(3, ancient))), plan(system_plan(gap=math.inf))
    )
    assert sheets.column(layout.OCCASIONS, "Due")[1] == "1850-01-02"
    assert sheets.column(layout.SYSTEM_ROWS, "Gap") == [None]


def test_a_result_too_long_for_a_sheet_is_refused(monkeypatch):
    monkeypatch.setattr(blocks, "SHEET_ROWS", 200)
    with pytest.raises(InputError, match=r"Schedule: .* Shorten Plan ahead"):
        Sheets(schedule(system_schedule("", *(occasion(days, "A") for days in range(100)))))
