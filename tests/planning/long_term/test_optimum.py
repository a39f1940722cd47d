import math

import numpy as np
import pytest

from tests.planning import paper_example
from tests.planning.paper_example import paper_system
from tests.planning.random_systems import (
    FAMILIES,
    MODELS,
    cost_of,
    costs_on_grid,
    drawn_columns,
    drawn_system,
    grid_of,
    rates_at,
    system_of,
)
from xlmaint.planning.long_term import branch_and_bound
from xlmaint.planning.long_term.optimum import best_interval, optimal_plan


# From relife 3.0.0, by benchmarks/agreement.py.
@pytest.mark.parametrize(
    ("component", "interval"),
    [
        ((8, 1.7, 105, 92), 10.665331496145413),
        ((3, 1.25, 105, 90), 10.28789870413634),
        ((40, 4.5, 900, 60), 55.27256188302721),
    ],
)
def test_minimal_repair_agrees_with_relife(component, interval):
    assert best_interval(*component) == pytest.approx(interval, rel=1e-12)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("shape", [1.4, 2.5, 12])
@pytest.mark.parametrize("repair_cost", [900, 1e7, 1e15])
def test_no_other_interval_is_cheaper(model, shape, repair_cost):
    interval = best_interval(10, shape, 100, repair_cost, model)
    others = interval * np.append([1, 1 - 1e-5, 1 + 1e-5], np.geomspace(1e-2, 1e3, 2000))
    assert rates_at(system_of(10, shape, 100, repair_cost, 0, model), others).argmin() == 0


@pytest.mark.parametrize(
    "component",
    [
        (8, 1, 5, 92),
        (8, 2, 5, 0),
        (8, 0.7, 5, 92, MODELS[2]),
        (8, 3, 90, 92, MODELS[2]),
        (8, 2, 99, 9, MODELS[1]),
    ],
)
def test_run_to_failure_is_an_infinite_interval(component):
    assert best_interval(*component) == math.inf


@pytest.mark.parametrize("component", [(0, 2, 5, 9), (8, math.nan, 5, 9), (8, 2, -5, 9)])
def test_impossible_values_are_refused(component):
    with pytest.raises(ValueError, match="must be"):
        best_interval(*component)


def test_the_papers_example():
    # Published: T = 11.6, these multiples, and 321 a week. The further digits are a slow solver's.
    plan = optimal_plan(paper_system())
    assert plan.multiples.tolist() == [1, 1, 3, 3, 1, 4, 1, 2]
    assert plan.base_interval == pytest.approx(11.611718, abs=1e-6)
    assert plan.cost_rate == pytest.approx(320.83176, abs=1e-5)
    assert plan.lower_bound == pytest.approx(318.471432, abs=1e-6)
    own_best = [10.6653, 9.7814, 31.5917, 32.8329, 13.8638, 50.8675, 10.2879, 17.7708]
    assert plan.candidates.own_best == pytest.approx(own_best, abs=1e-4)


@pytest.mark.parametrize(
    ("setup_cost", "base_interval", "multiples", "cost_rate"),
    [
        (10, 4.766415, [2, 2, 7, 7, 3, 11, 2, 4], 311.555231),
        (500, 15.813284, [1, 1, 2, 2, 1, 3, 1, 1], 348.249728),
        (1000, 17.857862, [1, 1, 2, 2, 1, 3, 1, 1], 377.958329),
    ],
)
def test_other_setup_costs_match_a_slow_solver(setup_cost, base_interval, multiples, cost_rate):
    plan = optimal_plan(paper_system(setup_cost))
    assert plan.multiples.tolist() == multiples
    assert (plan.base_interval, plan.cost_rate) == pytest.approx(
        (base_interval, cost_rate), abs=1e-6
    )


def test_block_replacement_matches_a_slow_solver():
    plan = optimal_plan(
        paper_system(
            model=MODELS[2], shape=[2.5] * 8, repair_cost=5 * paper_example.PREVENTIVE_COST
        )
    )
    assert plan.multiples.tolist() == [2, 1, 2, 3, 1, 3, 1, 1]
    assert (plan.base_interval, plan.cost_rate) == pytest.approx((2.53, 1187.52), abs=5e-3)


def test_inspection_matches_a_slow_solver():
    plan = optimal_plan(paper_system(model="inspection", repair_cost=3 * paper_example.REPAIR_COST))
    assert plan.multiples.tolist() == [1, 1, 3, 3, 1, 4, 1, 2]
    assert (plan.base_interval, plan.cost_rate) == pytest.approx((3.2978, 789.5982), abs=5e-5)


# The test values of stockpyl for Silver's heuristic, and the optimum by a slow solver.
@pytest.mark.parametrize(
    ("setup_cost", "preventive_cost", "repair_cost", "silver", "optimum"),
    [
        (600, [120, 840, 300], [80, 10, 25], 837.854403, 837.854403),
        (40, [15, 15, 15, 15], [10320, 1500, 168, 360], 2067.650841, 2067.650841),
        (10, [1.87, 5.27, 7.94, 8.19, 8.87], [173.6, 65.6, 55.8, 17, 14.2], 218.68632, 218.251586),
    ],
)
def test_joint_replenishment_is_matched_or_beaten(
    setup_cost, preventive_cost, repair_cost, silver, optimum
):
    cost = optimal_plan(system_of(1, 2, preventive_cost, repair_cost, setup_cost)).cost_rate
    assert cost == pytest.approx(optimum, abs=1e-6)
    assert cost <= silver + 1e-6


@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("family", FAMILIES)
def test_no_grid_point_beats_the_plan(family, capped):
    for seed in range(20):
        system = drawn_system(seed, FAMILIES[family], capped=capped)
        plan = optimal_plan(system)
        assert plan.cost_rate == pytest.approx(cost_of(system, plan.base_interval, plan.intervals))
        assert plan.cost_rate <= costs_on_grid(system, grid_of(system, 700)).min() * (1 + 1e-7)
        assert plan.lower_bound <= plan.cost_rate
        assert plan.proved_within <= 1e-5
        assert (plan.intervals <= system.max_interval).all()
        joined = plan.multiples > 0
        assert plan.intervals[joined] == pytest.approx(
            plan.multiples[joined] * plan.base_interval if joined.any() else []
        )


@pytest.mark.parametrize("setup_cost", [10, 500, 50_000])
def test_a_large_plant_is_within_the_proved_precision_of_the_exact_optimum(setup_cost):
    # With shape 2 the cost is A/T + BT between the T at which one multiple changes: try them all.
    rng = np.random.default_rng(setup_cost)
    visit, repair = (
        rng.uniform(1, 500, 1000),
        rng.uniform(1, 250, 1000) / rng.uniform(1, 20, 1000) ** 2,
    )
    k = np.arange(1, 1200)[:, None]
    order = np.argsort(-(visit / repair / (k * (k + 1))).ravel())
    a = setup_cost + visit.sum() - np.append(0, (visit / (k * (k + 1))).ravel()[order].cumsum())
    b = repair.sum() + np.append(0, (repair + 0 * k).ravel()[order].cumsum())
    exact = 2 * np.sqrt(a * b).min()
    cost = optimal_plan(system_of(1, 2, visit, repair, setup_cost)).cost_rate
    assert exact * (1 - 1e-9) <= cost <= exact * (1 + 1e-5)


@pytest.mark.parametrize("family", FAMILIES)
def test_row_order_and_units_change_nothing(family):
    for seed in range(100, 110):
        columns = drawn_columns(seed, FAMILIES[family], capped=seed % 2)
        plan = optimal_plan(system_of(**columns))
        order = np.random.default_rng(seed).permutation(len(plan.multiples))
        time, money = (5e6, 1e-3) if seed % 3 else (1e-3, 1e6)
        other = {name: column[order] for name, column in columns.items() if name != "setup_cost"}
        other["repair_cost"] *= money / np.where(other["kinds"] == "inspection", time, 1)
        other["preventive_cost"] *= money
        other["scale"] *= time
        other["max_interval"] *= time
        same = optimal_plan(system_of(setup_cost=columns["setup_cost"] * money, **other))
        assert same.multiples.tolist() == plan.multiples[order].tolist()
        assert same.intervals == pytest.approx(plan.intervals[order] * time, rel=1e-7)
        assert same.cost_rate == pytest.approx(plan.cost_rate * money / time, rel=1e-9, abs=0)


def test_what_does_not_wear_runs_to_failure_and_adds_its_limit():
    alone = optimal_plan(system_of(8, 2, 105, 92, 100))
    plan = optimal_plan(system_of(8, [2, 1, 0.8, 2], 105, [92, 40, 40, 0], 100))
    assert plan.multiples.tolist() == [1, 0, 0, 0]
    assert plan.intervals == pytest.approx([8 * math.sqrt(205 / 92), np.inf, np.inf, np.inf])
    assert plan.cost_rate == pytest.approx(alone.cost_rate + 40 / 8)


def test_all_may_run_to_failure():
    plan = optimal_plan(system_of(10, [1, 2, 2], 100, [50, 1, 110], 100, MODELS))
    assert plan.base_interval is None
    assert np.isinf(plan.intervals).all()
    assert plan.cost_rate == plan.lower_bound == pytest.approx(5 + 1 + 11 / math.gamma(1.5))


def test_occasions_that_do_not_pay_are_dropped():
    plan = optimal_plan(system_of(10, 2, 10, 50, 1e6, "inspection"))
    assert (plan.base_interval, plan.cost_rate) == (None, 50)
    assert np.isfinite(plan.candidates.own_best).all()


def test_block_replacement_may_be_best_at_a_later_dip():
    # The cheap part cannot be reached before its first failure, so it is renewed before its second.
    system = system_of([17, 10], [30, 20], [1, 5], [1e4, 100], 500, [MODELS[0], MODELS[2]])
    plan = optimal_plan(system)
    bases = np.linspace(5, 20, 3001)
    assert plan.cost_rate == pytest.approx(costs_on_grid(system, bases, 8).min(), rel=1e-6)
    assert plan.intervals[1] > 10 > plan.candidates.own_best[1]


def test_with_free_setups_each_keeps_its_own_best_interval():
    plan = optimal_plan(paper_system(0))
    expected = paper_example.SCALE * (
        paper_example.PREVENTIVE_COST / (paper_example.REPAIR_COST * (paper_example.SHAPE - 1))
    ) ** (1 / paper_example.SHAPE)
    assert plan.base_interval is None
    assert plan.intervals == pytest.approx(expected)
    assert plan.cost_rate == plan.lower_bound


@pytest.mark.parametrize("model", MODELS)
def test_a_free_visit_is_made_at_every_occasion(model):
    system = system_of([8, 14], 2, [0, 165], [300, 900], 100, model)
    plan = optimal_plan(system)
    assert (plan.multiples[0], plan.candidates.own_best[0]) == (1, 0)
    assert plan.cost_rate <= costs_on_grid(system, grid_of(system, 2000)).min()
    with pytest.raises(ValueError, match="no best interval"):
        optimal_plan(system_of(8, 2, 0, 92, 0, model))


def test_max_interval_is_met_exactly_and_also_holds_what_would_run_to_failure():
    plan = optimal_plan(system_of(8, [2, 0.8], 105, 92, 100, max_interval=[np.inf, 52]))
    assert plan.intervals[1] == 52
    assert plan.base_interval * plan.multiples[1] == pytest.approx(52, rel=1e-14)


@pytest.mark.parametrize("setup_cost", [1e-300, 1e-9, 1e-3])
def test_a_tiny_setup_cost_approaches_free_setups(setup_cost):
    cost = optimal_plan(paper_system(setup_cost)).cost_rate
    assert (
        0 <= cost / optimal_plan(paper_system(0)).cost_rate - 1 < 1e-7 + setup_cost ** (2 / 3) / 100
    )


def test_a_huge_setup_cost_gives_one_common_interval():
    plan = optimal_plan(
        system_of(
            paper_example.SCALE, 2, paper_example.PREVENTIVE_COST, paper_example.REPAIR_COST, 1e15
        )
    )
    assert (plan.multiples == 1).all()
    expected = math.sqrt(1e15 / (paper_example.REPAIR_COST / paper_example.SCALE**2).sum())
    assert plan.base_interval == pytest.approx(expected)


@pytest.mark.parametrize("family", FAMILIES)
def test_extreme_values_give_a_finite_proved_plan(family):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        kinds = rng.choice(FAMILIES[family], 5)
        shape = rng.choice([0.05, 0.5, 1, 1 + 1e-9, 1.001, 2, 8, 100], 5)
        shape = np.where(kinds == MODELS[2], np.minimum(shape, 12), shape)
        scale, visit, repair, limit = 10 ** rng.uniform(-4, 8, (4, 5))
        limit[rng.random(5) < 0.8] = np.inf
        system = system_of(scale, shape, visit, repair, 10 ** rng.uniform(-6, 12), kinds, limit)
        plan = optimal_plan(system)
        assert plan.proved_within <= 1e-5
        bases = np.geomspace(1e-8, 1e14, 400)
        assert 0 <= plan.cost_rate <= costs_on_grid(system, bases, 5).min() * (1 + 1e-6) < np.inf


def test_a_search_that_is_cut_short_says_how_far_it_got(monkeypatch):
    best = optimal_plan(paper_system(1)).cost_rate
    monkeypatch.setattr(branch_and_bound, "MOST_WORK", 0)
    plan = optimal_plan(paper_system(1))
    assert plan.proved_within > 1e-5
    assert plan.cost_rate * (1 - plan.proved_within) <= best <= plan.cost_rate
