"""Group any number of visits: sweep a grid, then finer ones where it counts."""

from dataclasses import replace

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.paper.groups import Conditions, Run, refine_times
from xlmaint.planning.policies.paper.sweep import Slots, Sweep
from xlmaint.planning.visits import Visits

_MOST_CELLS = 4_000_000
"""A sweep holds five tables of visits × grid points, each with at most this many cells."""
_COARSE_POINTS = 400
"""The first sweep has this many times, enough to see where the groups lie."""
_POINTS_PER_GROUP = 6
"""With fewer times than this for each group, neighbours cannot be told apart."""
_RIVALS = 3
"""For each group, this many times get a finer grid."""
_FEW_FOR_A_SECOND_ROUND = 250
"""With up to so many visits, a second finer grid costs little."""
_FINER = np.linspace(-1.5, 1.5, 19)
"""A finer grid has these points around a time, in steps of the grid before."""


def group_on_grids(visits: Visits, conditions: Conditions, *, first_only: bool) -> list[Run]:
    """Return the best runs. With `first_only`, the later ones may be left out."""
    room = max(_MOST_CELLS // len(visits), 64)
    marks = _marks(visits, conditions)
    for points in (min(_COARSE_POINTS, room), room):
        grid = _coarse(visits, marks, points)
        sweep, runs = _solve(visits, conditions, grid)
        if runs and len(runs) * _POINTS_PER_GROUP <= points:
            break
    if not runs or len(runs) * len(_FINER) > room:
        return _in_halves(visits, conditions, runs, first_only)

    rivals = np.empty(0) if sweep.slots.has_windows else _rivals(sweep, runs)
    del sweep
    coarse, zoom = grid, 1.0
    for _ in range(2 if len(visits) <= _FEW_FOR_A_SECOND_ROUND else 1):
        centres = np.append([run.time for run in runs], rivals)
        around = centres[:, np.newaxis] + zoom * _steps(coarse, centres)[:, np.newaxis] * _FINER
        finer = _usable(np.concatenate([around.ravel(), centres, marks]), visits)
        if np.isin(finer, grid).all():
            break
        grid, rivals, zoom = finer, rivals[:0], zoom * (_FINER[1] - _FINER[0])
        runs = _solve(_near(visits, runs), conditions, grid)[1]
    reach = 2 * zoom * _steps(coarse, np.array([run.time for run in runs]))
    return _with_refined_times(visits, conditions, runs, reach)


def _near(visits: Visits, runs: list[Run]) -> Visits:
    """Confine each visit to two groups either way, which saves pricing the rest of a finer grid."""
    times = np.pad([run.time for run in runs], 2, constant_values=(-np.inf, np.inf))
    sizes = [run.stop - run.start for run in runs]
    return visits.within(times[:-4].repeat(sizes), times[4:].repeat(sizes))


def _solve(visits: Visits, conditions: Conditions, grid: Floats) -> tuple[Sweep, list[Run]]:
    slots = Slots.on(grid, conditions)
    sweep = Sweep.over(slots, slots.penalties(visits, conditions), visits.first_compatible())
    return sweep, [
        Run(start, stop, float(slots.time[slot]), slots.opportunity_of(slot, conditions))
        for start, stop, slot in sweep.best_chain()
    ]


def _marks(visits: Visits, conditions: Conditions) -> Floats:
    """Return the times that every grid must have, because a cost changes there by a step."""
    ends = [
        time
        for opportunity in conditions.opportunities
        for time in (opportunity.start, opportunity.end)
    ]
    fixed = visits.target[visits.earliest >= visits.latest]
    return np.concatenate([ends, fixed, [visits.earliest.min()]])


def _coarse(visits: Visits, marks: Floats, points: int) -> Floats:
    """Return about `points` times, dense where much is due, with some in the gaps too."""
    limits = visits.latest[np.isfinite(visits.latest)]
    targets = np.unique(visits.target)
    landmarks = np.unique(np.concatenate([targets, limits, visits.earliest]))
    points = min(points, _POINTS_PER_GROUP * len(landmarks))
    places = np.linspace(0, len(landmarks) - 1, points)
    parts = [marks, np.interp(places, np.arange(len(landmarks)), landmarks)]
    if len(targets) <= points // 2:
        parts.append(targets)
    return _usable(np.concatenate(parts), visits)


def _usable(times: Floats, visits: Visits) -> Floats:
    return np.unique(times[(times >= visits.earliest.min()) & (times <= visits.latest.max())])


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
    around = np.stack([spacing[np.minimum(at + side, len(grid))] for side in range(4)])
    return np.asarray(around.max(axis=0), dtype=np.float64)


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
    if not len(breaks):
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
