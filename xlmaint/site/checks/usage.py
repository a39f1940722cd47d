"""Check the rows of the usage log, and whether they can support a forecast."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlmaint.planning.arrays import Ints
from xlmaint.problems import Place, Problem, and_more, note
from xlmaint.records import meter_name, runs_on_meter
from xlmaint.site.checks.components import SUSPICIOUS_USE, missing_normal_use
from xlmaint.site.checks.context import Context
from xlmaint.site.usage_log import MEASURES
from xlmaint.site.use import UseCurve
from xlmaint.wording import counted, quote

_ROWS_NAMED = 20


def check_rows(context: Context) -> Iterator[Problem]:
    """Find rows without exactly one measure, and factors that disagree."""
    log = context.meters.log
    values = np.array([log.values(measure) for measure in MEASURES])
    filled = ~np.isnan(values)
    usual = MEASURES[filled.sum(axis=1).argmax()]
    yield from _for_rows(
        np.flatnonzero(~filled.any(axis=0)),
        usual,
        "This row has no Reading, Amount or Factor.",
        "Fill in one of them, or delete the row. A blank is never taken as 0.",
    )
    yield from _for_rows(
        np.flatnonzero(np.isfinite(values).sum(axis=0) > 1),
        usual,
        "This row has more than one of Reading, Amount and Factor.",
        "Keep one. If a whole column is only for your own use, ignore it on Mapping.",
    )
    factors = context.meters.factors
    for at in np.flatnonzero((factors.elapsed == 0) & (factors.change != 0))[:_ROWS_NAMED]:
        yield Problem(
            Place("usage", int(factors.rows[at]), "factor"),
            f"{quote(log.names[factors.meters[at]])} has two different factors on one date.",
            "Delete one of the two rows.",
            also=(Place("usage", int(factors.rows[at - 1]), "factor"),),
        )


def check_meter_names(context: Context) -> Iterator[Problem]:
    """Find rows for a meter that no component has."""
    log = context.meters.log
    known = {meter_name(component) for component in context.records.components}
    unknown = [code for code, name in enumerate(log.names) if name and name not in known]
    if not unknown or not any(known) or context.is_flawed("components", "meter"):
        return
    _, first_rows, counts = np.unique(log.meters, return_index=True, return_counts=True)
    for code in unknown:
        name, place = log.names[code], Place("usage", int(first_rows[code]), "meter")
        rows = f" ({counts[code]:,} rows name it)" if counts[code] > 1 else ""
        if component := context.by_name.get(name):
            cause = f"{quote(name)} is aged by the meter {quote(component.meter)}{rows}."
            yield Problem(place, cause, "Give the name of the meter here.")
        else:
            hint = context.meter_speller.hint(name)
            yield Problem(
                place,
                f"No component or meter is called {quote(name)}{rows}.{hint}",
                "Correct the name, give it as a Meter in Components, or say on Mapping what it "
                "means.",
            )


def check_links(context: Context) -> Iterator[Problem]:
    """Find components that lack what their meter needs, and note meters without rows."""
    meters = context.meters
    for position, component in enumerate(context.records.components):
        if component.normal_use is None and context.is_metered(component):
            yield missing_normal_use(position, component)
    unlogged, overruled = [], []
    last_factors = meters.span(meters.factors)[1]
    for position, component in context.in_service:
        meter = meters.code_of(component)
        if not runs_on_meter(component):
            continue
        if meter is None and (component.meter or component.normal_use):
            unlogged.append(position)
        elif meter is not None and component.expected_use is not None and last_factors[meter] >= 1:
            overruled.append(position)
    yield from context.note_on(
        unlogged,
        "meter",
        "Usage has no rows for the meter of {}: normal use is assumed.",
        "Add its readings to Usage.",
    )
    yield from context.note_on(
        overruled,
        "expected_use",
        "For {}, Expected use holds only until the next Factor that Usage gives after today.",
    )


def check_unused_rows(context: Context) -> Iterator[Problem]:
    """Note the rows that are ignored, or that may not mean what they say."""
    meters, log, today = context.meters, context.meters.log, context.clock.today
    amounts, factors = meters.amounts, meters.factors
    yield from _noted(
        np.flatnonzero(meters.lies_ahead),
        "date",
        f"Ignored, as dated after today ({today}): {{}} of readings or amounts.",
        "Correct the dates. Use that lies ahead goes under Factor.",
    )
    yield from _noted(
        amounts.rows[meters.amounts_between_readings],
        "amount",
        "Ignored, as the meter's readings cover the same days: {} of amounts.",
    )
    yield from _noted(
        factors.rows[meters.factors_between_readings],
        "factor",
        "Ignored, as the meter was read again since: {} of factors.",
    )
    yield from _noted(
        amounts.rows[amounts.repeated & (amounts.values > 0)],
        "amount",
        "Added, though the same meter, date and amount stand on another row: {}.",
        "If they were pasted twice, delete the copies.",
    )
    yield from _noted(
        np.flatnonzero(log.reset & np.isnan(log.reading)),
        "reset",
        "Reset has no effect without a Reading: {}.",
    )
    yield from _noted(
        factors.rows[factors.values >= SUSPICIOUS_USE],
        "factor",
        "Factor is many times normal use in {}.",
        "For 80% type 0.8. Meter units go under Reading or Amount.",
    )


def _for_rows(rows: Ints, field: str, cause: str, remedy: str) -> Iterator[Problem]:
    named = [Problem(Place("usage", int(row), field), cause, remedy) for row in rows[:_ROWS_NAMED]]
    yield from named[:-1]
    if named:
        yield and_more(named[-1], len(rows) - len(named))


def _noted(rows: Ints, field: str, cause: str, remedy: str = "") -> Iterator[Problem]:
    if len(rows):
        first, *others = (Place("usage", int(row), field) for row in np.sort(rows)[:4])
        yield note(first, cause.replace("{}", counted(len(rows), "row")), remedy, *others)


_SHORT = 0.1
"""A log that is shorter than this share of the Use window says little."""

_Doubt = tuple[str, str]
"""A doubt is a cause, with {} for the names of the components, and a remedy."""

_MORE_READINGS = "Add earlier readings to Usage, or give Expected use."
_RECENT_READING = "Add a recent reading to Usage."
_SINGLE = "One reading cannot show the use of {}: normal use is assumed.", ""
_STALE = (
    "The newest reading for {} is older than the Use window: use since then is estimated.",
    _RECENT_READING,
)
_BRIEF = (
    "The log of {} is much shorter than the Use window: all use ahead is forecast from those days.",
    _MORE_READINGS,
)


def _is_forecast_to_run(use: UseCurve) -> bool:
    """A meter that stands still has a note of its own."""
    return use.basis == "log" and bool(use.factor(0.0))


def check_forecasts(context: Context) -> Iterator[Problem]:
    """Note forecasts that rest on too little of the log, or on too old a part of it."""
    meters, factors = context.meters, context.meters.factors
    first, last = meters.span(meters.gains)
    # A factor that has begun since the last reading takes the place of the forecast.
    told = meters.span(factors[factors.days < 1])[1] >= np.floor(last)
    doubted: dict[_Doubt, list[int]] = defaultdict(list)
    for position, component in context.in_service:
        meter = meters.code_of(component)
        if meter is None or not component.normal_use or not runs_on_meter(component) or told[meter]:
            continue
        window = context.records.settings_of(component.system).use_windows[0]
        length, age = (last[meter] - first[meter]) / window, -last[meter] / window
        if length == 0:
            doubted[_SINGLE].append(position)
        elif length < _SHORT and context.dated and _is_forecast_to_run(context.use[position]):
            doubted[_BRIEF].append(position)
        elif age > 1:
            doubted[_STALE].append(position)
    for doubt, positions in doubted.items():
        yield from context.note_on(positions, "meter", *doubt)
