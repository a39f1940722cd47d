import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize_scalar

from xlmaint.planning.fitting.estimation import TooFewFailuresError, estimate, fit_ages
from xlmaint.planning.fitting.likelihood import Observations

BLOCK = "block replacement"

# Crow, "Reliability analysis for complex, repairable systems", AMSAA report 138 (1975).
CROW = [
    4.3, 4.4, 10.2, 23.5, 23.8, 26.4, 74.0, 77.1, 92.1, 197.2,
    0.1, 5.6, 18.6, 19.5, 24.2, 26.7, 45.1, 45.8, 75.7, 79.7, 98.6, 120.1, 161.8, 180.6, 190.8,
    8.4, 32.5, 44.7, 48.4, 50.6, 73.6, 98.7, 112.2, 129.8, 136.0, 195.8,
]  # fmt: skip
# Insulating fluid at 30 kV, as fitted by R's survival package.
FLUID = [7.74, 17.05, 20.46, 21.02, 22.66, 43.4, 47.3, 139.07, 144.12, 175.88, 194.9]
# Krivtsov and Case (1999), as fitted by the reliability package.
CARS_FAILED = [5248, 7454, 16890, 17200, 38700, 45000, 49390, 69040, 72280, 131900]
CARS_RUNNING = [
    3961, 4007, 4734, 6054, 7298, 10190, 23060, 27160, 28690, 37100, 40060,
    45670, 53000, 67000, 69630, 77350, 78470, 91680, 105700, 106300, 150400,
]  # fmt: skip
# Made up, and fitted by the peers in benchmarks/agreement.py.
LIVES = [12, 19, 23, 31, 34, 41, 47]
SURVIVORS = [8, 26, 26, 39, 52]
FOUND_WORKING = [6, 9, 14, 16, 22, 26, 33]
REPAIRS = [11, 30, 38, 44, 21, 35, 17, 42, 51, 57, 59]


@pytest.mark.parametrize(
    ("ends", "shape", "intensity"),
    [([200, 200, 200], 0.615, 0.461), ([197.2, 190.8, 195.8], 0.626, 0.443)],
)
def test_crows_power_law_fits(ends, shape, intensity):
    scale, found = fit_ages(CROW, ends)
    assert found == pytest.approx(shape, abs=5e-4)
    assert scale**-found == pytest.approx(intensity, abs=1e-3)


@pytest.mark.parametrize(
    ("failed", "running", "scale", "shape", "digits"),
    [
        (FLUID, [], 77.58159, 1.05881, 5e-6),
        (CARS_FAILED, CARS_RUNNING, 134651, 1.15443, 5e-6),
        ([1, 2, 3, 4, 5], [6] * 100, 71.83, 1.2155, 7e-5),
    ],
)
def test_published_weibull_fits(failed, running, scale, shape, digits):
    assert fit_ages(failed, running, BLOCK) == pytest.approx((scale, shape), rel=digits)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        pytest.param((LIVES, SURVIVORS, BLOCK), (41.6189253, 2.61291981), id="relife 3.0.0"),
        pytest.param((LIVES, SURVIVORS, BLOCK), (41.6189242, 2.61291983), id="surpyval 0.30"),
        pytest.param(
            (LIVES, FOUND_WORKING, "inspection"),
            (27.7958982, 1.63380273),
            id="surpyval, inspection",
        ),
        pytest.param((REPAIRS, [45, 40, 60]), (27.9114526, 2.2848133), id="surpyval, repairs"),
    ],
)
def test_fits_agree_with_peers(arguments, expected):
    assert fit_ages(*arguments) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "arguments",
    [
        ([10, 10, 10], [], BLOCK),
        ([10, 10, 10], [10, 10, 10]),
        ([10, 10, 10.001], [3], BLOCK),
        ([9], [2, 5, 7], BLOCK),
        ([4], [9]),
        ([], [5, 6]),
        ([], []),
        ([5, 6, 7], [], "inspection"),
        ([5, 5, 5], [5, 5], "inspection"),
        ([7, 8, 9], [4, 5, 6], "inspection"),
        ([4, 5, 6], [7, 8, 9], "inspection"),
    ],
)
def test_a_history_that_settles_nothing_gives_no_numbers(arguments):
    with pytest.raises(TooFewFailuresError, match="too few failures to fit"):
        fit_ages(*arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0, 3], [5]), "above 0"),
        (([np.nan, 3], [5]), "above 0"),
        (([2, 3], [-5]), "0 or more"),
        (([2, 7], [5]), "age 7 lies beyond"),
        (([2, 3], [5], "weibull"), "not a model"),
    ],
)
def test_impossible_ages_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        fit_ages(*arguments)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
@pytest.mark.parametrize("model", ["minimal repair", BLOCK, "inspection"])
def test_the_unit_of_age_changes_nothing(model, unit):
    ends = np.array(FOUND_WORKING if model == "inspection" else SURVIVORS)
    scale, shape = fit_ages(LIVES, ends, model)
    assert fit_ages(np.array(LIVES) * unit, ends * unit, model) == pytest.approx(
        (scale * unit, shape), abs=0, rel=1e-8
    )


MIXED = Observations(
    failures=np.array([20.0, 28, 41, 44]),
    found=np.array([15.0, 35]),
    ends=np.array([20.0, 28, 41, 44, 30, 50, 12]),
    starts=np.array([10.0, 25]),
)


def plain_log_likelihood(scale, shape):
    life = stats.weibull_min(shape, scale=scale)
    exact = life.logpdf(MIXED.failures).sum() + life.logsf([30, 50, 12]).sum()
    return exact + life.logcdf(MIXED.found).sum() - life.logsf(MIXED.starts).sum()


def peak(function, low, high):
    best = minimize_scalar(lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-7})
    return best.x, -best.fun


def test_one_value_is_fitted_given_the_other():
    scale, _ = peak(lambda scale: plain_log_likelihood(scale, 3), 5, 200)
    assert estimate(MIXED, shape=3).scale == pytest.approx(scale)
    shape, _ = peak(lambda shape: plain_log_likelihood(50, shape), 0.1, 20)
    assert estimate(MIXED, scale=50).shape == pytest.approx(shape, rel=1e-5)


def test_the_ranges_end_where_the_profile_likelihood_has_fallen_by_the_95_per_cent_point():
    found = estimate(MIXED)
    floor = plain_log_likelihood(found.scale, found.shape) - stats.chi2.ppf(0.95, 1) / 2
    for shape in found.shape_range():
        assert peak(lambda x, y=shape: plain_log_likelihood(x, y), 2, 400)[1] == pytest.approx(
            floor
        )
    for scale in found.scale_range():
        assert peak(lambda y, x=scale: plain_log_likelihood(x, y), 0.05, 20)[1] == pytest.approx(
            floor
        )


def repairs(rng, scale, shape):
    ends = rng.uniform(0.5, 2, 15) * scale
    counts = rng.poisson((ends / scale) ** shape)
    failures = np.repeat(ends, counts) * rng.random(counts.sum()) ** (1 / shape)
    return Observations(failures=failures, ends=ends)


def lives(rng, scale, shape):
    life, end = scale * rng.weibull(shape, 45), rng.uniform(0.4, 2, 45) * scale
    return Observations(failures=life[life < end], ends=np.minimum(life, end))


def inspections(rng, scale, shape):
    life, visit = scale * rng.weibull(shape, 120), rng.uniform(0.2, 1.6, 120) * scale
    return Observations(found=visit[life < visit], ends=visit[life >= visit])


@pytest.mark.parametrize("simulate", [repairs, lives, inspections])
def test_fits_recover_the_truth_and_their_ranges_cover_it(simulate):
    rng = np.random.default_rng(7)
    fits = [estimate(simulate(rng, 30, 2.2)) for _ in range(400)]
    assert np.median([fit.scale for fit in fits]) == pytest.approx(30, rel=0.03)
    assert np.median([fit.shape for fit in fits]) == pytest.approx(2.2, rel=0.05)
    scales, shapes = [fit.scale_range() for fit in fits], [fit.shape_range() for fit in fits]
    for truth, ranges in [(30, scales), (2.2, shapes)]:
        covered = np.mean([(low or 0) < truth < (high or np.inf) for low, high in ranges])
        # Three standard errors of a share of 95% in 400.
        assert covered == pytest.approx(0.95, abs=0.033)


def test_random_failures_are_seldom_called_wear():
    rng = np.random.default_rng(8)
    fits = [estimate(lives(rng, 30, 1.0)) for _ in range(400)]
    assert [fit.wears_out for fit in fits] == [fit.shape_range()[0] > 1 for fit in fits]
    assert 0 < np.mean([fit.wears_out for fit in fits]) < 0.06
