"""The jobs that are worth doing in a stop that has just begun."""

from dataclasses import replace

import pytest

from tests.site.replanning.sites import TODAY
from tests.site.replanning.test_whole_site import VESSEL, task
from tests.site.replanning.whole_sites import A_DAY, WholeSite, optimum
from xlmaint import InputError, Opportunity, now

PARTS = [task("Short", 9, "X", duration=2), task("Long", 20, "X", duration=7), task("Far", 9, "Y")]


def stopped(parts=PARTS, **options):
    return now(parts, 100, TODAY, time_unit="day", plan_ahead=40, downtime_cost=50, **options)


def test_a_long_stop_takes_all_of_its_systems_work():
    stop = stopped(system="X")
    assert [(each.component, each.chosen) for each in stop.jobs] == [
        ("Long", True),
        ("Short", True),
    ]
    assert [stop.saves, *(each.saves for each in stop.jobs)] == pytest.approx([450, 450, 200])


def test_a_short_stop_lists_only_what_fits():
    assert [each.component for each in stopped(hours=3).jobs] == ["Short", "Far"]


def test_a_stop_pays_no_shared_set_up():
    stop = stopped(system="X", setups=[VESSEL])
    assert stop.saves == pytest.approx(450)
    assert stopped(system="Y", setups=[replace(VESSEL, for_=["Y"])]).saves == pytest.approx(100)


def test_a_day_off_and_an_unknown_system_are_told():
    assert "day off" in stopped(working_days=[2]).notes[0].cause
    with pytest.raises(InputError, match='Did you mean "X"'):
        stopped(system="Xx")


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 8, 10])
def test_the_saving_is_that_between_the_two_exact_optima(seed):
    site = WholeSite.drawn(seed)
    more = [*site.options["opportunities"], Opportunity(TODAY, "Now", system="X", hours=24)]
    saves = optimum(site) - optimum(replace(site, options=site.options | {"opportunities": more}))
    options = {"time_unit": "day", "hours_per_day": A_DAY, **site.options}
    stop = now(site.components, site.setup_costs, TODAY, hours=24, system="X", **options)
    assert stop.saves == pytest.approx(saves, abs=0.01)
