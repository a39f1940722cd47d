from dataclasses import replace

import numpy as np
import pytest

from tests.site.sites import SETTINGS, checked, day, pump
from xlmaint.problems import InputError, Place
from xlmaint.records import Event
from xlmaint.site.preparation import prepare


def test_each_system_is_solved_alone_without_what_is_retired():
    parts = [pump(name, system=system) for name, system in zip("ABCD", "YXYY", strict=True)]
    plant = checked(
        *parts,
        history=[Event(day(-1), "C", "retired")],
        system_settings={"X": replace(SETTINGS, setup_cost=263)},
    )
    systems, _ = prepare(plant)
    assert [(each.name, each.positions) for each in systems] == [("Y", [0, 3]), ("X", [1])]
    bases = [each.plan.base_interval for each in systems]
    assert bases == pytest.approx([80 * np.sqrt(310 / 184), 160])
    assert [each.state.age.tolist() for each in systems] == [[20, 20], [20]]


def test_a_scale_in_meter_units_becomes_time():
    (system,), _ = prepare(checked(pump(scale=640, normal_use=8, scale_in="meter")))
    assert system.arrays.model.cost(np.array([80.0])) == pytest.approx([92])
    assert system.plan.base_interval == pytest.approx(80 * np.sqrt(205 / 92))


def test_only_a_dated_site_needs_ages():
    undated = pump(last_maintained=None)
    assert prepare(checked(undated, purpose="solve"))[1] == ()
    with pytest.raises(InputError, match="is not known"):
        prepare(checked(undated))


def test_a_long_run_cost_of_0_gets_a_note():
    _, (note,) = prepare(checked(pump(), pump("B", shape=0.8), pump("C", repair_cost=0)))
    assert note.place == Place("components", 1, "shape")
    assert "counts as 0" in note.cause


def test_all_that_a_model_cannot_take_is_named():
    parts = pump(), pump("B", model="inspection", shape=0.01), pump("C", model=np.negative)
    with pytest.raises(InputError) as caught:
        prepare(checked(*parts))
    places = [problem.place for problem in caught.value.problems]
    assert places == [Place("components", 1, "shape"), Place("components", 2, "model")]
