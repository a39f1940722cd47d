"""Find the allowed schedule that is nearest to a policy's own.

The optimiser does it, with a reward for each of the policy's visits that fades with the distance
from its time. So a rule is written once, whichever policy must keep it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.progress import Progress
from xlmaint.planning.scheduling.cooling import QUICK
from xlmaint.planning.scheduling.days import chosen_days, room, rough_days
from xlmaint.planning.scheduling.network import Network
from xlmaint.planning.scheduling.optimiser import optimise
from xlmaint.planning.scheduling.rules import Demand, WorkingDays
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.scheduling.search import improve
from xlmaint.planning.state import Occasion

_FAR = 0.1
"""A visit that a rule moves by more than this share of its interval takes the later ones along."""
_DAYS_OFF = 3
"""A move by no more than a long weekend leaves the later visits in place."""
_STEPS_AT_ONCE, _DAYS_AT_ONCE = 3e7, 700
"""A longer schedule is fitted a stretch at a time, since the work grows with the square."""
_DAYS_PER_INTERVAL = 8
"""A long stretch offers at least this many days in the shortest interval."""
_KEPT = 0.75
"""This share of a stretch is settled. The rest is fitted again with the next."""


def nearest(
    scope: Scope,
    own: Sequence[Occasion],
    progress: Progress,
    *,
    open_ended: bool,
    follows: bool,
    rough: bool,
) -> tuple[Scope, list[Occasion]]:
    """Return the allowed occasions, and the scope that they cover. Or raise ConflictError.

    If the scope is `open_ended`, its ends move with the visits. Unless the policy `follows` a moved
    visit with the later ones, those keep their times. A `rough` fit weighs fewer days.
    """
    wishes, moves = _wishes(scope, own, follows=follows)
    if open_ended:
        ends = np.maximum(scope.ends + moves, _first_demands(scope, own))
        scope = scope.until(ends if np.ptp(scope.ends) else ends.max())
    # A reward must outweigh what dropping the visit would save, with its share of the set-up.
    rewards = scope.visit_costs.copy()
    for occasion in own:
        shared = scope.visit_costs + scope.system.setup_cost / len(occasion.components)
        rewards[occasion.components] = np.maximum(rewards, shared)[occasion.components]

    times, end = np.array([each.time for each in own]), float(scope.ends.max())
    found: list[Occasion] = []
    rest, start = scope, scope.state.now
    while True:
        progress("Keeping the rules", start / end if end else 0.0)
        stop, days = _stretch(rest, times, start, rough=rough and not rest.rules.crew)
        network = Network.of(rest.until(np.minimum(scope.ends, stop)), days)
        _reward(network, wishes, rewards, released=(moves != 0) & follows)
        # Where only days off are in the way, the policy's own occasions are start enough.
        solution = network.solution_of([each for each in own if start <= each.time <= stop])
        if moves.any() or network.crew or scope.system.limits or np.isinf(solution.cost):
            solution = optimise(network, QUICK)[0]
        occasions = network.occasions(improve(network, solution))
        if stop >= end:
            return scope, found + occasions
        start += _KEPT * (stop - start)
        settled = [each for each in occasions if each.time < start]
        found, rest = found + settled, rest.after(settled)


def _wishes(scope: Scope, own: Sequence[Occasion], *, follows: bool) -> tuple[list[Floats], Floats]:
    """Return each component's last visit and wished times, and how far the rules move it."""
    rules, last_visit = scope.rules, scope.state.last_visit
    wishes = [[time] for time in last_visit.tolist()]
    moves, before = np.zeros(len(wishes)), last_visit.copy()
    days = rules.days_of(np.array([each.time for each in own]))
    for occasion, day, closed in zip(own, days.tolist(), rules.closed(days), strict=True):
        in_service = scope.system.in_service(np.array([occasion.time]))[0, occasion.components]
        members, last_day = occasion.components[in_service], rules.days_of(before)
        allowed = np.minimum(day, rules.demanded_by(last_day[np.newaxis])[0])
        if closed[members].any():
            early, late = rules.nearest_open(day, -1), rules.nearest_open(day, 1)
            sooner = (day - early <= late - day) & (early > last_day) & (early >= 0)
            allowed = np.where(allowed < day, allowed, np.where(sooner, early, late))
        move = (allowed - day) * rules.day
        far = np.abs(move) > np.maximum(_FAR * (occasion.time - before), _DAYS_OFF * rules.day)
        for each in members[(moves[members] == 0) | (not follows)].tolist():
            before[each] = occasion.time + (move[each] if far[each] else 0.0)
            moves[each] = moves[each] or before[each] - occasion.time
            wishes[each] += [before[each]] if before[each] > wishes[each][-1] else []
    return [np.array(each) for each in wishes], moves


def _first_demands(scope: Scope, own: Sequence[Occasion]) -> Floats:
    """Return the time by which each component must be visited, if `own` does not see to that."""
    ends, unvisited = np.zeros(len(scope.system)), np.ones(len(scope.system), dtype=np.bool_)
    for occasion in own:
        unvisited[occasion.components] = False
    for demand in scope.rules.of_kind(Demand):
        asked = demand.components & (unvisited | (demand.first == demand.last))
        ends[asked] = np.maximum(ends[asked], demand.last * scope.rules.day)
    return ends


def _stretch(scope: Scope, own: Floats, start: float, *, rough: bool) -> tuple[float, Floats]:
    """Return where the stretch from `start` stops, and the times that it offers."""
    rules, most = scope.rules, min(room(scope, _STEPS_AT_ONCE), _DAYS_AT_ONCE)
    shortest = scope.intervals[scope.ends >= start].min()
    stop = start + most * max(shortest / _DAYS_PER_INTERVAL, rules.day)
    own = own[own >= start]
    whole_days = bool(rules.crew or rules.of_kind(WorkingDays) or scope.system.limits)
    marks = np.unique(rules.days_of(own)) * rules.day if whole_days else own
    stop = min(stop, float(scope.ends.max()), *marks[most // 3 :][:1].tolist())
    own, near = own[own <= stop], rules.days_of(own[own <= stop])
    offered = replace(scope, state=replace(scope.state, now=start)).until(stop)
    most = min(most, rough_days(offered)) if rough else most
    days = chosen_days(offered, most, near, reach=1 + most // (4 * len(near) + 1))
    if whole_days:
        return stop, np.maximum(days * rules.day, scope.state.now)
    # The policy's own times stand in for their days, so that what need not move stays exactly.
    others = np.maximum(np.setdiff1d(days, near) * rules.day, start)
    return stop, np.union1d(others, own)


def _reward(network: Network, wishes: list[Floats], rewards: Floats, released: Bools) -> None:
    """Reward a step that reaches a new wish. Charge for any other, unless `released` by then."""
    places = np.empty(network.steps.shape[1:])
    for each, wished in enumerate(wishes):
        beyond = 2 * wished[-1] - wished[-2] if len(wished) > 1 else wished[0] + 1
        moments = np.append(network.scope.state.last_visit[each], network.times[1:])
        places[:, each] = np.interp(moments, [*wished, beyond], np.arange(len(wished) + 1))
    number, counts = np.round(places), np.array([len(each) - 1 for each in wishes])
    gain = rewards * (1 - 2 * np.abs(places - number))
    charge = np.where(released & (places >= counts), 0.0, rewards / 2)

    def extra(node: int) -> Floats:
        is_new = (number[node] > number[:node]) & (number[node] <= counts)
        extra: Floats = np.where(is_new, -gain[node], charge[node])
        return extra

    network.surcharge(extra)
