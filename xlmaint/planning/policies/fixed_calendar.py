"""Follow the long-term plan as a calendar, whose dates stand whatever the use."""

from collections.abc import Sequence

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.rolling import RollingPolicy
from xlmaint.planning.state import Occasion, Opportunity, State

_INTERVAL_TOLERANCE = 1e-6
"""Times within this share of a base interval are the same."""
_PULL = 0.1
"""A deadline that misses an occasion by under this share of T pulls that occasion in."""


class FixedCalendar(RollingPolicy):
    """An occasion falls every T from the latest visit, and each component takes the nearest.

    Overdue work goes at once, and opportunities pass unused.
    """

    motive = "to keep to the calendar"
    keeps_calendar = True

    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """Return the calendar's next occasion. `state` must be one of normal use."""
        planned = np.flatnonzero(np.isfinite(self.intervals))
        if not len(planned):
            return None
        last_visit, due = state.last_visit, state.time_of_age(self.intervals)
        deadline = self.system.latest(last_visit)[planned]
        time = np.minimum(due[planned], deadline)
        step = self.plan.base_interval or self.intervals.min()
        if self.plan.base_interval:
            time = _on_calendar(time, deadline, last_visit[planned].max(), step, state.now)
        time = np.maximum(time, state.now)
        together = time <= time.min() + _INTERVAL_TOLERANCE * step
        when = max(min(time.min(), deadline[together].min()), state.now)
        if self.system.limits and self.plan.base_interval:
            # Tasks whose limits keep them from waiting for each other would never fall into step.
            together |= (deadline < when + (1 - _PULL) * step) | (due[planned] < when + step / 2)
        members = np.isin(np.arange(len(due)), planned[together])
        members = self.system.includes.with_jobs(members) if self.system.includes else members
        return Occasion(float(when), np.flatnonzero(members))

    def is_undisturbed(self, state: State) -> bool:
        """Tell whether use is normal, and has been, and every visit falls due on this calendar."""
        forecast, step = state.forecast, self.plan.base_interval
        if step is None or (forecast.factors != 1).any() or forecast.jumps.any():
            return False
        planned = np.isfinite(self.intervals)
        last_visit = state.last_visit[planned]
        steps = (last_visit - last_visit.max()) / step
        used = np.abs(state.age[planned] - (state.now - last_visit)) < _INTERVAL_TOLERANCE * step
        in_time = (state.age <= self.intervals + _INTERVAL_TOLERANCE * step).all()
        return bool(
            in_time and used.all() and (np.abs(steps - steps.round()) < _INTERVAL_TOLERANCE).all()
        )


def _on_calendar(due: Floats, deadline: Floats, origin: float, step: float, now: float) -> Floats:
    """Move each due time to the nearest occasion that its deadline allows."""
    first = np.ceil((now - origin) / step - _INTERVAL_TOLERANCE)
    nearest = np.round((due - origin) / step)
    nearest -= deadline < origin + (nearest - _PULL) * step
    time = origin + nearest * step
    overdue = due < now - _INTERVAL_TOLERANCE * step
    # What is nearest to an occasion that is over gets one of its own.
    missed = ~overdue & (nearest < max(first, 1))
    time[missed] = due[missed].min(initial=np.inf)
    return np.where(overdue, now, time)
