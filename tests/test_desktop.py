"""File Explorer's menu and the Start menu, on a screen that only takes notes."""

from pathlib import Path

import pytest

from tests.files.workbooks import saved, written
from xlmaint.desktop import errands
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes
from xlmaint.tables.grid import Block
from xlmaint.tables.schema import layout

PAPER = template_bytes("paper", macros=False)


class Screen:
    def __init__(self, name=None):
        self.name, self.tasks, self.told, self.opened = name, [], [], []

    def wait_for(self, title, work):
        return work(lambda task, share: self.tasks.append(task))

    def tell(self, text, *, is_fault=False):
        self.told.append((text, is_fault))

    def ask_for_a_name(self, suggested):
        return self.name

    def open(self, path):
        self.opened.append(path)


def test_it_shows_progress_and_opens_the_result(tmp_path):
    path, screen = saved(tmp_path, written(PAPER, Block("Settings", 1, 1, 1, [[1000.0]]))), Screen()
    before = read_book(path)["Schedule"].rows
    assert errands.run(screen, "replan", str(path)) == 0
    assert (screen.opened, screen.told, "Planning" in screen.tasks) == ([path], [], True)
    assert read_book(path)["Schedule"].rows[7:] != before[7:]


def test_work_that_is_marked_as_done_is_recorded(tmp_path):
    table = layout.OCCASIONS
    mark = Block(table.sheet, table.top + 1, table.column_of("Done on"), 1, [["2027-01-04"]])
    path = saved(tmp_path, written(PAPER, mark))
    assert errands.run(Screen(), "replan", str(path)) == 0
    assert read_book(path)["History"].rows[1][2] == "preventive"


def test_it_says_what_is_wrong_and_changes_nothing(tmp_path):
    data = written(PAPER, Block("Components", 1, 2, 1, [["lots"]] * 7))
    path, screen = saved(tmp_path, data), Screen()
    assert errands.run(screen, "replan", str(path)) == 2
    ((text, is_fault),) = screen.told
    assert is_fault
    assert 'Components!C2: "lots" is not a number' in text
    assert text.endswith("And 2 more.")
    assert (screen.opened, path.read_bytes()) == ([], data)


@pytest.mark.parametrize("example", [(), ("paper",)])
def test_a_new_workbook_goes_where_the_planner_says(tmp_path, example):
    assert (errands.run(cancelled := Screen(), "new", *example), cancelled.opened) == (0, [])
    screen = Screen(tmp_path / "Mine.xlsm")
    assert (errands.run(screen, "new", *example), screen.opened) == (0, [screen.name])
    assert len(read_book(screen.name)["Components"].rows) == 1 + 8 * len(example)


def test_the_doctor_gives_its_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    assert errands.run(screen := Screen(), "doctor") == 2
    assert "xlmaint install" in screen.told[0][0]
