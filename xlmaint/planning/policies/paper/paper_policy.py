"""Follow the rolling-horizon policy of Wildeman and Dekker (1997)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.policies.fixed_calendar import FixedCalendar
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions
from xlmaint.planning.policies.rolling import RollingPolicy
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.system import System
from xlmaint.planning.visits import Group


class PaperPolicy(RollingPolicy):
    """The policy groups each component's next two visits, and carries out the first group."""

    motive = "to fit the other visits"

    def __init__(self, system: System, plan: LongTermPlan, shift: str = "short-term") -> None:
        super().__init__(system, plan, shift)
        self.later_visits_move = shift == "long-term"
        self._calendar = FixedCalendar(system, plan)

    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """Return the first group of the best grouping."""
        # With nothing to react to, the long-term plan is optimal. A grouping could spoil it, as
        # its far end lacks the frequent work and so overrates doing the rare work early.
        if not opportunities and self._calendar.is_undisturbed(state):
            return self._calendar.decide(state.at_normal_use(), opportunities)
        conditions = Conditions(self.system.setup_cost, opportunities)
        groups = group(self.decomposition.tentative(state), conditions, first_only=True)
        return groups[0].occasion if groups else None

    def own_groups(
        self, state: State, opportunities: Sequence[Opportunity], horizon: float | None
    ) -> Iterator[Group]:
        """Roll up to a horizon. Without one, yield a single grouping."""
        if horizon is not None:
            return super().own_groups(state, opportunities, horizon)
        conditions = Conditions(self.system.setup_cost, opportunities)
        if np.isinf(self.system.max_interval).all() or self.system.limits:
            return iter(group(self.decomposition.tentative(state), conditions))
        return iter(self._within_limits(state, conditions))

    def complete_until(
        self, state: State, occasions: Sequence[Occasion], horizon: float | None
    ) -> Floats:
        """End a single grouping at each last visit, or where the first visit goes missing."""
        until = super().complete_until(state, occasions, horizon)
        if horizon is not None:
            return until
        starts = np.full((2, len(until)), np.inf)
        for occasion in occasions:
            starts[1, occasion.components] = occasion.time
        missing = self.decomposition.visits(state, starts).due.min(initial=until[0])
        return np.asarray(np.where(np.isinf(starts[1]), 0.0, starts[1]).clip(min=missing))

    def _within_limits(self, state: State, conditions: Conditions) -> list[Group]:
        """Group until every Max interval holds, timing a second visit afresh if the first moves."""
        due, limit = np.maximum(self.decomposition.due(state), state.now), self.system.max_interval
        settled = np.full(len(due), -np.inf)
        while True:
            starts = np.array([state.last_visit, np.where(np.isinf(settled), due, settled)])
            visits = self.decomposition.visits(state, starts)
            high = np.where(visits.deadline < 0, np.inf, visits.deadline)
            target = np.minimum(
                np.maximum(visits.target, np.maximum(due, settled)[visits.component]), high
            )
            earliest = np.minimum(np.maximum(visits.earliest, settled[visits.component]), target)
            latest = np.maximum(visits.latest, target)
            visits = replace(visits, target=target, earliest=earliest, latest=latest)
            groups = group(visits.take(np.lexsort((high, target))), conditions)
            times = np.full((2, len(due)), np.nan)
            for each in groups:
                times[each.visits.number, each.visits.component] = each.time
            amiss = (times[1] - times[0] > limit * (1 + 1e-9)) & (times[0] != settled)
            if not amiss.any():
                return groups
            settled = np.where(amiss, times[0], settled)
