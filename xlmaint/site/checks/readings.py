"""Check that readings rise, come one at a time, and lie near the normal use."""

from collections.abc import Iterator

import numpy as np

from xlmaint.planning.arrays import Bools
from xlmaint.problems import Place, Problem, note
from xlmaint.site.checks.components import SUSPICIOUS_USE
from xlmaint.site.checks.context import Context
from xlmaint.site.meters import BELIEVABLE_USE, Entries, Meters
from xlmaint.wording import quote

# A meter that falls more often than this, and in a good share of its rows, is no running total.
_MANY_FALLS = 5
_SUSPICIOUSLY_IDLE = 0.05
_MOST_EXAMINED = 10_000


def check_readings(context: Context) -> Iterator[Problem]:
    """Find readings that fall or disagree, and note resets and unlikely use."""
    meters = context.meters
    readings = meters.readings
    falls = (readings.change < 0) & ~meters.resets
    fall_counts = np.bincount(readings.meters[falls], minlength=len(meters.log.names))
    row_counts = np.bincount(readings.meters, minlength=len(fall_counts))
    erratic = fall_counts > np.maximum(_MANY_FALLS, row_counts / 5)
    for meter in np.flatnonzero(erratic).tolist():
        yield Problem(
            _place(readings.of(meter), 0),
            f"The readings of {quote(meters.log.names[meter])} go down {fall_counts[meter]:,} "
            "times, but a Reading is a running total.",
            "If each row is the use since the row before, put it under Amount.",
        )
    for at in np.flatnonzero(falls & ~erratic[readings.meters])[:_MOST_EXAMINED]:
        yield _fall(meters, int(at))
    yield from _same_moment(meters, (fall_counts == 0)[readings.meters])
    yield from _resets(meters)
    if not falls.any():
        yield from _levels(context)


def _fall(meters: Meters, low: int) -> Problem:
    """Name the row whose removal would mend the fall from the reading before `low` to `low`."""
    readings, high = meters.readings, low - 1
    meter = quote(meters.log.names[readings.meters[low]])
    misfits = {at: misfit for at in (high, low) if (misfit := _misfit(meters, at)) is not None}
    if not misfits:
        return Problem(
            _place(readings, low),
            f"{meter} falls from {_shown(meters, high)} to {_shown(meters, low)}.",
            "If the meter was replaced or rolled over, put yes under Reset on this row. If not, "
            "correct the wrong reading or its date.",
            also=(_place(readings, high),),
        )
    slip = max(misfits, key=misfits.__getitem__)
    return Problem(
        _place(readings, slip),
        f"{_shown(meters, slip)} is probably a slip: {meter} read {_shown(meters, slip - 1)} and "
        f"{_shown(meters, slip + 1)}.",
        "Correct this reading or its date. If the meter was replaced or rolled over, put yes under "
        "Reset on its first lower reading.",
    )


def _misfit(meters: Meters, at: int) -> float | None:
    """Return how far a reading lies from the line between its neighbours, if those two agree."""
    readings, around = meters.readings, [at - 1, at + 1]
    if at + 1 == len(readings) or not (readings.follows[at] and readings.follows[at + 1]):
        return None
    before, after = readings.values[around]
    if before > after or meters.resets[at] or meters.resets[at + 1]:
        return None
    expected = np.interp(readings.days[at], readings.days[around], [before, after])
    return float(abs(readings.values[at] - expected))


def _same_moment(meters: Meters, sound: Bools) -> Iterator[Problem]:
    readings = meters.readings
    twice = (readings.elapsed == 0) & ~meters.resets & sound
    apart = readings.change > meters.believable_gain(readings)
    for at in np.flatnonzero(twice)[:_MOST_EXAMINED]:
        meter = quote(meters.log.names[readings.meters[at]])
        cause = f"{meter} read both {quote(readings.values[at - 1])} and {_shown(meters, at)}."
        place, other = _place(readings, at), _place(readings, at - 1)
        if apart[at]:
            remedy = "Correct or delete one of them, or give each its time of day."
            yield Problem(place, cause, remedy, also=(other,))
        else:
            yield note(
                place, f"{cause} The higher one counts.", "Delete one if it is wrong.", other
            )


def _resets(meters: Meters) -> Iterator[Problem]:
    readings = meters.readings
    for at in np.flatnonzero(meters.resets & (readings.elapsed > 0))[:_MOST_EXAMINED]:
        if meters.resets_from_zero[at]:
            assumed = f"its use since the reading before is taken as {quote(readings.values[at])}"
        else:
            assumed = "it cannot have started from 0, so normal use is assumed up to this reading"
        yield note(
            _place(readings, at),
            f"{quote(meters.log.names[readings.meters[at]])} was reset: {assumed}.",
            "For an exact age, add the old meter's last reading, on the date of the reset.",
        )


def _levels(context: Context) -> Iterator[Problem]:
    """Note the meters whose use is far from normal."""
    meters, gains = context.meters, context.meters.gains
    first, last = meters.span(gains)
    used = np.bincount(gains.meters, gains.values * gains.follows, minlength=len(first))
    daily = used / np.where(last > first, last - first, np.nan)
    odd = np.zeros(len(first), dtype=bool)
    for position, component in context.in_service:
        meter = meters.code_of(component)
        if meter is None or not component.normal_use:
            continue
        per_unit = daily[meter] * context.clock.days_per_unit
        factor = per_unit / component.normal_use
        if factor >= SUSPICIOUS_USE or 0 < factor <= _SUSPICIOUSLY_IDLE:
            odd[meter] = True
            yield note(
                Place("components", position, "normal_use"),
                f"The meter of {quote(component.name)} counts {quote(float(f'{per_unit:.3g}'))} "
                f"per {context.clock.unit}, {quote(float(f'{factor:.2g}'))} times its Normal use: "
                "the units probably differ.",
                f"Give Normal use in the meter's unit per {context.clock.unit}.",
            )
    yield from _jumps(meters, ~odd[gains.meters])


def _jumps(meters: Meters, among: Bools) -> Iterator[Problem]:
    gains = meters.gains
    ratios = gains.values / meters.believable_gain(gains) * BELIEVABLE_USE
    for at in np.flatnonzero(among & (ratios > BELIEVABLE_USE))[:_MOST_EXAMINED]:
        row = int(gains.rows[at])
        yield note(
            Place("usage", row, "amount" if np.isnan(meters.log.reading[row]) else "reading"),
            f"This means {ratios[at]:,.0f} times normal use of "
            f"{quote(meters.log.names[gains.meters[at]])} since its row before.",
            "If it is a slip, correct it: it counts towards the age and the forecast.",
        )


def _place(readings: Entries, at: int) -> Place:
    return Place("usage", int(readings.rows[at]), "reading")


def _shown(meters: Meters, at: int) -> str:
    readings = meters.readings
    return f"{quote(readings.values[at])} on {quote(meters.log.date_of(readings.rows[at]))}"
