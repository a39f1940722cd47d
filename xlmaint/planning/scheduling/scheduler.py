"""A system's schedule: one grouping, or step 5 of replanning repeated up to a horizon."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.calendar import Calendar
from xlmaint.planning.models import MinimalRepair
from xlmaint.planning.policies.fixed_calendar import FixedCalendar
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions, Group
from xlmaint.planning.policies.paper.paper_policy import PaperPolicy
from xlmaint.planning.policies.paper.visits import Decomposition
from xlmaint.planning.policies.policy import Policy
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.constrained_grouping import ConstrainedGrouping
from xlmaint.planning.scheduling.crew import CrewSolver
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.planning.state import Occasion, Opportunity, State

_LOOK_AHEAD = 3
"""Occasions of a policy's own that are fitted to the rules at each step."""
_MOST_WITHOUT_HORIZON = 100
_FRESH = 0.35
"""Of a component's interval."""


@dataclass(frozen=True)
class Scheduler:
    """Times count from today. With no `horizon`, the paper's policy gives one grouping, and the
    others roll until every component has had its visit."""

    policy: Policy
    decomposition: Decomposition
    horizon: float | None
    progress: Progress = silent
    crew_solver: CrewSolver = field(default_factory=CrewSolver)

    @property
    def is_one_grouping(self) -> bool:
        return self.horizon is None and isinstance(self.policy, PaperPolicy)

    def groups(
        self, state: State, opportunities: Sequence[Opportunity], rules: Rules | None = None
    ) -> Iterator[Group]:
        """The occasions in order. Raises ConflictError if the rules cannot all be kept."""
        waiting = np.isfinite(self.decomposition.current_cycles(state).due(state))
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
        """A schedule is never cut off before a visit that is pinned or frozen."""
        if self.horizon is not None:
            last_pin = rules.pinned_times.max(initial=-np.inf) if rules else -np.inf
            return occasion.time > self.horizon * (1 + 1e-9) and occasion.time > last_pin + 1e-9
        demanded = rules is not None and np.isfinite(rules.latest).any()
        return not demanded and (not waiting or count >= _MOST_WITHOUT_HORIZON)

    def _one_grouping(
        self, state: State, opportunities: Sequence[Opportunity], rules: Rules | None
    ) -> list[Group]:
        system = self.decomposition.system
        if rules is None and np.isinf(system.max_interval).all():
            return group(
                self.decomposition.tentative(state), Conditions(system.setup_cost, opportunities)
            )
        rules = rules or Rules.unlimited(Calendar(), len(system))
        return self._under(state, opportunities, rules, self.policy.intervals).all()

    def _decide(
        self, state: State, opportunities: Sequence[Opportunity], rules: Rules | None
    ) -> Occasion | None:
        if rules is None:
            return self.policy.decide(state, opportunities)
        wanted = self.policy.intervals
        if not isinstance(self.policy, PaperPolicy):
            wanted = self._ages_wanted(
                state, [*opportunities, *_cheap_times(rules, self._setup_cost)]
            )
            if rules.crew:
                # The policy repeats fresh work to get all of it in step, which the crew cannot do.
                wanted = np.where(
                    wanted < _FRESH * self.policy.intervals, self.policy.intervals, wanted
                )
        first = replace(
            self._under(state, opportunities, rules, wanted), leeway=self._leeway
        ).first()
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
        """Prices moves from another policy's own dates, so none of them may look like a gain.

        Each M gives way to the convex power law that has its value and slope at the interval.
        """
        if isinstance(self.policy, PaperPolicy):
            return self.decomposition
        system, planned = self.decomposition.system, np.isfinite(self.policy.intervals)
        age = np.where(planned, self.policy.intervals, 1.0)
        cost = np.where(planned, system.model.cost(age), 0.0)
        shape = np.maximum(age * system.model.rate(age) / np.where(cost > 0, cost, np.inf), 1.1)
        convex = replace(system, model=MinimalRepair(age, shape, cost))
        return replace(self.decomposition, system=convex)

    def _ages_wanted(self, state: State, opportunities: Sequence[Opportunity]) -> Floats:
        """The ages at which the policy, left alone, would next visit each component."""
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
        """The decision with each move counted from the activity's own due time, as of today."""
        cycles = self.decomposition.current_cycles(state).take(occasion.components)
        today = replace(state, now=0.0)
        visits = self.decomposition.visits(today, cycles.called_for(today, occasion.time))
        return Group(occasion.time, visits, occasion.opportunity)

    @property
    def _leeway(self) -> float:
        """The paper's policy has yet to group; the others have, and a calendar keeps its dates."""
        if isinstance(self.policy, FixedCalendar):
            return 0.0
        return 0.7 if isinstance(self.policy, PaperPolicy) else 0.4

    @property
    def _setup_cost(self) -> float:
        return self.decomposition.system.setup_cost


def _left(opportunities: Sequence[Opportunity], occasion: Occasion) -> list[Opportunity]:
    return [o for o in opportunities if o is not occasion.opportunity and o.end >= occasion.time]


def _cheap_times(rules: Rules, usual: float) -> list[Opportunity]:
    """To a policy, a pinned visit and a cheap period are opportunities."""
    day, setup_prices = rules.calendar.day, rules.calendar.setup_prices
    pins = [Opportunity(time, time) for time in rules.pinned_times.tolist()]
    cheap = [t for t in setup_prices if t.setup_cost < usual and t.last * day >= rules.opens]
    return pins + [Opportunity(t.first * day, t.last * day, t.setup_cost) for t in cheap]
