"""Check the components and the settings."""

import math
import unicodedata
from collections.abc import Iterator

from xlmaint.planning.models import failure_under
from xlmaint.problems import Place, Problem, note
from xlmaint.records import SHAPES, Component, blank_parameters, is_fixed_task, shape_of
from xlmaint.site.checks.context import Context
from xlmaint.wording import label, listed, quote

# Use this many times normal was probably meant as a percentage, or is in another unit.
SUSPICIOUS_USE = 5.0


def name_key(name: str) -> str:
    """Return a key that is the same for names that a spreadsheet could not tell apart."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def check_names(context: Context) -> Iterator[Problem]:
    """Find components of one name, and systems or types that may be misspelt."""
    first: dict[str, int] = {}
    for position, component in enumerate(context.records.components):
        earlier = first.setdefault(name_key(component.name), position)
        if earlier != position:
            yield Problem(
                Place("components", position, "name"),
                f"Two components are called {quote(component.name)}.",
                "Give each a name of its own, or delete the duplicate row.",
                also=(Place("components", earlier, "name"),),
            )
    yield from _alike(context, "system")
    yield from _alike(context, "type")
    if len(context.systems) > 1:
        yield from context.note_on(
            [position for position, component in context.in_service if not component.system],
            "system",
            "System is blank for {}, so no set-up is shared with the named systems.",
            "Fill in System on every row.",
        )


def _alike(context: Context, field: str) -> Iterator[Problem]:
    """Note names that look alike, since a slip would quietly make two systems or types of one."""
    first: dict[str, int] = {}
    for position, component in enumerate(context.records.components):
        first.setdefault(getattr(component, field) or "", position)
    spellings: dict[tuple[str, str], str] = {}
    for name, position in first.items():
        key = name_key(name)
        letters, digits = sorted(filter(str.isalpha, key)), filter(str.isdigit, key)
        other = spellings.setdefault(("".join(letters), "".join(digits)), name)
        if other != name and len(letters) > 2:
            yield note(
                Place("components", position, field),
                f"The {field}s {quote(other)} and {quote(name)} look alike, but count as two.",
                "If they are one, spell them the same.",
                Place("components", first[other], field),
            )


def check_settings(context: Context) -> Iterator[Problem]:
    """Find settings for an unknown system, and those that may not differ between systems."""
    site = context.records
    for system, settings in site.system_settings.items():
        yield from context.unknown_system(Place("settings", system, "system"), system)
        for field in ("time_unit", "today"):
            if getattr(settings, field) != getattr(site.settings, field):
                yield Problem(
                    Place("settings", system, field),
                    f"{label(field)} cannot differ from one system to another.",
                    "Give it once, for all systems.",
                )


def check_scale_units(context: Context) -> Iterator[Problem]:
    """Find figures in meter units that nothing turns into time."""
    for position, component in context.in_service:
        needs_pace = component.max_use or (
            component.scale_in == "meter" and not is_fixed_task(component)
        )
        unreadable = Place("components", position, "max_use") in context.flawed
        if needs_pace and component.normal_use is None and not unreadable:
            yield missing_normal_use(position, component)


def missing_normal_use(position: int, component: Component) -> Problem:
    """Return the error for a component that needs a Normal use and has none."""
    return Problem(
        Place("components", position, "normal_use"),
        f"{quote(component.name)} has no Normal use, which turns meter units into age.",
        "Under Normal use, give what its meter counts in one time unit of normal use.",
    )


def check_costs(context: Context) -> Iterator[Problem]:
    """Find costs that are missing, or that leave no best plan."""
    if all(context.service.is_retired(each.name) for each in context.records.components):
        yield Problem(
            Place("components"),
            "Every component is retired, so there is nothing to schedule.",
            "Add a component, or take a retired row out of History.",
            "error" if context.dated else "note",
        )
    yield from _missing_setup_costs(context)
    for position, component in context.in_service:
        unfailing = callable(component.model) or is_fixed_task(component)
        needed = ("preventive_cost", "repair_cost")[: 1 if unfailing else 2]
        for field in needed:
            if getattr(component, field) is None:
                yield Problem(
                    Place("components", position, field),
                    f"{label(field)} is blank for {quote(component.name)}.",
                    "Give the cost. A blank is never taken as 0." + _other_way(component, field),
                )
        free = context.families.net_costs[position] == 0 and _can_gain_from_visits(component)
        if free and _has_free_setups(context, position):
            yield Problem(
                Place("components", position, "preventive_cost"),
                f"Preventive cost{', less its jobs,' * bool(component.includes)} and Set-up cost "
                f"are both 0 for {quote(component.name)}, so it would be maintained without pause.",
                "Make one of the two more than 0.",
            )


def check_fit_data(context: Context) -> Iterator[Problem]:
    """Find each blank Scale or Shape that has no failures to be fitted from."""
    if context.is_flawed("history", "event") or context.is_flawed("history", "component"):
        return
    failed = {event.component for event in context.records.history if event.event == "failure"}
    failed |= {context.component_speller.answers.get(name) or name for name in failed}
    types = {context.by_name[name].type for name in failed if name in context.by_name}
    for position, component in context.in_service:
        if component.name in failed or (component.type and component.type in types):
            continue
        for field in blank_parameters(component):
            yield Problem(
                Place("components", position, field),
                f"{label(field)} is blank for {quote(component.name)}, and History has no "
                "failures to fit it from.",
                "Type its value, or list failures of this component or of its Type in History."
                + _other_way(component, field),
            )


def check_expected_use(context: Context) -> Iterator[Problem]:
    """Note an Expected use that is probably no factor."""
    yield from context.note_on(
        [at for at, each in context.in_service if (each.expected_use or 0) >= SUSPICIOUS_USE],
        "expected_use",
        "Expected use is many times normal for {}.",
        "It is a factor, not meter units: for 80% type 0.8.",
    )


def _has_free_setups(context: Context, position: int) -> bool:
    site, needs = context.records, context.needs
    settings = site.settings_of(site.components[position].system)
    shared = needs.of_setups[:, position] @ [each.cost for each in site.setups]
    return settings.setup_cost == 0 and not (
        shared or settings.downtime_cost * needs.durations[position]
    )


def _other_way(component: Component, field: str) -> str:
    """Return a sentence on how a planner can do without the figure, or a blank."""
    if field == "preventive_cost":
        return " Or give a Labour rate in Settings." * (component.hours is not None)
    if field == "shape":
        return f" A word will do: {listed([*SHAPES], 'or')}."
    if component.scale is None and component.shape is None and component.mean_life is None:
        return " A task with a Max interval or Max use needs no Scale, Shape or Repair cost."
    return " A Mean life will do too." * (field == "scale")


def _missing_setup_costs(context: Context) -> Iterator[Problem]:
    site = context.records
    systems = dict.fromkeys(component.system for _, component in context.in_service)
    lacking = [
        system
        for system in systems
        if site.settings_of(system).setup_cost is None
        and Place("settings", system, "setup_cost") not in context.flawed
    ]
    if lacking and not context.is_flawed("components", "system"):
        names = listed([quote(system) if system else "the blank System" for system in lacking])
        yield Problem(
            Place("settings", "", "setup_cost"),
            "No Set-up cost is given" + ("." if len(lacking) == len(systems) else f" for {names}."),
            "Give what one occasion costs as Set-up cost in Settings, or with --setup-cost.",
        )


def _can_gain_from_visits(component: Component) -> bool:
    if callable(component.model) or is_fixed_task(component):
        return callable(component.model)
    hidden = failure_under(component.model) == "hidden"
    wears = (shape_of(component) or math.inf) > 1 or hidden
    return wears and component.repair_cost != 0
