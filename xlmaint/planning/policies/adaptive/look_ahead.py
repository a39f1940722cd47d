"""Find the next two occasions that cost least, if the regular plan holds after them.

Once the two times are fixed, each component chooses on its own between the first, the second, both
and neither. So many pairs of times can be priced at once, and nothing needs to be convex.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.policies.adaptive.regular_plan import CYCLE_TOLERANCE, CycleClock, RegularPlan
from xlmaint.planning.state import Opportunity, State

ORDINARY = 0
"""The first entry of `Opportunities` is always there: any time, at the usual set-up cost."""

_PER_CYCLE = 8
"""Of like opportunities that are nearer than 1/8 of a cycle, only the cheapest is weighed."""
_MOST = 24
"""Only so many opportunities are weighed, as the work grows with their pairs."""
REACH = 2.5
"""The second occasion comes at most this many cycles after now, or after cycle 0 if later."""
_COARSE = 6
"""The first search tries this many times in a cycle, and the nudges refine the best."""
_NUDGES = np.arange(-6, 7) / (8 * _COARSE)
_GAPS = np.arange(3, 9) / _COARSE
_MANY_COMPONENTS = 500
"""Among so many, the spacing hardly depends on the ages, and one gap is tried."""
_YOUNGEST = 0.5
"""Nothing goes to an opportunity before this share of its best age. It would gain little if no
other came, and lose much if they keep coming unannounced."""
_BATCH = 100_000
"""This many pairs × components are priced at once."""


@dataclass(frozen=True, eq=False)
class Opportunities:
    """Each opportunity has an entry, in order of their ends. `barred` has a row for each."""

    opportunities: list[Opportunity | None]
    start: Floats
    end: Floats
    setup_cost: Floats
    barred: Bools

    @classmethod
    def of(
        cls,
        opportunities: Sequence[Opportunity],
        components: Ints,
        setup_cost: float,
        clock: CycleClock,
    ) -> "Opportunities":
        """Gather those worth weighing. `components` are the positions of those being planned."""
        kept = _thinned(opportunities, components, clock)
        every = [Opportunity(-math.inf, math.inf, setup_cost), *kept]
        start, end, cost = np.array([(each.start, each.end, each.setup_cost) for each in every]).T
        barred = np.zeros((len(every), len(components)), dtype=np.bool_)
        for row, opportunity in zip(barred, every, strict=True):
            if opportunity.eligible is not None:
                row[:] = ~opportunity.eligible[components]
        return cls([None, *kept], start, end, cost, barred)

    def __len__(self) -> int:
        return len(self.opportunities)

    def forgone(self, regular: RegularPlan, clock: CycleClock, used: Ints, until: Floats) -> Floats:
        """Return the saving that is lost, for each column of opportunities `used` by `until`.

        Without this charge, two occasions would be stretched to reach an opportunity that a third
        could take at leisure. An opportunity saves a set-up if the most frequent work may go to it,
        and less if another comes just before. That saving fades over its last cycle.
        """
        frequent = regular.multiples == regular.multiples.min()
        saving = np.flatnonzero(~self.barred[:, frequent].any(axis=1))[1:]
        ends = clock.cycle(self.end[saving])
        fading = np.clip(np.diff(ends, prepend=-np.inf), 1 / _PER_CYCLE**2, 1.0)
        gone = np.clip(1 - (ends - until[:, np.newaxis]) / fading, 0.0, 1.0) ** 2
        gone[(used[..., np.newaxis] == saving).any(axis=0)] = 1.0
        lost: Floats = gone @ (fading * (self.setup_cost[ORDINARY] - self.setup_cost[saving]))
        return lost


def _thinned(
    opportunities: Sequence[Opportunity], components: Ints, clock: CycleClock
) -> list[Opportunity]:
    """Return at most a few of the opportunities, those nearest to cycle 0."""
    if not opportunities:
        return []
    spans = np.round(clock.cycle(np.array([(o.start, o.end) for o in opportunities])) * _PER_CYCLE)
    distance = np.abs(np.clip(0.0, *spans.T))
    kinds: dict[object, Opportunity] = {}
    for at in np.lexsort(([o.setup_cost for o in opportunities], distance)):
        opportunity = opportunities[at]
        eligible = None if opportunity.eligible is None else opportunity.eligible[components]
        if eligible is None or eligible.any():
            kinds.setdefault((*spans[at], eligible is None or eligible.tobytes()), opportunity)
        if len(kinds) == _MOST:
            break
    return sorted(kinds.values(), key=lambda opportunity: (opportunity.end, opportunity.start))


@dataclass(frozen=True, eq=False)
class _Pairs:
    """Each column is a pair of occasions, and `time` and `opportunity` have a row for either.

    `aim` is the cycle that the first was meant for, and `gap` the cycles from there to the second,
    before they were moved to where they are allowed.
    """

    time: Floats
    opportunity: Ints
    aim: Floats
    gap: Floats

    def __getitem__(self, at: slice) -> "_Pairs":
        return _Pairs(self.time[:, at], self.opportunity[:, at], self.aim[at], self.gap[at])


@dataclass(frozen=True, eq=False)
class LookAhead:
    """A look-ahead tries pairs of occasions, such that each next visit comes by `latest`.

    Times are tried on a grid that hangs on cycle 0, not on now, so that asking again a day later
    gives the same answer.
    """

    state: State
    latest: Floats
    regular: RegularPlan
    clock: CycleClock
    offered: Opportunities

    def first_occasion(self) -> tuple[float, Bools, int]:
        """Return the first occasion's time, who takes part, and the opportunity that it uses."""
        rough, _ = self._cheapest(self._pairs(*self._firsts(), *self._seconds()))
        aims = rough.aim + _NUDGES
        first, second = rough.opportunity
        found = self._pairs(aims, first.repeat(len(aims)), rough.gap, second)
        best, members = self._cheapest(found)
        return float(best.time[0, 0]), members, int(best.opportunity[0, 0])

    def _firsts(self) -> tuple[Floats, Ints]:
        now = float(self.clock.cycle(self.state.now))
        ticks = np.arange(np.floor(max(now, -1) * _COARSE), (max(now, 0) + 1) * _COARSE + 0.5)
        return self._at_each_opportunity(ticks / _COARSE)

    def _seconds(self) -> tuple[Floats, Ints]:
        gaps = _GAPS if len(self.latest) <= _MANY_COMPONENTS else np.ones(1)
        gaps, opportunity = self._at_each_opportunity(gaps)
        if self._is_limited:
            return np.append(gaps, np.inf), np.append(opportunity, ORDINARY)
        return gaps, opportunity

    def _at_each_opportunity(self, cycles: Floats) -> tuple[Floats, Ints]:
        """Try all of `cycles` at an opportunity that can move, and any one at one that cannot."""
        tried = (self.offered.start < self.offered.end)[:, np.newaxis] | (cycles == cycles[0])
        opportunity, at = tried.nonzero()
        return cycles[at], opportunity

    def _pairs(self, aims: Floats, firsts: Ints, gaps: Floats, seconds: Ints) -> _Pairs:
        """Pair every first with every second. An infinite gap means at the next deadline."""
        start, end = self.offered.start, self.offered.end
        opens = np.maximum(start[firsts], self.state.now)
        closes = np.minimum(end[firsts], self.latest.min())
        first = np.minimum(np.maximum(self.clock.time(aims), opens), closes)
        second = self.clock.time(self.clock.cycle(first)[:, np.newaxis] + gaps)
        if self._is_limited:
            deadlines = np.append(np.sort(self.latest), np.inf)
            following = deadlines[deadlines.searchsorted(first, side="right"), np.newaxis]
            again = first[:, np.newaxis] + self.regular.system.max_interval.min()
            second = np.minimum(np.where(np.isinf(gaps), following, second), again)
        second = np.minimum(np.maximum(second, start[seconds]), end[seconds])
        apart = (firsts[:, np.newaxis] != seconds) | (seconds == ORDINARY)
        possible = (opens <= closes)[:, np.newaxis] & (second > first[:, np.newaxis]) & apart
        row, column = possible.nonzero()
        times = np.array([first[row], second[row, column]])
        return _Pairs(times, np.array([firsts[row], seconds[column]]), aims[row], gaps[column])

    def _cheapest(self, pairs: _Pairs) -> tuple[_Pairs, Bools]:
        size = max(_BATCH // len(self.latest), 1)
        priced = [self._price(pairs[at : at + size]) for at in range(0, len(pairs.aim), size)]
        cost, shortfall, members = map(np.concatenate, zip(*priced, strict=True))
        best = np.lexsort((cost, shortfall))[0]
        return pairs[best : best + 1], members[best]

    def _price(self, pairs: _Pairs) -> tuple[Floats, Floats, Bools]:
        """Return each pair's extra cost, its shortfall, and who goes to its first occasion.

        The shortfall is how far the first occasion is from paying for itself. One that does not
        is there only to make up the pair, and to end the look-ahead before something costly.
        """
        going, waiting = self._options(pairs)
        setups = self.offered.setup_cost[pairs.opportunity]
        cost = np.minimum(going, waiting).sum(axis=1) + setups.sum(axis=0)
        cost -= self.clock.cost(pairs.time[1])
        if len(self.offered) > 1:
            end = self.clock.cycle(pairs.time[1])
            cost += self.offered.forgone(self.regular, self.clock, pairs.opportunity, end)

        gain = np.where(np.isinf(going), 0.0, waiting) - going
        members = gain >= np.minimum(gain.max(axis=1, keepdims=True), 0.0)
        shortfall = np.maximum(setups[0] - gain.sum(axis=1, where=members), 0.0)
        return cost, np.where(np.isinf(cost), np.inf, shortfall), members

    def _options(self, pairs: _Pairs) -> tuple[Floats, Floats]:
        """Return each component's least cost if it goes to the first occasion, and if not."""
        state, system, clock = self.state, self.regular.system, self.clock
        time = pairs.time[..., np.newaxis]
        age = np.maximum(state.age_at(time), 0.0)
        going = system.preventive_cost + system.model.cost(age[0])
        going[(age[0] == 0) & (time[0] <= state.last_visit)] = np.inf
        if len(self.offered) > 1:
            going[self._barred(pairs.opportunity[0], age[0])] = np.inf

        # From here on, row 0 is for a component that went and row 1 for one that did not.
        age[0] = age[1] - age[0]
        cycles_left = np.full(age.shape, np.inf)
        cycles_left[1] = clock.cycle(self.latest)
        if self._is_limited:
            cycles_left[0] = clock.cycle(time[0] + system.max_interval)
        cycles_left -= clock.cycle(time[1])
        at_second = system.preventive_cost + system.model.cost(age)
        at_second[cycles_left < -CYCLE_TOLERANCE] = np.inf
        if len(self.offered) > 1:
            at_second[self._barred(pairs.opportunity[1], age)] = np.inf
        later = np.minimum(at_second, self.regular.still_to_pay(age, cycles_left))
        return going + later[0], later[1]

    def _barred(self, opportunity: Ints, age: Floats) -> Bools:
        young = age < _YOUNGEST * np.minimum(self.regular.best_age, self.regular.ages)
        barred: Bools = self.offered.barred[opportunity] | (
            young & (opportunity != ORDINARY)[:, np.newaxis]
        )
        return barred

    @cached_property
    def _is_limited(self) -> bool:
        return bool(np.isfinite(self.regular.system.max_interval).any())
