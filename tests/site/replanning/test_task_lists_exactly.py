"""Small made-up task lists against an independent checker and an exact programme."""

import numpy as np
import pytest

from tests.site.replanning.optima import optima
from tests.site.replanning.task_lists import TaskList, checked_cost, optimum


def gives_way(schedule):
    return any(" passes its Max " in n.cause or "Min interval" in n.cause for n in schedule.notes)


def compared(seed):
    """The excess over the optimum, or None where no schedule keeps every limit."""
    site = TaskList.drawn(seed, retiring := seed % 3 > 0)
    schedule = site.replan()
    if (best := optima("task lists")[seed]) is None:
        assert gives_way(schedule)
        return None
    assert schedule.cost == pytest.approx(checked_cost(site, schedule), rel=1e-5)
    if retiring:
        assert schedule.objective == pytest.approx(schedule.cost)
        assert schedule.lower_bound <= best * (1 + 1e-5)
    return schedule.cost / (best if retiring else optimum(site, ending_as=schedule)) - 1


def test_nothing_is_broken_and_the_cost_is_all_but_the_least():
    excess = np.array([each for each in map(compared, range(110)) if each is not None])
    print(f"{len(excess)} lists: {excess.mean():.4%} on average, {excess.max():.4%} at worst")
    assert len(excess) >= 100
    assert excess.min() >= -2e-5
    assert excess.mean() <= 0.002
    assert excess.max() <= 0.01


@pytest.mark.parametrize("policy", ["paper", "adaptive", "long-term"])
@pytest.mark.parametrize("seed", range(15))
def test_the_other_policies_keep_the_same_limits(policy, seed):
    site = TaskList.drawn(seed, retiring=seed % 2)
    checked_cost(site, site.replan(policy))
