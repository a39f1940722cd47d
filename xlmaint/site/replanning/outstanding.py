"""Find which visits of the last schedule are still to be done, and match them to the new ones."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

import numpy as np

from xlmaint.planning.state import Occasion
from xlmaint.records import Visit
from xlmaint.site.clock import Clock
from xlmaint.site.systems import SiteSystem


def outstanding_visits(system: SiteSystem, last_schedule: Iterable[Visit]) -> dict[int, list[date]]:
    """Return the planned dates that are still open, in order, by the component's row.

    History does not say which planned visit it records. A visit counts as done when the component
    was maintained on or after its date, or too near its due date for that to have been known.
    """
    planned: dict[int, dict[date, date]] = defaultdict(dict)
    for visit in last_schedule:
        if (index := system.index_of.get(visit.component)) is not None:
            retires = system.components[index].retires or date.max
            if visit.date.toordinal() < retires.toordinal():
                planned[index][visit.date] = visit.due or visit.date

    state, clock = system.state, system.clock
    use = np.maximum(state.forecast.use(0.0), 1.0)
    interval = np.minimum(system.plan.intervals / use, system.for_a_schedule.max_interval)
    outstanding = {}
    for index, dues in planned.items():
        last_day = np.floor(state.last_visit[index] / clock.day + 1e-6)
        ahead = sorted(each for each in dues if clock.day_of(each) > last_day)
        if len(ahead) == len(dues):
            # Heavy use or extra age also bring a due date near, but they leave the component old.
            is_young = state.age[index] < system.plan.intervals[index] / 2
            lead = (clock.day_of(dues[ahead[0]]) - last_day) * clock.day
            ahead = ahead[1:] if is_young and lead < interval[index] / 2 < np.inf else ahead
        outstanding[index] = ahead
    return outstanding


def as_occasions(outstanding: Mapping[int, Sequence[date]], clock: Clock) -> list[Occasion]:
    """Return the outstanding visits that do not lie in the past, gathered by their day."""
    members = defaultdict(list)
    for index, dates in outstanding.items():
        for day in map(clock.day_of, dates):
            members[day].append(index)
    return [Occasion(day * clock.day, np.sort(members[day])) for day in sorted(members) if day >= 0]


def previous_dates(before: Sequence[date], now: Sequence[date]) -> dict[date, date]:
    """Pair a component's new dates with its old ones: each with itself, and the rest in order."""
    kept = set(before) & set(now)
    moved = (
        (each for each in now if each not in kept),
        (each for each in before if each not in kept),
    )
    return {each: each for each in kept} | dict(zip(*moved, strict=False))
