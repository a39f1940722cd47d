"""A task list as a planner types it, and when its newer columns are taken to be ours."""

from datetime import date

import pytest

from tests.tables.books import (
    COMPONENTS,
    FORMAT_2,
    SETTINGS,
    book,
    error_of,
    notes_of,
    site_of,
    values_of,
)

TASKS = """
    Component|Preventive cost|Max interval|Includes|Last maintained|Min interval|System
    Oil|100|3 months||2026-12-01||
    Large|500|1 year|Oil|2026-06-01||
"""
OWN_COLUMNS = """
    Component|Scale|Shape|Preventive cost|Repair cost|Last maintained|Includes|Retires
    Pump|8|2|105|92|2026-11-23||2027-02-01
    Fan|7|3|225|182|2026-12-07|Pump|
"""


@pytest.mark.parametrize(
    ("old", "new", "start"),
    [
        ("3 months||", "3 months|Large|", "Components!D2: Includes runs in a circle"),
        ("year|Oil", "year|Large", 'Components!D3: Includes runs in a circle: "Large" includes'),
        ("year|Oil", "year|Oill", 'Components!D3: No component is called "Oill". Did you mean'),
        ("12-01|", "12-01|4 months", 'Components!F2: The Min interval of "Oil" is above'),
        ("06-01||", "06-01||Other", 'Components!D3: "Large" includes "Oil", which is in another'),
        ("Large|500", "Large|90", 'Components!B3: "Large" costs 90, less than the 100'),
        ("Large|500", "Large|", "Components!B3: Preventive cost is blank"),
        ("3 months", "often", "Components!C2: "),
    ],
)
def test_a_fault_is_named_with_its_cell(old, new, start):
    assert error_of(book(Components=TASKS.replace(old, new))).startswith(start)


@pytest.mark.parametrize(
    ("region", "cause"), [("Narnia", "No country is known"), ("DE-XX", 'DE has no region "XX"')]
)
def test_an_unknown_region_is_named_with_its_cell(region, cause):
    site = book(Settings=f"{FORMAT_2}\nHolidays|{region}")
    assert error_of(site).startswith(f"Settings!B5: {cause}")


def test_a_list_that_format_1_would_refuse_is_read_whole():
    assert values_of(book(Components=TASKS), "includes") == [(), ("Oil",)]
    assert notes_of(book(Components=TASKS)) == []


def test_columns_of_released_input_stay_the_planners_own_with_a_note():
    site = book(Components=OWN_COLUMNS)
    assert site_of(site) == site_of(book(Components=COMPONENTS))
    assert [note.split(": ")[0] for note in notes_of(site)] == ["Components!G1", "Components!H1"]
    assert all("add the setting Format" in note for note in notes_of(site))


@pytest.mark.parametrize("settings", [FORMAT_2, f"{SETTINGS}\nPolicy|optimised"])
def test_format_2_or_the_new_policy_has_them_read(settings):
    site = book(Components=OWN_COLUMNS, Settings=settings)
    assert values_of(site, "retires") == [date(2027, 2, 1), None]
    assert notes_of(site) == []


def test_a_workbook_of_format_1_keeps_them_even_under_the_new_policy():
    settings = f"{SETTINGS}\nPolicy|optimised"
    site = book(Components=OWN_COLUMNS, Settings=settings, Start=[["xlmaint"], [1.0]])
    assert values_of(site, "retires") == [None, None]
    assert all("xlmaint upgrade" in note for note in notes_of(site))


@pytest.mark.parametrize("name", ["Format", "Holidays", "Labour rate"])
def test_a_planners_own_setting_of_a_newer_name_stays_harmless(name):
    site = book(Settings=f"{SETTINGS}\n{name}|see the wall chart")
    assert site_of(site) == site_of(book())
    assert [note.split(": ")[0] for note in notes_of(site)] == ["Settings!B4"]


def test_a_mean_time_between_failures_is_not_taken_for_a_mean_life():
    rows = OWN_COLUMNS.replace("Includes|Retires", "MTBF|Owner").replace("|Pump|", "|400|")
    site = book(Components=rows, Settings=FORMAT_2)
    assert values_of(site, "mean_life") == [None, None]
    (note,) = notes_of(site)
    assert note.startswith('Components!G1: The column "MTBF" is not read')


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("Quarterly", "3 months"),
        ("6-monthly", "6 months"),
        ("every 2 years", "24 months"),
        ("every week", 1),
        ("fortnightly", 2),
    ],
)
def test_an_interval_may_be_given_as_a_manual_gives_it(typed, read):
    assert values_of(book(Components=TASKS.replace("3 months", typed)), "max_interval")[0] == read


@pytest.mark.parametrize(("typed", "read"), [("Yearly", "12 months"), ("2 weeks", 2), (None, None)])
def test_a_repeat_is_a_word_or_a_time(typed, read):
    stops = [["Date", "Repeat"], [date(2027, 2, 1), typed]]
    assert site_of(book(Opportunities=stops, Settings=FORMAT_2)).opportunities[0].repeat == read


def test_a_pin_cannot_repeat():
    pins = "Rule|Component|Date|Repeat\npin|Pump|2027-02-01|yearly"
    assert error_of(book(Overrides=pins, Settings=FORMAT_2)).startswith("Overrides!D2: ")
