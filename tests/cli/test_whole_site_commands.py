"""A site that shares a vessel and a crew, from CSV to its sheets and exports."""

import csv
from datetime import date
from pathlib import Path

import pytest

from tests.cli.test_done import PLAN, history, type_under_done_on
from xlmaint.files.reading import read_book
from xlmaint.tables.schema import layout

FILES = {
    "settings": "Setting,Value\nSet-up cost,100\nToday,2027-01-04\nPolicy,optimised\n"
    "Plan ahead,5\n",
    "components": "Component,System,Preventive cost,Max interval,Last maintained,Hours,Duration\n"
    "A,X,10,10,2026-11-02,4,30\nB,Y,10,10,2026-11-09,5,\n",
    "setups": "Set-up,Cost\nVessel,1000\n",
    "crews": "Hours,Per\n8,day\n",
}


@pytest.fixture
def site(run):
    Path("site").mkdir()
    for name, text in FILES.items():
        Path("site", f"{name}.csv").write_text(text)
    assert run("replan", "site", "--out", PLAN).status == 0
    return PLAN


def rows_of(table):
    grid = read_book(PLAN)[table.sheet]
    cells = range(table.left, table.left + len(table.columns))
    rows = range(table.top + 1, grid.top + len(grid.rows))
    return [[layout.cell_at(grid, row, column) for column in cells] for row in rows]


def test_a_shared_visit_is_one_on_the_schedule_and_one_mark_records_all_of_it(run, site):
    heading, first, _ = rows_of(layout.OCCASIONS)
    assert heading[:3] == [date(2027, 1, 11), "2 systems", "2 visits"]
    assert heading[8].startswith("Set-up 200, Vessel 1,000.")
    assert first[9] == "2 days, to 12 Jan"
    assert [row[3:5] for row in rows_of(layout.LOADS)] == [[7, 8], [2, 8]]
    assert [row[0] for row in rows_of(layout.TIMELINE_ROWS)[:4]] == [
        "Shared set-ups",
        "Vessel",
        "X",
        "A (2 days)",
    ]
    type_under_done_on("x", 1)
    assert run("done", site, "--today", "2027-01-13").status == 0
    assert history() == [("2027-01-11", "A"), ("2027-01-11", "B")]


def test_exports_have_its_set_ups_and_each_jobs_length(run, site):
    assert (
        run("export", site, "--out", "a.csv").status
        == run("export", site, "--out", "a.ics").status
        == 0
    )
    with Path("a.csv").open(encoding="utf-8-sig") as file:
        rows = [(r["Occasion"], r["Set-ups"], r["Last date"]) for r in csv.DictReader(file)]
    assert rows == [("1", "Set-up 200, Vessel 1,000", f"2027-01-{day}") for day in (12, 11)]
    assert "DURATION:P2D" in Path("a.ics").read_text()


def test_a_stop_changes_no_schedule_and_its_work_can_be_marked_done(run, site):
    before = read_book(site)["Schedule"].rows
    found = run("now", site, "--system", "y", "--hours", "8", "--json").json
    assert [set(each) for each in found["jobs"]] == [
        {"component", "system", "saves", "hours", "chosen"}
    ]
    assert read_book(site)["Schedule"].rows == before
    assert [row[:2] for row in rows_of(layout.STOP_JOBS)] == [["B", "Y"]]
    assert run("done", site, "--component", "B", "--date", "2027-01-04").status == 0
    assert history() == [("2027-01-04", "B")]
