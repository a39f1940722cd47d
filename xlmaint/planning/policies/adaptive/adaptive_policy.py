"""Work out from a state who is in play, at what use and by when, and so choose an occasion."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.policies.adaptive.look_ahead import REACH, LookAhead, Opportunities
from xlmaint.planning.policies.adaptive.regular_plan import CYCLE_TOLERANCE, CycleClock, RegularPlan
from xlmaint.planning.policies.rolling import RollingPolicy
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.system import System

_LEAST_USE = 1e-9
"""This stands in for no use at all, so that every component has a place in the regular plan."""
_INTERVALS_IN_VIEW = 3
"""Use that is known to change is averaged over this many of the shortest interval."""
_OVERDUE = 2
"""No component waits beyond this many intervals, whatever that would save."""


class AdaptivePolicy(RollingPolicy):
    """The policy works out the best regular plan for the expected use, and how best to join it.

    This is one step of policy improvement on the long-term plan: keeping to that plan is among the
    candidates, so at constant use the policy leaves it only for something cheaper.
    """

    def __init__(self, system: System, plan: LongTermPlan, shift: str = "short-term") -> None:
        super().__init__(system, plan, shift)
        self._best_age = _best_ages(system, plan.intervals)
        self._in_play: _InPlay | None = None

    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """Return the first of the two occasions that lead most cheaply into the regular plan."""
        deadline = self.system.latest(state.last_visit)
        if self.plan.base_interval is None:
            return _each_alone(np.minimum(_due(state, self._best_age), deadline), state.now)
        due = np.minimum(_due(state, self.intervals), deadline)
        index = np.flatnonzero(np.isfinite(due))
        if not len(index):
            return None
        if len(index) < len(due):
            forecast = state.forecast.take(index)
            state = State(state.now, state.age[index], state.last_visit[index], forecast)
            due, deadline = due[index], deadline[index]

        regular = self._components(index, self.plan.base_interval).regular(state)
        wanted = np.minimum(_due(state, regular.ages), deadline).min()
        origin = float(wanted if np.isfinite(wanted) else due.min())
        clock = CycleClock.of(regular, state.forecast, state.now, origin)
        oldest = _oldest(state, self.intervals[index], regular)
        latest = np.maximum(np.minimum(_due(state, oldest), deadline), state.now)
        setup_cost = self.system.setup_cost
        offered = Opportunities.of(
            _in_reach(opportunities, state, clock, setup_cost), index, setup_cost, clock
        )
        time, members, opportunity = LookAhead(
            state, latest, regular, clock, offered
        ).first_occasion()
        return Occasion(time, index[members], offered.opportunities[opportunity])

    def _components(self, index: Ints, base_interval: float) -> "_InPlay":
        known = self._in_play
        if known is None or not np.array_equal(known.index, index):
            base_share = base_interval / self.intervals.min()
            part = self.system.take(index)
            known = _InPlay(index, part, self.intervals[index], self._best_age[index], base_share)
            self._in_play = known
        return known


@dataclass(eq=False)
class _InPlay:
    """These components will fall due. Their last regular plan is kept, since use seldom changes.

    `base_share` is the long-term plan's base interval, as a share of its shortest interval.
    """

    index: Ints
    system: System
    intervals: Floats
    best_age: Floats
    base_share: float
    _last: tuple[bytes, RegularPlan] | None = field(default=None, init=False)

    def regular(self, state: State) -> RegularPlan:
        use = np.maximum(self._mean_use(state), _LEAST_USE)
        last = self._last
        if last is None or last[0] != use.tobytes():
            shortest = np.minimum(self.intervals / use, self.system.max_interval).min()
            regular = RegularPlan.best(self.system, self.best_age, use, self.base_share * shortest)
            last = self._last = use.tobytes(), regular
        return last[1]

    def _mean_use(self, state: State) -> Floats:
        forecast, now = state.forecast, state.now
        if forecast.starts[-1] <= now:
            return forecast.use(now)
        by_age = state.time_of_age(state.age + _INTERVALS_IN_VIEW * self.intervals).min()
        end = min(by_age, now + _INTERVALS_IN_VIEW * self.system.max_interval.min())
        end = end if np.isfinite(end) else forecast.starts[-1]
        spells = np.diff(np.clip(np.append(forecast.starts, np.inf), now, end))
        use: Floats = spells @ forecast.factors / (end - now)
        return use


def _due(state: State, age: Floats) -> Floats:
    """Return when each component reaches `age`. An idle one never does, however old it is."""
    time = state.time_of_age(age)
    time[time == -np.inf] = state.now
    time[state.forecast.is_idle(state.now)] = np.inf
    return time


def _oldest(state: State, intervals: Floats, regular: RegularPlan) -> Floats:
    """Return the greatest age allowed. What falls due is never left until it is idle for good."""
    oldest = _OVERDUE * np.maximum(intervals, regular.ages)
    forecast = state.forecast
    if forecast.starts[-1] <= state.now:
        return oldest
    final_age = state.age_at(forecast.starts[-1])
    stops = (forecast.factors[-1] == 0) & (final_age >= intervals)
    return np.where(stops, np.minimum(oldest, final_age * (1 - CYCLE_TOLERANCE)), oldest)


def _each_alone(due: Floats, now: float) -> Occasion | None:
    """Return the visits that are due first. With free set-ups, no move can gain anything."""
    time = max(float(due.min()), now)
    if time == np.inf:
        return None
    return Occasion(time, np.flatnonzero(due <= time + CYCLE_TOLERANCE * abs(time)))


def _in_reach(
    opportunities: Sequence[Opportunity], state: State, clock: CycleClock, setup_cost: float
) -> list[Opportunity]:
    if not opportunities:
        return []
    horizon = clock.time(np.maximum(clock.cycle(state.now), 0.0) + REACH)
    return [
        opportunity
        for opportunity in opportunities
        if opportunity.setup_cost < setup_cost
        and opportunity.end >= state.now
        and opportunity.start <= horizon
    ]


def _best_ages(system: System, intervals: Floats) -> Floats:
    """Return the minimum of each cost rate Φ that lies downhill from the planned interval.

    It is infinite where Φ falls for ever: only `max_interval` then calls for a visit.
    """
    planned = np.isfinite(intervals)
    interval = np.where(planned, intervals, 1.0)
    owner, minimum = system.model.minima(system.preventive_cost)
    below, above = np.zeros(len(system)), np.full(len(system), np.inf)
    share = minimum / interval[owner]
    np.maximum.at(below, owner[share <= 1 + 1e-6], minimum[share <= 1 + 1e-6])
    np.minimum.at(above, owner[share >= 1 - 1e-6], minimum[share >= 1 - 1e-6])
    best = np.where(system.scaled_slope(interval) > 0, below, above)
    return np.where(np.isinf(best) & np.isinf(system.max_interval) | ~planned, intervals, best)
