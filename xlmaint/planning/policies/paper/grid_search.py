"""Group any number of visits under any calendar: sweep a grid, then finer ones where it counts."""

from dataclasses import replace

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.policies.paper.groups import Conditions, Run, refine_times
from xlmaint.planning.policies.paper.sweep import Slots, Sweep
from xlmaint.planning.visits import Visits

_MOST_CELLS = 4_000_000
"""A sweep holds five tables of visits × grid points, each with at most this many cells."""
_COARSE_POINTS = 400
_POINTS_PER_GROUP = 6
_MOST_DAYS = 2000
_RIVALS = 3
"""For each group, this many times get a finer grid."""
_FEW_FOR_A_SECOND_ROUND = 250
_FINER = np.linspace(-1.5, 1.5, 19)
"""A finer grid has these points around a time, in steps of the grid before."""


def group_on_grids(visits: Visits, conditions: Conditions, *, first_only: bool) -> list[Run]:
    """Return the best runs, or none if the crew cannot do the visits in this order."""
    room = max(_MOST_CELLS // len(visits), 64)
    marks = _marks(visits, conditions)
    days = _all_days(visits, conditions, min(room, _MOST_DAYS))
    if days is not None:
        return _solve(visits, conditions, days)[1]

    for points in (min(_COARSE_POINTS, room), room):
        grid = _coarse(visits, conditions, marks, points)
        sweep, runs = _solve(visits, conditions, grid)
        if runs and len(runs) * _POINTS_PER_GROUP <= points:
            break
    if not runs or len(runs) * len(_FINER) > room:
        return _in_halves(visits, conditions, runs, first_only)

    rivals = np.empty(0) if sweep.slots.has_windows else _rivals(sweep, runs)
    del sweep
    coarse, zoom = grid, 1.0
    for _ in range(_refinements(visits, conditions)):
        centres = np.append([run.time for run in runs], rivals)
        around = centres[:, np.newaxis] + zoom * _steps(coarse, centres)[:, np.newaxis] * _FINER
        finer = _usable(np.concatenate([around.ravel(), centres, marks]), visits, conditions)
        if np.isin(finer, grid).all():
            break
        grid, rivals, zoom = finer, rivals[:0], zoom * (_FINER[1] - _FINER[0])
        runs = _solve(_near(visits, runs), conditions, grid)[1]
    if conditions.calendar.week:
        return runs
    reach = 2 * zoom * _steps(coarse, np.array([run.time for run in runs]))
    return _with_refined_times(visits, conditions, runs, reach)


def _refinements(visits: Visits, conditions: Conditions) -> int:
    """Count the finer grids. Days are refined until single; free time twice, if that is cheap."""
    if conditions.calendar.week:
        return 10
    return 2 if len(visits) <= _FEW_FOR_A_SECOND_ROUND else 1


def _near(visits: Visits, runs: list[Run]) -> Visits:
    """Confine each visit to two groups either way, which saves pricing the rest of a finer grid."""
    times = np.pad([run.time for run in runs], 2, constant_values=(-np.inf, np.inf))
    sizes = [run.stop - run.start for run in runs]
    return visits.within(times[:-4].repeat(sizes), times[4:].repeat(sizes))


def _solve(visits: Visits, conditions: Conditions, grid: Floats) -> tuple[Sweep, list[Run]]:
    slots = Slots.on(grid, conditions)
    sweep = Sweep.over(slots, slots.penalties(visits, conditions), _first_start(visits, conditions))
    return sweep, [
        Run(start, stop, float(slots.time[slot]), slots.opportunity_of(slot, conditions))
        for start, stop, slot in sweep.best_chain()
    ]


def _first_start(visits: Visits, conditions: Conditions) -> Ints:
    first = visits.first_compatible()
    if conditions.crew is None:
        return first
    hours = np.append(0.0, conditions.crew.hours[visits.component].cumsum())
    within_crew: Ints = np.maximum(first, np.searchsorted(hours, hours[1:] - conditions.crew.limit))
    return within_crew


def _marks(visits: Visits, conditions: Conditions) -> Floats:
    """Return the times that every grid must have, because a cost changes there by a step."""
    ends = [
        time
        for opportunity in conditions.opportunities
        for time in (opportunity.start, opportunity.end)
    ]
    fixed = visits.target[visits.earliest >= visits.latest]
    return np.concatenate([ends, conditions.calendar.edges(), fixed, [visits.earliest.min()]])


def _all_days(visits: Visits, conditions: Conditions, room: int) -> Floats | None:
    """Return every working day that could be chosen, if there is room for them."""
    calendar = conditions.calendar
    if calendar.week is None:
        return None
    start, end = visits.earliest.min(), last_useful_time(visits, conditions)
    if (end - start) / calendar.day * sum(calendar.week) / 7 > room:
        return None
    return calendar.working_days(start, end)


def last_useful_time(visits: Visits, conditions: Conditions) -> float:
    """Return the time after which nothing is to be gained by waiting."""
    last = max(visits.target.max(), _marks(visits, conditions).max()) + 7 * conditions.calendar.day
    if not visits.model.convex.all():
        last = max(last, visits.latest[np.isfinite(visits.latest)].max(initial=last))
    return float(min(last + _overflow(visits, conditions), visits.latest.max()))


def _overflow(visits: Visits, conditions: Conditions) -> float:
    """Return how long the crew could need for all the work, at worst."""
    if conditions.crew is None or conditions.calendar.week is None:
        return 0.0
    days = 2 * conditions.crew.hours[visits.component].sum() / conditions.crew.available + 1
    return float(days * 7 / sum(conditions.calendar.week) * conditions.calendar.day)


def _coarse(visits: Visits, conditions: Conditions, marks: Floats, points: int) -> Floats:
    """Return about `points` times, dense where much is due, with some in the gaps too."""
    limits = visits.latest[np.isfinite(visits.latest)]
    targets = np.unique(visits.target)
    landmarks = np.unique(np.concatenate([targets, limits, visits.earliest]))
    points = min(points, _POINTS_PER_GROUP * len(landmarks))
    places = np.linspace(0, len(landmarks) - 1, points)
    parts = [marks, np.interp(places, np.arange(len(landmarks)), landmarks)]
    if len(targets) <= points // 2:
        parts.append(targets)
    if conditions.crew is not None:
        # Work that the crew cannot do at once spills over the days around it.
        spill = np.arange(-7, max(_MOST_DAYS // len(targets), 8)) * conditions.calendar.day
        parts.append((targets[:points, np.newaxis] + spill).ravel())
    return _usable(np.concatenate(parts), visits, conditions)


def _usable(times: Floats, visits: Visits, conditions: Conditions) -> Floats:
    calendar = conditions.calendar
    times = np.unique([calendar.working_time(times, -1), calendar.working_time(times, 1)])
    early = times < visits.earliest.min() - calendar.slack
    return times.compress(~early & (times <= visits.latest.max() + calendar.slack))


def _rivals(sweep: Sweep, runs: list[Run]) -> Floats:
    """Return the times of the runners-up, which a finer grid may show to be better."""
    times, through = sweep.slots.time, sweep.best_through()
    covered = ~np.isfinite(through)
    chosen = np.searchsorted(times, [run.time for run in runs]).tolist()
    picks: list[int] = []
    for at in chosen + np.argsort(through).tolist():
        if not covered[at] and len(picks) < _RIVALS * len(runs) + 8:
            picks.append(at)
            covered[max(at - 1, 0) : at + 2] = True
    return times[picks]


def _steps(grid: Floats, times: Floats) -> Floats:
    """Return the grid's widest spacing around each of `times`."""
    at = np.searchsorted(grid, times)
    spacing = np.pad(np.diff(grid), 2)
    steps: Floats = np.max([spacing[np.minimum(at + side, len(grid))] for side in range(4)], axis=0)
    return steps


def _with_refined_times(
    visits: Visits, conditions: Conditions, runs: list[Run], reach: Floats
) -> list[Run]:
    earliest, latest = visits.earliest.copy(), visits.latest.copy()
    near = np.array([run.time for run in runs])
    halfway = np.concatenate([[-np.inf], (near[1:] + near[:-1]) / 2, [np.inf]])
    for run, low, high in zip(runs, halfway[:-1], np.nextafter(halfway[1:], -np.inf), strict=True):
        if run.opportunity is not None:
            low, high = max(low, run.opportunity.start), min(high, run.opportunity.end)
        earliest[run.start : run.stop].clip(min=low, out=earliest[run.start : run.stop])
        latest[run.start : run.stop].clip(max=high, out=latest[run.start : run.stop])
    starts, stops = np.array([(run.start, run.stop) for run in runs]).T
    times, _ = refine_times(visits.within(earliest, latest), starts, stops, near, reach, conditions)
    return [replace(run, time=float(time)) for run, time in zip(runs, times, strict=True)]


def _in_halves(
    visits: Visits, conditions: Conditions, runs: list[Run], first_only: bool
) -> list[Run]:
    """Cut where the coarse runs have a break, and solve each side, when one grid is too small."""
    breaks = np.flatnonzero(np.diff(visits.target) > 0) + 1
    if not len(breaks) or conditions.crew is not None:
        return runs
    wanted = runs[len(runs) // 2].start if len(runs) > 1 else len(visits) // 2
    cut = int(breaks[np.abs(breaks - wanted).argmin()])
    left = visits.between(0, cut).within(-np.inf, visits.target[:cut].max())
    early = group_on_grids(left, conditions, first_only=first_only)
    if first_only or not early:
        return early
    right = visits.between(cut, len(visits)).within(visits.target[cut:].min(), np.inf)
    unused = [
        each
        for each in conditions.opportunities
        if all(run.opportunity is not each for run in early)
    ]
    late = group_on_grids(right, replace(conditions, opportunities=unused), first_only=False)
    return late and early + [replace(r, start=r.start + cut, stop=r.stop + cut) for r in late]
