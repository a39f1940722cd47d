"""Hold all that one system's schedule is made for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.minima import FLOAT_ERROR, Candidates
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.scheduling.bookings import Bookings
from xlmaint.planning.scheduling.rules import Blackout, Rules, SetupPrice
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.system import System

DAY_TOLERANCE = 1e-6
"""Times within this share of a day are the same."""


@dataclass(frozen=True, eq=False)
class Scope:
    """A scope runs from `state` to each component's time in `ends`, within the `rules`."""

    system: System
    plan: LongTermPlan
    state: State
    opportunities: Sequence[Opportunity]
    rules: Rules
    ends: Floats

    def until(self, end: Floats | float) -> "Scope":
        """Return the same scope with another end."""
        return replace(self, ends=np.zeros(len(self.system)) + end)

    def after(self, occasions: Sequence[Occasion]) -> "Scope":
        """Return what is left once these occasions have been held. None may follow on their day."""
        state, used = self.state, {each.opportunity for each in occasions}
        for occasion in occasions:
            state = state.after(occasion)
        left = [each for each in self.opportunities if each not in used]
        day, everyone = float(self.rules.days_of(state.now)), np.ones(self.rules.size, dtype=bool)
        rules = replace(self.rules, every=(*self.rules.every, Blackout(day, day, everyone)))
        return replace(self, state=state, opportunities=left, rules=rules) if occasions else self

    def setup_costs(self, occasions: Sequence[Occasion]) -> list[float]:
        """Return what the set-ups of each of these occasions cost."""
        if self.system.setups:
            visit, _, costs = self.bookings(occasions).charges()
            ends = np.cumsum([len(each.components) for each in occasions])
            at = ends.searchsorted(visit, side="right")
            return [float(each) for each in np.bincount(at, costs, len(occasions))]
        days = self.rules.days_of(np.array([each.time for each in occasions]))
        usual = self.rules.setup_costs(days, self.system.setup_cost).tolist()
        pairs = zip(occasions, usual, strict=True)
        return [each.opportunity.setup_cost if each.opportunity else cost for each, cost in pairs]

    def bookings(self, occasions: Sequence[Occasion]) -> Bookings:
        """Return what these occasions book, in a scope with several set-ups or a roster."""
        assert self.system.setups is not None
        return Bookings.of(self.system.setups, self.rules, occasions)

    @cached_property
    def counted_until(self) -> Floats:
        """Return up to when each component's wear and limits count."""
        return np.minimum(self.ends, np.maximum(self.system.retires, self.state.now))

    def value_left(self, age: Floats, last_visit: Floats) -> Floats:
        """Return V: what the interval that is under way at the end has cost by then, wear and all.

        That is the cost of finishing it as well as its limits allow, less the usual cost of the
        time that this gains. Or it runs on until it retires. A visit at the very end would leave 0.
        """
        system, model, ends = self.system, self.system.model, self.ends
        use, visit_cost, best_age = self._beyond_the_end
        shortest, longest = system.earliest(ends) - ends, system.latest(ends) - ends
        cycle = np.minimum(np.maximum(best_age / use, shortest), longest)
        planned = np.isfinite(cycle)
        cycle = np.where(planned, cycle, 1.0)
        cost_rate = (visit_cost + model.cost(use * cycle)) / cycle
        room = system.latest(last_visit) - ends
        rest = np.maximum((best_age - age) / use, system.earliest(last_visit) - ends)
        rest = np.where(planned, np.maximum(np.minimum(rest, room), 0.0), 0.0)
        value: Floats = planned * visit_cost + model.cost(age + use * rest) - cost_rate * rest
        if not (retiring := np.isfinite(system.retires)).any():
            return value
        left = np.where(retiring, np.maximum(system.retires - ends, 0.0), 0.0)

        def running_on(age: Floats, room: Floats) -> Floats:
            allowed = planned & retiring & (left <= room + DAY_TOLERANCE * self.rules.day)
            return np.where(allowed, model.cost(age + use * left) - cost_rate * left, np.inf)

        value = np.minimum(value, running_on(age, room)) - np.minimum(
            running_on(0 * use, longest), 0
        )
        return np.where(retiring & (left == 0), model.cost(age), value)

    @cached_property
    def visit_costs(self) -> Floats:
        """Return about what a visit to each component costs, with its wear and part of a set-up."""
        system, intervals = self.system, self.plan.intervals
        wear = system.model.cost(np.where(np.isfinite(intervals), intervals, 0.0))
        share = system.setups.equal_parts if system.setups else system.setup_cost / len(system)
        costs: Floats = system.preventive_cost + wear + share
        return np.maximum(costs, 1e-6 * costs.max() or 1.0)

    @cached_property
    def dearest_lone_visit(self) -> float:
        """Return about the most that one visit can cost, with its jobs and a whole set-up."""
        costs, includes = self.visit_costs, self.system.includes
        costs = costs + includes.sum_of_jobs(costs) if includes else costs
        prices = [each.setup_cost for each in self.rules.of_kind(SetupPrice)]
        return max([float(self.system.lone_setup_costs.max()), *prices]) + float(costs.max())

    @cached_property
    def intervals(self) -> Floats:
        """Return about how long each component goes between visits, at its heaviest use."""
        use = self.state.forecast.factors.max(axis=0)
        by_age = self.plan.intervals / np.maximum(use, FLOAT_ERROR)
        wears = (use > 0) & ~self.system.fixed
        return np.minimum(np.where(wears, by_age, np.inf), self.system.max_interval)

    @cached_property
    def _beyond_the_end(self) -> tuple[Floats, Floats, Floats]:
        """Return each component's use, the cost of a visit with its share, and its best age."""
        system, forecast = self.system, self.state.forecast
        planned = np.isfinite(self.plan.relaxed.intervals)
        span = np.where(planned, self.plan.relaxed.intervals, 1.0)
        use = (forecast.wear(self.ends + span) - forecast.wear(self.ends)) / span
        visit_cost = system.preventive_cost + self.plan.setup_shares
        unlimited = System(system.model, visit_cost, np.full(len(system), np.inf), 0.0)
        best_age = np.maximum(Candidates.of(unlimited).own_best, FLOAT_ERROR * span)
        in_use = planned & ~forecast.is_idle(float(self.ends.max()))
        return np.maximum(use, FLOAT_ERROR), visit_cost, np.where(in_use, best_age, np.inf)
