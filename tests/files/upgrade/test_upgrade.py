import json
from datetime import date

import pytest

from tests.files.structure import assert_sound
from tests.files.workbooks import (
    Builder,
    add_sheets,
    changed_parts,
    converted,
    has_macros,
    opened,
    parts,
    rows_of,
    saved,
    workbook_of,
    written,
    zipped,
)
from tests.tables.books import site_of
from xlmaint.cli import main
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes
from xlmaint.tables.grid import Block
from xlmaint.tables.read.last_schedule import read_schedule
from xlmaint.tables.read.site_reader import read_site
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import CURRENT

TABLE = [["Owner", "Tag", "Scale", "Shape", "s", "c"], ["Kari", "007", 8, 2, 105, 92]]
SETTINGS = [["Setting", "Value"], ["Today", date(2027, 1, 4)], ["Set-up cost", 100]]


@pytest.fixture
def upgrade(capsys):
    def upgrade(path, out=None):
        """Returns the causes of the notes."""
        capsys.readouterr()
        assert main(["upgrade", str(path), "--json", *(["--out", str(out)] if out else [])]) == 0
        assert_sound((out or path).read_bytes(), (out or path).suffix)
        return "\n".join(note["cause"] for note in json.loads(capsys.readouterr().out)["notes"])

    return upgrade


def homemade():
    builder = Builder(default_date_format="dd.mm.yyyy")
    sheet = builder.sheet("Component", TABLE)
    sheet.write_formula("C2", "=Own!A1*2", None, 8)
    sheet.write_comment("C2", "from the maker")
    sheet.data_validation("D2:D9", {"validate": "list", "source": [2, 3]})
    builder.sheet("Settings", SETTINGS)
    builder.sheet("Own", [[4, "=Component!E2"]]).add_sparkline("C1", {"range": "Own!A1:B1"})
    builder.sheet("Usage")
    return builder.data()


def test_a_homemade_workbook_gets_the_template_and_loses_nothing(tmp_path, upgrade):
    path, out = saved(tmp_path, homemade()), tmp_path / "New.xlsm"
    assert upgrade(path, out) == ""
    assert path.read_bytes() == homemade()
    assert has_macros(out.read_bytes())
    assert read_site(read_book(out), "solve").site == read_site(read_book(path), "solve").site
    assert "xl/worksheets/sheet3.xml" not in changed_parts(homemade(), out.read_bytes())
    workbook, template = opened(out.read_bytes()), opened(template_bytes(None, True))
    assert set(workbook.sheetnames) == {*template.sheetnames, "Component", "Own"} - {"Components"}
    assert next(workbook["Usage"].values) == next(template["Usage"].values)
    sheet = workbook["Component"]
    assert [cell.value for cell in sheet[2]][:3] == ["Kari", "007", "=Own!A1*2"]
    assert (sheet["C2"].comment.text, sheet["C1"].comment.author) == ("from the maker", "xlmaint")
    assert [v.formula1 for v in sheet.data_validations.dataValidation if "D2" in v] == ['"2,3"']


def test_a_second_upgrade_changes_no_cell_and_doubles_no_rule(tmp_path, upgrade):
    path = saved(tmp_path, homemade())
    upgrade(path)
    once, book = parts(path.read_bytes()), read_book(path)
    upgrade(path)
    for name in ("Component", "Settings", "History"):
        assert rows_of(read_book(path)[name]) == rows_of(book[name])
    twice = parts(path.read_bytes())
    for tag in (b"<dataValidation ", b"<cfRule ", b"<comment ", b"<v:shape ", b"<definedName "):
        assert b"".join(twice.values()).count(tag) == b"".join(once.values()).count(tag)


def test_help_joins_comments_that_another_library_wrote(tmp_path, upgrade):
    opened(homemade()).save(tmp_path / "Site.xlsx")
    upgrade(tmp_path / "Site.xlsx")
    sheet = opened((tmp_path / "Site.xlsx").read_bytes())["Component"]
    assert (sheet["C2"].comment.text, sheet["C1"].comment.author) == ("from the maker", "xlmaint")


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv"])
def test_input_without_settings_gets_none_of_the_templates(tmp_path, upgrade, name):
    text = "\n".join(",".join(map(str, row)) for row in TABLE).encode()
    path = saved(tmp_path, text if name == "a.csv" else workbook_of(Pumps=TABLE), name)
    upgrade(path, tmp_path / "New.xlsx")
    books = map(read_book, (path, tmp_path / "New.xlsx"))
    before, after = (read_site(book, "solve", setup_cost=100).site for book in books)
    assert after == before


def test_each_original_is_kept_for_good(tmp_path, upgrade):
    path = saved(tmp_path, homemade())
    upgrade(path)
    upgrade(path)
    assert main(["solve", str(path)]) == 0
    assert (tmp_path / "Site.before-upgrade.xlsx").read_bytes() == homemade()
    assert (tmp_path / "Site.before-upgrade-2.xlsx").exists()


def test_a_dry_run_writes_nothing(tmp_path):
    assert main(["upgrade", str(saved(tmp_path, homemade())), "--dry-run"]) == 0
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [homemade()]


def test_the_last_schedule_and_notes_beside_it_come_along_still_up_to_date(tmp_path, upgrade):
    first_row, done_on = layout.OCCASIONS.top + 1, layout.OCCASIONS.column_of("Done on")
    data = written(
        template_bytes("paper", False),
        Block("Schedule", first_row, done_on, 1, [[date(2027, 1, 5)]]),
        Block("Schedule", first_row, 20, 1, [["Order the crane"]]),
        Block("Start", 14, 2, 1, [["Call Kari first"]]),
    )
    path, out = saved(tmp_path, data), tmp_path / "New.xlsm"
    assert "C15" in upgrade(path, out)
    before, after = read_book(path), read_book(out)
    assert read_schedule(after) == read_schedule(before) != []
    for name in ("Schedule", "Ages", "Systems", "Components", "Settings"):
        assert rows_of(after[name]) == rows_of(before[name])
    assert (
        sum(
            b"XlmaintReplan" in xml
            for name, xml in parts(out.read_bytes()).items()
            if ".vml" in name
        )
        == 2
    )

    (ods,) = converted([out], "ods", tmp_path)
    assert CURRENT in read_book(ods)["Start"].rows[layout.HEADLINES[layout.SCHEDULE].row]
    back = tmp_path / "Back.xlsx"
    assert "Only values came along" in upgrade(ods, back)
    assert read_schedule(read_book(back)) == read_schedule(before)
    assert site_of(read_book(back)) == site_of(before)


def result_sheet_with(addition):
    builder = Builder()
    builder.sheet("Components", TABLE)
    addition(builder.sheet("Schedule", [["xlmaint"]]))
    return builder.data()


def test_formulas_beside_a_result_come_along_and_comments_are_said_to_stay(tmp_path, upgrade):
    def addition(sheet):
        sheet.write_formula("Z9", "=SUM(G:G)")
        sheet.write_comment("Z1", "mine")

    path = saved(tmp_path, result_sheet_with(addition))
    assert "stayed behind: 1 comment" in upgrade(path)
    assert opened(path.read_bytes())["Schedule"]["Z9"].value == "=SUM(G:G)"


def test_outside_workbooks_keep_their_sheets_and_macros(shared, tmp_path, upgrade):
    template = template_bytes("paper", False)
    for name, note in [("ExcelPivotTableSample.xlsx", ""), ("SampleSS.strict.xlsx", "strict")]:
        original = (shared / "workbooks" / name).read_bytes()
        path, out = (
            saved(tmp_path, add_sheets(original, template, ["Components"])),
            tmp_path / "a.xlsm",
        )
        assert note in upgrade(path, out)
        changed = changed_parts(original, out.read_bytes())
        assert not [part for part in changed if "worksheets" in part or "pivot" in part]


def test_a_planners_own_macros_are_kept_or_named(shared, tmp_path, upgrade):
    members = parts((shared / "workbooks" / "simulation.xlsm").read_bytes())
    members["xl/workbook.xml"] = members["xl/workbook.xml"].replace(b"Simulation", b"Mine")
    for name in ("xl/charts/chart1.xml", "xl/worksheets/sheet1.xml"):
        members[name] = members[name].replace(b"Simulation!", b"Mine!")
    data = add_sheets(zipped(members), template_bytes("paper", False), ["Components"])
    path = saved(tmp_path, data, "Site.xlsm")
    assert "stayed behind: the modules" in upgrade(path, tmp_path / "Plain.xlsx")
    assert "macros of its own" in upgrade(path)
    assert parts(path.read_bytes())["xl/vbaProject.bin"] == members["xl/vbaProject.bin"]


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (workbook_of(Components=TABLE, Schedule=[["Shifts"]]), "a.xlsx", "Rename it"),
        (result_sheet_with(lambda sheet: sheet.add_table("Z1:Z3")), "a.xlsx", "Convert to Range"),
        (workbook_of(One=[[1]], Two=[[2]]), "a.xlsx", "no sheet called Components"),
        (
            workbook_of(Components=TABLE, Start=[["xlmaint"], [layout.FORMAT + 1]]),
            "a.xlsx",
            "newer xlmaint",
        ),
        (b"Component,Scale\nA,8\n", "a.csv", "--out"),
    ],
    ids=["own Schedule", "table among results", "no site", "newer format", "CSV in place"],
)
def test_what_cannot_be_upgraded_is_left_alone(tmp_path, capsys, data, name, cause):
    assert main(["upgrade", str(saved(tmp_path, data, name))]) == 2
    assert cause in capsys.readouterr().err
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [data]
