"""Fill the Spending sheet, and the bars of its chart."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from xlmaint.results.schedules import MonthlySpending, Schedule, in_date_order, setup_costs
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.write.presentation import figure
from xlmaint.wording import listed


def spending_blocks(schedule: Schedule, made: str) -> list[Block]:
    """Return the blocks of the Spending sheet. `made` says when."""
    months: defaultdict[date, list[MonthlySpending]] = defaultdict(list)
    for system in schedule.systems:
        for spending in system.spending:
            months[spending.month].append(spending)
    by_month = sorted(months.items())
    whole = _split(each for _, parts in by_month for each in parts)
    rows: list[list[Cell]] = [
        [month, *(split := _split(parts)), sum(split)] for month, parts in by_month
    ]
    return [
        layout.SPENDING.heading(
            f"Planned work and expected failures, as far as all work is planned."
            f"{_kinds(schedule)} {made}"
        ),
        layout.SPENDING_FIGURES.block([[len(rows), *whole, sum(whole)]]),
        layout.MONTHS.block(rows),
        layout.SPENDING_BARS.block(_bars(by_month)),
    ]


def _kinds(schedule: Schedule) -> str:
    """Say what the set-ups are made of, if there are several kinds."""
    costs = setup_costs(occasion for _, occasion in in_date_order(schedule))
    dearest = sorted(costs, key=lambda name: -costs[name])
    parts = [f"{name} {figure(costs[name])}" for name in dearest]
    return f" Set-ups are {listed(parts, most=5)}." if len(parts) > 1 else ""


def _split(spendings: Iterable[MonthlySpending]) -> list[float]:
    parts = list(spendings)
    return [
        math.fsum(each.setups for each in parts),
        math.fsum(each.preventive for each in parts),
        math.fsum(each.failures for each in parts),
    ]


def _bars(by_month: Sequence[tuple[date, list[MonthlySpending]]]) -> list[list[Cell]]:
    """Return a bar for each month, or for several where the chart has too few bars."""
    length = max(1, math.ceil(len(by_month) / layout.BARS))
    bars: list[list[Cell]] = []
    for start in range(0, len(by_month), length):
        run = by_month[start : start + length]
        label = " – ".join(dict.fromkeys(f"{month:%b %Y}" for month, _ in (run[0], run[-1])))
        bars.append([label, *_split(each for _, parts in run for each in parts)])
    return bars
