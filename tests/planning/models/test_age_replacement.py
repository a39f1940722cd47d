import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from xlmaint import Component, solve
from xlmaint.planning.models import build_model


def cost_rate(x, scale, shape, visit, failure):
    """Barlow and Hunter's g, by numerical integration."""

    def surviving(age):
        return np.exp(-((age / scale) ** shape))

    cycle = visit * surviving(x) + failure * (1 - surviving(x))
    return cycle / quad(surviving, 0, x, epsabs=0, epsrel=1e-12)[0]


def model(scale, shape, visit, failure):
    return build_model(["age replacement"], [scale], [shape], [failure], np.array([visit]))


@pytest.mark.parametrize("shape", [0.4, 1, 1.3, 2.5, 4, 12])
def test_the_cost_rate_is_the_integrals(shape):
    ages = np.array([0.01, 0.5, 3, 7, 10, 25])
    costs = model(7.0, shape, 30.0, 200.0).cost(ages[:, np.newaxis])[:, 0]
    expected = [cost_rate(age, 7, shape, 30, 200) for age in ages]
    assert (30 + costs) / ages == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("shape", [1.3, 2.5, 4, 12])
@pytest.mark.parametrize("failure", [120, 5000])
def test_one_component_gets_the_best_age(shape, failure):
    known = 7, shape, 30, failure
    best = minimize_scalar(cost_rate, bounds=(0.01, 14), args=known, options={"xatol": 1e-9})
    (plan,) = solve([Component("Belt", *known, model="age replacement")], 0).systems
    assert plan.components[0].interval == pytest.approx(best.x, rel=1e-4)
    assert plan.cost_rate == pytest.approx(best.fun, rel=1e-9)


@pytest.mark.parametrize(("shape", "failure"), [(1, 500), (0.7, 500), (3, 30)])
def test_without_wear_or_a_dearer_failure_it_runs_to_failure(shape, failure):
    belt = Component("Belt", 7, shape, 30, failure, model="age replacement")
    (plan,) = solve([belt], 0).systems
    assert plan.components[0].interval is None
    assert plan.cost_rate == pytest.approx(cost_rate(2000, 7, shape, 30, failure))


@pytest.mark.parametrize("shape", [0.2, 0.6, 1, 1.2, 2, 3.5, 8, 30, 100])
@pytest.mark.parametrize("failure", [0.01, 1, 3, 1000])
def test_the_slope_and_the_bound_on_concavity_hold(shape, failure):
    wear = model(1.0, shape, 1.0, float(failure))
    ages = np.geomspace(1e-4, 40, 400)[:, np.newaxis] ** (1 / shape)
    step = 1e-4 * ages / max(shape, 1)
    below, above = ages - step, ages + step
    size = (1 + failure + np.abs(wear.cost(ages))) / ages
    by_difference = (wear.cost(above) - wear.cost(below)) / (2 * step)
    assert (np.abs(wear.rate(ages) - by_difference) <= 1e-5 * size).all()
    bending = -(ages**2) * (wear.rate(above) - wear.rate(below)) / (2 * step)
    assert (bending <= wear.concavity(below, above) + 1e-7 * size * ages).all()
