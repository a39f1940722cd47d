"""Small made-up task lists with every feature, a checker, and an exact programme.

All of it follows the manual, and shares no code with the optimiser. The time unit is a day.
"""

import calendar
import math
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from itertools import combinations, pairwise

import numpy as np
from scipy.integrate import quad

from tests.site.replanning.exact import offset
from tests.site.replanning.programme import Programme
from tests.site.replanning.sites import TODAY, day, visits
from xlmaint import Component, Opportunity, Override, Usage, replan

HOLIDAYS = {None: (), "JP": (date(2027, 1, 11), date(2027, 2, 11)), "US-NY": (date(2027, 1, 18),)}
"""These are all that fall on a working day in the first 39 days."""
SHAPES = {"slow wear": 1.5, "wear": 2.5, "sharp wear": 4}
FAMILIES = (
    {"B": "A"},
    {"B": "A", "C": "B"},
    {"C": "AB"},
    {"B": "A", "C": "A"},
    {"B": "A", "C": "A", "D": "BC"},
)
LABOUR_RATE, NORMAL_USE = 20, 8


@dataclass
class TaskList:
    components: list
    setup_cost: float
    options: dict

    @classmethod
    def drawn(cls, seed, retiring=True):
        """With `retiring`, all of it retires within the schedule, so that no age is left."""
        rng = np.random.default_rng(seed)
        horizon, family = int(rng.integers(28, 39)), FAMILIES[seed % len(FAMILIES)]
        use = rng.choice([0.8, 1, 1.25])
        parts = [_task(rng, name, family, use) for name in "ABCD"[: rng.integers(3, 5)]]
        parts += [_task(rng, name, family, use) for name in family if name > parts[-1].name]
        parts += [_wearing(rng, f"W{number}") for number in range(rng.integers(0, 3))]
        for at, part in enumerate(parts):
            early = rng.random() < 0.2
            if retiring or early:
                parts[at] = replace(part, retires=day(horizon - early * rng.integers(1, 20)))
        setup_cost = float(rng.choice([30, 150, 600]))
        first, stop = rng.integers(-9, 9, 2)
        rules = [
            Override("blackout", day(first), until=day(first + 1), repeat="2 weeks"),
            Override("blackout", day(9), until=day(11), component="A"),
            Override(
                "set-up cost", day(-17), until=day(-12), value=2 * setup_cost, repeat="monthly"
            ),
        ]
        stops = [Opportunity(day(stop), "Stop", until=day(stop + 2), repeat="12 days")]
        options = {
            "plan_ahead": horizon,
            "overrides": [each for each in rules if rng.random() < 0.4],
            "opportunities": stops * (rng.random() < 0.4),
            "working_days": range(5) if (holidays := rng.choice([*HOLIDAYS])) else None,
            "holidays": holidays,
            "use_margin": float(rng.choice([0, 0.1])),
        }
        site = cls(parts, setup_cost, options)
        site.components = [site._with_its_jobs(each, rng) for each in parts]
        if rng.random() < 0.2:
            options["crew_hours"] = max(each.hours for each in site.components) + 2
        return site

    def _with_its_jobs(self, part, rng):
        """Turn a part's own hours into those of the whole service. Some leave the cost blank."""
        hours = part.hours + sum(self.named[name].hours for name in self.jobs(part.name))
        cost = None if rng.random() < 0.5 else hours * LABOUR_RATE + rng.uniform(0, 5)
        return replace(part, hours=hours, preventive_cost=cost)

    def replan(self, policy="optimised"):
        usage = [Usage(day(each), "Engine", reading=reading(each)) for each in (-60, 0)]
        options = {"usage": usage, "time_unit": "day", "labour_rate": LABOUR_RATE, **self.options}
        return replan(self.components, self.setup_cost, TODAY, policy=policy, **options)

    @property
    def named(self):
        return {each.name: each for each in self.components}

    def jobs(self, name):
        return {job for each in self.named[name].includes for job in (each, *self.jobs(each))}

    def services(self, name):
        return {each for each in self.named if name in self.jobs(each)}

    def net(self, name, whole):
        return whole(self.named[name]) - sum(self.net(job, whole) for job in self.jobs(name))

    @cached_property
    def costs(self):
        def whole(part):
            return part.preventive_cost or part.hours * LABOUR_RATE

        return {name: self.net(name, whole) for name in self.named}

    @cached_property
    def hours(self):
        return {name: self.net(name, lambda part: part.hours) for name in self.named}

    def last_visit(self, name):
        return max(offset(self.named[n].last_maintained) for n in (name, *self.services(name)))

    def end(self, name):
        """The day up to which its wear and limits count."""
        retires = self.named[name].retires
        return offset(retires) if retires else self.options["plan_ahead"]

    def in_service(self, name, when):
        return not self.named[name].retires or when < self.end(name)

    def periods(self, row):
        """Each repeat's first and last day."""
        dates = row.date, row.until
        if row.repeat == "monthly":
            return [[offset(months_on(each, n)) for each in dates] for n in range(3)]
        step = {None: 1000, "2 weeks": 14, "12 days": 12}[row.repeat]
        return [[offset(each) + n * step for each in dates] for n in range(5)]

    def rules(self, kind, when):
        rules = (each for each in self.options["overrides"] if each.rule == kind)
        return [o for o in rules if any(a <= when <= b for a, b in self.periods(o))]

    def offers(self, when):
        """Each way to pay for a day: its price, and the number of the repeat that it uses up."""
        dearer = self.rules("set-up cost", when)
        stops = [each for row in self.options["opportunities"] for each in self.periods(row)]
        free = [(0.0, number) for number, (a, b) in enumerate(stops) if a <= when <= b]
        return [(dearer[0].value if dearer else self.setup_cost, None), *free]

    def may_visit(self, name, when):
        return (
            self.in_service(name, when)
            and day(when).weekday() in (self.options["working_days"] or range(7))
            and day(when) not in HOLIDAYS[self.options["holidays"]]
            and not any(o.component in (None, name) for o in self.rules("blackout", when))
        )

    def within_limits(self, name, since, until):
        part = self.named[name]
        longest = part.max_interval or math.inf
        if longest == "1 month":
            longest = offset(months_on(day(since), 1)) - since
        use = (part.expected_use or 1) * (1 + self.options["use_margin"])
        used = NORMAL_USE * (max(-since, 0) + use * (until - max(since, 0)))
        return until - since <= longest and used <= (part.max_use or math.inf) + 1e-6

    def too_soon(self, name, since, then):
        return then - since < (self.named[name].min_interval or 0)

    def wear(self, name, since, until):
        """What failures cost from today on, between a visit and a later day."""
        part = self.named[name]
        if part.mean_life is None:
            return 0.0
        known = part.mean_life, SHAPES[part.shape], self.costs[name], part.repair_cost, part.model
        return wear(until - since, *known) - wear(max(-since, 0), *known)


def reading(when):
    return 5000 + NORMAL_USE * when


def months_on(moment, count):
    year, month = divmod(12 * moment.year + moment.month - 1 + count, 12)
    return date(year, month + 1, min(moment.day, calendar.monthrange(year, month + 1)[1]))


@cache
def wear(age, mean_life, shape, visit, failure, model):
    scale = mean_life / math.gamma(1 + 1 / shape)
    if model == "minimal repair" or age == 0:
        return failure * (age / scale) ** shape

    def surviving(x):
        return math.exp(-((x / scale) ** shape))

    cycle = visit * surviving(age) + failure * (1 - surviving(age))
    return age * cycle / quad(surviving, 0, age)[0] - visit


def _task(rng, name, family, use):
    interval = int(rng.integers(9, 15)) + 5 * "ABCD".index(name)
    ago, kind = int(rng.integers(1, interval // 2)), rng.integers(4)
    part = Component(
        name,
        hours=float(rng.integers(1, 5)),
        last_maintained=day(-ago),
        includes=tuple(family.get(name, "")),
        max_interval=(interval, interval + 2, "1 month", None)[kind],
        min_interval=interval // 2 if rng.random() < 0.3 else None,
    )
    if kind == 0:
        return part
    on_a_meter = {"meter": "Engine", "last_reading": reading(-ago), "normal_use": NORMAL_USE}
    most = NORMAL_USE * (interval + 20 * (kind == 2 and name != "A")) * rng.uniform(1.1, 1.3)
    return replace(part, max_use=round(most), expected_use=use, **on_a_meter)


def _wearing(rng, name):
    return Component(
        name,
        shape=str(rng.choice([*SHAPES])),
        mean_life=rng.uniform(15, 40),
        repair_cost=rng.uniform(400, 1500),
        model=str(rng.choice(["minimal repair", "age replacement"])),
        hours=float(rng.integers(1, 5)),
        last_maintained=day(-rng.integers(1, 12)),
    )


def checked_cost(site, schedule):
    """Assert that nothing is broken, and return the cost up to Plan ahead."""
    occasions, cost, taken = schedule.systems[0].occasions, 0.0, []
    done = {offset(o.date): {each.component for each in o.activities} for o in occasions}
    assert list(done) == sorted(done)
    assert len(done) == len(occasions)
    for (when, names), occasion in zip(done.items(), occasions, strict=True):
        assert 0 <= when <= site.options["plan_ahead"]
        price, stop = site.offers(when)[occasion.opportunity is not None]
        assert stop not in taken
        taken += [] if stop is None else [stop]
        assert sum(site.hours[each] for each in names) <= site.options.get("crew_hours", math.inf)
        for visit in occasion.activities:
            name, above = visit.component, site.services(visit.component) & names
            assert site.may_visit(name, when)
            assert {job for job in site.jobs(name) if site.in_service(job, when)} <= names
            assert visit.part_of in (above or [None])
            assert visit.preventive_cost == 0 or not above
        price += sum(site.costs[each] for each in names)
        assert math.isclose(occasion.cost, price)
        cost += price
    for name in site.named:
        stops = [site.last_visit(name), *map(offset, visits(schedule, name))]
        for since, then in pairwise(stops):
            assert not site.too_soon(name, since, then) or site.services(name) & done[then]
        for since, until in pairwise([*stops, site.end(name)]):
            assert site.within_limits(name, since, until)
            cost += site.wear(name, since, until)
    return cost


def optimum(site, ending_as=None):
    """The least cost, or None if not all can be kept.

    With `ending_as`, each component that does not retire has its last visit as in that schedule.
    """
    days, programme = range(site.options["plan_ahead"] + 1), Programme()
    for name, part in site.named.items():
        start, services = site.last_visit(name), site.services(name)
        stops = lasts = [start, *(each for each in days if site.may_visit(name, each))]
        if ending_as and not part.retires:
            lasts = [start, *map(offset, visits(ending_as, name))][-1:]
        programme.require(f"start {name}")
        for since, then in [*combinations(stops, 2), *((each, None) for each in lasts)]:
            until = site.end(name) if then is None else then
            if not site.within_limits(name, since, until):
                continue
            rows = {f"start {name}": 1} if since == start else {f"flow {name} {since}": -1}
            cost = site.wear(name, since, until)
            if then is not None:
                cost += site.costs[name]
                rows |= {f"flow {name} {then}": 1, f"open {name} {then}": 1}
                rows |= {f"crew {then}": site.hours[name]}
                rows |= {f"with {each} {name} {then}": -1 for each in services}
                rows |= {f"waived {name} {then}": int(site.too_soon(name, since, then))}
                for job in (each for each in site.jobs(name) if site.in_service(each, then)):
                    rows |= {f"with {name} {job} {then}": 1, f"waived {job} {then}": -1}
            programme.variable(cost, rows)
    for when in days:
        for price, stop in site.offers(when):
            rows = {f"open {name} {when}": -1 for name in site.named} | {f"once {when}": 1}
            rows[f"crew {when}"] = -site.options.get("crew_hours", 1000)
            programme.variable(price, rows | {f"once stop {stop}": int(stop is not None)})
    return programme.least_cost()
