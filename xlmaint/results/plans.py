"""Hold the long-term plan. Intervals are in time units, and cost rates in money per time unit."""

from dataclasses import dataclass, field

from xlmaint.problems import Problem
from xlmaint.records import TimeUnit
from xlmaint.results.deferral import Deferring
from xlmaint.results.text_table import text_table
from xlmaint.wording import figure, of_system


@dataclass(frozen=True, kw_only=True)
class ComponentPlan:
    """The long-term plan maintains a component at a fixed interval, or runs it to failure.

    Attributes:
        component, model: The names of the component and of its model.
        multiple: It is visited at every so many occasions. None if there is no such count.
        interval: The time units between its visits. None if it runs to failure.
        own_best_interval, practical_interval: That if set-ups were free, and in the practical plan.
        cost_rate: Its visits and expected failures, in money per time unit.
        scale, shape: As typed or fitted, the scale in the unit that its `scale_in` names.
        fitted: Whether either of those two comes from the history.
        note: Sentences on what was fitted, or on why it runs to failure.
    """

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
    """The other ways to plan the same system each have a cost, in money per time unit.

    Attributes:
        each_alone: The cost if every visit pays its own set-up.
        common_interval: The cost if everything is done at every occasion.
        fixed_groups, fixed_group_count: The cost and number of groups that never share a set-up.
        classic_iteration: The cost after improving the base interval and the multiples in turn.
        practical, practical_base_interval: The cost, and the base interval in time units, if that
            is whole days or weeks.
    """

    each_alone: float
    common_interval: float
    fixed_groups: float
    classic_iteration: float
    practical: float
    practical_base_interval: float | None
    fixed_group_count: int = 0


@dataclass(frozen=True, kw_only=True)
class SystemPlan(Deferring):
    """A system's plan is an occasion at every base interval, and a multiple for each component.

    Attributes:
        system, setup_cost: The system's name, and the money that one of its set-ups costs.
        base_interval: The time units between occasions. None if there are no common ones.
        cost_rate, lower_bound: The plan's cost, and the least of any, in money per time unit.
        gap: The share by which the cost exceeds that bound.
        components, comparison: Each `ComponentPlan`, and the `Comparison` with other ways to plan.
        cost_curve: Pairs of a base interval and the least cost rate at it.
        proved_within: No other base interval or multiples are cheaper by more than this share.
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
class Plan:
    """A plan holds the optimal long-term intervals of each system. It prints as a table.

    Attributes:
        time_unit: The unit of every interval and cost rate.
        systems: A `SystemPlan` for each system.
        notes: A `Problem` for each thing that was assumed.

    >>> round(xlmaint.solve([pump], 300).cost_rate, 2)
    40.0
    """

    time_unit: TimeUnit
    systems: tuple[SystemPlan, ...]
    notes: tuple[Problem, ...]

    @property
    def cost_rate(self) -> float:
        """Return the cost of all systems, in money per time unit."""
        return sum(system.cost_rate for system in self.systems)

    def __str__(self) -> str:
        return "\n\n".join(_summary(system, self.time_unit) for system in self.systems)


def _summary(plan: SystemPlan, unit: str) -> str:
    pattern = "no common occasions"
    if plan.base_interval is not None:
        pattern = f"an occasion every {figure(plan.base_interval)} {unit}s"
    rows = [
        (each.component, each.multiple, each.interval, each.own_best_interval, each.note)
        for each in plan.components
    ]
    return (
        f"Long-term plan{of_system(plan.system)}: {pattern}.\n"
        f"Cost per {unit}: {figure(plan.cost_rate)}, {plan.gap:.2%} above the lower bound. "
        f"Each alone: {figure(plan.comparison.each_alone)}. "
        f"One common interval: {figure(plan.comparison.common_interval)}.\n"
        + text_table(["Component", "Multiple", "Interval", "Own best", "Note"], rows)
    )
