"""What every later release must still do. Add files here; never change those that are."""

import json
import shutil
from pathlib import Path

import pytest

from tests.compatibility.interface import promises
from xlmaint.cli import main
from xlmaint.files.reading import read_book
from xlmaint.tables.read.site_reader import read_site

HERE = Path(__file__).parent
# The paper's example with made-up dates, saved by format 1 with a row on every input sheet.
FORMAT_1 = HERE / "format_1.xlsm"
# A made-up task list, saved by format 2 with something in each column that it added.
FORMAT_2 = HERE / "format_2.xlsm"


@pytest.fixture
def workbook(tmp_path):
    return Path(shutil.copy(FORMAT_1, tmp_path))


def printed(capsys, *words):
    main([*map(str, words), "--json"])
    return json.loads(capsys.readouterr().out)


def keys_of(value, path=""):
    if isinstance(value, list):
        return {key for each in value for key in keys_of(each, path)}
    if isinstance(value, dict):
        return {key for name, each in value.items() for key in keys_of(each, f"{path}.{name}")}
    return {path}


def test_every_released_promise_is_kept():
    released = [path.read_text(encoding="utf-8") for path in HERE.glob("interface_*.txt")]
    assert released
    now = promises()
    needs = dict(line.rsplit(" needs ", 1) for line in now if " needs " in line)
    for line in set("\n".join(released).splitlines()) - now - {""}:
        # A call that needs fewer arguments than before breaks nothing.
        name, _, count = line.rpartition(" needs ")
        assert int(needs.get(name, "99")) < int(count if name else 0), line


def test_all_that_is_public_has_been_promised_on_purpose():
    released = "\n".join(path.read_text(encoding="utf-8") for path in HERE.glob("interface_*.txt"))
    assert promises() - set(released.splitlines()) == set()


@pytest.mark.parametrize("upgraded", [False, True])
def test_a_workbook_of_format_1_opens_whole_and_gives_the_papers_results(
    workbook, capsys, upgraded
):
    if upgraded:
        assert main(["upgrade", str(workbook)]) == 0
        capsys.readouterr()
    (plan,) = printed(capsys, "solve", workbook)["systems"]
    assert (plan["base_interval"], plan["cost_rate"]) == pytest.approx((11.611718, 320.83176))
    (schedule,) = printed(capsys, "replan", workbook)["systems"]
    assert (schedule["savings"], schedule["rules_cost"]) == pytest.approx((894.0364, 0))
    book = read_book(workbook)
    site = read_site(book, "replan").site
    tables = site.components, site.usage, site.history, site.opportunities, site.overrides
    assert [len(table) for table in tables] == [8, 11, 2, 1, 1]
    for sheet, note in (("Components", "Bay 2"), ("Schedule", "Ring the vessel first")):
        assert any(note in row for row in book[sheet].rows)


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("check", "problems.sheet problems.cell problems.severity problems.cause problems.remedy"),
        ("sites", "sites.site sites.planned sites.cost_per_year sites.saving_per_year"),
        ("sites", "sites.next_occasion sites.overdue"),
        ("replan", "notes.sheet notes.cell notes.severity notes.cause notes.remedy"),
    ],
)
def test_the_json_keys_that_no_class_declares_remain(workbook, capsys, command, keys):
    found = keys_of(printed(capsys, command, workbook, "--today", "2027-02-01"))
    assert found >= {f".{key}" for key in keys.split()}


@pytest.mark.parametrize("upgraded", [False, True])
def test_a_workbook_of_format_2_opens_whole_and_keeps_its_limits(tmp_path, capsys, upgraded):
    workbook = Path(shutil.copy(FORMAT_2, tmp_path))
    if upgraded:
        assert main(["upgrade", str(workbook)]) == 0
        capsys.readouterr()
    site = read_site(read_book(workbook), "replan").site
    oil, service, belt = site.components
    assert (oil.max_use, oil.last_reading, oil.preventive_cost) == (220, 1000, 100)
    assert (service.includes, service.min_interval) == (("Oil",), "2 months")
    assert (belt.mean_life, belt.shape, belt.model) == (60, "wear", "age replacement")
    assert (site.settings.labour_rate, belt.retires.isoformat()) == (80, "2027-06-01")
    assert (site.overrides[0].repeat, site.opportunities[0].repeat) == ("12 months", 8)
    assert (site.settings.holidays, site.settings.records_begin.year) == ("NL", 2020)
    assert (site.setups[0].for_, site.crews[0].trade, belt.duration) == (("Belt",), "Fitter", 4)
    assert (site.opportunities[0].pays_for, site.overrides[1].shared_setup) == (("Lift",), "Lift")
    (schedule,) = printed(capsys, "replan", workbook)["systems"]
    first = schedule["occasions"][0]
    assert first["date"] <= "2027-01-18"
    assert 1220 in [each["due_reading"] for each in first["activities"]]
    assert any("Bay 2" in row for row in read_book(workbook)["Components"].rows)
