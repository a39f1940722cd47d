"""Cost the ways to do without grouping, which a schedule is set beside."""

from dataclasses import replace

import numpy as np

from xlmaint.limits import MAX_VISITS
from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.minima import Candidates
from xlmaint.planning.scheduling.cooling import QUICK
from xlmaint.planning.scheduling.costs import objective
from xlmaint.planning.scheduling.optimiser import network_of, optimise
from xlmaint.planning.scheduling.rules import Roster, SetupPrice
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.setups import unshared
from xlmaint.planning.state import Occasion
from xlmaint.planning.system import System


def each_alone(scope: Scope) -> float:
    """Return the objective if each component went at its own best interval, and paid a set-up.

    A service still goes together with its jobs.
    """
    system, state = scope.system, scope.state
    cost = system.preventive_cost + system.lone_setup_costs
    unlimited = replace(system, preventive_cost=cost, max_interval=np.full(len(cost), np.inf))
    best_age, visits = Candidates.of(unlimited).own_best, []
    age, last_visit, now = state.age, state.last_visit, np.full(len(cost), state.now)
    for _ in range(MAX_VISITS):
        by_age = state.forecast.time_of(state.forecast.wear(now) + best_age - age)
        by_age[state.forecast.is_idle(state.now)] = np.inf
        by_age = np.maximum(by_age, system.earliest(last_visit))
        time = system.unless_retired(
            np.maximum(np.minimum(by_age, system.deadline(last_visit)), now)
        )
        time = _with_their_jobs(system, time, last_visit)
        going = _going_alone(system, np.where(time <= scope.ends, time, np.inf))
        if not going:
            break
        age, last_visit = age.copy(), last_visit.copy()
        for each in going:
            age[each.components] = 0.0
            now[each.components] = last_visit[each.components] = each.time
        visits += going
    visits.sort(key=lambda each: each.time)
    total = objective(scope, visits)
    if system.setups:
        # Visits that happen to fall on one day would share their set-ups.
        lone = sum(system.setups.alone[each.components[0]] for each in visits)
        total += float(lone) - sum(scope.setup_costs(visits))
    return total


def _with_their_jobs(system: System, due: Floats, last_visit: Floats) -> Floats:
    """Bring each service forward to a job of its own that is due under half an interval before."""
    if includes := system.includes:
        for pair in np.argsort(-includes.services_above[includes.larger], stable=True).tolist():
            service, job = includes.larger[pair], includes.smaller[pair]
            if due[job] < due[service] < due[job] + (due[job] - last_visit[job]) / 2:
                due[service] = due[job]
    return due


def _going_alone(system: System, due: Floats) -> list[Occasion]:
    """Return in order an occasion for each that is due, unless a service or job of its is first."""
    if (includes := system.includes) is None:
        return [Occasion(due[each], np.array([each])) for each in np.flatnonzero(due < np.inf)]
    service, job = includes.larger, includes.smaller
    waiting = np.where(due[job] < due[service], service, job)
    going = []
    for each in np.setdiff1d(np.flatnonzero(due < np.inf), waiting):
        members = np.append(each, job[service == each])
        going.append(Occasion(due[each], members[system.in_service(due[[each]])[0, members]]))
    return sorted(going, key=lambda each: each.time)


def each_system_alone(scope: Scope, times: Floats) -> tuple[Scope, list[Occasion]]:
    """Return the cheapest schedule if each system paid the set-ups itself, and shared no crew."""
    assert scope.system.setups is not None
    setups, originals = unshared(scope.system.setups)
    every = [
        replace(each, setups=each.setups[originals])
        if isinstance(each, SetupPrice) and each.setups is not None
        else each
        for each in scope.rules.every
        if not isinstance(each, Roster) or each.firm
    ]
    offered = [
        o if o.waives is None else replace(o, waives=o.waives[originals])
        for o in scope.opportunities
    ]
    system, rules = replace(scope.system, setups=setups), replace(scope.rules, every=tuple(every))
    network = network_of(replace(scope, system=system, rules=rules, opportunities=offered), times)
    return network.scope, network.occasions(optimise(network, QUICK)[0])
