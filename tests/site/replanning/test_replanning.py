"""The worked figures come from a slow, independent solver of the paper's method."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.site.replanning.sites import (
    TODAY,
    WELL_CLEANING,
    day,
    first_activity,
    outline,
    random_components,
    visits,
    worked_example,
)
from xlmaint import Component, Event, InputError, Opportunity, Usage, replan, solve
from xlmaint.files.site_file import SiteFile
from xlmaint.tables.options import Options

LATER = [
    (12.9807, "C2 C7"),
    (17.6484, "C1 C3 C5"),
    (25.6134, "C4 C8"),
    (62.979, "C3 C6"),
    (161.7875, "C6"),
]
FIRST_DUE = [5.611718, 5.074478, 18.543941, 4.835153, 8.009765, 68.893742, 2.611718, 6.32572]

# Its own best interval is 10 weeks, and 20 with a set-up cost of 300.
PUMP = Component("Pump", 10, 2, 100, 100, last_maintained=day(-35))


def timed(schedule):
    return [
        (pytest.approx(each.time, abs=1e-4), " ".join(a.component for a in each.activities))
        for each in schedule.systems[0].occasions
    ]


def test_the_worked_example_with_its_opportunity():
    schedule = worked_example(opportunities=[WELL_CLEANING])
    system = schedule.systems[0]
    assert [each.age for each in system.components] == pytest.approx([6, 4, 20, 30, 2, 12, 9, 15])
    due = [first_activity(schedule, f"C{number}").due_time for number in range(1, 9)]
    assert due == pytest.approx(FIRST_DUE, abs=1e-5)
    assert timed(schedule) == [(3.0, "C7"), (6.2799, "C1 C2 C4 C5 C8"), *LATER]
    assert system.savings == pytest.approx(894.0364, abs=1e-4)
    first = system.occasions[0]
    assert (first.date, first.opportunity, first.setup_cost) == (day(21), "Well cleaning", 0)


def test_the_worked_example_without_it():
    schedule = worked_example()
    assert timed(schedule) == [(6.0814, "C1 C2 C4 C5 C7 C8"), *LATER]
    assert schedule.savings == pytest.approx(879.6403, abs=1e-4)


def test_the_buses_have_their_known_ages_and_uses(shared):
    expected = json.loads((shared / "cases/buses/expected.json").read_text())["computed"]
    schedule = SiteFile.open(shared / "cases/buses").perform("replan", Options()).result
    states = {each.component: each for system in schedule.systems for each in system.components}
    assert len(states) == len(expected) == 162
    for name, known in expected.items():
        assert (states[name].age, states[name].use) == pytest.approx(
            tuple(known.values()), abs=1e-6
        )
        assert len(visits(schedule, name)) == (2 if known["use"] else 0)


def test_a_reason_gives_the_move_and_its_figures():
    activity = first_activity(worked_example(opportunities=[WELL_CLEANING]), "C5")
    assert activity.reason == "12 days early to share the occasion of 17 February: costs 20"
    x, d = 11.611718, 1.2 * (6.2799 - 8.009765)
    wear = [172 * (age / 6) ** 1.7 for age in (x + d, x - d, x)]
    assert activity.penalty == pytest.approx(wear[0] + wear[1] - 2 * wear[2], rel=1e-3)


def test_work_three_intervals_overdue_is_done_once_today():
    schedule = replan([replace(PUMP, last_maintained=day(-420))], 300, TODAY)
    assert visits(schedule, "Pump") == [TODAY, day(140)]
    first, second = (each.activities[0] for each in schedule.systems[0].occasions)
    assert (first.overdue, first.due_date, first.penalty) == (True, day(-280), 0)
    assert first.reason == "Overdue by 280 days; planned for today"
    assert not second.overdue


def test_work_overdue_by_a_whole_interval_waits_for_no_opportunity():
    tomorrow = [Opportunity(day(1), "Boat")]
    slightly, badly = (replace(PUMP, last_maintained=day(-ago)) for ago in (150, 290))
    assert visits(replan([slightly], 300, TODAY, opportunities=tomorrow), "Pump")[0] == day(1)
    assert visits(replan([badly], 300, TODAY, opportunities=tomorrow), "Pump")[0] == TODAY


def test_work_done_two_days_early_shows_its_next_cycle():
    before = replan([replace(PUMP, last_maintained=day(-139))], 300, day(-2))
    assert visits(before, "Pump")[0] == day(1)
    done = [Event(day(-1), "Pump", "preventive")]
    after = replan([PUMP], 300, TODAY, history=done, last_schedule=before, frozen_days=14)
    assert visits(after, "Pump") == [day(139), day(279)]
    assert first_activity(after, "Pump").previous_date == day(141)


def test_idle_and_run_to_failure_components_are_listed_but_never_due():
    idle = replace(PUMP, name="Spare", expected_use=0, last_maintained=day(-9))
    worn = replace(idle, name="Worn", last_maintained=day(-999))
    schedule = replan([PUMP, idle, worn, replace(PUMP, name="Lamp", shape=1)], 300, TODAY)
    assert {name for _, names in outline(schedule) for name in names} == {"Pump"}
    notes = [each.note for each in schedule.systems[0].components]
    overdue = "overdue, but idle: maintain it before it runs again"
    assert notes == ["", "idle: not in use, so never due", overdue, "run to failure"]


@pytest.mark.parametrize("policy", ["paper", "adaptive", "long-term"])
@pytest.mark.parametrize("change", [{"expected_use": 0}, {"shape": 0.8}, {"repair_cost": 0}, {}])
def test_max_interval_calls_for_visits_whatever_the_wear(policy, change):
    valve = replace(PUMP, max_interval=8, **change)
    schedule = replan([valve], 300, TODAY, plan_ahead=20, policy=policy)
    assert visits(schedule, "Pump") == [day(21), day(77), day(133)]


@pytest.mark.parametrize("shift", ["short-term", "long-term"])
@pytest.mark.parametrize("max_interval", [20, 20.05])
def test_block_replacement_held_by_max_interval_is_not_drawn_to_its_own_best(shift, max_interval):
    # Alone and without a set-up it would be done every ten days.
    seal = Component("Seal", 2, 3, 320, 2700, model="block replacement", last_maintained=day(-7))
    seal = replace(seal, max_interval=max_interval)
    for plan_ahead in (None, 40):
        schedule = replan([seal], 5000, TODAY, shift=shift, plan_ahead=plan_ahead)
        assert visits(schedule, "Seal") == [day(133), day(273)]
    assert first_activity(schedule, "Seal").reason == "Due by its Max interval; on its due date"


def test_known_future_use_moves_the_due_date():
    # Five weeks old; five more at normal use, three idle, then ten at double use.
    usage = [Usage(day(d), "Pump", factor=f) for d, f in ((-35, 1), (35, 0), (56, 2))]
    assert visits(replan([PUMP], 300, TODAY, usage=usage), "Pump") == [day(91), day(161)]


def test_a_window_is_used_once_on_its_best_day():
    window = Opportunity(day(20), "Shutdown", until=day(400))
    occasions = replan([PUMP], 300, TODAY, opportunities=[window]).systems[0].occasions
    assert [each.date for each in occasions] == [day(105), day(245)]
    assert sorted(each.setup_cost for each in occasions) == [0, 300]


def test_an_opportunity_serves_only_its_system_and_components():
    parts = [replace(PUMP, name=name, system=name[0]) for name in ("A1", "A2", "B1")]
    boat = Opportunity(day(98), "Boat", system="A", components=["A1", "A2"], setup_cost=50)
    crane = Opportunity(day(100), "Crane", components=["A1"], setup_cost=60)
    a, b = replan(parts, {"A": 300, "B": 300}, TODAY, opportunities=[boat, crane]).systems
    assert (a.occasions[0].opportunity, a.occasions[0].setup_cost) == ("Boat", 50)
    assert [each.opportunity for each in b.occasions] == [None, None]


def test_the_calendar_policy_keeps_its_dates_whatever_the_use():
    for use in (0, 0.5, 3):
        pump = replace(PUMP, expected_use=use)
        schedule = replan([pump], 300, TODAY, policy="long-term", plan_ahead=52)
        assert visits(schedule, "Pump") == [day(105), day(245)]


@pytest.mark.parametrize("last", [date(2026, 8, 31), date(2024, 2, 29)])
def test_month_ends_skip_no_cycle(last):
    monthly = Component("Filter", 1, 2, 100, 100, last_maintained=last)
    dates = visits(replan([monthly], 0, last, time_unit="month", plan_ahead=12), "Filter")
    assert [(each - last).days for each in dates] == [
        int(k * 365.25 / 12 + 0.5) for k in range(1, 13)
    ]


@pytest.mark.parametrize("seed", range(8))
def test_row_order_and_units_change_nothing(seed):
    rng = np.random.default_rng(seed)
    components = random_components(rng, 9)
    if seed % 2:
        components = [replace(each, last_maintained=TODAY, expected_use=1) for each in components]
    in_weeks = replan(components, 100, TODAY)
    rescaled = [
        replace(
            c,
            scale=c.scale * 168,
            preventive_cost=c.preventive_cost * 1e6,
            repair_cost=c.repair_cost * 1e6,
        )
        for c in components[::-1]
    ]
    in_hours = replan(rescaled, 100e6, TODAY, time_unit="hour")
    assert outline(in_hours) == outline(in_weeks)
    assert in_hours.savings == pytest.approx(in_weeks.savings * 1e6)


@pytest.mark.parametrize("seed", range(8))
def test_rolling_at_constant_use_costs_no_more_than_the_long_term_plan(seed):
    rng = np.random.default_rng(seed)
    parts = [replace(c, last_maintained=TODAY, expected_use=1) for c in random_components(rng, 6)]
    setup_cost = (10, 100, 500, 1000)[seed % 4]
    plan = solve(parts, setup_cost).systems[0]
    schedule = replan(parts, setup_cost, TODAY, plan_ahead=120 * plan.base_interval)
    occasions = schedule.systems[0].occasions
    rate = setup_cost * len(occasions) / occasions[-1].time
    for part in parts:
        times = [o.time for o in occasions if any(a.component == part.name for a in o.activities)]
        ages = np.diff(times, prepend=0)
        costs = part.preventive_cost + part.repair_cost * (ages / part.scale) ** part.shape
        rate += costs.sum() / times[-1]
    assert plan.lower_bound <= rate <= plan.cost_rate * 1.001


def test_spending_adds_up_to_the_visits_and_the_wear_between_them():
    spending = replan([PUMP], 300, TODAY, plan_ahead=30).systems[0].spending
    assert [each.month for each in spending] == [date(2027, month, 1) for month in range(1, 9)]
    assert [(each.setups, each.preventive) for each in spending if each.setups] == [(300, 100)]
    assert spending[3].setups == 300
    # M(x) = x²: from age 5 to 20, and then from 0 to 15.
    assert sum(each.failures for each in spending) == pytest.approx(20**2 - 5**2 + 15**2)
    assert spending[0].failures == pytest.approx(9**2 - 5**2)


def test_an_occasion_slips_as_far_as_costs_a_hundredth():
    occasion = replan([PUMP], 300, TODAY).systems[0].occasions[0]
    # h(d) = 2 d² reaches 4 at d = 1.414 weeks, or 9.9 days.
    assert (occasion.earliest, occasion.date, occasion.latest) == (day(96), day(105), day(114))


def test_millions_of_occasions_are_refused_before_any_is_planned():
    with pytest.raises(InputError, match=r"plan_ahead: .* about 5,000,000 occasions"):
        replan([PUMP], 300, TODAY, plan_ahead=1e8)


def test_visits_beyond_the_calendar_are_noted_and_not_dated():
    schedule = replan([replace(PUMP, scale=5e6)], 300, TODAY)
    assert outline(schedule) == []
    assert "2 occasions would fall after the year 9999" in schedule.notes[-1].cause
