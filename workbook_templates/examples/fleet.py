"""A made-up quarry's machines, with a maker's services on hour meters and a few parts that wear."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from itertools import accumulate
from random import Random
from typing import NamedTuple

from workbook_templates.examples.example import FIXED_TODAY, SUGGESTED, Example, Record

_TODAY, _WEEKS_LOGGED = date(2027, 1, 4), 104
_PIT, _YARD = "Pit", "Yard"


class _Machine(NamedTuple):
    name: str
    system: str
    hours_a_week: float
    size: float
    """Its services cost this many times a mid-sized machine's."""
    services: int = 3
    retires: date | None = None


class _Service(NamedTuple):
    name: str
    max_use: float
    max_interval: str
    weeks: int
    cost: float
    hours: float


_MACHINES = (
    _Machine("Excavator 1", _PIT, 42, 1.3, services=4),
    _Machine("Excavator 2", _PIT, 30, 1.3, services=4),
    _Machine("Dumper 1", _PIT, 38, 1.1),
    _Machine("Dumper 2", _PIT, 36, 1.1),
    _Machine("Dumper 3", _PIT, 20, 1.1, retires=date(2027, 9, 1)),
    _Machine("Dozer", _PIT, 14, 1.2),
    _Machine("Drill rig", _PIT, 24, 1.0),
    _Machine("Loader 1", _YARD, 45, 1.0, services=4),
    _Machine("Loader 2", _YARD, 28, 1.0),
    _Machine("Crusher", _YARD, 40, 1.5),
    _Machine("Telehandler", _YARD, 12, 0.6),
    _Machine("Generator", _YARD, 4, 0.5, services=2),
)
_SERVICES = (
    _Service("250 h", 250, "3 months", 12, 240, 1.5),
    _Service("500 h", 500, "6 months", 24, 520, 3),
    _Service("1000 h", 1000, "1 year", 48, 1150, 5),
    _Service("2000 h", 2000, "2 years", 96, 2600, 9),
)


def _weeks_ago(weeks: int) -> date:
    return _TODAY - timedelta(weeks=weeks)


@cache
def _readings(machine: _Machine) -> list[int]:
    """Return its meter on each Monday, with today's first."""
    random = Random(machine.name)
    weekly = [machine.hours_a_week * (0.8 + 0.4 * random.random()) for _ in range(_WEEKS_LOGGED)]
    return [round(each) for each in accumulate(weekly, initial=3000 * random.random())][::-1]


def _services(machine: _Machine) -> Iterator[Record]:
    """Each service was last done with the one below it, or else one of those intervals before."""
    random, smaller = Random(f"{machine.name} services"), None
    step = min(int(205 / machine.hours_a_week), _SERVICES[0].weeks)
    ago = 1 + int((step - 1) * random.random())
    for level, service in enumerate(_SERVICES[: machine.services]):
        ago += step * 2 ** (level - 1) if level and random.random() < 0.5 else 0
        yield {
            "name": (name := f"{machine.name} {service.name}"),
            "system": machine.system,
            "preventive_cost": round(service.cost * machine.size, -1),
            "max_interval": service.max_interval,
            "includes": smaller,
            "max_use": service.max_use,
            "hours": service.hours,
            "retires": machine.retires,
            **_on_its_meter(machine, ago),
        }
        smaller = name


def _on_its_meter(machine: _Machine, weeks_ago: int) -> Record:
    return {
        "last_maintained": _weeks_ago(weeks_ago),
        "meter": machine.name,
        "last_reading": _readings(machine)[weeks_ago],
        "normal_use": machine.hours_a_week,
    }


def _wearing(machine: int, part: str, ago: int, cost: float, **wear: str | float) -> Record:
    owner = _MACHINES[machine]
    named: Record = {
        "name": f"{owner.name} {part}",
        "system": owner.system,
        "preventive_cost": cost,
    }
    return {**named, "scale_in": "meter", **wear, **_on_its_meter(owner, ago)}


def _inspection(name: str, system: str, ago: int, hours: float) -> Record:
    """Its cost is its hours at the Labour rate."""
    limits: Record = {"max_interval": "1 year", "min_interval": "10 months", "hours": hours}
    return {"name": name, "system": system, "last_maintained": _weeks_ago(ago), **limits}


def _records() -> dict[str, list[Record]]:
    replaced = "age replacement"
    return {
        "components": [
            *(service for machine in _MACHINES for service in _services(machine)),
            _inspection("Lifting gear inspection", _YARD, 31, 4),
            _inspection("Air receiver inspection", _PIT, 14, 3),
            _wearing(
                0,
                "hoses",
                40,
                900,
                repair_cost=4200,
                mean_life=5000,
                shape="wear",
                model=replaced,
                hours=3,
            ),
            _wearing(
                6,
                "rock drill",
                12,
                1400,
                repair_cost=2500,
                mean_life=900,
                shape="slow wear",
                hours=6,
            ),
            _wearing(
                9,
                "jaw plates",
                9,
                3800,
                repair_cost=14000,
                mean_life=1500,
                shape="sharp wear",
                model=replaced,
                hours=8,
            ),
            _wearing(
                9,
                "drive belts",
                20,
                350,
                repair_cost=1500,
                mean_life=2600,
                shape="wear",
                model=replaced,
                hours=2,
            ),
        ],
        "usage": [
            {"date": _weeks_ago(ago), "meter": machine.name, "reading": _readings(machine)[ago]}
            for ago in range(52, -1, -4)
            for machine in _MACHINES
        ],
        "opportunities": [
            {
                "date": date(2027, 1, 12),
                "until": date(2027, 1, 14),
                "name": "Dealer's round",
                "setup_cost": 100,
                "repeat": "8 weeks",
            }
        ],
        "overrides": [
            {
                "rule": "blackout",
                "date": date(2026, 12, 24),
                "until": date(2027, 1, 1),
                "repeat": "yearly",
            }
        ],
    }


FLEET = Example(
    "Quarry fleet",
    {
        "setup_cost": 350,
        "time_unit": "week",
        "today": _TODAY,
        **SUGGESTED,
        "working_days": "Mon-Fri",
        "holidays": "GB-ENG",
        "labour_rate": 85,
    },
    of_systems={"Set-up cost": {_PIT: 600}},
    records=_records(),
    about=(
        (
            "All made up",
            "This quarry and all its figures are made up. Twelve machines have a maker's services, "
            "each including the one below. A fitter's call-out is the set-up. Only four parts have "
            "figures for wear. Try a higher Expected use for a machine's services, and replan.",
        ),
        FIXED_TODAY,
    ),
    actions=("replan",),
)
