import numpy as np
import pytest

from tests.planning.plain_programme import jobs_of, plain_cost, random_case
from xlmaint.planning.models import build_model
from xlmaint.planning.policies.paper import grid_search
from xlmaint.planning.policies.paper.enumeration import group_by_enumeration
from xlmaint.planning.policies.paper.grid_search import group_on_grids
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions, total_cost
from xlmaint.planning.state import Forecast, Opportunity, State
from xlmaint.planning.system import System
from xlmaint.planning.visits import Decomposition, Group

ALL_MODELS = ("minimal repair", "block replacement", "inspection")


def swept(visits, conditions):
    runs = group_on_grids(visits, conditions, first_only=False)
    return [Group(run.time, visits.between(run.start, run.stop), run.opportunity) for run in runs]


def assert_sound(groups, visits):
    assert sum(len(each.visits) for each in groups) == len(visits)
    assert [each.time for each in groups] == sorted({each.time for each in groups})
    used = [each.opportunity for each in groups if each.opportunity]
    assert len(used) == len(set(used))
    for each in groups:
        assert len(set(each.visits.component)) == len(each.visits)
        assert each.visits.earliest.max() <= each.time <= each.visits.latest.min()


@pytest.mark.parametrize("seed", range(24))
def test_both_solvers_equal_the_plain_programme(seed):
    shift = "long-term" if seed % 3 == 0 else "short-term"
    system, policy, state = random_case(seed, 1 + seed % 8, oldest=1 + seed % 4 / 2, shift=shift)
    visits, conditions = policy.decomposition.tentative(state), Conditions(system.setup_cost)
    expected = plain_cost(jobs_of(system, policy.intervals, state, shift), system.setup_cost)
    for groups in (group(visits, conditions), swept(visits, conditions)):
        assert_sound(groups, visits)
        assert total_cost(groups, conditions) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_mixed_models_equal_the_plain_programme(seed):
    system, policy, state = random_case(seed, 5, kinds=ALL_MODELS)
    visits, conditions = policy.decomposition.tentative(state), Conditions(system.setup_cost)
    expected = plain_cost(jobs_of(system, policy.intervals, state), system.setup_cost)
    for groups in (group(visits, conditions), swept(visits, conditions)):
        assert total_cost(groups, conditions) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(16))
def test_an_opportunity_serves_one_group_as_in_the_plain_programme(seed):
    system, policy, state = random_case(seed, 5)
    visits = policy.decomposition.tentative(state)
    start = visits.target[seed % 5] * 0.9
    opportunity = Opportunity(start, start * (1 + seed % 2 * 2), system.setup_cost * (seed % 3) / 4)
    conditions = Conditions(system.setup_cost, [opportunity])
    groups = group(visits, conditions)
    assert_sound(groups, visits)
    expected = plain_cost(jobs_of(system, policy.intervals, state), system.setup_cost, opportunity)
    assert total_cost(groups, conditions) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_the_two_solvers_agree_on_larger_systems_and_on_the_first_group(seed):
    system, policy, state = random_case(seed, 10 + seed, oldest=1.2)
    visits, conditions = policy.decomposition.tentative(state), Conditions(system.setup_cost)
    groups = group(visits, conditions)
    assert total_cost(swept(visits, conditions), conditions) == pytest.approx(
        total_cost(groups, conditions)
    )
    occasion = policy.decide(state, [])
    assert occasion.time == pytest.approx(groups[0].time)
    assert occasion.components.tolist() == groups[0].occasion.components.tolist()


@pytest.mark.parametrize("seed", [23, 37, 43, 47, 70, 81, 113, 144])
def test_the_sweep_settles_near_ties_among_many_activities(seed):
    system, policy, state = random_case(seed, 51 + seed % 70)
    visits, conditions = policy.decomposition.tentative(state), Conditions(system.setup_cost)
    runs = group_by_enumeration(visits, conditions, first_only=False)
    exact = [Group(run.time, visits.between(run.start, run.stop)) for run in runs]
    assert savings(swept(visits, conditions), conditions) == pytest.approx(
        savings(exact, conditions), rel=1e-5
    )


def test_overlapping_windows_each_serve_a_group():
    system, policy, state = random_case(3, 6)
    visits = policy.decomposition.tentative(state)
    windows = [Opportunity(0.0, visits.target.max() + 1) for _ in range(2)]
    groups = group(visits, Conditions(system.setup_cost, windows))
    assert_sound(groups, visits)
    assert {each.opportunity for each in groups} >= set(windows)


def test_work_that_an_opportunity_excludes_does_not_block_work_that_it_admits():
    model = build_model(
        ["minimal repair"] * 3, np.full(3, 10.0), np.full(3, 2.0), np.full(3, 100.0)
    )
    system = System(model, np.full(3, 100.0), np.full(3, np.inf), 50.0)
    ages = np.array([6.0, 5.0, 4.0])
    state = State(0.0, ages, -ages, Forecast.constant(np.ones(3)))
    rule = Decomposition(system, np.full(3, 10.0), np.full(3, 10.0), later_visits_move=False)
    opportunity = Opportunity(5.0, 5.0, eligible=np.array([True, False, True]))
    later = Opportunity(5.5, 5.5, eligible=np.array([False, True, False]))
    visits = rule.visits(state, state.last_visit[np.newaxis])
    groups = group(visits, Conditions(50.0, [opportunity, later]))
    assert [each.occasion.components.tolist() for each in groups] == [[0, 2], [1]]
    assert [each.opportunity for each in groups] == [opportunity, later]


def test_a_system_too_large_for_one_grid_is_solved_in_parts(monkeypatch):
    _, policy, state = random_case(5, 150)
    visits, conditions = policy.decomposition.tentative(state), Conditions(0.5)
    whole = total_cost(swept(visits, conditions), conditions)
    assert total_cost(group(visits, conditions), conditions) == pytest.approx(whole, rel=1e-6)
    monkeypatch.setattr(grid_search, "_MOST_CELLS", 60_000)
    parts = swept(visits, conditions)
    assert_sound(parts, visits)
    assert whole * (1 - 1e-7) <= total_cost(parts, conditions) <= whole * 1.01


def test_with_no_set_up_cost_each_activity_keeps_its_due_time():
    _, policy, state = random_case(2, 6, oldest=1.6)
    visits = policy.decomposition.tentative(state)
    assert (visits.target == 0).sum() > 1
    groups = group(visits, Conditions(0.0))
    assert [each.time for each in groups] == pytest.approx(np.unique(visits.target))


def savings(groups, conditions):
    return sum(len(g.visits) for g in groups) * conditions.setup_cost - total_cost(
        groups, conditions
    )
