"""Each piece of work happens once, and only if its result is shown."""

import cProfile
import pstats
from collections import Counter

import pytest

from xlmaint.files.site_file import inputs_of
from xlmaint.files.templates import template_bytes
from xlmaint.tables.actions import perform
from xlmaint.tables.write.plan_sheets import plan_table
from xlmaint.tables.write.schedule_sheets import schedule_table

SYSTEMS = 2
ONCE = ["checks/__init__.py check_site", "service.py __init__", "meters.py __init__"]
FOR_EACH_SYSTEM = ["optimum.py optimal_plan", "relaxation.py relax"]
FOR_THE_SHEETS = ["figures.py rule_costs", "alternatives.py each_alone"]
FOR_THE_SHEETS += ["baselines.py baselines", "baselines.py cost_curve", "totals.py spending"]


@pytest.fixture(scope="module")
def book():
    return inputs_of(template_bytes("fleet", macros=False))


def calls_in(work, names):
    with cProfile.Profile() as profile:
        work()
    calls = Counter()
    for (path, _, function), (_, count, *_) in pstats.Stats(profile).stats.items():
        place = f"{path} {function}".replace("\\", "/")
        calls.update({name: count for name in names if place.endswith(f"/{name}")})
    return [calls[name] for name in names]


def test_a_replan_does_each_piece_of_work_once(book):
    names = [*ONCE, *FOR_EACH_SYSTEM, *FOR_THE_SHEETS]
    assert calls_in(lambda: perform("replan", book).blocks, names) == [1] * 3 + [SYSTEMS] * 7


@pytest.mark.parametrize(("action", "table"), [("replan", schedule_table), ("solve", plan_table)])
def test_a_formula_does_not_work_out_what_only_the_sheets_show(book, action, table):
    assert calls_in(lambda: table(perform(action, book).result), FOR_THE_SHEETS) == [0] * 5
