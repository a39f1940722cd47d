"""Set-ups and Crews as a planner types them, and when those sheets are taken to be ours."""

import pytest

from tests.tables.books import FORMAT_2, SETTINGS, book, error_of, notes_of, site_of
from xlmaint import Crew, Setup

SHEETS = {
    "Components": """
        Component|Preventive cost|Max interval|Last maintained|System|Hours|Trade|Duration
        Pump|100|8|2026-12-01|Deck|3|Fitter|90 min
        Fan|100|8|2026-12-01|Hull|3|Electrician|
    """,
    "Set-ups": "Set-up|Cost|For|Per\nVessel|5000||day\nScaffold|800|pump, hull|",
    "Crews": "Trade|Hours|Per|Date|Until\nfitter|8|daily||\nElectrician|30|week||",
    "Opportunities": "Date|Pays for\n2027-02-01|vessel",
    "Overrides": "Rule|Date|Shared set-up\nblackout|2027-03-01|SCAFFOLD",
}


def whole_site(sheet="Crews", old="", new=""):
    return book(**SHEETS | {sheet: SHEETS[sheet].replace(old, new)}, Settings=FORMAT_2)


def test_names_are_matched_whatever_their_case():
    site = site_of(whole_site())
    assert site.setups == (
        Setup("Vessel", 5000, (), "day"),
        Setup("Scaffold", 800, ("Pump", "Hull")),
    )
    assert site.crews == (Crew(8, "day", "Fitter"), Crew(30, "week", "Electrician"))
    assert site.opportunities[0].pays_for == ("Vessel",)
    assert (site.overrides[0].shared_setup, site.components[0].duration) == (
        "Scaffold",
        pytest.approx(1.5),
    )
    assert notes_of(whole_site()) == []


@pytest.mark.parametrize(
    ("sheet", "old", "new", "start", "nearest"),
    [
        ("Set-ups", "pump,", "Pumpp,", "Set-ups!C3: No component, type or system", '"Pump"?'),
        ("Components", "|Fitter", "|Fiter", 'Components!G2: Crews has no trade "Fiter"', 'itter"?'),
        ("Opportunities", "vessel", "Vesel", "Opportunities!B2: No shared set-up", '"Vessel"?'),
        ("Overrides", "SCAFFOLD", "Scafold", "Overrides!C2: No shared set-up", '"Scaffold"?'),
        ("Set-ups", "5000", "", "Set-ups!B2: Cost cannot be missing", ""),
        ("Crews", "|8|", "|-8|", "Crews!B2: Hours cannot be -8", ""),
        ("Crews", "daily", "shift", "Crews!C2: Per cannot be", "day"),
        ("Crews", "week||", "week||\nElectrician|9|week||", "Crews!B4: The hours of", ""),
        ("Components", "Hull|3", "Hull|", "Components!F3: Crews limits the hours", ""),
        ("Components", "90 min", "9000", 'Components!H2: "Pump" would take over', ""),
    ],
)
def test_a_fault_is_named_with_its_cell_and_the_nearest_name(sheet, old, new, start, nearest):
    error = error_of(whole_site(sheet, old, new))
    assert error.startswith(start)
    assert nearest in error


def test_a_job_that_no_day_can_hold_gets_a_note():
    (note,) = notes_of(whole_site("Crews", "|8|", "|2|"))
    assert note.startswith('Components!F2: The crew never has the hours for "Pump"')


def test_sheets_of_released_input_stay_the_planners_own():
    site = book(Crews=SHEETS["Crews"], Setup="Set-up|Cost\nDesk|5", Settings=SETTINGS)
    assert site_of(site) == site_of(book())
    assert [note.split(" is taken")[0] for note in notes_of(site)] == ['Crews: The sheet "Crews"']
