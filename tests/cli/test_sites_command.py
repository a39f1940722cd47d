import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from tests.cli.folders import folder
from xlmaint.files.reading import read_book


def test_sites_are_compared_in_one_unit_and_a_bad_one_stops_nothing(run):
    Path("torn.xlsx").write_bytes(b"PK\x03\x04 and no more")
    sites = [folder("weeks"), "torn.xlsx", folder("days", unit="day", scale=70)]
    result = run("sites", *sites, "--out", "all.xlsx", "--json")
    assert result.status == 2
    weeks, torn, days = json.loads(result.out)["sites"]
    # 800 every 20 weeks.
    assert [weeks["cost_per_year"], days["cost_per_year"]] == pytest.approx([40 * 365.25 / 7] * 2)
    assert (torn["planned"], "cut off" in torn["problems"][0]["cause"]) == (False, True)
    book = read_book(Path("all.xlsx"))
    assert [row[0] for row in book["Sites"].rows[1:]] == ["weeks", "torn", "days"]
    assert book["Next occasions"].rows[1][2] == date(2027, 4, 19)
    assert len(book["Types that differ"].rows) == 1


def test_overdue_work_and_types_that_differ_are_listed(run):
    sites = [folder("north"), folder("south", names=["=Pump"], scale=2)]
    assert run("sites", *sites, "--out", "all.xlsx", "--json").json["types_that_differ"] == ["pump"]
    book = read_book(Path("all.xlsx"))
    assert [list(row) for row in book["Overdue"].rows[1:]] == [
        ["south", None, "=Pump", date(2026, 12, 28), date(2027, 1, 4)]
    ]
    differing = [(row[1], row[2], row[5]) for row in book["Types that differ"].rows[1:]]
    assert differing == [("Scale", "north", 70), ("Scale", "south", 14)]


def test_a_folder_gives_each_workbook_once_and_none_is_changed(run, paper):
    before = paper.read_bytes()
    for label in ("backup", "before-upgrade-2"):
        shutil.copy(paper, paper.with_name(f"site 1.{label}.xlsm"))
    summary = paper.with_name("all.xlsx")
    for given in (paper.parent, paper.parent, paper.with_name("*.xls?")):
        sites = run("sites", given, "--out", summary, "--json").json["sites"]
        assert [each["site"] for each in sites] == ["site 1"]
    assert paper.read_bytes() == before


def test_the_summary_never_takes_the_place_of_a_site(run):
    run("new", "site.xlsx", "--example", "paper")
    before = Path("site.xlsx").read_bytes()
    assert run("sites", "site.xlsx", "--out", "site.xlsx").status == 2
    assert Path("site.xlsx").read_bytes() == before
