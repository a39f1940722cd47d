"""The Python side of the xlwings route, through xlwings' own server and converters."""

from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest

from tests.excel.messages import formula_request, request_text, value_of
from tests.excel.paper import COMPONENTS, COST_RATE, MULTIPLES, TODAY
from tests.excel.xlwings_server import MISSING_ARGUMENT, com_error, xlwings_server
from xlmaint.excel import dispatch
from xlmaint.excel.folder import Folder, Launcher
from xlmaint.excel.formulas import FORMULAS, FUNCTIONS
from xlmaint.problems import InputError


@pytest.fixture(scope="module")
def server():
    with xlwings_server() as server:
        yield server


def com(cell):
    """COM has only floats, and moments in UTC."""
    if isinstance(cell, date):
        return datetime.combine(cell, time(), UTC)
    return float(cell) if isinstance(cell, int) else cell


def com_table(rows):
    return tuple(tuple(map(com, row)) for row in rows)


def test_xlwings_sees_every_formula_with_its_help(server):
    for formula in (each for each in FORMULAS if each.name in FUNCTIONS.keys() - {"MAINT_NOW"}):
        seen = getattr(server.entry, formula.name).__xlfunc__
        assert (seen["name"], seen["volatile"]) == (formula.name, False)
        assert seen["ret"]["doc"] == formula.summary
        assert [(each["name"], each["doc"], "optional" in each) for each in seen["args"]] == [
            (each.name, each.help, each.optional) for each in formula.arguments
        ]


def test_a_table_and_a_number_come_back(server):
    plan = server.call("MAINT_PLAN", com_table(COMPONENTS), 100.0)
    assert [row[1] for row in plan[1:]] == MULTIPLES
    money = Decimal("100.0000")
    assert server.call("MAINT_COST", com_table(COMPONENTS), money) == pytest.approx(COST_RATE)


def test_dates_come_back_as_dates_equal_to_those_of_the_hand_off(server):
    skipped = [MISSING_ARGUMENT] * 5
    direct = server.call("MAINT_SCHEDULE", com_table(COMPONENTS), 100.0, com(TODAY), *skipped)
    reply = server.call("answer", formula_request("MAINT_SCHEDULE", COMPONENTS, 100, TODAY))
    assert [row[0] for row in direct[1:]] == [com(row[0]) for row in value_of(reply)[1:]]


def test_one_row_one_column_and_one_cell(server):
    ages = (3.0, 7.0, 9.0)
    in_a_row = server.call("MAINT_FIT", (ages,), 10.0)
    assert server.call("MAINT_FIT", tuple(zip(ages)), ((10.0,),)) == in_a_row
    assert len(in_a_row) == 2


@pytest.mark.parametrize(("code", "shown"), [(2007, "#DIV/0!"), (2045, "#SPILL!")])
def test_an_error_cell_is_neither_a_blank_nor_a_number(server, code, shown):
    table = (*com_table(COMPONENTS), ("C9", 8.0, 2.0, 1.0, com_error(code), None))
    with pytest.raises(InputError, match=f"E10.*{shown}"):
        server.call("MAINT_COST", table, 100.0)


def test_progress_reaches_the_callers_status_bar_once_for_each_change(server, monkeypatch):
    def answer(request, progress):
        for share in (0.5, 0.501, 1):
            progress("Simulating", share)
        return request

    monkeypatch.setattr(dispatch, "answer", answer)
    server.excel.status_lines.clear()
    assert server.call("answer", "text") == "text"
    assert server.excel.status_lines == ["xlmaint: Simulating (50%)", "xlmaint: Simulating (100%)"]


def test_an_old_workbooks_button_is_sent_on_to_the_hand_off(server, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    assert server.call("answer", request_text("button", "solve")).endswith("end")
    Folder.in_home(tmp_path).set_up(Launcher("python"))
    assert server.call("answer", request_text("button", "solve")) == ""


def test_on_a_mac_the_resident_is_started_in_excels_own_home(server, monkeypatch):
    homes = []
    monkeypatch.setattr(server.entry, "start_resident", lambda python, home: homes.append(home))
    server.entry.start_on_mac()
    assert [home.parts[-2:] for home in homes] == [("com.microsoft.Excel", "Data")]
