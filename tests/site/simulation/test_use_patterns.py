import numpy as np
import pytest

from tests.site.sites import log, pump, site
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.simulation.use_patterns import Log, Variation


def log_of(usage):
    made = CheckedSite(site(usage=usage))
    return Log.of(pump(), made.use[0], made.meters, made.clock)


def spells(factors, days=10):
    return log_of(log("factor", *zip(range(-days * len(factors), 0, days), factors, strict=True)))


def test_counted_use_is_known_only_from_the_next_reading():
    found = log_of(log("reading", (-30, 0), (-20, 200), (-10, 250), (0, 900)))
    until, use = found.known_at(np.array([-35.0, -25, -20, -11, -1]), windows=[15])
    assert until.tolist() == [-35, -30, -20, -20, -10]
    assert use == pytest.approx([1, 1, 2, 2, (100 + 50) / 150])


def test_a_factor_is_known_from_its_date():
    until, use = spells([2, 0.5]).known_at(np.array([-20.0, -11, -10]), windows=[90])
    assert (until.tolist(), use.tolist()) == ([-20, -11, -10], [2, 2, 0.5])


@pytest.mark.parametrize("usage", [[], log("reading", (-9, 5)), log("factor", (0, 2), (5, 1))])
def test_no_stretch_of_the_past_is_no_log(usage):
    assert log_of(usage) is None


def test_the_variation_is_recovered_as_a_share_of_the_usual_use():
    factors = 3 * np.random.default_rng(0).uniform(0.6, 1.4, 1000)
    found = Variation.of([spells(factors)], longest_spell=10)
    assert (found.share, found.spell) == pytest.approx((0.4, 10), rel=0.05)
    longer = factors.reshape(-1, 4).mean(axis=1) / factors.mean()
    assert Variation.of([spells(factors)], 40).share == pytest.approx(3**0.5 * longer.std(ddof=1))


def test_stop_and_go_use_keeps_its_variance_with_longer_spells():
    # Factors of 0 and 2 have the variance 1, which is three times that of the widest even draw.
    found = Variation.of([spells([0, 2] * 200)], longest_spell=10)
    assert (found.share, found.spell) == pytest.approx((1, 30), rel=0.01)


def test_two_readings_or_an_idle_meter_tell_nothing_of_the_variation():
    assert Variation.of([log_of(log("reading", (-30, 0), (0, 900))), spells([0] * 9)], 10) is None
