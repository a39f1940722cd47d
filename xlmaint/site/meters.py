"""Work out what each meter has counted, from the rows of the log that are known by today."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.records import Component, Site, meter_name
from xlmaint.site.clock import Clock
from xlmaint.site.entries import Entries, untangled
from xlmaint.site.usage_log import UsageLog

# Use above this many times normal is more likely a wrong number than a busy spell.
BELIEVABLE_USE = 10.0
_LEAST_COUNTED = 0.5
"""A new meter that shows under this share of the usual use was not there for all of the days."""


class Meters:
    """These are all the meters of a site. Each is known by its position in `log.names`."""

    def __init__(self, site: Site, clock: Clock) -> None:
        usage: Any = site.usage
        self.log = usage if isinstance(usage, UsageLog) else UsageLog.of(usage)
        self._today = clock.today.toordinal()
        self.codes = {name: code for code, name in enumerate(self.log.names)}
        self.daily_use = np.full(len(self.codes), np.nan)
        """This is the normal use a day, as the meter's first component has it."""
        for component in reversed(site.components):
            if component.normal_use and (meter := self.code_of(component)) is not None:
                self.daily_use[meter] = component.normal_use / clock.days_per_unit

    def code_of(self, component: Component) -> int | None:
        """Return the position of a component's meter, or None if the log does not have it."""
        return self.codes.get(meter_name(component))

    @cached_property
    def readings(self) -> Entries:
        """Return the readings up to today, each once."""
        readings = self._known("reading")
        return untangled(readings[~readings.repeated], self.log.reset)

    @cached_property
    def amounts(self) -> Entries:
        """Return the amounts up to today."""
        return self._known("amount")

    @cached_property
    def factors(self) -> Entries:
        """Return the factors, also those that lie ahead."""
        return self._entries("factor")

    @cached_property
    def resets(self) -> Bools:
        """Tell which readings start a new count."""
        return self.log.reset[self.readings.rows] & self.readings.follows

    @cached_property
    def resets_from_zero(self) -> Bools:
        """Tell which resets can have counted all the use since the reading before, from 0."""
        readings = self.readings
        is_enough = ~(readings.values < _LEAST_COUNTED * self.usual_gains)
        return self.resets & is_enough & (readings.values <= self.believable_gain(readings))

    @cached_property
    def usual_gains(self) -> Floats:
        """Return what each reading would have gained at its meter's mean use, or else at normal."""
        readings, count = self.readings, len(self.codes)
        told = readings.follows & ~self.resets
        used, days = (
            np.bincount(readings.meters[told], each[told], count)
            for each in (readings.change, readings.elapsed)
        )
        daily = np.divide(used, days, out=self.daily_use.copy(), where=(used > 0) & (days >= 1))
        gains: Floats = daily[readings.meters] * readings.elapsed
        return gains

    @cached_property
    def amounts_between_readings(self) -> Bools:
        """Tell which amounts say nothing new, since readings cover their days."""
        first, last = self.span(self.readings)
        meters, days = self.amounts.meters, self.amounts.days
        return (days > first[meters]) & (days <= last[meters])

    @cached_property
    def factors_between_readings(self) -> Bools:
        """Tell which factors have been overtaken, since the meter has counted their days."""
        first, last = (days[self.factors.meters] for days in self.span(self.gains))
        between: Bools = (self.factors.days >= first) & (self.factors.days < np.floor(last))
        return between

    @cached_property
    def lies_ahead(self) -> Bools:
        """Tell which rows of the log are readings or amounts that are dated after today."""
        ahead: Bools = np.isnan(self.log.factor) & (self.log.days >= self._today + 1)
        return ahead

    @cached_property
    def gains(self) -> Entries:
        """Return what was used up to each reading or amount since the one before, in meter units.

        Where the log does not tell, use was as usual. A meter's first gain is its first value.
        """
        readings, amounts = self.readings, self.amounts[~self.amounts_between_readings]
        since_reset = np.where(self.resets_from_zero, readings.values, self.usual_gains)
        read = np.where(self.resets, since_reset, readings.change)
        rows = np.concatenate([amounts.rows, readings.rows])
        days = np.concatenate([amounts.days, readings.days])
        both = Entries(rows, self.log.meters[rows], days, np.concatenate([amounts.values, read]))
        both = both[np.lexsort((both.days, both.meters))]
        normal = both.elapsed * self.daily_use[both.meters]
        untold = np.where(both.follows, normal, self.log.reading[both.rows])
        return replace(both, values=np.where(np.isnan(both.values), untold, both.values))

    @cached_property
    def daily_gains(self) -> Entries:
        """Return the gains with those of one day added up, each at the day's last row."""
        gains = self.gains
        starts, stops = gains.by_day()
        if len(starts) == len(gains):
            return gains
        return replace(gains[stops - 1], values=np.add.reduceat(gains.values, starts))

    def totals(self, meter: int) -> tuple[Floats, Floats]:
        """Return distinct days, and what the meter would show on each had it never been reset."""
        gains = self.gains.of(meter)
        if not len(gains):
            return gains.days, gains.values
        totals = gains.values.cumsum()
        readings = self.log.reading[gains.rows]
        first = np.isfinite(readings).argmax()
        if first:
            totals += readings[first] - totals[first]
        last_of_day = np.append(gains.days[1:] > gains.days[:-1], True)
        return gains.days[last_of_day], totals[last_of_day]

    def shown_less_total(self, meter: int, since: float = np.inf) -> float | None:
        """Return what turns a total into what the meter shows now.

        It is None if the meter has no reading, or has been reset after the day `since`.
        """
        readings, (days, totals) = self.readings.of(meter), self.totals(meter)
        if not len(readings) or self.log.reset[readings.rows[readings.days >= since]].any():
            return None
        return float(readings.values[-1] - np.interp(readings.days[-1], days, totals))

    def believable_gain(self, entries: Entries) -> Floats:
        """Return the most that can have been used up to each entry since the one before."""
        days = np.maximum(entries.elapsed, 1)
        gain: Floats = BELIEVABLE_USE * self.daily_use[entries.meters] * days
        return gain

    def span(self, entries: Entries) -> tuple[Floats, Floats]:
        """Return the first and the last day of each meter in `entries`, or NaN if it has none."""
        first, last = np.full((2, len(self.codes)), np.nan)
        starts = ~entries.follows
        ends = np.roll(starts, -1)
        first[entries.meters[starts]] = entries.days[starts]
        last[entries.meters[ends]] = entries.days[ends]
        return first, last

    def _known(self, measure: str) -> Entries:
        entries = self._entries(measure)
        return entries[entries.days < 1]

    def _entries(self, measure: str) -> Entries:
        rows = self.log.sorted_rows(measure)
        days = self.log.days[rows] - self._today
        return Entries(rows, self.log.meters[rows], days, self.log.values(measure)[rows])
