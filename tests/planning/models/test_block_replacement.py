import math

import numpy as np
import pytest
from scipy.stats import binom

from xlmaint.planning.models import build_model
from xlmaint.planning.models.renewal import EDGES, band

# Tijms, A First Course in Stochastic Models, Table 8.1.1, which is good to 5e-4.
TIJMS = {
    (1.129063, 2.101349): {
        0.1: 0.0061, 0.2: 0.0261, 0.4: 0.1087, 0.6: 0.2422, 0.8: 0.4141,
        1.0: 0.6091, 1.2: 0.8143, 1.5: 1.124, 2.0: 1.627, 2.5: 2.125,
    },
    (0.811793, 0.720905): {
        0.2: 0.3841, 0.5: 0.7785, 1.0: 1.357, 1.5: 1.901, 2.0: 2.428,
        2.5: 2.947, 3.0: 3.46, 3.5: 3.969, 5.0: 5.485, 7.5: 7.995,
    },
}  # fmt: skip


def block(shapes, scale=1.0):
    ones = np.ones(len(shapes))
    return build_model(["block replacement"] * len(shapes), scale * ones, shapes, ones)


def by_laplace_inversion(shape, age):
    """H by Abate and Whitt's Euler method, which shares nothing with the code under test."""
    conditions = 40 + int(4 * age * min(shape, shape / math.sqrt(age)) * (shape > 1.5))
    s = (22 + 2j * np.pi * np.arange(conditions + 16)) / (2 * age)
    log_hazard = np.arange(-36 + min(shape * math.log(age), 0), 4.8, min(shape, 1) / 150)
    weight = np.exp(log_hazard - np.exp(log_hazard)) * min(shape, 1) / 150
    life = np.exp(log_hazard / shape)
    transform = [(np.exp(-z * life) @ weight) / (-np.expm1(-z * life) @ weight) / z for z in s]
    series = np.real(transform) * (-1.0) ** np.arange(len(s))
    sums = (series.cumsum() - series[0] / 2) * math.exp(11) / age
    return sums[conditions:] @ binom.pmf(np.arange(16), 15, 0.5)


@pytest.mark.parametrize(("scale", "shape"), TIJMS)
def test_the_renewal_function_is_the_published_one(scale, shape):
    table = TIJMS[scale, shape]
    counts = block([shape], scale).cost(np.array(list(table))[:, None])[:, 0]
    assert counts == pytest.approx(list(table.values()), abs=5e-4 + 5e-5)


@pytest.mark.parametrize("shape", [0.17, 0.31, 0.5, 0.93, 1.02, 1.5, 2.2, 3.7, 6, 11, 20, 31])
def test_the_renewal_function_agrees_with_laplace_inversion(shape):
    ages = np.array([0.03, 0.4, 0.97, 1.6, 2.05, 4.9, 23.0])
    expected = [by_laplace_inversion(shape, age) for age in ages]
    assert block([shape]).cost(ages[:, None])[:, 0] == pytest.approx(expected, abs=2e-6, rel=0)


def test_a_constant_failure_rate_gives_a_straight_line():
    ages = np.geomspace(1e-9, 1e9, 200)[:, None]
    assert block([1.0]).cost(ages) == pytest.approx(ages, rel=1e-6)


@pytest.mark.parametrize("shape", [0.4, 0.8, 2, 5, 20])
def test_great_ages_follow_the_asymptote(shape):
    mean, square = math.gamma(1 + 1 / shape), math.gamma(1 + 2 / shape)
    expected = 1e5 / mean + square / (2 * mean**2) - 1
    assert block([shape]).cost(np.array([1e5]))[0] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("shape", [0.3, 1.5, 4, 20])
def test_small_ages_keep_their_relative_precision(shape):
    hazard = np.geomspace(1e-14, 1e-7, 8)[:, None]
    assert block([shape]).cost(hazard ** (1 / shape)) == pytest.approx(hazard, rel=1e-5, abs=0)


def test_the_bands_meet():
    edges = EDGES[(EDGES > 0.3) & (EDGES < 25)]
    ages = np.linspace(0.05, 40, 300)[:, None]
    below, above = block(edges * (1 - 1e-12)), block(edges * (1 + 1e-12))
    assert below.cost(ages) == pytest.approx(above.cost(ages), abs=2e-6)


def test_many_shapes_share_a_few_solutions():
    band.cache_clear()
    shapes = np.random.default_rng(0).uniform(1.5, 4, 5000)
    together = block(shapes).cost(np.full(5000, 1.3))
    assert band.cache_info().misses == 3
    assert together[:5] == pytest.approx(
        [by_laplace_inversion(s, 1.3) for s in shapes[:5]], abs=1e-6
    )


def test_a_shape_out_of_range_is_refused():
    with pytest.raises(ValueError, match=r"shape from 0\.05 to 100"):
        block([0.01])


# From relife 3.0.0, by benchmarks/agreement.py.
@pytest.mark.parametrize(
    ("shape", "age", "count"), [(1.5, 2, 1.9455008), (3.5, 1, 0.6547046), (8, 3, 2.7629659)]
)
def test_the_renewal_function_agrees_with_relife(shape, age, count):
    assert block([shape]).cost(np.array([age]))[0] == pytest.approx(count, abs=1e-6)
