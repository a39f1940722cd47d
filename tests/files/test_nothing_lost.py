"""Workbooks that Excel saved get our sheets, a plan and its results, through the command."""

import pytest

from tests.files.structure import assert_sound
from tests.files.workbooks import add_sheets, changed_parts, converted, parts, rows_of, saved
from xlmaint.cli import main
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes
from xlmaint.tables.read.last_schedule import read_schedule
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.schema.workings import CURRENT

MUST_FOLLOW = {
    "[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml",
}  # fmt: skip


@pytest.fixture(scope="module")
def planned(shared, tmp_path_factory):
    """Each outside workbook's path, and that of its planned copy."""
    folder = tmp_path_factory.mktemp("Сайт 北")
    names = [sheet.name for sheet in inputs.SHEETS]
    copies = {}
    for path in sorted((shared / "workbooks").glob("*.xls[xm]")):
        if path.name != "protected_passtika.xlsx":
            data = add_sheets(path.read_bytes(), template_bytes("paper", False), names)
            copies[path] = saved(folder, data, f"my {path.name}")
            assert main(["replan", str(copies[path])]) == 0
    assert len(copies) >= 11
    return copies


def test_every_part_that_need_not_change_is_the_same(planned):
    for original, copy in planned.items():
        assert changed_parts(original.read_bytes(), copy.read_bytes()) <= MUST_FOLLOW, copy.name
        assert_sound(copy.read_bytes(), copy.suffix)
        before, after = read_book(original), read_book(copy)
        assert all(rows_of(after[name]) == rows_of(grid) for name, grid in before.items())


def test_each_gets_the_schedule_of_the_example(planned, tmp_path):
    example = saved(tmp_path, template_bytes("paper", False))
    assert main(["replan", str(example)]) == 0
    expected = read_schedule(read_book(example))
    assert len(expected) >= 8
    for copy in planned.values():
        assert read_schedule(read_book(copy)) == expected, copy.name


def test_planning_again_adds_nothing(planned, tmp_path):
    for copy in list(planned.values())[::4]:
        again = tmp_path / copy.name
        assert main(["replan", str(copy), "--out", str(again)]) == 0
        before, after = parts(copy.read_bytes()), parts(again.read_bytes())
        assert (list(after), after["xl/styles.xml"]) == (list(before), before["xl/styles.xml"])


def test_each_opens_in_libreoffice_and_its_formulas_find_it_up_to_date(planned, tmp_path):
    copies, headline = list(planned.values()), layout.HEADLINES[layout.SCHEDULE]
    for copy, path in zip(copies, converted(copies, "ods", tmp_path), strict=True):
        ours, theirs = read_book(copy), read_book(path)
        assert list(theirs) == list(ours)
        assert list(map(_fields, read_schedule(theirs))) == list(map(_fields, read_schedule(ours)))
        assert CURRENT in theirs[layout.START.name].rows[headline.row], copy.name


def _fields(visit):
    return visit.date, visit.system, visit.component, visit.due


def test_a_workbook_that_is_open_is_left_alone(tmp_path, capsys):
    path = saved(tmp_path, template_bytes("paper", False))
    saved(tmp_path, b",kari,pc7,21.12.2026 08:15,file:///x;", f".~lock.{path.name}#")
    assert main(["replan", str(path)]) == 2
    assert "open in LibreOffice" in capsys.readouterr().err
    assert path.read_bytes() == template_bytes("paper", False)


def test_a_password_protected_workbook_is_refused_untouched(shared, tmp_path, capsys):
    data = (shared / "workbooks" / "protected_passtika.xlsx").read_bytes()
    assert main(["replan", str(saved(tmp_path, data))]) == 2
    assert "password" in capsys.readouterr().err
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [data]
