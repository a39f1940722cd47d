"""Hold all that one system's schedule is made for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.minima import FLOAT_ERROR, Candidates
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.scheduling.rules import Blackout, Rules
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.system import System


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
        """Return what the set-up of each of these occasions costs."""
        days = self.rules.days_of(np.array([each.time for each in occasions]))
        usual = self.rules.setup_costs(days, self.system.setup_cost).tolist()
        pairs = zip(occasions, usual, strict=True)
        return [each.opportunity.setup_cost if each.opportunity else cost for each, cost in pairs]

    def value_left(self, age: Floats, last_visit: Floats) -> Floats:
        """Return V: what the interval that is under way at the end has cost by then, wear and all.

        That is the cost of finishing it as well as its limit allows, less the usual cost of the
        time that this gains. A visit at the very end would leave 0.
        """
        model, limit = self.system.model, self.system.max_interval
        use, visit_cost, best_age = self._beyond_the_end
        cycle = np.minimum(best_age / use, limit)
        planned = np.isfinite(cycle)
        cycle = np.where(planned, cycle, 1.0)
        cost_rate = (visit_cost + model.cost(use * cycle)) / cycle
        rest = np.minimum((best_age - age) / use, limit - (self.ends - last_visit))
        rest = np.where(planned, np.maximum(rest, 0.0), 0.0)
        value: Floats = planned * visit_cost + model.cost(age + use * rest) - cost_rate * rest
        return value

    @cached_property
    def visit_costs(self) -> Floats:
        """Return about what a visit to each component costs, with its wear and part of a set-up."""
        system, intervals = self.system, self.plan.intervals
        wear = system.model.cost(np.where(np.isfinite(intervals), intervals, 0.0))
        costs: Floats = system.preventive_cost + wear + system.setup_cost / len(system)
        return np.maximum(costs, 1e-6 * costs.max() or 1.0)

    @cached_property
    def intervals(self) -> Floats:
        """Return about how long each component goes between visits, at its heaviest use."""
        use = self.state.forecast.factors.max(axis=0)
        by_age = self.plan.intervals / np.maximum(use, FLOAT_ERROR)
        return np.minimum(np.where(use > 0, by_age, np.inf), self.system.max_interval)

    @cached_property
    def setup_shares(self) -> Floats:
        """Return σ, each component's share of a set-up in the plan's relaxation."""
        system, relaxed = self.system, self.plan.relaxed
        if relaxed.base_interval is None:
            return np.zeros(len(system))
        base = np.full(len(system), relaxed.base_interval)
        frequent = relaxed.intervals <= base * (1 + 1e3 * FLOAT_ERROR)
        shares = frequent * np.maximum(system.scaled_slope(base), 0.0)
        # What wear does not account for is owed to the limits that call for the occasions.
        limited = system.max_interval <= base * (1 + 1e-6)
        rest = max(system.setup_cost - shares.sum(), 0.0)
        return np.asarray(shares + limited * rest / max(limited.sum(), 1))

    @cached_property
    def _beyond_the_end(self) -> tuple[Floats, Floats, Floats]:
        """Return each component's use, the cost of a visit with its share, and its best age."""
        system, forecast = self.system, self.state.forecast
        planned = np.isfinite(self.plan.relaxed.intervals)
        span = np.where(planned, self.plan.relaxed.intervals, 1.0)
        use = (forecast.wear(self.ends + span) - forecast.wear(self.ends)) / span
        visit_cost = system.preventive_cost + self.setup_shares
        unlimited = System(system.model, visit_cost, np.full(len(system), np.inf), 0.0)
        best_age = np.maximum(Candidates.of(unlimited).own_best, FLOAT_ERROR * span)
        in_use = planned & ~forecast.is_idle(float(self.ends.max()))
        return np.maximum(use, FLOAT_ERROR), visit_cost, np.where(in_use, best_age, np.inf)
