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
    pasted = export("ZX9", None, 3.0, CellError("#N/A"), "Completed")
    assert days_done(pasted) == [1, 2, 3, 4, 5]
    (note,) = notes_of(pasted)
    assert note.startswith('History!D1: Rows with the Status "ZX9", "3" or "#N/A" count as done.')


@pytest.mark.parametrize(
    ("header", "mapping", "days"),
    [
        ("Status", "|Status||ZX9|not done", [3, 4]),
        ("Status", "||Status|ZX9|ignore\n|Status||Open|done", [2, 3, 4]),
        ("Status", "|Status||*|ignore", [3, 4]),
        ("Status", "||Status||ignore", [1, 2, 3, 4]),
        ("Zustand", "|Status|Zustand", [1, 3, 4]),
    ],
)
def test_mapping_has_the_last_word(header, mapping, days):
    assert days_done(export("ZX9", "Open", "Closed", None, header=header, mapping=mapping)) == days


@pytest.mark.parametrize("row", ["|Status|Zustand", "|Status||ZX9|maybe", "|Status|||done"])
def test_faults_in_the_mapping_of_a_status(row):
    assert error_of(export("ZX9", mapping=row)).startswith("Mapping!")


@pytest.mark.parametrize("header", ["Stats", "Valve status", "Zustand"])
def test_another_column_of_statuses_is_left_alone_with_a_note(header):
    pasted = export("Open", header=header)
    (note,) = notes_of(pasted)
    assert days_done(pasted) == [1]
    assert note.startswith(
        f'History!D1: The column "{header}" is not read, but looks like a status'
    )
    assert notes_of(export("Open", header=header, mapping=f"||{header}||ignore")) == []


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status date", [date(2026, 12, 1)]),
        ("Description", ["Open the hatch", "New seal", "Open"]),
        ("Result", ["Completed", "Closed"]),
    ],
)
def test_other_columns_are_left_alone(header, cells):
    assert notes_of(export(*cells, header=header)) == []


@pytest.mark.parametrize("header", ["Stage", "State", "Maintenance Status", "SysStatus"])
def test_a_status_under_another_header(header):
    assert days_done(export("Repaired", "New Request", "IN_PROGRESS", header=header)) == [1]


@pytest.mark.parametrize(
    "status",
    [
        *("CRTD MANC NMAT", "REL  PRT  PRC  SETC", "REL PCNF", "CLSD NCMP", "TECO DLFL", "FREI"),
        *("APPR", "WPCOND", "New", "Released", "Approved", "Not executed", "NOT DONE", "Deleted"),
        *("Closed, Incomplete", "Closed - Duplicate", "20 - Scheduled", "Waiting for parts"),
        *("ON_HOLD", "Partially completed", "To be completed", "NOT YET DONE", "Cancelled by user"),
    ],
)
def test_the_usual_systems_words_for_work_that_was_not_done(status):
    assert days_done(export(status)) == []


@pytest.mark.parametrize(
    "status",
    [
        *("TECO CNF  PRC  SETC", "REL CNF", "CLSD CANC PRC", "TABG RÜCK", "COMP", "HISTEDIT"),
        *("Closed, Completed", "60 - Completed", "COMPLETE", "Repaired", "Pending Close"),
    ],
)
def test_the_usual_systems_words_for_work_that_was_done(status):
    assert (days_done(export(status)), notes_of(export(status))) == ([1], [])


@pytest.mark.parametrize("status", ["Closed - no access", "Awaiting invoice", "SETC NMAT"])
def test_a_status_that_may_mean_either_is_not_guessed(status):
    (note,) = notes_of(export(status))
    assert f'"{status}" count as done' in note


def test_either_of_two_status_columns_can_leave_a_row_out():
    rows = "2026-12-01|Pump|PM|Open|\n2026-12-02|Pump|PM||Open\n2026-12-03|Pump|PM"
    assert days_done(book(History=f"Date|Asset|Type|Status|Status\n{rows}")) == [3]


def test_a_status_does_not_hide_headers_that_are_unknown():
    assert len(errors_of(book(History="Wann|Anlage|Art|Status\n2026-12-01|Pump|PM|Open"))) == 3
