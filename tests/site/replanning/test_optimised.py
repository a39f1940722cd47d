"""The policy optimised, through the public function. Expected figures are worked out by hand."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.site.replanning.sites import (
    TODAY,
    WEEKDAYS,
    day,
    first_activity,
    outline,
    random_components,
    visits,
)
from xlmaint import Component, Event, InputError, Opportunity, Override, replan
from xlmaint.planning.policies import optimised as policy
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.records import Settings, Site
from xlmaint.site.checks import check_site
from xlmaint.site.replanning import replan_site

# M(x) = x². With a set-up cost of 300 it is due every 20 weeks, at 40 a week, next on day 105.
PUMP = Component("Pump", 10, 2, 100, 100, last_maintained=day(-35), hours=4)


def optimised(components, setup_cost=300, today=TODAY, **options):
    return replan(components, setup_cost, today, policy="optimised", **options)


def plant(seed, count=8):
    return random_components(np.random.default_rng(seed), count, oldest=0.9)


def test_alone_a_component_keeps_its_best_interval_for_a_year():
    schedule = optimised([PUMP])
    assert visits(schedule, "Pump") == [day(105), day(245)]
    year = 365.25 / 7
    assert schedule.cost == pytest.approx(2 * (400 + 20**2) + (year - 35) ** 2 - 5**2)
    # The look-ahead is two intervals, and every week of age costs 40, less the wear before today.
    assert schedule.objective == pytest.approx(40 * (5 + year + 40) - 5**2)
    assert schedule.gap < 1e-4
    assert schedule.comparison.each_alone == pytest.approx(schedule.cost)
    assert schedule.comparison.fixed_calendar == pytest.approx(schedule.cost)
    assert "At most 0.1% from the cheapest possible." in str(schedule)


@pytest.mark.parametrize("spelling", ["optimized", "optimal"])
def test_other_spellings(spelling):
    assert replan([PUMP], 300, TODAY, policy=spelling).systems[0].policy == "optimised"


def test_the_figures_of_two_that_share_every_occasion():
    schedule = optimised([PUMP, replace(PUMP, name="Twin")], 600, plan_ahead=52)
    # Together they cost 80 a week. Alone each costs 2 √700, for 52 weeks.
    saved = schedule.comparison.each_alone - schedule.cost
    assert saved == schedule.savings == pytest.approx(52 * (4 * 700**0.5 - 80), rel=0.12)
    # Leaving would cost a set-up of 600, or else a life of 40 weeks in place of two of 20.
    assert first_activity(schedule, "Twin").saves == pytest.approx(
        min(600, 40**2 - 800 - 100), abs=1
    )
    assert (
        first_activity(schedule, "Twin").reason == "On its due date, with 1 other visit: saves 600"
    )


def test_each_rule_has_its_own_cost():
    rules = [Override("pin", day(84), component="Pump"), Override("blackout", day(10))]
    schedule = optimised([PUMP], overrides=rules)
    assert visits(schedule, "Pump") == [day(84), day(224), day(364)]
    assert [(each.rule, each.cost) for each in schedule.rules] == [
        ("Pin 29 March 2027 for Pump", pytest.approx(400 + 17**2 - 17 * 40, abs=0.05)),
        ("Blackout 14 January 2027", 0),
    ]
    assert first_activity(schedule, "Pump").saves is None


def test_it_sees_a_dear_season_coming():
    dear = Override("set-up cost", day(200), until=day(270), value=3000)
    # The second visit goes on day 271, so the first halves the 306 days since the last.
    assert visits(optimised([PUMP], overrides=[dear]), "Pump") == [day(118), day(271)]


def test_a_window_is_used_on_one_day_only():
    schedule = optimised([PUMP], opportunities=[Opportunity(TODAY, "Any day", until=day(900))])
    assert [each.setup_cost for each in schedule.systems[0].occasions].count(0) <= 1
    assert schedule.objective == pytest.approx(optimised([PUMP]).objective - 300, rel=1e-3)


@pytest.mark.parametrize(
    "model", ["block replacement", "inspection", lambda age: age**2 + np.floor(age)]
)
def test_every_model_is_planned_with_a_small_gap(model):
    other = Component("Other", 20, 3, 100, 900, model=model, last_maintained=day(-14))
    schedule = optimised([PUMP, other], working_days=WEEKDAYS)
    assert visits(schedule, "Other")
    assert 0 <= schedule.gap < 0.02


def test_a_limit_that_cannot_be_kept_is_missed_by_the_fewest_days():
    closed = [Override("blackout", day(100), until=day(200))]
    schedule = optimised([replace(PUMP, max_interval=12)], overrides=closed)
    assert {day(99), day(201)} <= set(visits(schedule, "Pump"))
    (note,) = schedule.notes
    assert f"passes its Max interval on {day(183)}, by 18 days" in note.cause
    assert [str(each) for each in note.also] == ["overrides[0].date"]


def test_an_interval_under_two_days_is_refused_in_favour_of_adaptive():
    with pytest.raises(InputError, match=r"components\[0\].*every two days.*adaptive"):
        optimised([PUMP], time_unit="hour")


def test_past_a_size_the_days_are_coarser_and_a_note_says_so(monkeypatch):
    fine = optimised(plant(0))
    monkeypatch.setattr(policy, "_MOST_DAYS", 150)
    coarse = optimised(plant(0))
    assert ("those days only" in coarse.notes[0].cause, fine.notes) == (True, ())
    assert fine.lower_bound <= coarse.objective <= 1.005 * fine.objective


@pytest.mark.parametrize("seed", range(6))
def test_replanning_with_nothing_new_moves_no_date(seed):
    options = {"working_days": WEEKDAYS, "plan_ahead": 26, "frozen_days": 14 * (seed % 2)}
    options["crew_hours"] = 20 if seed > 3 else None
    first = optimised(plant(seed), **options)
    assert outline(optimised(plant(seed), **options)) == outline(first)
    assert outline(optimised(plant(seed), last_schedule=first, **options)) == outline(first)


@pytest.mark.parametrize("seed", range(4))
def test_dates_stay_for_a_small_gain_and_move_for_a_large_one(seed):
    first = optimised(plant(seed), plan_ahead=26)
    slightly, much = (
        [replace(each, expected_use=factor * each.expected_use) for each in plant(seed)]
        for factor in (1.015, 1.4)
    )
    fresh, again = (
        optimised(slightly, plan_ahead=26),
        optimised(slightly, plan_ahead=26, last_schedule=first),
    )
    assert outline(again)[: len(outline(first))] == outline(first) != outline(fresh)
    assert again.objective <= 1.001 * fresh.objective

    fresh, again = (
        optimised(much, plan_ahead=26),
        optimised(much, plan_ahead=26, last_schedule=first),
    )
    assert again.objective <= 1.001 * fresh.objective
    reasons = [each.reason for o in again.systems[0].occasions for each in o.activities]
    assert any("Moved as the new dates save" in each for each in reasons)


def test_a_rule_moves_only_the_date_that_it_must():
    first = optimised([PUMP])
    again = optimised(
        [PUMP], last_schedule=first, overrides=[Override("blackout", day(104), until=day(110))]
    )
    assert visits(again, "Pump") == [day(103), day(245)]
    assert first_activity(again, "Pump").reason.endswith("Moved for a rule")


def test_once_an_occasion_is_done_the_other_dates_stay():
    still = [replace(each, expected_use=None) for each in plant(7)]
    first = optimised(still)
    (done_on, names), *rest = outline(first)
    usual = {
        "history": [Event(done_on, name, "preventive") for name in names],
        "last_schedule": first,
    }
    assert outline(optimised(still, today=done_on, **usual))[: len(rest) - 1] == rest[:-1]


@pytest.mark.parametrize("seed", range(20))
def test_the_calendar_never_pays_two_set_ups_on_one_date(seed):
    rng = np.random.default_rng(seed)
    rule = Override("not before", day(rng.integers(20, 120)), component="P0")
    schedule = replan(plant(seed), 500, TODAY, policy="long-term", plan_ahead=52, overrides=[rule])
    assert all(a < b for (a, _), (b, _) in pairwise(outline(schedule)))


def test_a_schedule_that_breaks_a_rule_is_withheld(monkeypatch):
    monkeypatch.setattr(
        Rules, "closed", lambda rules, days: np.zeros((len(days), rules.size), bool)
    )
    monkeypatch.setattr(Rules, "demanded_by", lambda rules, days: np.full((len(days), 1), np.inf))
    with pytest.raises(AssertionError, match="withheld"):
        optimised([PUMP], overrides=[Override("pin", day(20), component="Pump")])


def test_work_of_unknown_length_is_never_fitted_into_the_crews_day():
    spare = replace(PUMP, name="Spare", expected_use=0, hours=None, last_maintained=day(-900))
    assert visits(optimised([PUMP, spare], crew_hours=8, plan_ahead=4), "Spare") == []


def test_a_long_run_reports_its_progress():
    shares = []
    settings = Settings(setup_cost=300, today=TODAY, policy="optimised")
    site = check_site(Site(components=plant(0), settings=settings), "replan")
    replan_site(site, progress=lambda task, share: shares.append(share))
    assert shares == sorted(shares)
    assert len(set(shares)) > 20
