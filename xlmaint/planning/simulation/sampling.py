"""Take means of random samples, and say how far they can be trusted."""

import math

import numpy as np

from xlmaint.planning.arrays import Floats


def stratified_mean(values: Floats) -> tuple[float, float | None]:
    """Return the mean and standard error of equal samples from strata, each along the last axis.

    With one value in each stratum the strata are pooled, which overstates the error.
    """
    strata = values.reshape(-1, values.shape[-1] if values.shape[-1] > 1 else values.size)
    if strata.shape[1] < 2:
        return float(values.mean()), None
    variance = float(strata.var(axis=1, ddof=1).mean())
    return float(values.mean()), math.sqrt(variance / values.size)


def margins(samples: Floats) -> Floats:
    """Return half the width of the 95% interval for the mean along the first axis."""
    from scipy.special import stdtrit

    count = len(samples)
    margin: Floats = stdtrit(count - 1, 0.975) * np.std(samples, axis=0, ddof=1) / math.sqrt(count)
    return margin
