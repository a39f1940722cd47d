"""A made-up offshore platform, with four years of made-up readings, visits and failures.

Nothing in it names a season, so its dates can be moved by any number of weeks.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate, pairwise
from random import Random

import numpy as np

from workbook_templates.examples.example import FIXED_TODAY, SUGGESTED, Example, Record

_TODAY = date(2026, 12, 21)
_LOGGED_WEEKS = 208
_READING_WEEKS = range(-_LOGGED_WEEKS, 1, 4)

_POWER, _PUMPS, _SAFETY = "Power and gas", "Pumps", "Safety and deck"
_MINIMAL, _BLOCK, _INSPECTION = "minimal repair", "block replacement", "inspection"

# Running hours in a normal week.
_METERS = {
    "Turbine A": 120,
    "Turbine B": 120,
    "Compressor": 140,
    "Lift pump A": 110,
    "Lift pump B": 110,
    "Lift pump C": 110,
    "Injection": 130,
    "Crane": 25,
}
_INSTRUMENTS = (
    "Anti-surge valve",
    "Instrument air dryer",
    "Emergency generator",
    "Gas detectors",
    "Shutdown valves",
    "Deluge nozzles",
)
# Other work stops its system for four hours.
_DURATIONS = {
    "Turbine A hot section": 24,
    "Turbine B hot section": 24,
    "Compressor gas seal": 12,
    "Oil export pump": 12,
    "Emergency generator": None,
}


@dataclass(frozen=True)
class _Part:
    """`visits` is the weeks between past visits, and the weeks since the last.

    Scale is in weeks. A part with a `type` leaves scale and shape to be fitted from its history.
    """

    name: str
    model: str
    scale: float
    shape: float
    preventive_cost: float
    repair_cost: float
    hours: float
    visits: tuple[int, int]
    meter: str | None = None
    type: str | None = None
    max_interval: float | None = None
    expected_use: float | None = None


# fmt: off
_SYSTEMS = {
    _POWER: (
        _Part("Turbine A hot section", _MINIMAL, 48, 2.8, 46000, 52000, 60, (39, 22), "Turbine A"),
        _Part("Turbine B hot section", _MINIMAL, 48, 2.8, 46000, 52000, 60, (39, 9), "Turbine B"),
        _Part("Compressor gas seal", _BLOCK, 70, 3.0, 21000, 120000, 30, (39, 22), "Compressor"),
        _Part("Compressor lube oil unit", _MINIMAL, 18, 2.2, 4200, 9000, 8, (13, 9), "Compressor"),
        _Part("Anti-surge valve", _MINIMAL, 40, 2.0, 6500, 15000, 10, (26, 22), "Compressor"),
        _Part("Instrument air dryer", _MINIMAL, 30, 1.9, 2400, 3500, 5, (26, 9)),
        _Part("Emergency generator", _INSPECTION, 60, 1.6, 3000, 5000, 6, (13, 9)),
        _Part("Turbine A air filters", _BLOCK, 20, 3.2, 2800, 14000, 6, (26, 9), "Turbine A",
              "Air filter"),
        _Part("Turbine B air filters", _BLOCK, 20, 3.2, 2800, 14000, 6, (26, 9), "Turbine B",
              "Air filter"),
    ),
    _PUMPS: (
        _Part("Seawater lift pump A", _MINIMAL, 17, 2.4, 7500, 6000, 16, (24, 15), "Lift pump A",
              "Lift pump"),
        _Part("Seawater lift pump B", _MINIMAL, 17, 2.4, 7500, 6000, 16, (24, 14), "Lift pump B",
              "Lift pump"),
        _Part("Seawater lift pump C", _MINIMAL, 17, 2.4, 7500, 6000, 16, (24, 3), "Lift pump C",
              "Lift pump", expected_use=0),
        _Part("Injection pump A seal", _BLOCK, 30, 2.8, 3800, 19000, 8, (24, 3), "Injection",
              "Pump seal"),
        _Part("Injection pump B seal", _BLOCK, 30, 2.8, 3800, 19000, 8, (24, 15), "Injection",
              "Pump seal"),
        _Part("Oil export pump", _MINIMAL, 38, 2.3, 12000, 16000, 24, (36, 15)),
        _Part("Produced water pump", _MINIMAL, 26, 2.0, 4500, 5000, 10, (36, 27)),
        _Part("Chemical dosing pump", _MINIMAL, 45, 1.0, 900, 1200, 3, (48, 27)),
    ),
    _SAFETY: (
        _Part("Fire pump A", _INSPECTION, 90, 1.8, 3500, 6000, 8, (18, 11), max_interval=26),
        _Part("Fire pump B", _INSPECTION, 90, 1.8, 3500, 6000, 8, (18, 11), max_interval=26),
        _Part("Gas detectors", _INSPECTION, 80, 1.4, 2200, 3000, 12, (18, 11), max_interval=26),
        _Part("Shutdown valves", _INSPECTION, 170, 1.9, 9000, 7000, 20, (36, 29), max_interval=52),
        _Part("Deluge nozzles", _INSPECTION, 130, 2.2, 4000, 3500, 14, (36, 11), max_interval=52),
        _Part("Lifeboat davits", _INSPECTION, 200, 2.0, 5000, 4000, 10, (54, 29), max_interval=52),
        _Part("Crane wire rope", _BLOCK, 95, 4.0, 8000, 45000, 12, (54, 29), "Crane"),
        _Part("Crane slew bearing", _MINIMAL, 60, 2.1, 3200, 9000, 6, (36, 29), "Crane"),
    ),
}
# fmt: on


def _week(weeks: int, days: int = 0) -> date:
    return _TODAY + timedelta(weeks=weeks, days=days)


def _readings(meter: str) -> list[int]:
    """Use drifts in spells of a few months."""
    random = Random(meter)
    spells = [0.65 + 0.7 * random.random() for _ in _READING_WEEKS]
    amounts = [
        round(4 * _METERS[meter] * (spells[index // 4] + 0.1 * random.random() - 0.05))
        for index in range(len(_READING_WEEKS) - 1)
    ]
    return list(accumulate(amounts, initial=1000 + round(20000 * random.random())))


def _component(system: str, part: _Part) -> Record:
    fitted = part.type is not None
    normal_use = _METERS[part.meter] if part.meter else None
    # A turbine's maker quotes its life in running hours.
    in_hours = normal_use if part.name.endswith("hot section") else None
    return {
        **{name: getattr(part, name) for name in vars(part) if name != "visits"},
        "system": system,
        "scale": None if fitted else part.scale * (in_hours or 1),
        "shape": None if fitted else part.shape,
        "scale_in": "meter" if in_hours else None,
        "normal_use": normal_use,
        "trade": "Instrument" if part.name in _INSTRUMENTS else "Mechanical",
        "duration": _DURATIONS.get(part.name, None if system == _SAFETY else 4),
    }


def _history(part: _Part) -> Iterator[tuple[date, str, str, float]]:
    between, since = part.visits
    visits = sorted(range(-since, -_LOGGED_WEEKS - 1, -between))
    for week in visits:
        yield _week(week), part.name, "preventive", part.preventive_cost
    if not (part.type and part.meter):
        return
    random = Random(part.name)
    wear = np.array(_readings(part.meter)) / _METERS[part.meter]
    for start, end in pairwise(np.interp([*visits, 0], _READING_WEEKS, wear)):
        for age in _failure_ages(part, end - start, random):
            days = math.floor(7 * np.interp(start + age, wear, _READING_WEEKS))
            yield _week(0, days), part.name, "failure", part.repair_cost


def _failure_ages(part: _Part, until: float, random: Random) -> Iterator[float]:
    age = 0.0
    while True:
        hazard = -math.log(1 - random.random())
        if part.model == _BLOCK:
            age += part.scale * hazard ** (1 / part.shape)
        else:
            age = part.scale * ((age / part.scale) ** part.shape + hazard) ** (1 / part.shape)
        if age >= until:
            return
        yield age


def _records() -> dict[str, list[Record]]:
    parts = [(system, part) for system, parts in _SYSTEMS.items() for part in parts]
    readings = sorted(
        (_week(week), meter, reading)
        for meter in _METERS
        for week, reading in zip(_READING_WEEKS, _readings(meter), strict=True)
    )
    events = sorted(event for _, part in parts for event in _history(part))
    vessels: list[Record] = [
        {
            "date": _week(week, 1),
            "until": _week(week, 3),
            "name": "Supply run",
            "setup_cost": 1500,
            "pays_for": "Vessel",
        }
        for week in (1, 43, 80)
    ]
    return {
        "components": [_component(system, part) for system, part in parts],
        "usage": [dict(zip(("date", "meter", "reading"), row, strict=True)) for row in readings],
        "history": [
            dict(zip(("date", "component", "event", "cost"), row, strict=True)) for row in events
        ],
        "opportunities": [
            *vessels,
            {
                "date": _week(30),
                "until": _week(31, 4),
                "name": "Shutdown",
                "system": _POWER,
                "hours": 48,
            },
        ],
        "setups": [
            {"name": "Vessel", "cost": 14000, "per": "day"},
            {
                "name": "Scaffold",
                "cost": 5000,
                "for_": "Deluge nozzles, Crane wire rope, Crane slew bearing, Lift pump",
            },
        ],
        "crews": [
            {"trade": "Mechanical", "hours": 120, "per": "day"},
            {"trade": "Instrument", "hours": 48, "per": "day"},
        ],
        "overrides": [
            {"rule": "pin", "component": "Lifeboat davits", "date": _week(22, 2)},
            {"rule": "blackout", "date": _week(15), "until": _week(17, 4)},
        ],
    }


OFFSHORE = Example(
    "Offshore platform",
    {
        "setup_cost": 1500,
        "time_unit": "week",
        "today": _TODAY,
        **SUGGESTED,
        "working_days": "Mon-Fri",
        "hours_per_day": 12,
    },
    of_systems={"Downtime cost": {_POWER: 600, _PUMPS: 250}},
    records=_records(),
    about=(
        (
            "All made up",
            "This platform and all its figures are made up. Three systems share a vessel, a "
            "scaffold and two trades, and two of them lose output while they stand still. Schedule "
            "says what that costs together, and for each system alone. Try fewer hours on Crews.",
        ),
        FIXED_TODAY,
    ),
    actions=("simulate", "fit", "replan"),
)
