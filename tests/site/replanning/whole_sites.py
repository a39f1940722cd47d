"""Small made-up sites that share set-ups and crews, a checker, and an exact programme.

All of it follows the manual, and shares no code with the optimiser. The time unit is a day, and
everything retires at the end of the schedule, so that no age is left to value.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np

from tests.site.replanning.exact import offset, wear
from tests.site.replanning.programme import Programme
from tests.site.replanning.sites import TODAY, day, visits
from xlmaint import Component, Crew, Opportunity, Override, Setup, replan

A_DAY = 12


@dataclass
class WholeSite:
    components: list
    setup_costs: dict
    options: dict

    @classmethod
    def drawn(cls, seed):
        rng = np.random.default_rng(seed)
        horizon, systems = int(rng.integers(16, 23)), "XYZ"[: rng.integers(2, 4)]
        parts = [
            _part(rng, n, systems[n % len(systems)], horizon) for n in range(rng.integers(4, 8))
        ]
        setups = [
            Setup("Vessel", float(rng.choice([60, 400])), per=str(rng.choice(["start", "day"]))),
            Setup("Scaffold", 120.0, ["P0", "P1", "P3"]),
            Setup("Crane", 80.0, ["Y", "P2"], "day"),
        ]
        setups = setups[:1] + [each for each in setups[1:] if rng.random() < 0.6]
        first, second, third = map(int, rng.integers(1, horizon - 3, 3))
        rules = [
            Override("blackout", day(first), until=day(first + 1), system="X"),
            Override("blackout", day(second), shared_setup=setups[-1].name),
            Override(
                "set-up cost", day(third), until=day(third + 5), value=900, shared_setup="Vessel"
            ),
            Override("set-up cost", day(first), until=day(first + 6), value=5, system="Y"),
        ]
        stops = [
            Opportunity(
                day(second), "Call", until=day(second + 2), setup_cost=10, pays_for=["Vessel"]
            ),
            Opportunity(day(third - 1), "Stop", system="X", hours=8),
        ]
        crews = [
            [Crew(float(rng.integers(6, 9)), "day", "Fitter"), Crew(6.0, "day", "Sparks")],
            [Crew(float(rng.integers(14, 22)), "week")],
        ]
        options = {
            "plan_ahead": horizon,
            "setups": setups,
            "overrides": [each for each in rules if rng.random() < 0.4],
            "opportunities": [each for each in stops if rng.random() < 0.4],
            "working_days": range(5) if rng.random() < 0.6 else range(7),
            "downtime_cost": {name: float(rng.choice([0, 6])) for name in systems},
            "crews": crews[seed // 3 % 2] if seed % 3 == 0 else [],
        }
        return cls(parts, {name: float(rng.choice([0, 40, 150])) for name in systems}, options)

    def replan(self, **more):
        options = {"policy": "optimised", "time_unit": "day", "hours_per_day": A_DAY}
        return replan(self.components, self.setup_costs, TODAY, **options | self.options | more)

    def needs(self, part, setup):
        return not setup.for_ or part.name in setup.for_ or part.system in setup.for_

    def days_of(self, part, start):
        """The working days of a job, or none if it cannot begin then."""
        working = [
            d for d in range(start, start + 9) if day(d).weekday() in self.options["working_days"]
        ]
        days = working[: max(math.ceil(part.duration / A_DAY), 1)]
        for rule in self.rules("blackout"):
            named = [each for each in self.options["setups"] if each.name == rule.shared_setup]
            binds = self.needs(part, named[0]) if named else rule.system == part.system
            if binds and any(rule.date <= day(d) <= (rule.until or rule.date) for d in days):
                return []
        return days if days[0] == start < self.options["plan_ahead"] else []

    def rules(self, kind):
        return [each for each in self.options["overrides"] if each.rule == kind]

    def price(self, name, usual, when):
        seasons = (o for o in self.rules("set-up cost") if name in (o.shared_setup, o.system))
        return next((each.value for each in seasons if each.date <= day(when) <= each.until), usual)

    def ways(self, part, when):
        return [None] + [
            each
            for each in self.options["opportunities"]
            if each.date <= day(when) <= (each.until or each.date)
            and each.system in ("", part.system)
            and part.duration <= (each.hours or math.inf)
        ]

    def bookings(self, part, start, way):
        """The price of each set-up and day, the hours stopped each day, and those of each crew."""
        days, system = self.days_of(part, start), part.system
        paid = {(system, start): self.price(system, self.setup_costs[system], start)}
        if way:
            paid = {(f"{way.name}-{system}", start): way.setup_cost}
        for setup in (each for each in self.options["setups"] if self.needs(part, each)):
            for when in days if setup.per == "day" else days[:1]:
                if not (way and setup.name in way.pays_for and when == start):
                    paid[setup.name, when] = self.price(setup.name, setup.cost, when)
        stopped = {(system, d): min(part.duration - A_DAY * n, A_DAY) for n, d in enumerate(days)}
        hours = defaultdict(float)
        for crew in (each for each in self.options["crews"] if each.trade in (None, part.trade)):
            for when in days:
                hours[crew, when if crew.per == "day" else when // 7] += part.hours / len(days)
        return paid, {} if way and way.hours else stopped, hours

    def step(self, part, since, until):
        """What wear costs between a visit and a later day, or None if a limit forbids the wait."""
        if until - since > (part.max_interval or math.inf):
            return None
        return wear(part, until - since) - wear(part, max(-since, 0)) if part.scale else 0.0


def _part(rng, number, system, horizon):
    interval, shape, cost = rng.uniform(7, 18), rng.uniform(1.8, 3.5), rng.uniform(40, 300)
    part = Component(
        f"P{number}",
        *(interval * (shape - 1) ** (1 / shape) * 0.8, shape, cost, cost),
        system=system,
        last_maintained=day(-rng.integers(1, interval)),
        retires=day(horizon),
        hours=float(rng.integers(2, 7)),
        trade=str(rng.choice(["Fitter", "Sparks"])),
        duration=float(rng.choice([0, 4, 8, 8, 20, 30])),
    )
    if rng.random() < 0.3:
        limit = 7 - offset(part.last_maintained) + int(rng.integers(2, 6))
        return replace(part, scale=None, shape=None, repair_cost=None, max_interval=limit)
    return part


def checked_cost(site, schedule):
    """Assert that nothing is broken, and return the cost."""
    parts = {each.name: each for each in site.components}
    paid, stopped, hours, cost = {}, defaultdict(float), defaultdict(float), 0.0
    occasions = [each for system in schedule.systems for each in system.occasions]
    for occasion in occasions:
        start = offset(occasion.date)
        assert math.isclose(occasion.setup_cost, sum(each.cost for each in occasion.setups))
        for visit in occasion.activities:
            part = parts[visit.component]
            days = site.days_of(part, start)
            assert (visit.days, visit.last_date) == (len(days), day(days[-1]))
            (way,) = (w for w in site.ways(part, start) if (w and w.name) == occasion.opportunity)
            setups, stops, crews = site.bookings(part, start, way)
            paid |= setups
            stopped |= {key: max(stopped[key], each) for key, each in stops.items()}
            hours |= {key: hours[key] + each for key, each in crews.items()}
    assert all(total <= crew.hours + 1e-6 for (crew, _), total in hours.items())
    taken = [name for name, _ in paid if "-" in name]
    assert len(taken) == len(set(taken))
    setups = sum(paid.values())
    setups += sum(
        site.options["downtime_cost"][system] * each for (system, _), each in stopped.items()
    )
    assert math.isclose(setups, sum(each.setup_cost for each in occasions), abs_tol=1e-6)
    for part in site.components:
        starts = [offset(each) for each in visits(schedule, part.name)]
        assert all(site.days_of(part, one)[-1] < other for one, other in pairwise(starts))
        stops = [offset(part.last_maintained), *starts, offset(part.retires)]
        cost += len(starts) * part.preventive_cost + sum(
            site.step(part, *p) for p in pairwise(stops)
        )
    return setups + cost


def optimum(site):
    """The least cost, or None if the limits and the crews cannot all be kept."""
    programme, prices, stops_by_day, crews = Programme(), {}, defaultdict(set), {}
    offers = [
        (part, start, site.bookings(part, start, way))
        for part in site.components
        for start in range(site.options["plan_ahead"])
        if site.days_of(part, start)
        for way in site.ways(part, start)
    ]
    for part, start, (paid, stopped, hours) in offers:
        rows = {f"flow visit {part.name} {start}": -1}
        rows |= {f"needs {part.name} {key}": 1 for key in paid}
        rows |= {f"stops {part.name} {key}": each for key, each in stopped.items()}
        rows |= {f"crew {key}": each for key, each in hours.items()}
        programme.variable(part.preventive_cost, rows)
        prices, crews = prices | paid, crews | hours
        for key, each in stopped.items():
            stops_by_day[key].add(each)
    for key, price in prices.items():
        rows = {f"needs {part.name} {key}": -1 for part in site.components}
        programme.variable(price, rows | {f"once {key[0]}": int("-" in key[0])})
    for key, lengths in stops_by_day.items():
        for each in lengths:
            rows = {f"stops {part.name} {key}": -each for part in site.components}
            programme.variable(site.options["downtime_cost"][key[0]] * each, rows)
    for key in crews:
        programme.variable(0, {f"crew {key}": -key[0].hours})
    _add_steps(site, programme)
    return programme.least_cost()


def _add_steps(site, programme):
    for part in site.components:
        first, end = offset(part.last_maintained), offset(part.retires)
        days = [each for each in range(end) if site.days_of(part, each)]
        programme.require(f"start {part.name}")
        for since, then in combinations([first, *days, end], 2):
            under_way = since >= 0 and then < end and then <= site.days_of(part, since)[-1]
            if (cost := site.step(part, since, then)) is not None and not under_way:
                rows = (
                    {f"start {part.name}": 1}
                    if since == first
                    else {f"flow {part.name} {since}": -1}
                )
                if then < end:
                    rows |= {f"flow {part.name} {then}": 1, f"flow visit {part.name} {then}": 1}
                programme.variable(cost, rows, whole=False)
