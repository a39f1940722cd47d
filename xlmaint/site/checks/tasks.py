"""Check what a task list adds: limits, services that include others, lives and holidays."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xlmaint.planning.models import restarts_under
from xlmaint.problems import Place, Problem
from xlmaint.records import meter_name
from xlmaint.site.checks.context import Context
from xlmaint.site.meters import BELIEVABLE_USE
from xlmaint.site.public_holidays import UnknownRegionError, codes_of
from xlmaint.site.spans import span_of
from xlmaint.wording import listed, quote

_at = partial(Place, "components")


def check_includes(context: Context) -> Iterator[Problem]:
    """Find jobs that are unknown or in another system, and circles."""
    components, families, circled = context.records.components, context.families, set[int]()
    for position, named in families.named.items():
        service, place = components[position], _at(position, "includes")
        for name in service.includes:
            yield from context.unknown_component(place, name)
        for job in (each for each in named if components[each].system != service.system):
            yield Problem(
                place,
                f"{quote(service.name)} includes {quote(components[job].name)}, which is in "
                "another system.",
                "Put both in one System, as they are done together.",
                also=(_at(job, "system"),),
            )
        if position in families.jobs[position] and position not in circled:
            circle = [at for at in families.jobs[position] if position in families.jobs.get(at, ())]
            circled.update(circle)
            names = listed([quote(components[at].name) for at in circle])
            yield Problem(
                place,
                f"Includes runs in a circle: {names} "
                + ("include each other." if len(circle) > 1 else "includes itself."),
                "Let only the larger service name the smaller job.",
                also=tuple(_at(at, "includes") for at in circle[1:4]),
            )


def check_net_costs(context: Context) -> Iterator[Problem]:
    """Find services that cost less than their jobs, or that a crew would do in less time."""
    components, families = context.records.components, context.families
    if any(service in jobs for service, jobs in families.jobs.items()):
        return
    for position, jobs in families.jobs.items():
        service = components[position]
        nets = {"preventive_cost": ("costs", "", families.net_costs)}
        if context.records.crews or context.records.settings_of(service.system).crew_hours:
            nets["hours"] = "takes", " hours", families.net_hours
        for field, (verb, unit, net) in nets.items():
            if net[position] < 0 and not (net[jobs] < 0).any():
                whole = float(getattr(service, field))
                yield Problem(
                    _at(position, field),
                    f"{quote(service.name)} {verb} {quote(whole)}{unit}, less than the "
                    f"{quote(float(whole - net[position]))} of what it includes.",
                    "Give the figure for the whole service, with the jobs that it includes.",
                    also=(_at(position, "includes"),),
                )


def check_limits(context: Context) -> Iterator[Problem]:
    """Find a Min interval above the Max interval."""
    for position, component in context.in_service:
        if component.min_interval is None:
            continue
        least, most = (
            span_of(each, context.clock)
            for each in (component.min_interval, component.max_interval)
        )
        if least.length > most.length * (1 + 1e-9):
            yield Problem(
                _at(position, "min_interval"),
                f"The Min interval of {quote(component.name)} is above its Max interval.",
                "Correct one of the two.",
                also=(_at(position, "max_interval"),),
            )


def check_lives(context: Context) -> Iterator[Problem]:
    """Find a life that is given twice, and note a failure that costs less than a replacement."""
    cheap = []
    for position, component in context.in_service:
        if component.mean_life is not None and component.scale is not None:
            yield Problem(
                _at(position, "mean_life"),
                f"{quote(component.name)} has both a Mean life and a Scale.",
                "Clear one of the two: each follows from the other.",
                also=(_at(position, "scale"),),
            )
        visit, failure = component.preventive_cost, component.repair_cost
        if restarts_under(component.model) and visit and failure is not None and failure < visit:
            cheap.append(position)
    yield from context.note_on(
        cheap,
        "repair_cost",
        "A failure costs less than a planned replacement of {}, so replacing early never pays.",
        "Under age replacement, Repair cost is all that a failure costs, with the new part.",
    )


def check_last_readings(context: Context) -> Iterator[Problem]:
    """Find a Last reading without its date, or far from the log's reading of the same day."""
    meters = context.meters
    for position, component in context.in_service:
        place, meter = _at(position, "last_reading"), meters.code_of(component)
        if component.last_reading is None:
            continue
        if component.last_maintained is None:
            cause = f"{quote(component.name)} has a Last reading, but no Last maintained."
            remedy, also = "Give the date of that visit too.", _at(position, "last_maintained")
            yield Problem(place, cause, remedy, also=(also,))
        elif meter is not None and component.normal_use:
            readings = meters.readings.of(meter)
            that_day = readings[
                readings.days // 1 == context.clock.day_of(component.last_maintained)
            ]
            apart = np.abs(that_day.values - component.last_reading)
            if (
                len(apart)
                and apart.min() > BELIEVABLE_USE * component.normal_use * context.clock.day
            ):
                yield Problem(
                    place,
                    f"{quote(meter_name(component))} read {quote(float(that_day.values[0]))} on "
                    f"{quote(component.last_maintained)}, far from this Last reading.",
                    "Correct one of the two.",
                    also=(Place("usage", int(that_day.rows[0]), "reading"),),
                )


def check_holidays(context: Context) -> Iterator[Problem]:
    """Find a country or region whose holidays are not known."""
    site, seen = context.records, set[str]()
    for system, settings in {"": site.settings, **site.system_settings}.items():
        if settings.holidays and settings.holidays not in seen:
            seen.add(settings.holidays)
            try:
                codes_of(settings.holidays)
            except UnknownRegionError as error:
                yield Problem(Place("settings", system, "holidays"), *error.args)
