"""Work out which jobs each service includes, and what is left of its cost and hours."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.includes import Includes
from xlmaint.records import Component


class Families:
    """The families of a site go by each component's position. Unknown names are passed over."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components = components
        place = {each.name: at for at, each in reversed(list(enumerate(components)))}
        self.named = {
            at: [place[name] for name in each.includes if name in place]
            for at, each in enumerate(components)
            if each.includes
        }
        """These are the jobs that each service names itself."""

    @cached_property
    def jobs(self) -> dict[int, list[int]]:
        """Return all that each service includes. In a circle, that has the service itself."""
        found = {}
        for service, named in self.named.items():
            jobs, waiting = set[int](), list(named)
            while waiting:
                if (job := waiting.pop()) not in jobs:
                    jobs.add(job)
                    waiting += self.named.get(job, ())
            found[service] = sorted(jobs)
        return found

    @cached_property
    def job_names(self) -> dict[str, list[str]]:
        """Return the same by name."""
        names = [each.name for each in self._components]
        return {names[at]: [names[job] for job in jobs] for at, jobs in self.jobs.items()}

    def includes(self, positions: Sequence[int]) -> Includes | None:
        """Return the pairs among the components at these ascending positions, if there are any."""
        row = {position: index for index, position in enumerate(positions)}
        services = (each for each in positions if each in self.jobs)
        pairs = [(row[at], row[job]) for at in services for job in self.jobs[at] if job in row]
        return Includes(len(row), *np.array(pairs).T) if pairs else None

    @cached_property
    def net_costs(self) -> Floats:
        """Return each Preventive cost less that of the jobs included, each counted once."""
        return self._net([each.preventive_cost for each in self._components])

    @cached_property
    def net_hours(self) -> Floats:
        """Return the same for Hours. Those that are not given are NaN, and take nothing off."""
        return self._net([each.hours for each in self._components])

    def _net(self, wholes: Sequence[float | None]) -> Floats:
        net = np.array(wholes, dtype=float)
        for service in sorted(self.jobs, key=lambda each: len(self.jobs[each])):
            rest = net[service] - np.nansum(net[self.jobs[service]])
            net[service] = 0.0 if abs(rest) <= 1e-9 * net[service] else rest
        return net
