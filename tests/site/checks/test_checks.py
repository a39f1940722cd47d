import math
from dataclasses import fields, replace
from decimal import Decimal

import numpy as np
import pytest

from tests.site.sites import SETTINGS, day, errors, log, notes, pump, site
from xlmaint import limits
from xlmaint.records import Event, Opportunity, Override, Site, Usage

SOUND = {
    "components": pump(),
    "usage": Usage(day(-1), "Pump", reading=5),
    "history": Event(day(-1), "Pump", "preventive"),
    "opportunities": Opportunity(day(3)),
    "overrides": Override("extra age", day(3), component="Pump", value=1),
}


def only(messages):
    (message,) = messages
    return message


def test_a_sound_site_has_no_errors():
    assert errors(Site(settings=SETTINGS, **{name: [row] for name, row in SOUND.items()})) == []


@pytest.mark.parametrize("junk", [math.nan, math.inf, 1e300, 10**400, Decimal(1), {1: 2j}.values()])
@pytest.mark.parametrize(
    ("table", "field"), [(table, f.name) for table, row in SOUND.items() for f in fields(row)]
)
def test_junk_in_any_field_gives_one_error_there(table, field, junk):
    tables = {name: [row] for name, row in SOUND.items()}
    tables[table] = [replace(SOUND[table], **{field: junk})]
    assert only(errors(Site(settings=SETTINGS, **tables))).startswith(f"{table}[0].{field}: ")


@pytest.mark.parametrize("junk", [math.nan, True, "soon", -1, [9]])
@pytest.mark.parametrize("field", [field.name for field in fields(SETTINGS)])
def test_junk_in_a_setting_is_reported_once_for_all_systems(field, junk):
    settings = replace(SETTINGS, **{field: junk})
    faulty = site(pump(system="A"), settings=settings, system_settings={"A": replace(settings)})
    assert only(errors(faulty)).startswith(f"settings.{field}: ")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"scale": 0}, "above 0"),
        ({"scale": "8"}, 'cannot be "8"'),
        ({"shape": True}, "cannot be TRUE"),
        ({"shape": 1700}, "at most 100"),
        ({"repair_cost": -1}, "0 or more"),
        ({"normal_use": 1e-300}, "another unit"),
        ({"repair_cost": None}, "never taken as 0"),
        ({"scale": None}, "no failures to fit"),
        ({"model": "minimal"}, "inspection or age replacement"),
        ({"last_maintained": None}, "is not known"),
        ({"last_maintained": day(1)}, "is after today"),
        ({"scale_in": "meter", "normal_use": None}, "has no Normal use"),
    ],
)
def test_faults_of_a_component(fields, words):
    assert words in only(errors(site(pump(**fields))))


@pytest.mark.parametrize(
    "fields",
    [
        {"shape": 0.8},
        {"repair_cost": 0},
        {"preventive_cost": 0},
        {"preventive_cost": 5000},
        {"scale": np.float32(0.01), "repair_cost": np.int64(5_000_000)},
        {"model": np.square, "scale": None, "shape": None, "repair_cost": None},
    ],
)
def test_unusual_components_are_no_fault(fields):
    assert notes(site(pump(**fields))) == []


def test_free_visits_need_a_set_up_cost():
    free = replace(SETTINGS, setup_cost=0)
    assert "both 0" in only(errors(site(pump(preventive_cost=0), settings=free)))
    assert errors(site(pump(preventive_cost=0, shape=1), pump("Fan"), settings=free)) == []


def test_each_purpose_needs_only_its_own():
    undated = site(pump(last_maintained=None), usage=log("reading", (-1, 5), meter="Nobody"))
    assert errors(undated, "solve") == []
    bare = site(pump(scale=None, repair_cost=None), settings=replace(SETTINGS, setup_cost=None))
    assert errors(bare, "fit") == []
    assert len(errors(bare, "solve")) == 3


def test_a_blank_is_fitted_from_the_failures_of_its_type_and_then_needs_the_log():
    pumps = pump(scale=None, type="P"), pump("Other", type="P")
    history = [Event(day(-3), "Other", "failure")]
    assert errors(site(*pumps, history=history), "solve") == []
    falling = log("reading", (-2, 5), (-1, 4))
    assert "falls" in only(errors(site(*pumps, history=history, usage=falling), "solve"))


def test_settings_of_systems():
    pumps = pump(system="Deck"), pump("Fan", system="Hull")
    lacking = site(*pumps, settings=replace(SETTINGS, setup_cost=None))
    assert 'for "Hull"' in only(errors(replace(lacking, system_settings={"Deck": SETTINGS})))
    assert 'Did you mean "Deck"' in only(errors(site(*pumps, system_settings={"Dekc": SETTINGS})))
    own = replace(SETTINGS, time_unit="week", today=day(1))
    assert len(errors(site(*pumps, system_settings={"Deck": own}))) == 2
    assert 'blank for "Fan"' in only(notes(site(pumps[0], pump("Fan"))))


@pytest.mark.parametrize(("other", "count"), [("Deck 12.", 1), ("Dekc 12", 1), ("Deck 21", 0)])
def test_systems_that_look_alike(other, count):
    assert len(notes(site(pump(system="Deck 12"), pump("Fan", system=other)))) == count


def test_a_retired_component_needs_nothing_but_one_must_remain():
    old, history = pump("Old", scale=None, repair_cost=None), [Event(day(-1), "Old", "retired")]
    assert errors(site(pump(), old, history=history)) == []
    assert "Every component is retired" in only(errors(site(pump("Old"), history=history)))
    assert errors(site(pump("Old"), history=history), "solve") == []


def test_a_misspelt_name_is_one_error_and_hides_no_other():
    pumps = [pump(name, last_maintained=None) for name in ("Main pump", "Fan")]
    first, second = errors(site(*pumps, history=[Event(day(-1), "Main pmup", "preventive")] * 3))
    assert '"Main pmup" (3 rows name it). Did you mean "Main pump"?' in first
    assert 'The age of "Fan"' in second


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"components": []}, "no components"),
        ({"components": pump()}, "not a list"),
        ({"components": [("Pump", 1, 2)]}, "Component(...)"),
        ({"components": [pump(), pump("pump ")]}, "Two components"),
        ({"components": [pump()] * (limits.MAX_COMPONENTS + 1)}, "the most that can be planned"),
        ({"usage": [None] * (limits.MAX_USAGE_ROWS + 1)}, "the most that can be planned"),
    ],
)
def test_faults_of_a_whole_table(tables, words):
    assert words in only(errors(replace(site(), **tables)))
