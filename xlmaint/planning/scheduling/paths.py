"""Give each component its cheapest path through some occasions, with services and their jobs.

A service's days are among those of each job that it includes. Within trees that is exact: a step of
the service costs its own, plus its jobs' cheapest paths between the two days. Where two services
share a job, they take turns to keep their days while the other is solved with it.

Stops are the last visit, the occasions and the end. Marks have a row for each, and steps two axes.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.includes import Includes, Trees


def cheapest_paths(steps_into: Callable[[int], Floats], admitted: Bools) -> tuple[Floats, Bools]:
    """Return each path's cost and stops. `steps_into` gives the steps from all earlier stops."""
    everyone = np.arange(admitted.shape[1])
    reach, before = np.zeros(admitted.shape), np.zeros(admitted.shape, dtype=np.int64)
    for stop in range(1, len(admitted)):
        totals = reach[:stop] + steps_into(stop)
        before[stop] = totals.argmin(axis=0)
        reach[stop] = np.where(admitted[stop], totals[before[stop], everyone], np.inf)
    visited, visit = np.zeros(reach.shape, dtype=np.bool_), before[-1]
    while visit.any():
        visited[visit, everyone], visit = True, before[visit, everyone]
    visited[0] = False
    return reach[-1], visited


@dataclass(frozen=True, eq=False)
class Families:
    """These components all include another or are included. `steps[b, a]` leads from a to b.

    A step costs its `haste` more, unless it ends in a larger service.
    """

    includes: Includes
    steps: Floats
    haste: Floats
    admitted: Bools
    in_service: Bools

    def paths(self) -> tuple[float, Bools]:
        """Return the cost of all the paths, and their stops."""
        trees = self.includes.trees
        cost, visited = self._nested(trees[0], None)
        for each in 2 * [*trees[1:], trees[0]] if len(trees) > 1 else ():
            cost, visited = self._nested(each, self.includes.with_jobs(visited))
        return cost, visited & self.in_service

    def _nested(self, trees: Trees, held: Bools | None) -> tuple[float, Bools]:
        """Solve the trees. The services that they leave out stay within their `held` stops."""
        steps, haste = self._past_retirement()
        admitted = self.admitted | ~self.in_service
        if held is not None:
            admitted[1:-1, trees.others] &= held[1:-1, trees.others]
            forced = np.zeros_like(admitted)
            np.logical_or.at(forced.T, trees.shared, held.T[trees.others])
            # A service that waives a Min interval must not leave, or the job would go unpunished.
            waiving = trees.others[self.haste[..., trees.shared].any(axis=(0, 1))]
            haste = np.where(forced[:, np.newaxis], 0.0, haste)
            forced[:, waiving] |= held[:, waiving]
            steps = _stopping_at(forced, steps)
        steps = np.where(admitted[:, np.newaxis], steps, np.inf)
        for level in trees.levels[:0:-1]:
            between = _between_all_stops(steps[..., level], haste[..., level])
            trees.add_to_services(steps, level, between)

        visited, total = np.zeros_like(admitted), 0.0
        for depth, level in enumerate(trees.levels):
            forced = visited[:, trees.service[level]] & bool(depth)
            own = steps[..., level] + np.where(forced[:, np.newaxis], 0.0, haste[..., level])
            costs, visited[:, level] = _paths_by(_stopping_at(forced, own))
            total += 0.0 if depth else float(costs.sum())
        return total, visited

    def _past_retirement(self) -> tuple[Floats, Floats]:
        """Let a retired job follow its service for nothing, and go nowhere else."""
        gone = ~self.in_service & (self.includes.services_above > 0)
        if not gone.any():
            return self.steps, self.haste
        leaving = np.where(gone, 0.0, self.steps[-1])
        steps = np.where(gone[:, np.newaxis], leaving, self.steps)
        steps[-1] = leaving
        return steps, np.where(gone[:, np.newaxis], np.inf, self.haste)


def _paths_by(steps: Floats) -> tuple[Floats, Bools]:
    return cheapest_paths(lambda stop: steps[stop, :stop], np.ones(steps.shape[1:], dtype=np.bool_))


def _stopping_at(forced: Bools, steps: Floats) -> Floats:
    """Bar the steps that would pass a forced stop."""
    passed = forced.cumsum(axis=0)
    return np.where((passed - forced)[:, np.newaxis] > passed, np.inf, steps)


def _between_all_stops(steps: Floats, haste: Floats) -> Floats:
    """Return each job's cheapest path from any stop to a later one at which its service is done."""
    count, hurried = len(steps), bool(haste.any())
    alone, serviced = np.full(steps.shape, np.inf), np.full(steps.shape, np.inf)
    alone[np.arange(count), np.arange(count)] = 0.0
    for stop in range(1, count):
        near = slice(int(np.isfinite(steps[stop, :stop]).any(axis=1).argmax()), stop)
        totals = alone[near, :stop] + steps[stop, near, np.newaxis]
        alone[stop, :stop] = serviced[stop, :stop] = totals.min(axis=0)
        if hurried:
            alone[stop, :stop] = (totals + haste[stop, near, np.newaxis]).min(axis=0)
    return serviced
