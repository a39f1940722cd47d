"""Split a checked site into systems, and give each its model and its long-term plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.models import build_model
from xlmaint.planning.models.deterioration import Deterioration
from xlmaint.planning.system import System
from xlmaint.problems import InputError, Place, Problem, condense, note, stop_on_errors
from xlmaint.records import Component, blank_parameters, scale_units
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.systems import SiteSystem
from xlmaint.wording import quote


def prepare(site: CheckedSite) -> tuple[list[SiteSystem], tuple[Problem, ...]]:
    """Return the systems, without what is retired, and all notes so far. Or raise InputError."""
    notes = stop_on_errors(site.problems)
    parameters = np.array([(c.scale, c.shape) for c in site.records.components], dtype=float)
    if blank := {at for at, component in site.in_service if blank_parameters(component)}:
        from xlmaint.site.fitting import fill_blanks

        notes = stop_on_errors([*notes, *condense(fill_blanks(site, blank, parameters))])

    members = defaultdict(list)
    for position, component in site.in_service:
        members[component.system].append(position)
    systems: list[SiteSystem] = []
    found: list[Problem] = []
    for name, positions in members.items():
        try:
            systems.append(_system(site, name, positions, parameters[positions]))
            found += _plan_notes(systems[-1])
        except InputError as error:
            found += error.problems
    return systems, stop_on_errors([*notes, *condense(found)])


def _system(site: CheckedSite, name: str, positions: list[int], parameters: Floats) -> SiteSystem:
    components = [site.records.components[at] for at in positions]
    try:
        model = _model_of(components, parameters)
    except ValueError as error:
        rows = zip(positions, components, parameters, strict=True)
        raise InputError(problem for row in rows for problem in _model_problem(*row)) from error
    arrays = System(
        model,
        np.array([component.preventive_cost for component in components], dtype=float),
        np.array([component.max_interval or np.inf for component in components], dtype=float),
        float(site.records.settings_of(name).setup_cost or 0),
    )
    scale, shape = parameters.T
    return SiteSystem(site, name, positions, scale, shape, arrays, optimal_plan(arrays))


def _model_of(components: Sequence[Component], parameters: Floats) -> Deterioration:
    scale = parameters[:, 0] / [scale_units(each) for each in components]
    repair_cost = np.array([each.repair_cost for each in components], dtype=float)
    return build_model([each.model for each in components], scale, parameters[:, 1], repair_cost)


def _model_problem(position: int, component: Component, parameters: Floats) -> Iterator[Problem]:
    try:
        _model_of([component], parameters[np.newaxis])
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
