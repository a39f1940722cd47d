"""Work out the figures that explain a schedule: what its visits save, and what its rules cost."""

from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.includes import NO_SERVICE
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.conflicts import ConflictError
from xlmaint.planning.scheduling.cooling import QUICK
from xlmaint.planning.scheduling.costs import objective
from xlmaint.planning.scheduling.days import chosen_days, room
from xlmaint.planning.scheduling.network import Network, cost_of
from xlmaint.planning.scheduling.optimiser import improve, network_of, optimise
from xlmaint.planning.scheduling.rules import Roster, Rule, SetupPrice
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.scheduling.sharing import margins
from xlmaint.planning.scheduling.sharing.offers import SharedNetwork
from xlmaint.planning.scheduling.steps import least_price_of_a_limit
from xlmaint.planning.state import Occasion

Name = TypeVar("Name", bound=Hashable)

MOST_RULES = 10
"""Each rule's cost takes a search, so only this many get one."""
_STEPS_NEARBY, _DAYS_NEARBY = 4e6, 500
"""A search from a finished schedule gets every day only within these, and else those near it."""
_STEPS_AFRESH = 3e6
"""Beyond so many steps, a fresh search for each rule would take longer than the schedule."""


def times_near(scope: Scope, occasions: Sequence[Occasion]) -> Floats | None:
    """Return the occasions' times and some days around them, or None if those are too many."""
    own = np.array([each.time for each in occasions])
    near, most = scope.rules.days_of(own), min(room(scope, _STEPS_NEARBY), _DAYS_NEARBY)
    days = np.setdiff1d(chosen_days(scope, most, near, reach=1), near)
    times = np.union1d(np.maximum(days * scope.rules.day, scope.state.now), own)
    return times if len(times) <= min(room(scope), 4 * _DAYS_NEARBY) else None


def visit_savings(network: Network, occasions: Sequence[Occasion]) -> Floats:
    """Return, for each occasion and component, what it would cost more to take other dates.

    The other occasions stay as they are. It is infinite where the rules leave no other dates.
    """
    nodes = network.times.searchsorted([each.time for each in occasions])
    return np.maximum(savings_by_node(network, joining_costs(network, occasions))[nodes], 0.0)


def savings_by_node(network: Network, tolls: Floats) -> Floats:
    """Return what each component's best path by each node saves against its best without."""
    network = network.strict
    onward = network.values(tolls, backward=True) + tolls
    savings, reach = np.zeros(tolls.shape), network.steps[0].astype(float)
    for node in range(1, network.end):
        later = slice(node + 1, None)
        with np.errstate(invalid="ignore"):
            savings[node] = (reach[later] + onward[later]).min(axis=0) - reach[node] - onward[node]
        np.minimum(
            reach[later], reach[node] + tolls[node] + network.steps[node, later], out=reach[later]
        )
    # Other dates that give way on a limit are no choice, and their price is no money.
    scope = network.scope
    priced = np.isfinite(scope.system.earliest(scope.ends))
    priced |= np.isfinite(scope.system.max_interval) & scope.rules.hours_are_firm
    savings[:, priced] = np.where(savings > least_price_of_a_limit(scope), np.inf, savings)[
        :, priced
    ]
    return savings


def hour_savings(network: Network, occasions: Sequence[Occasion], prices: Floats) -> Floats | None:
    """Return about what one more hour would save in each period, given the bound's `prices`."""
    if not (isinstance(network, SharedNetwork) and len(prices)):
        return None
    return margins.hour_savings(network, occasions, prices)


def joining_costs(network: Network, occasions: Sequence[Occasion]) -> Floats:
    """Return what each component would add to the set-ups by a visit at each node."""
    if isinstance(network, SharedNetwork):
        return margins.joining_costs(network, occasions)
    slots, scope = network.slots, network.scope
    nodes = network.times.searchsorted([each.time for each in occasions]).tolist()
    used = [o in {each.opportunity for each in occasions} for o in scope.opportunities]
    offered = slots.take(~np.append(used, False).astype(bool)[slots.opportunity])
    tolls = np.full(network.steps.shape[1:], np.inf)
    np.minimum.at(
        tolls,
        offered.node,
        np.where(network.eligible[offered.opportunity], offered.price[:, None], np.inf),
    )
    tolls[[0, -1]] = 0.0
    for node, occasion, paid in zip(nodes, occasions, scope.setup_costs(occasions), strict=True):
        members, usual = occasion.components, slots.price[slots.opportunity == ORDINARY][node - 1]
        eligible = occasion.opportunity.eligible if occasion.opportunity else None
        tolls[node] = 0.0 if eligible is None else ~eligible * max(usual - paid, 0.0)
        if crew := network.crew:
            tolls[node, crew.hours > crew.limit - crew.hours[members].sum()] = np.inf
        tolls[node, members] = paid if len(members) == 1 else 0.0
    if includes := scope.system.includes:
        visited = np.zeros(tolls.shape, dtype=np.bool_)
        for node, occasion in zip(nodes, occasions, strict=True):
            visited[node, occasion.components] = True
        # A service that goes elsewhere brings its jobs, and a job never leaves its service.
        absent = ~visited & network.in_service
        tolls[1:-1] += includes.sum_of_jobs(absent * scope.system.preventive_cost)[1:-1]
        for node, occasion in zip(nodes, occasions, strict=True):
            is_part = includes.part_of(occasion.components) != NO_SERVICE
            tolls[node, is_part] = -1e4 * scope.dearest_lone_visit
    return tolls


def rule_costs(
    scope: Scope, occasions: Sequence[Occasion], named: Mapping[Name, Collection[Rule]]
) -> tuple[float, dict[Name, float]] | None:
    """Return what a search saves without any rules, and without each of those that bind most.

    Return None if the schedule is too large to search from.
    """
    free = replace(scope, rules=replace(scope.rules, every=()))
    if (times := times_near(free, occasions)) is None:
        return None

    def searched(
        lifted: Collection[Rule], start: Sequence[Occasion]
    ) -> tuple[list[Occasion], float]:
        network = network_of(replace(scope, rules=scope.rules.without(lifted)), times)
        found = [improve(network, network.solution_of(start))]
        if network.steps.size <= _STEPS_AFRESH and not scope.system.setups:
            # Single moves cannot shift a whole year, as lifting one rule may call for.
            with suppress(ConflictError):
                found.append(optimise(network, QUICK)[0])
        best = min(found, key=cost_of)
        occasions = network.occasions(best) if best.cost < np.inf else list(start)
        return occasions, objective(network.scope, occasions)

    # A policy that does not optimise leaves savings that are no rule's fault, so those go first.
    kept, cost = searched((), occasions)
    # A cheap period is no burden, and stays.
    gifts = [each for each in scope.rules.of_kind(SetupPrice) if _is_cheap(scope, each)]
    unruled, least = searched([each for each in scope.rules.every if each not in gifts], kept)
    broken = Counter(dict(scope.rules.broken_by(unruled, scope.state.last_visit, scope.ends)))
    days = scope.rules.days_of(np.array([each.time for each in unruled]))
    for each in scope.rules.of_kind(SetupPrice):
        broken[each] = (
            0 if each in gifts else int(((days >= each.first) & (days <= each.last)).sum())
        )
    if rosters := scope.rules.of_kind(Roster):
        bookings = scope.bookings(unruled)
        over = bookings.hours_over()
        broken.update(rosters[number] for number in bookings.periods.roster[over > 0])
    binding = Counter({name: sum(broken[each] for each in rules) for name, rules in named.items()})
    costs = {
        name: max(cost - searched(named[name], kept)[1], 0.0) if count else 0.0
        for name, count in binding.most_common(MOST_RULES)
    }
    return max([cost - least, 0.0, *costs.values()]), costs


def _is_cheap(scope: Scope, price: SetupPrice) -> bool:
    setups = scope.system.setups
    usual = setups.costs[price.setups].min() if setups else scope.system.setup_cost
    return bool(price.setup_cost <= usual)
