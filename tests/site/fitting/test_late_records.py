"""Fits where a failure starts the interval again, and where the records begin late."""

from datetime import date

import numpy as np
import pytest
from scipy.optimize import minimize

from tests.site.sites import day
from tests.tables.books import csv_book, site_of
from xlmaint import Component, Event, fit, replan


def most_likely(failed, ended, entered):
    """Weibull's scale and shape, for ages that were watched from `entered` to `ended`."""
    failed, ended, entered = map(np.array, (failed, ended, entered))

    def against(logs):
        scale, shape = np.exp(logs)
        hazards = np.log(shape / scale) + (shape - 1) * np.log(failed / scale)
        return ((ended / scale) ** shape).sum() - ((entered / scale) ** shape).sum() - hazards.sum()

    found = minimize(against, [5, 0.5], method="Nelder-Mead", tol=1e-10)
    return pytest.approx(np.exp(found.x), rel=1e-4)


def fitted(model, failures, **options):
    belt = Component("Belt", model=model, last_maintained=day(-1000))
    history = [Event(day(each), "Belt", "failure") for each in failures]
    (found,) = fit([belt], history, day(0), time_unit="day", **options).fits
    return [found.scale, found.shape]


def test_under_age_replacement_each_failure_starts_a_life():
    lives = [300, 150, 260, 210]
    found = fitted("age replacement", [-700, -550, -290, -80])
    assert found == most_likely(lives, [*lives, 80], [0])


def test_a_failure_under_age_replacement_starts_the_interval_again():
    belt = Component("Belt", 100, 3, 10, 90, model="age replacement", last_maintained=day(-40))
    history = [Event(day(-5), "Belt", "failure")]
    schedule = replan([belt], 0, day(0), time_unit="day", history=history)
    assert schedule.systems[0].components[0].age == 5


def test_a_life_counts_only_from_when_the_records_begin():
    lives = [300, 150, 260, 210]
    found = fitted("age replacement", [-700, -550, -290, -80], records_begin=day(-800))
    assert found == most_likely(lives, [*lives, 80], [200])


def test_under_minimal_repair_the_process_is_watched_from_then():
    found = fitted("minimal repair", [-450, -200, -120, -60, -20], records_begin=day(-600))
    assert found == most_likely([550, 800, 880, 940, 980], [1000], [400])


def test_the_transformers_have_the_published_shape(shared):
    site = site_of(csv_book(shared / "cases/transformers"), "fit")
    assert min(each.date for each in site.history) < date(1919, 1, 1)

    def shape(begin):
        options = {"time_unit": "year", "records_begin": begin}
        return fit(site.components, site.history, site.settings.today, **options).fits[0].shape

    assert shape(site.settings.records_begin) == pytest.approx(3.466, abs=5e-4)
    assert shape(None) == pytest.approx(4.12, abs=5e-3)
