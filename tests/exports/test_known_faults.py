"""Made-up cases of faults that were reported against maintenance tools, each a folder of CSV files.

Their right results were worked out apart from xlmaint, and are good to a day.
"""

from pathlib import Path

import pytest

from tests.exports.sites import dates, notes, on, replanned
from xlmaint.files.reading import read_book
from xlmaint.tables.actions import perform


def case(name):
    return read_book(Path(__file__).with_name("faults") / name)


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("sap-status-line", "2027-01-07"),
        ("date-order-from-open-row", "2027-01-07"),
        ("duplicate-work-orders", "2027-04-20"),
        ("service-odometer-ignored", "2027-03-12"),
        ("unit-column-ignored", "2027-03-16"),
        ("reset-zero-forecast", "2026-10-17"),
        ("max-interval-months", "2027-05-01"),
        ("clock-change-offsets", "2027-07-13"),
    ],
)
def test_the_first_date(name, first):
    assert dates(case(name))[0][1] == on(first)


def test_a_failure_that_is_stamped_after_a_visit_follows_it():
    (fit,) = perform("fit", case("failure-after-visit-same-day")).result.fits
    assert (fit.shape, fit.scale) == pytest.approx((0.277, 241), rel=3e-3)


def test_orders_that_were_pasted_twice_count_once():
    outcome = perform("fit", case("duplicate-work-orders"))
    (fit,) = outcome.result.fits
    assert (fit.failures, round(fit.shape, 3)) == (6, 2.839)
    assert "repeat earlier rows: 4 rows (rows 8-11)" in outcome.notes[0].cause


def test_a_slip_in_the_newest_reading_is_named():
    (note,) = notes(case("newest-reading-slip"))
    assert note.startswith("usage!C6: This means 7.1 times the usual use")


def test_overdue_work_stays_when_the_meter_stops():
    outcome = replanned(case("idle-hides-overdue"))
    ((occasion,),) = (each.occasions for each in outcome.result.systems)
    assert (occasion.date, occasion.activities[0].overdue) == (on("2027-01-04"), True)
    assert "has stood still since 2026-09-01" in outcome.notes[0].cause


def test_running_hours_that_are_read_as_weeks_are_noted():
    found = notes(case("hours-read-as-weeks"))
    assert sorted(each.split(":")[0] for each in found) == ["components!B2", "components!H2"]
    assert all("Scale in" in each and "Max use" in each for each in found)


def test_two_fills_on_one_day_are_planned():
    assert dates(case("two-fills-one-day"))
    assert notes(case("two-fills-one-day")) == []
