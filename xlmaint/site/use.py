"""Work out from a meter's log how much a component has been used, and how much it will be."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from xlmaint.planning.arrays import Floats
from xlmaint.site.clock import Clock
from xlmaint.site.meters import Meters

Basis = Literal["normal use", "log", "factor", "expected use"]


@dataclass(frozen=True, eq=False)
class UseCurve:
    """A use curve is a step function of time, in which 1 is normal.

    `factors[0]` holds before `times[0]`, `factors[k + 1]` from `times[k]`, and the last one lasts.
    `total` is all that the meter has counted by today, as an age. From `known_until` on, the use
    is only expected. The use from today on comes from its `basis`.
    """

    times: Floats
    factors: Floats
    total: float | None = None
    known_until: float = -math.inf
    basis: Basis = "normal use"

    def factor(self, times: ArrayLike) -> Floats:
        """Return the use in force from each of `times` on."""
        factors: Floats = self.factors[self.times.searchsorted(np.asarray(times), side="right")]
        return factors

    def worn(self, times: ArrayLike) -> Floats:
        """Return the age gained from today until each of `times`, which is negative in the past."""
        at = np.asarray(times, dtype=float)
        knots, worn, factors = self._knots
        step = knots.searchsorted(at, side="right")
        before = np.maximum(step - 1, 0)
        gained: Floats = worn[before] + factors[step] * (at - knots[before])
        return gained

    def time_of(self, worn: float) -> float:
        """Return the last time by which no more than this age is gained from today, or never."""
        knots, gained, factors = self._knots
        step = int(gained.searchsorted(worn, side="right"))
        before = max(step - 1, 0)
        rest = float(worn - gained[before])
        return (
            float(knots[before] + rest / factors[step])
            if factors[step]
            else math.copysign(math.inf, rest)
        )

    @cached_property
    def _knots(self) -> tuple[Floats, Floats, Floats]:
        """Return the steps with one added at today, and the wear at each."""
        today = self.times.searchsorted(0.0, side="right")
        knots = np.concatenate([self.times[:today], [0.0], self.times[today:]])
        factors = np.concatenate([self.factors[: today + 1], self.factors[today:]])
        worn = np.concatenate([[0.0], (factors[1:-1] * (knots[1:] - knots[:-1])).cumsum()])
        return knots, worn - worn[today], factors


def use_curve(
    meters: Meters,
    clock: Clock,
    meter: int | None,
    normal_use: float | None,
    windows: tuple[float, ...],
    expected_use: float | None,
) -> UseCurve:
    """Join a meter's factors and readings, and the mean forecast from its last `windows` days."""
    steps = _Steps(np.empty(0), np.empty(0))
    counted: tuple[float, float] | None = None
    is_stated = meter is not None and bool((meters.factors.of(meter).days < 0).any())
    basis: Basis = "normal use"
    if meter is not None:
        factors = meters.factors.of(meter)
        steps = _Steps(factors.days, factors.values)
        days, totals = meters.totals(meter)
        begun = factors.days[factors.days < 1]
        basis = "factor" if len(begun) else basis
        if len(days) and normal_use:
            normal_days = totals / normal_use * clock.days_per_unit
            steps = steps.with_counts(days, normal_days, windows)
            end = min(days[-1], 0.0)
            if not (begun >= math.floor(end)).any():
                basis = "log" if len(days) > 1 else "normal use"
            counted = (end, float(np.interp(end, days, normal_days)))
    if expected_use is not None:
        steps, basis = steps.with_expected(expected_use), "expected use"
    use = replace(steps.curve(clock), basis=basis)
    if counted is None:
        return replace(use, known_until=0.0) if is_stated else use
    time, total = (value / clock.days_per_unit for value in counted)
    return replace(use, total=total - float(use.worn(time)), known_until=time)


@dataclass(frozen=True)
class _Steps:
    """Each factor holds from its day, counted from today. Of two on one day the later counts."""

    days: Floats
    factors: Floats

    def with_counts(
        self, days: Floats, normal_days: Floats, windows: tuple[float, ...]
    ) -> "_Steps":
        """Put measured use, and after it the forecast, in place of the factors that it covers."""
        end = min(days[-1], 0.0)
        measured = (normal_days[1:] - normal_days[:-1]) / (days[1:] - days[:-1])
        past = days[:-1] < end
        before, after = self.days < min(days[0], math.floor(end)), self.days >= math.floor(end)
        forecast = forecast_use(days, normal_days, windows)
        return _Steps(
            np.concatenate(
                [self.days[before], days[:-1][past], [end], np.maximum(self.days[after], end)]
            ),
            np.concatenate([self.factors[before], measured[past], [forecast], self.factors[after]]),
        )

    def with_expected(self, factor: float) -> "_Steps":
        """Let `factor` hold from today, until use is known from a row of a later date."""
        past, known = self.days < 0, self.days >= 1
        return _Steps(
            np.concatenate([self.days[past], [0.0], self.days[known]]),
            np.concatenate([self.factors[past], [factor], self.factors[known]]),
        )

    def curve(self, clock: Clock) -> UseCurve:
        holds = self.days < np.append(self.days[1:], np.inf)
        return UseCurve(self.days[holds] / clock.days_per_unit, np.append(1.0, self.factors[holds]))


def forecast_use(days: Floats, totals: Floats, windows: tuple[float, ...]) -> float:
    """Return the use a day that is expected after a log: the mean over each of its last windows."""
    return sum(_mean_use(days, totals, each) for each in windows) / len(windows)


def _mean_use(days: Floats, normal_days: Floats, window: float) -> float:
    """Return the mean factor over the last `window` days of a log, or all of a shorter one."""
    start = max(days[-1] - window, days[0])
    if start == days[-1]:
        return 1.0
    used = normal_days[-1] - np.interp(start, days, normal_days)
    return max(float(used / (days[-1] - start)), 0.0)
