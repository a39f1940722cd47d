"""What every model owes the solvers, alone and in a mix."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from tests.planning.random_systems import MODELS
from xlmaint.planning.models import build_model

SCALE = np.array([8.0, 0.3, 120, 5, 14, 2])
SHAPE = np.array([1.7, 0.6, 1.0, 3.2, 12.0, 2.0])
REPAIR_COST = np.array([92.0, 10, 300, 45, 70, 0])
AGES = np.geomspace(0.05, 30, 400)[:, None] * SCALE


def own(age):
    return 5 * age + 4 * np.sin(age) * np.exp(-age / 9)


KINDS = {name: [name] * 6 for name in MODELS} | {"mixed": [*MODELS, own, *MODELS[::-2]]}


@pytest.fixture(params=KINDS)
def model(request):
    return build_model(KINDS[request.param], SCALE, SHAPE, REPAIR_COST)


def test_the_rate_is_the_slope_of_the_cost(model):
    slope = (model.cost(AGES * (1 + 1e-6)) - model.cost(AGES * (1 - 1e-6))) / (2e-6 * AGES)
    assert model.rate(AGES) == pytest.approx(slope, rel=1e-4, abs=1e-4)
    assert np.array(model.cost_and_rate(AGES)) == pytest.approx(
        np.array([model.cost(AGES), model.rate(AGES)])
    )


def test_any_age_gives_finite_numbers_without_a_warning(model):
    ages = np.array([0, 1e-300, 1e-30, 1e30, 1e100])[:, None, None] * np.ones((2, 1))
    cost, rate = model.cost(ages), model.rate(ages)
    assert cost.shape == rate.shape == (5, 2, 6)
    assert np.isfinite([cost, rate]).all()
    assert not cost[0].any()
    assert (np.diff(cost, axis=0) >= 0).all()


def test_taking_components_keeps_their_costs(model):
    index = np.array([4, 0, 0, 3, 2])
    assert model.take(index).cost(AGES[:, index]) == pytest.approx(model.cost(AGES)[:, index])
    assert model.take(index[:0]).cost(AGES[:, :0]).shape == (400, 0)


def test_concavity_and_convexity_are_never_understated(model):
    bend = -AGES * (model.rate(AGES * 1.001) - model.rate(AGES / 1.001)) / 0.002
    assert (bend <= model.concavity(AGES / 1.001, AGES * 1.001) * 1.001 + 1e-3).all()
    assert (bend[:, model.convex] <= 1e-3).all()


def test_the_limit_is_the_cost_rate_at_a_great_age(model):
    far = model.cost(SCALE * 1e20) / (SCALE * 1e20)
    assert np.minimum(model.limit, 1e9) == pytest.approx(np.minimum(far, 1e9), abs=1e-5)


def test_every_dip_is_found(model):
    ages = np.geomspace(0.01, 12, 20_000)[:, None] * SCALE
    rates = (7 + model.cost(ages)) / ages
    row, expected_owner = np.nonzero((rates[1:-1] < rates[:-2]) & (rates[1:-1] < rates[2:]))
    owner, age = model.minima(np.full(6, 7.0))
    found = np.array(sorted(zip(owner, age, strict=True)))
    found = found[found[:, 1] < 12 * SCALE[found[:, 0].astype(int)]]
    expected = sorted(zip(expected_owner, ages[row + 1, expected_owner], strict=True))
    assert found == pytest.approx(np.array(expected), rel=1e-3)


@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 15])
@pytest.mark.parametrize("age", [1e-3, 6, 40])
def test_inspection_costs_the_time_spent_failed(shape, age):
    failed, _ = quad(lambda t: -math.expm1(-((t / 8) ** shape)), 0, age, epsabs=0, epsrel=1e-11)
    cost = build_model(["inspection"], [8], [shape], [3]).cost(np.array([age]))
    assert cost[0] == pytest.approx(3 * failed, rel=1e-9, abs=0)
