"""Made-up sites for the scheduling tests."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from tests.planning.paper_example import paper_components
from xlmaint import Component, Opportunity, Usage, replan

TODAY = date(2027, 1, 4)
"""A Monday."""

WEEKDAYS = range(5)
_LAST_MAINTAINED = (42, 28, 175, 210, 14, 168, 63, 70)
_PAST_USE = (1, 1, 0.8, 1, 1, 0.5, 1, 1.5)
_NEW_USE = {"C2": 1.5, "C5": 1.2, "C8": 1.3}
WELL_CLEANING = Opportunity(date(2027, 1, 25), "Well cleaning")


def day(offset):
    return TODAY + timedelta(int(offset))


def worked_example(*, changes=None, setup_cost=100, today=TODAY, **options):
    """The paper's components, with made-up dates and use."""
    components = [
        replace(each, **{"last_maintained": day(-ago), **(changes or {}).get(each.name, {})})
        for each, ago in zip(paper_components(), _LAST_MAINTAINED, strict=True)
    ]
    usage = [
        Usage(day(-ago), each.name, factor=use)
        for each, ago, use in zip(components, _LAST_MAINTAINED, _PAST_USE, strict=True)
    ]
    usage += [Usage(TODAY, name, factor=use) for name, use in _NEW_USE.items()]
    return replan(components, setup_cost, today, usage=usage, **options)


def random_components(rng, count, *, oldest=1.2):
    """Intervals of a few weeks to a few months."""
    components = []
    for number in range(count):
        scale, shape = rng.uniform(3, 14), round(rng.uniform(1.5, 3.5), 1)
        preventive, repair = rng.uniform(50, 400), rng.uniform(60, 250)
        interval = scale * (preventive / repair / (shape - 1)) ** (1 / shape)
        components.append(
            Component(
                f"P{number}",
                scale,
                shape,
                preventive,
                repair,
                last_maintained=day(-np.ceil(7 * interval * rng.uniform(0, oldest))),
                expected_use=rng.uniform(0.5, 1.5),
                hours=float(rng.integers(1, 7)),
            )
        )
    return components


def visits(schedule, component):
    return [
        occasion.date
        for system in schedule.systems
        for occasion in system.occasions
        if any(activity.component == component for activity in occasion.activities)
    ]


def first_activity(schedule, component):
    activities = (each for o in schedule.systems[0].occasions for each in o.activities)
    return next(each for each in activities if each.component == component)


def outline(schedule):
    return [
        (occasion.date, sorted(activity.component for activity in occasion.activities))
        for system in schedule.systems
        for occasion in system.occasions
    ]
