"""Times of day, offsets, calendar months and repeated rows."""

from datetime import datetime, timedelta, timezone

import pytest

import xlmaint
from tests.exports.sites import SETTINGS, dates, km_since_visit, notes, on, van
from tests.tables.books import HEADER, TODAY, book, notes_of, site_of
from xlmaint.site.fitting.pools import pools_of
from xlmaint.tables.read.site_reader import read_site


def failure_ages(*rows, header="Date|Event", last=""):
    history = "\n".join([header, "2026-01-01|PM", *rows])
    site = book(Components=f"Tag|Last PM\nPump|{last}", History=history, Settings=SETTINGS)
    (pool,) = pools_of(read_site(site, "fit").checked)
    return pytest.approx(pool.observations.failures.tolist())


def test_times_of_day_order_a_failure_and_a_visit():
    assert failure_ages("2026-01-11 06:00|PM", "2026-01-11 12:00|CM") == [0.25]
    assert failure_ages("2026-01-11 12:00|PM", "2026-01-11 06:00|CM") == [10.25]


def test_without_both_the_failure_comes_first():
    assert failure_ages("2026-01-11|PM", "2026-01-11 12:00|CM") == [10.5]
    assert failure_ages("2026-01-11 06:00|PM", "2026-01-11|CM") == [10]


def test_last_maintained_does_not_undo_the_time_of_its_own_visit():
    assert failure_ages("2026-01-11 06:00|PM", "2026-01-11 12:00|CM", last="2026-01-11") == [0.25]


def test_the_time_may_have_a_column_of_its_own():
    rows = "2026-01-11|PM|06:00", "2026-01-11|CM|12:00 pm"
    assert failure_ages(*rows, header="Date|Event|Time") == [0.25]


def test_offsets_order_them_too():
    assert failure_ages("2026-01-11T07:00+01:00|PM", "2026-01-11T06:00-06:00|CM") == [0.25]


def test_summer_time_moves_no_visit_to_another_day():
    rows = "2026-07-01T00:00+02:00|Pump|PM\n2026-12-01T23:30+01:00|Fan|PM"
    days = [each.date.day for each in site_of(book(History=f"Date|Tag|Event\n{rows}")).history]
    assert days == [1, 1]


def test_pythons_dates_may_have_offsets():
    def reading(hour, offset, value):
        zone = timezone(timedelta(hours=offset))
        return xlmaint.Usage(datetime(2026, 12, 1, hour, tzinfo=zone), "Pump", reading=value)

    pump = xlmaint.Component("Pump", 10, 2, 100, 100, normal_use=9, last_maintained=TODAY)
    usage = [reading(12, 3, 100), reading(8, -4, 101)]
    assert xlmaint.replan([pump], 300, TODAY, usage=usage).systems[0].occasions


@pytest.mark.parametrize("policy", ["paper", "adaptive", "optimised"])
@pytest.mark.parametrize(
    ("header", "cells", "unit", "latest"),
    [
        ("Max interval", "2027-01-01 18:00|2 months", "day", "2027-03-01"),
        ("Max interval (months)", "2026-11-30|3", "week", "2027-02-28"),
        ("Max interval", "2026-11-30|3", "month", "2027-02-28"),
        ("Max interval", "2024-02-29|3 years", "day", "2027-02-28"),
    ],
)
def test_calendar_months(policy, header, cells, unit, latest):
    rows = f"{HEADER}|Last maintained|{header}\nA|900 years|2|100|50|{cells}"
    settings = f"{SETTINGS.replace('|day', f'|{unit}')}\nPolicy|{policy}"
    assert (
        on(latest) - timedelta(2) <= dates(van(None, rows, Settings=settings))[0][1] <= on(latest)
    )


def failures(*rows, header="Date|Tag|Event"):
    site = book(History="\n".join([header, *rows]))
    return len(site_of(site).history), " ".join(notes_of(site))


DAYS = [f"2026-0{month}-01|Pump|CM" for month in range(1, 7)]


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (DAYS * 2, 6),
        (DAYS * 3, 6),
        (DAYS[:5] + DAYS[2:], 6),
        ([*DAYS, DAYS[0]] * 2, 7),
        ([*DAYS, "2026-08-01 10:15|Pump|CM", "2026-08-01 10:15|Pump|CM"], 7),
    ],
)
def test_copies_count_once(rows, count):
    found, noted = failures(*rows)
    assert found == count
    assert "repeat earlier rows" in noted


def test_an_order_that_was_exported_again_counts_once_though_its_status_moved_on():
    rows = "2026-01-01|Pump|CM|17|TECO|0", "2026-01-01|Pump|CM|17|CLSD|480"
    assert failures(*rows, header="Date|Tag|Event|WO No.|Status|Cost")[0] == 1


def test_two_orders_of_one_day_are_two_failures():
    rows = "2026-01-01|Pump|CM|17", "2026-01-01|Pump|CM|18"
    assert failures(*rows, header="Date|Tag|Event|Order") == (2, "")


def test_so_are_two_equal_rows_with_a_note():
    found, noted = failures(*DAYS, DAYS[0])
    assert found == 7
    assert "Counted, though another row says the same: 1 failure" in noted


def test_amounts_that_were_pasted_twice_count_once():
    rows = "2026-09-01|Van|0\n2026-11-01|Van|3000\n2027-01-04|Van|3200"
    site = van(f"Date|Meter|Amount\n{rows}\n{rows}")
    assert km_since_visit(site) == pytest.approx(6200)
    assert "repeat earlier rows: 3 rows" in notes(site)[0]
