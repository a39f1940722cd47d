"""Take local steps: the best multiples for a base interval, and the other way round."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.minima import FLOAT_ERROR, Candidates, Minima


@dataclass(frozen=True, eq=False)
class TrialPlan:
    """A trial plan has a base interval, and a multiple (0 for never) for each of `Candidates.best`.

    The cost leaves out the components that are not worth maintaining.
    """

    base_interval: float
    multiples: Floats
    cost_rate: float

    def intervals(self, candidates: Candidates) -> Floats:
        """Return the interval of every component, which is infinite if it runs to failure."""
        intervals = np.where(self.multiples > 0, self.multiples * self.base_interval, np.inf)
        return np.minimum(candidates.spread(intervals, np.inf), candidates.system.max_interval)


def plan_at(candidates: Candidates, base_interval: float) -> TrialPlan:
    """Return the plan with the best multiples of a base interval within every `max_interval`."""
    multiples, costs = _best_beside(candidates.best, base_interval)
    if len(candidates.others.age):
        rivals, place = candidates.rivals(costs)
        rival_multiples, rival_costs = _best_beside(rivals, base_interval)
        np.minimum.at(costs, place, rival_costs)
        wins = rival_costs == costs[place]
        multiples[place[wins]] = rival_multiples[wins]
    multiples[candidates.never <= costs] = 0
    total = candidates.system.setup_cost / base_interval + np.minimum(costs, candidates.never).sum()
    return TrialPlan(base_interval, multiples, float(total))


def descend(
    candidates: Candidates, base_interval: float, precision: float = FLOAT_ERROR
) -> TrialPlan:
    """Alternate between the multiples and the base interval until neither changes.

    A round that gains less than the share `precision` of the cost is the last.
    """
    trial = plan_at(candidates, base_interval)
    while trial.multiples.any():
        better = plan_at(candidates, best_base(candidates, trial, precision))
        if better.cost_rate > trial.cost_rate * (1 + FLOAT_ERROR):
            break
        settled = better.cost_rate >= trial.cost_rate * (1 - precision)
        if settled or np.array_equal(better.multiples, trial.multiples):
            return better
        trial = better
    return trial


def downhill(
    slope: Callable[[float], float], start: float, longest: float, precision: float = FLOAT_ERROR
) -> float:
    """Return the first minimum downhill from `start`, of a cost that rises where `slope` > 0.

    It is `longest`, which may be infinite, if the cost falls all the way there. On one value,
    scipy's `bracket_root` and `find_root` take 80 times as long, and may pass the first minimum.
    """
    slope = cache(slope)
    rising = slope(start) > 0
    near, step = start, 1e-3
    while 1e-40 < near / start < 1e40:
        far = near * math.exp(-step) if rising else min(near * math.exp(step), longest)
        if (slope(far) > 0) != rising:
            return rising_root(slope, min(near, far), max(near, far), precision)
        if far == longest:
            return longest
        # Aim a little past where the chord meets 0, but never leap over much new ground.
        gained = abs(slope(near)) - abs(slope(far))
        aim = 1.2 * step * abs(slope(far)) / gained if gained > 0 else math.inf
        near, step = far, max(min(aim, 2 * step + 0.2), 1.1 * step)
    return start if rising else longest


def rising_root(slope: Callable[[float], float], low: float, high: float, share: float) -> float:
    """Return where `slope` rises through 0 between two positive ends, to within a share of that.

    This is the Illinois method. Importing scipy's `brentq` would make `solve` take twice as long.
    """
    below, above, last_rose = slope(low), slope(high), None
    while below < 0 and high - low > (step := share * low / 2) * 2:
        chord = low + (high - low) * min(max(below / (below - above), 0.001), 0.999)
        trial = min(max(chord, low + step), high - step)
        if rose := (value := slope(trial)) > 0:
            high, above, below = trial, value, below / (2 if last_rose else 1)
        else:
            low, below, above = trial, value, above / (2 if last_rose is False else 1)
        last_rose = rose
    return low


def best_base(candidates: Candidates, trial: TrialPlan, precision: float = FLOAT_ERROR) -> float:
    """Return the best base interval nearby for the multiples of `trial`."""
    system, multiples = candidates.best.system, trial.multiples
    if not multiples.all():
        joined = np.flatnonzero(multiples)
        system, multiples = system.take(joined), multiples[joined]
    # Multiples with a common factor would pay for occasions at which nothing is done.
    countable = multiples.max() < 2**53
    factor = int(np.gcd.reduce(multiples.astype(np.int64))) if countable else 1
    multiples = multiples / factor
    longest = float((system.max_interval / multiples).min())

    def slope(base: float) -> float:
        return float((system.scaled_slope(multiples * base) / multiples).sum()) - system.setup_cost

    start = min(trial.base_interval * factor, longest)
    base = downhill(slope, start, longest, precision)
    return base if math.isfinite(base) else start


def _best_beside(minima: Minima, base_interval: float) -> tuple[Floats, Floats]:
    below = np.maximum(np.floor(minima.age / base_interval * (1 + FLOAT_ERROR)), 1)
    pair = np.array([below, below + 1]) * base_interval
    early, late = minima.system.cost_rates(pair)
    later = (late < early) & (pair[1] <= minima.system.max_interval * (1 + FLOAT_ERROR))
    return below + later, np.where(later, late, early)
