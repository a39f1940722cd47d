import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.excel.messages import formula_request, grid_records, request_text
from xlmaint.excel.request import Request, read_request
from xlmaint.excel.wire import Record, WireError
from xlmaint.tables.grid import Grid

WHOLE = request_text(
    "button",
    "solve",
    Record("sheet", ("Usage", True)),
    *grid_records("Usage", [["Date", 1.5], [None, "é"]], sheet="Usage"),
    Record("absent", ("=A1+1",)),
)


def test_a_request_holds_its_sheets_and_grids():
    grids = {"Usage": Grid("Usage", [["Date", 1.5], [None, "é"]]), "=A1+1": None}
    expected = Request("button", "solve", "Excel", "hand-off", False, 1, {"Usage": True}, grids)
    assert read_request(WHOLE) == expected


def test_a_request_cut_short_is_never_taken_for_a_smaller_one():
    for length in range(len(WHOLE)):
        with pytest.raises(WireError):
            read_request(WHOLE[:length])


def test_a_newer_workbook_is_told_to_upgrade_whatever_else_it_sends():
    text = formula_request("MAINT_COST").replace("xlmaint\tn1", "xlmaint\tn3") + "\nnew\tz1"
    with pytest.raises(WireError, match="upgrade xlmaint"):
        read_request(text)


@given(st.integers(0, len(WHOLE)), st.integers(0, 12), st.text("\t\nsnb01:\\rowgid", max_size=6))
def test_a_damaged_request_gives_a_request_or_a_message(start, length, patch):
    try:
        outcome = read_request(WHOLE[:start] + patch + WHOLE[start + length :]).kind
    except WireError as error:
        outcome = str(error)
    assert outcome
