"""Make a system's schedule: one grouping, or a policy's choice repeated up to a horizon."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.calendar import Calendar
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions, Group
from xlmaint.planning.policies.paper.paper_policy import PaperPolicy
from xlmaint.planning.policies.policy import Policy
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.constrained_grouping import ConstrainedGrouping
from xlmaint.planning.scheduling.crew import CrewSolver
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.visits import Decomposition

_LOOK_AHEAD = 3
"""At each step, this many of a policy's own occasions are fitted to the rules."""
_MOST_WITHOUT_HORIZON = 100
_FRESH = 0.35
"""A component below this share of its interval has only just been maintained."""


@dataclass(frozen=True)
class Scheduler:
    """A scheduler follows one policy from today, which is time 0.

    With no `horizon`, the paper's policy gives one grouping, and the others roll until every
    component has had its visit.
    """

    policy: Policy
    horizon: float | None
    progress: Progress = silent
    crew_solver: CrewSolver = field(default_factory=CrewSolver)

    @property
    def is_one_grouping(self) -> bool:
        """Tell whether the schedule is a single grouping by the paper's programme."""
        return self.horizon is None and isinstance(self.policy, PaperPolicy)

    def groups(
        self, state: State, opportunities: Sequence[Opportunity], rules: Rules | None = None
    ) -> Iterator[Group]:
        """Yield the occasions in order, or raise ConflictError if the rules cannot all be kept."""
        waiting = np.isfinite(self.policy.decomposition.due(state))
        for count in itertools.count():
            # One grouping holds two visits of a component, so frozen ones beyond that come first.
            if self.is_one_grouping and (rules is None or np.isinf(rules.latest[2:]).all()):
                yield from self._one_grouping(state, opportunities, rules)
                return
            occasion = self._decide(state, opportunities, rules)
            if occasion is None or self._ends(occasion, rules, count, bool(waiting.any())):
                return
            yield self._priced(state, occasion)
            if self.horizon:
                self.progress("Planning ahead", min(occasion.time / self.horizon, 1.0))
            waiting[occasion.components] = False
            state, opportunities = state.after(occasion), _left(opportunities, occasion)
            rules = rules and rules.after(occasion)

    def _ends(self, occasion: Occasion, rules: Rules | None, count: int, waiting: bool) -> bool:
        """Tell whether the schedule is complete. It never ends before a pinned or frozen visit."""
        if self.horizon is not None:
            last_pin = rules.pinned_times.max(initial=-np.inf) if rules else -np.inf
            return occasion.time > self.horizon * (1 + 1e-9) and occasion.time > last_pin + 1e-9
        demanded = rules is not None and np.isfinite(rules.latest).any()
        return not demanded and (not waiting or count >= _MOST_WITHOUT_HORIZON)

    def _one_grouping(
        self, state: State, opportunities: Sequence[Opportunity], rules: Rules | None
    ) -> list[Group]:
        system = self.policy.system
        if rules is None and np.isinf(system.max_interval).all():
            visits = self.policy.decomposition.tentative(state)
            return group(visits, Conditions(system.setup_cost, opportunities))
        rules = rules or Rules.unlimited(Calendar(), len(system))
        return self._under(state, opportunities, rules, self.policy.intervals).all()

    def _decide(
        self, state: State, opportunities: Sequence[Opportunity], rules: Rules | None
    ) -> Occasion | None:
        if rules is None:
            return self.policy.decide(state, opportunities)
        wanted = self.policy.intervals
        if not isinstance(self.policy, PaperPolicy):
            cheap = _cheap_times(rules, self._setup_cost)
            wanted = self._ages_wanted(state, [*opportunities, *cheap])
            if rules.crew:
                # The policy repeats fresh work to get all of it in step, which the crew cannot do.
                fresh = wanted < _FRESH * self.policy.intervals
                wanted = np.where(fresh, self.policy.intervals, wanted)
        grouping = self._under(state, opportunities, rules, wanted)
        first = replace(grouping, leeway=self.policy.leeway).first()
        return first.occasion if first else None

    def _under(
        self, state: State, opportunities: Sequence[Opportunity], rules: Rules, wanted: Floats
    ) -> ConstrainedGrouping:
        conditions = Conditions(self._setup_cost, opportunities, rules.calendar, rules.crew)
        return ConstrainedGrouping(
            self._for_fitting, state, rules, conditions, wanted, self.crew_solver
        )

    @cached_property
    def _for_fitting(self) -> Decomposition:
        """Price moves from another policy's own dates so that none of them looks like a gain.

        Each M gives way to the convex power law that has its value and slope at the interval.
        """
        if isinstance(self.policy, PaperPolicy):
            return self.policy.decomposition
        system, planned = self.policy.system, np.isfinite(self.policy.intervals)
        age = np.where(planned, self.policy.intervals, 1.0)
        cost = np.where(planned, system.model.cost(age), 0.0)
        shape = np.maximum(age * system.model.rate(age) / np.where(cost > 0, cost, np.inf), 1.1)
        convex = replace(system, model=MinimalRepair(age, shape, cost))
        return replace(self.policy.decomposition, system=convex)

    def _ages_wanted(self, state: State, opportunities: Sequence[Opportunity]) -> Floats:
        """Return the ages at which the policy, left alone, would next visit each component."""
        wanted, ahead = np.full(len(state.age), np.nan), state
        for _ in range(_LOOK_AHEAD):
            occasion = self.policy.decide(ahead, opportunities)
            if occasion is None:
                break
            new = occasion.components[np.isnan(wanted[occasion.components])]
            wanted[new] = state.age_at(occasion.time)[new]
            ahead, opportunities = ahead.after(occasion), _left(opportunities, occasion)
        later = np.maximum(self.policy.intervals, state.age_at(ahead.now))
        wanted = np.where(np.isnan(wanted), later, wanted)
        # What is overdue stays so, and keeps its claim to go first.
        return np.where(state.age >= wanted, np.minimum(wanted, self.policy.intervals), wanted)

    def _priced(self, state: State, occasion: Occasion) -> Group:
        """Return the occasion with each move counted from the visit's due time, as of today."""
        starts = np.full((1, len(state.age)), np.inf)
        starts[0, occasion.components] = state.last_visit[occasion.components]
        today = replace(state, now=0.0, age=state.age_at(0.0))
        visits = self.policy.decomposition.visits(today, starts, called_for=occasion.time)
        return Group(occasion.time, visits, occasion.opportunity)

    @property
    def _setup_cost(self) -> float:
        return self.policy.system.setup_cost


def _left(opportunities: Sequence[Opportunity], occasion: Occasion) -> list[Opportunity]:
    return [o for o in opportunities if o is not occasion.opportunity and o.end >= occasion.time]


def _cheap_times(rules: Rules, usual: float) -> list[Opportunity]:
    """Return pinned visits and cheap periods, which to a policy are opportunities."""
    day, setup_prices = rules.calendar.day, rules.calendar.setup_prices
    pins = [Opportunity(time, time) for time in rules.pinned_times.tolist()]
    cheap = [t for t in setup_prices if t.setup_cost < usual and t.last * day >= rules.opens]
    return pins + [Opportunity(t.first * day, t.last * day, t.setup_cost) for t in cheap]
