import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlmaint.tables.grid import UNSAVED_FORMULA, CellError
from xlmaint.tables.read.parsing.numbers import NumberColumn
from xlmaint.tables.read.parsing.words import CellFault


def read(*cells, measure="money", **conventions):
    column = NumberColumn(cells, measure, **conventions)
    return [column(cell) for cell in cells]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.234,50", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234\u00a0567", 1234567),
        ("1'234.50", 1234.5),
        ("12,34,567", 1234567),
        ("1,234,567", 1234567),
        ("€ 1,200", 1200),
        ("1.200 €", 1200),
        ("$1,200.75", 1200.75),
        ("-$5", -5),
        ("($5.00)", -5),
        ("NOK 1 200,-", 1200),
        ("kr. 45", 45),
        ("2,5 k€", 2500),
        ("$1.5m", 1.5e6),
        (" 42 ", 42),
        ("'42", 42),
        ("+42.", 42),
        ("−0,125", -0.125),
        (".5", 0.5),
        ("1,200E+03", 1200),
        ("１２．５", 12.5),
    ],
)
def test_money_as_people_type_it(text, value):
    assert read(text) == [value]


@pytest.mark.parametrize(
    ("text", "measure", "value"),
    [
        ("80%", "factor", 0.8),
        ("12,5 %", "factor", 0.125),
        ("1,250", "factor", 1.25),
        ("1,700", "plain", 1.7),
        ("1 year", "time", 365.25 / 7),
        ("14d", "time", 2),
        ("2 weeks", "days", 14),
        ("2:30", "hours", 2.5),
        ("90 min", "hours", 1.5),
        ("1234:30:00", "meter", 1234.5),
        ("100 km/day", "rate", 700),
    ],
)
def test_units_are_honoured(text, measure, value):
    assert read(text, measure=measure) == [pytest.approx(value)]


@pytest.mark.parametrize(
    "cell",
    [
        *("n/a", "-", "nan", "inf", "1e999", "1_000", "0x10", "10²", "1/2", "1 2", "1.2.3", "5-"),
        *("1,23,4", "10-12", "about 5", "<5", "5 bananas", "5 m", "80%", "3 weeks", "--5", "#N/A"),
        *(True, math.nan, math.inf, date(2025, 7, 1), CellError("#DIV/0!"), UNSAVED_FORMULA),
    ],
)
def test_what_is_no_amount_of_money(cell):
    with pytest.raises(CellFault):
        read(cell)


@pytest.mark.parametrize(
    ("cells", "conventions", "value"),
    [
        (["1,200", "950.5"], {}, 1200),
        (["1,200", "1,000,000"], {}, 1200),
        (["1,200", "950,5"], {}, 1.2),
        (["1.200", "950,5"], {}, 1200),
        (["1.200", "0.5"], {}, 1.2),
        (["1,200"], {"mark": "."}, 1200),
        (["1,200"], {"mark": ","}, 1.2),
        (["8.125", "7"], {}, 8.125),
        (["1.200"], {"elsewhere": lambda: {",": True}}, 1200),
        (["1,200", "9,500"], {"elsewhere": lambda: {".": False}}, 1200),
    ],
)
def test_a_separator_is_settled(cells, conventions, value):
    assert read(*cells, **conventions)[0] == value


@pytest.mark.parametrize(
    "cells",
    [["1,200"], ["1,200", "950"], ["1.200"], ["1.234", "950"], ["1,200", "1.5", "1,5"]],
)
def test_or_else_refused(cells):
    with pytest.raises(CellFault, match="Decimal mark"):
        read(*cells)


@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=5),
    st.sampled_from([",.", ".,", " ,", " .", "'."]),
    st.sampled_from(["{}", "€ {}", "{} USD", " {} "]),
)
def test_every_style_reads_back(cents, separators, layout):
    style = str.maketrans(",.", separators)
    texts = [layout.format(f"{each / 100:,.2f}".translate(style)) for each in cents]
    assert read(*texts) == [each / 100 for each in cents]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_what_a_program_writes_reads_back(value):
    assert read(repr(value)) == [value]


@given(
    st.lists(st.text() | st.text("0123456789.,' -+e%€k():/h") | st.floats(), max_size=4),
    st.sampled_from(["plain", "money", "time", "age", "meter", "rate", "factor", "hours"]),
)
def test_a_finite_value_or_a_message(cells, measure):
    column = NumberColumn(cells, measure)
    for cell in cells:
        try:
            outcome = math.isfinite(column(cell))
        except CellFault as fault:
            outcome = fault.cause and fault.remedy
        assert outcome
