"""Price a schedule. Every cost that is shown, compared or simulated comes from here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.state import Occasion


class Costs(NamedTuple):
    """These are the expected costs up to a scope's ends, and the `age` and `last_visit` left."""

    setups: float
    preventive: float
    failures: float
    age: Floats
    last_visit: Floats

    @property
    def total(self) -> float:
        """Return the sum of the three costs."""
        return self.setups + self.preventive + self.failures


def price(scope: Scope, occasions: Sequence[Occasion]) -> Costs:
    """Return what these occasions cost, with the wear between them and up to the scope's ends."""
    failures, age, last_visit = failure_costs(scope, occasions)
    preventive = sum(scope.system.preventive_cost[each.components].sum() for each in occasions)
    setups = sum(scope.setup_costs(occasions))
    return Costs(float(setups), float(preventive), float(failures.sum()), age, last_visit)


def failure_costs(scope: Scope, occasions: Sequence[Occasion]) -> tuple[Floats, Floats, Floats]:
    """Return each component's cost of wear, its age at the scope's end, and its last visit."""
    system, state = scope.system, scope.state
    component = np.concatenate([np.empty(0, np.int64), *(each.components for each in occasions)])
    time = np.repeat([o.time for o in occasions], [len(o.components) for o in occasions] or 0)
    order = np.argsort(component, stable=True)
    component, time = component[order], time[order]
    worn, when_new = (
        state.forecast.wear(time, component),
        state.forecast.wear(state.now) - state.age,
    )
    is_first = np.diff(component, prepend=-1) > 0
    age = worn - np.where(is_first, when_new[component], np.roll(worn, 1))
    is_last, last_visit = np.roll(is_first, -1), state.last_visit.copy()
    when_new[component[is_last]], last_visit[component[is_last]] = worn[is_last], time[is_last]
    age_left = np.maximum(state.forecast.wear(scope.counted_until) - when_new, 0.0)
    failures = system.model.cost(age_left) - system.model.cost(state.age)
    np.add.at(failures, component, system.model.take(component).cost(np.maximum(age, 0.0)))
    return failures, age_left, last_visit


def objective(scope: Scope, occasions: Sequence[Occasion]) -> float:
    """Return the price with the ages left valued, so that putting work off gains nothing."""
    costs = price(scope, occasions)
    beyond_wear = scope.value_left(costs.age, costs.last_visit) - scope.system.model.cost(costs.age)
    return costs.total + float(beyond_wear.sum())
