"""Make a schedule from a policy that decides one occasion at a time, and knows of no rules."""

import itertools
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlmaint.limits import MAX_OCCASIONS, MAX_VISITS
from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.policy import Policy, TooLargeError, TooShortError, UndatedSchedule
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.conflicts import check_demands, keeps_task_list
from xlmaint.planning.scheduling.nearest import nearest
from xlmaint.planning.scheduling.rules import Demand, SetupPrice, WorkingDays
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.visits import Group

_MOST_WITHOUT_HORIZON = 100
"""With no horizon, one rare visit must not draw out the schedule beyond so many occasions."""


class RollingPolicy(Policy):
    """The policy's own schedule stands if it keeps the rules, and else the nearest that does."""

    @abstractmethod
    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """Return the next occasion, not before `state.now`, or None if nothing will be due."""

    def schedule(
        self,
        scope: Scope,
        horizon: float | None,
        last: Sequence[Occasion] = (),
        progress: Progress = silent,
    ) -> UndatedSchedule:
        """Repeat the policy's choice up to the horizon, or until everything has had a visit."""
        check_demands(scope)
        if (limits := self.system.limits) and (brief := limits.used_up_within_a_day).any():
            raise TooShortError(int(brief.argmax()))
        if horizon is not None:
            horizon = max(horizon, scope.rules.last_pin)
            self._refuse_if_too_far(scope.state, horizon)
        own, end = self._own(scope, horizon, progress), np.inf if horizon is None else horizon
        # Rules that do not bind must change nothing, so the days off are first kept alone.
        week = replace(scope.rules, every=tuple(scope.rules.of_kind(WorkingDays)))
        found = own
        if _binds(replace(scope, rules=week), own.shown, end):
            found = self._fitted(replace(scope, rules=week), own, horizon, progress)
        if not _binds(scope, found.shown, end):
            return replace(found, scope=replace(found.scope, rules=scope.rules))
        if (hints := _hints(scope)) and not self.keeps_calendar:
            hinted = replace(scope, opportunities=[*scope.opportunities, *hints])
            own = self._own(hinted, horizon, progress)
        return self._fitted(scope, own, horizon, progress)

    def own_groups(
        self, state: State, opportunities: Sequence[Opportunity], horizon: float | None
    ) -> Iterator[Group]:
        """Yield the policy's own choices in order, as far as they are asked for."""
        return self.decomposition.priced(state, self._rolled(state, opportunities, horizon))

    def complete_until(
        self, state: State, occasions: Sequence[Occasion], horizon: float | None
    ) -> Floats:
        """Return, for each component, the time up to which none of its visits is missing."""
        last = occasions[-1].time if occasions else 0.0
        return np.full(len(state.age), last if horizon is None else horizon)

    def _rolled(
        self, state: State, opportunities: Sequence[Opportunity], horizon: float | None
    ) -> Iterator[Occasion]:
        waiting = np.isfinite(self.decomposition.due(state))
        for count in itertools.count():
            if horizon is None and not (waiting.any() and count < _MOST_WITHOUT_HORIZON):
                return
            if (occasion := self.decide(state, opportunities)) is None:
                return
            yield occasion
            waiting[occasion.components], state = False, state.after(occasion)
            left = (each for each in opportunities if each is not occasion.opportunity)
            opportunities = [each for each in left if each.end >= occasion.time]

    def _own(self, scope: Scope, horizon: float | None, progress: Progress) -> UndatedSchedule:
        groups, beyond = [], []
        for group in self.own_groups(scope.state, scope.opportunities, horizon):
            if horizon is not None and group.time > horizon * (1 + 1e-9):
                beyond.append(group.occasion)
                break
            groups.append(group)
            if len(groups) > MAX_OCCASIONS:
                raise TooLargeError(f"more than {MAX_OCCASIONS:,} occasions")
            if horizon:
                progress("Planning ahead", min(group.time / horizon, 1.0))
        shown = [each.occasion for each in groups]
        until = self.complete_until(scope.state, shown, horizon)
        scope = scope.until(beyond[0].time if beyond else until)
        return UndatedSchedule(scope, shown + beyond, groups, until, heeded=())

    def _fitted(
        self, scope: Scope, own: UndatedSchedule, horizon: float | None, progress: Progress
    ) -> UndatedSchedule:
        scope, found = nearest(
            scope.until(self._fitted_until(own, horizon)),
            own.occasions,
            progress,
            open_ended=horizon is None,
            follows=not self.keeps_calendar,
            rough=self.is_rough,
        )
        shown = [each for each in found if horizon is None or each.time <= horizon * (1 + 1e-9)]
        groups = list(self.decomposition.priced(scope.state, shown))
        until = self.complete_until(scope.state, shown, horizon)
        return UndatedSchedule(scope, found, groups, until, scope.rules.every)

    def _fitted_until(self, own: UndatedSchedule, horizon: float | None) -> Floats:
        """Return ends that lie halfway to the visits that `own` no longer has."""
        last_visit = np.full(len(self.system), -np.inf)
        for occasion in own.occasions:
            last_visit[occasion.components] = occasion.time
        intervals = np.where(np.isfinite(last_visit), own.scope.intervals, np.inf)
        half = np.where(np.isfinite(intervals), intervals, 0.0) / 2
        if horizon is None and np.ptp(own.shown_until):
            return np.asarray(np.maximum(last_visit + half, own.shown_until))
        shortest = half[half > 0].min() if half.any() else 0.0
        return np.full(len(half), max(last_visit.max() + shortest, horizon or 0.0))

    def _refuse_if_too_far(self, state: State, horizon: float) -> None:
        by_age = (state.forecast.wear(horizon) - state.forecast.wear(state.now)) / self.intervals
        visits = np.maximum(by_age, (horizon - state.now) / self.system.max_interval)
        occasions = visits.max() if self.system.setup_cost else visits.sum()
        sizes = ((occasions, "occasions", MAX_OCCASIONS), (visits.sum(), "visits", MAX_VISITS))
        for size, what, most in sizes:
            if size > most:
                raise TooLargeError(f"about {size:,.0f} {what}, and {most:,} is the most")


def _binds(scope: Scope, occasions: Sequence[Occasion], end: float) -> bool:
    """Tell whether the occasions break a rule, or other set-up costs or the crew bear on them."""
    if not keeps_task_list(scope, occasions, end):
        return True
    rules, usual = scope.rules, scope.system.setup_cost
    days = rules.days_of(np.array([each.time for each in occasions]))
    prices = rules.of_kind(SetupPrice)
    today = float(rules.days_of(scope.state.now))
    reach = 2 * days.max(initial=today) - today
    cheaper = any(p.setup_cost < usual and p.first <= reach and p.last >= today for p in prices)
    dearer = bool((rules.setup_costs(days, usual) > usual).any())
    twice = rules.crew is not None and not np.diff(days).all()
    return (
        cheaper or dearer or twice or any(rules.broken_by(occasions, scope.state.last_visit, end))
    )


def _hints(scope: Scope) -> list[Opportunity]:
    """Return the pins and cheap periods as opportunities, so that they draw the policy's work."""
    rules, now = scope.rules, scope.state.now
    pins = {each.last for each in rules.of_kind(Demand) if each.first == each.last}
    periods = [(day, day, 0.0) for day in sorted(pins)]
    periods += [(each.first, each.last, each.setup_cost) for each in rules.of_kind(SetupPrice)]
    return [
        Opportunity(max(first * rules.day, now), last * rules.day, cost)
        for first, last, cost in periods
        if cost < scope.system.setup_cost and last * rules.day >= now
    ]
