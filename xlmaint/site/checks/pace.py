"""Check the pace of each meter against its Normal use, and against the rest of its own log."""

from collections.abc import Iterator

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.problems import Place, Problem, note
from xlmaint.records import runs_on_meter
from xlmaint.site.checks.components import SUSPICIOUS_USE
from xlmaint.site.checks.context import Context
from xlmaint.site.entries import Entries
from xlmaint.site.meters import BELIEVABLE_USE, Meters
from xlmaint.wording import counted, figure, quote

_SUSPICIOUSLY_IDLE = 0.05
_UNUSUAL = 2.5
"""A pace is unusual for a meter if it is this many times its mean, or that far below."""
_UNUSUAL_EARLIER = 4.0
"""A row that later ones bear out is less likely a slip. Buses do have months of 3.5 times."""
_UNSEEN = 1.5
"""It must also be this many times beyond all that the meter has done in like spells."""
_SHORTEST_SPELL = 7.0
"""A single day can be far busier than the mean, so a gain is spread over at least so many."""
_TELLING_DAYS = 14.0
"""So many days show a meter's own pace, and so many without use are more than a holiday."""
_GAP = 4.0
"""Rows are missing where one follows this many times later than is usual in its log."""
_MOST_EXAMINED = 10_000


def check_pace(context: Context) -> Iterator[Problem]:
    """Note the meters whose use is far from normal, and the rows that stand out in their log."""
    meters, gains = context.meters, context.meters.daily_gains
    if (gains.values < 0).any():
        return
    odd = np.zeros(len(meters.log.names), dtype=bool)
    yield from _levels(context, odd)
    ratios = gains.values / meters.believable_gain(gains) * BELIEVABLE_USE
    jumps = ~odd[gains.meters] & (ratios > BELIEVABLE_USE)
    for at in np.flatnonzero(jumps)[:_MOST_EXAMINED]:
        yield _slip(meters, gains, int(at), f"{ratios[at]:,.0f} times normal use")
    odd[gains.meters[jumps]] = True
    for meter in np.flatnonzero(~odd & (meters.daily_use > 0)).tolist():
        yield from _standing_out(meters, gains.of(meter), float(meters.daily_use[meter]))


def check_standstills(context: Context) -> Iterator[Problem]:
    """Note the meters that have stopped, as a broken one would push its work out of the plan."""
    meters, noted = context.meters, set[int]()
    for position, component in context.in_service if context.dated else ():
        meter = meters.code_of(component)
        if meter is None or meter in noted or not runs_on_meter(component):
            continue
        gains = meters.daily_gains.of(meter)
        if len(gains) < 2 or gains.values[-1] or context.use[position].basis != "log":
            continue
        moved = np.flatnonzero(np.append(True, gains.values[1:] > 0))
        spells = gains.days[np.append(moved[1:], len(gains)) - 1] - gains.days[moved]
        is_idle = not context.use[position].factor(0.0)
        if is_idle or spells[-1] > spells[:-1].max(initial=_TELLING_DAYS):
            noted.add(meter)
            since = quote(meters.log.date_of(gains.rows[moved[-1]]))
            effect = "It is taken to stay idle" if is_idle else "That lowers the forecast"
            yield note(
                _place(meters, gains, -1),
                f"The meter {quote(meters.log.names[meter])} has stood still since {since}. "
                f"{effect}, which puts off its work.",
                "If the meter is broken, put estimates in place of those rows. If it is right, "
                "give the Expected use.",
            )


def _levels(context: Context, odd: Bools) -> Iterator[Problem]:
    """Note the meters whose mean use is far from normal, and mark them as `odd`."""
    meters, gains = context.meters, context.meters.gains
    first, last = meters.span(gains)
    used = np.bincount(gains.meters, gains.values * gains.follows, minlength=len(first))
    daily = used / np.where(last >= first + 1, last - first, np.nan)
    for position, component in context.in_service:
        meter = meters.code_of(component)
        if meter is None or not component.normal_use:
            continue
        per_unit = daily[meter] * context.clock.days_per_unit
        factor = per_unit / component.normal_use
        if factor >= SUSPICIOUS_USE or 0 < factor <= _SUSPICIOUSLY_IDLE:
            # One wild reading raises the mean too, and is better named itself.
            odd[meter] = not _is_mostly_normal(meters, meter, factor)
            if odd[meter]:
                yield note(
                    Place("components", position, "normal_use"),
                    f"The meter of {quote(component.name)} counts {quote(float(f'{per_unit:.3g}'))}"
                    f" per {context.clock.unit}, {quote(float(f'{factor:.2g}'))} times its Normal "
                    "use: the units probably differ.",
                    f"Give Normal use in the meter's unit per {context.clock.unit}.",
                    _place(meters, gains.of(meter), -1),
                )


def _is_mostly_normal(meters: Meters, meter: int, mean_factor: float) -> bool:
    gains = meters.daily_gains.of(meter)
    factors = np.sort(gains.values[1:] / gains.elapsed[1:]) / meters.daily_use[meter]
    return mean_factor > 1 and len(factors) > 1 and factors[(len(factors) - 1) // 2] < _UNUSUAL


def _standing_out(meters: Meters, gains: Entries, normal: float) -> Iterator[Problem]:
    """Note a meter's fastest spell, its newest, and its longest, where the others belie them."""
    if len(gains) < 2:
        return
    used, days = gains.values[1:], np.diff(gains.days)
    paces, newest = used / np.maximum(days, _SHORTEST_SPELL), len(used) - 1
    for at in dict.fromkeys([newest, int(paces.argmax()), int(days.argmax())]):
        others = used > 0
        others[at] = False
        is_known = days[others].sum() >= _TELLING_DAYS
        usual = used[others].sum() / days[others].sum() if is_known else normal
        if not used[at] or meters.log.reset[gains.rows[at + 1]]:
            continue
        pace = used[at] / days[at]
        words = f"{figure(pace / usual, 2)} times the usual use"
        most = usual * (_UNUSUAL if at == newest else _UNUSUAL_EARLIER)
        if paces[at] > max(most, _UNSEEN * _peak(paces[others], at == newest)):
            yield _slip(meters, gains, at + 1, words)
        elif is_known and pace < usual / _UNUSUAL and days[at] >= _TELLING_DAYS:
            is_amount = np.isnan(meters.log.reading[gains.rows[at + 1]])
            if is_amount and days[at] > _GAP * np.median(days):
                yield _gap(meters, gains, at + 1)
            elif at == newest and pace < (used[:at] / days[:at]).min() / _UNSEEN:
                yield _slip(meters, gains, at + 1, words)


def _peak(paces: Floats, is_newest: bool) -> float:
    """Return the fastest pace. One old slip in a long log must not excuse one in its newest row."""
    if not len(paces):
        return 0.0
    return float(np.sort(paces)[-2] if is_newest and len(paces) > 2 else paces.max())


def _slip(meters: Meters, gains: Entries, at: int, use: str) -> Problem:
    return note(
        _place(meters, gains, at),
        f"This means {use} of {quote(meters.log.names[gains.meters[at]])} since its row before.",
        "If either is a slip, correct it: they count towards the age and the forecast.",
        _place(meters, gains, at - 1),
    )


def _gap(meters: Meters, gains: Entries, at: int) -> Problem:
    days = counted(round(gains.days[at] - gains.days[at - 1]), "day")
    return note(
        _place(meters, gains, at),
        f"This Amount is taken as all the use of {quote(meters.log.names[gains.meters[at]])} in "
        f"the {days} since its row before.",
        "If rows are missing, add one with an estimate. If it stood idle, add a row of 0 for the "
        "day before.",
    )


def _place(meters: Meters, gains: Entries, at: int) -> Place:
    row = int(gains.rows[at])
    return Place("usage", row, "amount" if np.isnan(meters.log.reading[row]) else "reading")
