import numpy as np
import pytest

from xlmaint.planning.simulation import published_study
from xlmaint.planning.simulation.sampling import stratified_mean
from xlmaint.planning.simulation.study import Case, random_world, run_study

PLAIN, OFTEN, SELDOM = Case(0.5), Case(0.5, 2), Case(0.5, 8)


@pytest.fixture(scope="module")
def study():
    return run_study({0.5: [2, 8]}, systems=1, seed=11, blocks=1)


def test_use_stays_within_delta_and_averages_one_over_each_block():
    world = random_world(np.random.default_rng(0), 5, 3.0, 0.4, blocks=2)
    assert 0.35 < np.abs(world.use.factors - 1).max() <= 0.4
    assert world.use.wear(120.0) == pytest.approx(np.full(5, 120))
    assert world.end == 240


@pytest.mark.parametrize("policy", ["long-term", "paper"])
def test_a_slice_agrees_with_the_published_excess(study, policy):
    mean, error = stratified_mean(study.excess(PLAIN, policy))
    assert abs(mean - published_study.EXCESS[policy][0.5]) < 2 * error < 1.6


def test_opportunities_save_more_if_setups_are_dear_and_they_come_often(study):
    often, seldom = (study.extra_saving(case, "paper") for case in (OFTEN, SELDOM))
    assert (np.diff(often.mean(axis=(0, 2))) > 0).all()
    assert often.mean() > 2 * seldom.mean() > 0
    assert not study.extra_saving(OFTEN, "long-term").any()


def test_adaptive_halves_the_papers_excess_and_stays_ahead_with_opportunities(study):
    assert study.excess(PLAIN, "adaptive").mean() < study.excess(PLAIN, "paper").mean() / 2
    assert study.saving(OFTEN, "adaptive", over="paper").mean() > 0
    assert study.saving(SELDOM, "adaptive", over="paper").mean() > 0


def test_a_result_depends_on_the_seed_but_not_on_the_cores_or_on_what_else_is_run(study):
    again = run_study({0.5: []}, ["adaptive"], systems=2, seed=11, blocks=1, workers=2)
    assert (again.ratios[PLAIN, "adaptive"][..., :1] == study.ratios[PLAIN, "adaptive"]).all()
    other = run_study({0.5: []}, ["long-term"], systems=1, seed=12, blocks=1)
    assert (other.ratios[PLAIN, "long-term"] != study.ratios[PLAIN, "long-term"]).all()
