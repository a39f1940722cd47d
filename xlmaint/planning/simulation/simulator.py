"""Put a policy to work in a future that it cannot see.

Costs are expected costs: s + M(age) at each visit, and the set-up at each occasion.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.policies.policy import Policy
from xlmaint.planning.policies.rolling import RollingPolicy
from xlmaint.planning.scheduling.costs import price
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.simulation.replanner import Replanner
from xlmaint.planning.state import Forecast, Occasion, Opportunity, State
from xlmaint.planning.system import System

CALENDAR: Final = "long-term"
COMPARED: Final = ("long-term", "paper", "adaptive")
"""These policies are compared, and savings are counted from the first."""

_SAME_MOMENT = 1e-9
"""Two events within this share of the time since the start happen together."""


class Spent(NamedTuple):
    """What was spent is split into set-ups, preventive work and failures. Occasions are counted."""

    setups: float
    preventive: float
    failures: float
    occasions: float

    @property
    def total(self) -> float:
        """Return the sum of the three costs."""
        return self.setups + self.preventive + self.failures


@dataclass(frozen=True, eq=False)
class Reports:
    """Reports hold what is known of the use at each of `times`, with a column for each component.

    It has been measured until `measured_until[k]`, and is expected to be `use[k]` from then on.
    """

    times: Floats
    measured_until: Floats
    use: Floats


@dataclass(frozen=True, eq=False)
class World:
    """A world is what will happen from time 0, with `age` and `last_visit`, until `end`.

    A policy learns of each of `opportunities` when it starts. Without `reports` it learns of each
    change in `use` as that happens.
    """

    age: Floats
    last_visit: Floats
    use: Forecast
    end: float
    opportunities: Sequence[Opportunity] = ()
    reports: Reports | None = None
    rules: Rules | None = None


class Ledger:
    """A ledger keeps the true ages in a world, and what has been spent there.

    A run seldom begins or ends just after everything was maintained. So an interval that is under
    way counts for its share of a whole one of the plan's, and no policy gains by putting work off
    until after the end.
    """

    def __init__(self, system: System, plan: LongTermPlan, world: World) -> None:
        self.last_visit = world.last_visit
        self.occasions: list[Occasion] = []
        self._system, self._use, self._end = system, world.use, world.end
        self._planned = np.isfinite(plan.intervals)
        self._intervals = np.where(self._planned, plan.intervals, 1.0)
        start, ends = State(0.0, world.age, world.last_visit, world.use), 0 * world.age + world.end
        self._scope = Scope(system, plan, start, (), world.rules or Rules(1.0, len(system)), ends)
        self._wear_when_new = -world.age
        self._at_start = self._under_way(0.0)

    def age_at(self, time: Floats | float) -> Floats:
        """Return each component's true age at a time since the last occasion."""
        return np.maximum(self._use.wear(time) - self._wear_when_new, 0.0)

    def record(self, occasion: Occasion) -> None:
        """Hold an occasion, which makes its components as good as new."""
        members = occasion.components
        self._wear_when_new[members] = self._use.wear(occasion.time)[members]
        self.last_visit = self.last_visit.copy()
        self.last_visit[members] = occasion.time
        self.occasions.append(occasion)

    def costs(self) -> Spent:
        """Return the costs from time 0 to the end, once every occasion has been recorded."""
        spent = np.array([*price(self._scope, self.occasions)[:3], len(self.occasions)])
        return Spent(*(spent + self._under_way(self._end) - self._at_start).tolist())

    def _under_way(self, time: float) -> Floats:
        system, intervals, planned = self._system, self._intervals, self._planned
        age = self.age_at(time)
        by_age = np.minimum(age / intervals, 1.0) * planned
        done = np.clip((time - self.last_visit) / system.max_interval, by_age, 1.0)
        so_far = system.model.cost(age)
        failures = np.where(planned & (by_age < 1), by_age * system.model.cost(intervals), so_far)
        # The most frequent work is what calls for the next occasion.
        frequent = planned & (
            intervals <= intervals[planned].min(initial=np.inf) * (1 + _SAME_MOMENT)
        )
        held = done[frequent].mean() if frequent.any() else 0.0
        work = system.preventive_cost @ done
        rules = self._scope.rules
        (setup_cost,) = rules.setup_costs(rules.days_of(np.array([time])), system.setup_cost)
        return np.array([setup_cost * held, work, (failures - so_far).sum(), held])


def simulate(policy: Policy, world: World, frozen_days: float = 0) -> Ledger:
    """Let the policy carry out its first occasion, unless news comes first and it decides again."""
    ledger = Ledger(policy.system, policy.plan, world)
    rules = world.rules or Rules(1.0, len(policy.system))
    planner: RollingPolicy | Replanner = Replanner(policy, rules, frozen_days)
    ruled = rules.every or frozen_days or policy.system.limits or policy.system.includes
    if isinstance(policy, RollingPolicy) and not ruled:
        planner = policy
    observer, now = _Observer(world, ledger), 0.0
    while True:
        state = observer.state(now)
        seen = state.at_normal_use() if policy.keeps_calendar and planner is policy else state
        occasion = planner.decide(seen, observer.opportunities(now))
        news, slack = observer.next_news(now), _SAME_MOMENT * now
        if occasion and (occasion.time < news - slack or occasion.time <= now + slack):
            now = min(occasion.time, news)
            ledger.record(replace(occasion, time=now))
            observer.use_up(occasion.opportunity)
        elif now < world.end:
            now = news
        else:
            return ledger


class _Observer:
    """An observer shows all that a policy gets to see of a world. Time only goes forward."""

    def __init__(self, world: World, ledger: Ledger) -> None:
        self._world, self._ledger = world, ledger
        self._times = world.reports.times if world.reports else world.use.starts
        self._to_come = sorted(
            world.opportunities, key=lambda opportunity: opportunity.start, reverse=True
        )
        self._open: list[Opportunity] = []

    def state(self, now: float) -> State:
        ledger, reports, latest = self._ledger, self._world.reports, self._reports_by(now) - 1
        if reports is None:
            use, age = self._world.use.factors[latest], ledger.age_at(now)
        else:
            use = reports.use[latest]
            measured = np.maximum(reports.measured_until[latest], ledger.last_visit)
            age = ledger.age_at(measured) + use * (now - measured)
        return State(now, age, ledger.last_visit, Forecast.constant(use))

    def opportunities(self, now: float) -> list[Opportunity]:
        while self._to_come and self._to_come[-1].start <= now:
            self._open.append(self._to_come.pop())
        self._open = [opportunity for opportunity in self._open if opportunity.end >= now]
        return self._open.copy()

    def use_up(self, used: Opportunity | None) -> None:
        self._open = [opportunity for opportunity in self._open if opportunity is not used]

    def next_news(self, now: float) -> float:
        """Return the time of the next report or opportunity, or else the end."""
        reports = self._times[self._reports_by(now) :][:1].tolist()
        return min([self._world.end, *reports, *(each.start for each in self._to_come[-1:])])

    def _reports_by(self, now: float) -> int:
        return int(self._times.searchsorted(now, side="right"))
