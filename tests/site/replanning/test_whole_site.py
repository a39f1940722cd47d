"""Shared set-ups, downtime and crews, on sites so small that the costs can be added by hand."""

from dataclasses import replace
from datetime import date

import pytest

from benchmarks.task_lists import fleet
from tests.site.replanning.sites import TODAY, day, visits
from xlmaint import Component, Crew, InputError, Opportunity, Override, Setup, replan, simulate

VESSEL = Setup("Vessel", 1000)


def task(name, due, system="", **more):
    """It needs one visit, by day `due`."""
    usual = {"preventive_cost": 10, "hours": 6, "max_interval": 60, "retires": day(40)}
    return Component(name, system=system, last_maintained=day(due - 60), **usual | more)


def planned(*components, setup_cost=100, **options):
    usual = {"policy": "optimised", "time_unit": "day", "plan_ahead": 40}
    return replan(components, setup_cost, TODAY, **usual | options)


def bills(schedule):
    occasions = (each for system in schedule.systems for each in system.occasions)
    return [{setup.name: setup.cost for setup in each.setups} for each in occasions]


def jobs(schedule):
    return {a.component: a for s in schedule.systems for o in s.occasions for a in o.activities}


def test_systems_share_a_vessel_which_one_of_them_shows_in_full():
    schedule = planned(task("A", 10, "X"), task("B", 20, "Y"), setups=[VESSEL])
    assert visits(schedule, "A") == visits(schedule, "B") == [day(10)]
    assert bills(schedule) == [{"Set-up": 100, "Vessel": 1000}, {"Set-up": 100, "Vessel": 0}]
    assert (schedule.cost, schedule.comparison.each_system_alone) == pytest.approx((1220, 2220))
    assert jobs(schedule)["B"].saves == pytest.approx(1000)


def test_a_system_that_shares_nothing_is_planned_as_it_would_be_alone():
    pump = Component("Pump", 20, 2, 100, 300, system="Z", last_maintained=day(-5))
    beside = planned(task("A", 10, "X"), pump, setups=[replace(VESSEL, for_=["X"])])
    assert beside.systems[1] == planned(pump).systems[0]


def test_an_occasion_pays_for_its_longest_stop():
    schedule = planned(task("A", 10, duration=3), task("B", 12, duration=8), downtime_cost=50)
    assert bills(schedule) == [{"Set-up": 100, "Downtime": 400}]


@pytest.mark.parametrize(("per", "cost"), [("start", 1000), ("day", 3000)])
def test_a_long_job_runs_on_over_working_days_and_books_each(per, cost):
    options = {"hours_per_day": 8, "working_days": range(5), "crews": [Crew(8, "day")]}
    schedule = planned(task("A", 4, duration=20), setups=[replace(VESSEL, per=per)], **options)
    assert bills(schedule) == [{"Set-up": 100, "Vessel": cost}]
    assert (jobs(schedule)["A"].days, jobs(schedule)["A"].last_date) == (3, day(8))
    booked = {each.first: each.hours for each in schedule.workload if each.hours}
    assert booked == {day(4): 2, day(7): 2, day(8): 2}


@pytest.mark.parametrize("policy", ["optimised", "paper", "adaptive", "long-term"])
def test_a_long_job_runs_into_no_blackout(policy):
    closed = [Override("blackout", day(11), until=day(15))]
    schedule = planned(task("A", 10, duration=60), overrides=closed, policy=policy)
    assert visits(schedule, "A") == [day(8)]


def test_a_shared_set_up_has_seasons_and_blackouts_of_its_own():
    parts, setups = [task("A", 10, "X"), task("B", 10, "Y")], [replace(VESSEL, for_=["A"])]
    storm = Override("blackout", day(8), until=day(12), shared_setup="Vessel")
    schedule = planned(*parts, setups=setups, overrides=[storm])
    assert (visits(schedule, "A"), visits(schedule, "B")) == ([day(7)], [day(10)])
    cheap = Override("set-up cost", day(2), until=day(3), value=400, shared_setup="Vessel")
    assert bills(planned(*parts, setups=setups, overrides=[cheap]))[0]["Vessel"] == 400


def test_a_stop_is_free_of_downtime_for_the_jobs_that_fit_and_closed_to_the_others():
    stop = Opportunity(day(5), "Stop", hours=4, pays_for=["Vessel"])
    parts = [task("Short", 20, "X", duration=4), task("Long", 20, "Y", duration=5)]
    schedule = planned(*parts, setups=[VESSEL], opportunities=[stop], downtime_cost=50)
    assert (visits(schedule, "Short"), visits(schedule, "Long")) == ([day(5)], [day(20)])
    assert schedule.cost == pytest.approx(20 + 100 + 1000 + 250)


def test_three_systems_no_longer_book_one_crew_on_one_day():
    parts = [task(name, 10, name) for name in "XYZ"]
    schedule = planned(*parts, crews=[Crew(8, "day")])
    assert len({visits(schedule, name)[0] for name in "XYZ"}) == 3
    assert max(each.hours for each in schedule.workload) == 6


@pytest.mark.parametrize(("per", "periods"), [("week", [day(0), day(7)]), ("month", None)])
def test_work_that_cannot_fit_is_over_by_the_fewest_hours_and_says_so(per, periods):
    parts = [task(name, 10, name, trade="Fitter") for name in "XYZ"]
    schedule = planned(*parts, crews=[Crew(7, per, "Fitter")])
    (over,) = (each for each in schedule.workload if each.missing)
    assert over.missing == (5 if periods else 11)
    assert over.first in (periods or [date(2027, 1, 1)])
    (note,) = schedule.notes
    assert note.cause.startswith(f'"Fitter" is {over.missing:g} hours short from {over.first} to')
    assert [each.warning for each in jobs(schedule).values()].count("Crew over") == 3 - bool(
        periods
    )
    assert all(visits(schedule, name)[0] <= day(10) for name in "XYZ")
    assert schedule.gap < 1e-3


def test_a_dated_row_replaces_the_usual_hours_even_for_part_of_a_week():
    crews = [Crew(40, "week"), Crew(0, "week", date=day(9), until=day(20))]
    schedule = planned(task("A", 15), crews=crews, working_days=range(5))
    assert visits(schedule, "A") == [day(8)]
    assert [each.available for each in schedule.workload[:5]] == [40, 16, 0, 0, 40]


def test_an_extra_hour_is_worth_the_set_up_that_it_would_spare():
    schedule = planned(task("A", 10), task("B", 10), crews=[Crew(11, "day")])
    worth = {each.extra_hour_saves for each in schedule.workload if each.hours}
    assert sorted(worth) == pytest.approx([100] * len(worth), rel=0.01)
    assert [(r.rule, r.cost) for r in schedule.rules] == [("Hours of all work per day", 100)]


def test_a_service_needs_its_jobs_set_ups_and_each_part_its_own_trade():
    job = task("Job", 30, trade="Sparks", hours=2, duration=9)
    service = task("Service", 10, trade="Fitter", preventive_cost=50, includes=["Job"], duration=1)
    crews = [Crew(8, "day", "Fitter"), Crew(8, "day", "Sparks")]
    schedule = planned(
        job, service, setups=[Setup("Lift", 70, ["Job"])], crews=crews, downtime_cost=1
    )
    assert bills(schedule) == [{"Set-up": 100, "Lift": 70, "Downtime": 9}]
    assert {w.trade: w.hours for w in schedule.workload if w.hours} == {"Fitter": 4, "Sparks": 2}


def test_a_crew_goes_far_over_its_hours_before_a_min_interval_gives_way_by_a_day():
    overhaul = task("A", 10, hours=500, min_interval=60)
    crews = [Crew(1, "day"), Crew(500, "day", date=day(9), until=day(9))]
    assert visits(planned(replace(overhaul, min_interval=None), crews=crews), "A") == [day(9)]
    assert visits(planned(overhaul, crews=crews), "A") == [day(10)]


def test_crew_hours_stays_a_limit_for_one_occasion_of_one_system():
    parts = [task("A", 10, "X"), task("B", 10, "X"), task("C", 10, "Y")]
    schedule = planned(*parts, setups=[VESSEL], crew_hours=8)
    assert schedule.cost == pytest.approx(30 + 300 + 2000)
    pins = [Override("pin", day(3), system="X")]
    with pytest.raises(InputError, match="crew's hours"):
        planned(*parts, setups=[VESSEL], crew_hours=8, overrides=pins)


def test_replanning_moves_no_date_and_frozen_days_hold():
    parts = [task("A", 10, "X"), task("B", 20, "Y")]
    first = planned(*parts, setups=[VESSEL])
    assert visits(planned(*parts, setups=[VESSEL], last_schedule=first), "B") == [day(10)]
    free = [Opportunity(day(2), pays_for=["Vessel"])]
    again = {"setups": [VESSEL], "last_schedule": first, "opportunities": free}
    assert visits(planned(*parts, **again), "B") == [day(2)]
    assert visits(planned(*parts, **again, frozen_days=14), "B") == [day(10)]


@pytest.mark.parametrize("policy", ["paper", "adaptive", "long-term"])
@pytest.mark.parametrize("more", [{"crews": [Crew(8, "day")]}, {"setups": [VESSEL]}])
def test_the_other_policies_refuse_and_name_optimised(policy, more):
    with pytest.raises(InputError, match="Choose the Policy optimised"):
        planned(task("A", 10), policy=policy, **more)


def test_a_simulation_gives_each_system_its_part_of_the_vessel_and_says_so():
    parts = [task(name, 10, name, retires=None) for name in "XY"]
    found = simulate(parts, 100, TODAY, time_unit="day", use_variation=0, setups=[VESSEL])
    assert found.costs[0].cost == pytest.approx(1220 / 60 * 365.25, rel=1e-3)
    assert any("each system on its own" in each.cause for each in found.notes)


def test_a_fleet_that_its_crew_must_spread_out_keeps_each_service_whole():
    parts = [
        replace(c, system="XY"[n // 30], hours=1.5 * (1 + n % 3)) for n, c in enumerate(fleet(20))
    ]
    options = {"working_days": range(5), "crews": [Crew(12, "week")], "setups": [Setup("Van", 400)]}
    schedule = replan(parts, 300, TODAY, policy="optimised", **options)
    for part in parts:
        assert all({*visits(schedule, part.name)} <= {*visits(schedule, j)} for j in part.includes)
    assert 10 < max(each.hours for each in schedule.workload) <= 12
