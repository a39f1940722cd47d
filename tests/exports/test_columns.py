"""A column that changes the answer is used, or gets a note."""

import pytest

from tests.exports.sites import METERED, VAN, km_since_visit, notes, on, state, van
from tests.tables.books import HEADER, book, error_of, notes_of, site_of

YEAR = "Date|Meter|Reading\n2026-01-04|Van|29000\n2027-01-04|Van|47200"
IN_KM = f"{METERED}\nVan|{VAN}".replace("Normal use", "Normal use (km/day)")


def serviced(header, *rows, usage=YEAR, **sheets):
    return van(usage, History="\n".join([f"Date|Asset|Type|{header}", *rows]), **sheets)


@pytest.mark.parametrize("header", ["Mileage", "Meter reading", "Odometer (km)", "Engine hours"])
def test_the_reading_on_a_work_order_gives_the_age(header):
    site = serviced(header, "2026-09-01|Van|PM|37000")
    assert (km_since_visit(site), notes(site)) == (pytest.approx(10_200), [])


def test_mapping_names_such_a_column():
    mapping = "Column|Your column\nReading|Stand"
    site = serviced("Stand", "2026-09-01|Van|PM|37000", Mapping=mapping)
    assert km_since_visit(site) == pytest.approx(10_200)


def test_that_reading_is_exact_even_if_the_log_has_another_that_day():
    site = serviced("Odometer", "2026-09-01|Van|PM|37000", usage=f"{YEAR}\n2026-09-01|Van|37300")
    assert km_since_visit(site) == pytest.approx(10_200)


def test_work_orders_alone_make_a_log():
    rows = "2026-09-01|Van|PM|1000", "2026-12-10|Van|CM|9000"
    assert state(serviced("Odometer", *rows, usage=None)).use == pytest.approx(80 / 50)


@pytest.mark.parametrize("slip", ["370000", "3700", "0", "n/a"])
def test_a_reading_that_cannot_be_right_is_passed_over_with_a_note(slip):
    site = serviced("Odometer", f"2026-09-01|Van|PM|{slip}")
    (note,) = notes(site)
    assert note.startswith("History!D2: ")
    assert km_since_visit(site) == pytest.approx(18_200 * 125 / 365)


def test_one_slip_among_work_orders_costs_no_other_its_reading():
    rows = [f"2026-0{m}-01|Van|PM|{km}" for m, km in ((3, 46000), (5, 32000), (9, 37000))]
    site = serviced("Odometer", *rows)
    assert (km_since_visit(site), notes(site)[0][:10]) == (pytest.approx(10_200), "History!D2")


@pytest.mark.parametrize(
    ("header", "cells"), [("Km at service", "37000"), ("Stand", "37000"), ("Odo|SMU", "37000|900")]
)
def test_what_only_looks_like_a_reading_gets_a_note(header, cells):
    found = notes(serviced(header, f"2026-09-01|Van|PM|{cells}"))
    assert ["looks like a meter's readings" in each for each in found] == [True] * len(found) != []


def test_other_numbers_get_none():
    assert notes(serviced("Parts|Work order|Labour", "2026-09-01|Van|PM|120|40001|2")) == []


def in_units(*rows, header="Unit", components=IN_KM):
    return van("\n".join([f"Date|Meter|Reading|{header}", *rows]), components)


@pytest.mark.parametrize("header", ["Unit", "UoM", "Unit of measure"])
def test_each_row_is_converted_from_its_own_unit(header):
    site = in_units("2026-09-01|Van|1000|KM", "2027-01-04|Van|5000|miles", header=header)
    assert km_since_visit(site) == pytest.approx(5000 * 1.609344 - 1000)


def test_minutes_are_converted_to_hours():
    hours = IN_KM.replace("km/day", "h/day")
    site = in_units("2026-09-01|Van|0|min", "2027-01-04|Van|360000|min", components=hours)
    assert km_since_visit(site) == pytest.approx(6000)


@pytest.mark.parametrize(
    ("units", "components", "words"),
    [
        (("h", "h"), IN_KM, "both km and hour"),
        (("km", "leagues"), IN_KM, "both km and leagues"),
        (("km", "mi"), f"{METERED}\nVan|{VAN}", "Say in Components which is meant"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(units, components, words):
    rows = f"2026-09-01|Van|1000|{units[0]}", f"2027-01-04|Van|5000|{units[1]}"
    assert words in error_of(in_units(*rows, components=components))


def test_a_header_and_a_unit_column_must_agree():
    usage = "Date|Meter|Reading (km)|Unit\n2026-09-01|Van|1000|mi\n2027-01-04|Van|5000|mi"
    assert error_of(van(usage, IN_KM)).startswith("Usage!D2: This says miles")


def test_a_unit_that_is_a_trucks_number_is_left_alone():
    assert notes(in_units("2026-09-01|Van|0|Unit 7", "2027-01-04|Van|6000|Unit 7")) == []


PUMP = f"{HEADER}|Last maintained|{{}}\nPump|8|2|105|92|2026-11-23|{{}}"


@pytest.mark.parametrize(
    ("site", "words"),
    [
        (in_units("2026-09-01|Van|0|mi", "2027-01-04|Van|6000|mi", header="Maß"), "a unit"),
        (in_units("2026-09-01|Van|0|STD", "2027-01-04|Van|6000|STD"), "a unit"),
        (in_units("2026-09-01|Van|0|1", "2027-01-04|Van|6000|9", header="Hour meter"), "a meter's"),
        (in_units("2026-09-01|Van|0|", "2027-01-04|Van|6000|X", header="Cancelled"), "a status"),
        (serviced("Done?", "2026-09-01|Van|PM|yes", "2026-12-01|Van|PM|no"), "a status"),
        (serviced("Phase", "2026-09-01|Van|PM|Z40"), "a status"),
        (book(Components=PUMP.format("Frequency unit", "months")), "a unit"),
        (book(Components=PUMP.format("Asset status", "DECOMMISSIONED")), "a status"),
        (book(Opportunities="Date|Status\n2027-02-01|Cancelled"), "a status"),
    ],
)
def test_a_column_that_is_not_read_but_may_matter(site, words):
    (note,) = notes_of(site)
    assert f"is not read, but looks like {words}" in note


@pytest.mark.parametrize(
    "own", [("Asset status", "Operating"), ("Unit", "Unit 2"), ("Priority", "H"), ("Open", "yes")]
)
def test_a_column_that_cannot_matter(own):
    assert notes_of(book(Components=PUMP.format(*own))) == []


@pytest.mark.parametrize(
    ("header", "cells", "count"),
    [
        ("Scale|Max interval|Normal use", "30|500|40", 1),
        ("Scale|Max interval|Normal use", "2000||100", 1),
        ("Scale|Max interval|Normal use", "30|4000|", 1),
        ("Scale|Max interval|Normal use", "30|260|40", 0),
        ("Scale|Max interval|Normal use", "40 years|500 weeks|40", 0),
        ("Scale|Scale in|Normal use", "4000|time|100", 0),
    ],
)
def test_a_makers_figure_that_is_read_as_weeks(header, cells, count):
    rows = f"Tag|Shape|s|c|Last PM|{header}\nA|2|1|9|2026-12-01|{cells}"
    assert sum("is read as weeks" in each for each in notes_of(book(Components=rows))) == count


FLEET = """
    Date|Asset|Meter name|Reading
    2026-09-01|Van 1|Odometer|41000
    2026-09-01|Van 1|Engine hours|900
    2026-09-01|Van 2|Odometer|7000
    2026-09-01|Van 2|Engine hours|100
    2027-01-04|Van 1|Odometer|47000
    2027-01-04|Van 1|Engine hours|5900
    2027-01-04|Van 2|Odometer|14000
    2027-01-04|Van 2|Engine hours|4100
"""


@pytest.mark.parametrize(
    "rows",
    [
        {"Van 1": "Odometer", "Van 2": "Odometer", "Van 2 oil": "Engine hours"},
        {"A": "Van 1 Odometer", "B": "Van 2 / Odometer", "C": "Engine hours, Van 2"},
        {"A": "Odometer|Van 1", "B": "Odometer|Van 2", "C": "Engine hours|Van 2"},
        {"A": "Odometer||Van 1", "B": "Odometer||Van 2", "C": "Engine hours||Van 2"},
    ],
)
def test_two_meters_to_an_asset(rows):
    lines = (f"{name}|{VAN}|{meter}" for name, meter in rows.items())
    site = van(FLEET, "\n".join([f"{METERED}|System|Asset", *lines]))
    assert [km_since_visit(site, name) for name in rows] == pytest.approx([6000, 7000, 4000])
    assert notes(site) == [
        "Usage!A3: Not used, as their meter ages nothing: 2 rows (rows 3 and 7)."
    ]


def test_an_asset_with_one_meter_needs_no_meter_name():
    usage = "\n".join(line for line in FLEET.splitlines() if "Engine" not in line)
    site = van(usage, f"{METERED}\nVan 1|{VAN}\nVan 2|{VAN}")
    assert (km_since_visit(site, "Van 2"), notes(site)) == (pytest.approx(7000), [])


def test_which_of_two_meters_is_never_guessed():
    error = error_of(van(FLEET, f"{METERED}\nVan 1|{VAN}\nVan 2|{VAN}|Van 2 Odometer"))
    assert error.startswith('Usage!C2: "Van 1" has the meters "Odometer" and "Engine hours".')


def test_one_vans_odometer_does_not_silently_age_another():
    usage = "\n".join(line for line in FLEET.splitlines() if "Van 2" not in line)
    site = van(usage, f"{METERED}\nVan 1|{VAN}|Odometer\nVan 2|{VAN}|Odometer")
    assert any('for "Van 1" alone, but ages "Van 2" too' in each for each in notes(site))


@pytest.mark.parametrize(
    ("last", "mapping"),
    [
        ("15.12.2026|Van|Z9", "Column|Your value|Means\nEvent|Z9|ignore"),
        ("31.12.2026|Van|PM|Open", None),
    ],
)
def test_any_row_that_is_left_out_settles_the_order_of_dates(last, mapping):
    history = f"Date|Asset|Type|Status\n01.10.2026|Van|PM\n{last}"
    site = site_of(van(History=history, Mapping=mapping))
    assert site.history[0].date == on("2026-10-01")


def test_rows_that_are_left_out_and_disagree_settle_nothing():
    rows = "01/10/2026|Van|PM\n15/12/2026|Van|PM|Open\n12/15/2026|Van|PM|Open"
    assert "Set Date order" in error_of(van(History=f"Date|Asset|Type|Status\n{rows}"))


def test_an_unknown_status_that_decides_a_date_is_named_with_it():
    rows = "2026-10-01|Van|PM|Z1\n2026-12-01|Van|PM|Z2"
    site = van(History=f"Date|Asset|Type|Status\n{rows}")
    (own,) = (each for each in notes(site) if "is not known" in each)
    assert own.startswith('History!D3: The Status "Z2" in row 3 is not known')
    assert f"last visited on 2026-12-01, and is due on {state(site).due_date}" in own


def test_one_that_decides_nothing_is_not():
    rows = "2026-12-01|Van|PM|Z1\n2026-12-01|Van|PM|Closed\n2026-08-01|Van|PM|Z1"
    assert not any("is not known" in n for n in notes(van(History=f"Date|Tag|Type|Status\n{rows}")))
