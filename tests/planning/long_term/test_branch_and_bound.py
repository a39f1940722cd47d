import numpy as np
import pytest

from tests.planning.random_systems import FAMILIES, costs_on_grid, drawn_system, rates_at
from xlmaint.planning.long_term.branch_and_bound import Ranges, every_occasion, whole_multiples
from xlmaint.planning.long_term.minima import Candidates


def estimates(estimator, candidates, short, long):
    ranges = Ranges(np.array([[short]]), np.array([[long]]))
    middle, *ends = estimator(candidates, ranges).sum(axis=-1)[:, 0]
    return ranges.middle.item(), middle, np.array(ends)


@pytest.mark.parametrize("family", FAMILIES)
def test_no_base_interval_in_a_range_lies_below_its_bound(family):
    for seed in range(40):
        system = drawn_system(seed, FAMILIES[family], most=3, capped=seed % 2, shapes=(0.6, 14))
        candidates = Candidates.of(system)
        rng = np.random.default_rng(seed)
        for _ in range(6 if len(candidates.never) else 0):
            long = min(np.exp(rng.uniform(0, 4)), candidates.longest_base)
            short = long / (1 + 10 ** rng.uniform(-2.5, 0))
            bases = 1 / np.linspace(1 / short, 1 / long, 25)

            _, middle, ends = estimates(whole_multiples, candidates, short, long)
            costs = (
                costs_on_grid(system, bases, 130) - system.setup_cost / bases - candidates.idle_cost
            )
            assert (np.linspace(*ends, 25) <= costs + 1e-7 * abs(middle)).all()

            _, middle, ends = estimates(every_occasion, candidates, short, long)
            costs = rates_at(candidates.best.system, bases).sum(axis=-1)
            assert middle == pytest.approx(costs[12])
            assert (np.linspace(*ends, 25) <= costs * (1 + 1e-7)).all()
