import pytest

from xlmaint.problems import InputError
from xlmaint.tables.actions import perform
from xlmaint.tables.grid import Grid
from xlmaint.tables.schema.layout import FORMAT, format_number


def book_with(mark, stamp):
    return {"Start": Grid("Start", [[mark], [stamp]])}


@pytest.mark.parametrize(
    ("mark", "stamp", "number"),
    [
        ("xlmaint", 1.0, 1),
        ("xlmaint", " 12", 12),
        ("xlmaint", None, None),
        ("Welcome", 2027.0, None),
    ],
)
def test_only_our_own_start_sheet_names_a_format(mark, stamp, number):
    assert format_number(book_with(mark, stamp)) == number


@pytest.mark.parametrize("action", ["solve", "replan", "fit", "simulate", "done"])
def test_a_newer_format_is_refused_before_anything_is_read(action):
    with pytest.raises(
        InputError, match=f"Start!A2: .*newer xlmaint.*format {FORMAT + 1}"
    ) as caught:
        perform(action, book_with("xlmaint", FORMAT + 1.0))
    assert len(caught.value.problems) == 1
