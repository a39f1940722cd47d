import pytest

from tests.tables.books import (
    COMPONENTS,
    HEADER,
    book,
    error_of,
    errors_of,
    notes_of,
    places,
    rows_of,
    site_of,
    values_of,
    with_column,
)
from xlmaint.tables.grid import CellError, Grid
from xlmaint.tables.read.headers import Vocabulary
from xlmaint.tables.read.parsing.units import Unit
from xlmaint.tables.schema import inputs

HEADERS = Vocabulary(inputs.COMPONENTS.columns)


@pytest.mark.parametrize("columns", [inputs.SETTING_LIST, *(s.columns for s in inputs.SHEETS)])
def test_every_declared_name_finds_its_own_column(columns):
    vocabulary = Vocabulary(columns)
    for column in columns:
        for name in (column.header, *column.synonyms):
            assert vocabulary.match(name.upper()).column is column


@pytest.mark.parametrize(
    ("text", "field", "unit"),
    [
        ("Scale λ (weeks)", "scale", Unit("week")),
        ("scale_days", "scale", Unit("day")),
        ("Scale in hours", "scale", Unit("hour")),
        ("η [1000 km]", "scale", Unit("km", 1000)),
        ("Scale (fortnights)", "scale", None),
        ("Scale in", "scale_in", Unit()),
        ("Weibull shape (β) [-]", "shape", Unit()),
        ("Preventive\ncost s, k€", "preventive_cost", Unit("€", 1000)),
        ("Preventive cost (s) *", "preventive_cost", Unit()),
        ("RepairCost (USD per failure)", "repair_cost", Unit("usd")),
        ("Normal use km/day", "normal_use", Unit("km", per="day")),
        ("Expected use %", "expected_use", Unit("%")),
    ],
)
def test_headers_with_more_to_say(text, field, unit):
    header = HEADERS.match(text)
    assert (header.column.field, header.unit) == (field, unit)


@pytest.mark.parametrize("text", ["Scale source", "Component description", "Notes", "Cost centre"])
def test_the_planners_own(text):
    assert HEADERS.match(text) is None


def test_titles_synonyms_order_and_own_columns_change_nothing():
    untidy = """
        Components|of platform A
        |
        Notes|cr|TAG|β|Last Maintained|scale λ (weeks)|s
        noisy|92|Pump|2|2026-11-23|8|105
        a note beside nothing
        |182|Fan|3|2026-12-07|7|225
    """
    assert site_of(book(Components=untidy)) == site_of(book())


def test_a_row_of_units_under_the_header_is_honoured_or_refused():
    table = f"{HEADER}|Last maintained\n-|[days]|-|€|k€|dd/mm/yyyy\nA|56|2|1|1|02/05/2025"
    (component,) = site_of(book(Components=table)).components
    assert (component.scale, component.repair_cost, component.last_maintained.month) == (8, 1000, 5)
    assert error_of(book(Components=table.replace("k€", "km"))).startswith("Components!E1: ")


def test_an_optional_column_that_is_needed_after_all():
    assert "Add that column" in error_of(book(Components=f"{HEADER}\nA|8|2|1|1"))


def test_a_range_reports_the_cells_of_its_sheet():
    rows = rows_of(COMPONENTS) + [[None] * 6] * 5000
    rows[2][1] = "x"
    grid = Grid("My data", rows, top=9, left=26)
    assert error_of(book(Components=grid)).startswith("My data!AB12: ")


def test_a_missing_column_is_one_error_with_a_guess():
    error = error_of(book(Components=COMPONENTS.replace("Repair cost", "Repiar cost")))
    assert error.startswith('Components!E1: There is no column Repair cost. Is it "Repiar cost"?')
    assert "no column Component" in error_of(book(Components=COMPONENTS.replace("Component", "X")))


def test_a_table_without_a_header():
    assert "No header row" in error_of(book(Components=rows_of(COMPONENTS)[1:]))
    assert len(errors_of(book(History="2026-01-01|Pump|failure"))) == 3


@pytest.mark.parametrize("header", ["Expeted use", "Max intervall", "Sytem", "Modle"])
def test_a_misspelt_optional_header_stops_the_work(header):
    assert "looks like" in error_of(with_column(header, 1.0), "solve")


@pytest.mark.parametrize("header", ["Max interval allowed", "System name", "Mode"])
def test_a_looser_likeness_is_noted(header):
    (note,) = notes_of(with_column(header, 1.0), "solve")
    assert "is not read" in note


@pytest.mark.parametrize("second", ["Scale", "scale (days)"])
def test_a_column_that_is_there_twice(second):
    error = error_of(book(Components=f"{HEADER}|{second}\nA|8|2|1|1|9"), "solve")
    assert error.startswith("Components!F1: ")
    assert "See also Components!B1" in error


def test_two_synonyms_for_a_number_are_refused():
    twice = book(Components="Tag|λ|eta|β|s|c\nA|8|9|2|1|1")
    assert places(errors_of(twice, "solve")) == ["Components!C1"]


def test_the_columns_own_name_wins():
    table = book(Components=f"ID|Scale (old)|{HEADER}\n17|5|A|8|2|1|1")
    assert (values_of(table, "name"), values_of(table, "scale")) == (["A"], [8])


def test_a_header_that_is_an_error_cell():
    rows = rows_of(COMPONENTS)
    rows[0].append(CellError("#REF!"))
    assert error_of(book(Components=rows)).startswith("Components!G1: ")


@pytest.mark.parametrize(
    ("headers", "cells", "ours"),
    [
        ("Cost", "5000", "Set-up cost"),
        ("Vessel costs (€)|Set-up cost", "5000", "Set-up cost"),
        ("Planned finish", "2027-02-03", "Until"),
        ("Equipment", "Pump", "Components"),
    ],
)
def test_an_unread_column_is_noted_where_a_default_stands_in_for_it(headers, cells, ours):
    (note,) = notes_of(book(Opportunities=f"Date|{headers}\n2027-02-01|{cells}"))
    assert note.startswith("Opportunities!B1: ")
    assert f"is not read, and {ours} is not given" in note


@pytest.mark.parametrize(
    ("headers", "cells"), [("Cost|Set-up cost", "5000|40"), ("Cost", ""), ("Vendor", "Acme")]
)
def test_an_unread_column_that_cannot_mislead_is_not(headers, cells):
    assert notes_of(book(Opportunities=f"Date|{headers}\n2027-02-01|{cells}")) == []
