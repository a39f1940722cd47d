"""Small made-up sites with every rule, a checker, and an exact programme.

All of it follows the manual, and shares no code with the optimiser. The time unit is a day.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np
from scipy.optimize import minimize_scalar

from tests.site.replanning.programme import Programme
from tests.site.replanning.sites import TODAY, day
from xlmaint import Component, Opportunity, Override, Usage, replan, solve


def offset(moment):
    return (moment - TODAY).days


@dataclass
class SmallSite:
    components: list
    setup_cost: float
    plan_ahead: int
    use: dict
    """Each component has a factor, a day, and the factor from that day on."""
    options: dict = field(default_factory=dict)

    @classmethod
    def drawn(cls, seed):
        rng = np.random.default_rng(seed)
        count, horizon = int(rng.integers(3, 7)), int(rng.integers(15, 21))
        parts = [_component(rng, f"P{number}") for number in range(count)]
        use = {
            c.name: (rng.uniform(0.6, 1.4), int(rng.integers(1, 15)), rng.uniform(0.6, 1.4))
            for c in parts
        }
        setup_cost, names = float(rng.choice([30, 150, 600])), [each.name for each in parts]
        options = {
            "overrides": _overrides(rng, names, setup_cost, horizon),
            "opportunities": [
                Opportunity(
                    day(start),
                    f"O{start}",
                    until=day(start + rng.choice([0, 3, 9])),
                    setup_cost=rng.choice([0, 0.3]) * setup_cost,
                    components=names[:: rng.choice([-2, 2])] if rng.random() < 0.4 else (),
                )
                for start in rng.choice(horizon, rng.integers(0, 4), replace=False)
            ],
            "working_days": range(5) if rng.random() < 0.7 else None,
            "crew_hours": float(rng.integers(7, 11)) if rng.random() < 0.3 else None,
        }
        site = cls(parts, setup_cost, horizon, use, options)
        if rng.random() < 0.25:
            plain = replace(site, options={"working_days": options["working_days"]})
            plain.options["crew_hours"] = options["crew_hours"]
            options |= {"last_schedule": plain.replan("adaptive"), "frozen_days": 4}
        return site

    def replan(self, policy="optimised", **more):
        usage = [
            Usage(moment, each.name, factor=factor)
            for each in self.components
            for first, change, second in [self.use[each.name]]
            for moment, factor in ((each.last_maintained, first), (day(change), second))
        ]
        more = {"usage": usage, "time_unit": "day", "plan_ahead": self.plan_ahead} | more
        return replan(self.components, self.setup_cost, TODAY, policy=policy, **self.options | more)

    def rules(self, kind, name=None):
        overrides = self.options.get("overrides", ())
        return [o for o in overrides if o.rule == kind and o.component in (None, name)]

    def frozen(self):
        last = self.options.get("last_schedule")
        occasions = last.systems[0].occasions if last else ()
        near = (each for each in occasions if offset(each.date) <= self.options["frozen_days"])
        return {offset(each.date): {a.component for a in each.activities} for each in near}

    def age(self, part, since, until):
        """The age on day `until` after a visit on day `since`."""
        first, change, second = self.use[part.name]
        worn = first * (min(until, change) - min(since, change))
        worn += second * (max(until, change) - max(since, change))
        found = (
            o.value for o in self.rules("extra age", part.name) if since < offset(o.date) <= until
        )
        return worn + sum(found)

    def may_visit(self, part, when):
        weekdays, frozen = self.options.get("working_days") or range(7), self.frozen()
        pinned = any(offset(o.date) == when for o in self.rules("pin", part.name))
        return (
            day(when).weekday() in weekdays
            and not any(o.date <= day(when) <= o.until for o in self.rules("blackout", part.name))
            and (when not in frozen or part.name in frozen[when] or pinned)
        )

    def may_follow(self, part, since, then, end=False):
        """Whether the visit after day `since` may be on day `then`, or none come until that end."""
        kept = [d for d, names in self.frozen().items() if part.name in names and d > since]
        if kept and (end or then != kept[0]):
            return False
        if since >= 0:
            return True
        first = max(
            [0, *(offset(o.date) for k in ("pin", "not before") for o in self.rules(k, part.name))]
        )
        last = min(
            [
                math.inf,
                *(offset(o.date) for k in ("pin", "not after") for o in self.rules(k, part.name)),
            ]
        )
        return then < last if end else first <= then <= last

    def price(self, when):
        periods = (o for o in self.rules("set-up cost") if o.date <= day(when) <= o.until)
        return next((each.value for each in periods), self.setup_cost)

    @cached_property
    def end(self):
        base = solve(self.components, self.setup_cost, time_unit="day").systems[0].base_interval
        return self.plan_ahead + min(2 * base, self.plan_ahead)

    @cached_property
    def shares(self):
        """Each component's share σ of the set-up, in the relaxation of the long-term plan."""
        limits = [each.max_interval or 400 for each in self.components]

        def rate(part, x):
            return (part.preventive_cost + wear(part, x)) / x

        best = [
            _least(lambda x, c=c: rate(c, x), 0.01, limit)
            for c, limit in zip(self.components, limits, strict=True)
        ]

        def relaxed(base):
            rates = (rate(c, max(x, base)) for c, x in zip(self.components, best, strict=True))
            return self.setup_cost / base + sum(rates)

        base = _least(relaxed, 0.01, min(limits))
        slopes = [(rate(c, base + 1e-4) - rate(c, base - 1e-4)) / 2e-4 for c in self.components]
        shares = np.maximum(slopes, 0) * base**2
        held = np.array(limits) < base + 1e-3
        return shares + held * max(self.setup_cost - shares.sum(), 0) / max(held.sum(), 1)

    def value_left(self, number):
        part = self.components[number]
        use, cost = self.use[part.name][2], part.preventive_cost + self.shares[number]
        limit = part.max_interval or 400
        cycle = _least(lambda x: (cost + wear(part, use * x)) / x, 0.01, limit)
        rate = (cost + wear(part, use * cycle)) / cycle

        def value(since):
            age, room = self.age(part, since, self.end), max(limit - (self.end - since), 0)

            def finishing(rest):
                return cost + wear(part, age + use * rest) - rate * rest

            return finishing(_least(finishing, 0, room))

        return value


def _least(function, low, high):
    found = minimize_scalar(function, bounds=(low, high), method="bounded", options={"xatol": 1e-7})
    return min(low, found.x, high, key=function)


def _component(rng, name):
    interval, shape, cost = rng.uniform(5, 22), rng.uniform(1.5, 3.5), rng.uniform(40, 400)
    scale, limit = (
        interval * (shape - 1) ** (1 / shape),
        round(interval * rng.uniform(0.8, 1.4)) + 5,
    )
    ago = int(rng.integers(1, interval))
    return Component(
        name,
        *(scale, shape, cost, cost),
        last_maintained=day(-ago),
        hours=float(rng.integers(1, 7)),
        max_interval=max(limit, ago + 5) if rng.random() < 0.3 else None,
    )


def _overrides(rng, names, setup_cost, horizon):
    def some_day():
        return day(rng.integers(1, horizon))

    def period(rule, days, **more):
        return Override(rule, (first := some_day()), until=day(offset(first) + days), **more)

    who = rng.permutation(names).tolist()
    rules = [
        period("blackout", rng.integers(0, 5)),
        period("blackout", rng.integers(0, 9), component=who[2]),
        period("set-up cost", rng.integers(2, 12), value=rng.choice([0.3, 3]) * setup_cost),
        Override("pin", day(rng.choice([2, 4, 7, 9, 11, 14])), component=who[0]),
        Override("not before", day(rng.integers(1, 9)), component=who[1]),
        Override("not after", day(rng.integers(8, horizon)), component=who[1]),
        Override("extra age", some_day(), component=who[2], value=rng.uniform(1, 6)),
    ]
    return [each for each in rules if rng.random() < 0.5]


def wear(part, age):
    return part.repair_cost * (age / part.scale) ** part.shape


def checked_cost(site, schedule):
    """Assert that no rule is broken, and return the cost up to Plan ahead."""
    occasions, cost = schedule.systems[0].occasions, 0.0
    days = [offset(each.date) for each in occasions]
    assert days == sorted(set(days))
    assert all(0 <= each <= site.plan_ahead for each in days)
    offered = {each.name: each for each in site.options.get("opportunities", ())}
    for when, occasion in zip(days, occasions, strict=True):
        names = [each.component for each in occasion.activities]
        assert len(set(names)) == len(names) > 0
        hours = sum(each.hours for each in site.components if each.name in names)
        assert hours <= (site.options.get("crew_hours") or math.inf)
        price = site.price(when)
        if occasion.opportunity is not None:
            opportunity = offered.pop(occasion.opportunity)
            assert opportunity.date <= occasion.date <= opportunity.until
            assert set(names) <= set(opportunity.components or names)
            price = opportunity.setup_cost
        assert occasion.setup_cost == price
        cost += price
    for part in site.components:
        visits = [
            d
            for d, o in zip(days, occasions, strict=True)
            if part.name in [a.component for a in o.activities]
        ]
        stops = [offset(part.last_maintained), *visits, site.plan_ahead]
        assert all(site.may_visit(part, each) for each in visits)
        assert all(site.may_follow(part, *pair) for pair in pairwise(stops[:-1]))
        assert site.may_follow(part, *stops[-2:], end=True)
        assert max(np.diff(stops)) <= (part.max_interval or math.inf)
        cost += len(visits) * part.preventive_cost - wear(part, site.age(part, stops[0], 0))
        cost += sum(wear(part, site.age(part, *pair)) for pair in pairwise(stops))
    return cost


def optimum(site, fixed=None):
    """The least objective, or None if the rules and limits cannot all be kept.

    `fixed` is a schedule whose visits are made, with no others up to Plan ahead.
    """
    days, programme = range(math.floor(site.end) + 1), Programme()
    crew = site.options.get("crew_hours")
    occasions = fixed.systems[0].occasions if fixed else ()
    made = {(offset(o.date), a.component) for o in occasions for a in o.activities}

    for number, part in enumerate(site.components):
        start, limit, value = (
            offset(part.last_maintained),
            part.max_interval or math.inf,
            site.value_left(number),
        )
        stops = [start, *(d for d in days if site.may_visit(part, d))]
        sunk = wear(part, site.age(part, start, 0))
        for since, then in [*combinations(stops, 2), *((each, None) for each in stops)]:
            until = site.end if then is None else then
            skips = any(since < d < until and name == part.name for d, name in made)
            added = (
                fixed
                and then is not None
                and then <= site.plan_ahead
                and (then, part.name) not in made
            )
            if (
                until - since > limit
                or skips
                or added
                or not site.may_follow(part, since, until, then is None)
            ):
                continue
            leaves = {f"start {number}": 1} if since == start else {f"flow {number} {since}": -1}
            if then is None:
                programme.variable(value(since) - sunk * (since == start), leaves, bool(crew))
                continue
            cost = part.preventive_cost + wear(part, site.age(part, since, then))
            arrives = {
                f"flow {number} {then}": 1,
                f"open {number} {then}": 1,
                f"crew {then}": part.hours,
            }
            programme.variable(cost - sunk * (since == start), leaves | arrives, bool(crew))
        programme.require(f"start {number}")
    for when in days:
        offers = [(site.price(when), (), {})] + [
            (each.setup_cost, each.components, {f"once {each.name}": 1})
            for each in site.options.get("opportunities", ())
            if each.date <= day(when) <= each.until
        ]
        for price, names, once in offers:
            admitted = (n for n, c in enumerate(site.components) if c.name in names or not names)
            opens = {f"open {number} {when}": -1 for number in admitted}
            that_day = {f"once {when}": 1, f"crew {when}": -(crew or 1000)}
            programme.variable(price, opens | once | that_day)
    return programme.least_cost()
