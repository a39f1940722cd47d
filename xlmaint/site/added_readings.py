"""Find the readings that stand outside Usage: each Last reading, and those on rows of History.

A meter that Usage has read on the same day gets none. Nor does one whose log has only factors, as a
reading would end the factor in force.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xlmaint.problems import Place
from xlmaint.records import Site, meter_name, runs_on_meter
from xlmaint.site.clock import Clock, day_number
from xlmaint.site.meters import Meters
from xlmaint.site.usage_log import AddedReading, UsageLog


def last_readings(site: Site) -> list[AddedReading]:
    """Return the first Last reading of each meter and day."""
    found: dict[tuple[str, int], AddedReading] = {}
    for at, each in enumerate(site.components):
        if each.last_reading is not None and each.last_maintained:
            place, day = Place("components", at, "last_reading"), day_number(each.last_maintained)
            reading = AddedReading(place, meter_name(each), day, each.last_reading)
            found.setdefault((reading.meter, int(day)), reading)
    return list(found.values())


def history_readings(site: Site, clock: Clock) -> tuple[list[AddedReading], list[Place]]:
    """Return the readings in History that rise with their meter's others, and those that do not.

    A work order's reading is often mistyped, and Usage is the meter's own record, so that wins.
    """
    rows = [(at, event) for at, event in enumerate(site.history) if event.reading is not None]
    if not rows:
        return [], []
    meters = Meters(site, clock)
    aged = {
        each.name: each
        for each in site.components
        if runs_on_meter(each) and (each.normal_use or each.max_use)
    }
    by_meter: dict[str, list[AddedReading]] = defaultdict(list)
    for at, event in rows:
        if event.component in aged and clock.day_of(event.date) <= 0:
            place, meter = Place("history", at, "reading"), meter_name(aged[event.component])
            day, value = day_number(event.date), event.reading or 0.0
            by_meter[meter].append(AddedReading(place, meter, day, value))
    fitting = [each for some in by_meter.values() for each in _fitting(some, meters, clock)]
    every = [each.place for some in by_meter.values() for each in some]
    return fitting, sorted(set(every) - {each.place for each in fitting}, key=lambda p: p.key or 0)


def new_to(log: UsageLog, readings: Sequence[AddedReading], clock: Clock) -> list[AddedReading]:
    """Return those of the readings that the log can take."""
    if not readings:
        return []
    counted = np.isnan(log.factor) & np.isfinite(log.days)
    only_factors = set(log.names) - {log.names[code] for code in np.unique(log.meters[counted])}
    days = [each.day // 1 for each in readings]
    read = counted & np.isfinite(log.reading) & np.isin(log.days // 1, days)
    known = {(log.names[m], int(d)) for m, d in zip(log.meters[read], log.days[read], strict=True)}
    return [
        each
        for each in readings
        if (each.meter, int(each.day)) not in known and each.meter not in only_factors
        if int(each.day) <= clock.today.toordinal()
    ]


def _fitting(readings: list[AddedReading], meters: Meters, clock: Clock) -> list[AddedReading]:
    """Return the most of one meter's readings that lie between those of the log, and never fall."""
    logged = meters.readings.of(meters.codes.get(readings[0].meter, -1))
    days, values = (logged.days // 1).tolist(), [0.0, *logged.values.tolist(), np.inf]
    resets = [0, *np.cumsum(meters.log.reset[logged.rows] & logged.follows).tolist()]
    between_resets: dict[int, list[AddedReading]] = defaultdict(list)
    for each in sorted(readings, key=lambda each: (each.day // 1, each.value)):
        day = each.day // 1 - clock.today.toordinal()
        before, after = bisect_right(days, day - 1), bisect_right(days, day)
        is_reset = resets[min(after + 1, len(days))] > resets[before]
        if values[before] <= each.value and (is_reset or each.value <= values[after + 1]):
            between_resets[resets[before]].append(each)
    return [each for some in between_resets.values() for each in _longest_rise(some)]


def _longest_rise(readings: list[AddedReading]) -> list[AddedReading]:
    # Exports write 0 where nobody read the meter, so only a first reading can be that.
    readings = [each for each in readings if each.value or each.day == readings[0].day]
    lowest_ends: list[float] = []
    lengths = []
    for each in readings:
        lengths.append(length := bisect_right(lowest_ends, each.value))
        lowest_ends[length : length + 1] = [each.value]
    rise: list[AddedReading] = []
    for each, length in zip(readings[::-1], lengths[::-1], strict=True):
        if length == len(lowest_ends) - 1 - len(rise):
            rise.append(each)
    return rise[::-1]
