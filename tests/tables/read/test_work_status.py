from datetime import date

import pytest

from tests.tables.books import ages_in, book, error_of, errors_of, notes_of, site_of
from xlmaint.tables.grid import CellError

MAPPING = "Sheet|Column|Your column|Your value|Means\n"


def export(*statuses, header="Status", mapping=""):
    """One visit to the pump for each status, on 1 December and the days after."""
    rows = [[date(2026, 12, day), "Pump", "PM", each] for day, each in enumerate(statuses, 1)]
    history = [["Date", "Asset", "Work Order Type", header], *rows]
    return book(History=history, Mapping=MAPPING + mapping)


def days_done(book):
    return [event.date.day for event in site_of(book).history]


@pytest.mark.parametrize("status", ["Cancelled", "Closed - canceled", "OPEN", "In-progress", "CAN"])
@pytest.mark.parametrize("header", ["Status", "WO Status"])
def test_work_that_was_not_done_resets_no_age(header, status):
    pasted = export("Closed", status, status, header=header)
    assert ages_in(pasted)[0] == pytest.approx(34 / 7)
    assert notes_of(pasted) == [
        f'History!A3: Not used, as their Status is "{status}": 2 rows (rows 3-4).'
    ]


def test_an_open_order_needs_no_date():
    pasted = book(History="Completed|Asset|Type|Status\n|Crane|PM07|Open\n2026-12-01|Pump|PM")
    assert days_done(pasted) == [1]


def test_anything_else_counts_as_done_with_a_note():
    pasted = export("REL", None, 3.0, CellError("#N/A"), "Completed")
    assert days_done(pasted) == [1, 2, 3, 4, 5]
    (note,) = notes_of(pasted)
    assert note.startswith('History!D1: Rows with the Status "REL", "3" or "#N/A" count as done.')


@pytest.mark.parametrize(
    ("header", "mapping", "days"),
    [
        ("Status", "|Status||REL|not done", [3, 4]),
        ("Status", "||Status|REL|ignore\n|Status||Open|done", [2, 3, 4]),
        ("Status", "|Status||*|ignore", [3, 4]),
        ("Status", "||Status||ignore", [1, 2, 3, 4]),
        ("Zustand", "|Status|Zustand", [1, 3, 4]),
    ],
)
def test_mapping_has_the_last_word(header, mapping, days):
    assert days_done(export("REL", "Open", "Closed", None, header=header, mapping=mapping)) == days


@pytest.mark.parametrize("row", ["|Status|Zustand", "|Status||REL|maybe", "|Status|||done"])
def test_faults_in_the_mapping_of_a_status(row):
    assert error_of(export("REL", mapping=row)).startswith("Mapping!")


@pytest.mark.parametrize("header", ["Stats", "Valve status", "Status date"])
def test_other_columns_are_left_alone(header):
    pasted = export("Open", header=header)
    assert (days_done(pasted), notes_of(pasted)) == ([1], [])


def test_either_of_two_status_columns_can_leave_a_row_out():
    rows = "2026-12-01|Pump|PM|Open|\n2026-12-02|Pump|PM||Open\n2026-12-03|Pump|PM"
    assert days_done(book(History=f"Date|Asset|Type|Status|Status\n{rows}")) == [3]


def test_a_status_does_not_hide_headers_that_are_unknown():
    assert len(errors_of(book(History="Wann|Anlage|Art|Status\n2026-12-01|Pump|PM|Open"))) == 3
