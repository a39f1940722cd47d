"""Work out what a finished schedule costs, and how far its occasions can slip."""

from collections.abc import Sequence

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.paper.groups import Conditions, Group
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.planning.state import State
from xlmaint.planning.system import System

LITTLE = 0.01
"""An occasion slips "for little" while that costs less than this share of its own cost."""
_MOST_SLIP_DAYS = 60


def savings(groups: Sequence[Group], conditions: Conditions) -> float:
    """Return the saving against doing each visit alone when due, or today if it is overdue."""
    return sum(len(each.visits) * conditions.setup_cost - each.cost(conditions) for each in groups)


def occasion_cost(group: Group, conditions: Conditions, system: System) -> float:
    """Return the cost of an occasion's set-up and preventive work."""
    work = system.preventive_cost[group.visits.component].sum()
    return conditions.setup_at(group.time, group.opportunity) + float(work)


def failure_costs(groups: Sequence[Group], system: System, state: State, times: Floats) -> Floats:
    """Return the expected cost of deterioration from now until each of the ascending `times`."""
    spent = -float(system.model.cost(state.age).sum())
    pending = list(groups)[::-1]
    totals = []
    for time in times.tolist():
        while pending and pending[-1].time < time:
            occasion = pending.pop().occasion
            spent += float(_wear_cost(system, state, occasion.time)[occasion.components].sum())
            state = state.after(occasion)
        totals.append(spent + float(_wear_cost(system, state, time).sum()))
    return np.array(totals)


def cost_above_plan(
    groups: Sequence[Group],
    conditions: Conditions,
    system: System,
    intervals: Floats,
    state: State,
    end: float,
) -> float:
    """Return a schedule's cost up to `end`, less the price of the age that its visits remove.

    Age is priced so that a visit made as the long-term plan has it counts 0. Two schedules can then
    be compared although one has an occasion just before `end` and the other just after.
    """
    planned = np.isfinite(intervals)
    interval = np.where(planned, intervals, 1.0)
    own = np.where(planned, system.preventive_cost + system.model.cost(interval), 0.0)
    # The most frequent work is what calls for the occasions, so it carries their set-up.
    frequent = planned & (intervals <= intervals.min() * (1 + 1e-9))
    share = frequent * system.setup_cost / max(frequent.sum(), 1)
    price = (own + share) / interval
    total = 0.0
    for group in groups:
        members, age = group.visits.component, np.maximum(state.age_at(group.time), 0.0)
        wear = system.model.cost(age) - price * age
        total += occasion_cost(group, conditions, system) + float(wear[members].sum())
        state = state.after(group.occasion)
    age = np.maximum(state.age_at(max(end, state.now)), 0.0)
    unfinished = system.preventive_cost + share + system.model.cost(age) - price * age
    left = np.where(planned, unfinished * (age > interval), system.model.cost(age))
    return total + float(left.sum())


def slip_days(
    groups: Sequence[Group], conditions: Conditions, system: System, rules: Rules
) -> list[tuple[int, int]]:
    """Return, for each occasion, the first and last day to which it could move alone for little."""
    days = [-1, *(int(rules.calendar.days_of(each.time)) for each in groups), np.inf]
    ranges = []
    for group, before, day, after, not_before in zip(
        groups, days, days[1:], days[2:], _needed_by_next_visits(groups, system), strict=False
    ):
        members = group.visits.component
        low = max(rules.earliest[0, members].max(), group.visits.earliest.max(), not_before)
        high = min(rules.latest[0, members].min(), group.visits.latest.min())
        if group.opportunity is not None:
            low, high = max(low, group.opportunity.start), min(high, group.opportunity.end)
        allowance = LITTLE * occasion_cost(group, conditions, system)
        earlier = np.arange(day - 1, max(before, day - _MOST_SLIP_DAYS - 1), -1.0)
        later = np.arange(day + 1.0, min(after, day + _MOST_SLIP_DAYS + 1))
        first, last = (
            _farthest(group, conditions, side, low, high, allowance) for side in (earlier, later)
        )
        ranges.append((int(day if first is None else first), int(day if last is None else last)))
        rules = rules.after(group.occasion)
    return ranges


def _farthest(
    group: Group, conditions: Conditions, days: Floats, low: float, high: float, allowance: float
) -> float | None:
    """Return the last of `days` to which every working day on the way is allowed and cheap."""
    calendar = conditions.calendar
    days = days[calendar.working_time(days * calendar.day, 1) == days * calendar.day]
    times, slack = days * calendar.day, 1e-6 * calendar.day
    cost = group.visits.penalty(times[:, np.newaxis]).sum(axis=1)
    cost += (
        group.opportunity.setup_cost
        if group.opportunity
        else calendar.setup_cost(times, conditions.setup_cost)
    )
    fine = (
        (times >= low - slack)
        & (times <= high + slack)
        & (cost <= group.cost(conditions) + allowance)
    )
    fine &= ~calendar.is_closed(times[:, np.newaxis], group.visits.component).any(axis=1)
    reached = days[np.logical_and.accumulate(fine)]
    return float(reached[-1]) if len(reached) else None


def _needed_by_next_visits(groups: Sequence[Group], system: System) -> list[float]:
    """Return how early each occasion may be, if the visits after it are to keep `Max interval`."""
    next_visit = np.full(len(system), -np.inf)
    limits = []
    for group in reversed(groups):
        members = group.visits.component
        limits.append(float((next_visit - system.max_interval)[members].max()))
        next_visit[members] = group.time
    return limits[::-1]


def _wear_cost(system: System, state: State, time: float) -> Floats:
    return system.model.cost(np.maximum(state.age_at(time), 0.0))
