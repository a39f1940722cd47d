"""A checked site, split into systems, each with its model and its long-term plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlmaint.planning.long_term.minima import cost_rates_or_limits
from xlmaint.planning.long_term.optimum import LongTermPlan, optimal_plan
from xlmaint.planning.models import Deterioration, build_model
from xlmaint.planning.system import System
from xlmaint.problems import InputError, Place, Problem, stop_on_errors
from xlmaint.records import Component, Settings, Site
from xlmaint.site.checks import check_site
from xlmaint.site.clock import Clock
from xlmaint.site.fitting import fill_blanks
from xlmaint.site.fitting.pools import meter_units
from xlmaint.site.service import planned_positions, service_of
from xlmaint.site.wear import Wear, wear_of
from xlmaint.wording import condense, note, quote


@dataclass(frozen=True, eq=False)
class PreparedSystem:
    """`positions` are places in `site.components`.

    `components` are those same ones, with their blanks filled and every scale in time.
    """

    name: str
    positions: list[int]
    components: list[Component]
    settings: Settings
    system: System
    plan: LongTermPlan


@dataclass(frozen=True, eq=False)
class PreparedSite:
    """`wear` has one entry for each of `site.components` if the site is dated, and else none."""

    site: Site
    clock: Clock
    systems: list[PreparedSystem]
    wear: list[Wear]
    notes: tuple[Problem, ...]


def prepare(site: Site, *, dated: bool) -> PreparedSite:
    """Leaves out retired components. `dated` also needs every age. Raises InputError."""
    problems = list(stop_on_errors(check_site(site, "replan" if dated else "solve")))
    clock = Clock.of(site.settings)
    wear = wear_of(site, clock) if dated else []
    in_service = planned_positions(service_of(site, clock))
    filled, found = fill_blanks(site, clock, in_service, wear)
    problems += found
    stop_on_errors(problems)

    members: dict[str, dict[int, Component]] = defaultdict(dict)
    for at in in_service:
        component = filled.get(at, site.components[at])
        members[component.system][at] = _with_scale_in_time(component)
    systems, found = [], []
    for name, components in members.items():
        try:
            systems.append(_solve(name, components, site.settings_of(name)))
            found += _plan_notes(systems[-1])
        except InputError as error:
            found += error.problems
    return PreparedSite(site, clock, systems, wear, stop_on_errors(problems + condense(found)))


def _with_scale_in_time(component: Component) -> Component:
    if component.scale_in == "time" or component.scale is None:
        return component
    return replace(component, scale=component.scale / meter_units(component), scale_in="time")


def _solve(name: str, members: dict[int, Component], settings: Settings) -> PreparedSystem:
    components = list(members.values())
    try:
        model = _model_of(components)
    except ValueError as error:
        raise InputError(_model_problems(members)) from error
    system = System(
        model,
        np.array([component.preventive_cost for component in components], dtype=float),
        np.array([component.max_interval or np.inf for component in components], dtype=float),
        float(settings.setup_cost or 0),
    )
    return PreparedSystem(name, list(members), components, settings, system, optimal_plan(system))


def _model_of(components: Sequence[Component]) -> Deterioration:
    numbers = [(each.scale, each.shape, each.repair_cost) for each in components]
    return build_model([each.model for each in components], *np.array(numbers, dtype=float).T)


def _model_problems(members: dict[int, Component]) -> Iterator[Problem]:
    for at, component in members.items():
        try:
            _model_of([component])
        except ValueError as error:
            own = callable(component.model)
            yield Problem(
                Place("components", at, "model" if own else "shape"),
                f"{quote(component.name)} cannot be planned. {error}",
                "Give the expected cost up to each age." if own else "Correct the Shape.",
            )


def _plan_notes(prepared: PreparedSystem) -> Iterator[Problem]:
    free = cost_rates_or_limits(prepared.system, prepared.plan.intervals) == 0
    for index in np.flatnonzero(free & np.isinf(prepared.plan.intervals)):
        component = prepared.components[index]
        own = callable(component.model)
        if own or component.repair_cost:
            yield note(
                Place("components", prepared.positions[index], "model" if own else "shape"),
                f"{quote(component.name)} fails ever less often with age, so it runs to failure "
                "and counts as 0 in the long run. Its real repairs are missing from the cost.",
                "Budget for them separately, or give it a Max interval.",
            )
