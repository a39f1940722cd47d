import numpy as np
import pytest
from scipy import stats

from xlmaint.planning.simulation.sampling import margins, stratified_mean


def test_the_standard_error_is_the_spread_of_the_mean():
    draws = np.random.default_rng(0).normal([[0], [50], [9]], [[1], [3], [2]], (2000, 3, 5))
    means, errors = np.array([stratified_mean(each) for each in draws]).T
    assert np.sqrt((errors**2).mean()) == pytest.approx(means.std(), rel=0.05)


def test_single_values_are_pooled_and_one_alone_has_no_error():
    assert stratified_mean(np.array([[1.0], [2], [6]])) == pytest.approx((3, stats.sem([1, 2, 6])))
    assert stratified_mean(np.ones((1, 1)))[1] is None


def test_margins_are_students():
    sample = np.array([3.0, 4, 9, 5])
    low, high = stats.ttest_1samp(sample, 0).confidence_interval()
    assert margins(sample) == pytest.approx((high - low) / 2)
