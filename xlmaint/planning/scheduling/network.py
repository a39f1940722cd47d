"""Turn a scope into a network of days, through which each component takes a path.

This is the opportunistic replacement problem with interval costs (Gustavsson and others 2014). A
step from one visit to the next costs the visit and the wear in between. A rule is a step that is
missing, or a price. The components share only the set-ups, and the crew.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.rules import Crew
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.state import Occasion

ORDINARY = -1
MOST_STEPS = 200_000_000
"""A network has at most this many days × days × components, which take four bytes each."""
HUGE = 1e21
"""No step costs more than this, so that sums of steps fit in single precision."""
_DAY_TOLERANCE = 1e-6
_FEW_VISITS = 6
"""Rounding the hours tightens the bound only for visits of which fewer than this fill a day."""
_ROUGH_DAYS = 10
"""A rough schedule has this many days in each interval, besides those that rules name."""
_LATE_DAY = 20
"""Where the crew forces it, each day past a limit costs this many of the dearest lone visit."""


class Slots(NamedTuple):
    """Slots are the ways to hold an occasion, in order of `node`. Each day has an ordinary one."""

    node: Ints
    price: Floats
    opportunity: Ints

    def take(self, index: Ints | Bools) -> "Slots":
        """Return the slots at `index`."""
        return Slots(self.node[index], self.price[index], self.opportunity[index])


class Solution(NamedTuple):
    """A solution takes some slots in order, and has a row of `members` for each."""

    cost: float
    slots: Slots
    members: Bools


def cost_of(solution: Solution) -> float:
    """Return a solution's cost, as a key to choose by."""
    return solution.cost


@dataclass(frozen=True, eq=False)
class Network:
    """A network's first node is the last visit, its last is the end, and the others are days.

    `steps[a, b]` has each component's cost from node a to node b, and so has `steps[b, a]`, so that
    a pass in either direction reads whole rows. `eligible` has a row for each of the scope's
    opportunities, and last one for an ordinary slot.
    """

    scope: Scope
    times: Floats
    steps: NDArray[np.float32]
    slots: Slots
    eligible: Bools

    @classmethod
    def of(cls, scope: Scope, times: Floats) -> "Network":
        """Build the network in which occasions can fall at these ascending times."""
        everyone = np.ones(len(scope.system), dtype=np.bool_)
        eligible = [everyone if o.eligible is None else o.eligible for o in scope.opportunities]
        steps, slots = _steps(scope, times), _slots(scope, scope.rules.days_of(times))
        times = np.concatenate([[-np.inf], times, [np.inf]])
        return cls(scope, times, steps, slots, np.array([*eligible, everyone]))

    @property
    def end(self) -> int:
        """Return the last node."""
        return len(self.times) - 1

    @cached_property
    def crew(self) -> Crew | None:
        """Return the crew, unless it could do all the work at once."""
        crew = self.scope.rules.crew
        return crew if crew and crew.hours.sum() > crew.limit else None

    @cached_property
    def loads(self) -> Floats:
        """Return rows of shares of the crew's day, none of which an occasion can fill beyond 1.

        One is the hours. The others round them, to say that two long visits never fit together
        although part of each would. The row that is fullest in the long run comes first.
        """
        if (crew := self.crew) is None:
            return np.zeros((1, len(self.scope.system)))
        share = np.minimum(crew.hours / crew.limit, 1.0)
        sizes = np.unique(share[(share > 1 / _FEW_VISITS) & (share <= 0.5)])
        rows = [share]
        for size in sizes[:: len(sizes) // _FEW_VISITS + 1]:
            parts = np.floor(1 / size)
            rounded = np.where(share > 0.5, parts - (1 - share) // size, share // size)
            rows.append(rounded / parts)
        return np.array(sorted(rows, key=lambda row: -row @ (1 / self.scope.intervals)))

    @cached_property
    def first_slot(self) -> Ints:
        """Return where the slots of each node begin."""
        return self.slots.node.searchsorted(np.arange(self.end + 1))

    @property
    def opportunity_nodes(self) -> Ints:
        """Return the nodes at which an opportunity may fall."""
        return np.extract(self.slots.opportunity != ORDINARY, self.slots.node)

    def around(self, nodes: Ints, reach: int) -> Ints:
        """Return these days, and those within so many nodes of them."""
        near = np.add.outer(nodes, np.arange(-reach, reach + 1))
        return np.unique(np.clip(near, 1, self.end - 1))

    def part(self, nodes: Ints) -> "Network":
        """Return the network that has only these days, with steps of its own."""
        nodes = np.union1d(nodes, [0, self.end])
        slots = self.slots.take(np.isin(self.slots.node, nodes))
        slots = slots._replace(node=nodes.searchsorted(slots.node))
        steps = self.steps[np.ix_(nodes, nodes)]
        return replace(self, times=self.times[nodes], steps=steps, slots=slots)

    def surcharge(self, extra: Callable[[int], Floats]) -> None:
        """Add `extra(b)` to the steps from all earlier nodes to each day b."""
        for node in range(1, self.end):
            self.steps[node, :node] += extra(node)
            self.steps[:node, node] = self.steps[node, :node]

    def route(self, slots: Slots, admitted: Bools) -> Solution:
        """Give each component its cheapest path through those of the slots that admit it."""
        nodes = np.concatenate([[0], slots.node, [self.end]])
        everyone = np.arange(self.steps.shape[2])
        reach = np.zeros((len(nodes), len(everyone)))
        before = np.zeros(reach.shape, dtype=np.int64)
        for at, admits in enumerate([*admitted, True], 1):
            totals = reach[:at] + self.steps[nodes[at], nodes[:at]]
            before[at] = totals.argmin(axis=0)
            reach[at] = np.where(admits, totals[before[at], everyone], np.inf)
        visited, visit = np.zeros(reach.shape, dtype=np.bool_), before[-1]
        while visit.any():
            visited[visit, everyone], visit = True, before[visit, everyone]
        used = np.flatnonzero(visited[1:-1].any(axis=1))
        cost = reach[-1].sum() + slots.price[used].sum()
        return Solution(float(cost), slots.take(used), visited[1:-1][used])

    def values(self, tolls: Floats, *, backward: bool = False) -> Floats:
        """Return each component's least cost from the start to each node, or from it to the end.

        It pays `tolls` at the nodes on the way, but not at the node itself.
        """
        steps, tolls = (self.steps[::-1, ::-1], tolls[::-1]) if backward else (self.steps, tolls)
        values, paid = np.zeros(tolls.shape), np.zeros(tolls.shape)
        for node in range(1, len(values)):
            values[node] = (steps[node, :node] + paid[:node]).min(axis=0)
            paid[node] = values[node] + tolls[node]
        return values[::-1] if backward else values

    def occasions(self, solution: Solution) -> list[Occasion]:
        """Return a solution as occasions."""
        offered = [*self.scope.opportunities, None]
        rows = zip(solution.slots.node, solution.slots.opportunity, solution.members, strict=True)
        return [Occasion(float(self.times[n]), np.flatnonzero(m), offered[o]) for n, o, m in rows]

    def solution_of(self, occasions: Sequence[Occasion]) -> Solution:
        """Return the cheapest solution that makes no other visits than these, or the nearest."""
        nodes, halfway = self.slots.node, (self.times[2:-1] + self.times[1:-2]) / 2
        number: dict[object, int] = {o: at for at, o in enumerate(self.scope.opportunities)}
        members = np.zeros((len(nodes), len(self.scope.system)), dtype=np.bool_)
        taken: dict[int, int] = {}
        for occasion in occasions if len(nodes) else ():
            node = int(halfway.searchsorted(occasion.time)) + 1
            wanted = number.get(occasion.opportunity, ORDINARY)
            found = np.flatnonzero((nodes == node) & (self.slots.opportunity == wanted))
            slot = taken.setdefault(node, found[0] if len(found) else self.first_slot[node])
            members[slot, occasion.components] = True
        used = np.flatnonzero(members.any(axis=1))
        members &= self.eligible[self.slots.opportunity]
        return self.route(self.slots.take(used), members[used])


def _slots(scope: Scope, days: Floats) -> Slots:
    usual = scope.rules.setup_costs(days, scope.system.setup_cost)
    parts = [(np.arange(len(days)), usual, np.full(len(days), ORDINARY))]
    for number, each in enumerate(scope.opportunities):
        first, last = scope.rules.days_of(np.array([each.start, each.end]))
        within = np.flatnonzero((days >= first) & (days <= last) & (each.setup_cost < usual))
        parts.append((within, np.full(len(within), each.setup_cost), np.full(len(within), number)))
    day, price, opportunity = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Slots(day + 1, price.astype(float), opportunity).take(np.argsort(day, stable=True))


def _steps(scope: Scope, times: Floats) -> NDArray[np.float32]:
    system, state, rules = scope.system, scope.state, scope.rules
    count, column = len(times), times[:, np.newaxis]
    closed = rules.closed(rules.days_of(times)) | (column > scope.ends + _DAY_TOLERANCE * rules.day)
    closed |= _too_soon(scope, times)
    closed |= rules.crew.hours > rules.crew.limit if rules.crew else False
    # Each of these has a row for the last visit, and one for a visit at each of the times.
    visit = np.vstack([state.last_visit, np.broadcast_to(column, closed.shape)])
    worn = np.vstack([state.forecast.wear(state.now) - state.age, state.forecast.wear(column)])
    demanded = rules.demanded_by(rules.days_of(visit))
    deadline = _deadlines(scope, times, closed, visit)
    is_open = np.vstack([np.ones(len(system), dtype=np.bool_), ~closed])
    sunk, late_price = system.model.cost(state.age), _late_price(scope)

    steps = np.full((count + 2, count + 2, len(system)), np.inf, dtype=np.float32)

    def connect(node: int, cost: Floats, time: Floats | float, barred: Bools) -> None:
        cost[0] -= sunk
        late = time - deadline[:node]
        cost += np.maximum(late, 0.0) * late_price
        barred = barred | ~is_open[:node] | (False if late_price else late > 0)
        steps[node, :node] = steps[:node, node] = np.where(barred, np.inf, np.minimum(cost, HUGE))

    wear = _wear_costs(scope, times, worn)
    for node, day in enumerate(rules.days_of(times), 1):
        barred = (day > demanded[:node]) | closed[node - 1]
        connect(node, system.preventive_cost + wear(node), times[node - 1], barred)
    left = scope.value_left(np.maximum(state.forecast.wear(scope.ends) - worn, 0.0), visit)
    connect(count + 1, left, scope.ends, demanded <= scope.ends / rules.day + _DAY_TOLERANCE)
    return steps


def _too_soon(scope: Scope, times: Floats) -> Bools:
    """Tell which times are not after the last visit's day, or its time if days have several."""
    days, last_visit = scope.rules.days_of(times), scope.state.last_visit
    if np.diff(days).all():
        return days[:, np.newaxis] <= np.floor(last_visit / scope.rules.day + _DAY_TOLERANCE)
    return times[:, np.newaxis] <= last_visit


def _deadlines(scope: Scope, times: Floats, closed: Bools, visit: Floats) -> Floats:
    """Return by when a visit must follow each one. If no day is open by then, the first will do."""
    open_times = np.where(closed, np.inf, times[:, np.newaxis])
    never = np.full((1, closed.shape[1]), np.inf)
    next_open = np.minimum.accumulate(np.vstack([open_times, never])[::-1])[::-1]
    deadline: Floats = np.maximum(visit + scope.system.max_interval, next_open)
    return deadline + _DAY_TOLERANCE * scope.rules.day


def _late_price(scope: Scope) -> float:
    """Return the price of a time unit past a limit, or 0 if no crew can force that."""
    lone_visit = scope.system.setup_cost + float(scope.visit_costs.max())
    return _LATE_DAY * lone_visit / scope.rules.day if scope.rules.crew else 0.0


def _wear_costs(scope: Scope, times: Floats, worn: Floats) -> Callable[[int], Floats]:
    """Return what gives M for the steps into a node, from all the nodes before it."""
    model, forecast, day = scope.system.model, scope.state.forecast, scope.rules.day
    days = scope.rules.days_of(times).astype(np.int64)
    in_days = len(days) > 0 and np.abs(times / day - days).max() < _DAY_TOLERANCE
    if not in_days or len(forecast.starts) > 1 or days[-1] - days[0] > len(days) ** 2 / 2:
        return lambda node: model.cost(np.maximum(worn[node] - worn[:node], 0.0))
    # At steady use a step's cost depends only on its length, which spares most evaluations of M.
    by_length = model.cost(forecast.wear(np.arange(days[-1] - days[0] + 1)[:, np.newaxis] * day))
    first = model.cost(np.maximum(worn - worn[0], 0.0))
    return lambda node: np.vstack([first[node], by_length[days[node - 1] - days[: node - 1]]])


def chosen_days(scope: Scope, most: int, near: Floats | None = None, reach: int = 0) -> Floats:
    """Return the scope's open days, or about `most` of them.

    Those that are kept in any case lie within `reach` of the days `near`, or where a rule or an
    opportunity begins or ends.
    """
    rules = scope.rules
    first = float(rules.days_of(scope.state.now))
    days = rules.open_days(first, np.floor(scope.ends.max() / rules.day + _DAY_TOLERANCE))
    if len(days) <= most:
        return days
    ends = [(each.start, each.end) for each in scope.opportunities]
    edges = np.concatenate([[first], rules.edges(), rules.days_of(np.ravel(ends))])
    kept = [days.searchsorted(edges), days.searchsorted(edges, side="right") - 1]
    if near is not None:
        kept.append(np.add.outer(days.searchsorted(near), np.arange(-reach, reach + 1)).ravel())
    marked = np.unique(np.clip(np.concatenate(kept), 0, len(days) - 1))
    even = np.linspace(0, len(days) - 1, max(most - len(marked), most // 2)).round()
    return days[np.union1d(marked, even.astype(np.int64))]


def room(scope: Scope, steps: float = MOST_STEPS) -> int:
    """Return how many days a network of the scope's components can have within so many steps."""
    return math.isqrt(int(steps) // len(scope.system))


def rough_days(scope: Scope) -> int:
    """Return how many days are enough to follow the scope's intervals roughly."""
    interval = min(scope.plan.base_interval or np.inf, scope.intervals.min())
    return _ROUGH_DAYS * max(math.ceil((scope.ends.max() - scope.state.now) / interval), 4)
