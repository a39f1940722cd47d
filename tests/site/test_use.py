"""Expected ages are worked out by hand, at a normal use of 10 a day."""

import json
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from tests.site.sites import SETTINGS, day, errors, log, pump, site
from tests.tables.books import csv_book, site_of
from xlmaint.records import Event, Override
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.use import UseCurve


def wears(site):
    assert errors(site, "fit") == []
    checked = CheckedSite(site)
    return [
        SimpleNamespace(
            age=None if checked.measured_ages[at] is None else checked.age(at),
            use=checked.use[at],
            last_visit=checked.last_visits[at],
            retired=checked.service.is_retired(component.name),
        )
        for at, component in enumerate(site.components)
    ]


def age_and_use(site):
    wear = wears(site)[0]
    return wear.age, wear.use.factor(0)


@pytest.mark.parametrize(
    ("usage", "age", "use"),
    [
        pytest.param([], 20, 1, id="no log"),
        pytest.param(log("reading", (-20, 500), (0, 900)), 40, 2, id="readings"),
        pytest.param(log("reading", (-40, 0), (0, 200)), 10, 0.5, id="visit between readings"),
        pytest.param(log("reading", (-10, 0), (0, 300)), 10 + 30, 3, id="visit before the log"),
        pytest.param(log("reading", (-20, 0), (-10, 50)), 10, 0.5, id="forecast since the log"),
        pytest.param(log("reading", (-5, 700)), 20, 1, id="one reading"),
        pytest.param(log("reading", (-200, 0), (-100, 900), (0, 900)), 0, 0, id="flat is idle"),
        pytest.param(
            log("reading", (0, 900), (-20, 500), (-10, 600), (0, 900), (-20, 500)),
            40,
            2,
            id="unsorted and repeated",
        ),
        pytest.param(log("reading", (-20, 0), (0, 200), (0, 195)), 20, 1, id="twice in a day"),
        pytest.param(
            log("reading", (-150, 0), (-30, 1200), (0, 2400)), 80, (60 + 120) / 90, id="window"
        ),
        pytest.param(log("reading", (-20, 0), (0, 200), (5, 900)), 20, 1, id="after today"),
        pytest.param(log("amount", (-20, 999), (-10, 50), (0, 250)), 30, 1.5, id="amounts"),
        pytest.param(log("amount", (-20, 0), (0, 100), (0, 100)), 20, 1, id="two shifts"),
        pytest.param(log("factor", (-15, 0), (-5, 2)), 5 + 0 + 10, 2, id="factors"),
        pytest.param(log("factor", (0, 1.5)), 20, 1.5, id="factor from today"),
        pytest.param(
            log("reading", (-20, 99_850), (-10, 99_950), (0, 60, True)), 16, 0.8, id="reset"
        ),
        pytest.param(
            log("reading", (-20, 99_850), (-10, 99_950), (0, 30, True)), 20, 1, id="a late reset"
        ),
        pytest.param(
            log("reading", (-20, 99_850), (-10, 0, True), (-10, 99_950), (0, 30)),
            13,
            0.65,
            id="old and new meter on one day",
        ),
        pytest.param(
            log("reading", (-20, 99_950), (-10, 45_000, True), (0, 45_300)),
            30 + 30,
            3,
            id="a used meter put in",
        ),
        pytest.param(
            log("reading", (-20, 0), (-10, 200)) + log("amount", (-15, 77), (0, 100)),
            30,
            1.5,
            id="amounts after readings",
        ),
        pytest.param(
            log("factor", (-20, 0.5), (-7, 0)) + log("reading", (-10, 0), (-5, 100)),
            5 + 10 + 10,
            2,
            id="readings replace factors",
        ),
        pytest.param(
            log("reading", (-20, 0), (-10, 200)) + log("factor", (-4, 0)),
            20 + 12,
            0,
            id="a factor after readings",
        ),
        pytest.param(log("reading", (-20, 0), (0.5, 410)), 40, 2, id="read at noon today"),
    ],
)
def test_age_and_use(usage, age, use):
    assert age_and_use(site(usage=usage)) == pytest.approx((age, use))


def test_known_future_use_follows_the_forecast():
    usage = log("reading", (-20, 0), (0, 400)) + log("factor", (10, 0), (15, 1))
    use = wears(site(usage=usage))[0].use
    assert use.worn([-30, -20, 0, 10, 15, 25]) == pytest.approx([-50, -40, 0, 20, 20, 30])


def test_expected_use_replaces_the_forecast_from_today_only():
    usage = log("reading", (-20, 0), (-10, 200)) + log("factor", (0, 3), (10, 0))
    wear = wears(site(pump(expected_use=0.5), usage=usage))[0]
    assert wear.age == pytest.approx(40)
    assert wear.use.worn([4, 10, 99]) == pytest.approx([2, 5, 5])


def test_components_on_one_meter_keep_their_own_visits_normal_use_and_window():
    shared = site(
        pump("A", meter="Hours"),
        pump("B", meter="Hours", last_maintained=day(-5), normal_use=20),
        pump("C", meter="Hours", system="Deck"),
        usage=log("reading", (-20, 0), (-10, 100), (0, 400), meter="Hours"),
        system_settings={"Deck": replace(SETTINGS, use_window=10)},
    )
    found = [(wear.age, wear.use.factor(0)) for wear in wears(shared)]
    assert np.array(found) == pytest.approx(np.array([(40, 2), (7.5, 1), (40, 3)]))


@pytest.mark.parametrize(
    ("usage", "age"),
    [
        (log("reading", (-20, 5000), (-10, 5200)), 520 + 20),
        (log("reading", (-20, 5000), (0, 100, True)), 510),
        (log("amount", (-20, 100), (0, 400)), 50),
        (log("amount", (-30, 7), (-25, 7)) + log("reading", (-20, 5000), (0, 5200)), 520),
        (log("factor", (-20, 1)), None),
        (log("reading", (3, 5000)), None),
    ],
)
def test_without_a_visit_it_is_as_old_as_its_meter(usage, age):
    wear = wears(site(pump(last_maintained=None), usage=usage))[0]
    assert (wear.age, wear.last_visit) == (pytest.approx(age), None)


@pytest.mark.parametrize(
    ("events", "age", "retired"),
    [
        ([(-30, "preventive")], 20, False),
        ([(-3, "preventive"), (-8, "preventive"), (-1, "failure")], 3, False),
        ([(2, "preventive"), (5, "retired")], 20, False),
        ([(0.6, "preventive")], 0, False),
        ([(-1.5, "preventive")], 1.5, False),
        ([(0, "retired")], 20, True),
        ([(-4, "retired"), (-4, "preventive")], 4, True),
        ([(-25, "retired")], 20, False),
    ],
)
def test_history_against_last_maintained(events, age, retired):
    history = [Event(day(offset), "Pump", kind) for offset, kind in events]
    wear = wears(site(history=history))[0]
    assert (wear.age, wear.last_visit, wear.retired) == (
        pytest.approx(age),
        pytest.approx(-age),
        retired,
    )


@pytest.mark.parametrize(("offset", "age"), [(-25, 20), (-20, 20), (-5, 27), (0, 27), (1, 20)])
def test_extra_age_counts_from_its_date_until_the_next_visit(offset, age):
    found = Override("extra age", day(offset), component="Pump", value=7)
    assert wears(site(overrides=[found]))[0].age == age


@pytest.mark.parametrize(("unit", "days"), [("hour", 1 / 24), ("week", 7), ("year", 365.25)])
def test_the_time_unit_only_rescales(unit, days):
    usage = log("reading", (-150, 0), (-30, 1200), (0, 2400))
    settings = replace(SETTINGS, time_unit=unit)
    rescaled = site(pump(normal_use=10 * days), usage=usage, settings=settings)
    assert age_and_use(rescaled) == pytest.approx((80 / days, 2))


def test_random_logs_against_counting_day_by_day():
    random = np.random.default_rng(1)
    for _ in range(50):
        days = np.sort(
            random.choice(np.arange(-300, 1), size=random.integers(2, 12), replace=False)
        )
        daily = dict.fromkeys(range(-400, days[0]), 10.0)
        amounts = [0.0]
        for start, end in pairwise(days):
            amounts.append(random.uniform(0, 30) * (end - start))
            daily |= dict.fromkeys(range(start, end), amounts[-1] / (end - start))
        forecast = np.mean([daily[d] for d in range(max(days[-1] - 90, days[0]), days[-1])])
        daily |= dict.fromkeys(range(days[-1], 0), forecast)
        visit = int(random.integers(-400, 0))
        expected = (sum(daily[d] for d in range(visit, 0)) / 10, forecast / 10)
        for measure, values in (("amount", amounts), ("reading", np.cumsum(amounts) + 123)):
            usage = log(measure, *zip(days.tolist(), values, strict=True))
            random.shuffle(usage)
            found = age_and_use(site(pump(last_maintained=day(visit)), usage=usage))
            assert found == pytest.approx(expected)


def test_a_curve_keeps_the_shape_of_its_times():
    curve = UseCurve(np.array([-2.0, 3.0]), np.array([1.0, 2.0, 0.0]))
    assert curve.worn([[-4, -1], [1, 9]]).tolist() == [[-6, -2], [2, 6]]


def test_the_real_odometers_of_162_buses(shared):
    expected = json.loads((shared / "cases/buses/expected.json").read_text())["computed"]
    buses = site_of(csv_book(shared / "cases/buses"))
    assert len(buses.components) == 162
    for bus, wear in zip(buses.components, wears(buses), strict=True):
        assert {"age": wear.age, "use": wear.use.factor(0)} == pytest.approx(
            expected[bus.name], abs=1e-6
        )


def test_the_worked_example(shared):
    expected = json.loads((shared / "cases/paper/expected.json").read_text())["computed"]["ages"]
    found = wears(site_of(csv_book(shared / "cases/paper")))
    assert [wear.age for wear in found] == pytest.approx(list(expected.values()))
    assert [wear.use.factor(0) for wear in found] == [1, 1.5, 0.8, 1, 1.2, 0.5, 1, 1.3]


def test_the_blend_is_half_the_last_90_days_and_half_the_last_year():
    usage = log("reading", (-500, 0), (-90, 4100), (0, 6800))
    blended = site(usage=usage, settings=replace(SETTINGS, use_window="blend"))
    assert age_and_use(blended)[1] == pytest.approx((3 + (275 + 3 * 90) / 365) / 2)
