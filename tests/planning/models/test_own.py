import math

import numpy as np
import pytest

from tests.planning import paper_example
from tests.planning.random_systems import costs_on_grid, system_of
from xlmaint.planning.long_term.optimum import optimal_plan


def own_system(functions, preventive_cost, setup_cost):
    blank = np.full(len(functions), np.nan)
    return system_of(blank, blank, preventive_cost, blank, setup_cost, functions)


def test_the_papers_costs_as_functions_give_the_papers_plan():
    functions = [
        lambda age, scale=scale, shape=shape, cost=cost: cost * (age / scale) ** shape
        for scale, shape, cost in zip(
            paper_example.SCALE, paper_example.SHAPE, paper_example.REPAIR_COST, strict=True
        )
    ]
    plan = optimal_plan(own_system(functions, paper_example.PREVENTIVE_COST, 100))
    assert plan.multiples.tolist() == [1, 1, 3, 3, 1, 4, 1, 2]
    found = (plan.base_interval, plan.cost_rate, plan.lower_bound)
    assert found == pytest.approx((11.611718, 320.83176, 318.471432))


AWKWARD = {
    "one age at a time, overflowing": lambda age: 30 * (math.exp(age / 7) - 1),
    "with a branch": lambda age: 0 if age < 9 else 80 * (age - 9),
    "overflowing": lambda age: np.expm1(age / 3),
    "a table": lambda age: np.interp(age, [0, 5, 11, 14, 1e16], [0, 10, 400, 420, 1e18]),
    "a step": lambda age: 3 * age + 0.01 * age**2 + 500 * (age > 17),
    "waves": lambda age: 40 * age - 39 * np.sin(age) + 0.1 * age**2,
    "straight": lambda age: 7 * age,
    "ever slower": np.sqrt,
}


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("setup_cost", [3, 300])
def test_no_grid_point_beats_the_plan_for_an_awkward_function(name, setup_cost):
    system = own_system([AWKWARD[name], lambda age: 2 * age**2], [60, 105], setup_cost)
    plan = optimal_plan(system)
    least = costs_on_grid(system, np.geomspace(0.5, 60, 3000), 20).min()
    assert least * (1 - 1e-3) <= plan.cost_rate <= least * (1 + 1e-6)
    assert plan.lower_bound <= plan.cost_rate


@pytest.mark.parametrize(("function", "limit"), [(AWKWARD["straight"], 7), (np.sqrt, 0)])
def test_a_function_that_does_not_wear_runs_to_failure(function, limit):
    plan = optimal_plan(own_system([function], [60], 10))
    assert (plan.base_interval, plan.cost_rate) == (None, pytest.approx(limit))


@pytest.mark.parametrize("function", [np.sin, np.negative, lambda age: age * np.nan])
def test_what_cannot_be_a_running_total_is_refused(function):
    with pytest.raises(ValueError, match=r"M\(x\)"):
        own_system([function], [60], 10)
