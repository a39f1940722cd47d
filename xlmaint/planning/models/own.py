"""Model a user's own M(x), which is known only by the values that it gives."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints

# The ages at which the function is examined. A feature that fits between two of them is missed.
PROBES = np.geomspace(1e-9, 1e15, 4801)
HUGE = 1e100
# The step of the central difference that stands in for M′, as a share of the age.
_STEP = 6e-6


class OwnCurve:
    """A curve wraps a function of ages, or of one age. One that is no M(x) raises ValueError."""

    def __init__(self, function: Callable[[Floats], Floats]) -> None:
        try:
            with np.errstate(all="ignore"):
                takes_arrays = np.shape(function(PROBES)) == PROBES.shape
        except (TypeError, ValueError):
            takes_arrays = False
        self._function = function if takes_arrays else _one_by_one(function)
        self.values = self._checked(self._raw(PROBES))

    def __call__(self, age: Floats) -> Floats:
        """Return M at these ages. What overflows, or is no number, counts as a huge cost."""
        return np.maximum(np.fmin(self._raw(age), HUGE), 0.0)

    @cached_property
    def limit(self) -> float:
        """Return the limit of M(x)/x, as far as the probes show it."""
        earlier, last = (self.values / PROBES)[[-601, -1]]
        if last > earlier * (1 + 1e-6) or self.values[-1] >= HUGE:
            return np.inf
        return float(last) if last > earlier * (1 - 1e-3) else 0.0

    @cached_property
    def concavity(self) -> Floats:
        """Return −x² M″ around each probe, with a margin, and 0 where it is only rounding."""
        slope = np.diff(self.values) / np.diff(PROBES)
        bend = -2 * np.diff(slope) / (PROBES[2:] - PROBES[:-2]) * PROBES[1:-1] ** 2
        real = (bend > 1e-9 * (1 + self.values[1:-1])) & (self.values[2:] < HUGE)
        return np.pad(2 * bend * real, 1)

    def _raw(self, age: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(self._function(np.ravel(age)), dtype=float).reshape(np.shape(age))

    @staticmethod
    def _checked(raw: Floats) -> Floats:
        if not np.isfinite(raw[0]):
            raise ValueError("M(x) must be a finite number at small ages.")
        values = np.fmin(raw, HUGE)
        before = np.append(0.0, values[:-1])
        falls = ~(values >= before - 1e-9 * (1 + np.abs(before)))
        if falls.any():
            age = PROBES[falls.argmax()]
            raise ValueError(f"M(x) is a running total from 0, yet it falls near age {age:.3g}.")
        return np.maximum(values, 0.0)


@dataclass(frozen=True, eq=False)
class OwnModel:
    """`size` components share one curve, whose slope and curvature are estimated from samples."""

    curve: OwnCurve
    size: int

    @property
    def convex(self) -> Bools:
        return np.full(self.size, not self.curve.concavity.any())

    @property
    def limit(self) -> Floats:
        return np.full(self.size, self.curve.limit)

    def cost(self, age: Floats) -> Floats:
        return np.where(age > 0, self.curve(age), np.zeros(self.size))

    def rate(self, age: Floats) -> Floats:
        return self.cost_and_rate(np.maximum(age, PROBES[0]))[1]

    def cost_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        age = age + np.zeros(self.size)
        before, cost, after = self.curve(np.multiply.outer([1 - _STEP, 1, 1 + _STEP], age))
        return cost, np.where(after < HUGE, after - before, HUGE) / (2 * _STEP * age)

    def concavity(self, low: Floats, high: Floats) -> Floats:
        bend = self.curve.concavity
        first = np.maximum(np.searchsorted(PROBES, low) - 2, 0)
        last = np.minimum(np.searchsorted(PROBES, high) + 1, len(PROBES) - 1)
        up_to, onwards = np.maximum.accumulate(bend), np.maximum.accumulate(bend[::-1])[::-1]
        return np.minimum(up_to[last], onwards[first])

    def minima(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        """Find the minima from values alone, so that M may have corners and steps."""
        found = [self._minima(cost) for cost in preventive_cost.tolist()]
        owner = np.repeat(np.arange(self.size), [len(ages) for ages in found])
        return owner, np.concatenate([np.empty(0), *found])

    def take(self, index: Ints) -> "OwnModel":
        return OwnModel(self.curve, len(index))

    def _minima(self, preventive_cost: float) -> Floats:
        rates = (preventive_cost + self.curve.values) / PROBES
        falling = rates[1:] < rates[:-1] * (1 - 1e-12)
        at = np.flatnonzero(falling[:-1] & ~falling[1:])
        low, high = PROBES[at], PROBES[at + 2]
        best, column = low, np.arange(len(at))
        for _ in range(6 if len(at) else 0):
            ages = np.linspace(low, high, 33)
            row = ((preventive_cost + self.curve(ages)) / ages).argmin(axis=0).clip(1, 31)
            low, best, high = ages[[row - 1, row, row + 1], column]
        return best if falling[0] else np.append(PROBES[0] if preventive_cost else 0.0, best)


def _one_by_one(function: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    def at(age: Floats) -> float:
        try:
            return float(function(age))
        except OverflowError:
            return HUGE

    return np.vectorize(at, otypes=[float])
