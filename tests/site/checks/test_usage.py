from dataclasses import replace

import pytest

from tests.site.sites import SETTINGS, day, errors, log, notes, pump, site
from xlmaint.records import Usage

WEEKEND = log("reading", (-2, 82_000), (-1, 82_000))


def notes_on(usage, purpose="replan", settings=SETTINGS, **fields):
    component = pump(last_maintained=day(-1), **fields)
    return notes(site(component, usage=usage, settings=settings), purpose)


@pytest.mark.parametrize(
    ("usage", "words"),
    [
        (WEEKEND, "taken to stay idle"),
        (log("amount", (-30, 50), (0, 0)), "taken to stay idle"),
        (log("reading", (-3, 0), (0, 45)), "forecast from those days"),
        (log("reading", (-300, 0), (-200, 900), (-40, 900)), "taken to stay idle"),
        (log("reading", (-100, 70), (-20, 70)), "taken to stay idle"),
        (WEEKEND + log("factor", (200, 1)), "taken to stay idle"),
        (log("reading", (-200, 0), (-100, 900)) + log("factor", (200, 0)), "older than the Use"),
    ],
)
def test_a_weak_forecast_is_noted(usage, words):
    (note,) = notes_on(usage)
    assert words in note


@pytest.mark.parametrize(
    "usage",
    [
        log("reading", (-14, 0), (0, 140)),
        log("reading", (-300, 0), (-40, 2600)),
        WEEKEND + log("factor", (0, 1)),
    ],
)
def test_a_forecast_that_is_sound_or_replaced_is_not(usage):
    assert notes_on(usage) == []


def test_a_short_log_is_enough_where_the_planner_says_so_or_nothing_is_forecast():
    assert notes_on(WEEKEND, expected_use=1) == []
    overnight = log("reading", (-1, 82_000), (0, 82_010))
    assert notes_on(overnight, settings=replace(SETTINGS, use_window=1)) == []
    assert notes_on(WEEKEND, "fit") == []


READ = log("reading", (-20, 0), (0, 200))


@pytest.mark.parametrize(
    ("component", "usage", "words"),
    [
        (pump(), [Usage(day(0), "Pump")], "no Reading, Amount or Factor"),
        (pump(), [Usage(day(0), "Pump", reading=1, factor=1)], "more than one"),
        (pump(), log("factor", (0, 1), (0, 2)), "two different factors"),
        (pump(normal_use=None), READ, "no Normal use"),
        (pump(meter="Hours"), READ, 'aged by the meter "Hours"'),
        (pump("Pumps", last_maintained=None), READ, 'Did you mean "Pumps"'),
    ],
)
def test_errors(component, usage, words):
    (error,) = errors(site(component, usage=usage))
    assert words in error


@pytest.mark.parametrize(
    ("component", "usage", "words"),
    [
        (pump(meter="Hours"), [], "no rows for the meter"),
        (pump(last_maintained=None), READ, "all that the meter has counted"),
        (pump(), [], "no rows for the meter"),
        (pump(expected_use=80, normal_use=None), [], "type 0.8"),
        (pump(), log("factor", (-20, 80)), "type 0.8"),
        (pump(expected_use=1), log("factor", (5, 0)), "only until the next Factor"),
        (pump(), READ + log("amount", (-5, 9)), "1 row of amounts"),
        (pump(), READ + log("factor", (-5, 0)), "1 row of factors"),
        (pump(), log("amount", (-20, 0), (0, 90), (0, 90)), "pasted twice"),
        (pump(), log("factor", (-20, 1, True)), "Reset has no effect"),
    ],
)
def test_notes(component, usage, words):
    (note,) = notes(site(component, usage=usage))
    assert words in note


def test_thousands_of_empty_rows_are_counted():
    found = errors(site(usage=[Usage(day(-1), "Pump")] * 5000))
    assert len(found) == 20
    assert "4,980 more" in found[-1]
