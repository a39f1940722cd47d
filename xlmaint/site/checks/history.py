"""Check what was done to the components, and whether their ages can be known."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from xlmaint.problems import Place, Problem, note
from xlmaint.records import Component, meter_name, runs_on_meter
from xlmaint.site.checks.context import Context
from xlmaint.wording import counted, quote


def check_history(context: Context) -> Iterator[Problem]:
    """Find events of unknown components, those after today, and visits after retirement."""
    history, today = context.records.history, context.clock.today
    rows = Counter(event.component for event in history)
    for position, event in enumerate(history):
        if count := rows.pop(event.component, 0):
            place = Place("history", position, "component")
            yield from context.unknown_component(place, event.component, count)
    later = [at for at, event in enumerate(history) if context.clock.day_of(event.date) > 0]
    if later:
        yield note(
            Place("history", later[0], "date"),
            f"Ignored, as dated after today ({today}): {counted(len(later), 'row')} of History.",
            "History is for what has happened. To fix a coming visit, pin it in Overrides.",
            *(Place("history", position, "date") for position in later[1:4]),
        )
    service = context.service
    for name in (component.name for component in context.records.components):
        if name in service.retirements and not service.is_retired(name):
            yield note(
                service.retirements[name].place,
                f"{quote(name)} was maintained after it was retired, so it is planned.",
                "If it is out of service, give the retired row a later date.",
                service.last_visits[name].place,
            )


def check_last_maintained(context: Context) -> Iterator[Problem]:
    """Note a Last maintained that lies ahead."""
    yield from context.note_on(
        [at for at, component in context.in_service if _maintained_later(context, component)],
        "last_maintained",
        f"Last maintained is after today ({context.clock.today}) for {{}}, and is ignored.",
        "Correct the date. To fix a coming visit, pin it in Overrides.",
    )


def check_ages(context: Context) -> Iterator[Problem]:
    """Find the components whose age neither a last visit nor a meter tells."""
    as_meter, before_log = [], []
    meters = context.meters
    log_starts = np.fmin(meters.span(meters.gains)[0], meters.span(meters.factors)[0])
    for position, component in context.in_service:
        visit, meter = context.service.last_visits.get(component.name), meters.code_of(component)
        if visit:
            day = context.clock.day_of(visit.date)
            if meter is not None and runs_on_meter(component) and day + 1 <= log_starts[meter] < 1:
                before_log.append(position)
        elif context.is_metered(component):
            as_meter.append(position)
        elif not _in_doubt(context, position, component):
            why = "is after today" if _maintained_later(context, component) else "is blank"
            yield Problem(
                Place("components", position, "last_maintained"),
                f"The age of {quote(component.name)} is not known: Last maintained {why}, and "
                "History has no preventive visit up to today.",
                "Under Last maintained, give the date when it was last maintained, or installed.",
            )
    yield from context.note_on(
        as_meter,
        "last_maintained",
        "No maintenance is on record for {}: the age is taken as all that the meter has counted.",
        "If there was a visit, give its date under Last maintained or in History.",
    )
    yield from context.note_on(
        before_log,
        "last_maintained",
        "The last visit to {} was before the usage log begins: normal use is assumed for the gap.",
        "For an exact age, add a row to Usage for the date of that visit.",
    )


def _maintained_later(context: Context, component: Component) -> bool:
    visit = component.last_maintained
    return visit is not None and context.clock.day_of(visit) > 0


def _in_doubt(context: Context, position: int, component: Component) -> bool:
    """Tell whether mending a fault that is reported elsewhere may give a component its age."""
    if context.is_flawed("history", "component") or context.is_flawed("components", "includes"):
        return True
    if any(Place("components", position, field) in context.flawed for field in ("name", "meter")):
        return True
    if component.name in context.component_speller.answers.values():
        return True
    return component.normal_use is not None and (
        context.log_is_garbled or meter_name(component) in context.meter_speller.answers.values()
    )
