import subprocess
import sys
from dataclasses import FrozenInstanceError, replace
from datetime import date

import pytest

import xlmaint
from tests.planning.paper_example import paper_components
from xlmaint import Component, Event, InputError


def test_a_plan_is_frozen_and_prints_as_a_table():
    plan = xlmaint.solve(paper_components(), 100)
    assert str(plan).splitlines()[:4:3] == [
        "Long-term plan: an occasion every 11.61 weeks.",
        "C1                1     11.61     10.67",
    ]
    with pytest.raises(FrozenInstanceError):
        plan.systems = ()


def test_each_system_can_have_its_own_set_up_cost():
    parts = [replace(c, name=s + c.name, system=s) for s in "AB" for c in paper_components()]
    plan = xlmaint.solve(parts, {"A": 100, "B": 500})
    assert [each.cost_rate for each in plan.systems] == pytest.approx([320.83176, 348.249728])


def test_a_model_of_ones_own_is_planned_like_the_same_one_by_name():
    named = Component("Pump", 10, 2, 100, 100, last_maintained=date(2026, 11, 30))
    own = replace(named, scale=None, shape=None, repair_cost=None, model=lambda age: age**2)
    for component in (named, own):
        schedule = xlmaint.replan([component], 300, date(2027, 1, 4))
        assert schedule.systems[0].occasions[0].date == date(2027, 4, 19)


def test_fit_and_simulate_print_their_tables():
    start, today = date(2020, 1, 1), date(2027, 1, 4)
    pump = Component("Pump", None, None, 100, 100, last_maintained=start)
    failures = [Event(date(year, 6, 1), "Pump", "failure") for year in (2023, 2024, 2025, 2026)]
    assert "Pump         4" in str(xlmaint.fit([pump], failures, today))
    simulation = xlmaint.simulate([replace(pump, scale=10, shape=2)], 300, today, use_variation=0)
    # 800 every 20 weeks, under every policy.
    assert [each.cost for each in simulation.costs] == pytest.approx(
        [40 * 365.25 / 7] * 3, rel=0.01
    )
    assert "Expected cost per year" in str(simulation)


def test_bad_values_raise_one_error_that_lists_them_all():
    with pytest.raises(InputError) as raised:
        xlmaint.solve([Component("A", float("nan"), 2, 1, 1), Component("B", 5, 2, -1, 1)], 10)
    places = {str(problem.place) for problem in raised.value.problems}
    assert places == {"components[0].scale", "components[1].preventive_cost"}


def test_no_spreadsheet_library_is_imported():
    program = (
        "import sys, datetime, xlmaint; day = datetime.date.today();"
        "xlmaint.replan([xlmaint.Component('A', 10, 2, 1, 1, last_maintained=day)], 5);"
        "print({'openpyxl', 'xlwings', 'xlsxwriter', 'lxml', 'xlrd'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
