import math
from dataclasses import replace

import pytest

from tests.planning.paper_example import paper_components
from tests.site.sites import SETTINGS, checked, pump
from xlmaint.records import Component
from xlmaint.site.solving import solve_site


def solved(*components, **settings):
    own = replace(SETTINGS, **settings)
    (system,) = solve_site(checked(*components, settings=own, purpose="solve")).systems
    return system


def test_the_papers_plan_with_its_comparisons():
    plan = solved(*paper_components(), time_unit="week")
    assert [part.multiple for part in plan.components] == [1, 1, 3, 3, 1, 4, 1, 2]
    shares = sum(part.cost_rate for part in plan.components)
    assert shares + 100 / plan.base_interval == pytest.approx(320.83176)
    assert plan.gap == pytest.approx(320.83176 / 318.471432 - 1, rel=1e-5)
    other = plan.comparison
    assert other.practical_base_interval == 12
    assert [part.practical_interval for part in plan.components] == [12, 12, 36, 36, 12, 48, 12, 24]
    assert plan.cost_rate < other.practical < other.fixed_groups < other.common_interval
    assert min(cost for _, cost in plan.cost_curve) == pytest.approx(plan.cost_rate)


@pytest.mark.parametrize(
    ("unit", "scale", "days"),
    [("day", 80, 119), ("day", 8, 12), ("hour", 8 * 24, 12), ("year", 1, 546), ("hour", 2, 1)],
)
def test_the_practical_base_interval_is_whole_weeks_or_whole_days(unit, scale, days):
    per_day = {"hour": 24, "day": 1, "year": 1 / 365.25}[unit]
    plan = solved(pump(scale=scale), time_unit=unit)
    assert plan.comparison.practical_base_interval == pytest.approx(days * per_day)


def test_a_max_interval_below_a_day_leaves_the_plan_unrounded():
    plan = solved(pump(max_interval=0.5))
    assert plan.comparison.practical_base_interval is None
    assert plan.comparison.practical == plan.cost_rate
    assert plan.components[0].practical_interval == 0.5
    assert plan.components[0].note == "Limited by Max interval."


def test_with_free_setups_each_is_rounded_to_days_on_its_own():
    plan = solved(pump(), pump("B", scale=30), setup_cost=0)
    assert (plan.base_interval, plan.cost_curve, plan.gap) == (None, (), 0)
    assert [part.multiple for part in plan.components] == [None, None]
    assert [part.practical_interval for part in plan.components] == [85, 32]


@pytest.mark.parametrize(
    ("fields", "why"),
    [
        ({"shape": 1}, "it does not wear."),
        ({"shape": 0.8}, "leaves out real repairs"),
        ({"repair_cost": 0}, "cost nothing"),
        ({"model": "block replacement"}, "cost more than the failures"),
        ({"model": "inspection", "repair_cost": 2}, "does not pay for the occasions"),
    ],
)
def test_run_to_failure_is_explained(fields, why):
    plan = solved(pump(**fields))
    (part,) = plan.components
    assert (plan.base_interval, part.multiple, part.interval, part.practical_interval) == (
        None,
    ) * 4
    assert part.note.startswith("Run to failure")
    assert why in part.note
    assert plan.comparison.each_alone == plan.comparison.practical == plan.cost_rate < math.inf


def test_a_function_serves_as_a_model():
    own = Component("Own", preventive_cost=105, model=lambda age: 92 * (age / 80) ** 2)
    first, second = solved(own, pump()).components
    assert (first.model, first.scale, first.fitted) == ("own model", None, False)
    assert first.interval == second.interval == pytest.approx(80 * math.sqrt(310 / 184))
