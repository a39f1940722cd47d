"""Fill the Long-term plan and Systems sheets, and set the plan out as one flat table."""

from xlmaint.results.plans import ComponentPlan, Plan, SystemPlan
from xlmaint.site.clock import UNITS_PER_YEAR
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import MAX_CURVES
from xlmaint.tables.write.presentation import (
    RUN_TO_FAILURE,
    figure,
    fixed_length,
    share,
    system_name,
)
from xlmaint.wording import counted

_CHARTED_EXTRA = 0.25


def plan_table(plan: Plan) -> list[list[Cell]]:
    """Return a header, then a row for each component. Times and rates are in time units."""
    header: list[Cell] = ["Component", "Multiple", "Interval", "System", "Base interval"]
    header += ["Own best interval", "Cost rate", "Note"]
    return [header] + [
        [
            part.component,
            part.multiple,
            part.interval or RUN_TO_FAILURE,
            system.system,
            system.base_interval,
            part.own_best_interval,
            part.cost_rate,
            part.note,
        ]
        for system in plan.systems
        for part in system.components
    ]


def plan_blocks(plan: Plan, made: str) -> list[Block]:
    """Return the blocks of both sheets. `made` says when."""
    unit = plan.time_unit
    intervals = [
        _interval_row(system, part) for system in plan.systems for part in system.components
    ]
    return [
        layout.PLAN.heading(f"{layout.PLAN.purpose} {made}"),
        layout.PLAN_FIGURES.block([_figures(plan)], unit),
        layout.COMPARISON.block(_comparison(plan), unit),
        layout.PLAN_REMARK.block(_remark(plan)),
        layout.INTERVALS.block(intervals, unit),
        layout.SYSTEMS.heading(f"Every way to plan is given as a cost per {unit}. {made}"),
        layout.SYSTEM_ROWS.block([_system_row(plan, system) for system in plan.systems], unit),
        *_curves(plan),
    ]


def plan_headline(plan: Plan) -> str:
    """Sum up the plan in a line for Start."""
    yearly = UNITS_PER_YEAR[plan.time_unit]
    alone = sum(system.comparison.each_alone for system in plan.systems)
    pattern = counted(len(plan.systems), "system")
    if len(plan.systems) == 1 and (base := plan.systems[0].base_interval):
        pattern = f"An occasion every {figure(base)} {plan.time_unit}s"
    headline = f"{pattern}, costing {figure(plan.cost_rate * yearly)} a year"
    saving = alone - plan.cost_rate
    if saving > 1e-9 * alone:
        return f"{headline}: {figure(saving * yearly)} less than each component alone."
    return f"{headline}."


def _figures(plan: Plan) -> list[Cell]:
    bases: list[Cell] = ["See Systems"] * 2
    if len(plan.systems) == 1:
        (system,) = plan.systems
        bases = [system.base_interval or "none", system.comparison.practical_base_interval]
    bound = sum(system.lower_bound for system in plan.systems)
    return [*bases, plan.cost_rate, bound, share(_extra(plan.cost_rate, bound), bound)]


def _other_ways(system: SystemPlan) -> list[float]:
    """Return the cost of each other way to plan, in the order of `layout.WAYS`."""
    other = system.comparison
    return [
        other.practical,
        other.classic_iteration,
        other.fixed_groups,
        other.common_interval,
        other.each_alone,
    ]


def _extra(cost: float, best: float) -> float:
    return cost - best if abs(cost - best) > 1e-9 * best else 0.0


def _comparison(plan: Plan) -> list[list[Cell]]:
    best, yearly = plan.cost_rate, UNITS_PER_YEAR[plan.time_unit]
    rows: list[list[Cell]] = [["Optimal plan", best, best * yearly]]
    for index, way in enumerate(layout.WAYS):
        cost = sum(_other_ways(system)[index] for system in plan.systems)
        extra = _extra(cost, best)
        rows.append([way.header, cost, cost * yearly, extra * yearly, share(extra, best)])
    return rows


def _remark(plan: Plan) -> str | None:
    """Say why another way can show a negative extra cost, if one does."""
    if any(min(_other_ways(system)) < system.cost_rate * (1 - 1e-9) for system in plan.systems):
        return (
            "Another way can cost less, since this plan counts a set-up at every T, used or not. "
            "One common interval and fixed groups also overlook any Includes and Min interval."
        )
    return None


def _interval_row(system: SystemPlan, part: ComponentPlan) -> list[Cell]:
    return [
        part.component,
        system.system,
        part.multiple,
        part.interval or RUN_TO_FAILURE,
        part.practical_interval,
        part.own_best_interval,
        part.cost_rate,
        part.model,
        part.scale,
        part.shape,
        part.note,
    ]


def _system_row(plan: Plan, system: SystemPlan) -> list[Cell]:
    return [
        system_name(system.system, len(plan.systems)),
        len(system.components),
        system.setup_cost,
        system.base_interval,
        system.comparison.practical_base_interval,
        system.cost_rate,
        system.lower_bound,
        system.gap,
        *_other_ways(system),
    ]


def _curves(plan: Plan) -> list[Block]:
    """Return cost against T, as a share above the optimum, for the dearest systems."""
    charted = [system for system in plan.systems if system.cost_curve and system.cost_rate]
    names: list[list[Cell]] = []
    points: list[tuple[float, float]] = []
    for system in sorted(charted, key=lambda system: -system.cost_rate)[:MAX_CURVES]:
        name = system_name(system.system, len(plan.systems))
        names.append(
            [name, system.base_interval, 0, f"{name}: cost against T in {plan.time_unit}s"]
        )
        points += fixed_length(_near_the_optimum(system))
    return [layout.CURVE_NAMES.block(names), layout.COST_CURVES.block(points)]


def _near_the_optimum(system: SystemPlan) -> list[tuple[float, float]]:
    """Return the curve less its steep ends, which would flatten all that lies between them."""
    curve = [(base, cost / system.cost_rate - 1) for base, cost in system.cost_curve]
    near = [index for index, (_, extra) in enumerate(curve) if extra <= _CHARTED_EXTRA]
    return curve[max(near[0] - 1, 0) : near[-1] + 2] if near else curve
