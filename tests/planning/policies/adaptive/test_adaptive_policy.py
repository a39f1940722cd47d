import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from tests.planning.paper_example import paper_system
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.models import build_model
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.planning.policies import policy_class
from xlmaint.planning.policies.adaptive.adaptive_policy import AdaptivePolicy
from xlmaint.planning.simulation.simulator import Ledger, World, simulate
from xlmaint.planning.simulation.study import random_system
from xlmaint.planning.state import Forecast, Opportunity, State
from xlmaint.planning.system import System

MODELS = ["minimal repair", "block replacement", "inspection"]


def squares(preventive_cost, setup_cost, max_interval=np.inf):
    """M(x) = x², so a component that pays c for each visit is best maintained at age √c."""
    ones = np.ones(len(preventive_cost))
    model = MinimalRepair(ones, 2 * ones, ones)
    return System(model, np.array(preventive_cost, float), max_interval * ones, setup_cost)


def policy_of(system):
    return AdaptivePolicy(system, optimal_plan(system))


def state_of(age, use=1.0):
    age = np.array(age, float)
    return State(0.0, age, -age, Forecast.constant(use * np.ones(len(age))))


def changing(age, starts, factors, jumps=None):
    factors = np.array(factors, float).reshape(len(starts), -1) * np.ones(len(age))
    jumps = 0 * factors if jumps is None else np.array(jumps, float)
    return replace(state_of(age), forecast=Forecast(np.array(starts, float), factors, jumps))


def roll(policy, state, end, opportunities=()):
    """Each decision until `end`, with the state in which it was made."""
    for _ in range(500):
        occasion = policy.decide(state, opportunities)
        if occasion is None or occasion.time > end:
            return
        yield state, occasion
        state = state.after(occasion)
        opportunities = [each for each in opportunities if each is not occasion.opportunity]
    pytest.fail("the policy does not get on")


def times(policy, state, end, opportunities=()):
    return [occasion.time for _, occasion in roll(policy, state, end, opportunities)]


@pytest.mark.parametrize("use", [0.01, 1, 7])
def test_one_component_goes_at_its_best_age(use):
    occasion = policy_of(squares([36], 64)).decide(state_of([4], use), [])
    assert occasion.time == pytest.approx(6 / use)


@pytest.mark.parametrize("model", MODELS)
def test_one_component_of_each_model_agrees_with_a_scalar_minimiser(model):
    wear = build_model([model], [10], [3], [400])
    system = System(wear, np.array([30.0]), np.array([np.inf]), 20.0)
    best = minimize_scalar(lambda x: (50 + wear.cost(np.array([x]))[0]) / x, bounds=(1, 8))
    assert policy_of(system).decide(state_of([0]), []).time == pytest.approx(best.x, rel=1e-4)


def test_spacing_follows_lasting_uneven_use():
    # Both go every time, at a cost of (100 + (1.5² + 0.5²) t²)/t.
    found = times(policy_of(squares([1, 1], 98)), state_of([0, 0], np.array([1.5, 0.5])), 30)
    assert np.diff(found) == pytest.approx(np.sqrt(100 / 2.5), rel=0.015)


def test_with_free_setups_each_goes_alone_when_due():
    steps = list(roll(policy_of(squares([4, 9, 9], 0)), state_of([0, 0.5, 0.5]), 4.5))
    found = [(pytest.approx(each.time), each.components.tolist()) for _, each in steps]
    assert found == [(2, [0]), (2.5, [1, 2]), (4, [0])]


def test_nothing_is_due_if_all_is_idle_or_runs_to_failure():
    assert policy_of(squares([4, 9], 5)).decide(state_of([50, 1], 0), [Opportunity(0, 0)]) is None
    assert policy_of(paper_system(shape=np.ones(8))).decide(state_of([9] * 8), []) is None


def test_idle_and_run_to_failure_components_join_no_occasion():
    system = paper_system(shape=np.array([0.8, 1, 2, 2, 2, 2, 2, 2]))
    state = state_of([500] * 3 + [0] * 5, np.array([1, 1, 0, 1, 1, 1, 1, 1]))
    visited = {i for _, each in roll(policy_of(system), state, 100) for i in each.components}
    assert visited == {3, 4, 5, 6, 7}


@pytest.mark.parametrize("model", MODELS)
def test_one_that_is_three_intervals_old_goes_at_once_and_only_once(model):
    system = paper_system(model=model, shape=np.full(8, 3.0), repair_cost=np.full(8, 3000.0))
    policy = policy_of(system)
    state = state_of(3 * policy.intervals * (np.arange(8) == 3))
    (_, first), (_, second), *_ = roll(policy, state, 20, [Opportunity(0.5, 0.5)])
    assert (first.time, first.components.tolist()) == (0, [3])
    assert second.time > 0


def test_max_interval_is_calendar_time_even_when_idle():
    policy = policy_of(squares([100], 21, max_interval=4))
    assert times(policy, state_of([1], 0), 12) == pytest.approx([3, 7, 11])
    assert times(policy, state_of([5], 0.5), 5) == pytest.approx([0, 4])


def test_heavy_use_calls_for_a_visit_before_max_interval():
    policy = policy_of(squares([100], 21, max_interval=4))
    assert policy.decide(state_of([0], 5.5), []).time == pytest.approx(2, rel=0.02)


def test_known_changes_of_use_move_the_date():
    policy = policy_of(squares([36], 64))
    assert times(policy, changing([0], [0, 4], [1, 3]), 10) == pytest.approx([6, 6 + 10 / 3])
    assert times(policy, changing([0], [0, 8, 500], [1, 0, 1]), 515) == pytest.approx([502, 512])
    assert times(policy, changing([0], [0, 8], [1, 0]), 1e9) == []


def test_a_costly_jump_ahead_causes_no_string_of_early_visits():
    state = changing([0, 0], [0, 9], [1, 1], jumps=[[0, 0], [40, 0]])
    *before, at_jump = times(policy_of(squares([18, 18], 164)), state, 9)
    assert at_jump == 9
    assert len(before) <= 1


@pytest.mark.parametrize(
    ("opportunity", "time", "is_used"),
    [
        (Opportunity(8, 8), 8, True),
        (Opportunity(12, 12), 12, True),
        (Opportunity(5, 15), 10, True),
        (Opportunity(-5, 9, setup_cost=10), 9, True),
        (Opportunity(1, 1), 10, False),
        (Opportunity(-3, -1), 10, False),
        (Opportunity(7, 7, setup_cost=60), 10, False),
        (Opportunity(10, 10, setup_cost=70), 10, False),
        (Opportunity(10, 10, eligible=np.array([False])), 10, False),
    ],
)
def test_an_opportunity_is_taken_if_it_saves_more_than_the_shift_costs(opportunity, time, is_used):
    # It saves 64 less its own cost, and a shift of d costs d².
    occasion = policy_of(squares([36], 64)).decide(state_of([0]), [opportunity])
    assert occasion.time == pytest.approx(time)
    assert (occasion.opportunity is opportunity) == is_used


def test_frequent_free_opportunities_bring_the_interval_near_the_own_best():
    opportunities = [Opportunity(day / 4, day / 4) for day in range(400)]
    steps = [
        each for _, each in roll(policy_of(squares([36], 64)), state_of([0]), 60, opportunities)
    ]
    assert all(each.opportunity for each in steps)
    interval = np.diff([each.time for each in steps]).mean()
    assert 36 / interval + interval < 1.02 * 12


def test_frequent_unannounced_opportunities_are_not_taken_below_half_the_best_age():
    system, new = squares([36], 640), state_of([0])
    opportunities = [Opportunity(day / 2.1, day / 2.1) for day in range(70)]
    world = World(new.age, new.last_visit, new.forecast, 30, opportunities)
    policy = policy_of(system)
    visits = [each.time for each in simulate(policy, world).occasions]
    assert np.diff(visits) == pytest.approx(7 / 2.1)


@pytest.mark.parametrize("size", [4, 12])
@pytest.mark.parametrize("setup_cost", [10, 100, 1000])
def test_at_constant_use_it_costs_no_more_than_the_long_term_plan(size, setup_cost):
    system = random_system(np.random.default_rng([1, size, setup_cost]), size, setup_cost)
    plan, new = optimal_plan(system), state_of([0] * size)
    world = World(new.age, new.last_visit, new.forecast, 60 * plan.base_interval)
    cost = simulate(AdaptivePolicy(system, plan), world).costs().total
    assert plan.lower_bound * (1 - 1e-3) <= cost / world.end <= plan.cost_rate * (1 + 2e-4)


def drawn(seed):
    """Mixed models, limits, changing use, idle spells and opportunities of every kind."""
    random, size = np.random.default_rng(seed), 6
    cost = random.uniform(1, 500, size)
    numbers = random.uniform(3, 20, size), random.uniform(0.9, 4, size), 500 + 4 * cost
    limit = np.where(random.random(size) < 0.3, random.uniform(3, 20, size), np.inf)
    system = System(build_model(random.choice(MODELS, size), *numbers), cost, limit, 300.0)
    factors = random.uniform(0.2, 2, (8, size)) * (random.random((8, 1)) < 0.8)
    state = changing(random.uniform(0, 5, size), np.arange(8) * 5, factors)
    opportunities = [
        Opportunity(start, start + random.choice([0, 2]), random.choice([0, 90]), eligible)
        for start, eligible in zip(
            random.uniform(0, 40, 6), [None, random.random(size) < 0.6] * 3, strict=True
        )
    ]
    return system, state, opportunities


@pytest.mark.parametrize("seed", range(12))
def test_every_decision_is_allowed(seed):
    system, start, opportunities = drawn(seed)
    steps = list(roll(policy_of(system), start, 40, opportunities))
    assert steps
    for state, occasion in steps:
        deadline = max((state.last_visit + system.max_interval).min(), state.now)
        assert state.now <= occasion.time <= deadline
        assert len(occasion.components)
        assert (state.last_visit[occasion.components] < occasion.time).all()
        if opportunity := occasion.opportunity:
            assert opportunity.start <= occasion.time <= opportunity.end
            assert opportunity.eligible is None or opportunity.eligible[occasion.components].all()


def test_it_beats_the_papers_policy_when_the_future_is_known():
    costs = {"paper": 0.0, "adaptive": 0.0}
    for seed, name in itertools.product(range(4), costs):
        system, state, opportunities = drawn(seed)
        plan = optimal_plan(system)
        world = World(state.age, state.last_visit, state.forecast, 30)
        ledger = Ledger(system, plan, world)
        for _, occasion in roll(policy_class(name)(system, plan), state, world.end, opportunities):
            ledger.record(occasion)
        costs[name] += ledger.costs().total
    assert costs["adaptive"] < costs["paper"]


@pytest.mark.parametrize("seed", range(10))
def test_asking_again_every_day_does_not_put_the_work_off(seed):
    random = np.random.default_rng(seed)
    policy = policy_of(random_system(random, 8, random.choice([10, 100, 1000])))
    state = state_of(policy.intervals * random.random(8), random.uniform(0.5, 1.5, 8))
    promised, day = policy.decide(state, []).time, policy.intervals.min() / 50
    while policy.decide(state, []).time > state.now + day:
        state = replace(state, now=state.now + day, age=state.age_at(state.now + day))
    assert state.now <= promised + 2 * day


@pytest.mark.parametrize(("time_unit", "money_unit"), [(1e-4, 1e6), (5e5, 1e-3)])
def test_units_and_row_order_change_nothing(time_unit, money_unit):
    random = np.random.default_rng(3)
    system, order = random_system(random, 8, 100), random.permutation(8)
    age, use = random.uniform(0, 9, 8), random.uniform(0.5, 1.5, 8)
    other = system.take(order)
    wear = other.model
    wear = MinimalRepair(wear.scale * time_unit, wear.shape, wear.repair_cost * money_unit)
    other = System(wear, other.preventive_cost * money_unit, other.max_interval, 100 * money_unit)
    usual = roll(policy_of(system), state_of(age, use), 80)
    scaled = roll(policy_of(other), state_of(age[order] * time_unit, use[order]), 80 * time_unit)
    for (_, one), (_, two) in zip(usual, scaled, strict=True):
        assert two.time == pytest.approx(one.time * time_unit)
        assert sorted(order[two.components]) == one.components.tolist()


def test_it_keeps_no_memory():
    system = paper_system()
    used, state = policy_of(system), state_of(np.arange(8))
    used.decide(state_of(np.arange(8), np.arange(8) / 4), [])
    one, two = used.decide(state, []), policy_of(system).decide(state, [])
    assert (one.time, one.components.tolist()) == (two.time, two.components.tolist())


def test_many_copies_that_share_as_many_setups_act_as_one():
    count = 20_000
    occasion = policy_of(squares([36] * count, 64 * count)).decide(state_of([4] * count), [])
    assert occasion.time == pytest.approx(6)
    assert len(occasion.components) == count
