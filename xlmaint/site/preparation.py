"""Split a checked site into systems, and give each its model and its long-term plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import optimal_plan, side_by_side
from xlmaint.planning.setups import OWN, Setups
from xlmaint.planning.system import System
from xlmaint.problems import InputError, Place, Problem, condense, note, stop_on_errors
from xlmaint.records import Component, blank_parameters, is_fixed_task, shape_of
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.doubts import worth_finding_out
from xlmaint.site.needs import linked
from xlmaint.site.systems import SiteSystem
from xlmaint.site.task_limits import longest, margins, most_use, shortest
from xlmaint.site.wear import Fitted, model_of, scale_for
from xlmaint.wording import quote


def prepare(site: CheckedSite) -> tuple[list[SiteSystem], tuple[Problem, ...]]:
    """Return the systems, without what is retired, and all notes so far. Or raise InputError.

    Systems that share a set-up come as one.
    """
    notes = stop_on_errors(site.problems)
    parameters = np.array([(c.scale, shape_of(c)) for c in site.records.components], dtype=float)
    fitted: dict[int, Fitted] = {}
    if blank := {at for at, component in site.in_service if blank_parameters(component)}:
        from xlmaint.site.fitting import fill_blanks

        notes = stop_on_errors([*notes, *condense(fill_blanks(site, blank, parameters, fitted))])

    for position, component in site.in_service:
        if is_fixed_task(component):
            parameters[position] = 1.0
        elif component.mean_life:
            parameters[position, 0] = scale_for(component.mean_life, parameters[position, 1])

    every = [position for position, _ in site.in_service]
    own = [[every[at] for at in rows] for rows in site.needs.systems_of(every).values()]
    systems: list[SiteSystem] = []
    found: list[Problem] = []
    for numbers in linked(own, site.needs.of_setups):
        positions = [position for number in numbers for position in own[number]]
        try:
            systems.append(_system(site, positions, parameters[positions], fitted))
            found += _plan_notes(systems[-1])
        except InputError as error:
            found += error.problems
    found += worth_finding_out(systems)
    return systems, stop_on_errors([*notes, *condense(found)])


def with_their_crews(systems: Sequence[SiteSystem]) -> Iterator[SiteSystem]:
    """Yield as one the systems that share a crew. Each keeps its own long-term plan."""
    site = systems[0].site
    for numbers in linked([each.positions for each in systems], site.needs.of_crews):
        parts = tuple(systems[number] for number in numbers)
        positions = [position for each in parts for position in each.positions]
        if not any(marks[positions].any() for marks in site.needs.of_crews):
            yield parts[0]
            continue
        parameters = np.hstack([[each.scale, each.shape] for each in parts]).T
        arrays = _arrays(site, positions, parameters, site.needs.setups_of(positions))
        plan = side_by_side(arrays, [each.plan for each in parts])
        yield SiteSystem(site, positions, parameters, arrays, plan, {}, parts=parts)


def each_on_its_own(system: SiteSystem) -> Iterator[SiteSystem]:
    """Yield each of several systems with one set-up, which has its part of all that it needs."""
    if system.arrays.setups is None:
        yield system
        return
    rates, base = system.setup_rates, system.plan.base_interval or 0.0
    for number, rows in enumerate(system.members.values()):
        positions, parameters = [system.positions[at] for at in rows], system.parameters[rows]
        parts = rates[number] * base * np.gcd.reduce(system.plan.multiples[rows])
        others = [
            (s, part)
            for s, part in zip(system.arrays.setups.every, parts, strict=True)
            if s.kind != OWN
        ]
        cost = system.arrays.setups.costs[number] + sum(part for _, part in others)
        arrays = replace(_arrays(system.site, positions, parameters, None), setup_cost=float(cost))
        plan = optimal_plan(
            arrays, shortest([system.components[at] for at in rows], system.clock).length
        )
        yield SiteSystem(system.site, positions, parameters, arrays, plan, {}, stands_for=others)


def _system(
    site: CheckedSite, positions: list[int], parameters: Floats, fitted: dict[int, Fitted]
) -> SiteSystem:
    setups = site.needs.setups_of(positions)
    arrays = _arrays(site, positions, parameters, setups if len(setups) > 1 else None)
    components = [site.records.components[at] for at in positions]
    plan = optimal_plan(arrays, shortest(components, site.clock).length)
    rivals = {index: fitted[at] for index, at in enumerate(positions) if at in fitted}
    return SiteSystem(site, positions, parameters, arrays, plan, rivals)


def _arrays(
    site: CheckedSite, positions: list[int], parameters: Floats, setups: Setups | None
) -> System:
    components = [site.records.components[at] for at in positions]
    costs, includes = site.families.net_costs[positions], site.families.includes(positions)
    try:
        model = model_of(components, parameters, costs)
    except ValueError as error:
        rows = zip(positions, components, parameters, strict=True)
        raise InputError(problem for row in rows for problem in _model_problem(*row)) from error
    by_use = most_use(components, margins(site, components))
    limit = np.minimum(longest(components, site.clock).length, by_use)
    setup_cost = site.records.settings_of(components[0].system).setup_cost or 0
    if setups:
        setup_cost = sum(each.cost * each.days.max() for each in setups.every)
    return System(model, costs, limit, float(setup_cost), includes=includes, setups=setups)


def _model_problem(position: int, component: Component, parameters: Floats) -> Iterator[Problem]:
    try:
        model_of([component], parameters[np.newaxis], np.zeros(1))
    except ValueError as error:
        own = callable(component.model)
        yield Problem(
            Place("components", position, "model" if own else "shape"),
            f"{quote(component.name)} cannot be planned. {error}",
            "Give the expected cost up to each age." if own else "Correct the Shape.",
        )


def _plan_notes(system: SiteSystem) -> Iterator[Problem]:
    intervals = system.plan.intervals
    free = system.arrays.cost_rates_or_limits(intervals) == 0
    for index in np.flatnonzero(free & np.isinf(intervals)).tolist():
        component = system.components[index]
        own = callable(component.model)
        if own or component.repair_cost:
            yield note(
                system.place(index, "model" if own else "shape"),
                f"{quote(component.name)} fails ever less often with age, so it runs to failure "
                "and counts as 0 in the long run. Its real repairs are missing from the cost.",
                "Budget for them separately, or give it a Max interval.",
            )
