"""Fill the Spending sheet, and the bars of its chart."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from xlmaint.results.schedules import MonthlySpending, Schedule
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout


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
            f"Planned work and expected failures, as far as all work is planned. {made}"
        ),
        layout.SPENDING_FIGURES.block([[len(rows), *whole, sum(whole)]]),
        layout.MONTHS.block(rows),
        layout.SPENDING_BARS.block(_bars(by_month)),
    ]


def _split(spendings: Iterable[MonthlySpending]) -> list[float]:
    listed = list(spendings)
    return [
        math.fsum(each.setups for each in listed),
        math.fsum(each.preventive for each in listed),
        math.fsum(each.failures for each in listed),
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
