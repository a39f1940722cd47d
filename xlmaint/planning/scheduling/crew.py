"""Grouping when the crew's hours bind.

Consecutive groups that fit the crew give a first answer. Packing may do better by skipping over a
long job, which the grouping programme cannot express. So the nearest groups are packed afresh.
"""

import time
from dataclasses import dataclass, replace

import numpy as np

from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions, Crew, Group, total_cost
from xlmaint.planning.scheduling.packing import Packing
from xlmaint.planning.visits import Visits

SECONDS = 10.0
"""The time limit for all the programmes of one system's schedule."""


@dataclass(frozen=True)
class _Effort:
    """The most that one programme is given."""

    groups: int
    visits: int
    choices: int
    seconds: float


_ONE_GROUPING = _Effort(groups=120, visits=120, choices=120, seconds=SECONDS / 2)
_ROLLING = _Effort(groups=3, visits=40, choices=60, seconds=0.5)


@dataclass
class CrewSolver:
    """Spends one time limit over many groupings. `gap` is the largest share left unproved."""

    seconds_left: float = SECONDS
    gap: float | None = None

    def group(self, visits: Visits, conditions: Conditions, *, first_only: bool) -> list[Group]:
        """The groups in order of time; none if no way was found to fit the crew."""
        chain = group(visits, conditions)
        if not chain:
            return self._pack(visits, conditions, [], _ONE_GROUPING)
        effort = _ROLLING if first_only else _ONE_GROUPING
        sizes = np.cumsum([len(each.visits) for each in chain[: effort.groups]])
        count = max(int((sizes <= effort.visits).sum()), 1)
        near, far = chain[:count], chain[count:]
        keys = np.concatenate([each.visits.key for each in near])
        leading = visits.take(np.flatnonzero(np.isin(visits.key, keys)))
        if far:
            leading = leading.within(-np.inf, far[0].time - conditions.calendar.day)
        spare = [
            o for o in conditions.opportunities if all(each.opportunity is not o for each in far)
        ]
        return self._pack(leading, replace(conditions, opportunities=spare), near, effort) + far

    def _pack(
        self, visits: Visits, conditions: Conditions, known: list[Group], effort: _Effort
    ) -> list[Group]:
        assert conditions.crew is not None
        # Without a known answer the programme is the only hope, so it always gets its time.
        seconds = min(effort.seconds, self.seconds_left) if known else effort.seconds
        best, bound = known, _least_setups(visits, conditions, conditions.crew)
        if seconds > 0.05:
            began = time.monotonic()
            packing = Packing.of(visits, conditions, known, effort.choices)
            found, proved = packing.solve(conditions.crew, seconds)
            self.seconds_left -= time.monotonic() - began
            bound = max(bound, proved)
            to_beat = total_cost(known, conditions) * (1 - 1e-6) if known else np.inf
            if found and total_cost(found, conditions) < to_beat:
                best = found
        if best:
            cost = total_cost(best, conditions)
            gap = (cost - bound) / cost if cost > 0 else 0.0
            self.gap = max(self.gap or 0.0, round(gap, 5))
        return best


def _least_setups(visits: Visits, conditions: Conditions, crew: Crew) -> float:
    occasions = crew.occasions_for(visits.component)
    usual = min(
        [conditions.setup_cost, *(period.setup_cost for period in conditions.calendar.setup_prices)]
    )
    prices = [opportunity.setup_cost for opportunity in conditions.opportunities] + [
        usual
    ] * occasions
    return sum(sorted(prices)[:occasions])
