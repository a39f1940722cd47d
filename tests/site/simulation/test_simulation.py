from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.planning.paper_example import paper_components
from tests.site.sites import SETTINGS, day, log, pump, site
from xlmaint.files.reading import read_book
from xlmaint.problems import InputError
from xlmaint.records import Event, Opportunity, Override
from xlmaint.site.checks import check_site
from xlmaint.site.simulation import simulate_site
from xlmaint.tables.read.site_reader import read_site

QUICK = 2000


def simulated_site(site, **options):
    return simulate_site(check_site(site, "replan"), **options)


def square(name="Pump", **fields):
    """M(x) = x²/100 and 100 for a visit with its set-up, so it is due every 100 days."""
    return pump(name, **{"scale": 10, "repair_cost": 1, "preventive_cost": 36} | fields)


def simulated(*components, variation=None, work=QUICK, seed=0, workers=1, **tables):
    settings = replace(SETTINGS, setup_cost=64, use_variation=variation)
    made = site(*(components or [square()]), settings=settings, **tables)
    return simulated_site(made, work=work, seed=seed, workers=workers)


def by_policy(result):
    return {each.policy: each for each in result.costs}


def test_without_variation_the_calendar_costs_what_the_paper_says():
    components = [replace(each, last_maintained=day(-9)) for each in paper_components()]
    settings = replace(SETTINGS, time_unit="week", use_variation=0)
    calendar, *_ = simulated_site(site(*components, settings=settings), work=QUICK).costs
    weeks = 365.25 / 7
    assert calendar.cost == pytest.approx(320.8318 * weeks, rel=1e-6)
    assert calendar.setups == pytest.approx(100 / 11.6117 * weeks, rel=1e-5)
    assert calendar.cost == pytest.approx(calendar.setups + calendar.preventive + calendar.failures)
    assert calendar.cost_margin == pytest.approx(0, abs=1e-6)


def test_lasting_heavy_use_is_priced_as_by_formula():
    costs = by_policy(simulated(square(expected_use=2), variation=0))
    assert costs["long-term"].cost == pytest.approx((100 + 400) / 100 * 365.25)
    assert costs["adaptive"].cost == pytest.approx((100 + 100) / 50 * 365.25, rel=0.03)
    assert costs["adaptive"].saving == pytest.approx(
        costs["long-term"].cost - costs["adaptive"].cost
    )


def test_the_interval_covers_the_calendars_expected_cost():
    # A spell of 200 days has E u² = 1 + 0.9²/3. Half the cycles straddle two, split anywhere.
    expected = (100 + 100 * (1 + 0.27 * (1 + 2 / 3) / 2)) * 3.6525
    found = [simulated(variation=0.9, work=0, seed=seed).costs[0] for seed in range(12)]
    assert sum(abs(each.cost - expected) <= each.cost_margin for each in found) >= 10
    assert np.mean([each.cost for each in found]) == pytest.approx(expected, rel=0.08)


def test_the_variation_is_set_or_estimated_or_else_assumed_with_a_note():
    usage = log("factor", (-400, 1.2), (-300, 0.8), (-200, 1.2), (-100, 0.8))
    results = [simulated(variation=0.7, usage=usage), simulated(usage=usage), simulated()]
    found = [(each.systems[0].variation_source, each.systems[0].use_variation) for each in results]
    assert found == [("setting", 0.7), ("log", pytest.approx(0.4)), ("assumed", 0.3)]
    assert ["assumes" in str(each.notes) for each in results] == [False, False, True]
    assert results[2].replay is None


def test_listed_opportunities_come_again_and_only_replanning_uses_them():
    boats = [Opportunity(day(offset)) for offset in range(0, 200, 20)]
    result = simulated(variation=0, opportunities=boats, work=4 * QUICK)
    assert result.systems[0].opportunities_per_year == pytest.approx(365.25 / 20)
    assert result.costs[0].setups == pytest.approx(64 * 3.6525)
    assert result.costs[2].setups < result.costs[0].setups / 2
    assert "as a surprise" in str(result.notes)
    assert simulated(opportunities=boats[:2]).systems[0].opportunities_per_year == 0


def test_the_seed_decides_the_result_and_neither_cores_nor_row_order_do():
    components = [square("A"), square("B", scale=17), square("C", system="Deck")]
    one = simulated(*components, work=0)
    assert one == simulated(*components, work=0, workers=2)
    assert one.costs != simulated(*components, work=0, seed=1).costs
    for at, turned in enumerate(simulated(*components[::-1], work=0).costs):
        assert turned.cost == pytest.approx(one.costs[at].cost)
        assert turned.cost == pytest.approx(sum(each.costs[at].cost for each in one.systems))


@pytest.mark.parametrize(
    ("fields", "yearly"),
    [
        ({"shape": 1}, 36.525),
        ({"expected_use": 0, "max_interval": 50}, 730.5),
        ({"model": lambda age: age**2 / 100}, 730.5),
    ],
)
def test_run_to_failure_idle_and_own_models(fields, yearly):
    costs = simulated(square(**fields), variation=0, workers=2 if "model" in fields else 1).costs
    assert [each.cost for each in costs] == pytest.approx([yearly] * 3, rel=1e-3)


def test_work_stays_bounded_under_very_heavy_use_and_a_note_says_so():
    result = simulated(square(expected_use=50))
    assert result.costs[2].occasions * result.systems[0].years < 100
    assert "To save time" in str(result.notes)
    assert "To save time" not in str(simulated().notes)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="use_variation"):
        simulated(variation=1.5)


def test_a_replay_prices_the_real_log_and_the_visits_on_record():
    history = [Event(day(offset), "Pump", "preventive") for offset in (-200, -130, 0)]
    replay = simulated(usage=log("factor", (-200, 2)), history=history, variation=0).replay
    assert (replay.start, replay.end) == (day(-200), day(0))
    costs = {name: (each.cost, each.occasions) for name, each in by_policy(replay).items()}
    assert costs == {
        "long-term": pytest.approx((2 * 500, 2)),
        "paper": pytest.approx((4 * 200, 4), rel=1e-5),
        "adaptive": pytest.approx((4 * 200, 4), rel=1e-5),
        # Last maintained adds a visit 20 days ago.
        "recorded": pytest.approx((300 + (140**2 + 220**2 + 40**2) / 100, 3)),
    }


def test_a_replay_cannot_use_a_reading_before_it_was_taken():
    # Use has tripled, but the first reading to show it comes after 90 days, at age 270.
    usage = log("reading", (-100, 0), (-10, 2700), (0, 3000))
    costs = by_policy(simulated(square(last_maintained=day(-100)), usage=usage).replay)
    assert "recorded" not in costs
    assert costs["adaptive"].failures == pytest.approx(270**2 / 100 + 0.3 * 100)


def test_the_buses_are_replayed(shared):
    buses = read_site(read_book(shared / "cases" / "buses"), "replan").site
    result = simulated_site(buses, work=0)
    assert (result.replay.start, result.replay.end) == (date(1974, 12, 1), date(1985, 5, 1))
    assert {each.variation_source for each in result.systems} == {"log"}
    costs = {name: each.cost for name, each in by_policy(result.replay).items()}
    assert max(costs["paper"], costs["adaptive"]) < costs["long-term"] < costs["recorded"]


def with_rules(*components, overrides=(), **settings):
    settings = replace(SETTINGS, setup_cost=64, use_variation=0, **settings)
    made = site(*(components or [square()]), settings=settings, overrides=overrides)
    return by_policy(simulated_site(made, work=QUICK))


def test_optimised_comes_after_the_three_if_it_is_the_policy():
    costs = with_rules(policy="optimised")
    assert list(costs) == ["long-term", "paper", "adaptive", "optimised"]
    # Every 100 days it costs 100 for the visit and 100 for the wear.
    assert costs["optimised"].cost == pytest.approx(2 * 365.25, rel=0.002)


def test_every_policy_pays_a_dear_period():
    dear = [Override("set-up cost", day(0), until=day(40_000), value=640)]
    for each in with_rules(policy="optimised", overrides=dear).values():
        assert each.setups / each.occasions == pytest.approx(640)


def test_every_policy_needs_two_occasions_for_what_the_crew_cannot_do_in_one():
    pair = [square(name, hours=5) for name in "AB"]
    free, limited = with_rules(*pair), with_rules(*pair, crew_hours=8, working_days=frozenset([2]))
    for policy, each in limited.items():
        assert each.occasions == pytest.approx(2 * free[policy].occasions, rel=0.15)
