"""The long-term plan and the schedule, as frozen values. Times and rates are in time units."""

import datetime
from dataclasses import dataclass, field

from xlmaint.problems import Problem
from xlmaint.records import PolicyName, TimeUnit
from xlmaint.results.printable import Printable


@dataclass(frozen=True, kw_only=True)
class ComponentPlan:
    """`interval` is None for run to failure; `multiple` also where there is no base interval."""

    component: str
    model: str
    multiple: int | None
    interval: float | None
    own_best_interval: float | None
    cost_rate: float
    practical_interval: float | None
    scale: float | None
    shape: float | None
    fitted: bool
    note: str


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The cost rates of the other ways to plan the same system."""

    each_alone: float
    common_interval: float
    fixed_groups: float
    classic_iteration: float
    practical: float
    practical_base_interval: float | None
    fixed_group_count: int = 0


@dataclass(frozen=True, kw_only=True)
class SystemPlan:
    """`gap` is the share by which the cost exceeds the lower bound on any policy.

    No other base interval or multiples are cheaper by more than the share `proved_within`.
    `cost_curve` pairs base intervals with the least cost rate at each; it is empty without one.
    """

    system: str
    setup_cost: float
    base_interval: float | None
    cost_rate: float
    lower_bound: float
    gap: float
    components: tuple[ComponentPlan, ...]
    comparison: Comparison
    cost_curve: tuple[tuple[float, float], ...] = field(repr=False)
    proved_within: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Plan(Printable):
    """The optimal long-term plan of each system."""

    time_unit: TimeUnit
    systems: tuple[SystemPlan, ...]
    notes: tuple[Problem, ...]

    @property
    def cost_rate(self) -> float:
        return sum(system.cost_rate for system in self.systems)


@dataclass(frozen=True, kw_only=True)
class Activity:
    """One component's visit. `visit` counts its visits from 1; `penalty` is what the move costs.

    `previous_date` is where the last schedule had this visit, if it had it.
    """

    component: str
    visit: int
    due_date: datetime.date | None
    due_time: float | None
    penalty: float
    overdue: bool
    reason: str
    preventive_cost: float
    hours: float | None
    previous_date: datetime.date | None


@dataclass(frozen=True, kw_only=True)
class Occasion:
    """`cost` is the set-up and the preventive work. It can slip from `earliest` to `latest`."""

    date: datetime.date
    time: float
    opportunity: str | None
    setup_cost: float
    cost: float
    hours: float | None
    earliest: datetime.date
    latest: datetime.date
    activities: tuple[Activity, ...]


@dataclass(frozen=True, kw_only=True)
class ComponentState:
    """`note` says why a component has no visit: idle, run to failure, or due later."""

    component: str
    age: float
    use: float
    interval: float | None
    due_date: datetime.date | None
    note: str


@dataclass(frozen=True, kw_only=True)
class MonthlySpending:
    """Expected spending in the month that begins on `month`."""

    month: datetime.date
    setups: float
    preventive: float
    failures: float


@dataclass(frozen=True, kw_only=True)
class SystemSchedule:
    """`savings` is against doing each activity alone when due.

    `rules_cost` is against the plan without the planner's rules, and None if there are none.
    `crew_gap` is how far from proved the crew's plan was left, as a share, where that was needed.
    """

    system: str
    policy: PolicyName
    savings: float
    rules_cost: float | None
    crew_gap: float | None
    components: tuple[ComponentState, ...]
    occasions: tuple[Occasion, ...]
    spending: tuple[MonthlySpending, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Schedule(Printable):
    """The dated occasions of each system, and the long-term plan behind them."""

    today: datetime.date
    systems: tuple[SystemSchedule, ...]
    plan: Plan = field(repr=False)
    notes: tuple[Problem, ...]

    @property
    def savings(self) -> float:
        return sum(system.savings for system in self.systems)

    @property
    def time_unit(self) -> TimeUnit:
        return self.plan.time_unit
