import csv
from datetime import date, datetime
from pathlib import Path
from zipfile import ZipFile

import icalendar
import pytest
import python_calamine

from tests.cli.folders import AWKWARD_NAMES, folder


def events(name):
    calendar = icalendar.Calendar.from_ical(Path(name).read_bytes())
    return {str(event["uid"]): event for event in calendar.walk("VEVENT")}


def orders(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_moved_visit_is_the_same_event_in_a_later_version(run):
    run("export", folder(), "--out", "plan.ics")
    before = events("plan.ics")
    assert [each.start for each in before.values()] == [date(2027, 4, 19), date(2027, 9, 6)]
    run("export", folder(scale=11), "--out", "plan.ics")
    after = events("plan.ics")
    assert list(after) == list(before)
    assert [each.start for each in after.values()] == [date(2027, 5, 3), date(2027, 10, 4)]
    assert all(after[uid]["sequence"] > before[uid]["sequence"] for uid in before)


def test_a_visit_that_is_gone_is_cancelled(run):
    run("export", folder(names=["Pump", "Fan"]), "--out", "plan.ics")
    for _ in range(2):
        run("export", folder(), "--out", "plan.ics")
        states = {(str(e["summary"]), str(e["status"])) for e in events("plan.ics").values()}
        assert states == {("Maintain Pump", "CONFIRMED"), ("Cancelled: Maintain Fan", "CANCELLED")}


def test_two_sites_can_share_a_calendar(run):
    for site in ("north", "south"):
        run("export", folder(), "--out", f"{site}.ics", "--site", site)
    assert len(events("north.ics") | events("south.ics")) == 4


def test_names_stay_text_in_a_calendar(run):
    run("export", folder(names=[*AWKWARD_NAMES, "x\nEND:VEVENT"]), "--out", "plan.ics")
    summaries = {str(each["summary"]) for each in events("plan.ics").values()}
    assert summaries == {f"Maintain {name}" for name in (*AWKWARD_NAMES, "x END:VEVENT")}


def test_work_orders_hold_no_formula_unless_asked(run):
    site = folder(names=AWKWARD_NAMES)
    run("export", site, "--out", "safe.csv")
    run("export", site, "--out", "exact.csv", "--verbatim")
    assert [row["Component"] for row in orders("exact.csv")] == AWKWARD_NAMES * 2
    assert [row["Component"] for row in orders("safe.csv")][:4] == ["'=1+1", "'@home", "1-2", "007"]


def test_the_workbook_of_values_has_text_dates_and_no_formulas(run):
    planned = run("export", folder(names=AWKWARD_NAMES), "--out", "values.xlsx", "--json").json
    rows = python_calamine.load_workbook("values.xlsx").get_sheet_by_name("Schedule").to_python()
    assert [row[1] for row in rows[1:]] == AWKWARD_NAMES * 2
    first = datetime.fromisoformat(planned["systems"][0]["occasions"][0]["date"]).date()
    assert rows[1][0] == first
    with ZipFile("values.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) or "vba" in name for name in archive.namelist())


def test_an_export_that_differs_from_the_saved_schedule_says_so(run, paper):
    assert "differs" not in run("export", paper, "--out", "a.csv").err
    assert "differs" in run("export", paper, "--out", "a.csv", "--setup-cost", 900).err


@pytest.mark.parametrize("out", ["site/components.csv", "site/history.csv", "plan.pdf"])
def test_an_export_never_takes_the_place_of_input(run, out):
    before = (folder() / "components.csv").read_bytes()
    assert run("export", "site", "--out", out).status == 2
    assert Path("site/components.csv").read_bytes() == before


def test_a_finished_visit_keeps_its_event_and_later_ones_keep_theirs(run):
    run("export", folder(), "--out", "plan.ics")
    _, second = events("plan.ics")
    history = [["Date", "Component", "Event"], ["2027-04-19", "Pump", "preventive"]]
    run("export", folder(history=history), "--out", "plan.ics", "--today", "2027-04-20")
    after = events("plan.ics")
    assert after[second].start == date(2027, 9, 6)
    assert [str(each["status"]) for each in after.values()] == ["CONFIRMED"] * 2


def test_an_export_never_takes_the_place_of_another_site(run):
    run("new", "other.xlsx")
    assert "holds a site" in run("export", folder(), "--out", "other.xlsx").err
