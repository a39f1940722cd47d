from datetime import date

import pytest

from tests.tables.books import HEADER, SETTINGS, TODAY, book, error_of, notes_of, site_of
from xlmaint.records import Settings
from xlmaint.tables.grid import CellError
from xlmaint.tables.schema import inputs

SYSTEMS = f"{HEADER}|System\nPump|8|2|105|92|Deck\nFan|7|3|225|182|Hull"


def by_system(rows):
    return book(Components=SYSTEMS, Settings=f"Setting|Value|System\nSet-up cost|100\n{rows}")


def test_every_setting():
    rows = """
        Setting|Value|Meaning
        Costs
        setup cost (k€)|1,5
        Plan ahead|1 year
        Today|02/05/2025
        Date order|Day first
        TIME UNIT|Months|given after it is needed
        Policy|Long term
        Shift|long-term
        Use window|4 weeks
        Working days|Mon-Wed
        Crew hours|24
        Frozen days|7
        Use variation|30%
    """
    assert site_of(book(Settings=rows), "solve").settings == Settings(
        setup_cost=1500,
        time_unit="month",
        today=date(2025, 5, 2),
        plan_ahead=12,
        policy="long-term",
        shift="long-term",
        use_window=28,
        working_days=frozenset({0, 1, 2}),
        crew_hours=24,
        frozen_days=7,
        use_variation=0.3,
    )


def test_a_unit_beside_the_value_counts():
    rows = "Setting|Value|Unit\nSet-up cost|100|EUR\nPlan ahead|14|days"
    assert site_of(book(Settings=rows), "solve").settings.plan_ahead == 2


@pytest.mark.parametrize(
    "setting", [s for s in inputs.SETTING_LIST if s.field != "format"], ids=lambda s: s.field
)
def test_an_error_cell_never_takes_a_default(setting):
    values = {"Set-up cost": 1.0, "Format": 2.0, setting.header: CellError("#N/A")}
    site = book(Settings=[["Setting", "Value"], *values.items()])
    row = [*values].index(setting.header) + 2
    assert error_of(site, "solve").startswith(f"Settings!B{row}: ")


@pytest.mark.parametrize(
    ("rows", "start"),
    [
        (f"{SETTINGS}\nPlan ahed|52", 'Settings!A4: There is no setting "Plan ahed". Did you mean'),
        (SETTINGS.replace("up cost", "up cots"), "Settings!A2: There is no setting"),
        (f"{SETTINGS}\nPolicy|adaptiv", 'Settings!B4: Policy cannot be "adaptiv". Did you mean'),
        (f"{SETTINGS}\nUse variation|2", "Settings!B4: Use variation cannot be 2"),
        (f"{SETTINGS}\nSet-up cost|200", "Settings!B4: Set-up cost has two different values"),
        (f"{SETTINGS}\n|52", "Settings!A4: Setting is blank"),
        (SETTINGS.replace("100", ""), "Settings!B2: No Set-up cost is given"),
        (SETTINGS.replace("Value", "Amount"), "Settings!A1: There is no column Value"),
        (None, "Settings: No Set-up cost is given"),
    ],
)
def test_faults(rows, start):
    assert error_of(book(Settings=rows), "solve").startswith(start)


def test_a_line_of_the_planners_own_is_noted():
    (note,) = notes_of(book(Settings=f"{SETTINGS}\nPrepared by|AB"))
    assert note.startswith("Settings!A4: ")


def test_a_system_has_its_own_values_over_the_general_ones():
    site = site_of(by_system("Set-up cost|5|deck\nPolicy||Deck\nPolicy|adaptive"), "solve")
    found = [site.settings_of(system) for system in ("Deck", "Hull")]
    assert [(each.setup_cost, each.policy) for each in found] == [
        (5, "adaptive"),
        (100, "adaptive"),
    ]


def test_options_replace_the_settings_of_every_system_even_faulty_ones():
    faulty = by_system("Set-up cost|5|Deck\nCrew hours|8|Deck\nPolicy|x|Hull\nToday|soon")
    site = site_of(faulty, "solve", setup_cost=0.0, policy="long-term", today=TODAY)
    for settings in map(site.settings_of, ("Deck", "Hull")):
        assert (settings.setup_cost, settings.policy, settings.today) == (0, "long-term", TODAY)
    assert error_of(book(), setup_cost=-1.0).startswith("Set-up cost: ")


@pytest.mark.parametrize(
    "rows",
    [
        "Time unit|day|Deck",
        "Time unit|day|Deck\nTime unit|week|Hull",
        "Today|2027-01-04\nToday|2027-01-05|Hull",
        "Shift|long-term|Dock",
    ],
)
def test_time_is_the_same_for_every_system_and_each_must_exist(rows):
    assert error_of(by_system(rows), "solve").startswith("Settings!")


def test_systems_may_all_repeat_one_time_unit():
    site = site_of(by_system("Time unit|day|Deck\nTime unit|days|Hull"), "solve")
    assert site.settings.time_unit == "day"


def test_the_words_for_a_blend_and_for_optimised():
    typed = "Setting|Value\nSet-up cost|100\nUse window|Blend \nPolicy|Optimized"
    settings = site_of(book(Settings=typed), "solve").settings
    assert (settings.use_window, settings.policy) == ("blend", "optimised")
