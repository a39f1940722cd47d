"""However an export is ordered, repeated, padded or restated, the dates are the very same."""

import random
from datetime import datetime, timedelta
from functools import cache

import pytest

from tests.exports.sites import SETTINGS, dates, van
from tests.tables.books import TODAY

SEEDS = range(16)
KM = {"km": 1, "mi": 1.609344, "metres": 0.001}
UNDONE = ("Open", "CRTD MANC NMAT", "REL PRT", "WAPPR", "Cancelled", "CLSD NCMP", "New Request")


def export(seed):
    """A few vans, one with a fitted shape. Logs may have amounts, resets, times and numbers."""
    draw = random.Random(seed)
    components = [["Tag", "Scale (km)", "Shape", "s", "c", "Normal use (km/day)", "Scale in"]]
    usage = [["Date", "Meter", "Reading", "Amount", "Unit", "Reset"]]
    history = [["Date", "Asset", "Type", "Status", "Work order" if seed % 2 else "Remarks"]]

    def moment(days_ago):
        start = datetime.fromordinal(TODAY.toordinal() - days_ago)
        return start + timedelta(hours=draw.randint(1, 23)) if seed % 3 == 0 else start.date()

    for number in range(draw.randint(2, 4)):
        name, total, has_amounts = f"Van {number}", 1000.0, draw.random() < 0.3
        components.append([name, 9000.0, 2.5 if number else None, 200.0, 1000.0, 50.0, "meter"])
        for days_ago in range(700, 0, -draw.randint(20, 40)):
            used, is_reset = float(draw.randint(800, 2200)), draw.random() < 0.03
            total = used if is_reset else total + used
            cells = [None, used, "km"] if has_amounts else [total, None, "km", "yes" * is_reset]
            usage.append([moment(days_ago), name, *cells])
        visit = draw.randint(350, 450)
        events = [(690, "PM"), (visit, "PM"), (draw.randint(5, 90), "PM")]
        events += [(visit + draw.randint(0, 60), "CM") for _ in range(5)]
        for days_ago, kind in events:
            order = f"WO-{len(history)}" if seed % 2 else None
            history.append([moment(days_ago), name, kind, draw.choice(["TECO", "COMP"]), order])
    policy = "optimised\nPlan ahead|200" if seed % 8 == 0 else ("paper", "adaptive")[seed % 4 > 1]
    return {"components": components, "usage": usage, "History": history}, policy


def planned(sheets, policy):
    return dates(van(**sheets, Settings=f"{SETTINGS}\nPolicy|{policy}"))


@cache
def as_exported(seed):
    found = planned(*export(seed))
    assert found
    return found


def shuffled(sheets, draw):
    return {name: [head, *draw.sample(rows, len(rows))] for name, (head, *rows) in sheets.items()}


def pasted_twice(sheets, draw):
    start = draw.randint(0, 1)
    return sheets | {name: sheets[name] + sheets[name][start:] for name in ("usage", "History")}


def with_undone_orders(sheets, draw):
    history = list(sheets["History"])
    for number in range(8):
        day = draw.choice([None, TODAY - timedelta(draw.randint(-30, 300))])
        order = [day, "Van 0", draw.choice(["PM", "CM"]), draw.choice(UNDONE), f"X-{number}"]
        history.insert(draw.randint(1, len(history)), order)
    return sheets | {"History": history}


def in_other_units(sheets, draw):
    head, *rows = sheets["usage"]
    restated = [
        [*row[:2], *(value and value / KM[unit] for value in row[2:4]), unit, *row[5:]]
        for row, unit in zip(rows, draw.choices([*KM], k=len(rows)), strict=True)
    ]
    return sheets | {"usage": [head, *restated]}


def all_of_those(sheets, draw):
    for change in (in_other_units, pasted_twice, with_undone_orders, shuffled):
        sheets = change(sheets, draw)
    return sheets


@pytest.mark.parametrize("seed", SEEDS)
def test_the_dates_are_the_same(seed):
    sheets, policy = export(seed)
    for change in (shuffled, pasted_twice, with_undone_orders, in_other_units, all_of_those):
        changed = change(sheets, random.Random(seed))
        assert changed != sheets
        assert planned(changed, policy) == as_exported(seed), change.__name__
