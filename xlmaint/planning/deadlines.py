"""Work out by when, and from when, a visit may follow another.

A plain Max interval needs none of this. Calendar months, Max use, Min interval and Retires do, and
count in whole days. The last axis of every argument and result runs over the components.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.state import Forecast, State

_DAY_TOLERANCE = 1e-6


class Spans(NamedTuple):
    """Each span is so many calendar `months` if that is not 0, and else `length` time units."""

    length: Floats
    months: Ints


@dataclass(frozen=True, eq=False)
class Limits:
    """These limits hold from `today`, with a `day` of so many time units.

    `most_use` is Max use as an age, less its `margin`, and counts at the expected `use`. After each
    `last_visit` it is `used_up` at a known time. A `fixed` task has limits and no wear.
    """

    today: np.datetime64
    day: float
    longest: Spans
    shortest: Spans
    most_use: Floats
    margin: Floats
    use: Forecast
    last_visit: Floats
    used_up: Floats
    retires: Floats
    fixed: Bools

    def by_calendar(self, visit: Floats) -> Floats:
        """Return when the Max interval runs out after a visit at each of these times."""
        return np.where(
            self.longest.months > 0,
            self._months_after(visit, self.longest),
            visit + self.longest.length,
        )

    def by_use(self, visit: Floats) -> Floats:
        """Return the last day within the Max use, but at least the day after the visit."""
        visit = np.broadcast_to(visit, (*np.shape(visit)[:-1], len(self.most_use)))
        if np.isinf(self.most_use).all() and np.isposinf(self.used_up).all():
            return np.full(visit.shape, np.inf)
        day = self._day_of(visit)
        # With a little more, a meter that stops just at its limit has not passed it.
        wear = self.use.wear(day * self.day) + self.most_use * (1 + 1e-9)
        time = np.reshape([self.use.time_of(row) for row in np.atleast_2d(wear)], wear.shape)
        time = np.where(visit <= self.last_visit, self.used_up, time)
        last_day = np.maximum(np.floor(time / self.day + _DAY_TOLERANCE), day + 1)
        return np.where(np.isfinite(visit), last_day * self.day, visit)

    def latest(self, visit: Floats) -> Floats:
        """Return when the first of the two limits runs out, whether or not it retires before."""
        return np.minimum(self.by_calendar(visit), self.by_use(visit))

    def earliest(self, visit: Floats) -> Floats:
        """Return the first day that the Min interval allows after a visit at each time."""
        days = self._day_of(visit) + np.ceil(self.shortest.length / self.day - _DAY_TOLERANCE)
        earliest = np.where(
            self.shortest.months > 0, self._months_after(visit, self.shortest), days * self.day
        )
        return np.where(self.shortest.length > 0, earliest, -np.inf)

    @property
    def usual_longest(self) -> Floats:
        """Return about how long each component can go between visits, at its heaviest use."""
        return np.minimum(self.longest.length, self._quickest_use)

    @property
    def used_up_within_a_day(self) -> Bools:
        """Tell which Max use whole days cannot keep."""
        return self._quickest_use < self.day * (1 - _DAY_TOLERANCE)

    @property
    def _quickest_use(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(self.most_use / self.use.factors.max(axis=0))

    def seen_from(self, state: State) -> "Limits":
        """Return the limits in a simulated future, where every month is of the mean length."""
        left = self.most_use - state.age / (1 + self.margin)
        return replace(
            self,
            longest=self.longest._replace(months=0 * self.longest.months),
            shortest=self.shortest._replace(months=0 * self.shortest.months),
            use=state.forecast,
            last_visit=state.last_visit,
            used_up=state.forecast.time_of(state.forecast.wear(state.now) + left),
        )

    def _day_of(self, visit: Floats) -> Floats:
        """A visit on record has a time of day. One that is planned is shown on the nearest day."""
        days = np.where(np.isfinite(visit), visit, 0.0) / self.day
        return np.floor(days + np.where(days > 0, 0.5, _DAY_TOLERANCE))

    def _months_after(self, visit: Floats, spans: Spans) -> Floats:
        if not spans.months.any():
            return visit
        day = months_after(self.today, self._day_of(visit), spans.months)
        return np.where(np.isfinite(visit), day * self.day, visit)


def months_after(today: np.datetime64, day: ArrayLike, months: ArrayLike) -> Floats:
    """Add calendar months to days that count from `today`. 31 January + 1 is 28 February."""
    start = today + np.asarray(day).astype("timedelta64[D]")
    month = start.astype("datetime64[M]")
    later = month + np.asarray(months).astype("timedelta64[M]")
    last_day = (later + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    end = np.minimum(later.astype("datetime64[D]") + (start - month), last_day)
    days: Floats = (end - today).astype(float)
    return days
