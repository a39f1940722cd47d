"""Check that readings rise."""

from collections.abc import Iterator

import numpy as np

from xlmaint.problems import Place, Problem, note
from xlmaint.site.checks.context import Context
from xlmaint.site.entries import Entries
from xlmaint.site.meters import Meters
from xlmaint.wording import quote

# A meter that falls more often than this, and in a good share of its rows, is no running total.
_MANY_FALLS = 5
_MOST_EXAMINED = 10_000


def check_readings(context: Context) -> Iterator[Problem]:
    """Find readings that fall, and note resets."""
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
    yield from _resets(meters)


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


def _resets(meters: Meters) -> Iterator[Problem]:
    readings = meters.readings
    for at in np.flatnonzero(meters.resets & (readings.elapsed > 0))[:_MOST_EXAMINED]:
        if meters.resets_from_zero[at]:
            assumed = f"its use since the reading before is taken as {quote(readings.values[at])}"
        else:
            assumed = "this reading cannot be all its use since the one before, which is taken to "
            assumed += "have been as usual"
        yield note(
            _place(readings, at),
            f"{quote(meters.log.names[readings.meters[at]])} was reset: {assumed}.",
            "For an exact age, add the old meter's last reading, on the date of the reset.",
        )


def _place(readings: Entries, at: int) -> Place:
    return Place("usage", int(readings.rows[at]), "reading")


def _shown(meters: Meters, at: int) -> str:
    readings = meters.readings
    return f"{quote(readings.values[at])} on {quote(meters.log.date_of(readings.rows[at]))}"
