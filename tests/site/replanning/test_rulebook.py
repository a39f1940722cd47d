from dataclasses import replace
from itertools import pairwise

import pytest

from tests.site.replanning.sites import (
    TODAY,
    WEEKDAYS,
    day,
    first_activity,
    outline,
    visits,
    worked_example,
)
from xlmaint import Component, InputError, Opportunity, Override, replan

# M(x) = x². With a set-up cost of 300 it is due every 20 weeks, next on day 105, and h(d) = 2 d².
PUMP = Component("Pump", 10, 2, 100, 100, last_maintained=day(-35), hours=4)


def rule(name, offset, until=None, **more):
    more = {"component": "Pump"} | more if name not in ("blackout", "set-up cost") else more
    return Override(name, day(offset), until=until and day(until), **more)


@pytest.mark.parametrize(
    ("override", "planned", "why"),
    [
        (rule("pin", 84), 84, "21 days early as it is pinned: costs 18"),
        (rule("not after", 91), 91, "14 days early as it is not allowed after 5 April: costs 8.0"),
        (rule("not before", 126), 126, "21 days late as it is not allowed before 10 May: costs 18"),
        (rule("blackout", 99, 125), 98, "7 days early as it is due in a blackout: costs 2.0"),
        (
            rule("set-up cost", 60, 70, value=100),
            70,
            "35 days early for a cheaper set-up: costs 50, saves 200",
        ),
    ],
)
def test_a_rule_moves_the_visit_and_shows_its_price(override, planned, why):
    schedule = replan([PUMP], 300, TODAY, overrides=[override])
    assert visits(schedule, "Pump")[0] == day(planned)
    assert first_activity(schedule, "Pump").reason == why
    # The later visits follow, so a move of d weeks costs d². A cheap period costs nothing.
    cost = 0 if override.rule == "set-up cost" else ((planned - 105) / 7) ** 2
    assert schedule.systems[0].rules_cost == pytest.approx(cost, abs=0.03)
    assert [each.cost for each in schedule.rules] == pytest.approx([cost], abs=0.03)


def test_when_rolling_the_price_is_that_of_the_shorter_life():
    schedule = replan([PUMP], 300, TODAY, overrides=[rule("pin", 84)], plan_ahead=52)
    assert visits(schedule, "Pump") == [day(84), day(224), day(364)]
    # A life of 17 weeks costs 400 + 17², where 17 weeks of the plan cost 17 × 40.
    assert schedule.systems[0].rules_cost == pytest.approx(400 + 17**2 - 17 * 40, abs=0.03)


@pytest.mark.parametrize("policy", ["paper", "adaptive", "long-term"])
@pytest.mark.parametrize("found_on", [-7, 0, 14])
def test_extra_age_brings_the_visit_forward(policy, found_on):
    found = [rule("extra age", found_on, value=12)]
    schedule = replan([PUMP], 300, TODAY, overrides=found, policy=policy)
    assert abs((visits(schedule, "Pump")[0] - day(21)).days) <= 3


@pytest.mark.parametrize("policy", ["paper", "adaptive"])
def test_a_pinned_visit_draws_other_work(policy):
    pin = Override("pin", day(32), component="C4")
    assert day(32) not in dict(outline(worked_example(policy=policy)))
    assert {"C4", "C2", "C7"} <= set(
        dict(outline(worked_example(policy=policy, overrides=[pin])))[day(32)]
    )


def test_a_pin_calls_for_a_visit_of_a_component_that_runs_to_failure():
    schedule = replan([replace(PUMP, shape=1)], 300, TODAY, overrides=[rule("pin", 10)])
    assert visits(schedule, "Pump") == [day(10)]
    activity = first_activity(schedule, "Pump")
    assert (activity.due_date, activity.reason) == (None, "Not due by age, but pinned")


def test_a_long_blackout_does_not_pile_two_visits_on_its_end():
    first, second = visits(replan([PUMP], 300, TODAY, overrides=[rule("blackout", 0, 400)]), "Pump")
    assert (first, second) == (day(401), day(541))


def test_a_pin_that_is_past_or_met_gets_a_note():
    schedule = replan([PUMP], 300, TODAY, overrides=[rule("pin", -3), rule("pin", 9, met_on=TODAY)])
    assert visits(schedule, "Pump")[0] == day(105)
    assert [(each.place.key, "has passed" in each.cause) for each in schedule.notes] == [(0, True)]


def test_an_opportunity_on_a_day_off_gets_a_note():
    sunday = [Opportunity(day(104), "Boat")]
    schedule = replan([PUMP], 300, TODAY, opportunities=sunday, working_days=WEEKDAYS)
    assert schedule.systems[0].occasions[0].opportunity is None
    assert str(schedule.notes[0].place) == "opportunities[0].date"


def test_the_crew_packs_around_a_long_job():
    # In order of due date no two neighbours fit in 8 hours, but 5 + 3 and 6 + 2 do.
    parts = [
        replace(PUMP, name=f"H{hours}", hours=hours, last_maintained=day(-35 + at))
        for at, hours in enumerate((3, 6, 5, 7, 2, 8))
    ]
    system = replan(parts, 300, TODAY, crew_hours=8).systems[0]
    assert len(system.occasions) == 8
    assert max(each.hours for each in system.occasions) == 8


def test_overdue_work_beyond_the_crew_goes_on_the_first_days_it_can():
    parts = [replace(PUMP, name=f"P{n}", hours=8, last_maintained=day(-900)) for n in range(7)]
    schedule = replan(parts, 300, TODAY, crew_hours=8, working_days=WEEKDAYS, plan_ahead=4)
    assert [each for each, _ in outline(schedule)] == [day(n) for n in (0, 1, 2, 3, 4, 7, 8)]


OTHER = replace(PUMP, name="Other", hours=5)


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({"overrides": [rule("pin", 8), rule("blackout", 50), rule("pin", 9)]}, "0 2"),
        ({"overrides": [rule("not before", 3), rule("blackout", 5, 9), rule("pin", 8)]}, "1 2"),
        ({"overrides": [rule("not before", 30), rule("not after", 20)]}, "0 1"),
        (
            {
                "overrides": [
                    rule("blackout", 0, 9),
                    rule("blackout", 10, 30),
                    rule("not after", 20),
                ]
            },
            "0 1 2",
        ),
        ({"overrides": [rule("pin", 5)], "working_days": WEEKDAYS}, "0 working_days"),
        ({"overrides": [rule("not before", 200)]}, "0 max_interval"),
        ({"overrides": [rule("blackout", 150, 400)], "plan_ahead": 52}, "0 max_interval"),
        (
            {"overrides": [rule("set-up cost", 0, 9, value=1), rule("set-up cost", 9, value=2)]},
            "0 1",
        ),
        (
            {"overrides": [rule("pin", 8), rule("pin", 8, component="Other")], "crew_hours": 8},
            "0 1 crew_hours",
        ),
        ({"crew_hours": 4.5}, "crew_hours hours"),
    ],
)
def test_rules_that_contradict_each_other_are_named(options, rows):
    with pytest.raises(InputError) as raised:
        replan([replace(PUMP, max_interval=26), OTHER], 300, TODAY, **options)
    (problem,) = raised.value.problems
    places = (problem.place, *problem.also)
    assert sorted(str(p.key) if p.table == "overrides" else p.field for p in places) == rows.split()


def test_a_rule_against_a_frozen_occasion_names_both():
    before = replan([PUMP], 300, day(100))
    with pytest.raises(InputError, match=r"overrides\[0\].* Frozen days"):
        replan(
            [PUMP], 300, day(100), overrides=[rule("pin", 110)], last_schedule=before, frozen_days=7
        )


@pytest.mark.parametrize("policy", ["paper", "adaptive", "long-term"])
@pytest.mark.parametrize(
    "override",
    [
        rule("extra age", 60, value=45),
        rule("blackout", 110, 900),
        rule("set-up cost", 90, 130, value=0),
    ],
    ids=lambda override: override.rule,
)
def test_no_rule_draws_a_job_again_and_again(policy, override):
    rare = replace(PUMP, name="Rare", model="inspection", scale=3, repair_cost=60)
    schedule = replan([PUMP, rare], 300, TODAY, overrides=[override], plan_ahead=52, policy=policy)
    free = replan([PUMP, rare], 300, TODAY, plan_ahead=52, policy=policy)
    for name in ("Pump", "Rare"):
        dates = visits(schedule, name)
        # A large jump in age can be worth a visit just before it and one at it.
        assert len(set(dates)) == len(dates) <= len(visits(free, name)) + 2


def test_work_done_today_is_not_drawn_to_today_by_a_blackout():
    fresh = replace(PUMP, last_maintained=TODAY)
    schedule = replan([fresh], 300, TODAY, overrides=[rule("blackout", 1, 900)])
    assert visits(schedule, "Pump")[0] == day(901)


def test_a_visit_pinned_very_early_is_not_mistaken_for_one_that_is_done():
    pinned = {"overrides": [rule("pin", 1)]}
    before = replan([PUMP], 300, TODAY, **pinned)
    after = replan([PUMP], 300, TODAY, last_schedule=before, **pinned)
    assert first_activity(after, "Pump").previous_date == day(1)


def test_working_days_only_nudge_the_dates_of_the_calendar_policy():
    options = {"policy": "long-term", "plan_ahead": 30}
    free = outline(worked_example(**options))
    ruled = outline(worked_example(working_days=WEEKDAYS, **options))
    assert [names for _, names in ruled] == [names for _, names in free]
    assert all(abs((a - b).days) <= 3 for (a, _), (b, _) in zip(ruled, free, strict=True))


@pytest.mark.parametrize("policy", ["paper", "adaptive"])
def test_a_job_is_not_done_again_to_fill_the_crews_second_day(policy):
    parts = [replace(PUMP, name=f"P{n}", last_maintained=day(-300 - n)) for n in range(5)]
    schedule = replan(parts, 5000, TODAY, crew_hours=16, plan_ahead=52, policy=policy)
    for part in parts:
        dates = visits(schedule, part.name)
        assert dates
        # They are due every 33 weeks.
        assert all((later - earlier).days > 7 * 8 for earlier, later in pairwise(dates))
