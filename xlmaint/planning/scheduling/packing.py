"""Visits packed into days of limited hours, as a mixed-integer programme.

With x_jt = 1 for visit j in slot t, and y_t = 1 for an occasion there:

    minimise Σ h_j(t) x_jt + Σ S(t) y_t    subject to   Σ_t x_jt = 1,   Σ_j hours_j x_jt ≤ H y_t,

one occasion a day, one for each opportunity, and a component's visits in their order.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.policies.paper.grid_search import last_useful_time
from xlmaint.planning.policies.paper.groups import Conditions, Crew, Group
from xlmaint.planning.policies.paper.sweep import ORDINARY, Slots
from xlmaint.planning.visits import Visits

if TYPE_CHECKING:
    from scipy.optimize import LinearConstraint

_MOST_DAYS = 3000
_OTHER_DAYS = 8


@dataclass(frozen=True)
class Packing:
    """Choice c puts visit `who[c]` in slot `used[where[c]]`, at a penalty of `cost[c]`."""

    visits: Visits
    conditions: Conditions
    slots: Slots
    used: Ints
    who: Ints
    where: Ints
    cost: Floats

    @classmethod
    def of(
        cls, visits: Visits, conditions: Conditions, known: list[Group], choices: int
    ) -> "Packing":
        """Each visit is offered its share of `choices`, and nearby days of the known answer."""
        calendar, start = conditions.calendar, visits.earliest.min()
        end = min(last_useful_time(visits, conditions), start + _MOST_DAYS * calendar.day)
        known_times = [each.time for each in known]
        times = np.concatenate([calendar.working_days(start, end), known_times, visits.target])
        slots = Slots.on(np.unique(times), conditions)
        penalties = slots.penalties(visits, conditions)
        _, distinct = np.unique([slots.time, slots.opportunity], axis=1, return_index=True)
        penalties[:, np.setdiff1d(np.arange(len(slots)), distinct)] = np.inf
        offered = _cheapest(penalties, max(choices // len(visits), 5 if known else 60))
        tempting = np.isin(slots.time, known_times) | (slots.setup_cost < conditions.setup_cost)
        offered |= _cheapest(np.where(tempting, penalties, np.inf), _OTHER_DAYS) & tempting
        who, slot = np.nonzero(offered & np.isfinite(penalties))
        used, where = np.unique(slot, return_inverse=True)
        return cls(visits, conditions, slots, used, who, where, penalties[who, slot])

    def solve(self, crew: Crew, seconds: float) -> tuple[list[Group], float]:
        """The best groups found, and a cost that none of these choices can beat."""
        from scipy.optimize import Bounds, milp

        if len(np.unique(self.who)) < len(self.visits):
            return [], 0.0
        costs = np.concatenate([self.cost, self.slots.setup_cost[self.used]])
        unit = self.conditions.setup_cost or float(np.median(np.abs(costs))) or 1.0
        result = milp(
            np.minimum(costs / unit, 1e9),
            constraints=self._constraints(crew),
            integrality=np.ones(len(costs), dtype=np.int64),
            bounds=Bounds(0, 1),
            options={"time_limit": seconds, "mip_rel_gap": 1e-6},
        )
        if result.x is None:
            return [], 0.0
        groups = self._groups(np.flatnonzero(result.x[: len(self.who)] > 0.5))
        fits = all(crew.can_do(each.visits.component) for each in groups)
        return groups if fits else [], (result.mip_dual_bound or 0.0) * unit

    def _constraints(self, crew: Crew) -> list["LinearConstraint"]:
        from scipy.optimize import LinearConstraint
        from scipy.sparse import csr_array

        x = np.arange(len(self.who))
        y = len(x) + np.arange(len(self.used))

        def sums(rows: Ints, variables: Ints, weights: Floats | float = 1.0) -> csr_array:
            """One sum of weighted variables for each number in `rows`."""
            shape = rows.max(initial=0) + 1, len(x) + len(y)
            return csr_array((np.zeros(len(rows)) + weights, (rows, variables)), shape=shape)

        component, visit = self.visits.component[self.who], self.visits.number[self.who]
        day = self.conditions.calendar.days_of(self.slots.time[self.used])
        day -= day.min()
        opportunity = self.slots.opportunity[self.used]
        special = opportunity != ORDINARY
        twice = np.bincount(self.visits.component) == 2
        load = sums(self.where, x, crew.hours[component] / crew.limit) - sums(y - len(x), y)
        days_between = sums(component, x, twice[component] * (2 * visit - 1) * day[self.where])
        return [
            LinearConstraint(sums(self.who, x), 1, 1),
            LinearConstraint(load, ub=0),
            # Implied by the loads, but the solver is slow to find that it may round up.
            LinearConstraint(sums(0 * y, y), lb=crew.occasions_for(self.visits.component)),
            LinearConstraint(sums(x, x) - sums(x, y[self.where]), ub=0),
            LinearConstraint(sums(day.astype(np.int64), y), ub=1),
            LinearConstraint(sums(opportunity[special], y[special]), ub=1),
            LinearConstraint(days_between, lb=twice.astype(np.float64)),
        ]

    def _groups(self, chosen: Ints) -> list[Group]:
        return [
            Group(
                float(self.slots.time[self.used[at]]),
                self.visits.take(self.who[chosen[self.where[chosen] == at]]),
                self.slots.opportunity_of(self.used[at], self.conditions),
            )
            for at in np.unique(self.where[chosen])
        ]


def _cheapest(penalties: Floats, count: int) -> Bools:
    return penalties.argsort(axis=1).argsort(axis=1) < count
