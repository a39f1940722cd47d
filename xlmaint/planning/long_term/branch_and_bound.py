"""Search for the best base interval T by branch and bound on ranges of it.
For convex M, Φ(kT) is convex in 1/T and so lies above its tangent; otherwise it lies above the
tangent less a parabola. The least of such curves over k is concave, and so is their sum with S/T.
The lower of the sum's two ends therefore bounds the whole range, with an error that falls with
the square of its width.

An *estimate* stacks three arrays of ranges × components: the cost rate in the middle, and the
bounding curve at the short and at the long end.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.minima import Candidates, Minima

# Ranges × components that are priced at once: few enough to stay in the processor's cache.
BATCH = 8_000
# A search that has priced this many stops, and reports the bound that it has reached.
MOST_WORK = 300_000_000
MOST_PIECES = 4


@dataclass(frozen=True, eq=False)
class Ranges:
    """Ranges of T have their two ends as columns."""

    short: Floats
    long: Floats

    @cached_property
    def middle(self) -> Floats:
        """Return the point halfway in 1/T."""
        return 2 / (1 / self.short + 1 / self.long)

    @cached_property
    def reach(self) -> Floats:
        """Return how far the ends lie from the middle, as a share of 1/T."""
        return (self.long - self.short) / (self.long + self.short)


Bounder = Callable[[Candidates, Ranges], Floats]


def whole_multiples(candidates: Candidates, ranges: Ranges) -> Floats:
    """Estimate each component at its best whole multiple of T, or at none."""
    return _cheapest(candidates, ranges, _beside_minima)


def any_multiples(candidates: Candidates, ranges: Ranges) -> Floats:
    """Estimate each component at its best interval of at least T, or at none."""
    return _cheapest(candidates, ranges, _at_or_past_minima)


def every_occasion(candidates: Candidates, ranges: Ranges) -> Floats:
    """Estimate each component at T itself."""
    return _tangent(candidates.best, ranges, np.ones(len(candidates.never)))


def _cheapest(
    candidates: Candidates, ranges: Ranges, near: Callable[[Minima, Ranges], Floats]
) -> Floats:
    estimate = near(candidates.best, ranges)
    if candidates.may_drop_out:
        np.minimum(estimate, candidates.never, out=estimate)
    if len(candidates.others.age):
        rivals, place = candidates.rivals(estimate.max(axis=(0, 1)))
        place, first = np.unique(place, return_index=True)
        least = np.minimum.reduceat(near(rivals, ranges), first, axis=-1)
        estimate[..., place] = np.minimum(estimate[..., place], least)
    return estimate


def _beside_minima(minima: Minima, ranges: Ranges) -> Floats:
    below = np.maximum(np.floor(minima.age / ranges.middle), 1)
    above = below + 1
    estimate, later = _tangent(minima, ranges, below), _tangent(minima, ranges, above)
    if minima.capped:
        later[0][above * ranges.middle > minima.system.max_interval] = np.inf
        later[1:, above * ranges.short > minima.system.max_interval] = np.inf
    np.minimum(estimate, later, out=estimate)
    # Where a multiple meets the minimum its neighbours change, and the minimum itself is the bound.
    meets = np.floor(minima.age / ranges.short) * ranges.long > minima.age
    # Arithmetic is quicker than choosing by a mask that follows no pattern.
    estimate[1:] *= ~meets
    estimate[1:] += minima.cost_rate * meets
    return estimate


def _at_or_past_minima(minima: Minima, ranges: Ranges) -> Floats:
    estimate = _tangent(minima, ranges, np.ones(len(minima.age)))
    np.copyto(estimate[0], minima.cost_rate, where=minima.age >= ranges.middle)
    np.copyto(estimate[1:], minima.cost_rate, where=minima.age >= ranges.short)
    return estimate


def _tangent(minima: Minima, ranges: Ranges, multiple: Floats) -> Floats:
    model, age = minima.system.model, multiple * ranges.middle
    cost, rate = model.cost_and_rate(age)
    estimate = np.empty((3, *age.shape))
    middle = np.divide(minima.system.preventive_cost + cost, age, out=estimate[0])
    tilt = (middle - rate) * ranges.reach
    np.add(middle, tilt, out=estimate[1])
    np.subtract(middle, tilt, out=estimate[2])
    if not minima.convex:
        # The second derivative of Φ in 1/x is x³ M″(x).
        oldest = multiple * ranges.long
        bend = model.concavity(multiple * ranges.short, oldest)
        estimate[1:] -= bend * (oldest / age) * ranges.reach**2 / (2 * age)
    return estimate


@dataclass(frozen=True)
class SearchResult:
    """No base interval costs less than `bound`. An infinite one means no occasions at all.

    Neither cost includes the components that are not worth maintaining.
    """

    base_interval: float
    cost_rate: float
    bound: float


def search(
    candidates: Candidates, bounder: Bounder, guess: float, tolerance: float
) -> SearchResult:
    """Find the T of least cost, to a relative `tolerance`."""
    return _Search(candidates, bounder, tolerance).run(min(guess, candidates.longest_base))


class _Search:
    def __init__(self, candidates: Candidates, bounder: Bounder, tolerance: float) -> None:
        self.candidates, self.bounder, self.tolerance = candidates, bounder, tolerance
        self.setup_cost = candidates.system.setup_cost
        self.base_interval, self.cost_rate = math.inf, float(candidates.never.sum())
        self.work = 0

    @property
    def target(self) -> float:
        """Return the cost from which a range's bound rules it out."""
        return self.cost_rate * (1 - self.tolerance)

    def run(self, guess: float) -> SearchResult:
        self._price(np.array([guess]), np.array([guess]))
        short, long = self._first_ranges(guess)
        while len(short):
            middle, bound = self._price(short, long)
            live = bound < self.target
            if live.any() and self.work > MOST_WORK:
                least = max(float(bound.min()), self.candidates.least_cost)
                return SearchResult(self.base_interval, self.cost_rate, least)
            short, long = self._split(short[live], long[live], middle[live], bound[live])
        return SearchResult(self.base_interval, self.cost_rate, self.target)

    def _shortest(self) -> float:
        """Return the T below which the set-ups alone use up all that could be gained."""
        room = self.target - self.candidates.least_cost
        if room <= 0:
            return math.inf
        # With free set-ups only a common interval is sought, and that is past the first minimum.
        first_minimum = min(
            self.candidates.best.age.min(), self.candidates.others.age.min(initial=math.inf)
        )
        return self.setup_cost / room or float(first_minimum)

    def _longest(self, start: float) -> float:
        """Return a T beyond which the components cost too much, even at fractional multiples."""
        base = start
        while base < self.candidates.longest_base:
            trial = np.minimum(base * 2.0 ** np.arange(4), self.candidates.longest_base)[
                :, np.newaxis
            ]
            costs = any_multiples(self.candidates, Ranges(trial, trial))[0].sum(axis=-1)
            enough = trial[costs >= self.target, 0]
            if len(enough):
                return float(enough[0])
            # The best so far may be too poor ever to rule the longer intervals out.
            self._price(trial[-1], trial[-1])
            base *= 16
        return self.candidates.longest_base

    def _first_ranges(self, guess: float) -> tuple[Floats, Floats]:
        shortest = self._shortest()
        longest = self._longest(2 * guess) if math.isfinite(shortest) else 0.0
        if shortest >= longest:
            return np.empty(0), np.empty(0)
        count = math.ceil(4 * math.log(longest / shortest))
        edges = shortest * (longest / shortest) ** (np.arange(count + 1) / count)
        edges[-1] = longest
        return edges[:-1], edges[1:]

    def _price(self, short: Floats, long: Floats) -> tuple[Floats, Floats]:
        """Return each range's cost in the middle and its bound, and remember the best cost."""
        size = len(self.candidates.never)
        step = max(1, BATCH // size)
        batches = [
            Ranges(short[at : at + step, np.newaxis], long[at : at + step, np.newaxis])
            for at in range(0, len(short), step)
        ]
        sums = np.hstack([self.bounder(self.candidates, batch).sum(axis=-1) for batch in batches])
        middle = Ranges(short, long).middle
        costs = sums + self.setup_cost / np.array([middle, short, long])
        best = costs[0].argmin()
        if costs[0, best] < self.cost_rate:
            self.base_interval, self.cost_rate = float(middle[best]), float(costs[0, best])
        self.work += size * len(short)
        return costs[0], costs[1:].min(axis=0)

    def _split(
        self, short: Floats, long: Floats, middle: Floats, bound: Floats
    ) -> tuple[Floats, Floats]:
        """Cut each range into as many pieces as its bound's square-law error says it needs."""
        needed = np.sqrt((middle - bound) / (middle - self.target))
        pieces = np.clip(np.ceil(needed), 2, MOST_PIECES).astype(np.int64)
        parent = np.repeat(np.arange(len(pieces)), pieces)
        piece = np.arange(len(parent)) - (pieces.cumsum() - pieces)[parent]
        step = ((long - short) / pieces)[parent]
        short, long = (
            short[parent] + piece * step,
            np.minimum(short[parent] + (piece + 1) * step, long[parent]),
        )
        open_ = long > self._shortest()
        return short[open_], long[open_]
