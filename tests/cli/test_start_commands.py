from pathlib import Path

import pytest

from tests.files.workbooks import has_macros


def test_demo_prints_the_plan_and_never_replaces_an_earlier_one(run):
    printed = run("demo").out
    assert "an occasion every 11.61 weeks" in printed
    assert str(Path("xlmaint-demo.xlsm").resolve()) in printed
    first = Path("xlmaint-demo.xlsm").read_bytes()
    assert run("demo", "--json").json["systems"][0]["savings"] == pytest.approx(894.0364)
    assert Path("xlmaint-demo.xlsm").read_bytes() == first
    assert Path("xlmaint-demo-2.xlsm").exists()


@pytest.mark.parametrize(("example", "name"), [("paper", "a.xlsx"), ("offshore", "a.xlsm")])
def test_a_new_example_has_no_problem(run, example, name):
    assert run("new", name, "--example", example).status == 0
    assert has_macros(Path(name).read_bytes()) == name.endswith("m")
    assert run("check", name).status == 0


def test_a_blank_workbook_asks_for_components(run):
    run("new", "site")
    result = run("replan", "site.xlsm")
    assert result.status == 2
    assert "There are no components" in result.err


def test_new_leaves_an_existing_file_alone(run):
    Path("mine.xlsx").write_text("precious")
    assert run("new", "mine.xlsx").status == 2
    assert Path("mine.xlsx").read_text() == "precious"


def test_a_dry_run_writes_nothing(run):
    assert run("demo", "--dry-run").status == run("new", "a.xlsx", "--dry-run").status == 0
    assert not list(Path().iterdir())
