"""Fill the Workload sheet, and the points of its chart."""

from collections import defaultdict

from xlmaint.results.schedules import Schedule, Workload
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import MAX_CURVES
from xlmaint.tables.write.presentation import figure, on, share
from xlmaint.wording import counted

_TRIFLE = 0.005


def workload_blocks(schedule: Schedule, made: str) -> list[Block]:
    """Return the blocks of the Workload sheet. `made` says when."""
    crews = defaultdict(list)
    for load in schedule.workload:
        crews[f"{load.trade or 'All work'}, per {load.per}"].append(load)
    rows = [
        _row(name, each)
        for name, loads in crews.items()
        for each in loads
        if each.hours or each.extra_hour_saves > _TRIFLE
    ]
    charted = list(crews.items())[:MAX_CURVES]
    captions = [
        [name, f"{name}: hours of work, by weeks from {on(schedule.today)}"] for name, _ in charted
    ]
    return [
        layout.WORKLOAD.heading(f"{_summary(schedule)} {made}"),
        layout.LOADS.block(rows),
        layout.CREW_NAMES.block(captions),
        layout.CREW_PLOTS.block(
            [each for _, loads in charted for each in _points(schedule, loads)]
        ),
    ]


def shortage(schedule: Schedule) -> str:
    """Say by how much the crews are over their hours, or return a blank if none is."""
    missing = [each.missing for each in schedule.workload if each.missing]
    if not missing:
        return ""
    return f"The crews are {sum(missing):,.3g} hours short, in {counted(len(missing), 'period')}."


def _summary(schedule: Schedule) -> str:
    if not schedule.workload:
        return "Crews limits no hours."
    return shortage(schedule) or "No crew is over its hours."


def _row(name: str, load: Workload) -> list[Cell]:
    saves = load.extra_hour_saves if load.extra_hour_saves > _TRIFLE and not load.missing else None
    status = (
        f"{layout.OVER} by {figure(load.missing)} hours"
        if load.missing
        else layout.FULL * bool(saves)
    )
    used = share(load.hours, load.available)
    return [name, load.first, load.last, load.hours, load.available, used, saves, status]


def _points(schedule: Schedule, loads: list[Workload]) -> list[list[Cell]]:
    """Return a chart's fixed number of points. Of too many periods, the fullest are kept."""
    steps = zip(loads, loads[1:], loads[2:], strict=False)
    inside = [b for a, b, c in steps if b.hours or not a.available == b.available == c.available]
    inside.sort(key=lambda each: each.available - each.hours)
    kept = sorted([loads[0], loads[-1], *inside[: layout.CURVE_POINTS - 2]], key=lambda w: w.first)
    kept += [kept[-1]] * (layout.CURVE_POINTS - len(kept))
    return [
        [max((each.first - schedule.today).days, 0) / 7, each.hours, each.available]
        for each in kept
    ]
