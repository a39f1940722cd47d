from collections import Counter
from datetime import date

import pytest

from tests.tables.books import (
    COMPONENTS,
    HEADER,
    book,
    csv_grid,
    error_of,
    errors_of,
    notes_of,
    site_of,
    values_of,
)
from xlmaint.records import Event

EXPORT = """
    Start|FLOC|Code
    2026-12-01|P-1|PM01
    2026-12-02|P-1|PM06
    2026-12-03|Fan|pm02
    2026-12-04|Crane|PM01
    2026-12-05|P-1|PM06
"""
HEADERS = "Sheet|Column|Your column|Your value|Means"
MAPPING = f"""{HEADERS}
    ||Code|PM01|failure
    History|Date|Start
    |Component|FLOC|P-1|Pump
    |Component||*|ignore
    |Event|Code
    |Event||PM02|Preventive
    |Event||PM06|Ignore
"""


def test_headers_and_codes_are_translated_and_unused_rows_listed():
    mapped = book(History=EXPORT, Mapping=MAPPING)
    assert site_of(mapped).history == (
        Event(date(2026, 12, 1), "Pump", "failure"),
        Event(date(2026, 12, 3), "Fan", "preventive"),
    )
    assert notes_of(mapped) == [
        'History!A5: Not used, as Mapping ignores the Component "Crane": 1 row (row 5).',
        'History!A3: Not used, as Mapping ignores the Event "PM06": 2 rows (rows 3 and 6).',
    ]


@pytest.mark.parametrize("code", ["PM13", "#N/A"])
def test_any_other_code_is_an_error_at_its_own_row(code):
    export = f"{EXPORT}2026-12-06|Fan|{code}"
    assert error_of(book(History=export, Mapping=MAPPING)).startswith("History!C7: ")


def test_a_value_for_a_missing_column():
    mapping = f"{HEADERS}\n|Component|||Fan\n|Event|||failure"
    failures = book(History="Date\n2026-12-01", Mapping=mapping)
    assert site_of(failures).history == (Event(date(2026, 12, 1), "Fan", "failure"),)
    misspelt = book(History="Date\n2026-12-01\n2026-12-02", Mapping=mapping.replace("Fan", "Fun"))
    assert error_of(misspelt).startswith("Mapping!E2: ")


def test_a_column_can_be_ignored_and_a_mapped_one_keeps_its_unit():
    table = "Tag|Life (days)|β|s|c|Model\nA|56|2|1|1|CAT 320"
    mapping = f"{HEADERS}\nComponents|Scale|Life (days)\nComponents||Model||ignore"
    assert values_of(book(Components=table, Mapping=mapping), "scale") == [8]


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        ("Histroy|Date|Start", "A9"),
        ("|Dtae|Start", "B9"),
        ("|Date|Finish", "C9"),
        ("|Cost|Amount", "C9"),
        ("|Event||PM07", "E9"),
        ("|Event||PM07|broken", "E9"),
        ("|Event||PM02|failure", "E9"),
        ("|Event||PM07|#REF!", "E9"),
    ],
)
def test_faults_in_the_mapping(row, cell):
    assert error_of(book(History=EXPORT, Mapping=MAPPING + row)).startswith(f"Mapping!{cell}: ")


def test_a_planners_own_sheet_of_that_name_is_left_alone():
    assert site_of(book(Mapping="Old tag|New tag\n1|2")) == site_of(book(Components=COMPONENTS))


def test_real_excavator_work_orders(shared):
    sheets = {
        "Components": "\n".join([HEADER, *(f"{name}|8|2|1|1" for name in "ABCDE")]),
        "History": csv_grid(shared / "cases/work-orders/excavator_work_orders.csv", "History"),
    }
    unmapped = errors_of(book(**sheets), "fit")
    assert '"BscStartDate"' in unmapped[0]
    assert 'Event cannot be "PM01"' in "".join(unmapped)
    assert len(unmapped) < 25
    rows = "|Date|BscStartDate\n|Event||PM01|failure\n|Event||PM02|preventive\n|Event||*|ignore"
    mapped = book(**sheets, Mapping=f"{HEADERS}\n{rows}")
    # Counted in the file with grep.
    events = Counter(event.event for event in site_of(mapped, "fit").history)
    assert events == {"failure": 5217, "preventive": 153}
    unused = sorted(note.split("Event ")[1].split(" (")[0] for note in notes_of(mapped, "fit"))
    assert unused == ['"PM04": 7 rows', '"PM05": 4 rows', '"PM06": 98 rows', '"PM13": 6 rows']
