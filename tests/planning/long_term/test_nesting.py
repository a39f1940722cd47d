"""The long-term plan of a task list, against every combination of multiples."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from xlmaint import Component, solve

LINKS = ({1: [0]}, {1: [0], 2: [1]}, {2: [0, 1]}, {1: [0], 2: [0]})
MULTIPLES = np.array(list(product(range(1, 13), repeat=4)))


def drawn(seed):
    """Three fixed tasks and a part that wears, with what each costs without its jobs."""
    rng, links = np.random.default_rng(seed), LINKS[seed % len(LINKS)]
    net, limits = rng.uniform(20, 300, 4), np.sort(rng.uniform(3, 12, 3))
    whole = net.copy()
    for service, jobs in links.items():
        whole[service] += whole[jobs].sum()
    parts = [
        Component(f"T{at}", preventive_cost=whole[at], max_interval=limits[at]) for at in range(3)
    ]
    for service, jobs in links.items():
        parts[service] = replace(parts[service], includes=[f"T{job}" for job in jobs])
    worn = Component("W", rng.uniform(4, 9), 2, net[3], rng.uniform(100, 400))
    if seed % 3 == 0:
        worn = replace(worn, min_interval=rng.uniform(5, 10))
    return [*parts, worn], net, links, rng.choice([40, 400])


def by_enumeration(parts, net, links, setup_cost):
    pairs = [(service, job) for service, jobs in links.items() for job in jobs]
    k = MULTIPLES[np.all([MULTIPLES[:, s] % MULTIPLES[:, j] == 0 for s, j in pairs], axis=0)]
    worn = parts[3]
    # With a shape of 2 the cost rate is a / T + b T.
    a, b = setup_cost + (net / k).sum(axis=1), worn.repair_cost * k[:, 3] / worn.scale**2
    low = (worn.min_interval or 0) / k[:, 3]
    high = ([each.max_interval for each in parts[:3]] / k[:, :3]).min(axis=1)
    base = np.clip(np.sqrt(a / b), low, high)
    return (a / base + b * base)[low <= high].min()


@pytest.mark.parametrize("seed", range(24))
def test_the_plan_is_the_cheapest_that_nests(seed):
    parts, net, links, setup_cost = drawn(seed)
    (plan,) = solve(parts, setup_cost).systems
    multiples = [each.multiple for each in plan.components]
    assert all(multiples[s] % multiples[j] == 0 for s, jobs in links.items() for j in jobs)
    assert plan.cost_rate == pytest.approx(by_enumeration(parts, net, links, setup_cost), rel=1e-6)
    assert plan.lower_bound <= plan.cost_rate * (1 + 1e-9)


def test_alone_a_service_still_shares_the_set_up_of_its_job():
    oil = Component("Oil", preventive_cost=100, max_interval=10)
    large = Component("Large", preventive_cost=500, max_interval=40, includes=["Oil"])
    (plan,) = solve([oil, large], 50).systems
    assert plan.cost_rate == pytest.approx((3 * 150 + 550) / 40)
    assert plan.comparison.each_alone == pytest.approx(plan.cost_rate)
