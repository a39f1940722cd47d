"""Report the long-term plan of each system, with all that a planner compares it with."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from functools import cache, partial

from xlmaint.planning.arrays import Ints
from xlmaint.planning.long_term.baselines import Practical, baselines, cost_curve, practical_plan
from xlmaint.planning.long_term.minima import FLOAT_ERROR
from xlmaint.planning.models import failure_under
from xlmaint.problems import Problem
from xlmaint.records import Component, blank_parameters, is_fixed_task
from xlmaint.results.deferral import deferred
from xlmaint.results.plans import Comparison, ComponentPlan, Plan, SystemPlan
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.doubts import doubts_of
from xlmaint.site.preparation import prepare
from xlmaint.site.spans import span_of
from xlmaint.site.systems import SiteSystem
from xlmaint.wording import listed, quote

WEEKS_FROM = 28
"""A base interval of at least this many days is rounded to whole weeks, a shorter one to days."""


def solve_site(site: CheckedSite) -> Plan:
    """Return the site's long-term plan, or raise InputError."""
    return long_term_plan(*prepare(site))


def long_term_plan(systems: Sequence[SiteSystem], notes: tuple[Problem, ...]) -> Plan:
    """Report the systems' plans. What they are compared with is worked out only if it is read."""
    unit = systems[0].site.clock.unit
    order = dict.fromkeys(each.system for each in systems[0].site.records.components)
    plans = {plan.system: plan for each in systems for plan in _system_plans(each)}
    in_order = tuple(plans[name] for name in order if name in plans)
    return Plan(time_unit=unit, systems=in_order, notes=notes)


def _system_plans(system: SiteSystem) -> Iterator[SystemPlan]:
    """Systems that are planned together have the bound and comparisons of all, in proportion."""
    plan, practical = system.plan, cache(partial(_practical, system))
    base, rates = plan.base_interval, system.arrays.cost_rates_or_limits(plan.intervals)
    components = cache(lambda: list(_component_plans(system, practical())))
    comparison = cache(lambda: _comparison(system, practical()))
    curve = cache(lambda: cost_curve(plan.candidates, base, plan.nesting) if base else [])

    def part(name: str, rows: Ints, cost_rate: float) -> SystemPlan:
        share = cost_rate / plan.cost_rate if plan.cost_rate else 1.0
        return SystemPlan(
            system=name,
            setup_cost=float(system.site.records.settings_of(name).setup_cost or 0),
            base_interval=base,
            cost_rate=cost_rate,
            lower_bound=share * plan.lower_bound,
            gap=plan.cost_rate / plan.lower_bound - 1 if plan.lower_bound else 0.0,
            proved_within=plan.proved_within,
            components=deferred(lambda: tuple(components()[at] for at in rows)),
            comparison=deferred(lambda: _scaled(comparison(), share)),
            cost_curve=deferred(lambda: tuple((at, share * cost) for at, cost in curve())),
        )

    for number, (name, rows) in enumerate(system.members.items()):
        if system.arrays.setups:
            yield part(name, rows, float(rates[rows].sum() + system.setup_rates[number].sum()))
        else:
            yield part(name, rows, plan.cost_rate)


def _scaled(comparison: Comparison, share: float) -> Comparison:
    costs = ("each_alone", "common_interval", "fixed_groups", "classic_iteration", "practical")
    return replace(comparison, **{name: share * getattr(comparison, name) for name in costs})


def _comparison(system: SiteSystem, practical: Practical | None) -> Comparison:
    base = system.plan.base_interval
    return Comparison(
        **asdict(baselines(system.plan)),
        practical=(practical or system.plan).cost_rate,
        practical_base_interval=practical.base_interval if practical and base else None,
    )


def _practical(system: SiteSystem) -> Practical | None:
    """Round the plan, unless there is nothing to round or a Max interval is shorter than a day."""
    day, base, candidates = system.clock.day, system.plan.base_interval, system.plan.candidates
    nesting = system.plan.nesting
    if base is not None:
        step = 7 * day if base >= WEEKS_FROM * day else day
        return practical_plan(candidates, base, step, nesting=nesting)
    if system.arrays.setup_cost == 0 and len(candidates.never):
        # With free set-ups any day will do, and each component is rounded on its own.
        return practical_plan(candidates, day, day, nearby=0, nesting=nesting)
    return None


def _component_plans(system: SiteSystem, practical: Practical | None) -> Iterator[ComponentPlan]:
    plan = system.plan
    rates = system.arrays.cost_rates_or_limits(plan.intervals)
    columns = (plan.multiples, plan.intervals, plan.candidates.own_best, rates)
    more = ((practical or plan).intervals, system.scale, system.shape)
    rows = zip(system.components, *(each.tolist() for each in (*columns, *more)), strict=True)
    doubts = doubts_of(system)
    for index, (component, multiple, interval, own_best, rate, rounded, scale, shape) in enumerate(
        rows
    ):
        own, blanks = callable(component.model), blank_parameters(component)
        fixed, doubt = is_fixed_task(component), doubts.get(index)
        remarks = [
            _limit_remark(system, index)
            if math.isfinite(interval)
            else f"Run to failure: {_why_never_visited(component, shape, own_best, rate)}.",
            f"{' and '.join(blanks).capitalize()} fitted from History." if blanks else "",
            doubt.in_words(system.clock.unit) if doubt else "",
            f"Its cost is on top of {listed(component.includes)}." if component.includes else "",
            f"Retires on {quote(component.retires)}, which only the Schedule counts."
            if component.retires
            else "",
        ]
        yield ComponentPlan(
            component=component.name,
            model="own model" if own else "fixed task" if fixed else str(component.model),
            multiple=multiple or None,
            interval=_finite(interval),
            own_best_interval=_finite(own_best),
            cost_rate=rate,
            practical_interval=_finite(rounded),
            scale=None if own or fixed else scale,
            shape=None if own or fixed else shape,
            fitted=bool(blanks),
            note=" ".join(filter(None, remarks)),
        )


def _limit_remark(system: SiteSystem, index: int) -> str:
    plan, component, base = system.plan, system.components[index], system.plan.base_interval or 0.0
    interval, own_best = plan.intervals[index], plan.candidates.own_best[index]
    limit, least = (
        system.arrays.max_interval[index],
        plan.nesting.shortest[index] if plan.nesting else 0,
    )
    if interval < least * (1 - 1e-9):
        return "Other limits leave no way to keep its Min interval."
    if own_best < least:
        return "Limited by Min interval."
    if not (own_best >= limit * (1 - FLOAT_ERROR) or limit - base < interval <= own_best):
        return ""
    by_use = limit < span_of(component.max_interval, system.clock).length
    return f"Limited by {'Max use' if by_use else 'Max interval'}."


def _why_never_visited(component: Component, shape: float, own_best: float, rate: float) -> str:
    failure = failure_under(component.model)
    if math.isfinite(own_best):
        return "what visits would save does not pay for the occasions"
    if component.repair_cost == 0 and failure:
        return "its failures cost nothing"
    if rate == 0:
        return "it does not wear. Its long-run cost of 0 leaves out real repairs"
    if failure not in (None, "hidden") and shape <= 1:
        return "it does not wear"
    return "visits would cost more than the failures that they prevent"


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
