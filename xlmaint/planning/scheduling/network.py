"""Turn a scope into a network of days, through which each component takes a path.

This is the opportunistic replacement problem with interval costs (Gustavsson and others 2014). A
step from one visit to the next costs the visit and the wear in between. A rule is a step that is
missing, or a price. The components share only the set-ups, and the crew.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.includes import Includes
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.paths import Families, cheapest_paths
from xlmaint.planning.scheduling.rules import Crew
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.scheduling.steps import haste, priced_steps
from xlmaint.planning.state import Occasion

_FEW_VISITS = 6
"""Rounding the hours tightens the bound only for visits of which fewer than this fill a day."""
_NUDGE = 1e-9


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
    opportunities, and last one for an ordinary slot. The components are those `rows` of the scope,
    and may pay `fees` of their own for each slot.
    """

    scope: Scope
    times: Floats
    steps: NDArray[np.float32]
    slots: Slots
    eligible: Bools
    rows: Ints
    fees: Floats | None = None

    @classmethod
    def of(cls, scope: Scope, times: Floats) -> Self:
        """Build the network in which occasions can fall at these ascending times."""
        everyone = np.ones(len(scope.system), dtype=np.bool_)
        eligible = [everyone if o.eligible is None else o.eligible for o in scope.opportunities]
        steps, slots = priced_steps(scope, times), _slots(scope, scope.rules.days_of(times))
        times = np.concatenate([[-np.inf], times, [np.inf]])
        return cls(
            scope, times, steps, slots, np.array([*eligible, everyone]), np.arange(len(everyone))
        )

    @property
    def end(self) -> int:
        """Return the last node."""
        return len(self.times) - 1

    @property
    def size(self) -> int:
        """Return the number of components."""
        return len(self.rows)

    @cached_property
    def includes(self) -> Includes | None:
        """Return which of its components include which."""
        includes = self.scope.system.includes
        if includes and self.size < includes.size:
            includes = includes.among(self.rows)
        return includes if includes and len(includes.larger) else None

    @cached_property
    def entry(self) -> Floats:
        """Return what each component pays to enter each slot, which is infinite if it may not."""
        fees = 0.0 if self.fees is None else self.fees
        return np.where(self.eligible[self.slots.opportunity], fees, np.inf)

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
            return np.zeros((1, self.size))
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

    def positions_of(self, some: Slots) -> Ints:
        """Return where each of some slots is among all."""
        ours, theirs = (s.node * len(self.eligible) + s.opportunity for s in (self.slots, some))
        return ours.searchsorted(theirs)

    def around(self, nodes: Ints, reach: int) -> Ints:
        """Return these days, and those within so many nodes of them."""
        near = np.add.outer(nodes, np.arange(-reach, reach + 1))
        return np.unique(np.clip(near, 1, self.end - 1))

    def part(self, nodes: Ints) -> Self:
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

    def haste(self, nodes: Ints, members: Ints) -> Floats:
        """Return what the steps `[b, a]` among these nodes lack for these jobs' Min interval."""
        extra = np.zeros((len(nodes), len(nodes), len(members)))
        if self.includes and self.has_haste:
            is_job = self.includes.services_above[members] > 0
            earliest = np.where(is_job, self._earliest[nodes[:-1]][:, members], -np.inf)
            times = self.times[nodes[1:-1], np.newaxis, np.newaxis]
            extra[1:-1, :-1] = haste(self.scope, earliest, times)
        return extra

    @cached_property
    def has_haste(self) -> bool:
        """Tell whether a job that is included has a Min interval."""
        limits, includes = self.scope.system.limits, self.includes
        shortest = limits.shortest.length[self.rows] if limits else np.zeros(self.size)
        return bool(includes and shortest[includes.smaller].any())

    @cached_property
    def _earliest(self) -> Floats:
        last_visit = self.scope.state.last_visit
        visits = np.vstack([last_visit, self.times[1:-1, np.newaxis] + 0 * last_visit])
        return self.scope.system.earliest(visits)[:, self.rows]

    @property
    def strict(self) -> Self:
        """Return the network in which no service waives a job's Min interval."""
        return self._hurried if self.has_haste else self

    @cached_property
    def _hurried(self) -> Self:
        includes = self.includes
        assert includes is not None
        strict = replace(self, steps=self.steps.copy())
        earliest = np.where(includes.services_above > 0, self._earliest, -np.inf)
        strict.surcharge(lambda node: haste(self.scope, earliest[:node], self.times[node]))
        return strict

    @cached_property
    def in_service(self) -> Bools:
        """Tell which components are in service at each node. The first and last count as such."""
        times = np.where(np.isinf(self.times), -np.inf, self.times)
        return self.scope.system.in_service(times)[:, self.rows]

    def route(self, slots: Slots, admitted: Bools) -> Solution:
        """Give each component its cheapest path through those of the slots that admit it."""
        nodes = np.concatenate([[0], slots.node, [self.end]])
        admitted = np.pad(admitted, ((1, 1), (0, 0)), constant_values=True)
        extra = self.nudges[nodes]
        if self.fees is not None:
            extra[1:-1] += self.fees[self.positions_of(slots)]
        costs, visited = cheapest_paths(
            lambda at: self.steps[nodes[at], nodes[:at]] + extra[at], admitted
        )
        if includes := self.includes:
            members, in_service = includes.members, self.in_service[nodes]
            admitted &= ~includes.with_services(~admitted & in_service)
            families = Families(
                includes.among_members,
                self.steps[np.ix_(nodes, nodes, members)] + extra[:, np.newaxis, members],
                self.haste(nodes, members),
                admitted[:, members],
                in_service[:, members],
            )
            costs[members] = 0.0
            costs[members[0]], visited[:, members] = families.paths()
        used = np.flatnonzero(visited[1:-1].any(axis=1))
        slots, chosen = slots.take(used), visited[1:-1][used]
        return Solution(float(costs.sum() + self.shared_cost(slots, chosen)), slots, chosen)

    def shared_cost(self, slots: Slots, members: Bools) -> float:
        """Return what a solution costs besides its paths."""
        return float(slots.price.sum())

    @cached_property
    def nudges(self) -> Floats:
        """Return a trifle on each visit to a fixed task, so that a tie goes to fewer and later."""
        earliness = np.append(np.linspace(2, 1, self.end), 0.0)
        trifles = _NUDGE * self.scope.system.fixed * self.scope.visit_costs
        return np.outer(earliness, trifles[self.rows])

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
        members = np.zeros((len(nodes), self.size), dtype=np.bool_)
        taken: dict[int, int] = {}
        for occasion in occasions if len(nodes) else ():
            node = int(halfway.searchsorted(occasion.time)) + 1
            wanted = number.get(occasion.opportunity, ORDINARY)
            found = np.flatnonzero((nodes == node) & (self.slots.opportunity == wanted))
            slot = found[0] if len(found) else self.first_slot[node]
            slot = slot if self.scope.system.setups else taken.setdefault(node, slot)
            members[slot, occasion.components] = True
        used = np.flatnonzero(members.any(axis=1))
        if includes := self.includes:
            members = includes.with_jobs(members)
        members &= self.eligible[self.slots.opportunity]
        return self.route(self.slots.take(used), members[used])


def _slots(scope: Scope, days: Floats) -> Slots:
    """Among several set-ups any opportunity may be worth taking, whatever is still to pay."""
    usual = scope.rules.setup_costs(days, scope.system.setup_cost)
    usual = usual + np.inf if scope.system.setups else usual
    parts = [(np.arange(len(days)), usual, np.full(len(days), ORDINARY))]
    for number, each in enumerate(scope.opportunities):
        first, last = scope.rules.days_of(np.array([each.start, each.end]))
        within = np.flatnonzero((days >= first) & (days <= last) & (each.setup_cost < usual))
        parts.append((within, np.full(len(within), each.setup_cost), np.full(len(within), number)))
    day, price, opportunity = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Slots(day + 1, price.astype(float), opportunity).take(np.argsort(day, stable=True))
