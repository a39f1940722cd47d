"""Turn the rows of Crews into the hours that each trade has in each period."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Ints
from xlmaint.planning.scheduling.rules import Roster
from xlmaint.site.systems import SiteSystem

_MONTH = 31


class CrewRoster(NamedTuple):
    """A crew's roster is for one `trade`, or all work, and one length of period.

    Its first row of Crews is at `position`.
    """

    trade: str | None
    per: str
    position: int
    roster: Roster


def rosters_of(system: SiteSystem) -> Iterator[CrewRoster]:
    """Yield the rosters that its work counts for.

    Where a dated row covers only part of a period, each part has its share by working days.
    """
    site = system.site
    days = np.arange(-_MONTH, int(system.last_day_in_view) + 2 * _MONTH)
    dates = np.datetime64(site.clock.today) + days
    weekday = (site.clock.today.weekday() + days) % 7
    weeks = (site.records.settings_of(name).working_days or range(7) for name in system.members)
    works = np.isin(weekday, [each for week in weeks for each in week]) + 1e-12
    periods = {"day": days, "week": days - weekday, "month": dates.astype("M8[M]").astype(np.int64)}
    kinds = {(each.trade, each.per): at for at, each in reversed([*enumerate(site.records.crews)])}
    for (trade, per), position in sorted(kinds.items(), key=lambda each: each[1]):
        hours = np.nan_to_num(site.families.net_hours * site.needs.of_trade(trade))[
            system.positions
        ]
        if not hours.any():
            continue
        row, period = _row_in_force(system, trade, per, days), periods[per] - periods[per][0]
        starts = np.flatnonzero(np.diff(period, prepend=-1) | np.diff(row, prepend=-2))
        share = np.add.reduceat(works, starts) / np.bincount(period, works)[period[starts]]
        whole = np.array([*(each.hours for each in site.records.crews), np.inf])[row[starts]]
        bounds = np.append(days[starts], days[-1] + 1).astype(float)
        yield CrewRoster(trade, per, position, Roster(hours, bounds, np.round(whole * share, 6)))


def _row_in_force(system: SiteSystem, trade: str | None, per: str, days: Ints) -> Ints:
    """Return the position of the row that holds on each day, or −1 if none does.

    A dated row replaces the undated one of its own Per, or all of its trade if there is none such.
    """
    clock, row = system.clock, np.full(len(days), -1)
    crews = {at: each for at, each in enumerate(system.site.records.crews) if each.trade == trade}
    usual: dict[str, int] = {
        each.per: at for at, each in crews.items() if not (each.date or each.until)
    }
    row[:] = usual.get(per, -1)
    for at, each in sorted(crews.items(), key=lambda pair: pair[1].per == per):
        if (each.date or each.until) and (each.per == per or each.per not in usual):
            first, last = clock.day_of(each.date or date.min), clock.day_of(each.until or date.max)
            row[(days >= first) & (days <= last)] = at if each.per == per else -1
    return row
