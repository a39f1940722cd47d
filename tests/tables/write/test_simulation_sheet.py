from datetime import date

import pytest

from tests.tables.write.made_up import Sheets
from xlmaint.results.simulations import PolicyCost, Replay, ReplayCost, Simulation
from xlmaint.tables.schema import layout

SPLIT = {"setups": 10.0, "preventive": 20.0, "failures": 30.0, "occasions": 4}
REPLAY = Replay(
    start=date(2020, 1, 1),
    end=date(2026, 1, 1),
    costs=(ReplayCost(policy="recorded", cost=1200.0, saving=-200.0, **SPLIT),),
)


def simulation(saving, replay=None):
    margins = {"cost_margin": 9.0, "saving_margin": 5.0}
    costs = tuple(
        PolicyCost(policy=policy, cost=200.0 - saved, saving=saved, **margins, **SPLIT)
        for policy, saved in (("long-term", 0.0), ("paper", saving / 2), ("adaptive", saving))
    )
    return Simulation(costs=costs, replay=replay, systems=(), seed=0, notes=())


def test_savings_are_shares_of_the_fixed_calendar():
    sheets = Sheets(simulation(20.0, REPLAY))
    assert sheets.column(layout.POLICIES, "Saving, %") == pytest.approx([None, 0.05, 0.1])
    assert sheets.column(layout.POLICIES, "Saving ±") == [None, 5, 5]
    assert sheets.column(layout.POLICIES, "Cost ±") == [9, 9, 9]
    assert sheets.column(layout.REPLAY, "Saving, %") == pytest.approx([-0.2])
    assert "expected costs under the model" in sheets.grid("Simulation").rows[1][1]


def test_the_headline_claims_only_a_saving_that_exceeds_its_margin():
    assert "adaptive is expected to save 20 ± 5" in Sheets(simulation(20.0)).headline(
        layout.SIMULATION
    )
    assert Sheets(simulation(4.0)).headline(layout.SIMULATION).startswith("No policy clearly")


def test_an_old_replay_does_not_outlive_its_log():
    assert Sheets(simulation(20.0, REPLAY), simulation(20.0)).table(layout.REPLAY) == []
