"""The policy optimised against an exact programme, on small made-up sites with all rules mixed."""

from contextlib import suppress

import numpy as np
import pytest

from tests.site.replanning.exact import SmallSite, checked_cost, optimum
from tests.site.replanning.optima import optima
from xlmaint import InputError


def compared(seed):
    """The excess over the optimum, or None where no schedule keeps every rule and limit."""
    site = SmallSite.drawn(seed)
    if (best := optima("rules")[seed]) is None:
        with suppress(InputError):
            assert any("passes its Max interval" in each.cause for each in site.replan().notes)
        return None
    schedule = site.replan()
    assert schedule.cost == pytest.approx(checked_cost(site, schedule))
    assert schedule.lower_bound <= best * (1 + 1e-6)
    assert schedule.gap == pytest.approx(1 - schedule.lower_bound / schedule.objective)
    return schedule.objective / best - 1


def test_no_rule_is_broken_and_the_cost_is_all_but_the_least():
    excess = np.array([each for each in map(compared, range(235)) if each is not None])
    print(f"{len(excess)} sites: {excess.mean():.4%} on average, {excess.max():.4%} at worst")
    assert len(excess) >= 200
    assert excess.min() >= -2e-6
    assert excess.mean() <= 0.001
    assert excess.max() <= 0.005


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 6])
def test_the_objective_is_that_of_the_dates_that_are_shown(seed):
    site = SmallSite.drawn(seed)
    schedule = site.replan()
    assert schedule.objective == pytest.approx(optimum(site, fixed=schedule), rel=2e-4)


@pytest.mark.parametrize("policy", ["paper", "adaptive", "long-term"])
@pytest.mark.parametrize("seed", range(16))
def test_the_other_policies_keep_the_same_rules(policy, seed):
    site = SmallSite.drawn(seed)
    try:
        schedule = site.replan(policy)
    except InputError:
        assert optimum(site) is None
        return
    checked_cost(site, schedule)
    assert (schedule.objective, schedule.lower_bound, schedule.gap) == (None, None, None)
    assert all(each.cost >= 0 for each in schedule.rules)
