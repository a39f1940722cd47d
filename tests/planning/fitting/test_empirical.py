import numpy as np
import pytest
from scipy import stats

from xlmaint.planning.fitting.empirical import mean_failures, share_failed
from xlmaint.planning.fitting.likelihood import Observations


def seen(**ages):
    return Observations(**{name: np.array(values, dtype=float) for name, values in ages.items()})


def test_each_failure_is_shared_among_those_watched_at_its_age():
    ages, mean = mean_failures(seen(failures=[1, 3, 3, 8], ends=[5, 9, 9], starts=[2]))
    assert ages.tolist() == [1, 3, 8]
    assert mean == pytest.approx(np.cumsum([1 / 2, 2 / 3, 1 / 2]))


def test_exact_lives_give_the_kaplan_meier_curve():
    failed, running = [3, 5, 5, 9, 14], [4, 5, 11, 20]
    ages, share = share_failed(seen(failures=failed, ends=failed + running))
    expected = stats.ecdf(stats.CensoredData(failed, right=running)).cdf.evaluate(ages)
    assert share == pytest.approx(expected)


def test_inspections_give_the_closest_rising_curve():
    ages, share = share_failed(seen(found=[2, 4], ends=[1, 3, 3]))
    assert (ages.tolist(), share.tolist()) == ([1, 2, 3, 4], pytest.approx([0, 1 / 3, 1 / 3, 1]))


def test_a_failure_that_was_only_found_is_spread_over_earlier_ages():
    # The likelihood p1 p2 (p1 + p2) (1 − p1 − p2) is greatest at p1 = p2 = 3/8.
    _, share = share_failed(seen(failures=[1, 2], found=[2], ends=[1, 2, 5]))
    assert share == pytest.approx([3 / 8, 3 / 4])
