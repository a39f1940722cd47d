import math
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlmaint.site.clock import on_one_clock
from xlmaint.tables.grid import CellError
from xlmaint.tables.read.parsing.dates import DateColumn
from xlmaint.tables.read.parsing.words import CellFault


def read(*cells, **conventions):
    column = DateColumn(cells, **conventions)
    return on_one_clock([column(cell) for cell in cells])


@pytest.mark.parametrize(
    "cell",
    [
        *("2025-03-28", " 2025/3/28 ", "2025.03.28", "20250328", "2025年3月28日", "28.03.2025"),
        *("28/3/25", "3/28/2025", "28-Mar-25", "28MAR2025", "March 28, 2025", "28. März 2025"),
        *("Friday, 28th of March 2025", "28 de marzo de 2025", "2025-03-28T00:00:00.000Z"),
        *("3/28/2025 12:00:00 AM", "45744", 45744.0, 20250328.0, datetime(2025, 3, 28)),
    ],
)
def test_one_date_in_many_styles(cell):
    assert read(cell) == [date(2025, 3, 28)]


@pytest.mark.parametrize(
    "cell",
    ["2025-03-28 18:00", "28/03/2025 6:00 pm", "2025-03-28T18:00:00+02:00", 45744.75, "45744,75"],
)
def test_the_time_of_day_is_kept(cell):
    assert read(cell) == [datetime(2025, 3, 28, 18)]


def test_serial_numbers_of_1904():
    assert read(45744.0 - 1462, date1904=True) == [date(2025, 3, 28)]


@pytest.mark.parametrize(
    "cell",
    [
        *("2025-02-29", "31/04/2025", "13/13/2025", "March 2025", "28/03", "2025-03-28 25:00"),
        *("soon", "n/a", "2025", "1900-01-01", "28 jui 2025", "#REF!", "28/03/202"),
        *(0.0, 2025.0, -1.0, 1e300, math.nan, True, date(1899, 12, 30), CellError("#N/A")),
    ],
)
def test_what_is_no_date(cell):
    with pytest.raises(CellFault):
        read(cell)


def test_one_telling_date_settles_its_column():
    assert read("02/05/2025", "28/03/2025")[0] == date(2025, 5, 2)
    assert read("02/05/2025", "03/28/2025")[0] == date(2025, 2, 5)
    assert read("05/05/2025") == [date(2025, 5, 5)]


def test_without_one_the_setting_is_needed():
    with pytest.raises(CellFault, match=r"2 May or 5 February.*Date order"):
        read("02/05/2025", "2025-03-28", "28 March 2025")
    assert read("02/05/2025", order="month first") == [date(2025, 2, 5)]


def test_a_date_against_the_order_is_refused():
    with pytest.raises(CellFault, match='"03/28/2025" cannot be read day first'):
        read("28/03/2025", "03/28/2025", "29/03/2025")
    with pytest.raises(CellFault, match="cannot be read month first"):
        read("28/03/2025", order="month first")


@given(
    st.lists(st.dates(date(1950, 1, 1), date(2049, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%a %B %d, %Y"]),
)
def test_a_column_is_read_right_or_not_at_all(dates, style):
    try:
        outcome = read(*(each.strftime(style) for each in dates)) == dates
    except CellFault as fault:
        outcome = fault.of_column and all(each.day <= 12 for each in dates)
    assert outcome


@given(
    st.lists(
        st.text()
        | st.text("0123456789/.-: TZ+amp")
        | st.from_regex(r"\d{1,4}[/.-](\d{1,2}|mar)[/.-]\d{1,4}( \d\d:\d\d)?", fullmatch=True)
        | st.floats(),
        max_size=4,
    ),
    st.booleans(),
)
def test_a_date_or_a_message(cells, date1904):
    column = DateColumn(cells, date1904=date1904)
    for cell in cells:
        try:
            outcome = isinstance(column(cell), date)
        except CellFault as fault:
            outcome = fault.cause and fault.remedy
        assert outcome
