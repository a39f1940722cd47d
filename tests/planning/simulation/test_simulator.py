from dataclasses import replace

import numpy as np
import pytest

from tests.planning.paper_example import PREVENTIVE_COST, REPAIR_COST, SCALE, SHAPE, paper_system
from tests.planning.random_systems import system_of
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.policies import policy_class
from xlmaint.planning.simulation.simulator import COMPARED, Reports, World, simulate
from xlmaint.planning.simulation.study import random_world
from xlmaint.planning.state import Forecast, Opportunity

SYSTEM = paper_system()
PLAN = optimal_plan(SYSTEM)
BASE = PLAN.base_interval
# M(x) = x² and 36 + 64 a visit, so it is due at age 10.
ONE = system_of(1, 2, 36, 1, 64)


def run(policy, world, system=SYSTEM):
    plan = optimal_plan(system)
    return simulate(policy_class(policy)(system, plan), world)


def varying(seed):
    return random_world(np.random.default_rng(seed), 8, BASE, 0.7, blocks=1)


def one_world(starts, factors, end, **more):
    factors = np.array(factors, float)[:, np.newaxis]
    use = Forecast(np.array(starts, float), factors, 0 * factors)
    return World(np.zeros(1), np.zeros(1), use, end, **more)


def visits(ledger):
    return [(each.time, each.components.tolist()) for each in ledger.occasions]


@pytest.mark.parametrize("occasions", [0.3, 1, 5.5, 12])
def test_the_calendar_costs_the_published_rate_wherever_the_run_ends(occasions):
    world = World(np.zeros(8), np.zeros(8), Forecast.constant(np.ones(8)), occasions * BASE)
    assert run("long-term", world).costs().total / world.end == pytest.approx(320.8318, abs=1e-4)


def test_the_calendar_under_varying_use_costs_what_a_plain_loop_adds_up():
    world = replace(varying(1), end=24 * BASE)
    age, preventive, failures = np.zeros(8), 0.0, 0.0
    for occasion in range(1, 25):
        age += BASE * world.use.factors[(occasion - 1) // 2]
        for i in np.flatnonzero(occasion % PLAN.multiples == 0):
            preventive += PREVENTIVE_COST[i]
            failures += REPAIR_COST[i] * (age[i] / SCALE[i]) ** SHAPE[i]
            age[i] = 0
    assert run("long-term", world).costs() == pytest.approx((2400, preventive, failures, 24))


def test_a_component_that_runs_to_failure_costs_only_its_failures_in_the_run():
    world = replace(one_world([0], [2], 6), age=np.array([4.0]))
    costs = run("adaptive", world, system_of(1, 0.5, 36, 10, 64)).costs()
    assert costs == pytest.approx((0, 0, 10 * (4 - 2), 0))


@pytest.mark.parametrize("policy", COMPARED)
def test_changing_the_future_changes_no_earlier_decision(policy):
    world, other = varying(2), varying(3)
    moment, known = world.use.starts[10], Opportunity(3.3 * BASE, 3.3 * BASE)
    factors = np.vstack([world.use.factors[:10], other.use.factors[10:]])
    changed = replace(
        world,
        use=replace(world.use, factors=factors),
        opportunities=[known, Opportunity(moment, moment + 9)],
    )
    one, two = (
        visits(run(policy, replace(world, opportunities=[known]))),
        visits(run(policy, changed)),
    )
    earlier = [visit for visit in one if visit[0] < moment]
    assert len(earlier) > 10
    assert earlier == [visit for visit in two if visit[0] < moment]
    assert (one == two) == (policy == "long-term")


@pytest.mark.parametrize("policy", ["paper", "adaptive"])
def test_a_policy_decides_again_when_use_changes(policy):
    [(time, _)] = visits(run(policy, one_world([0, 4], [1, 3], 7), ONE))
    assert time == pytest.approx(6)


@pytest.mark.parametrize("policy", ["paper", "adaptive"])
def test_an_opportunity_is_unknown_until_it_arrives(policy):
    world = one_world([0], [1], 32, opportunities=[Opportunity(10.5, 10.5), Opportunity(19, 25, 4)])
    ledger = run(policy, world, ONE)
    assert [each.time for each in ledger.occasions] == pytest.approx([10, 20, 30], abs=1e-3)
    assert [bool(each.opportunity) for each in ledger.occasions] == [False, True, False]
    assert ledger.costs().setups == pytest.approx(64 + 4 + 64 + 0.2 * 64, abs=0.01)


def test_a_window_serves_once():
    ledger = run("adaptive", one_world([0], [1], 60, opportunities=[Opportunity(5, 45)]), ONE)
    assert sum(each.opportunity is not None for each in ledger.occasions) == 1


def test_a_policy_acts_on_reports_and_pays_for_the_truth():
    reports = Reports(np.array([0.0, 8]), np.array([[0.0], [8]]), np.array([[1.0], [2]]))
    ledger = run("adaptive", one_world([0], [2], 8, reports=reports), ONE)
    assert visits(ledger) == [(8, [0])]
    assert ledger.costs().failures == pytest.approx(16**2)
