"""Split sorted visits into the best consecutive groups, with opportunities."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.paper.enumeration import can_enumerate, group_by_enumeration
from xlmaint.planning.policies.paper.grid_search import group_on_grids
from xlmaint.planning.policies.paper.groups import Conditions, total_cost
from xlmaint.planning.state import Opportunity
from xlmaint.planning.visits import Group, Visits

_PART = 40
"""Smaller parts would spend more time on overheads than they save."""


def group(visits: Visits, conditions: Conditions, *, first_only: bool = False) -> list[Group]:
    """Return the groups in order of time.

    `visits` are sorted by target. With `first_only`, later groups may be left out.
    """
    if not len(visits):
        return []
    if conditions.setup_cost == 0:
        return _each_when_due(visits, first_only)
    # A set-up that is lost in rounding would leave work at the same moment apart.
    least = 1e-11 * float(np.abs(visits.baseline).max()) or 1e-30
    start, end = visits.earliest.min(), visits.latest.max()
    in_reach = [
        each for each in conditions.opportunities if each.end >= start and each.start <= end
    ]
    conditions = replace(
        conditions, setup_cost=max(conditions.setup_cost, least), opportunities=in_reach
    )
    if all(each.start == each.end and each.eligible is None for each in in_reach):
        return _consecutive(visits, conditions, first_only)

    groups = _with_every_window(visits, conditions)
    drawn = _drawn_to_opportunities(visits, conditions, groups)
    rival = _with_every_window(drawn, conditions) if drawn else []
    return (
        rival
        if rival and total_cost(rival, conditions) < total_cost(groups, conditions)
        else groups
    )


def _each_when_due(visits: Visits, first_only: bool) -> list[Group]:
    """Move nothing, as set-ups are free. Only work at the same moment shares an occasion."""
    target = visits.target
    starts = np.flatnonzero(np.diff(target, prepend=-np.inf) > 1e-10 * target).tolist()
    runs = list(pairwise([*starts, len(target)]))[: 1 if first_only else None]
    return [
        Group(float(target[start:stop].min()), visits.between(start, stop)) for start, stop in runs
    ]


def _consecutive(visits: Visits, conditions: Conditions, first_only: bool) -> list[Group]:
    groups = []
    for part in _independent_parts(visits, conditions):
        solve = group_by_enumeration if can_enumerate(part, conditions) else group_on_grids
        for run in sorted(solve(part, conditions, first_only=first_only), key=lambda run: run.time):
            groups.append(Group(run.time, part.between(run.start, run.stop), run.opportunity))
            if first_only:
                return groups
    return groups


def _independent_parts(visits: Visits, conditions: Conditions) -> Iterator[Visits]:
    """Cut between neighbours that are too far apart to be worth one set-up, as under a tiny S."""
    if len(visits) <= _PART or conditions.opportunities or not visits.model.convex.all():
        yield visits
        return
    halfway = (visits.target[1:] + visits.target[:-1]) / 2
    later = visits.penalty(np.append(halfway, halfway[-1]))[:-1]
    earlier = visits.penalty(np.append(halfway[0], halfway))[1:]
    start = 0
    for cut in (np.flatnonzero(np.minimum(later, earlier) > conditions.setup_cost) + 1).tolist():
        if cut - start >= _PART:
            yield visits.between(start, cut)
            start = cut
    yield visits.between(start, len(visits))


def _with_every_window(visits: Visits, conditions: Conditions) -> list[Group]:
    """Group again with the used windows fixed, since a sweep cannot use two that overlap."""
    groups = _consecutive(visits, conditions, first_only=False)
    windows = [each for each in conditions.opportunities if each.start < each.end]
    times = {each.opportunity: each.time for each in groups if each.opportunity in windows}
    spare = [each for each in windows if each not in times]
    if not any(a.start <= b.end and b.start <= a.end for a in times if a for b in spare):
        return groups
    fixed = {
        replace(each, start=times[each], end=times[each]) if each in times else each: each
        for each in conditions.opportunities
    }
    return [
        replace(each, opportunity=each.opportunity and fixed[each.opportunity])
        for each in _with_every_window(visits, replace(conditions, opportunities=list(fixed)))
    ]


def _drawn_to_opportunities(
    visits: Visits, conditions: Conditions, groups: list[Group]
) -> Visits | None:
    """Return another order to try, as work that an opportunity bars may stand in its way."""
    limited = [each for each in conditions.opportunities if each.eligible is not None]
    if not limited or not groups:
        return None
    key = visits.key
    time_now, cost_now = np.zeros((2, key.max() + 1))
    for each in groups:
        members = each.visits.key
        share = each.setup_cost(conditions.setup_cost) / len(members)
        time_now[members], cost_now[members] = each.time, each.penalties + share
    target, cost = time_now[key], cost_now[key]
    for opportunity in limited:
        time, penalty = _at_opportunity(visits, opportunity)
        gains = np.flatnonzero(penalty < cost)
        gains = gains[np.unique(visits.component[gains], return_index=True)[1]]
        target[gains], cost[gains] = time, penalty[gains]
    order = np.argsort(target, stable=True)
    if (np.diff(order) > 0).all():
        return None
    return replace(visits, target=target).take(order)


def _at_opportunity(visits: Visits, opportunity: Opportunity) -> tuple[float, Floats]:
    time = float(max(opportunity.start, visits.earliest.min()) + opportunity.end) / 2
    may = (visits.earliest <= time) & (time <= visits.latest) & (time >= opportunity.start)
    if opportunity.eligible is not None:
        may &= opportunity.eligible[visits.component]
    return time, np.where(may, visits.penalty(time), np.inf)
