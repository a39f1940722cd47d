from dataclasses import replace

import pytest

from tests.tables.write.made_up import (
    Sheets,
    activity,
    day,
    occasion,
    schedule,
    spending,
    state,
    system_schedule,
)
from xlmaint.results.schedules import Alternatives, RuleCost
from xlmaint.tables.schema import layout
from xlmaint.tables.write.schedule_sheets import schedule_table


def test_systems_are_added_month_by_month():
    systems = (system_schedule(name, spending=spending(n)) for name, n in (("A", 2), ("B", 3)))
    sheets = Sheets(schedule(*systems))
    assert sheets.column(layout.MONTHS, "Total") == [222, 222, 111]
    assert list(sheets.table(layout.SPENDING_FIGURES)[0].values()) == [3, 5, 50, 500, 555]


@pytest.mark.parametrize("months", [0, 1, 13, 14, 27, 600])
def test_the_chart_holds_all_the_spending(months):
    sheets = Sheets(schedule(system_schedule("", spending=spending(months))))
    assert sum(sheets.column(layout.SPENDING_BARS, "Failures")) == 100 * months


def test_a_bar_of_several_months_names_the_first_and_the_last():
    sheets = Sheets(schedule(system_schedule("", spending=spending(25))))
    periods = sheets.column(layout.SPENDING_BARS, "Period")
    assert (periods[0], periods[-1]) == ("Jan 2027 – Feb 2027", "Jan 2029")


INTERLEAVED = schedule(
    system_schedule("North", occasion(3, "A", "B"), occasion(20, "A"), rules_cost=7.0),
    system_schedule("South", occasion(10, "C", opportunity="Vessel", latest=day(12))),
)


def test_all_systems_run_in_date_order_under_a_heading_for_each_occasion():
    rows = Sheets(INTERLEAVED).table(layout.OCCASIONS)
    assert [(row["Date"], row["System"], row["Component"], row["Cost"]) for row in rows] == [
        (day(3), "North", "2 visits", 70),
        (day(3), "North", "A", 10),
        (day(3), "North", "B", 10),
        (day(10), "South", "Vessel: 1 visit", 60),
        (day(10), "South", "C", 10),
        (day(20), "North", "1 visit", 60),
        (day(20), "North", "A", 10),
    ]
    assert rows[3]["Why"] == "Set-up 50. Can slip from 16 Jan 2027 to 18 Jan 2027."


def test_the_figures_on_top_are_for_the_whole_site():
    rules = (RuleCost("Working days", 6.5), RuleCost("Crew hours", 0))
    sheets = Sheets(replace(INTERLEAVED, cost=300, comparison=Alternatives(380, 350), rules=rules))
    (figures,) = sheets.table(layout.SCHEDULE_FIGURES)
    assert list(figures.values()) == [3, 190, 80, 7, 0]
    assert sheets.column(layout.RULE_COSTS, "What each rule costs") == ["Working days: 6.5"]
    costs = "Expected cost with failures: 300. Each alone: 380. Fixed calendar: 350."
    assert costs in sheets.grid("Schedule").rows[1][1]


def test_the_flat_table_numbers_the_occasions():
    header, *rows = schedule_table(INTERLEAVED)
    assert [row[:4] for row in (header, rows[1], rows[2])] == [
        ["Date", "Component", "System", "Occasion"],
        [day(3), "B", "North", 1],
        [day(10), "C", "South", 2],
    ]


def test_status_says_what_is_overdue_has_moved_or_is_new():
    activities = (
        activity("stays", previous_date=day(0)),
        activity("moved", previous_date=day(9), overdue=True),
        activity("new"),
    )
    sheets = Sheets(schedule(system_schedule("", occasion(0, *activities))))
    statuses = sheets.column(layout.OCCASIONS, "Status")
    assert statuses[1:] == [None, "Overdue. Was 15 Jan 2027", "New"]
    assert sheets.headline(layout.SCHEDULE).startswith("1 overdue.")


def test_nothing_is_new_in_a_first_plan():
    assert not any(Sheets(INTERLEAVED).column(layout.OCCASIONS, "Status"))


def test_a_component_without_visits_is_listed_with_the_reason():
    states = (state("A"), state("Spare", use=0.0, note="idle"))
    sheets = Sheets(schedule(system_schedule("", occasion(3, "A"), components=states)))
    rows = sheets.table(layout.STATES)
    assert [(row["Next visit"], row["Interval used"], row["Note"]) for row in rows] == [
        (day(3), 0.25, None),
        (None, 0.25, "idle"),
    ]


def test_an_empty_schedule_replaces_a_long_one():
    sheets = Sheets(INTERLEAVED, schedule(system_schedule("")))
    assert sheets.table(layout.OCCASIONS) == []
    assert sheets.headline(layout.SCHEDULE).startswith("Nothing is due")


def test_the_gap_is_rounded_up_on_schedule_and_start():
    sheets = Sheets(replace(INTERLEAVED, objective=1000, lower_bound=988.9))
    proof = "At most 1.2% from the cheapest possible."
    assert proof in sheets.grid("Schedule").rows[1][1]
    assert sheets.headline(layout.SCHEDULE).endswith(proof)
    assert "At most" not in Sheets(INTERLEAVED).headline(layout.SCHEDULE)
