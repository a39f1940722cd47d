"""From logs to ages: how much each component has been used, and how much it will be."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlmaint.planning.arrays import Floats
from xlmaint.records import Site
from xlmaint.site.clock import Clock
from xlmaint.site.meters import Meters
from xlmaint.site.service import Service, service_of


@dataclass(frozen=True, eq=False)
class UseCurve:
    """Use as a step function of time, where 1 is normal.

    `factors[0]` holds before `times[0]`, `factors[k + 1]` from `times[k]`, and the last one lasts.
    """

    times: Floats
    factors: Floats

    def factor(self, time: float = 0.0) -> float:
        """The use in force from `time` on."""
        return float(self.factors[self.times.searchsorted(time, side="right")])

    def worn(self, times: ArrayLike) -> Floats:
        """The age gained from today until each of `times`; negative in the past."""
        at = np.asarray(times, dtype=float)
        knots, worn, factors = self._knots
        step = knots.searchsorted(at, side="right")
        before = np.maximum(step - 1, 0)
        gained: Floats = worn[before] + factors[step] * (at - knots[before])
        return gained

    @cached_property
    def _knots(self) -> tuple[Floats, Floats, Floats]:
        """The steps with one added at today, and the wear at each."""
        today = self.times.searchsorted(0.0, side="right")
        knots = np.concatenate([self.times[:today], [0.0], self.times[today:]])
        factors = np.concatenate([self.factors[: today + 1], self.factors[today:]])
        worn = np.concatenate([[0.0], (factors[1:-1] * (knots[1:] - knots[:-1])).cumsum()])
        return knots, worn - worn[today], factors


@dataclass(frozen=True)
class Wear:
    """`last_visit` is a time, never after 0. `age` is None where nothing on record tells it."""

    use: UseCurve
    last_visit: float | None
    age: float | None
    retired: bool


@dataclass(frozen=True)
class _Gauge:
    """A meter as a component reads it. `total` is its count today, as an age."""

    use: UseCurve
    total: float | None = None


def wear_of(site: Site, clock: Clock) -> list[Wear]:
    """The use and the age of each component of a site that has passed its checks."""
    meters = Meters(site, clock)
    gauges: dict[object, _Gauge] = {}
    wear = []
    for component, service in zip(site.components, service_of(site, clock), strict=True):
        window = site.settings_of(component.system).use_window
        key = (meters.code_of(component), component.normal_use, window, component.expected_use)
        if key not in gauges:
            gauges[key] = _gauge(meters, clock, *key)
        wear.append(_wear(site, clock, gauges[key], service))
    return wear


def _wear(site: Site, clock: Clock, gauge: _Gauge, service: Service) -> Wear:
    last_visit, age = None, gauge.total
    if service.last_visit:
        last_visit = min(clock.time_of(service.last_visit.date), 0.0)
        age = abs(float(gauge.use.worn(last_visit)))
    if age is not None:
        # What is found on the day of a visit is put right by that visit.
        findings = (site.overrides[position] for position in service.findings)
        age += sum(found.value or 0 for found in findings if service.since_last_visit(found.date))
    return Wear(gauge.use, last_visit, age, service.retired)


def _gauge(
    meters: Meters,
    clock: Clock,
    meter: int | None,
    normal_use: float | None,
    window: float,
    expected_use: float | None,
) -> _Gauge:
    steps = _Steps(np.empty(0), np.empty(0))
    counted: tuple[float, float] | None = None
    if meter is not None:
        factors = meters.factors.of(meter)
        steps = _Steps(factors.days, factors.values)
        days, totals = meters.totals(meter)
        if len(days) and normal_use:
            normal_days = totals / normal_use * clock.days_per_unit
            steps = steps.with_counts(days, normal_days, window)
            end = min(days[-1], 0.0)
            counted = (end, float(np.interp(end, days, normal_days)))
    if expected_use is not None:
        steps = steps.with_expected(expected_use)
    use = steps.curve(clock)
    if counted is None:
        return _Gauge(use)
    time, total = (value / clock.days_per_unit for value in counted)
    return _Gauge(use, total - float(use.worn(time)))


@dataclass(frozen=True)
class _Steps:
    """Each factor holds from its day, counted from today. Of two on one day the later counts."""

    days: Floats
    factors: Floats

    def with_counts(self, days: Floats, normal_days: Floats, window: float) -> "_Steps":
        """Put measured use, and after it the forecast, in place of the factors that it covers."""
        end = min(days[-1], 0.0)
        measured = (normal_days[1:] - normal_days[:-1]) / (days[1:] - days[:-1])
        past = days[:-1] < end
        before, after = self.days < min(days[0], math.floor(end)), self.days >= math.floor(end)
        forecast = _mean_use(days, normal_days, window)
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


def _mean_use(days: Floats, normal_days: Floats, window: float) -> float:
    """The mean factor over the last `window` days of a log, or all of a shorter one."""
    start = max(days[-1] - window, days[0])
    if start == days[-1]:
        return 1.0
    used = normal_days[-1] - np.interp(start, days, normal_days)
    return max(float(used / (days[-1] - start)), 0.0)
