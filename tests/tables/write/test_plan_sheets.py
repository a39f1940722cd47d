from dataclasses import replace

import pytest

from tests.tables.write.made_up import Sheets, component_plan, plan, system_plan
from xlmaint.tables.schema import layout
from xlmaint.tables.write.plan_sheets import plan_table

TWO_SYSTEMS = plan(system_plan("Cheap", "AB", 100.0), system_plan("Dear", "C", 300.0))


def test_the_flat_table_begins_with_component_multiple_and_interval():
    never = component_plan("B", multiple=None, interval=None)
    table = plan_table(plan(system_plan("", ["007", never])))
    assert [row[:3] for row in table] == [
        ["Component", "Multiple", "Interval"],
        ["007", 2, 20.0],
        ["B", None, "run to failure"],
    ]


def test_ways_to_plan_are_summed_over_systems_and_compared_by_the_year():
    ways = {row["Way to plan"]: row for row in Sheets(TWO_SYSTEMS).table(layout.COMPARISON)}
    assert {way: row["Cost per week"] for way, row in ways.items()} == pytest.approx(
        {
            "Optimal plan": 400,
            "Practical plan": 404,
            "Classic iteration": 400,
            "Fixed groups": 440,
            "One common interval": 480,
            "Each component alone": 600,
        }
    )
    assert ways["Each component alone"]["Extra a year"] == pytest.approx(200 * 365.25 / 7)
    assert ways["Each component alone"]["Extra, %"] == pytest.approx(0.5)


def test_several_systems_have_no_one_base_interval():
    sheets = Sheets(TWO_SYSTEMS)
    (figures,) = sheets.table(layout.PLAN_FIGURES)
    assert figures["Base interval (weeks)"] == "See Systems"
    assert (figures["Lower bound"], figures["Gap"]) == pytest.approx((320, 0.25))
    assert sheets.column(layout.SYSTEM_ROWS, "Each component alone") == [150, 450]


def test_a_way_that_beats_the_plan_is_explained():
    system = system_plan()
    beaten = replace(system, comparison=replace(system.comparison, fixed_groups=99.0))
    assert "every T" in Sheets(plan(beaten)).at(layout.PLAN_REMARK)
    assert Sheets(plan(beaten), plan(system)).at(layout.PLAN_REMARK) is None


def test_each_curve_fills_its_slot_and_the_dearest_system_comes_first():
    sheets = Sheets(TWO_SYSTEMS)
    costs = sheets.column(layout.COST_CURVES, "Extra cost")
    dear, cheap = costs[: layout.CURVE_POINTS], costs[layout.CURVE_POINTS :]
    assert sheets.column(layout.CURVE_NAMES, "System") == ["Dear", "Cheap"]
    assert (dear[0], min(dear), dear[-1]) == (1, 0, 2)
    assert (len(cheap), min(cheap)) == (layout.CURVE_POINTS, 0)


def test_a_plan_that_costs_nothing_and_has_no_base_interval():
    sheets = Sheets(plan(system_plan(cost=0.0, base_interval=None, cost_curve=())))
    assert sheets.table(layout.CURVE_NAMES) == []
    assert sheets.table(layout.PLAN_FIGURES)[0]["Gap"] is None
