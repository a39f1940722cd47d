from dataclasses import replace

import numpy as np
import pytest

from tests.site.sites import SETTINGS, day, pump, site
from xlmaint.problems import InputError, Place
from xlmaint.records import Event
from xlmaint.site.prepared import prepare


def test_each_system_is_solved_alone_without_what_is_retired():
    parts = [pump(name, system=system) for name, system in zip("ABCD", "YXYY", strict=True)]
    plant = site(
        *parts,
        history=[Event(day(-1), "C", "retired")],
        system_settings={"X": replace(SETTINGS, setup_cost=263)},
    )
    prepared = prepare(plant, dated=True)
    assert [(each.name, each.positions) for each in prepared.systems] == [("Y", [0, 3]), ("X", [1])]
    bases = [each.plan.base_interval for each in prepared.systems]
    assert bases == pytest.approx([80 * np.sqrt(310 / 184), 160])
    assert [wear.age for wear in prepared.wear] == [20] * 4


def test_a_scale_in_meter_units_becomes_time():
    (system,) = prepare(site(pump(scale=640, normal_use=8, scale_in="meter")), dated=False).systems
    assert (system.components[0].scale, system.components[0].scale_in) == (80, "time")
    assert system.plan.base_interval == pytest.approx(80 * np.sqrt(205 / 92))


def test_only_a_dated_site_needs_ages():
    undated = site(pump(last_maintained=None))
    assert prepare(undated, dated=False).wear == []
    with pytest.raises(InputError, match="is not known"):
        prepare(undated, dated=True)


def test_a_long_run_cost_of_0_gets_a_note():
    (note,) = prepare(
        site(pump(), pump("B", shape=0.8), pump("C", repair_cost=0)), dated=False
    ).notes
    assert note.place == Place("components", 1, "shape")
    assert "counts as 0" in note.cause


def test_all_that_a_model_cannot_take_is_named():
    parts = pump(), pump("B", model="inspection", shape=0.01), pump("C", model=np.negative)
    with pytest.raises(InputError) as caught:
        prepare(site(*parts), dated=False)
    places = [problem.place for problem in caught.value.problems]
    assert places == [Place("components", 1, "shape"), Place("components", 2, "model")]
