"""Say which set-ups each component needs, where systems share some or pay for downtime."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints

OWN, SHARED, DOWNTIME = range(3)


class Setup(NamedTuple):
    """A set-up is needed by `components`, each on so many working `days` from its visit on.

    Its `source` is the number of its system, or for a shared one its position among the site's.
    """

    kind: int
    source: int
    cost: float
    components: Ints
    days: Ints


@dataclass(frozen=True, eq=False)
class Setups:
    """The first set-ups are the systems' own, in order. A job's `length` is in working days."""

    every: tuple[Setup, ...]
    length: Ints

    def __len__(self) -> int:
        return len(self.every)

    @cached_property
    def costs(self) -> Floats:
        """Return what each set-up usually costs for a day."""
        return np.array([each.cost for each in self.every])

    @cached_property
    def kinds(self) -> Ints:
        """Return the kind of each set-up."""
        return np.array([each.kind for each in self.every])

    @cached_property
    def system_of(self) -> Ints:
        """Return each component's system, which is also the number of its own set-up."""
        system = np.zeros(len(self.length), dtype=np.int64)
        for each in (each for each in self.every if each.kind == OWN):
            system[each.components] = each.source
        return system

    @cached_property
    def days_needed(self) -> Ints:
        """Return, with a row for each component, on how many days it needs each set-up."""
        days = np.zeros((len(self.length), len(self)), dtype=np.int64)
        for number, each in enumerate(self.every):
            days[each.components, number] = each.days
        return days

    @cached_property
    def alone(self) -> Floats:
        """Return what the set-ups cost for a visit to each component on its own."""
        return np.asarray(self.days_needed @ self.costs)

    @cached_property
    def equal_parts(self) -> Floats:
        """Return the same if each set-up were split equally among all that need it."""
        return np.asarray(self.days_needed @ (self.costs / (self.days_needed > 0).sum(axis=0)))

    @cached_property
    def layers(self) -> Ints:
        """Number the set-ups so that no component needs two of one number."""
        taken: list[Bools] = []
        layers = []
        for each in self.every:
            free = (at for at, marks in enumerate(taken) if not marks[each.components].any())
            layers.append(next(free, len(taken)))
            taken += [np.zeros(len(self.length), dtype=np.bool_)] * (layers[-1] == len(taken))
            taken[layers[-1]][each.components] = True
        return np.array(layers)

    def by_day(self) -> list[tuple[int, Ints]]:
        """Return each set-up's number and components, once for each day that a job may need it."""
        return [
            (number, each.components[each.days > day])
            for number, each in enumerate(self.every)
            for day in range(each.days.max())
        ]


def downtime(
    system: int, cost: float, components: Ints, hours: Floats, a_day: float
) -> list[Setup]:
    """Return the set-ups that make each day cost the longest stop on it, at `cost` an hour.

    Each is one more stretch of hours, and is needed by the jobs that last as long on that day.
    """
    whole_days = np.floor(hours / a_day + 1e-9).astype(np.int64)
    rest = np.round(hours - whole_days * a_day, 6)
    levels = np.unique(np.append(rest[rest > 0], [a_day] * int(whole_days.any())))
    found = []
    for level, more in zip(levels, np.diff(levels, prepend=0.0), strict=True):
        days = whole_days + (rest >= level)
        found.append(Setup(DOWNTIME, system, more * cost, components[days > 0], days[days > 0]))
    return found if cost else []


def unshared(setups: Setups) -> tuple[Setups, Ints]:
    """Give each system a copy of each shared set-up. Also return which each is a copy of."""
    copies = [
        (each._replace(components=each.components[own], days=each.days[own]), number)
        for number, each in enumerate(setups.every)
        for system in np.unique(setups.system_of[each.components])
        for own in [setups.system_of[each.components] == system]
    ]
    every, originals = zip(*copies, strict=True)
    return replace(setups, every=every), np.array(originals)
