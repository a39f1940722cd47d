"""Requests recorded from the first release's VBA in LibreOffice. Never edit or record them again.

That VBA lives on in saved workbooks, so every later version must answer these, in orders it knows.
"""

import re
from datetime import date
from pathlib import Path

import pytest

from tests.excel.messages import value_of
from tests.excel.paper import COST_RATE, MULTIPLES
from xlmaint.excel.dispatch import answer
from xlmaint.excel.wire import Record, read_records, write_records

RECORDED = Path(__file__).with_name("version_1")
KNOWN_ORDERS = re.compile(
    r"send s s s?|value n n|write s n n n n|clear s n n n|enter s n n s|add s b|select s s"
    r"|calculate|fail s|end|row( [sndb]?)*"
)


def reply_to(name, **changes):
    """Whatever more is asked for is sent as empty, as the recording has no more."""
    request = (RECORDED / f"{name}.txt").read_text("ascii")
    for old, new in changes.items():
        request = request.replace(f"button\ts{old}", f"button\ts{new}")
    for _ in range(10):
        reply = answer(request)
        for keyword, *fields in (line.split("\t") for line in reply.split("\n")):
            assert KNOWN_ORDERS.fullmatch(" ".join([keyword, *(field[:1] for field in fields)]))
        assert reply.split("\n")[-1] == "end"
        wanted = [values[:2] for keyword, values in read_records(reply) if keyword == "send"]
        if not wanted:
            return reply
        empty = [Record("grid", (label, sheet, 0, 0, False)) for label, sheet in wanted]
        request = request.removesuffix("end\n") + write_records([*empty, Record("end")]) + "\n"
    pytest.fail("the VBA asks no more than ten times")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cost", [COST_RATE]),
        ("interval", [10.6653]),
        ("penalty", [2 * 28 * (1.5 / 9) ** 2]),
        ("fit", [71.83, 1.2155]),
    ],
)
def test_formulas_that_give_numbers(name, expected):
    assert value_of(reply_to(name)) == [pytest.approx(expected, rel=1e-4)]


def test_formulas_that_give_tables():
    assert [row[1] for row in value_of(reply_to("plan"))[1:]] == MULTIPLES
    assert value_of(reply_to("schedule"))[1][:2] == [date(2027, 1, 25), "C7"]


def test_why():
    assert value_of(reply_to("why"))[0][0].startswith("Components!C3:")


@pytest.mark.parametrize(
    ("button", "sheet"),
    [
        ("replan", "Schedule"),
        ("done", "Schedule"),
        ("solve", "Long-term plan"),
        ("fit", "Checks"),
        ("self-test", "Self-test"),
    ],
)
def test_buttons(button, sheet):
    orders = read_records(reply_to("replan", replan=button))
    assert sheet in {values[0] for keyword, values in orders if keyword == "write"}
