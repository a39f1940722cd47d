from datetime import date, datetime
from pathlib import Path

import pytest

from tests.cli.folders import dates_of, folder
from xlmaint.files.reading import read_book
from xlmaint.files.site_file import SiteFile
from xlmaint.files.templates import template_bytes
from xlmaint.files.writing import write_blocks
from xlmaint.tables.actions import Options, perform
from xlmaint.tables.grid import Block
from xlmaint.tables.read.site_reader import read_site

PLAN = Path("plan.xlsx")
LATER = ("--today", "2027-04-20")


def history():
    site = read_site(SiteFile.open(PLAN).source.book, "replan", today=date(2028, 1, 1)).site
    return [
        (each.date.isoformat(), each.component)
        for each in site.history
        if each.event == "preventive"
    ]


def type_under_done_on(value, rows_below_header):
    rows = read_book(PLAN)["Schedule"].rows
    top = next(at for at, row in enumerate(rows) if "Done on" in row)
    block = Block("Schedule", top + rows_below_header, rows[top].index("Done on"), 1, [[value]])
    PLAN.write_bytes(write_blocks(PLAN.read_bytes(), [block], template=template_bytes(None, False)))


@pytest.fixture
def planned(run):
    """A and B share an occasion on 2027-03-08 or so; returns its date."""
    return dates_of(run("replan", folder(names=["A", "007"]), "--out", PLAN, "--json").json, "A")[0]


def test_an_occasion_is_recorded_once_however_often_it_is_marked(run, planned):
    words = ("done", PLAN, "--occasion", planned, "--date", "2027-03-10", *LATER, "--json")
    first, again = run(*words).json, run(*words).json
    assert history() == [("2027-03-10", "007"), ("2027-03-10", "A")]
    assert first["systems"] == again["systems"]
    assert first["systems"][0]["components"][0]["age"] == pytest.approx(41 / 7)


def test_some_activities_can_be_recorded_alone(run, planned):
    for _ in range(2):
        result = run("done", PLAN, "--component", "007", "--date", planned, *LATER, "--json").json
        assert history() == [(planned, "007")]
    activities = result["systems"][0]["occasions"][0]["activities"]
    assert [(each["component"], each["overdue"]) for each in activities] == [("A", True)]


def test_a_row_of_history_is_written_at_once_so_that_escape_cannot_leave_half(planned):
    type_under_done_on("x", 1)
    outcome = perform("done", read_book(PLAN), Options(today=date(2027, 4, 20)))
    [block] = [each for each in outcome.blocks_at(datetime.now()) if each.sheet == "History"]
    assert list(block.rows[0][:3]) == [date.fromisoformat(planned), "007", "preventive"]


def test_marks_in_the_sheet_are_recorded_and_block_a_plain_replan(run, planned):
    type_under_done_on("x", 1)
    type_under_done_on(date(2027, 3, 1), 2)
    refused = run("replan", PLAN, *LATER)
    assert (refused.status, "Mark done" in refused.err) == (2, True)
    assert run("done", PLAN, *LATER).status == run("done", PLAN, *LATER).status == 0
    assert history() == [("2027-03-01", "A"), (planned, "007")]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--occasion", "2027-01-01"], "no occasion on 2027-01-01"),
        (["--component", "Z", "--date", "2027-01-01"], 'no visit of "Z"'),
        (["--component", "A", "--date", "2027-02-01"], "as today is 2027-01-04"),
        (["--component", "A"], "not clear which visit"),
    ],
)
def test_what_cannot_have_been_done_is_refused(run, planned, words, cause):
    before = PLAN.read_bytes()
    result = run("done", PLAN, *words)
    assert (result.status, PLAN.read_bytes()) == (2, before)
    assert cause in result.err


def test_a_pinned_visit_done_early_is_not_called_for_again(run):
    site = folder(overrides=[["Rule", "Component", "Date"], ["pin", "Pump", "2027-02-01"]])
    run("replan", site, "--out", PLAN)
    words = ("--occasion", "2027-02-01", "--date", "2027-01-28", "--today", "2027-01-29", "--json")
    assert dates_of(run("done", PLAN, *words).json)[0] == "2027-06-17"
    assert dates_of(run("replan", PLAN, *words[4:]).json)[0] == "2027-06-17"


def test_history_in_the_planners_own_layout_is_continued(run):
    rows = [["Work order type", "Note", "Asset", "Date"], ["CM", "leak", "Pump", "2026-12-01"]]
    run("replan", folder(history=rows), "--out", PLAN)
    assert run("done", PLAN, "--occasion", "2027-04-19", *LATER).status == 0
    assert list(read_book(PLAN)["History"].rows[2][:4]) == [
        "preventive",
        None,
        "Pump",
        date(2027, 4, 19),
    ]


def test_marking_a_service_done_counts_for_the_jobs_that_it_includes(run):
    tasks = folder()
    (tasks / "components.csv").write_text(
        "Component,Preventive cost,Max interval,Includes,Last maintained\n"
        "Oil,100,3 months,,2026-12-01\nLarge,500,6 months,Oil,2026-09-01\n"
    )
    run("replan", tasks, "--out", PLAN, "--policy", "optimised")
    rows = read_book(PLAN)["Schedule"].rows
    top = next(at for at, row in enumerate(rows) if "Done on" in row)
    type_under_done_on(
        date(2027, 2, 20), next(at for at, r in enumerate(rows[top:]) if "Large" in r)
    )
    states = run("done", PLAN, "--today", "2027-02-22", "--json").json["systems"][0]["components"]
    assert [each["age"] for each in states] == pytest.approx([2 / 7, 2 / 7])
