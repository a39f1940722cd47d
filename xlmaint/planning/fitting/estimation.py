"""Fit scale and shape by maximum likelihood, with profile-likelihood confidence intervals."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlmaint.planning.fitting.likelihood import FARTHEST, Likelihood, Observations, falling_root
from xlmaint.planning.models import DEFAULT_MODEL, failure_under
from xlmaint.planning.models.deterioration import GREATEST_SHAPE, LEAST_SHAPE

DROP = 1.920729410347062
"""A 95% interval ends where the log-likelihood has dropped by half of χ² at 95%, which is this."""

_USUAL_SHAPES = 1.0, 10.0
"""Below the first nothing wears, and real equipment is seldom sharper than the second."""

Range = tuple[float | None, float | None]


class TooFewFailuresError(ValueError):
    """The history does not settle the scale and the shape. `reason` is a clause that says why."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"There are too few failures to fit: {reason}.")
        self.reason = reason


@dataclass(frozen=True, eq=False)
class WeibullFit:
    """A fit holds the most likely scale and shape. Its ranges are true if both were free."""

    scale: float
    shape: float
    likelihood: Likelihood

    @property
    def wears_out(self) -> bool:
        """Tell whether the whole 95% range of the shape lies above 1."""
        return self.shape > 1 and self.likelihood.log_at_shape(1.0) < self._floor

    def shape_range(self) -> Range:
        """Return the shape's 95% confidence interval, with None for an end without a limit."""
        at_shape = self.likelihood.log_at_shape
        limits = math.log(LEAST_SHAPE), math.log(GREATEST_SHAPE)
        return self._range(lambda log: at_shape(math.exp(log)), math.log(self.shape), limits, 1.0)

    def scale_range(self) -> Range:
        """Return the scale's 95% confidence interval, with None for an end without a limit."""
        limits = self._size - FARTHEST, self._size + FARTHEST
        return self._range(self.likelihood.log_at_size, self._size, limits, self.likelihood.oldest)

    def rivals(self, *, is_scale_given: bool) -> list[tuple[float, float]]:
        """Return the scale and shape at either end of the shape's range, within the usual."""
        likelihood, limits = self.likelihood, _USUAL_SHAPES
        ends = self.shape_range()
        if is_scale_given:
            logs = math.log(LEAST_SHAPE), math.log(GREATEST_SHAPE)
            at_scale = partial(likelihood.log, self._size)
            ends = self._range(lambda log: at_scale(math.exp(log)), math.log(self.shape), logs, 1.0)
        low = max(ends[0] or 0.0, min(limits[0], self.shape))
        high = min(ends[1] or math.inf, max(limits[1], self.shape))
        sizes = (
            (self._size if is_scale_given else likelihood.best_size(b), b) for b in (low, high)
        )
        return [
            (likelihood.oldest * math.exp(a), b)
            for a, b in sizes
            if a is not None and abs(a) < FARTHEST
        ]

    @property
    def _size(self) -> float:
        return math.log(self.scale / self.likelihood.oldest)

    @property
    def _floor(self) -> float:
        return self.likelihood.log(self._size, self.shape) - DROP

    def _range(
        self,
        profile: Callable[[float], float],
        peak: float,
        limits: tuple[float, float],
        unit: float,
    ) -> Range:
        floor = self._floor
        low = falling_root(lambda log: floor - profile(log), peak, limits[0], peak)
        high = falling_root(lambda log: profile(log) - floor, peak, peak, limits[1])
        return (
            None if low is None else unit * math.exp(low),
            None if high is None else unit * math.exp(high),
        )


def estimate(
    seen: Observations, *, scale: float | None = None, shape: float | None = None
) -> WeibullFit:
    """Fit whichever of scale and shape is not given, or raise TooFewFailuresError."""
    if seen.count == 0:
        raise TooFewFailuresError("there is no failure at a known age")
    if seen.count == 1 and scale is None and shape is None:
        raise TooFewFailuresError("one failure cannot settle both the scale and the shape")
    likelihood = Likelihood(seen)
    if shape is None:
        shape = likelihood.best_shape(
            None if scale is None else math.log(scale / likelihood.oldest)
        )
    if shape is None:
        raise TooFewFailuresError(_why_no_shape(seen))
    if scale is None:
        size = likelihood.best_size(shape)
        if size is None or abs(size) > FARTHEST:
            raise TooFewFailuresError(_why_no_scale(seen))
        scale = likelihood.oldest * math.exp(size)
    return WeibullFit(scale, shape, likelihood)


def fit_ages(
    failure_ages: Sequence[float], observed_until: Sequence[float], model: str = DEFAULT_MODEL
) -> tuple[float, float]:
    """Fit the scale and the shape to two lists of ages, or raise ValueError with the cause.

    | model             | failure_ages                 | observed_until                    |
    |-------------------|------------------------------|-----------------------------------|
    | minimal repair    | of every failure             | how long each component was seen  |
    | block replacement | lives that ended in failure  | lives that did not                |
    | inspection        | when it was found failed     | when it was found working         |
    """
    failure = failure_under(model)
    failures, ends = np.asarray(failure_ages, dtype=float), np.asarray(observed_until, dtype=float)
    if not (np.isfinite(failures) & (failures > 0)).all():
        raise ValueError("Every failure age must be a number above 0.")
    if not (np.isfinite(ends) & (ends >= 0)).all():
        raise ValueError("Every age observed until must be a number, 0 or more.")
    ends = ends[ends > 0]
    if failure == "hidden":
        seen = Observations(found=failures, ends=ends)
    elif failure == "replaced":
        seen = Observations(failures=failures, ends=np.append(failures, ends))
    elif failures.max(initial=0) > ends.max(initial=0):
        raise ValueError(
            f"A failure at age {failures.max():g} lies beyond every age observed until. "
            "Give, for each component, the age up to which its failures were recorded."
        )
    else:
        seen = Observations(failures=failures, ends=ends)
    found = estimate(seen)
    return found.scale, found.shape


def _why_no_shape(seen: Observations) -> str:
    if not len(seen.ends):
        return _why_no_scale(seen)
    if len(seen.found) > len(seen.failures):
        return "the inspections do not show how the share that has failed grows with age"
    return "their ages do not settle the shape, as when all fall at the greatest age seen"


def _why_no_scale(seen: Observations) -> str:
    if not len(seen.ends):
        return "it was never found working"
    return "their ages do not settle the scale"
