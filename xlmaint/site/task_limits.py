"""Turn a system's Max interval, Max use, Min interval and Retires into arrays."""

import math
from collections.abc import Sequence

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.deadlines import Limits, Spans
from xlmaint.planning.state import State
from xlmaint.records import Component, is_fixed_task
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.clock import Clock
from xlmaint.site.spans import span_of

_WHOLE_DAYS_FROM = 7
"""A Max interval this long is cut to whole days, so that the dates keep it as well as the times."""


def longest(components: Sequence[Component], clock: Clock) -> Spans:
    """Return each Max interval."""
    return Spans(
        *map(np.array, zip(*(span_of(c.max_interval, clock) for c in components), strict=True))
    )


def shortest(components: Sequence[Component], clock: Clock) -> Spans:
    """Return each Min interval, which is 0 where there is none."""
    spans = (span_of(each.min_interval, clock, blank=0.0) for each in components)
    return Spans(*map(np.array, zip(*spans, strict=True)))


def margins(site: CheckedSite, components: Sequence[Component]) -> Floats:
    """Return the Use margin of each."""
    return np.array([site.records.settings_of(each.system).use_margin for each in components])


def most_use(components: Sequence[Component], margin: Floats) -> Floats:
    """Return each Max use as an age that is still to come, and so less the Use margin."""
    ages = [(each.max_use or math.inf) / (each.normal_use or 1.0) for each in components]
    return np.asarray(ages / (1 + margin))


def in_whole_days(limit: Floats, clock: Clock) -> Floats:
    """Return each Max interval as it must hold between dates."""
    days = np.floor(limit / clock.day + 1e-9)
    return np.where(days >= _WHOLE_DAYS_FROM, days * clock.day, limit)


def limits_of(
    site: CheckedSite, positions: Sequence[int], state: State, worn_out: Floats
) -> Limits | None:
    """Return the limits of one system's components, or None if plain Max intervals say it all.

    What is `worn_out` since a finite time counts as past a limit since then.
    """
    clock, components = site.clock, [site.records.components[at] for at in positions]
    margin = margins(site, components)
    at_most, fixed = longest(components, clock), np.array(list(map(is_fixed_task, components)))
    special = any(each.max_use or each.min_interval or each.retires for each in components)
    if not (special or fixed.any() or at_most.months.any() or np.isfinite(worn_out).any()):
        return None
    rows = zip(positions, state.last_visit.tolist(), margin.tolist(), strict=True)
    return Limits(
        today=np.datetime64(clock.today),
        day=clock.day,
        longest=at_most._replace(length=in_whole_days(at_most.length, clock)),
        shortest=shortest(components, clock),
        most_use=most_use(components, margin),
        margin=margin,
        use=state.forecast.without_jumps(),
        last_visit=state.last_visit,
        used_up=np.minimum([_used_up(site, *row) for row in rows], worn_out),
        retires=np.array([clock.day_of(c.retires) if c.retires else np.inf for c in components])
        * clock.day,
        fixed=fixed,
    )


def _used_up(site: CheckedSite, position: int, last_visit: float, margin: float) -> float:
    """Return when the Max use runs out. The margin is on all use that has not been measured."""
    component, use = site.records.components[position], site.use[position]
    if component.max_use is None:
        return math.inf
    limit = component.max_use / (component.normal_use or 1.0) * (1 + 1e-9)
    left = limit - (site.measured_ages[position] or 0.0)
    unmeasured = -float(use.worn(max(use.known_until, last_visit)))
    if left + unmeasured > 0:
        left = (left + unmeasured) / (1 + margin) - unmeasured
    return use.time_of(left)
