"""An implausible reading is named, a sound log is planned, and a gap is not taken for no use."""

from datetime import timedelta

import pytest

from tests.exports.sites import (
    METERED,
    SETTINGS,
    VAN,
    dates,
    km_since_visit,
    notes,
    on,
    readings,
    replanned,
    state,
    van,
)
from tests.tables.books import TODAY, error_of


def daily(days, amounts):
    rows = [
        [TODAY + timedelta(day), "Van", float(each)]
        for day, each in zip(days, amounts, strict=True)
    ]
    return [["Date", "Meter", "Amount"], *rows]


@pytest.mark.parametrize(
    ("usage", "cell"),
    [
        (readings("2027-01-03|74200"), "B6"),
        (readings("2027-01-03|472000"), "B6"),
        (readings("2027-01-03|50200"), "B6"),
        (readings("2027-01-03|45720"), "B6"),
        (readings("2027-01-03|47200").replace("41000", "14000"), "B3"),
        (daily(range(-130, 1), [50] * 130 + [5000]), "C132"),
        (daily(range(-130, 1), [50] * 100 + [5000] + [50] * 30), "C102"),
    ],
)
def test_an_implausible_row_is_named(usage, cell):
    (note,) = notes(van(usage))
    assert note.startswith(f"Usage!{cell}: This means")


@pytest.mark.parametrize(
    "rows",
    [
        ["2027-01-03|48500"],
        ["2026-12-02|45900", "2027-01-03|47200"],
        ["2026-12-20 08:00|46500", "2026-12-20|46700", "2027-01-03|47200"],
        ["2026-12-20 02:45|46500", "2026-12-20 02:15|46510", "2027-01-03|47200"],
        ["2026-12-20|46500.4", "2026-12-21|46500", "2027-01-03|47200"],
        ["2026-12-20|46500", "2026-12-20|0|yes", "2026-12-20|40", "2027-01-03|700"],
        ["2026-12-20 09:00|46500", "2026-12-20|0|yes", "2027-01-03|700"],
        ["2026-12-20T23:00:00Z|46500", "2026-12-20T19:00:00-05:00|46510", "2027-01-03|47200"],
        ["20.12.2026 23:00 UTC|46500", "20.12.2026 19:00 -0500|46510", "2027-01-03|47200"],
    ],
)
def test_a_sound_log_is_planned_without_a_note(rows):
    site = van(readings(*rows))
    used = 7500 if "48500" in rows[0] else 6200
    assert (km_since_visit(site), notes(site)) == (pytest.approx(used, abs=70), [])


def test_a_fall_over_hours_is_still_an_error():
    rows = "2026-12-20 08:00|46600", "2026-12-20 17:00|46500", "2027-01-03|47200"
    assert error_of(van(readings(*rows))).startswith("Usage!B6")


@pytest.mark.parametrize("new", [0, 40, 91_000])
def test_the_days_before_a_reset_were_used_as_usual(new):
    site = van(readings(f"2027-01-04|{new}|yes"))
    assert (km_since_visit(site), state(site).use) == pytest.approx((125 * 50, 1))


def test_usual_is_the_meters_own_pace():
    usage = "Date|Meter|Reading|Reset\n2026-09-01|Van|0\n2026-10-01|Van|3000\n2027-01-04|Van|0|yes"
    assert state(van(usage)).use == pytest.approx(2)


def test_missing_rows_of_amounts_are_noted():
    (note,) = notes(van(daily([*range(-130, -70), *range(-5, 1)], [50] * 66)))
    assert 'all the use of "Van" in the 66 days since its row before' in note


def test_a_meter_that_has_stopped_lately_is_noted():
    (note,) = notes(van(readings("2026-12-15|45550", "2027-01-03|45550")))
    assert "has stood still since 2026-12-01. That lowers the forecast" in note


def test_a_standstill_like_earlier_ones_is_not():
    amounts = ([50] * 20 + [0] * 20) * 4
    assert notes(van(daily(range(-159, 1), amounts))) == []


STOPPED = "Date|Meter|Reading\n2025-06-01|Van|0\n2026-06-01|Van|18250\n2027-01-03|Van|18250"
OLD_VAN = f"{METERED}\nVan|{VAN}".replace("2026-09-01", "2025-06-01")


@pytest.mark.parametrize("policy", ["paper", "adaptive", "long-term", "optimised"])
def test_every_policy_plans_what_fell_due_before_its_meter_stopped(policy):
    settings = f"{SETTINGS}\nPolicy|{policy}\nWorking days|Tue-Fri"
    site = van(STOPPED, f"{OLD_VAN}\nPump|300|2|100|500|2026-12-01", Settings=settings)
    assert next(day for name, day in dates(site) if name == "Van") == on("2027-01-05")
    found = state(site)
    assert found.due_date == on("2025-06-01") + timedelta(found.interval)
    assert (found.note, found.due_by) == ("overdue", "wear")


def test_so_does_a_max_use():
    task = "Tag|s|Max use|Last PM|Normal use\nVan|200|15000|2025-06-01|50"
    (visit,) = replanned(van(STOPPED, task)).result.systems[0].occasions[0].activities
    assert (visit.overdue, visit.due_date) == (True, on("2025-06-01") + timedelta(300))


def test_what_is_said_to_be_idle_is_still_shown_as_overdue():
    site = van(STOPPED, OLD_VAN.replace("|Meter", "|Expected use") + "|0")
    assert (dates(site), state(site).note[:17]) == ([], "overdue, but idle")
