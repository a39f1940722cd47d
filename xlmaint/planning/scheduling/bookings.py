"""Work out what visits book: each set-up on a day, and the hours of each crew in a period.

A *hire* is one set-up on one day, and is paid once however many need it. A *claim* is one
component's need of one hire. A job of several days can make the same claim from several first days.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.rules import Roster, Rules, SetupPrice
from xlmaint.planning.setups import DOWNTIME, OWN, Setups
from xlmaint.planning.state import Occasion, Opportunity

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ORDINARY = -1
_HOUR_TOLERANCE = 1e-6


class Hires(NamedTuple):
    """These hires are in order of `day` and `layer`. No component claims two of one day and layer.

    A system's own set-up at an opportunity is a hire apart, in the last layer. The hires of one
    `window` are one opportunity for one system, which can take only one of them.
    """

    day: Ints
    layer: Ints
    setup: Ints
    window: Ints
    price: Floats


class Periods(NamedTuple):
    """Each period is one of a `roster`, by number, from its `first` day to its `last`."""

    roster: Ints
    first: Floats
    last: Floats
    available: Floats
    firm: Bools

    def over(self, hours: Floats) -> Floats:
        """Return by how much these hours exceed each period's."""
        return np.where(hours > self.available + _HOUR_TOLERANCE, hours - self.available, 0.0)


class _Claims(NamedTuple):
    of_visits: "csr_array"
    hire: Ints
    hires: Hires


@dataclass(frozen=True, eq=False)
class Bookings:
    """These are the bookings of visits to `who` on `days`, each at a `way` or at none.

    A way is the number of one of the `opportunities`, or `ORDINARY`.
    """

    setups: Setups
    rules: Rules
    opportunities: Sequence[Opportunity]
    days: Floats
    way: Ints
    who: Ints

    @classmethod
    def of(cls, setups: Setups, rules: Rules, occasions: Sequence[Occasion]) -> "Bookings":
        """Return the bookings of these occasions' visits, in order."""
        taken = list(dict.fromkeys(each.opportunity for each in occasions if each.opportunity))
        number: dict[object, int] = {each: at for at, each in enumerate(taken)}
        sizes = np.array([len(each.components) for each in occasions], dtype=np.int64)
        ways = np.array([number.get(each.opportunity, ORDINARY) for each in occasions], np.int64)
        days = rules.days_of(np.array([each.time for each in occasions]))
        who = np.concatenate([np.empty(0, np.int64), *(each.components for each in occasions)])
        return cls(setups, rules, taken, days.repeat(sizes), ways.repeat(sizes), who)

    @property
    def claims(self) -> "csr_array":
        """Return a row for each visit, which marks its claims."""
        return self._claims.of_visits

    @property
    def hire_of(self) -> Ints:
        """Return each claim's hire. These ascend."""
        return self._claims.hire

    @property
    def hires(self) -> Hires:
        """Return all that is claimed. What is always free is left out."""
        return self._claims.hires

    def charges(self) -> tuple[Ints, Ints, Floats]:
        """Return a visit, a set-up and a cost for each claim. The first to claim a hire pays it."""
        visit, claim = self.claims.nonzero()
        hire, costs = self.hire_of[claim], np.zeros(len(claim))
        first = np.unique(hire, return_index=True)[1]
        costs[first] = self.hires.price[hire[first]]
        return visit.astype(np.int64), self.hires.setup[hire], costs

    def hours_over(self) -> Floats:
        """Return the hours by which the visits overfill each period."""
        return self.periods.over(self.hours.sum(axis=0))

    @cached_property
    def periods(self) -> Periods:
        """Return the periods of every roster."""
        columns = [
            np.broadcast_arrays(at, r.starts[:-1], r.starts[1:] - 1, r.available, r.firm)
            for at, r in enumerate(self.rules.of_kind(Roster))
        ]
        empty = [np.empty(0, kind) for kind in (np.int64, float, float, float, np.bool_)]
        return Periods._make(map(np.concatenate, zip(empty, *columns, strict=True)))

    @cached_property
    def hours(self) -> "csr_array":
        """Return a row for each visit, with the hours that it takes in each period."""
        from scipy.sparse import csr_array

        rosters, length = self.rules.of_kind(Roster), self.setups.length[self.who]
        visit, offset = repeated(length * bool(rosters))
        days = self.rules.working_days_on(self.days[visit], self.who[visit], offset)
        parts = [(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64))]
        for number, roster in enumerate(rosters):
            hours = roster.hours[self.who[visit]] * (
                offset == 0 if roster.firm else 1 / length[visit]
            )
            period = roster.starts.searchsorted(days, side="right") - 1
            kept = np.flatnonzero((hours > 0) & (period >= 0) & (period < len(roster.available)))
            kept = kept[np.isfinite(roster.available[period[kept]])]
            first = self.periods.roster.searchsorted(number)
            parts.append((hours[kept], visit[kept], first + period[kept]))
        hours, visit, period = map(np.concatenate, zip(*parts, strict=True))
        return csr_array((hours, (visit, period)), (len(self.who), len(self.periods.first)))

    @cached_property
    def _claims(self) -> _Claims:
        from scipy.sparse import csr_array

        setups, size = self.setups, len(self.setups.length)
        visit, setup, day = self._needs()
        # An own set-up at an opportunity is numbered after all others, by its window.
        at_a_window = (setups.kinds[setup] == OWN) & (self.way[visit] != ORDINARY)
        row = setup + at_a_window * (self.way[visit] + 1) * len(setups)
        layer = np.where(at_a_window, setups.layers.max() + 1, setups.layers[setup])
        first_day = day.min(initial=0)
        shape = (
            day.max(initial=0) - first_day + 1,
            setups.layers.max() + 2,
            len(setups) * (len(self.opportunities) + 1),
        )
        keys = np.ravel_multi_index((day - first_day, layer, row), shape) * size + self.who[visit]
        keys, claim = np.unique(keys, return_inverse=True)
        keys, hire = np.unique(keys // size, return_inverse=True)
        day, layer, row = np.unravel_index(keys, shape)
        day, setup = day + first_day, row % len(setups)
        window = np.where(row < len(setups), ORDINARY, row - len(setups))
        marks = csr_array(
            (np.ones(len(visit), np.int8), (visit, claim)), (len(self.who), len(hire))
        )
        hires = Hires(day, layer, setup, window, self._prices(day, setup, row // len(setups) - 1))
        return _Claims(marks, hire, hires)

    def _needs(self) -> tuple[Ints, Ints, Ints]:
        """Return a visit, a set-up and a day for each time that the one needs the other."""
        setups, priced = self.setups, self.setups.costs > 0
        for rule in self.rules.of_kind(SetupPrice):
            priced = priced | rule.setups if rule.setups is not None else priced
        needer, needed = np.nonzero(setups.days_needed)
        visit, offset = repeated(np.bincount(needer)[self.who])
        setup = needed[needer.searchsorted(self.who)[visit] + offset]
        kept = priced[setup] | ((setups.kinds[setup] == OWN) & (self.way[visit] != ORDINARY))
        visit, setup = visit[kept], setup[kept]
        need, offset = repeated(setups.days_needed[self.who[visit], setup])
        visit, setup = visit[need], setup[need]
        nothing = np.zeros(len(setups), dtype=np.bool_)
        waived = [nothing if each.waives is None else each.waives for each in self.opportunities]
        # An opportunity is one day, but a job that fits its stop pays no downtime at all.
        kept = ~np.array([*waived, nothing])[self.way[visit], setup]
        kept |= (offset > 0) & (setups.kinds[setup] != DOWNTIME)
        visit, setup, offset = visit[kept], setup[kept], offset[kept]
        day = self.rules.working_days_on(self.days[visit], self.who[visit], offset)
        return visit, setup, day.astype(np.int64)

    def _prices(self, day: Ints, setup: Ints, way: Ints) -> Floats:
        prices = self.setups.costs[setup]
        for rule in self.rules.of_kind(SetupPrice):
            assert rule.setups is not None
            within = slice(*day.searchsorted([rule.first, rule.last + 1]))
            prices[within][rule.setups[setup[within]]] = rule.setup_cost
        still_to_pay = np.array([*(each.setup_cost for each in self.opportunities), 0.0])
        return np.where(way == ORDINARY, prices, still_to_pay[way])


def repeated(counts: Ints) -> tuple[Ints, Ints]:
    """Return each position as often as its count, and which of its repeats each of those is."""
    position = np.repeat(np.arange(len(counts)), counts)
    return position, np.arange(len(position)) - (counts.cumsum() - counts)[position]
