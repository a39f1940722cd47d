import numpy as np
import pytest

from tests.planning.paper_example import paper_system
from tests.planning.random_systems import FAMILIES, cost_of, drawn_system, grid_of, never, rates_at
from xlmaint.planning.long_term.minima import Candidates
from xlmaint.planning.long_term.relaxation import relax


@pytest.mark.parametrize("family", FAMILIES)
def test_the_bound_is_the_least_cost_with_any_intervals_of_at_least_the_base(family):
    for seed in range(20):
        system = drawn_system(seed, FAMILIES[family], capped=seed % 2)
        bases = np.append(grid_of(system, 5000), np.geomspace(2001, 1e9, 3000))
        onwards = np.minimum.accumulate(rates_at(system, bases)[::-1])[::-1]
        costs = system.setup_cost / bases + np.minimum(onwards, never(system)).sum(axis=-1)
        relaxed = relax(Candidates.of(system))
        assert costs.min() * (1 - 3e-5) - 1e-5 <= relaxed.cost_rate <= costs.min() * (1 + 1e-12)
        reached = cost_of(system, relaxed.base_interval, relaxed.intervals)
        assert reached == pytest.approx(relaxed.cost_rate)
        assert (relaxed.intervals >= (relaxed.base_interval or 0)).all()


def test_free_setups_leave_no_base_interval():
    assert relax(Candidates.of(paper_system(0))).base_interval is None
