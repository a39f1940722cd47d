"""Work out which shared set-ups and crews each component needs, and which systems that links."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.setups import OWN, SHARED, Setup, Setups, downtime
from xlmaint.records import Site
from xlmaint.site.families import Families


class Needs:
    """The needs of a site go by each component's position. A service has those of its jobs too."""

    def __init__(self, site: Site, families: Families) -> None:
        self._site, self._families = site, families

    @cached_property
    def named(self) -> dict[str, list[int]]:
        """Return the components that each name of a component, type or system stands for."""
        named = defaultdict(list)
        for position, each in enumerate(self._site.components):
            for name in filter(None, dict.fromkeys((each.name, each.type, each.system))):
                named[name].append(position)
        return dict(named)

    @cached_property
    def of_setups(self) -> Bools:
        """Tell, with a row for each shared set-up, which components need it."""
        marks = np.zeros((len(self._site.setups), len(self._site.components)), dtype=np.bool_)
        for row, setup in zip(marks, self._site.setups, strict=True):
            row[[at for name in setup.for_ for at in self.named.get(name, ())]] = True
            row |= not setup.for_
        for service, jobs in self._families.jobs.items():
            marks[:, service] |= marks[:, jobs].any(axis=1)
        return marks

    @cached_property
    def setup_number(self) -> dict[str, int]:
        """Return each shared set-up's position, by name."""
        return {each.name: at for at, each in enumerate(self._site.setups)}

    @cached_property
    def durations(self) -> Floats:
        """Return the hours for which each component stops its system."""
        hours = np.array([each.duration or 0.0 for each in self._site.components])
        for service, jobs in self._families.jobs.items():
            hours[service] = hours[[service, *jobs]].max()
        return hours

    @cached_property
    def lengths(self) -> Ints:
        """Return the working days that each component's job takes."""
        site = self._site
        a_day = np.array([site.settings_of(each.system).hours_per_day for each in site.components])
        return np.asarray(np.clip(np.ceil(self.durations / a_day - 1e-9), 1, 1e6), dtype=np.int64)

    def of_trade(self, trade: str | None) -> Bools:
        """Tell whose work counts for the crew of a trade, or with None for that of all work."""
        return np.array([not trade or each.trade == trade for each in self._site.components])

    @cached_property
    def of_crews(self) -> list[Bools]:
        """Tell for each trade of Crews which components take any of its hours."""
        busy = self._families.net_hours > 0
        return [self.of_trade(t) & busy for t in dict.fromkeys(c.trade for c in self._site.crews)]

    def setups_of(self, positions: Sequence[int]) -> Setups:
        """Return all the set-ups of the components at these positions."""
        site, systems = self._site, self.systems_of(positions)
        lengths, own, stops = self.lengths[positions], [], list[Setup]()
        for number, (name, who) in enumerate(systems.items()):
            settings, hours = site.settings_of(name), self.durations[positions][who]
            own.append(Setup(OWN, number, settings.setup_cost or 0.0, who, np.ones_like(who)))
            stops += downtime(number, settings.downtime_cost, who, hours, settings.hours_per_day)
        shared = [
            Setup(SHARED, at, each.cost, who, lengths[who] if each.per == "day" else who**0)
            for at, (each, marks) in enumerate(zip(site.setups, self.of_setups, strict=True))
            if len(who := np.flatnonzero(marks[positions]))
        ]
        return Setups((*own, *shared, *stops), lengths)

    def systems_of(self, positions: Sequence[int]) -> dict[str, Ints]:
        """Return, by the name of each system, which of these positions are in it."""
        rows = defaultdict(list)
        for index, position in enumerate(positions):
            rows[self._site.components[position].system].append(index)
        return {name: np.array(some) for name, some in rows.items()}


def linked(groups: Sequence[Sequence[int]], needs: Iterable[Bools]) -> list[list[int]]:
    """Gather the numbers of those groups of positions that have a need in common."""
    labels = np.arange(len(groups))
    for marks in needs:
        touched = labels[[bool(marks[group].any()) for group in groups]]
        labels[np.isin(labels, touched)] = touched.min(initial=len(groups))
    return [np.flatnonzero(labels == each).tolist() for each in np.unique(labels)]
