"""Say which jobs are part of which larger services."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints

NO_SERVICE = -1


@dataclass(frozen=True, eq=False)
class Includes:
    """Each of `larger` includes the same entry of `smaller`, directly or through others.

    Both are rows of the `size` components. Marks and values run over those on their last axis.
    """

    size: int
    larger: Ints
    smaller: Ints

    @cached_property
    def members(self) -> Ints:
        """Return the components that include another or are included."""
        return np.union1d(self.larger, self.smaller)

    @cached_property
    def is_service(self) -> Bools:
        """Tell which components include another."""
        return np.bincount(self.larger, minlength=self.size) > 0

    @cached_property
    def services_above(self) -> Ints:
        """Count the services that include each. A job has more than any service of its own."""
        return np.bincount(self.smaller, minlength=self.size)

    @cached_property
    def direct(self) -> tuple[Ints, Ints]:
        """Return the pairs that do not follow from others."""
        from scipy.sparse import csr_array

        pairs = self.larger, self.smaller
        links = csr_array((np.ones(len(self.larger)), pairs), (self.size, self.size))
        is_direct = (links @ links)[pairs] == 0
        return self.larger[is_direct], self.smaller[is_direct]

    @cached_property
    def direct_pairs(self) -> Ints:
        """Count the direct pairs that each component is in."""
        return np.bincount(np.concatenate(self.direct), minlength=self.size)

    @cached_property
    def trees(self) -> list["Trees"]:
        """Return ways to give each job one service. Each direct pair is in at least one of them."""
        order = np.argsort(self.direct[1], stable=True)
        larger, smaller = (each[order] for each in self.direct)
        rank, count = np.arange(len(order)) - smaller.searchsorted(smaller), np.bincount(smaller)
        found = []
        for turn in range(count.max()):
            service, taken = np.full(self.size, NO_SERVICE), rank == turn % count[smaller]
            service[smaller[taken]] = larger[taken]
            found.append(Trees(service, larger[~taken], smaller[~taken]))
        return found

    def with_jobs(self, marks: Bools) -> Bools:
        """Mark also all that the marked components include."""
        return _spread(marks, self.larger, self.smaller)

    def with_services(self, marks: Bools) -> Bools:
        """Mark also all that include a marked component."""
        return _spread(marks, self.smaller, self.larger)

    def called_for(self, visited: Bools) -> Bools:
        """Mark the services that are visited, and all that they include."""
        return self.with_jobs(visited & self.is_service)

    def sum_of_jobs(self, values: Floats) -> Floats:
        """Add up for each component the values of all that it includes."""
        sums = np.zeros(values.shape)
        np.add.at(sums.T, self.larger, values.T[self.smaller])
        return sums

    def sum_of_services(self, values: Floats) -> Floats:
        """Add up for each component the values of all that include it."""
        sums = np.zeros(values.shape)
        np.add.at(sums.T, self.smaller, values.T[self.larger])
        return sums

    def part_of(self, visited: Ints) -> Ints:
        """Return for each component the largest of the `visited` services that include it."""
        service = np.full(self.size, NO_SERVICE)
        pairs = np.flatnonzero(np.isin(self.larger, visited))
        pairs = pairs[np.lexsort((-self.larger[pairs], -self.services_above[self.larger[pairs]]))]
        for pair in pairs.tolist():
            service[self.smaller[pair]] = self.larger[pair]
        return service

    @cached_property
    def among_members(self) -> "Includes":
        """Return the same pairs, with only the `members` as rows."""
        return self.among(self.members)

    def among(self, index: Ints) -> "Includes":
        """Return the pairs among the components at the ascending `index`, as its rows."""
        kept = np.isin(self.larger, index) & np.isin(self.smaller, index)
        larger, smaller = (index.searchsorted(each[kept]) for each in (self.larger, self.smaller))
        return Includes(len(index), larger, smaller)


@dataclass(frozen=True, eq=False)
class Trees:
    """In trees each job has one `service`. The pairs of `others` and `shared` are left out."""

    service: Ints
    others: Ints
    shared: Ints

    @cached_property
    def levels(self) -> list[Ints]:
        """Return the components by depth, beginning with those that nothing includes."""
        levels = [np.flatnonzero(self.service == NO_SERVICE)]
        while len(deeper := np.flatnonzero(np.isin(self.service, levels[-1]))):
            levels.append(deeper)
        return levels

    def add_to_services(self, totals: Floats, level: Ints, values: Floats) -> None:
        """Add a value of each job in a level to its service's total."""
        np.add.at(totals.T, self.service[level], values.T)


def _spread(marks: Bools, sources: Ints, targets: Ints) -> Bools:
    spread = marks.copy()
    np.logical_or.at(spread.T, targets, marks.T[sources])
    return spread
