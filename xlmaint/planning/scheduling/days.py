"""Choose the days that a network offers: all that are open, or as many as there is room for."""

import math

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.scheduling.scope import DAY_TOLERANCE, Scope

MOST_STEPS = 200_000_000
"""A network has at most this many days × days × components, which take four bytes each."""
_ROUGH_DAYS = 10
"""A rough schedule has this many days in each interval, besides those that rules name."""


def chosen_days(scope: Scope, most: int, near: Floats | None = None, reach: int = 0) -> Floats:
    """Return the scope's open days, or about `most` of them.

    Those that are kept in any case lie within `reach` of the days `near`, or where a rule or an
    opportunity begins or ends.
    """
    rules = scope.rules
    first = float(rules.days_of(scope.state.now))
    days = rules.open_days(first, np.floor(scope.counted_until.max() / rules.day + DAY_TOLERANCE))
    if len(days) <= most:
        return days
    ends = [(each.start, each.end) for each in scope.opportunities]
    edges = np.concatenate([[first], rules.edges(), rules.days_of(np.ravel(ends))])
    kept = [days.searchsorted(edges), days.searchsorted(edges, side="right") - 1]
    if near is not None:
        kept.append(np.add.outer(days.searchsorted(near), np.arange(-reach, reach + 1)).ravel())
    marked = np.unique(np.clip(np.concatenate(kept), 0, len(days) - 1))
    even = np.linspace(0, len(days) - 1, max(most - len(marked), most // 2)).round()
    return days[np.union1d(marked, even.astype(np.int64))]


def room(scope: Scope, steps: float | None = None) -> int:
    """Return how many days a network of the scope's components can have within so many steps."""
    return math.isqrt(int(steps or MOST_STEPS) // len(scope.system))


def rough_days(scope: Scope) -> int:
    """Return how many days are enough to follow the scope's intervals roughly."""
    interval = min(scope.plan.base_interval or np.inf, scope.intervals.min())
    return _ROUGH_DAYS * max(math.ceil((scope.ends.max() - scope.state.now) / interval), 4)
