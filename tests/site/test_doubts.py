"""What a result says of a shape that is assumed, or rests on few failures."""

import math
import re
from dataclasses import replace

import pytest

from tests.site.sites import day
from xlmaint import Component, Event, replan, solve

SEAL = Component("Seal", None, "wear", 100, 900, mean_life=52, last_maintained=day(-7))


def rate(interval, shape):
    scale = 52 / math.gamma(1 + 1 / shape)
    return (100 + 900 * (interval / scale) ** shape) / interval


def best_interval(shape):
    return 52 / math.gamma(1 + 1 / shape) * (100 / 900 / (shape - 1)) ** (1 / shape)


@pytest.mark.parametrize(("word", "shape"), [("slow wear", 1.5), ("wear", 2.5), ("sharp wear", 4)])
def test_a_mean_life_and_a_word_give_the_scale_and_shape(word, shape):
    (part,) = solve([replace(SEAL, shape=word)], 0).systems[0].components
    assert (part.shape, part.interval) == pytest.approx((shape, best_interval(shape)))
    assert f"Shape assumed ({word})" in part.note


def test_the_note_says_what_a_wrong_shape_would_change():
    (part,) = solve([SEAL], 0).systems[0].components
    figures = [float(each.replace(",", "")) for each in re.findall(r"\d[\d.,]*\d|\d", part.note)]
    weeks, expected, losses = 365.25 / 7, [], []
    for shape in (1.5, 4):
        best = best_interval(shape)
        expected += [shape, best, weeks * rate(best, shape)]
        losses.append(weeks * (rate(part.interval, shape) - rate(best, shape)))
    assert figures == pytest.approx([*expected, max(losses)], rel=0.02)


def test_only_the_figures_that_matter_are_named():
    trifle = replace(SEAL, name="Trifle", preventive_cost=0.1, repair_cost=0.9)
    (note,) = replan([trifle, SEAL], 0, day(0)).notes
    assert note.cause.startswith("2 shapes are assumed")
    assert ('"Seal"' in note.cause, "Trifle" in note.cause) == (True, False)


def test_a_typed_shape_is_not_doubted():
    plan = solve([replace(SEAL, shape=2.5)], 0)
    assert (plan.notes, plan.systems[0].components[0].note) == ((), "")


def test_a_shape_from_few_failures_is_doubted():
    seal = Component("Seal", None, None, 100, 900, last_maintained=day(-400))
    failures = [Event(day(each), "Seal", "failure") for each in (-150, -80, -30, -10)]
    plan = solve([seal], 0, history=failures, today=day(0))
    assert "Shape rests on 4 failures" in plan.systems[0].components[0].note
    assert any("fitted from few failures" in each.cause for each in plan.notes)
