import pytest

from tests.site.sites import day, errors, notes, pump, site
from xlmaint.records import Opportunity, Override

PUMPS = pump(system="Deck"), pump("Fan", system="Hull")
SOON = day(5)


@pytest.mark.parametrize(
    ("override", "field"),
    [
        (Override("pin", SOON), "component"),
        (Override("pin", SOON, component="Pmup"), "component"),
        (Override("pin", SOON, component="Pump", system="Hull"), "component"),
        (Override("pin", SOON, system="Dock"), "system"),
        (Override("pin", SOON, component="Pump", until=day(9)), "until"),
        (Override("not after", SOON, component="Pump", value=3), "value"),
        (Override("blackout", SOON, until=day(4)), "until"),
        (Override("blackout", SOON, met_on=day(-1)), "met_on"),
        (Override("set-up cost", SOON), "value"),
        (Override("set-up cost", SOON, value=-1), "value"),
        (Override("set-up cost", SOON, component="Pump", value=5), "component"),
        (Override("extra age", SOON, value=2), "component"),
        (Override("extra age", SOON, component="Pump"), "value"),
    ],
)
def test_a_faulty_override(override, field):
    (error,) = errors(site(*PUMPS, overrides=[override]))
    assert error.startswith(f"overrides[0].{field}: ")


def test_sound_overrides():
    overrides = [
        Override("pin", SOON, system="Deck"),
        Override("pin", day(-9), component="Since removed", met_on=day(-9)),
        Override("not before", SOON),
        Override("blackout", SOON, component="Fan"),
        Override("set-up cost", SOON, until=day(9), value=0),
    ]
    assert notes(site(*PUMPS, overrides=overrides)) == []


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"until": day(4)}, "until"),
        ({"system": "Dock"}, "system"),
        ({"components": ["Pump", "Fun"]}, "components"),
        ({"components": "Pump"}, "components"),
        ({"components": ["Pump"], "system": "Hull"}, "components"),
    ],
)
def test_a_faulty_opportunity(fields, field):
    (error,) = errors(site(*PUMPS, opportunities=[Opportunity(SOON, **fields)]))
    assert error.startswith(f"opportunities[0].{field}: ")


def test_what_has_passed_is_noted():
    opportunities = [Opportunity(day(-3), until=day(0)), Opportunity(day(-1))]
    overrides = [Override("extra age", day(-30), component="Pump", value=2)]
    past, wiped = notes(site(opportunities=opportunities, overrides=overrides))
    assert past.startswith("opportunities[1].date: Ignored, as in the past")
    assert "no longer counts" in wiped
