from datetime import date

import pytest

from xlmaint.tables.grid import CellError
from xlmaint.tables.read.parsing.words import CellFault, flag_of, text_of, weekdays_of


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", "01234"),
        ("monday to Friday", "01234"),
        ("Weekdays", "01234"),
        ("Sun – Thu", "60123"),
        ("Tues, Thurs and Sat.", "135"),
        ("Mo-We; Fr", "0124"),
    ],
)
def test_working_days(text, days):
    assert weekdays_of(text) == set(map(int, days))


@pytest.mark.parametrize("cell", ["Mon-Fry", "T", "Mon-", "Mon-Wed-Fri", ",", 5.0, "not Sun"])
def test_what_names_no_days(cell):
    with pytest.raises(CellFault):
        weekdays_of(cell)


def test_flags():
    assert all(map(flag_of, ["Yes", "x", True, 1.0, "TRUE"]))
    assert not any(map(flag_of, ["no", False, 0.0]))
    with pytest.raises(CellFault):
        flag_of("maybe")


def test_a_number_serves_as_a_name():
    assert [text_of(cell) for cell in (4403.0, 1.5, "\u00a0#3 pump ")] == ["4403", "1.5", "#3 pump"]


@pytest.mark.parametrize("cell", [date(2025, 1, 2), CellError("#N/A"), "#REF!", "#WERT!", "####"])
def test_a_date_or_an_error_does_not(cell):
    with pytest.raises(CellFault):
        text_of(cell)
