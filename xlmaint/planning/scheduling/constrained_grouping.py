"""One grouping under the planner's rules. They limit the optimiser; nothing is moved afterwards."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions, Group
from xlmaint.planning.scheduling.crew import CrewSolver
from xlmaint.planning.scheduling.rules import ConflictError, Rules
from xlmaint.planning.state import State
from xlmaint.planning.visits import Decomposition, Visits

_CROWDED = 0.25
"""Two visits nearer than this share of their interval are one too many."""
_ROUNDS_AGAINST_CROWDING = 3
_DAYS_OFF = 3


@dataclass(frozen=True)
class ConstrainedGrouping:
    """`first_ages` are the ages at which the next visits are wanted.

    `leeway` is the share of its life by which a visit may move when no rule forces it to.
    """

    decomposition: Decomposition
    state: State
    rules: Rules
    conditions: Conditions
    first_ages: Floats
    crew_solver: CrewSolver
    leeway: float | None = None

    def first(self) -> Group | None:
        """Return the first group, if there is one."""
        groups = self._groups(np.full(len(self.first_ages), -np.inf), first_only=True)
        return groups[0] if groups else None

    def all(self) -> list[Group]:
        """Every group.

        A second visit is timed from where the first is expected. If the first lands elsewhere, so
        that the two break `Max interval` or are crowded, the second is timed afresh from there.
        """
        settled = np.full(len(self.first_ages), -np.inf)
        rounds = 0 if self.rules.calendar.is_free else _ROUNDS_AGAINST_CROWDING
        while True:
            groups = self._groups(settled, first_only=False)
            times, dues = np.full((2, 2, len(settled)), np.nan)
            for each in groups:
                members = each.visits.number, each.visits.component
                times[members], dues[members] = each.time, each.visits.due
            gap = times[1] - times[0]
            limit = self.decomposition.system.max_interval
            amiss = gap > limit * (1 + 1e-9) + self.rules.calendar.slack
            if rounds > 0:
                amiss |= gap < _CROWDED * (dues[1] - np.maximum(dues[0], self.state.now))
            amiss &= times[0] != settled
            if not amiss.any():
                return groups
            settled, rounds = np.where(amiss, times[0], settled), rounds - 1

    def _groups(self, settled: Floats, *, first_only: bool) -> list[Group]:
        """`settled` first visits come no earlier, and their successors are timed from there."""
        visits, low, high = self._confined(self._wished(settled), settled)
        crew = self.conditions.crew
        groups = group(
            visits, replace(self.conditions, crew=None), first_only=first_only and not crew
        )
        if crew is None or all(crew.can_do(each.visits.component) for each in groups):
            return groups
        # Waiting a day for the crew must cost more than any set-up that it could save.
        hurry = 2 * max(self.conditions.setup_cost, 1e-9) / self.rules.calendar.day
        at_once = (visits.due < self.state.now) & (visits.latest <= visits.target)
        late = replace(visits, latest=high, urgency=np.where(at_once, hurry, 0.0))
        anytime = replace(late, earliest=low)
        for attempt in (late, anytime):
            if groups := self.crew_solver.group(attempt, self.conditions, first_only=first_only):
                return [replace(g, visits=_without_urgency(g.visits)) for g in groups]
        raise _crew_conflict(anytime, self.conditions)

    def _wished(self, settled: Floats) -> Visits:
        """Return the two visits of each component, the second timed from where the first may go."""
        state, latest = self.state, self.rules.latest
        visits = partial(self.decomposition.visits, state, first_ages=self.first_ages)
        first = visits(state.last_visit[np.newaxis], called_for=latest[:1])
        first, low, high = self._confined(first, settled)

        wish = np.clip(np.maximum(first.due, state.now), low, high)
        displaced = self.rules.calendar.is_closed(wish, first.component)
        starts, targets = np.full((2, len(settled)), np.inf)
        starts[first.component] = np.where(displaced, first.target, wish)
        starts = np.where(np.isfinite(settled), settled, starts)
        targets[first.component] = first.target
        last_visits = np.array([state.last_visit, np.where(np.isfinite(settled), settled, targets)])
        deadlines = last_visits + self.decomposition.system.max_interval
        both = np.array([state.last_visit, starts])
        return visits(both, deadlines=deadlines, called_for=latest[:2])

    def _confined(self, visits: Visits, settled: Floats) -> tuple[Visits, Floats, Floats]:
        """Aim each visit at its best allowed time. Also returns the limits that rules set."""
        rules, calendar = self.rules, self.rules.calendar
        where = visits.number, visits.component
        # A deadline that falls before the first working day can only be met as soon as possible.
        missed = visits.deadline < calendar.working_time(np.zeros(1), 1) - calendar.slack
        high = np.minimum(rules.latest[where], np.where(missed, np.inf, visits.deadline))
        low = np.maximum(rules.earliest[where], max(rules.opens, self.state.now))
        gap = calendar.day if calendar.week else 10 * calendar.slack
        last_visit = self.state.last_visit[visits.component]
        just_done = (last_visit >= 0) & (visits.number == 0)
        low = np.maximum(low, np.where(just_done, last_visit + gap, -np.inf))
        low = np.maximum(low, settled[visits.component])

        rested = self._rested(visits)
        target = self._best_allowed(visits, low, high, rested)
        is_first = visits.number == 0
        after_first = np.zeros(len(settled))
        after_first[visits.component[is_first]] = target[is_first] + gap
        in_turn = np.where(is_first, low, np.maximum(low, after_first[visits.component]))
        target = self._best_allowed(visits, in_turn, high, rested)

        earliest, latest = self._within_leeway(visits, target)
        confined = replace(
            visits,
            target=target,
            earliest=np.minimum(np.max([earliest, rested, low], axis=0), target),
            latest=np.maximum(np.minimum(latest, high), target),
        )
        order = np.lexsort((high, target))
        return confined.take(order), low[order], high[order]

    def _within_leeway(self, visits: Visits, target: Floats) -> tuple[Floats, Floats]:
        """A penalty leaves out the extra visit that a short life brings, so moves need a limit."""
        if self.leeway is None:
            return visits.earliest, visits.latest
        wish = np.maximum(visits.due, self.state.now)
        life = wish - visits.start
        reach = self.leeway * life + 2 * np.abs(target - wish)
        if self.rules.calendar.week:
            reach += np.minimum(_DAYS_OFF * self.rules.calendar.day, life / 4)
        # Nothing may wait to be a whole interval overdue, which would then have to go at once.
        far_overdue = self.state.time_of_age(2 * self.decomposition.intervals)[visits.component]
        latest = np.minimum(wish + reach, np.where(visits.number == 0, far_overdue, np.inf))
        return np.maximum(visits.earliest, wish - reach), np.minimum(visits.latest, latest)

    def _rested(self, visits: Visits) -> Floats:
        """When rolling, only a rule that leaves no choice repeats a job sooner than this."""
        if self.leeway is None:
            return np.full(len(visits), -np.inf)
        return visits.start + _CROWDED * (visits.due - visits.start)

    def _best_allowed(self, visits: Visits, low: Floats, high: Floats, rested: Floats) -> Floats:
        calendar = self.rules.calendar
        wish = np.clip(visits.target, low, high)
        sides = np.array([calendar.open_time(wish, visits.component, way) for way in (-1, 1)])
        slack = calendar.slack + 1e-12 * np.abs(wish)
        allowed = (sides >= low - slack) & (sides <= high + slack)
        stuck = np.flatnonzero(~allowed.any(axis=0))
        if len(stuck):
            j = stuck[0]
            start = max(low[j], min(visits.earliest[j], high[j]))
            raise ConflictError(visits.component[[j]], start, high[j])
        better_later = np.less(*visits.penalty(sides)[::-1]) | (sides[0] < rested)
        later = ~allowed[0] | (allowed[1] & better_later)
        best: Floats = np.where(later, sides[1], sides[0])
        return best


def _without_urgency(visits: Visits) -> Visits:
    return replace(visits, urgency=np.zeros(len(visits)))


def _crew_conflict(visits: Visits, conditions: Conditions) -> ConflictError:
    """Blame the shortest stretch of days that must hold more hours than the crew has."""
    assert conditions.crew is not None
    calendar, hours = conditions.calendar, conditions.crew.hours[visits.component]
    low, high = visits.earliest, visits.latest
    limited = np.isfinite(high)
    stretches = {(start, end) for start, end in zip(low[limited], high[limited], strict=True)}
    blamed: Ints = np.flatnonzero(limited if limited.any() else ~limited)
    for start, end in sorted(stretches, key=lambda ends: (ends[1] - ends[0], ends)):
        inside = np.flatnonzero((low >= start) & (high <= end))
        days = calendar.working_days(start, end)
        open_days = calendar.open_time(days, visits.component[inside[:1]], 1) == days
        if hours[inside].sum() > conditions.crew.limit * open_days.sum():
            blamed = inside
            break
    components = np.unique(visits.component[blamed])
    return ConflictError(components, low[blamed].min(), high[blamed].max(), crew=True)
