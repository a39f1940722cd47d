"""Show what a history says without assuming any distribution, to set beside a fit."""

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.fitting.likelihood import Observations


def mean_failures(seen: Observations) -> tuple[Floats, Floats]:
    """Return ages, and the mean number of failures per component up to each (Nelson–Aalen)."""
    ages, failures = np.unique(np.append(seen.failures, seen.found), return_counts=True)
    return ages, np.cumsum(failures / np.maximum(_watched(seen, ages), 1))


def share_failed(seen: Observations) -> tuple[Floats, Floats]:
    """Return ages, and the share of lives that have ended by each.

    Inspections alone give the closest rising curve to their findings. Otherwise it is Kaplan and
    Meier's estimate, with each failure that was only found spread over the ages before (Turnbull).
    """
    if not len(seen.failures):
        return _rising_findings(seen)
    ages = np.union1d(seen.failures, seen.found)
    exact, found = (
        np.bincount(np.searchsorted(ages, group), minlength=len(ages))
        for group in (seen.failures, seen.found)
    )
    watched, spread = _watched(seen, ages), found.astype(float)
    for _ in range(200 if len(seen.found) else 1):
        hazard = (exact + spread) / np.maximum(watched + _from_each(spread), 1e-12)
        share = 1 - np.cumprod(1 - np.minimum(hazard, 1))
        spread = np.diff(share, prepend=0) * _from_each(found / np.maximum(share, 1e-12))
    return ages, share


def _rising_findings(seen: Observations) -> tuple[Floats, Floats]:
    from scipy.optimize import isotonic_regression

    visits = np.append(seen.found, seen.ends)
    ages, place, counts = np.unique(visits, return_inverse=True, return_counts=True)
    failed = np.bincount(place[: len(seen.found)], minlength=len(ages))
    return ages, isotonic_regression(failed / counts, weights=counts).x


def _watched(seen: Observations, ages: Floats) -> Floats:
    """Count the stretches that were under observation at each age."""
    ended = np.searchsorted(np.sort(seen.ends), ages)
    late = len(seen.starts) - np.searchsorted(np.sort(seen.starts), ages)
    return (len(seen.ends) - ended - late).astype(float)


def _from_each(values: Floats) -> Floats:
    """Return the sum from each place to the end."""
    return np.cumsum(values[::-1])[::-1]
