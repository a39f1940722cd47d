from datetime import date

import pytest

from tests.tables.books import (
    FORMAT_2,
    HEADER,
    METERED,
    SETTINGS,
    book,
    error_of,
    errors_of,
    notes_of,
    site_of,
    values_of,
    with_column,
)
from xlmaint.tables.grid import UNSAVED_FORMULA, CellError
from xlmaint.tables.schema import inputs


@pytest.mark.parametrize("cell", [CellError("#N/A"), "#DIV/0!", UNSAVED_FORMULA])
@pytest.mark.parametrize("column", inputs.COMPONENTS.columns, ids=lambda column: column.field)
def test_an_error_cell_never_takes_a_default(column, cell):
    sound = {"name": "A", "scale": 8.0, "shape": 2.0, "preventive_cost": 1.0, "repair_cost": 1.0}
    row = {**sound, "last_maintained": date(2026, 1, 1), column.field: cell}
    rows = [[inputs.COMPONENTS.column(field).header for field in row], list(row.values())]
    letter = "ABCDEFG"[list(row).index(column.field)]
    site = book(Components=rows, Settings=FORMAT_2)
    assert error_of(site).startswith(f"Components!{letter}2: ")


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Scale (days)", 56.0, "scale", 8),
        ("Scale", "2 years", "scale", 730.5 / 7),
        ("Scale (days)", "3 weeks", "scale", 3),
        ("Max interval (months)", 12.0, "max_interval", "12 months"),
        ("Repair cost (k€)", 1.5, "repair_cost", 1500),
        ("Repair cost ($'000)", "$2", "repair_cost", 2000),
        ("Normal use (km per day)", 100.0, "normal_use", 700),
        ("Expected use (%)", 80.0, "expected_use", 0.8),
        ("Expected use (%)", "80%", "expected_use", 0.8),
        ("Hours (min)", 90.0, "hours", 1.5),
    ],
)
def test_a_unit_is_honoured(header, cell, field, value):
    assert values_of(with_column(header, cell), field) == [pytest.approx(value)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Scale (fortnights)", 4.0),
        ("Scale (km)", 80_000.0),
        ("Scale (€)", 4.0),
        ("Shape (days)", 2.0),
        ("Max interval (km)", 4.0),
        ("Repair cost (€/day)", 4.0),
        ("Expected use (%)", 0.8),
    ],
)
def test_or_refused_once_at_its_header(header, cell):
    place = error_of(with_column(header, cell, cell), "solve").split(": ")[0]
    assert place in ("Components!E1", "Components!F1")


def test_hours_on_the_clock_or_on_the_meter():
    table = "Tag|Scale (hours)|β|s|c|Normal use|Scale in\nA|1680|2|1|1|40|{}"
    assert values_of(book(Components=table.format("time")), "scale") == [pytest.approx(10)]
    assert values_of(book(Components=table.format("meter")), "scale") == [1680]
    assert "running hours" in error_of(book(Components=table.format("")), "solve")


def test_one_currency_and_one_unit_for_a_meter():
    costs = "Tag|λ|β|s (€)|c (USD)\nA|8|2|1|1\nB|8|2|1|1"
    assert "both € and USD" in error_of(book(Components=costs), "solve")
    assert values_of(book(Components=costs.replace("€", "$")), "repair_cost") == [1, 1]
    cycles = METERED.replace("Normal use", "Normal use (cycles)")
    usage = "Date|Meter|Reading (km)\n2026-12-01|Pump|5\n2026-12-02|Pump|9"
    assert "both cycles and km" in error_of(book(Components=cycles, Usage=usage))


def test_thousands_follow_the_rest_of_the_input_with_a_note():
    german = book(Components=f"{HEADER}\nA|8|1,7|1.200|92")
    assert values_of(german, "preventive_cost") == [1200]
    assert '"1.200" is read as 1200' in notes_of(german, "solve")[0]


def test_the_decimal_mark_can_be_set():
    table = f"{HEADER}\nA|8|1.7|1,200|92"
    assert "Components!D2" in error_of(book(Components=table), "solve")
    for mark, value in ((".", 1200), ("comma", 1.2)):
        settled = book(Components=table, Settings=f"{SETTINGS}\nDecimal mark|{mark}")
        assert values_of(settled, "preventive_cost") == [value]


def test_a_header_can_give_the_order_of_its_dates():
    dated = with_column("Last maintained (mm/dd/yyyy)", "02/05/2025")
    assert values_of(dated, "last_maintained", "replan") == [date(2025, 2, 5)]


def test_dates_that_a_spreadsheet_half_converted_are_caught():
    real = [date(2026, month, day) for month, day in ((3, 1), (7, 2), (1, 5), (9, 11))]
    texts = ["28/03/2026", "14/05/2026", "30/06/2026"]
    assert "swapped" in error_of(with_column("Last maintained", *real, *texts))
    assert notes_of(with_column("Last maintained", *real, date(2026, 1, 20), *texts)) == []


def test_floods_are_counted():
    assert "2,999 more like it" in error_of(with_column("Repair cost", *["n/a"] * 3000), "solve")
    errors = errors_of(with_column("Repair cost", *(f"x{n}" for n in range(3000))), "solve")
    assert len(errors) == 21
    assert "2,980 more cells" in errors[-1]


def test_a_faulty_cost_in_history_stops_nothing():
    history = book(History="Date|Component|Event|Cost\n2026-01-05|Pump|failure|unknown")
    assert site_of(history).history[0].cost is None
    assert notes_of(history)[0].startswith("History!D2: ")


@pytest.mark.parametrize(
    ("header", "cell", "place"),
    [("Max interval", "504 hours", "G2"), ("Max interval (h)", "504", "G1")],
)
def test_a_max_interval_in_hours_is_refused_only_beside_a_meter(header, cell, place):
    table = f"Tag|λ|β|s|c|Normal use|{header}\nA|8|2|1|1|{{}}|{cell}"
    error = error_of(book(Components=table.format(100)), "solve")
    assert error.startswith(f"Components!{place}: Max interval is in hours, which may be")
    assert values_of(book(Components=table.format("")), "max_interval") == [pytest.approx(3)]
    hourly = book(Components=table.format(1), Settings="Setting|Value\nS|9\nTime unit|hour")
    assert values_of(hourly, "max_interval") == [504]


def test_an_extra_age_in_hours_is_refused_only_beside_a_meter():
    table = "Tag|λ|β|s|c|Last done|Normal use\nA|8|2|1|1|2026-12-01|{}"
    rules = "Rule|Component|Date|Value\nextra age|a|2026-12-20|504 hours"
    error = error_of(book(Components=table.format(100), Overrides=rules))
    assert error.startswith("Overrides!D2: Value is in hours, which may be")
    (rule,) = site_of(book(Components=table.format(""), Overrides=rules)).overrides
    assert rule.value == pytest.approx(3)
