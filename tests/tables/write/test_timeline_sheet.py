from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from tests.tables.write.made_up import (
    TODAY,
    Sheets,
    activity,
    day,
    occasion,
    schedule,
    system_schedule,
)
from xlmaint.tables.schema import layout


def timeline(*occasions):
    """The month labels, the header, and each row's marks by period."""
    rows = Sheets(schedule(system_schedule("", *occasions))).grid("Timeline").rows
    labels, header, *body = rows[layout.TIMELINE_MONTHS.row :]

    def filled(row):
        return {period: cell for period, cell in enumerate(row[2:]) if cell is not None}

    return filled(labels), header[2:], {row[1]: filled(row) for row in body}


def test_a_year_runs_in_weeks_from_monday():
    labels, header, rows = timeline(
        occasion(0, activity("A", overdue=True, due_date=day(-30))),
        occasion(5, activity("B", due_date=day(20)), opportunity="Vessel"),
        occasion(364, "A"),
        occasion(365, "A"),
    )
    assert header[:5] == [4, 11, 18, 25, 1]
    assert list(labels.items())[:3] == [(0, "2027"), (4, "Feb"), (8, "Mar")]
    assert rows["A"] == {0: "!", 52: 2}
    assert rows["B"] == {1: "◆", 3: "○"}


def test_a_short_schedule_runs_in_days():
    _, header, rows = timeline(occasion(10, "A"))
    assert rows["A"] == {10: "●"}
    assert header[10] == 16


@given(st.lists(st.integers(0, 400) | st.integers(0, (date.max - TODAY).days), max_size=14))
def test_every_visit_is_drawn_however_far_off(offsets):
    _, _, rows = timeline(*(occasion(days, "A") for days in sorted(offsets)))
    assert sum(1 if mark == "●" else mark for mark in rows.get("A", {}).values()) == len(offsets)


def test_years_run_in_calendar_quarters():
    labels, header, rows = timeline(occasion(0, "A"), occasion(3650, "A"))
    assert header[:5] == [1, 4, 7, 10, 1]
    assert list(labels.items())[:2] == [(0, "2027"), (4, "2028")]
    assert rows["A"] == {0: "●", 40: "●"}


def test_one_far_off_visit_does_not_squeeze_the_rest():
    _, header, rows = timeline(
        *(occasion(30 * month, "A") for month in range(12)), occasion(30_000, "B")
    )
    assert (len(rows["A"]), rows["B"], header[-1]) == (12, {layout.PERIODS - 1: "●"}, "…")
