"""Find the best plan that keeps each Min interval, and does a service only with its jobs.

A service's multiple is then a multiple of each of its jobs'. Running to failure is the multiple 0,
which every other divides. At one base interval, a programme over the links finds the multiples. It
is exact unless links form a ring, as when a service includes one job by two ways.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.includes import Includes
from xlmaint.planning.long_term.descent import plan_at
from xlmaint.planning.long_term.minima import Candidates
from xlmaint.planning.system import System

_MOST_MULTIPLE = 4096
_FINEST = 16
"""The base interval is at least this part of the shortest interval. A finer one gains little."""
_EVEN_BASES, _MOST_AT_LIMITS, _BASES_AT_ONCE = 128, 512, 64
_ZOOMS, _RIVALS = 4, 3
"""The search narrows eightfold so many times, around so many of the best base intervals."""
_TOO_SOON = 1e4
"""An interval below its Min interval costs this many times the plan, times the share it lacks."""


@dataclass(frozen=True, eq=False)
class Nesting:
    """A nesting ties a system's multiples by its includes, and by the `shortest` intervals."""

    candidates: Candidates
    shortest: Floats

    @property
    def system(self) -> System:
        """Return the system that is planned."""
        return self.candidates.system

    def allows(self, intervals: Floats) -> bool:
        """Tell whether these intervals keep every tie."""
        service, job = (intervals[each] for each in self._links)
        ratio = service[np.isfinite(service)] / job[np.isfinite(service)]
        nested = (np.abs(ratio - ratio.round()) < 1e-9) & (ratio > 0.5)
        return bool(nested.all() and (intervals >= self.shortest * (1 - 1e-9)).all())

    def best(self, guess: float | None) -> tuple[float, Ints]:
        """Return the best base interval that is found, and its multiples."""
        bases = self._bases(guess)
        costs = self.at(bases)[0]
        rivals, reach = bases[np.argsort(costs, stable=True)[:_RIVALS]], 0.04
        for _ in range(_ZOOMS):
            near = np.outer(rivals, np.exp(np.linspace(-reach, reach, 17)[np.r_[8, :8, 9:17]]))
            near = np.minimum(near, self.candidates.longest_base)
            costs = self.at(near.ravel())[0].reshape(near.shape)
            rivals, reach = near[np.arange(len(near)), costs.argmin(axis=1)], reach / 8
        costs, multiples = self.at(rivals)
        at = int(costs.argmin())
        factor = max(int(np.gcd.reduce(multiples[at])), 1)
        return float(rivals[at]) * factor, multiples[at] // factor

    def apart(self) -> Floats:
        """Return the best intervals where set-ups are free, and each family has its own base."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        intervals = np.maximum(self.candidates.own_best, self.shortest)
        if (includes := self.system.includes) is None:
            return intervals
        links = coo_array((np.ones(len(self._links[0])), self._links), (includes.size,) * 2)
        family = connected_components(links, directed=False)[1]
        for number in np.unique(family[includes.members]):
            index = np.flatnonzero(family == number)
            if np.isfinite(intervals[index]).any():
                part = replace(self.system.take(index), includes=includes.among(index))
                nesting = Nesting(Candidates.of(part), self.shortest[index])
                intervals[index] = nesting.intervals(*nesting.best(None))
        return intervals

    def intervals(self, base: float, multiples: Ints) -> Floats:
        """Return the intervals of these multiples."""
        return np.minimum(np.where(multiples, multiples * base, np.inf), self.system.max_interval)

    def cost_rate(self, base: float | None, intervals: Floats) -> float:
        """Return the cost of a plan, with no price on a Min interval that it cannot keep."""
        setups = 0.0
        if base:
            multiples = np.where(np.isinf(intervals), 0, intervals / base).round().astype(np.int64)
            setups = float(self._setup_rates(np.array([base]), multiples[np.newaxis])[0])
        return setups + float(self.system.cost_rates_or_limits(intervals).sum())

    def at(self, bases: Floats) -> tuple[Floats, Ints]:
        """Return the cost and a row of multiples for each base interval."""
        parts = np.array_split(bases, math.ceil(len(bases) / _BASES_AT_ONCE))
        multiples = np.vstack([self._multiples(each) for each in parts])
        return self._costs_at(bases, multiples), multiples

    def _costs_at(self, bases: Floats, multiples: Ints) -> Floats:
        intervals = np.where(multiples, multiples * bases[:, np.newaxis], 1.0)
        rates = np.where(multiples, self.system.cost_rates(intervals), self.system.model.limit)
        rates += self._price_of_haste(intervals, self.shortest) * (multiples > 0)
        return np.asarray(self._setup_rates(bases, multiples) + rates.sum(axis=1))

    def _setup_rates(self, bases: Floats, multiples: Ints) -> Floats:
        return self.system.setup_cost / bases

    def _bases(self, guess: float | None) -> Floats:
        """Return even steps, and the base intervals at which a multiple just meets a limit."""
        wanted = self._wanted[np.isfinite(self._wanted)]
        longest = min(self.candidates.longest_base, 3 * max(guess or 0, wanted.max(initial=0)))
        shortest = min(longest, wanted[wanted > 0].min(initial=longest)) / _FINEST
        if self.system.setup_cost:
            least = self.candidates.least_cost + self.candidates.idle_cost
            spare = self.at(np.array([min(guess or longest, longest)]))[0][0] - least
            shortest = min(max(shortest, self.system.setup_cost / spare), longest)
        limits = np.unique(np.append(self.system.max_interval, self.shortest))
        limits = limits[np.isfinite(limits) & (limits > 0), np.newaxis]
        parts = np.ceil(limits / longest) + np.arange(max(_MOST_AT_LIMITS // (len(limits) or 1), 1))
        even = np.geomspace(shortest, longest, _EVEN_BASES)
        bases = np.unique(np.concatenate([even, (limits / parts).ravel(), [guess or longest]]))
        return bases[(bases >= shortest) & (bases <= longest)]

    def _multiples(self, bases: Floats) -> Ints:
        multiples = np.zeros((len(bases), len(self.system)), dtype=np.int64)
        index, loose = self._loose
        for row, base in zip(multiples, bases.tolist() if len(loose.never) else (), strict=False):
            row[index] = loose.spread(plan_at(loose, base).multiples, 0.0)
        for order in self._orders:
            wanted = self._wanted[[each for each, _, _ in order]]
            reach = 2 * wanted[np.isfinite(wanted)].max(initial=0) / bases.min()
            counts = np.arange(min(math.ceil(reach), _MOST_MULTIPLE) + 2)
            costs = {each: self._costs(each, bases, counts) for each, _, _ in order}
            own = dict(costs)
            for each, neighbour, is_job in order[:0:-1]:
                costs[neighbour] = costs[neighbour] + _least_beside(costs[each], of_job=is_job)
            for each, neighbour, is_job in order:
                beside = multiples[:, [neighbour]]
                fits = _divides(counts, beside) if is_job else _divides(beside, counts)
                multiples[:, each] = np.where(
                    fits | (each == neighbour), costs[each], np.inf
                ).argmin(axis=1)
            for job in (each for each in self._shared if each in own):
                common = np.gcd.reduce(multiples[:, self._links[0][self._links[1] == job]], axis=1)
                best = np.where(_divides(counts, common[:, np.newaxis]), own[job], np.inf).argmin(1)
                multiples[:, job] = np.where(
                    _divides(multiples[:, job], common), multiples[:, job], best
                )
        return multiples

    def _costs(self, component: int, bases: Floats, counts: Ints) -> Floats:
        """Return one component's cost rate for each base interval and multiple."""
        system, intervals = self.system.take(np.array([component])), np.outer(bases, counts[1:])
        rates = system.cost_rates(intervals[..., np.newaxis])[..., 0]
        rates += self._price_of_haste(intervals, self.shortest[component])
        rates[intervals > system.max_interval[0] * (1 + 1e-12)] = np.inf
        never = system.model.limit[0] if np.isinf(system.max_interval[0]) else np.inf
        return np.column_stack([np.full(len(bases), never), rates])

    def _price_of_haste(self, intervals: Floats, shortest: Floats) -> Floats:
        return self._size * _TOO_SOON * np.maximum(shortest * (1 - 1e-12) / intervals - 1, 0.0)

    @cached_property
    def _size(self) -> float:
        setups = self.system.setup_cost / min(self._wanted[self._wanted > 0], default=np.inf)
        return (self.candidates.least_cost + self.candidates.idle_cost + setups) or 1.0

    @cached_property
    def _wanted(self) -> Floats:
        """Return about the longest interval that each component would take on its own."""
        system = self.system
        alone = replace(system, preventive_cost=system.preventive_cost + system.setup_cost)
        best = Candidates.of(alone).own_best
        return np.maximum(np.where(np.isinf(best), self.candidates.own_best, best), self.shortest)

    @cached_property
    def _links(self) -> tuple[Ints, Ints]:
        includes: Includes | None = self.system.includes
        return includes.direct if includes else (np.empty(0, np.int64), np.empty(0, np.int64))

    @cached_property
    def _tied(self) -> Ints:
        return np.union1d(np.concatenate(self._links), np.flatnonzero(self.shortest))

    @cached_property
    def _loose(self) -> tuple[Ints, Candidates]:
        index = np.setdiff1d(np.arange(len(self.system)), self._tied)
        return index, Candidates.of(self.system.take(index))

    @cached_property
    def _shared(self) -> list[int]:
        """Return the jobs from the top down, if a ring may have left some out of step."""
        includes = self.system.includes
        if includes is None or len(self._links[0]) == len(self._tied) - len(self._orders):
            return []
        return sorted(set(self._links[1].tolist()), key=lambda job: includes.services_above[job])

    @cached_property
    def _orders(self) -> list[list[tuple[int, int, bool]]]:
        """Walk each family. Each member comes with the one before, and whether it is its job."""
        beside: dict[int, list[tuple[int, bool]]] = defaultdict(list)
        for service, job in zip(*(each.tolist() for each in self._links), strict=True):
            beside[service].append((job, True))
            beside[job].append((service, False))
        seen: set[int] = set()

        def walk(each: int, neighbour: int, is_job: bool) -> Iterator[tuple[int, int, bool]]:
            if each not in seen:
                seen.add(each)
                yield each, neighbour, is_job
                for other, other_is_job in beside[each]:
                    yield from walk(other, each, other_is_job)

        return list(filter(None, (list(walk(each, each, False)) for each in self._tied.tolist())))


def _divides(part: Ints, whole: Ints) -> Bools:
    return np.asarray(np.gcd(part, whole) == part)


def _least_beside(costs: Floats, *, of_job: bool) -> Floats:
    """Return a job's least cost for each multiple of its service, or the other way round."""
    own, starts = _divisions(costs.shape[1], of_job)
    return np.minimum.reduceat(costs[:, own], starts, axis=1)


@lru_cache(maxsize=16)
def _divisions(count: int, of_job: bool) -> tuple[Ints, Ints]:
    """List the multiples that go with each of a neighbour's, and where each of its lists starts."""
    pairs = [
        (0, 0),
        *((part, whole) for part in range(1, count) for whole in range(0, count, part)),
    ]
    own, other = np.array(pairs).T[:: 1 if of_job else -1]
    order = np.argsort(other, stable=True)
    return own[order], other[order].searchsorted(np.arange(count))
