from collections import Counter
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tables.books import (
    COMPONENTS,
    HEADER,
    METERED,
    SETTINGS,
    ages_in,
    ages_of,
    book,
    csv_grid,
    error_of,
    errors_of,
    notes_of,
    places,
    rows_of,
    site_of,
    values_of,
    with_column,
)
from xlmaint import limits
from xlmaint.problems import CellAddress, InputError, Place, Problem
from xlmaint.records import Component, Event, Opportunity, Override, Usage
from xlmaint.tables.grid import CellError, Grid
from xlmaint.tables.read.site_reader import find_table, read_site, typed_date
from xlmaint.tables.schema import inputs

FULL = {
    "Components": f"""
        {HEADER}|System|Model|Type|Last maintained|Meter|Normal use|Scale in|Max interval|Hours
        Pump, main|8000|2|105|92|Deck|Block|P|2026-11-23|Hours|100|meter|52|4
        Fan|7|3|225|182|deck||p|2026-12-07|hours|50
    """,
    "Settings": f"{SETTINGS}\nPlan ahead|52",
    "Usage": "Date|Component|Reading|Reset\n2026-11-01|HOURS|9000\n2026-12-01|Hours|30|yes",
    "History": "Date|Asset|Event|Cost\n2026-12-08|fan|Breakdown|-5",
    "Opportunities": """
        Opportunity|Date|Until|Set-up cost|System|Components
        Boat|2027-02-01|2027-02-03|10|DECK|pump, main, Fan
        |2027-03-01||||All
    """,
    "Overrides": """
        Rule|Component|Date|Until|Value
        Extra age|FAN|2027-01-10||14 days
        setup cost||2027-02-01|2027-02-09|€ 50
    """,
    "Mapping": "Sheet|Column|Your column|Your value|Means\nHistory|Event||PM01|failure",
}


def test_every_sheet_becomes_its_records():
    site = site_of(book(**FULL))
    shared = {"system": "Deck", "type": "P", "meter": "Hours"}
    assert site.components[0] == Component(
        *("Pump, main", 8000, 2, 105, 92),
        model="block replacement",
        last_maintained=date(2026, 11, 23),
        normal_use=100,
        scale_in="meter",
        max_interval=52,
        hours=4,
        **shared,
    )
    assert site.components[1] == Component(
        "Fan", 7, 3, 225, 182, last_maintained=date(2026, 12, 7), normal_use=50, **shared
    )
    assert site.usage == [
        Usage(date(2026, 11, 1), "Hours", reading=9000),
        Usage(date(2026, 12, 1), "Hours", reading=30, reset=True),
    ]
    assert site.history == (Event(date(2026, 12, 8), "Fan", "failure", cost=-5),)
    window = {"until": date(2027, 2, 3), "system": "Deck", "components": ("Pump, main", "Fan")}
    assert site.opportunities == (
        Opportunity(date(2027, 2, 1), "Boat", setup_cost=10, **window),
        Opportunity(date(2027, 3, 1)),
    )
    assert site.overrides == (
        Override("extra age", date(2027, 1, 10), component="Fan", value=2),
        Override("set-up cost", date(2027, 2, 1), until=date(2027, 2, 9), value=50),
    )


def test_all_problems_at_once_and_none_that_follows_from_another():
    faulty = book(
        Components=f"""
            {HEADER}|Last maintained|Normal use
            Pump|#DIV/0!|-2|105||soon|700
            Fan|7|3|n/a|182||
            Fan|7|3|225|182|2026-12-07
            Crane|7|3|225|182||x
            Winch|7|3|225|182
        """,
        Settings="Setting|Value\nSet-up cost|lots\nToday|2027-01-04",
        Usage="""
            Date|Meter|Reading
            2026-12-01|Pump|82000
            2026-12-08|Pump|820500
            2026-12-10|Pump|?
            2026-12-15|Pump|83100
            |Crane|5
        """,
        History="Date|Component|Event\n2026-13-01|Fan|preventive\n2026-12-01|Pmup|failure",
        Opportunities="Date|Until\n2027-02-02|2027-02-01",
        Overrides="Rule|Date|Value\nblackuot|2027-02-02|3",
    )
    assert places(errors_of(faulty)) == sorted(
        [f"Components!{cell}" for cell in ("B2", "C2", "E2", "F2", "D3", "A4", "G5", "F6")]
        + ["Settings!B2", "Usage!C3", "Usage!C4", "Usage!A6", "History!A2", "History!B3"]
        + ["Opportunities!B2", "Overrides!A2"]
    )


@pytest.mark.parametrize("name", ["=1+1", "@home", "1-2", "007", "泵 3", "line\nbreak"])
def test_a_name_stays_text(name):
    assert values_of(with_column("Component", name), "name") == [name]


def test_a_name_that_lost_its_zeros_is_pointed_out():
    history = [["Date", "Component", "Event"], [46000.0, 7.0, "failure"]]
    faulty = book(Components=COMPONENTS.replace("Pump", "007"), History=history)
    assert 'Did you mean "007"' in error_of(faulty)


def test_dates_that_all_fit_both_orders_give_one_message():
    dates = COMPONENTS.replace("2026-11-23", "02/05/2025").replace("2026-12-07", "03/04/2025")
    assert "Date order" in error_of(book(Components=dates))
    settled = book(Components=dates, Settings=f"{SETTINGS}\nDate order|month first")
    assert values_of(settled, "last_maintained", "replan") == [date(2025, 2, 5), date(2025, 3, 4)]


def test_serial_dates_of_1904():
    rows = rows_of(COMPONENTS)
    for row in rows[1:]:
        row[-1] = float((date.fromisoformat(row[-1]) - date(1904, 1, 1)).days)
    assert site_of(book(Components=Grid("Components", rows, date1904=True))) == site_of(book())


@pytest.mark.parametrize(("visit", "days"), [("2026-08-31", 126), ("2024-02-29", 1040)])
def test_an_age_in_months_from_the_end_of_a_month(visit, days):
    monthly = book(
        Components=COMPONENTS.replace("2026-11-23", visit), Settings=f"{SETTINGS}\nTime unit|month"
    )
    assert ages_in(monthly)[0] == pytest.approx(days / 30.4375)


def test_maintenance_after_today_and_a_past_opportunity_are_noted_and_ignored():
    dated = book(
        Components=COMPONENTS.replace("2026-12-07", "2027-02-01"),
        History="Date|Tag|Event\n2027-01-05|Pump|preventive\n2026-12-28|Fan|preventive",
        Opportunities="Date\n2027-01-03",
    )
    assert places(notes_of(dated)) == ["Components!F3", "History!A2", "Opportunities!A2"]
    assert ages_in(dated) == [6, 1]


def test_no_note_is_drawn_from_a_log_that_could_not_be_read():
    with pytest.raises(InputError) as raised:
        read_site(book(Components=METERED, Usage="Date|Meter|Reading\n|Pump|5"), "replan")
    assert places(map(str, raised.value.problems)) == ["Usage!A2"]


def test_readings_of_unnamed_meters_are_not_compared():
    usage = "Date|Reading\n2026-12-01|900\n2026-12-02|5"
    assert "no column Meter" in error_of(book(Usage=usage))


def test_usage_needs_one_of_its_three_columns():
    usage = "Date|Meter|Value\n2026-12-01|Pump|5\n2026-12-02|Pump|6"
    assert "Reading, Amount or Factor" in error_of(book(Usage=usage))
    assert "Reading, Amount or Factor" in error_of(book(Components=METERED, Usage=usage))


def test_real_pump_work_orders_need_no_mapping(shared):
    orders = csv_grid(shared / "cases/work-orders/pump_work_orders.csv", "History")
    history = site_of(book(Components=f"{HEADER}\nPump|||1|1", History=orders)).history
    assert Counter(event.event for event in history) == {"failure": 18, "preventive": 9}
    assert history[0] == Event(date(2012, 10, 11), "Pump", "failure")
    assert "no column Component" in error_of(book(History=orders))


def test_solve_needs_no_dates_or_logs_unless_it_must_fit():
    junk = {"Usage": "Date|Meter|Reading\nx|Pump|y", "History": "Date|Tag|Event\nx|Pump|failure"}
    undated = COMPONENTS.replace("2026-11-23", "soon")
    assert notes_of(book(Components=undated, Overrides="Rule|Date\nx|y", **junk), "solve") == []
    assert len(errors_of(book(Components=undated.replace("|8|", "||"), **junk), "solve")) == 5


def test_solve_knows_what_is_retired():
    site = site_of(book(History="Date|Tag|Event\n2026-12-31|Fan|Retired"), "solve")
    assert site.history == (Event(date(2026, 12, 31), "Fan", "retired"),)


def test_fit_needs_only_names():
    names = book(Components="Tag|Type\nA|P", Settings=None)
    assert site_of(names, "fit").components == (Component("A", type="P"),)


def test_a_later_problem_is_located():
    reading = read_site(book(**FULL), "replan")
    also = (Place("settings", "Deck", "plan_ahead"), Place("components", 1, "expected_use"))
    also += (Place("schedule", 3), Place("history"))
    located = reading.locate(Problem(Place("overrides", 1, "date"), "Why.", also=also))
    assert [str(place) for place in (located.place, *located.also)] == [
        *("Overrides!C3", "Settings!B4", "Components!A3", "Schedule", "History")
    ]


def test_where_a_table_lies():
    rows = rows_of("Log\n|Event|Note|Date|Tag\n|failure||2026-01-01|Pump\n||a note\n|")
    table = find_table(book(History=Grid("History", rows, top=2, left=1)), inputs.HISTORY)
    assert (table.header_row, table.last_row) == (3, 4)
    assert table.columns == {"event": 2, "date": 4, "component": 5}
    assert find_table(book(History="Date|Component|Event"), inputs.HISTORY).last_row == 0
    assert find_table(book(), inputs.HISTORY) is None


def test_a_typed_date_follows_the_books_order():
    where = CellAddress("Schedule", "K9")
    ordered = book(Settings=f"{SETTINGS}\nDate order|day first")
    assert typed_date(ordered, "02/05/2025", where) == date(2025, 5, 2)
    with pytest.raises(InputError, match=r"Schedule!K9: .*Date order"):
        typed_date(book(), "02/05/2025", where)


@pytest.mark.parametrize(
    ("sheet", "limit"), [("Components", limits.MAX_COMPONENTS), ("Usage", limits.MAX_USAGE_ROWS)]
)
def test_past_a_limit_nothing_else_is_said(sheet, limit):
    header, row, *_ = rows_of(FULL[sheet])
    assert f"{limit + 1:,} rows" in error_of(book(**{sheet: [header] + [row] * (limit + 1)}))


ODD_CELLS = st.one_of(
    st.sampled_from(
        [None, True, CellError("#N/A"), "Total", "Fan", "Date", "*", "ignore", "1,200"]
    ),
    st.sampled_from([column.header for sheet in inputs.SHEETS for column in sheet.columns]),
    st.sampled_from([0.0, -1.0, 46000.0, "5 km", "retired", date.max]),
    st.floats(),
    st.text(max_size=8),
)


@settings(max_examples=400)
@given(st.data(), st.sampled_from(["solve", "replan", "fit"]))
def test_any_damage_gives_ages_or_located_problems(data, purpose):
    sheets = {name: rows_of(text) for name, text in FULL.items()}
    for _ in range(data.draw(st.integers(1, 4))):
        row = data.draw(st.sampled_from([row for rows in sheets.values() for row in rows]))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(ODD_CELLS)
    try:
        site = site_of(book(**sheets), purpose)
        sound = [0 <= age < float("inf") for age in ages_of(site)]
    except InputError as error:
        sound = [problem.place.sheet in sheets for problem in error.problems]
    assert sound
    assert all(sound)
