from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlmaint.excel.evaluation import calls_in, literal


@pytest.mark.parametrize(
    ("formula", "arguments"),
    [
        ("=F(A:E,100)", [["A:E", "100"]]),
        ("={=f( A1 , ,B1# )}", [["A1", "", "B1#"]]),
        ("=F('Pumps (old), it''s'!A:E,\"a,)\"\"\")", [["'Pumps (old), it''s'!A:E", '"a,)"""']]),
        ("=F(Parts[[#All],[Scale]],{1,2;3,4})", [["Parts[[#All],[Scale]]", "{1,2;3,4}"]]),
        ("=IFERROR(F(SUM(1,2),(3+4)*F(5)),0)", [["5"], ["SUM(1,2)", "(3+4)*F(5)"]]),
        ('="F(1)"&IF(1)&MY.F(1)', []),
    ],
)
def test_calls_and_their_arguments(formula, arguments):
    assert [call.arguments for call in calls_in(formula, {"F"})] == arguments


@given(st.text("F(),\"'[]{}1 "))
def test_any_text_gives_only_calls_that_are_in_it(formula):
    assert len(calls_in(formula, {"F"})) <= formula.count("F(")


@pytest.mark.parametrize(
    ("text", "value"),
    [("", None), ("-1.5E+3", -1500), ('"a ""b"""', 'a "b"'), ("DATE(2027,1,4)", date(2027, 1, 4))],
)
def test_literals(text, value):
    assert literal(text).rows == [[value]]


@pytest.mark.parametrize("text", ["A1", "1:3", '"a"&"b"', "DATE(2027,13,1)", "E5"])
def test_the_rest_is_left_to_the_host(text):
    assert literal(text) is None
