"""Means of random samples, and how far they can be trusted."""

import math
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats


class Estimate(NamedTuple):
    """`error` is the standard error of `mean`, and None if the sample cannot tell it."""

    mean: float
    error: float | None


def stratified_mean(values: Floats) -> Estimate:
    """Of equally large samples from several strata, one along each row of the last axis.

    With one value in each stratum the strata are pooled, which overstates the error.
    """
    strata = values.reshape(-1, values.shape[-1] if values.shape[-1] > 1 else values.size)
    if strata.shape[1] < 2:
        return Estimate(float(values.mean()), None)
    variance = float(strata.var(axis=1, ddof=1).mean())
    return Estimate(float(values.mean()), math.sqrt(variance / values.size))


def margins(samples: Floats) -> Floats:
    """Half the width of the 95% interval for the mean along the first axis."""
    from scipy.special import stdtrit

    count = len(samples)
    margin: Floats = stdtrit(count - 1, 0.975) * np.std(samples, axis=0, ddof=1) / math.sqrt(count)
    return margin
