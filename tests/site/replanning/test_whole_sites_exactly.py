"""Small made-up sites that share set-ups and crews, against a checker and an exact programme."""

import numpy as np
import pytest

from tests.site.replanning.optima import optima
from tests.site.replanning.whole_sites import WholeSite, checked_cost


def compared(seed):
    """The excess over the optimum, or None where no schedule keeps every limit and crew."""
    site = WholeSite.drawn(seed)
    schedule = site.replan()
    if (best := optima("whole sites")[seed]) is None:
        assert any(" short " in n.cause or " passes its " in n.cause for n in schedule.notes)
        return None
    assert (schedule.cost, schedule.objective) == pytest.approx([checked_cost(site, schedule)] * 2)
    assert schedule.lower_bound <= best * (1 + 1e-6)
    return schedule.cost / best - 1


@pytest.mark.parametrize(
    ("crews", "least", "mean", "worst"), [(False, 68, 0.002, 0.01), (True, 32, 0.005, 0.02)]
)
def test_nothing_is_broken_and_the_cost_is_all_but_the_least(crews, least, mean, worst):
    seeds = [each for each in range(105) if (each % 3 == 0) == crews]
    excess = np.array([each for each in map(compared, seeds) if each is not None])
    print(f"{len(excess)} sites: {excess.mean():.4%} on average, {excess.max():.4%} at worst")
    assert len(excess) >= least
    assert excess.min() >= -2e-6
    assert excess.mean() <= mean
    assert excess.max() <= worst
