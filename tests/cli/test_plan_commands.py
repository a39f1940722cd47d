import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.cli.folders import AWKWARD_NAMES, HEADER, dates_of, folder
from tests.compatibility.test_promises import FORMAT_1
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes
from xlmaint.files.writing import write_blocks
from xlmaint.tables.grid import Block
from xlmaint.tables.schema import layout


def texts(path, sheet):
    return {cell for row in read_book(path)[sheet].rows for cell in row if isinstance(cell, str)}


def test_solve_gives_the_papers_plan(run, paper):
    (system,) = run("solve", paper, "--json").json["systems"]
    assert (system["base_interval"], system["cost_rate"]) == pytest.approx((11.611718, 320.83176))
    assert [each["multiple"] for each in system["components"]] == [1, 1, 3, 3, 1, 4, 1, 2]
    assert system["lower_bound"] == pytest.approx(318.471432)


def test_replan_writes_into_the_workbook_and_keeps_one_backup(run, paper):
    before = paper.read_bytes()
    assert run("replan", paper, "--json").json["systems"][0]["savings"] == pytest.approx(894.0364)
    assert paper.with_name("site 1.backup.xlsm").read_bytes() == before != paper.read_bytes()
    run("replan", paper)
    assert len(list(paper.parent.iterdir())) == 2


@pytest.mark.parametrize(
    "more", [["--dry-run"], ["--out", "other.xlsx"], ["--dry-run", "--out", "x.xlsx"]]
)
def test_the_input_can_be_left_alone(run, paper, more):
    before = paper.read_bytes()
    assert run("replan", paper, *more).status == 0
    assert paper.read_bytes() == before
    assert [each.name for each in Path().glob("*.xlsx")] == more[1:] * (more[0] == "--out")


def test_options_replace_the_settings_and_the_workbook_says_so(run, paper):
    (system,) = run("solve", paper, "--setup-cost", 500, "--json").json["systems"]
    assert system["cost_rate"] == pytest.approx(348.249728)
    assert any("made with Set-up cost 500" in text for text in texts(paper, "Checks"))


def test_one_table_becomes_a_workbook_that_stands_alone(run):
    table = folder() / "components.csv"
    options = ["--setup-cost", 300, "--today", "2027-01-04", "--json"]
    first = run("replan", table, *options, "--out", "new.xlsm").json
    assert dates_of(first) == ["2027-04-19", "2027-09-06"]
    assert run("replan", "new.xlsm", "--json").json["systems"] == first["systems"]


def test_csv_input_is_never_written(run):
    site = folder()
    result = run("replan", site)
    assert "2027-04-19  Pump" in result.out
    assert "--out" in result.err
    assert sorted(each.name for each in Path().rglob("*.*")) == ["components.csv", "settings.csv"]


def test_names_stay_text_in_every_output(run):
    site = folder(names=AWKWARD_NAMES)
    printed = run("replan", site, "--out", "plan.xlsx").out
    assert all(name in printed for name in AWKWARD_NAMES)
    for sheet in ("Components", "Schedule", "Long-term plan", "Timeline", "Ages"):
        assert texts(Path("plan.xlsx"), sheet) >= set(AWKWARD_NAMES)
    components = run("solve", "plan.xlsx", "--json").json["systems"][0]["components"]
    assert [each["component"] for each in components] == AWKWARD_NAMES


@pytest.mark.parametrize("command", ["solve", "replan", "check", "simulate"])
def test_all_problems_come_at_once_and_nothing_is_written(run, command):
    rows = [["A", "#DIV/0!", 2, 1, 1, "2026-11-30"], ["B", 5, 2, None, -1, "2026-11-30"]]
    more = [] if command == "check" else ["--out", "plan.xlsx"]
    result = run(command, folder(components=[HEADER, *rows]), *more)
    assert (result.status, result.out) == (2, "")
    assert sorted(line.split()[1] for line in result.err.splitlines()) == [
        "components!B2:",
        "components!D3:",
        "components!E3:",
    ]
    assert not Path("plan.xlsx").exists()


def test_check_finds_rules_that_contradict_each_other(run):
    rules = [
        ["Rule", "Component", "Date"],
        ["pin", "Pump", "2027-02-01"],
        ["blackout", "", "2027-02-01"],
    ]
    result = run("check", folder(overrides=rules), "--json")
    (problem,) = json.loads(result.out)["problems"]
    assert (result.status, problem["sheet"], problem["cell"]) == (2, "overrides", "C2")
    assert problem["also"] == ["overrides!C3"]


def test_check_accepts_a_table_that_is_meant_only_for_solve(run):
    site = folder(components=[HEADER[:5], ["Pump", 10, 2, 100, 100]])
    assert (run("check", site).status, run("replan", site).status) == (0, 2)
    rows = [HEADER, ["A", 10, 2, 100, 100, "2026-11-30"], ["B", 10, 2, 100, 100, ""]]
    assert run("check", folder(components=rows)).status == 2


def test_run_to_failure_is_null_and_never_nan(run):
    site = folder(components=[HEADER, ["Lamp", 10, 1, 100, 100, "2026-11-30"]])
    (system,) = run("solve", site, "--json").json["systems"]
    assert (system["base_interval"], system["cost_rate"]) == (None, 10)
    assert run("replan", site, "--json").json["systems"][0]["components"][0]["interval"] is None


def test_fit_gives_the_valve_seats_their_known_values(run, shared):
    (fit,) = run("fit", shared / "cases/valve-seats", "--json").json["fits"]
    assert (fit["failures"], fit["shape"], fit["scale"]) == pytest.approx(
        (48, 1.39958, 553.643), rel=1e-5
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve", "missing.xlsx"], "no such file"),
        (["solve", "site", "--out", "plan.pdf"], "Only .xlsx and .xlsm"),
        (["solve", "site", "--out", "nowhere/plan.xlsx"], "folder does not exist"),
        (["replan", "site", "--today", "14/03/2027"], "not a date such as"),
        (["replan", "site", "--setup-cost", "nan"], "not a cost"),
        (["replan", "site", "--policy", "best"], "invalid choice"),
        (["plan"], "invalid choice"),
    ],
)
def test_a_faulty_call_is_explained(run, words, cause):
    folder()
    result = run(*words)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err


def test_a_console_without_the_letters_of_a_name_still_gets_its_result(run):
    command = [sys.executable, "-m", "xlmaint", "replan", folder("Ölfeld 泵", names=["泵 3", "Öl"])]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, capture_output=True, env=environment, check=True)
    assert r"\u6cf5 3" in done.stdout.decode("cp1252")
    assert "Öl" in done.stdout.decode("cp1252")


@pytest.mark.skipif(sys.platform != "linux", reason="caps a process as Linux does")
def test_a_horizon_of_millions_of_occasions_is_refused_under_a_cap(run):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    settings = [["Setting", "Value"], ["Set-up cost", 300], ["Plan ahead", 50_000]]
    command = [sys.executable, "-m", "xlmaint", "replan", folder(scale=0.001, settings=settings)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, env=environment)
    assert done.returncode == 2
    assert done.stderr.startswith(
        "error: settings!B3: Planning this far ahead would take about 25,"
    )


def test_notes_beside_a_result_outlast_a_longer_and_a_shorter_plan(run):
    plan, template = Path("plan.xlsx"), template_bytes(None, macros=False)
    run("replan", folder(names=["Pump", "Fan"]), "--out", plan)
    note = Block("Schedule", 9, 15, 1, [["Ring the vessel"]])
    plan.write_bytes(write_blocks(plan.read_bytes(), [note], template=template))
    settings = [row[0] for row in read_book(plan)["Settings"].rows]
    for plan_ahead in (400, 10):
        horizon = Block("Settings", settings.index("Plan ahead"), 1, 1, [[plan_ahead]])
        plan.write_bytes(write_blocks(plan.read_bytes(), [horizon], template=template))
        planned = dates_of(run("replan", plan, "--json").json, "Fan")
        rows = read_book(plan)["Schedule"].rows
        assert rows[9][15] == "Ring the vessel"
        # Together they are due every √250 = 15.8 weeks, first in 10.8.
        assert sum("Fan" in row for row in rows) == len(planned) == {400: 25, 10: 0}[plan_ahead]


def test_a_visit_dearer_than_a_repair_is_planned_as_usual(run):
    site = folder(components=[HEADER, ["Pump", 10, 2, 1300, 100, "2026-11-30"]])
    # 10 √((1300 + 300) / 100) weeks.
    assert run("solve", site, "--json").json["systems"][0]["base_interval"] == pytest.approx(40)


def test_a_fault_of_our_own_is_a_message_too_and_leaves_the_file(run, paper, monkeypatch):
    monkeypatch.setattr("xlmaint.tables.actions.solve_site", lambda site: 1 / 0)
    before = paper.read_bytes()
    result = run("solve", paper)
    assert (result.status, paper.read_bytes()) == (1, before)
    assert "a fault of its own: ZeroDivisionError" in result.err


@pytest.mark.parametrize("source", ["paper", "format 1"])
def test_a_copy_without_macros_speaks_of_no_buttons(run, paper, source):
    if source == "format 1":
        paper.write_bytes(FORMAT_1.read_bytes())

    def start_of(path):
        return " ".join(str(cell) for row in read_book(path)["Start"].rows for cell in row)

    assert "Enable Content" in start_of(paper)
    assert run("solve", paper, "--out", "b.xlsx").status == 0
    assert "This workbook has no macros" in (start := start_of(Path("b.xlsx")))
    assert not any(words in start for words in ("buttons do nothing", "Enable Content", "Unblock"))


def test_a_chart_is_out_of_sight_until_it_has_something_to_show(run):
    failures = [[f"2026-{month:02}-01", "Pump", "failure"] for month in (4, 7, 8, 10, 11)]
    history = [["Date", "Component", "Event"], ["2026-01-01", "Pump", "preventive"], *failures]

    def hidden(sheet):
        rows = openpyxl.load_workbook("b.xlsx")[sheet].row_dimensions
        return [number - 1 for number, row in rows.items() if row.hidden]

    assert run("solve", folder(history=history), "--out", "b.xlsx").status == 0
    assert hidden("Fit") == list(layout.FIT_CHART.rows)
    assert run("fit", "b.xlsx").status == 0
    assert (hidden("Fit"), hidden("Simulation")) == ([], list(layout.POLICY_CHART.rows))
