"""Split a checked site into systems, and give each its model and its long-term plan."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.system import System
from xlmaint.problems import InputError, Place, Problem, condense, note, stop_on_errors
from xlmaint.records import Component, blank_parameters, is_fixed_task, shape_of
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.doubts import worth_finding_out
from xlmaint.site.systems import SiteSystem
from xlmaint.site.task_limits import longest, most_use, shortest
from xlmaint.site.wear import Fitted, model_of, scale_for
from xlmaint.wording import quote


def prepare(site: CheckedSite) -> tuple[list[SiteSystem], tuple[Problem, ...]]:
    """Return the systems, without what is retired, and all notes so far. Or raise InputError."""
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

    members = defaultdict(list)
    for position, component in site.in_service:
        members[component.system].append(position)
    systems: list[SiteSystem] = []
    found: list[Problem] = []
    for name, positions in members.items():
        try:
            systems.append(_system(site, name, positions, parameters[positions], fitted))
            found += _plan_notes(systems[-1])
        except InputError as error:
            found += error.problems
    found += worth_finding_out(systems)
    return systems, stop_on_errors([*notes, *condense(found)])


def _system(
    site: CheckedSite,
    name: str,
    positions: list[int],
    parameters: Floats,
    fitted: dict[int, Fitted],
) -> SiteSystem:
    components = [site.records.components[at] for at in positions]
    costs, settings = site.families.net_costs[positions], site.records.settings_of(name)
    try:
        model = model_of(components, parameters, costs)
    except ValueError as error:
        rows = zip(positions, components, parameters, strict=True)
        raise InputError(problem for row in rows for problem in _model_problem(*row)) from error
    limit = np.minimum(
        longest(components, site.clock).length, most_use(components, settings.use_margin)
    )
    includes = site.families.includes(positions)
    arrays = System(model, costs, limit, float(settings.setup_cost or 0), includes=includes)
    plan = optimal_plan(arrays, shortest(components, site.clock).length)
    rivals = {index: fitted[at] for index, at in enumerate(positions) if at in fitted}
    scale, shape = parameters.T
    return SiteSystem(site, name, positions, scale, shape, arrays, plan, rivals)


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
