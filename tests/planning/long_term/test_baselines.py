import itertools

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from tests.planning import paper_example
from tests.planning.paper_example import paper_system
from tests.planning.random_systems import (
    FAMILIES,
    cost_of,
    costs_on_grid,
    drawn_system,
    grid_of,
    never,
    rates_at,
    system_of,
)
from xlmaint.planning.long_term.baselines import baselines, cost_curve, practical_plan
from xlmaint.planning.long_term.minima import Candidates
from xlmaint.planning.long_term.optimum import optimal_plan


def group_costs(system):
    """The cost of each subset as one group on a fine grid, or run to failure."""
    bases = np.append(grid_of(system, 12_000), np.geomspace(2001, 1e7, 3000))
    rates, limits = rates_at(system, bases), never(system)
    everyone = range(len(system))
    return {
        group: min(
            (system.setup_cost / bases + rates[:, group].sum(1)).min(), limits[list(group)].sum()
        )
        for size in everyone
        for group in itertools.combinations(everyone, size + 1)
    }


def best_partition(costs, members):
    if not members:
        return 0
    return min(
        cost + best_partition(costs, members - set(group))
        for group, cost in costs.items()
        if group[0] == min(members) and members.issuperset(group)
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_alone_together_and_in_groups_match_enumeration(family):
    for seed in range(12):
        system = drawn_system(seed, FAMILIES[family], most=6, capped=seed % 2, shapes=(1.2, 5))
        candidates, costs = Candidates.of(system), group_costs(system)
        found = baselines(optimal_plan(system))
        alone = sum(costs[index,] for index in range(len(system)))
        assert found.each_alone == pytest.approx(alone, rel=1e-5)
        together = costs.get(tuple(candidates.best.owner.tolist()), 0) + candidates.idle_cost
        assert found.common_interval == pytest.approx(together, rel=1e-5)
        grouped = best_partition(costs, set(range(len(system))))
        assert found.fixed_groups == pytest.approx(grouped, rel=1e-5)
        plan = optimal_plan(system)
        assert plan.lower_bound <= found.fixed_groups * (1 + 1e-9)
        assert plan.cost_rate <= found.classic_iteration * (1 + 1e-7)


def test_fixed_groups_of_a_large_plant_are_near_the_exact_ones():
    # With one shape, the best groups are consecutive in own best interval.
    rng = np.random.default_rng(1)
    visit, repair = rng.uniform(1, 500, 4000), 10 ** rng.uniform(-4, 2, 4000)
    order = np.argsort(visit / repair)
    visits, repairs = (np.append(0, column[order].cumsum()) for column in (visit, repair))
    least = np.zeros(4001)
    for end in range(1, 4001):
        last = 2 * np.sqrt((100 + visits[end] - visits[:end]) * (repairs[end] - repairs[:end]))
        least[end] = (least[:end] + last).min()
    found = baselines(optimal_plan(system_of(1, 2, visit, repair, 100)))
    assert least[-1] * (1 - 1e-9) <= found.fixed_groups <= least[-1] * (1 + 1e-4)


@pytest.mark.parametrize("setup_cost", [10, 100, 1000])
def test_the_classic_iteration_is_the_plain_one(setup_cost):
    def rates(interval):
        wear = paper_example.REPAIR_COST * (interval / paper_example.SCALE) ** paper_example.SHAPE
        return (paper_example.PREVENTIVE_COST + wear) / interval

    multiples, before = np.ones(8), None
    while not np.array_equal(multiples, before):
        before = multiples
        best = minimize_scalar(
            lambda base, k: setup_cost / base + rates(k * base).sum(),
            bounds=(1, 99),
            args=(before,),
        )
        multiples = rates(np.arange(1, 50)[:, None] * best.x).argmin(axis=0) + 1
    assert baselines(optimal_plan(paper_system(setup_cost))).classic_iteration == pytest.approx(
        best.fun
    )


def test_with_free_setups_the_best_groups_are_single():
    found = baselines(optimal_plan(paper_system(0)))
    assert found.fixed_groups == found.each_alone == optimal_plan(paper_system(0)).cost_rate
    assert found.common_interval > found.each_alone


def test_where_nothing_wears_all_ways_cost_the_same():
    found = baselines(optimal_plan(system_of(8, 1, 100, 40, 100)))
    assert {
        found.each_alone,
        found.common_interval,
        found.fixed_groups,
        found.classic_iteration,
    } == {5}


def test_the_practical_plan_takes_whole_steps_and_chooses_its_multiples_again():
    system = paper_system()
    practical = practical_plan(Candidates.of(system), 11.61, 1.0)
    assert practical.base_interval == 12
    assert practical.cost_rate == pytest.approx(costs_on_grid(system, np.arange(1.0, 40)).min())
    assert practical.cost_rate == pytest.approx(cost_of(system, 12, practical.intervals))


def test_the_practical_plan_keeps_within_max_interval():
    candidates = Candidates.of(system_of(8, 2, 105, 92, 100, max_interval=[10.9, np.inf]))
    assert practical_plan(candidates, 10.9, 1.0).base_interval == 10
    assert practical_plan(candidates, 10.9, 11.0) is None


@pytest.mark.parametrize("family", FAMILIES)
def test_the_curve_has_120_points_and_is_least_at_the_optimum(family):
    system = drawn_system(5, FAMILIES[family], capped=True, shapes=(2, 5))
    plan = optimal_plan(system)
    bases, costs = np.array(cost_curve(Candidates.of(system), plan.base_interval)).T
    assert len(bases) == 120
    assert (np.diff(bases) > 0).all()
    assert costs == pytest.approx(costs_on_grid(system, bases, 300))
    assert bases[costs.argmin()] == plan.base_interval
