"""Work out the likelihood of a Weibull scale λ and shape β, by one formula for every model.

With z(x) = (x/λ)^β,

    log L = Σ log z′(failure) + Σ log(1 − exp(−z(found))) − Σ z(end) + Σ z(start).

Under minimal repair this is the power-law process (Crow 1975), and under block replacement the
likelihood of right-censored lives. The second sum holds failures of which only a latest age is
known, as after an inspection.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.models.deterioration import GREATEST_SHAPE, LEAST_SHAPE

# The logarithm of a scale is sought within this distance of the ages.
FARTHEST = 60.0


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Observations:
    """Observations are positive ages since as good as new, pooled over components.

    `failures` are known exactly, and `found` only to have happened by that age. Each stretch that
    was watched has an entry in `ends`, also if a failure ended it, and one in `starts` if it was
    not watched from new. A stretch that ends in `found` has no entry in `ends`.
    """

    failures: Floats = field(default_factory=_nothing)
    found: Floats = field(default_factory=_nothing)
    ends: Floats = field(default_factory=_nothing)
    starts: Floats = field(default_factory=_nothing)

    @property
    def count(self) -> int:
        """Return the number of failures."""
        return len(self.failures) + len(self.found)


class Likelihood:
    """The likelihood is written in `size`, the logarithm of the scale over the oldest age."""

    def __init__(self, seen: Observations) -> None:
        self.oldest = float(max(seen.ends.max(initial=0), seen.found.max(initial=0)))
        self._exact = len(seen.failures)
        self._failures = float(np.log(seen.failures / self.oldest).sum())
        self._found = np.log(seen.found / self.oldest)
        self._edges = np.log(np.append(seen.ends, seen.starts) / self.oldest)
        self._signs = np.repeat([1.0, -1.0], [len(seen.ends), len(seen.starts)])

    def log(self, size: float, shape: float) -> float:
        """Return the log-likelihood."""
        exact = self._exact * (math.log(shape) - shape * size) + shape * self._failures
        found = np.log(-np.expm1(-_hazard(self._found, size, shape))).sum()
        return float(exact + found - self._signs @ _hazard(self._edges, size, shape))

    def best_size(self, shape: float) -> float | None:
        """Return the most likely size at this shape, or None if there is no maximum."""
        if len(self._found):
            return falling_root(
                lambda size: self._size_score(size, shape), 0.0, *self._sizes(shape)
            )
        exposure = float(self._signs @ _hazard(self._edges, 0.0, shape))
        return math.log(exposure / self._exact) / shape if exposure > 0 else None

    def best_shape(self, size: float | None = None) -> float | None:
        """Return the most likely shape, at `size` or else at any, or None for no maximum."""

        def score(log_shape: float) -> float:
            shape = math.exp(log_shape)
            at = self.best_size(shape) if size is None else size
            return 0.0 if at is None else self._shape_score(at, shape)

        root = falling_root(score, 0.7, math.log(LEAST_SHAPE), math.log(GREATEST_SHAPE))
        return None if root is None else math.exp(root)

    def log_at_shape(self, shape: float) -> float:
        """Return the greatest log-likelihood at this shape."""
        size = self.best_size(shape)
        return -math.inf if size is None else self.log(size, shape)

    def log_at_size(self, size: float) -> float:
        """Return the greatest log-likelihood at this size."""
        shape = self.best_shape(size)
        shapes = (LEAST_SHAPE, GREATEST_SHAPE) if shape is None else (shape,)
        return max(self.log(size, shape) for shape in shapes)

    def _sizes(self, shape: float) -> tuple[float, float]:
        youngest = min(self._found.min(), self._edges.min(initial=0))
        return float(youngest) - 30 / shape, 30 / shape

    def _size_score(self, size: float, shape: float) -> float:
        """Return failures expected less failures seen, which has the sign of ∂ log L / ∂ size."""
        expected = self._signs @ _hazard(self._edges, size, shape)
        return float(expected - self._exact - self._found_weights(size, shape).sum())

    def _shape_score(self, size: float, shape: float) -> float:
        score = self._exact * (1 / shape - size) + self._failures
        score -= (self._signs * (self._edges - size)) @ _hazard(self._edges, size, shape)
        if len(self._found):
            score += self._found_weights(size, shape) @ (self._found - size)
        return float(score)

    def _found_weights(self, size: float, shape: float) -> Floats:
        hazard = _hazard(self._found, size, shape)
        return hazard * np.exp(-hazard) / -np.expm1(-hazard)


def falling_root(
    function: Callable[[float], float], start: float, low: float, high: float
) -> float | None:
    """Return where `function` falls through 0, or None unless it clearly does within the limits.

    On one value, scipy's `bracket_root` and `find_root` take 100 times as long as this.
    """
    from scipy.optimize import brentq

    function = cache(function)
    ends = []
    for sign, limit in ((1, low), (-1, high)):
        end, step = start, 0.25
        while not sign * function(end) > 1e-9:
            if end == limit:
                return None
            end, step = min(max(end - sign * step, low), high), 2 * step
        ends.append(end)
    return float(brentq(function, ends[0], ends[1], xtol=1e-11, maxiter=500))


def _hazard(log_ages: Floats, size: float, shape: float) -> Floats:
    return np.exp(np.minimum(np.maximum(shape * (log_ages - size), -300), 300))
