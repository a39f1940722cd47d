"""The long-term plan of each system, with all that a planner compares it with."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.baselines import Practical, baselines, cost_curve, practical_plan
from xlmaint.planning.long_term.minima import FLOAT_ERROR, Candidates, cost_rates_or_limits
from xlmaint.records import Component, Site
from xlmaint.results.schedules import Comparison, ComponentPlan, Plan, SystemPlan
from xlmaint.site.checks.components import blank_parameters
from xlmaint.site.clock import Clock
from xlmaint.site.fitting.pools import meter_units
from xlmaint.site.prepared import PreparedSite, PreparedSystem, prepare

# A base interval of at least this many days is rounded to whole weeks, a shorter one to days.
WEEKS_FROM = 28


def solve_site(site: Site) -> Plan:
    return long_term_plan(prepare(site, dated=False))


def long_term_plan(prepared: PreparedSite) -> Plan:
    systems = tuple(_system_plan(prepared, system) for system in prepared.systems)
    return Plan(time_unit=prepared.clock.unit, systems=systems, notes=prepared.notes)


def _system_plan(site: PreparedSite, prepared: PreparedSystem) -> SystemPlan:
    plan, candidates = prepared.plan, Candidates.of(prepared.system)
    base = plan.base_interval
    practical = _practical(prepared, candidates, site.clock)
    typed = [site.site.components[at] for at in prepared.positions]
    return SystemPlan(
        system=prepared.name,
        setup_cost=prepared.system.setup_cost,
        base_interval=base,
        cost_rate=plan.cost_rate,
        lower_bound=plan.lower_bound,
        gap=plan.cost_rate / plan.lower_bound - 1 if plan.lower_bound else 0.0,
        proved_within=plan.proved_within,
        components=tuple(
            _component_plans(prepared, typed, practical.intervals if practical else plan.intervals)
        ),
        comparison=Comparison(
            **asdict(baselines(candidates)),
            practical=practical.cost_rate if practical else plan.cost_rate,
            practical_base_interval=practical.base_interval if practical and base else None,
        ),
        cost_curve=tuple(cost_curve(candidates, base)) if base else (),
    )


def _practical(prepared: PreparedSystem, candidates: Candidates, clock: Clock) -> Practical | None:
    """None where there is nothing to round, or a Max interval is shorter than a day."""
    day, base = 1 / clock.days_per_unit, prepared.plan.base_interval
    if base is not None:
        return practical_plan(candidates, base, 7 * day if base >= WEEKS_FROM * day else day)
    if prepared.system.setup_cost == 0 and len(candidates.never):
        # With free set-ups any day will do, and each component is rounded on its own.
        return practical_plan(candidates, day, day, nearby=0)
    return None


def _component_plans(
    prepared: PreparedSystem, typed: list[Component], practical: Floats
) -> Iterator[ComponentPlan]:
    plan = prepared.plan
    rates = cost_rates_or_limits(prepared.system, plan.intervals)
    columns = (plan.multiples, plan.intervals, plan.own_best, rates, practical)
    rows = zip(prepared.components, typed, *(column.tolist() for column in columns), strict=True)
    for used, given, multiple, interval, own_best, rate, rounded in rows:
        own = callable(used.model)
        blanks = blank_parameters(given)
        remarks = [
            _remark(used, interval, own_best, rate, plan.base_interval or 0.0),
            f"{' and '.join(blanks).capitalize()} fitted from History." if blanks else "",
        ]
        yield ComponentPlan(
            component=used.name,
            model="own model" if own else str(used.model),
            multiple=multiple or None,
            interval=_finite(interval),
            own_best_interval=_finite(own_best),
            cost_rate=rate,
            practical_interval=_finite(rounded),
            scale=None if own else given.scale or (used.scale or 0.0) * meter_units(given),
            shape=None if own else used.shape,
            fitted=bool(blanks),
            note=" ".join(filter(None, remarks)),
        )


def _remark(
    component: Component, interval: float, own_best: float, rate: float, base: float
) -> str:
    if math.isfinite(interval):
        limit = component.max_interval or math.inf
        held = own_best >= limit * (1 - FLOAT_ERROR) or limit - base < interval <= own_best
        return "Limited by Max interval." if held else ""
    if math.isfinite(own_best):
        return "Run to failure: what visits would save does not pay for the occasions."
    if component.repair_cost == 0 and not callable(component.model):
        return "Run to failure: its failures cost nothing."
    if rate == 0:
        return "Run to failure: it does not wear. Its long-run cost of 0 leaves out real repairs."
    if component.model in ("minimal repair", "block replacement") and (component.shape or 0) <= 1:
        return "Run to failure: it does not wear."
    return "Run to failure: visits would cost more than the failures that they prevent."


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
