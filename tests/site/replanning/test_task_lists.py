"""What a maker's task list asks for, on lists so small that the dates can be counted by hand."""

from dataclasses import replace
from datetime import date

import pytest

from tests.site.replanning.sites import TODAY, day, first_activity, outline, visits
from xlmaint import Component, Event, Opportunity, Override, Usage, replan, simulate, solve

POLICIES = ["optimised", "paper", "adaptive", "long-term"]
OIL = Component("Oil", preventive_cost=100, max_interval=30, last_maintained=day(-10))
LARGE = replace(OIL, name="Large", preventive_cost=500, max_interval=90, includes=["Oil"])
METERED = replace(OIL, max_interval="3 months", max_use=250, last_reading=1000, meter="Engine")
READ_TODAY = [Usage(TODAY, "Engine", reading=1100)]


def planned(*components, policy="optimised", today=TODAY, plan_ahead=100, **options):
    return replan(
        components, 50, today, policy=policy, time_unit="day", plan_ahead=plan_ahead, **options
    )


def test_ten_parts_with_fixed_lives_cost_their_proved_optimum():
    """The engine parts of the opportunistic replacement problem in Chalmers' course MVE165."""
    costs, lives = (34, 25, 14, 21, 16, 3, 10, 5, 7, 10), (42, 18, 90, 94, 49, 49, 34, 90, 37, 11)
    parts = [
        Component(
            f"P{n}", preventive_cost=cost, max_interval=life, last_maintained=TODAY, retires=day(61)
        )
        for n, (cost, life) in enumerate(zip(costs, lives, strict=True))
    ]
    schedule = planned(*parts, plan_ahead=61)
    assert (schedule.cost, schedule.objective) == pytest.approx((470, 470))
    assert schedule.gap < 1e-3


@pytest.mark.parametrize("policy", POLICIES)
def test_a_task_alone_goes_on_the_last_day_of_its_limit(policy):
    assert visits(planned(OIL, policy=policy), "Oil") == [day(20), day(50), day(80)]


@pytest.mark.parametrize("policy", POLICIES)
def test_months_are_calendar_months(policy):
    monthly = replace(OIL, max_interval="1 month", last_maintained=date(2027, 1, 31))
    dates = visits(planned(monthly, policy=policy, today=date(2027, 2, 1), plan_ahead=70), "Oil")
    assert dates[0] == date(2027, 2, 28)
    assert len(dates) == 2
    assert dates[1] <= date(2027, 3, 28)


@pytest.mark.parametrize(("margin", "days"), [(0, 15), (0.25, 12)])
def test_max_use_counts_from_the_last_reading_and_the_margin_is_on_use_to_come(margin, days):
    schedule = planned(METERED, usage=READ_TODAY, use_margin=margin)
    visit = first_activity(schedule, "Oil")
    assert (visits(schedule, "Oil")[0], visit.due_reading) == (day(days), 1250)
    assert visit.reason.startswith("Due by its Max use at reading 1,250")


def test_whichever_limit_comes_first_makes_it_due():
    schedule = planned(METERED, usage=[Usage(TODAY, "Engine", reading=1010)])
    assert visits(schedule, "Oil")[0] == date(2027, 3, 25)
    assert "Max interval at about reading 1,090" in first_activity(schedule, "Oil").reason


@pytest.mark.parametrize("policy", POLICIES)
def test_a_limit_that_has_run_out_is_made_good_at_once_and_said(policy):
    schedule = planned(METERED, usage=[Usage(TODAY, "Engine", reading=1300)], policy=policy)
    visit = first_activity(schedule, "Oil")
    assert (visits(schedule, "Oil")[0], visit.overdue) == (TODAY, True)
    assert "Max use has run out" in visit.reason


def test_a_service_brings_its_job_at_no_cost_of_its_own():
    schedule = planned(OIL, LARGE)
    assert outline(schedule) == [
        (day(20), ["Oil"]),
        (day(50), ["Oil"]),
        (day(80), ["Large", "Oil"]),
    ]
    last = schedule.systems[0].occasions[-1]
    assert [(a.component, a.part_of, a.preventive_cost) for a in last.activities] == [
        ("Large", None, 500),
        ("Oil", "Large", 0),
    ]
    assert schedule.cost == pytest.approx(150 + 150 + 550)
    assert schedule.comparison.each_alone == pytest.approx(schedule.cost)


def test_a_service_in_the_history_resets_its_jobs_but_not_the_other_way():
    after_large = planned(OIL, LARGE, history=[Event(day(-2), "Large", "preventive")])
    assert visits(after_large, "Oil")[0] == day(28)
    after_oil = planned(OIL, LARGE, history=[Event(day(-2), "Oil", "preventive")])
    assert first_activity(after_oil, "Large").due_date == day(80)


@pytest.mark.parametrize("policy", POLICIES)
def test_nothing_is_planned_from_the_day_on_which_it_retires(policy):
    schedule = planned(replace(OIL, retires=day(50)), policy=policy)
    assert visits(schedule, "Oil") == [day(20)]


def test_a_min_interval_keeps_a_task_from_a_free_ride():
    stop = [Opportunity(day(9), "Stop")]
    cheap = replace(OIL, preventive_cost=1)
    assert visits(planned(cheap, opportunities=stop), "Oil")[0] == day(9)
    held = planned(replace(cheap, min_interval=25), opportunities=stop)
    assert visits(held, "Oil")[0] == day(20)


def test_a_min_interval_gives_way_to_a_pin_with_a_note():
    pin = Override("pin", day(3), component="Oil")
    schedule = planned(replace(OIL, min_interval=25), overrides=[pin])
    assert visits(schedule, "Oil")[0] == day(3)
    assert "12 days short of its Min interval" in schedule.notes[0].cause


def test_a_saving_is_never_the_price_of_a_broken_limit():
    tight = replace(OIL, min_interval=30)
    schedule = planned(tight, replace(OIL, name="Other", max_interval=35))
    savings = [a.saves for each in schedule.systems[0].occasions for a in each.activities]
    assert max(filter(None, savings)) <= 150


def test_a_blank_cost_is_the_hours_at_the_labour_rate():
    schedule = planned(replace(OIL, preventive_cost=None, hours=1.5), labour_rate=80)
    assert first_activity(schedule, "Oil").preventive_cost == 120


@pytest.mark.parametrize(("region", "date_"), [("DE-BY", day(1)), ("DE-HH", day(2))])
def test_a_regions_own_holiday_is_kept_free(region, date_):
    """Epiphany, on 6 January, is a holiday in Bavaria but not in Hamburg."""
    due = replace(OIL, last_maintained=day(-28))
    assert visits(planned(due, holidays=region, plan_ahead=20), "Oil") == [date_]


def test_one_row_that_repeats_is_as_good_as_many():
    def blackout(month, **more):
        return Override("blackout", date(2027, month, 20), until=date(2027, month, 26), **more)

    many = planned(OIL, overrides=[blackout(month) for month in range(1, 8)])
    once = planned(OIL, overrides=[blackout(1, repeat="monthly")])
    assert outline(once) == outline(many) != outline(planned(OIL))


def test_a_yearly_season_may_have_begun_long_ago_and_span_the_new_year():
    winter = Override("blackout", date(2019, 12, 1), until=date(2020, 1, 10), repeat="yearly")
    late = replace(OIL, last_maintained=day(-29))
    assert visits(planned(late, overrides=[winter]), "Oil")[0] == date(2027, 1, 11)


def test_each_repeat_of_an_opportunity_can_be_used():
    stop = Opportunity(day(-9), "Stop", repeat="4 weeks")
    assert visits(planned(OIL, opportunities=[stop]), "Oil") == [day(19), day(47), day(75)]


def test_a_simulation_of_steady_use_costs_what_the_plan_does():
    found = simulate(
        [OIL, LARGE], 50, TODAY, time_unit="day", use_variation=0, policies="optimised"
    )
    yearly = solve([OIL, LARGE], 50, time_unit="day").cost_rate * 365.25
    assert yearly == pytest.approx(850 / 90 * 365.25)
    assert [each.cost for each in found.costs] == pytest.approx([yearly] * 4, rel=0.01)


def test_a_list_that_retires_before_anything_is_due_has_no_occasions():
    parts = [replace(each, retires=day(5)) for each in (OIL, LARGE)]
    assert outline(planned(*parts)) == []
