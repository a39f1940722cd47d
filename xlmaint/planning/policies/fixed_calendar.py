"""The long-term plan as a calendar: its dates stand, whatever the use."""

from collections.abc import Sequence

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.system import System

_INTERVAL_TOLERANCE = 1e-6
"""Of a base interval."""


class FixedCalendar:
    """An occasion every T, counted from the latest visit, and each component at the one nearest
    to its own date. Overdue work goes at once, and opportunities pass unused."""

    def __init__(self, system: System, plan: LongTermPlan, *, by_age: bool = False) -> None:
        """`by_age` is for states of normal use, so that extra age brings a date forward."""
        self._by_age = by_age
        self.intervals = plan.intervals
        self._base_interval = plan.base_interval
        self._max_interval = system.max_interval

    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        planned = np.flatnonzero(np.isfinite(self.intervals))
        if not len(planned):
            return None
        last_visit = state.last_visit
        due = state.time_of_age(self.intervals) if self._by_age else last_visit + self.intervals
        deadline = (last_visit + self._max_interval)[planned]
        time = np.minimum(due[planned], deadline)
        step = self._base_interval or self.intervals.min()
        if self._base_interval:
            time = _on_calendar(time, deadline, last_visit[planned].max(), step, state.now)
        time = np.maximum(time, state.now)
        together = time <= time.min() + _INTERVAL_TOLERANCE * step
        when = max(min(time.min(), deadline[together].min()), state.now)
        return Occasion(float(when), planned[together])

    def is_undisturbed(self, state: State) -> bool:
        """Whether use is normal, and has been, and every visit falls due on this calendar."""
        forecast, step = state.forecast, self._base_interval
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
    """Each due time moved to the nearest occasion that its deadline allows."""
    first = np.ceil((now - origin) / step - _INTERVAL_TOLERANCE)
    nearest = np.round((due - origin) / step)
    # A deadline that misses an occasion by under a tenth of T pulls that occasion in.
    nearest -= deadline < origin + (nearest - 0.1) * step
    time = origin + nearest * step
    overdue = due < now - _INTERVAL_TOLERANCE * step
    # What is nearest to an occasion that is over gets one of its own.
    missed = ~overdue & (nearest < max(first, 1))
    time[missed] = due[missed].min(initial=np.inf)
    return np.where(overdue, now, time)
