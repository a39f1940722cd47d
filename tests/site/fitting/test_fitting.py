from dataclasses import replace

import numpy as np
import pytest

from tests.site.sites import day, log, pump, site
from xlmaint.files.reading import read_book
from xlmaint.planning.fitting.estimation import estimate, fit_ages
from xlmaint.planning.fitting.likelihood import Observations
from xlmaint.problems import InputError, Place
from xlmaint.records import Event, Override
from xlmaint.site.checks import check_site
from xlmaint.site.fitting import fit_site
from xlmaint.site.solving import solve_site
from xlmaint.tables.read.site_reader import read_site

BLOCK = "block replacement"
KINDS = {"v": "preventive", "f": "failure", "r": "retired"}


def solved(site):
    return solve_site(check_site(site, "solve"))


def fitted(site):
    return fit_site(check_site(site, "fit"))


def events(story, name="Pump"):
    """Such as "v100 f60 r5": a visit, a failure and retirement, so many days ago."""
    return [Event(day(-float(word[1:])), name, KINDS[word[0]]) for word in story.split()]


def blank(name="Pump", **fields):
    return pump(name, **({"scale": None, "shape": None, "last_maintained": None} | fields))


def fit_of(story, usage=(), **fields):
    (fit,) = fitted(site(blank(**fields), history=events(story), usage=usage)).fits
    return fit


def values(fit):
    return pytest.approx((fit.scale, fit.shape))


def test_the_valve_seats(shared):
    (fit,) = fitted(read_site(read_book(shared / "cases/valve-seats"), "fit").site).fits
    assert (fit.type, fit.failures, fit.verdict) == ("valve seats", 48, "wears out")
    assert (fit.scale, fit.shape) == pytest.approx((553.643, 1.39958), rel=4e-6)
    assert 1 < fit.shape_low < fit.shape < fit.shape_high
    assert fit.scale_low < fit.scale < fit.scale_high
    assert max(abs(point.observed - point.fitted) for point in fit.points) < 0.3


def test_minimal_repair_is_watched_from_each_visit_to_the_next_or_today():
    assert values(fit_of("v100 f70 f55 v50 f12")) == fit_ages([30, 45, 38], [50, 50])


def test_under_block_replacement_each_failure_starts_a_new_life():
    fit = fit_of("v100 f70 f55 v50 f12", model=BLOCK)
    assert values(fit) == fit_ages([30, 15, 38], [5, 12], BLOCK)
    assert fit.measure == "share failed"


def test_an_inspection_tells_only_whether_it_had_failed_by_then():
    fit = fit_of("v200 v190 f160 v160 v120 f70 v70 v50 f15 v15", model="inspection")
    assert values(fit) == fit_ages([30, 50, 35], [10, 40, 20], "inspection")


def test_dated_failures_of_an_inspected_component_are_exact_with_a_note():
    fits = fitted(site(blank(model="inspection"), history=events("v100 f70 f55 v50 f12")))
    assert values(fits.fits[0]) == fit_ages([30, 15, 38], [5, 12], BLOCK)
    assert "3 failures not on the day of a visit" in str(fits.notes[0])


@pytest.mark.parametrize("story", ["v100 f70 v50 f50 f12", "v100 f70 v50 f49.25 f12"])
def test_a_failure_on_the_day_of_a_visit_comes_first(story):
    late = 0.75 * ("49.25" in story)
    expected = fit_ages([30, 50 + late, 38 - late], [50 + late, 50 - late])
    assert values(fit_of(story)) == expected


def test_two_failures_on_one_day_both_count():
    assert values(fit_of("v100 f70 f70 f20")) == fit_ages([30, 30, 80], [100])
    replaced = fit_of("v100 f70 f70 f20", model=BLOCK)
    seen = Observations(
        failures=np.array([30.0, 50]), found=np.ones(1), ends=np.array([30.0, 50, 20])
    )
    assert replaced.failures == 3
    assert replaced.shape == pytest.approx(estimate(seen).shape)


def test_retirement_ends_the_watch_and_the_future_is_ignored():
    assert values(fit_of("v100 f70 f55 r40 f30 f-5")) == fit_ages([30, 45], [60])


def test_last_maintained_is_a_visit():
    assert values(fit_of("f70 f55", last_maintained=day(-100))) == fit_ages([30, 45], [100])


def test_failures_before_the_first_visit_are_left_out_with_a_note():
    fits = fitted(site(blank(), history=events("f150 f120 v100 f70 f55")))
    assert values(fits.fits[0]) == fit_ages([30, 45], [100])
    assert fits.notes[0].place == Place("history", 0, "date")
    assert "2 failures at an unknown age" in fits.notes[0].cause


def test_replacements_need_no_visit_on_record():
    assert values(fit_of("f150 f120 f70", model=BLOCK)) == fit_ages([30, 50], [70], BLOCK)


def test_ages_follow_the_usage_log_and_not_extra_age():
    usage = log("reading", (-100, 0), (-60, 800), (0, 1100))
    worn = site(blank(), history=events("v100 f80 f40"), usage=usage)
    worn = replace(worn, overrides=[Override("extra age", day(-50), component="Pump", value=9)])
    assert values(fitted(worn).fits[0]) == fit_ages([40, 90], [110])


def test_with_no_visit_on_record_the_meter_gives_the_age_from_where_its_log_begins():
    fit = fit_of("f130 f40 f20 f10", log("reading", (-100, 500), (0, 1500)))
    seen = Observations(
        failures=np.array([110.0, 130, 140]), ends=np.array([150.0]), starts=np.array([50.0])
    )
    assert values(fit) == (estimate(seen).scale, estimate(seen).shape)


@pytest.mark.parametrize(
    "story", ["v30 f20 f10 f0", "v60 v50 v35 f5 r5", "v30"], ids=["equal", "longest", "none"]
)
def test_too_few_failures_give_a_verdict_and_no_numbers(story):
    fit = fit_of(story, model=BLOCK)
    assert fit.verdict == "too few failures to fit"
    assert (fit.scale, fit.shape, fit.shape_low, fit.points) == (None, None, None, ())


def test_five_early_failures_among_a_hundred_survivors():
    parts = [blank(f"P{number}", model=BLOCK, type="seal") for number in range(105)]
    stories = [f"v6 f{6 - life} r{6 - life}" for life in range(1, 6)] + ["v6"] * 100
    history = [
        row for part, story in zip(parts, stories, strict=True) for row in events(story, part.name)
    ]
    (fit,) = fitted(site(*parts, history=history)).fits
    assert (fit.scale, fit.shape) == pytest.approx((71.83, 1.2155), rel=7e-5)
    assert fit.verdict == "no sign of wear"


def test_a_long_history_is_plotted_with_at_most_60_points():
    fit = fit_of("v900 " + " ".join(f"f{900 - 50 * np.sqrt(n):.0f}" for n in range(1, 300)))
    assert len(fit.points) == 60
    assert fit.points[-1].observed == 299
    for point in fit.points:
        assert point.fitted == pytest.approx((point.age / fit.scale) ** fit.shape)
        assert point.observed == pytest.approx((point.age / 50) ** 2, abs=1)


TWO = events("v100 f70 f45", "A") + events("v80 f20", "B")


def test_a_type_pools_its_components_and_nothing_else():
    parts = (
        blank("A", type="seal"),
        blank("B", type="seal"),
        blank("seal"),
        pump("D", type="seal", model=BLOCK),
    )
    pooled, namesake, other_model = fitted(site(*parts, history=TWO)).fits
    assert values(pooled) == fit_ages([30, 55, 60], [100, 80])
    assert [fit.components for fit in (pooled, namesake, other_model)] == [
        ("A", "B"),
        ("seal",),
        ("D",),
    ]


def planned(*parts, history=TWO):
    return solved(site(*parts, history=history)).systems[0].components


def test_meter_scales_are_pooled_in_meter_units_and_given_back_in_each_ones_own():
    parts = (
        blank("A", type="seal", normal_use=8, scale_in="meter"),
        blank("B", type="seal", normal_use=30),
    )
    scale, shape = fit_ages([240, 440, 1800], [800, 2400])
    (fit,) = fitted(site(*parts, history=TWO)).fits
    assert (fit.scale_in, values(fit)) == ("meter", (scale, shape))
    assert [part.scale for part in planned(*parts)] == pytest.approx([scale, scale / 30])


def test_unlike_normal_use_within_a_type_gets_a_note():
    parts = blank("A", type="seal", normal_use=8), blank("B", type="seal", normal_use=30)
    assert "Normal use differs" in str(fitted(site(*parts, history=TWO)).notes[-1])


def test_blanks_are_filled_and_marked_and_typed_values_stand():
    seen = Observations(failures=np.array([30.0, 55, 60]), ends=np.array([100.0, 80]))
    both, scale_only, shape_only, typed = planned(
        blank("A", type="seal"),
        blank("B", type="seal", shape=3),
        blank("C", type="seal", scale=700, scale_in="time"),
        pump("D", type="seal", last_maintained=None),
    )
    assert values(both) == fit_ages([30, 55, 60], [100, 80])
    assert values(scale_only) == (((100**3 + 80**3) / 3) ** (1 / 3), 3)
    assert values(shape_only) == (700, estimate(seen, scale=700).shape)
    assert values(typed) == (80, 2)
    assert [part.fitted for part in (both, scale_only, shape_only, typed)] == [True] * 3 + [False]
    assert scale_only.note == "Scale fitted from History."


def test_a_plan_on_a_doubtful_shape_says_so():
    plan = solved(site(blank("A", type="seal"), blank("B", type="seal"), history=TWO))
    assert "3 failures cannot show that it wears" in str(plan.notes[0])


def test_every_blank_that_cannot_be_fitted_is_named():
    history = events("v50 f20", "A") + events("v50 f0 f0", "B")
    with pytest.raises(InputError, match="too few failures to fit") as caught:
        planned(pump(), blank("A"), blank("B"), history=history)
    places = [problem.place for problem in caught.value.problems]
    assert places == [Place("components", 1, "scale"), Place("components", 2, "scale")]
