"""The long-term plan with shared set-ups and downtime, against every combination of multiples."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from xlmaint import Component, Setup, solve

MULTIPLES = np.array(list(product(range(1, 13), repeat=4)))
SYSTEMS = {"X": [0, 1], "Y": [2, 3]}


def drawn(seed):
    rng = np.random.default_rng(seed)
    parts = [
        Component(
            f"P{number}",
            *(rng.uniform(3, 14), 2, rng.uniform(20, 300), rng.uniform(60, 250)),
            system="XY"[number // 2],
            duration=float(rng.choice([0, 3, 10, 30])),
        )
        for number in range(4)
    ]
    if seed % 3 == 0:
        parts[1] = replace(parts[1], max_interval=rng.uniform(4, 9))
    setups = [
        Setup("Vessel", rng.choice([30.0, 300.0]), per="day"),
        Setup("Scaffold", rng.uniform(20, 200), ["P1", "P2"]),
    ]
    own = {name: rng.choice([0.0, 60.0]) for name in SYSTEMS}
    return parts, own, {"setups": setups, "downtime_cost": rng.choice([0.0, 4.0])}


def setup_rate(k, parts, own, options):
    """What the set-ups cost for each base interval, for each row of multiples."""
    vessel, scaffold = options["setups"]
    hours = np.array([each.duration for each in parts])
    needs = [(vessel.cost, range(4)), (vessel.cost, np.flatnonzero(hours > 24))]
    needs += [(scaffold.cost, [1, 2]), *((own[name], rows) for name, rows in SYSTEMS.items())]
    for rows in SYSTEMS.values():
        short, long = sorted(rows, key=lambda at: hours[at])
        cost = options["downtime_cost"]
        needs += [(cost * hours[short], rows), (cost * (hours[long] - hours[short]), [long])]
    return sum(cost / np.gcd.reduce(k[:, list(who)], axis=1) for cost, who in needs if len(who))


def cost_rates(k, parts, own, options, base=None):
    """With a shape of 2 the cost rate is a / T + b T."""
    a = setup_rate(k, parts, own, options) + ([p.preventive_cost for p in parts] / k).sum(axis=1)
    b = k @ [each.repair_cost / each.scale**2 for each in parts]
    base = base or np.minimum(np.sqrt(a / b), (parts[1].max_interval or np.inf) / k[:, 1])
    return a / base + b * base


@pytest.mark.parametrize("seed", range(30))
def test_the_plan_is_the_cheapest_and_its_bound_holds(seed):
    parts, own, options = drawn(seed)
    plan, least = solve(parts, own, **options), cost_rates(MULTIPLES, *drawn(seed)).min()
    multiples = np.array([[each.multiple for s in plan.systems for each in s.components]])
    stated = cost_rates(multiples, parts, own, options, plan.systems[0].base_interval)
    assert plan.cost_rate == pytest.approx(stated[0])
    assert plan.cost_rate <= least * (1 + 1e-6)
    bound = sum(each.lower_bound for each in plan.systems)
    assert 0.94 * least <= bound <= plan.cost_rate
    assert plan.systems[1].gap == pytest.approx(plan.cost_rate / bound - 1)


def test_one_set_up_for_the_whole_site_is_the_papers_plan():
    parts = [replace(each, duration=None) for each in drawn(1)[0]]
    (one,) = solve([replace(each, system="") for each in parts], 300).systems
    shared = solve(parts, 0, setups=[Setup("Vessel", 300)])
    assert shared.cost_rate == pytest.approx(one.cost_rate)
    assert sum(each.lower_bound for each in shared.systems) == pytest.approx(one.lower_bound, 1e-5)
    own_work = [sum(each.cost_rate for each in s.components) for s in shared.systems]
    parts_of_the_vessel = np.subtract([each.cost_rate for each in shared.systems], own_work)
    assert parts_of_the_vessel == pytest.approx([150 / one.base_interval] * 2, rel=1e-4)


def test_a_service_stays_a_multiple_of_its_job():
    oil = Component("Oil", preventive_cost=100, max_interval=10)
    large = Component("Large", preventive_cost=500, max_interval=35, includes=["Oil"])
    (plan,) = solve([oil, large], 50, setups=[Setup("Crane", 90, ["Large"])]).systems
    assert [each.multiple for each in plan.components] == [1, 4]
    assert plan.cost_rate == pytest.approx((4 * 150 + 490) / 35)
