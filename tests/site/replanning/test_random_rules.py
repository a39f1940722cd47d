"""Seeded random sites with random rules, checked against the rules as a planner reads them."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.site.replanning.sites import TODAY, WEEKDAYS, day, outline, random_components, visits
from xlmaint import InputError, Opportunity, Override, replan

POLICIES = ("paper", "adaptive", "long-term")


def witnessed_rules(rng, components):
    """Rules that can all be kept: each concerns another component, and none meets a blackout."""
    monday = 7 * rng.integers(2, 5)
    rules = [Override("blackout", day(monday), until=day(monday + rng.integers(0, 13)))]
    start = rng.integers(0, 90)
    cost = float(rng.choice([0, 20, 900]))
    rules.append(Override("set-up cost", day(start), until=day(start + 20), value=cost))
    names = iter(rng.permutation([each.name for each in components]).tolist())
    rules += [
        Override(
            "pin", day(rng.choice([0, 7, 42, 84]) + rng.integers(0, 5)), component=next(names)
        ),
        Override("not before", day(rng.integers(1, 120)), component=next(names)),
        Override("not after", day(rng.integers(5, 40)), component=next(names)),
        Override("extra age", day(rng.integers(0, 30)), component=next(names), value=2.0),
        Override("blackout", day(50), until=day(75), component=next(names)),
    ]
    limited = next(names)
    components = [
        replace(each, max_interval=rng.uniform(4, 12)) if each.name == limited else each
        for each in components
    ]
    return [each for each in rules if rng.random() < 0.7], components


def random_case(seed):
    rng = np.random.default_rng(seed)
    rules, components = witnessed_rules(rng, random_components(rng, rng.integers(6, 11)))
    opportunities = [
        Opportunity(day(start), f"O{start}", until=day(start + rng.choice([0, 9])))
        for start in rng.integers(0, 120, rng.integers(0, 3))
    ]
    options = {
        "policy": POLICIES[seed % 3],
        "plan_ahead": 20 if seed % 2 else None,
        "working_days": WEEKDAYS if rng.random() < 0.6 else None,
        "crew_hours": 12 if seed % 10 < 2 else None,
        "shift": rng.choice(["short-term", "long-term"]).item(),
        "overrides": rules,
        "opportunities": opportunities,
    }
    return components, float(rng.choice([10, 100, 500])), options


def assert_occasions_allowed(schedule, setup_cost, options):
    occasions = schedule.systems[0].occasions
    dates = [each.date for each in occasions]
    assert dates == sorted(dates)
    assert dates[0] >= TODAY
    if options["working_days"] or options["crew_hours"]:
        assert len(set(dates)) == len(dates)
    used = [each.opportunity for each in occasions if each.opportunity]
    assert len(set(used)) == len(used)
    for occasion in occasions:
        names = [activity.component for activity in occasion.activities]
        assert len(set(names)) == len(names) > 0
        assert occasion.earliest <= occasion.date <= occasion.latest
        assert occasion.hours <= (options["crew_hours"] or np.inf)
        for moment in (occasion.earliest, occasion.date, occasion.latest):
            assert moment.weekday() in (options["working_days"] or range(7))
            for rule in options["overrides"]:
                if rule.rule == "blackout" and rule.component in (None, *names):
                    assert not rule.date <= moment <= rule.until
        periods = (r for r in options["overrides"] if r.rule == "set-up cost")
        price = next((r.value for r in periods if r.date <= occasion.date <= r.until), setup_cost)
        for each in options["opportunities"]:
            if each.name == occasion.opportunity:
                assert each.date <= occasion.date <= each.until
                price = 0
        assert occasion.setup_cost == price


def assert_limits_kept(schedule, components, options):
    for rule in options["overrides"]:
        dates = visits(schedule, rule.component)
        if rule.rule == "pin":
            assert dates[0] == rule.date
        elif rule.rule == "not after":
            assert dates[0] <= rule.date
        elif rule.rule == "not before":
            assert all(each >= rule.date for each in dates)
    for each in components:
        if each.max_interval:
            dates = visits(schedule, each.name)
            was_late = (TODAY - each.last_maintained).days > 7 * each.max_interval
            assert not was_late or (dates[0] - TODAY).days <= 7
            dates = dates if was_late else [each.last_maintained, *dates]
            dates += [day(7 * options["plan_ahead"])] if options["plan_ahead"] else []
            assert max((b - a).days for a, b in pairwise(dates)) <= 7 * each.max_interval


@pytest.mark.parametrize("seed", range(60))
def test_every_rule_holds(seed):
    components, setup_cost, options = random_case(seed)
    schedule = replan(components, setup_cost, TODAY, **options)
    assert_occasions_allowed(schedule, setup_cost, options)
    assert_limits_kept(schedule, components, options)


@pytest.mark.parametrize("seed", range(18))
def test_rules_that_do_not_bind_change_nothing(seed):
    components = random_components(np.random.default_rng(seed), 6)
    options = {
        "policy": POLICIES[seed % 3],
        "plan_ahead": 26 if seed % 2 else None,
        "working_days": WEEKDAYS if seed >= 12 else None,
    }
    free = replan(components, 100, TODAY, **options)
    taken = {each for each, _ in outline(free)}
    quiet = next(d for d in range(9, 99) if not taken & {day(d - 1), day(d), day(d + 1)})
    rules = [Override("blackout", day(quiet)), Override("set-up cost", day(9000), value=1.0)]
    rules += [
        Override(rule, visits(free, each.name)[0], component=each.name)
        for rule, each in zip(("not before", "not after", "pin") * 2, components, strict=True)
        if visits(free, each.name)
    ]
    ruled = replan(components, 100, TODAY, overrides=rules, crew_hours=100, **options)
    assert outline(ruled) == outline(free)
    assert ruled.systems[0].rules_cost == pytest.approx(free.systems[0].rules_cost or 0.0)


@pytest.mark.parametrize("seed", range(12))
def test_frozen_occasions_stay_as_they_are_when_use_changes(seed):
    rng = np.random.default_rng(seed)
    components = random_components(rng, 7, oldest=0.9)
    options = {
        "policy": POLICIES[seed % 3],
        "plan_ahead": 26 if seed % 2 else None,
        "working_days": WEEKDAYS if seed >= 6 else None,
    }
    before = replan(components, 100, TODAY, **options)
    changed = [replace(each, expected_use=rng.uniform(0.2, 3)) for each in components]
    after = replan(changed, 100, TODAY, frozen_days=70, last_schedule=before, **options)
    near = [occasion for occasion in outline(before) if occasion[0] <= day(70)]
    assert near
    assert [each for each in outline(after) if each[0] in dict(near)] == near


@pytest.mark.parametrize("seed", range(40))
def test_any_rules_give_a_schedule_that_keeps_them_or_name_their_rows(seed):
    rng = np.random.default_rng(1000 + seed)
    components = random_components(rng, 3)
    kinds = rng.choice(["pin", "not before", "not after", "blackout"], 4).tolist()
    rules = []
    for kind, start in zip(kinds, rng.integers(0, 40, 4), strict=True):
        scope = {"until": day(start + 15)} if kind == "blackout" else {"component": f"P{start % 3}"}
        rules.append(Override(kind, day(start), **scope))
    options = {"overrides": rules, "opportunities": [], "crew_hours": None, "plan_ahead": None}
    options |= {"working_days": WEEKDAYS if seed % 2 else None, "policy": POLICIES[seed % 3]}
    try:
        schedule = replan(components, 100, TODAY, **options)
    except InputError as error:
        places = [error.problems[0].place, *error.problems[0].also]
    else:
        assert_occasions_allowed(schedule, 100, options)
        assert_limits_kept(schedule, components, options)
        return
    assert len(places) >= 2
    named = [rules[place.key] for place in places if place.table == "overrides"]
    with pytest.raises(InputError):
        replan(components, 100, TODAY, **options | {"overrides": named})
