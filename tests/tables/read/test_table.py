import pytest

from tests.tables.books import (
    COMPONENTS,
    METERED,
    book,
    errors_of,
    notes_of,
    places,
    site_of,
    values_of,
)

USAGE = "Date|Meter|Amount|Reset\n2026-12-21|Pump|700\n{}\n2027-01-04|Pump|1400"


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ("Total|||330|274", "a total"),
        ("TOTAL:|15|5|330|274", "a total"),
        ("Grand total (2 items)|||330", "a total"),
        ("|||330|274", "a total"),
        ("Component|Scale|Shape|Preventive cost|Repair cost|Last maintained", "a repeated header"),
        ("-----|---|---|---|---|---", "a ruled line"),
        ("* estimated", "a remark"),
        ("Source: the vendor", "a remark"),
        ("|\nExported from the asset register", "a remark"),
    ],
)
def test_rows_that_are_no_components_are_noted(row, kind):
    untidy = book(Components=COMPONENTS + row)
    assert site_of(untidy) == site_of(book())
    (note,) = notes_of(untidy)
    assert f"Not used, as {kind}: 1 row" in note


@pytest.mark.parametrize("row", ["|||", "  |\u00a0", "|||no", "Subtotal||700", "|Pump Total|700"])
def test_rows_that_are_no_usage(row):
    untidy, clean = (book(Components=METERED, Usage=USAGE.format(each)) for each in (row, ""))
    assert site_of(untidy) == site_of(clean)


@pytest.mark.parametrize("row", ["Main sea water pump", "|8|2|105|92|2026-11-23", "#3 pump"])
def test_a_half_filled_component_is_not_dropped(row):
    assert all(place[-1] == "4" for place in places(errors_of(book(Components=COMPONENTS + row))))


def test_a_component_may_have_total_in_its_name():
    named = COMPONENTS.replace("Pump", "Total").replace("Fan", "Total flow meter")
    assert values_of(book(Components=named), "name") == ["Total", "Total flow meter"]
