"""Stand in for a planner who presses Replan at any news, and otherwise follows the schedule."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlmaint.planning.policies.policy import Policy
from xlmaint.planning.scheduling.conflicts import ConflictError
from xlmaint.planning.scheduling.rules import Blackout, Demand, Rule, Rules, SetupPrice, frozen
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.state import Occasion, Opportunity, State

_INTERVALS_AHEAD = 3
"""Each schedule runs for this many base intervals. Further dates would be planned again anyway."""


class Replanner:
    """A replanner makes whole schedules with a policy, within the rules and the frozen days."""

    def __init__(self, policy: Policy, rules: Rules, frozen_days: float) -> None:
        self._policy, self._rules, self._frozen_days = policy, rules, frozen_days
        self._schedule: list[Occasion] = []
        self._use, self._seen = b"", set[Opportunity]()
        self._good_until, self._started = -np.inf, False

    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """Return the next occasion, from a new schedule if the use or the opportunities are new."""
        opportunities = [] if self._policy.keeps_calendar else opportunities
        first = self._schedule[0] if self._schedule else None
        if (
            first
            and (state.last_visit[first.components] >= first.time - 1e-6 * self._rules.day).all()
        ):
            self._schedule, self._started = self._schedule[1:], True
        heeds_use = self._policy.system.limits or not self._policy.keeps_calendar
        use = state.forecast.factors.tobytes() if heeds_use else b""
        stale = not self._schedule or self._schedule[0].time > self._good_until
        if stale or use != self._use or not self._seen.issuperset(opportunities):
            self._use, self._seen = use, set(opportunities)
            self._replan(state, opportunities)
        return self._schedule[0] if self._schedule else None

    def _replan(self, state: State, opportunities: Sequence[Opportunity]) -> None:
        policy, rules = self._policy, self._rules
        if limits := policy.system.limits:
            policy = policy.for_system(policy.system.within(limits.seen_from(state)))
        state = state.at_normal_use() if policy.keeps_calendar else state
        every = [*_in_sight(rules, state.now), *self._frozen(state)]
        if self._started:
            day = float(rules.days_of(state.last_visit.max()))
            every.append(Blackout(day, day, np.ones(rules.size, dtype=np.bool_)))
        rules = replace(rules, every=tuple(every))
        scope = Scope(policy.system, policy.plan, state, opportunities, rules, 0 * state.age)
        span = _INTERVALS_AHEAD * max(policy.plan.base_interval or 0, scope.intervals.min())
        if np.isinf(span):
            return
        # A blackout may leave the first schedule empty, and nothing would then prompt another.
        reopening = rules.nearest_open(float(rules.days_of(state.now + span)), 1).min() * rules.day
        horizon = max(state.now + span, reopening)
        try:
            undated = policy.schedule(scope, horizon)
        except ConflictError:
            lenient = replace(scope, rules=rules.without(rules.of_kind(Demand)))
            undated = policy.schedule(lenient, horizon)
        self._schedule, self._good_until = undated.occasions, horizon

    def _frozen(self, state: State) -> list[Rule]:
        today, planned = float(self._rules.days_of(state.now)), defaultdict(list)
        for occasion in self._schedule if self._frozen_days else ():
            if (day := float(self._rules.days_of(occasion.time))) <= today + self._frozen_days:
                for component in occasion.components.tolist():
                    planned[component].append(day)
        return frozen(planned, {}, self._rules.size)


def _in_sight(rules: Rules, now: float) -> list[Rule]:
    """Return the rules without the periods that are over, of which repeats leave many."""
    today = rules.days_of(now)
    return [r for r in rules.every if not isinstance(r, Blackout | SetupPrice) or r.last >= today]
