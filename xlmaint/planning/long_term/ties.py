"""Find a good plan where there are several set-ups, each needed by its own components.

Set-up j is paid every m_j T, where m_j divides the multiple of all that need it. A job ties its
services in the same way. So each of those *ties* gets a multiple, and each component takes the best
that all its ties divide. The ties start from powers of two (Roundy 1985), and improve in turn.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.long_term.nesting import Nesting
from xlmaint.planning.long_term.relaxation import Relaxation
from xlmaint.planning.system import System

_WORK, _FEWEST_BASES, _MOST_BASES = 20_000, 12, 160
"""About so many base intervals × components are tried, within these numbers of base intervals."""
_FINEST, _RIVALS, _ZOOMS = 5, 6, 7
"""T is tried down to this part of the shortest interval. So many of the best are then refined."""
_MOST_PASSES, _MOST_MULTIPLE, _BARRED = 6, 2**20, 1e7


class _Tie(NamedTuple):
    """A tie is a set-up of some `cost`, or a job. `part` has the components `who` that it binds."""

    cost: float
    who: Ints
    part: System


@dataclass(frozen=True, eq=False)
class Sharing(Nesting):
    """A sharing ties a system's multiples by its set-ups too, and starts from their relaxation."""

    relaxed: Relaxation

    def best(self, guess: float | None) -> tuple[float, Ints]:
        """Return the best base interval that is found, and its multiples."""
        longest, shortest = self.candidates.longest_base, self.relaxed.base_interval or 1.0
        count = min(max(_WORK // len(self.system), _FEWEST_BASES), _MOST_BASES)
        bases = np.geomspace(shortest / _FINEST, min(1.5 * shortest, longest), count)
        multiples = self.at(bases)[1]
        for _ in range(2):
            bases, costs = self._refined(bases, multiples)
            rivals = np.unique(costs, return_index=True)[1][:_RIVALS]
            bases, again = np.tile(bases[rivals], 2), self.at(bases[rivals])[1]
            multiples = np.vstack([multiples[rivals], again])
        bases, costs = self._refined(bases, multiples)
        at = int(costs.argmin())
        factor = max(int(np.gcd.reduce(multiples[at])), 1)
        return float(bases[at]) * factor, multiples[at] // factor

    def paid_every(self, multiples: Ints, who: Ints) -> Ints:
        """Return at every how many base intervals a set-up of these components is paid, or 0."""
        return np.asarray(np.gcd.reduce(multiples[..., who], axis=-1))

    def _setup_rates(self, bases: Floats, multiples: Ints) -> Floats:
        rates = (_spread(t.cost, self.paid_every(multiples, t.who)) for t in self._ties if t.cost)
        return np.asarray(sum(rates) / bases)

    def _refined(self, bases: Floats, multiples: Ints) -> tuple[Floats, Floats]:
        """Return the best base interval for each row of multiples, and its cost."""
        with np.errstate(divide="ignore", invalid="ignore"):
            longest = np.where(multiples, self.system.max_interval / multiples, np.inf).min(axis=1)
            shortest = np.where(multiples, self.shortest / multiples, 0.0).max(axis=1)
        for reach in 0.3 / 4.0 ** np.arange(_ZOOMS):
            near = np.outer(np.exp(reach * np.linspace(-1, 1, 9)), bases)
            near = np.minimum(np.maximum(near, shortest), longest)
            costs = np.array([self._costs_at(each, multiples) for each in near])
            bases = near[costs.argmin(axis=0), np.arange(len(bases))]
        return bases, costs.min(axis=0)

    def _multiples(self, bases: Floats) -> Ints:
        """Improve the ties' multiples from two starts. A last column of ones stands for no tie."""
        wanted = np.array([self.relaxed.intervals[each.who].min() for each in self._ties])
        ideal = np.clip(wanted / bases[:, np.newaxis], 1.0, _MOST_MULTIPLE)
        powers = np.where(np.isinf(wanted), 0, 2 ** np.log2(ideal).round())
        held = np.pad(np.vstack([powers, ideal**0]), ((0, 0), (0, 1)), constant_values=1)
        held, bases, ideal = held.astype(np.int64), np.tile(bases, 2), np.tile(ideal, (2, 1))
        for _ in range(_MOST_PASSES):
            before = held.copy()
            for number in range(len(self._ties)):
                held[:, number] = self._best_for(number, held, bases, ideal[:, number])
            if np.array_equal(held, before):
                break
        everyone = np.arange(len(self.system))
        least = np.lcm.reduce(held[:, self._ties_of], axis=-1)
        multiples, rates = self._choices(self.system, everyone, least, bases[:, np.newaxis])
        costs = (self._setup_rates(bases, multiples) + rates.sum(axis=1)).reshape(2, -1)
        first, second = np.split(multiples, 2)
        return np.where((costs[1] < costs[0])[:, np.newaxis], second, first)

    def _best_for(self, number: int, held: Ints, bases: Floats, ideal: Floats) -> Ints:
        """Return one tie's best multiple at each base interval, while the others stay."""
        tie, now = self._ties[number], held[:, number].copy()
        held[:, number] = 1
        others = np.lcm.reduce(held[:, self._ties_of[tie.who]], axis=-1)
        step = np.maximum(np.gcd.reduce(others, axis=-1), 1)
        near = (ideal // step).astype(np.int64)
        tried = [now, now + 1, now - 1, 2 * now, now // 2, now // 3, near * step, (near + 1) * step]
        options = np.clip([*tried, *(0 * now + each for each in range(5))], 0, _MOST_MULTIPLE)
        least = np.minimum(np.lcm(others, options[..., np.newaxis]), _MOST_MULTIPLE)
        multiples, rates = self._choices(tie.part, tie.who, least, bases[:, np.newaxis])
        costs = _spread(tie.cost, np.gcd.reduce(multiples, axis=-1)) / bases + rates.sum(axis=-1)
        costs[0] *= 1 - 1e-12
        return np.asarray(options[costs.argmin(axis=0), np.arange(len(now))])

    def _choices(self, part: System, who: Ints, least: Ints, bases: Floats) -> tuple[Ints, Floats]:
        """Return each component's best multiple of `least`, and its cost rate. A job has that."""
        limit, shortest, step = part.max_interval, self.shortest[who], np.maximum(least, 1) * bases
        best = np.maximum(self.candidates.own_best[who], shortest)
        below = np.where(self._is_job[who] | np.isinf(best), 1, np.floor(best / step + 1e-9))
        counts = np.array([np.maximum(below, 1), below + ~self._is_job[who]], dtype=np.int64)
        intervals = counts * step
        rates = part.cost_rates(intervals) + self._price_of_haste(intervals, shortest)
        # A start may break a limit. Its price is finite, so that the ties can find the way back.
        barred = _BARRED * self._size
        rates += np.where(intervals > limit * (1 + 1e-12), barred * np.log(1 + counts * least), 0)
        never = np.minimum(np.where(np.isinf(limit), part.model.limit, np.inf), 1e3 * barred)
        rate = np.where(least > 0, rates.min(axis=0), np.inf)
        visited = (rate < never) | (self._is_job[who] & (least > 0))
        multiples = np.where(rates[1] < rates[0], counts[1], counts[0]) * least
        return multiples * visited, np.where(visited, rate, never)

    @cached_property
    def _is_job(self) -> Bools:
        includes = self.system.includes
        return includes.services_above > 0 if includes else np.zeros(len(self.system), np.bool_)

    @cached_property
    def _ties(self) -> list[_Tie]:
        """Return the set-ups, as one where they have the same components, and then the jobs."""
        setups, includes = self.system.setups, self.system.includes
        assert setups is not None
        costs: dict[tuple[int, ...], float] = defaultdict(float)
        for number, who in setups.by_day():
            costs[tuple(who.tolist())] += setups.costs[number]
        ties = [(costs[who], np.array(who)) for who in sorted(costs, key=len)[::-1] if costs[who]]
        if includes:
            jobs = np.unique(includes.smaller)
            ties += [
                (0.0, np.append(job, includes.larger[includes.smaller == job])) for job in jobs
            ]
        return [_Tie(cost, who, self.system.take(who)) for cost, who in ties]

    @cached_property
    def _ties_of(self) -> Ints:
        """Return a row of each component's ties, filled up with the number after the last."""
        rows: list[list[int]] = [[] for _ in range(len(self.system))]
        for number, tie in enumerate(self._ties):
            for each in tie.who.tolist():
                rows[each].append(number)
        width = max(map(len, rows))
        return np.array([row + [len(self._ties)] * (width - len(row)) for row in rows])


def _spread(cost: float, every: Ints) -> Floats:
    """Return a cost for each base interval, if it is paid at every so many or with 0 never."""
    return np.where(every > 0, cost / np.maximum(every, 1), 0.0)
