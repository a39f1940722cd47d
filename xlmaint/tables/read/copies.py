"""Leave out the rows of a log that were pasted more than once, in whatever order they stand.

A row that has a record's number or a time of day is the same event however often it stands there.
Other rows may be equal by chance, as two failures on one day are. Those are copies only where a
whole stretch of the log repeats.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from datetime import date
from itertools import groupby

from xlmaint.site.clock import has_time
from xlmaint.tables.grid import Cell
from xlmaint.tables.read.column_reader import ColumnReader, Source
from xlmaint.tables.read.parsing.dates import time_of_day
from xlmaint.tables.read.parsing.words import CellFault, is_blank
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema.declarations import Column
from xlmaint.tables.schema.extras import ASSET, RECORD_NUMBER, TIME

_DAYS_THAT_TELL = 3
"""Where every row repeats on so many days on end, two exports overlap."""
_IF_NOT = "If they are separate, give each its time of day, or a number in a column Work order."


def leave_out_copies(table: Table, reader: ColumnReader) -> list[int]:
    """Drop the copies, and return the positions of the rows that repeat another but are kept."""
    keys, is_numbered = _keys(table)
    if len(set(keys)) == len(keys):
        return []
    counts = Counter(keys)
    moments, times = _moments(table, reader), _extra_cells(table, TIME)
    days: dict[Hashable, int] = {}
    for key, numbered, moment, time in zip(keys, is_numbered, moments, times, strict=True):
        if moment and not (numbered or has_time(moment) or time_of_day(time)):
            days[key] = moment.toordinal()
    wanted = _without_repeated_stretches({key: counts[key] for key in days}, days)
    seen: Counter[Hashable] = Counter()
    reasons, kept = {}, []
    for at, key in enumerate(keys):
        seen[key] += 1
        if seen[key] > wanted.get(key, 1):
            reasons[at] = "they repeat earlier rows"
        elif seen[key] > 1:
            kept.append(at - len(reasons))
    table.leave_out(reasons, _IF_NOT)
    return kept


def _keys(table: Table) -> tuple[list[Hashable], list[bool]]:
    """Return what identifies each row, and whether that is a number. Its costs may then differ."""
    claims = table.heading.claims_to(RECORD_NUMBER)
    rows = list(map(table.grid.rows.__getitem__, table.rows))
    if len(widths := set(map(len, rows))) > 1:
        widest = max(widths)
        rows = [(*row, *[None] * (widest - len(row))) for row in rows]
    if not claims:
        return list(map(tuple, rows)), [False] * len(rows)
    table.extras[claims[0][0]] = RECORD_NUMBER.field
    numbers = table.cells_at(claims[0][0])
    read = (cells for name, cells in table.cells.items() if name != "cost")
    numbered = zip(numbers, _extra_cells(table, ASSET), *read, strict=True)
    is_numbered = [not is_blank(number) for number in numbers]
    keys: list[Hashable] = [
        key if has_number else tuple(row)
        for row, key, has_number in zip(rows, numbered, is_numbered, strict=True)
    ]
    return keys, is_numbered


def _extra_cells(table: Table, extra: Column) -> Sequence[Cell]:
    claims = table.heading.claims_to(extra)
    return table.cells_at(claims[0][0]) if claims else [None] * len(table.rows)


def _moments(table: Table, reader: ColumnReader) -> list[date | None]:
    if "date" not in table.cells:
        return [None] * len(table.rows)
    dates, known = reader.date_column(Source.of(table, "date")), dict[Cell, date]()
    for cell in set(table.cells["date"]):
        with suppress(CellFault):
            known[cell] = dates(cell)
    return [known.get(cell) for cell in table.cells["date"]]


def _without_repeated_stretches(
    counts: dict[Hashable, int], days: dict[Hashable, int]
) -> dict[Hashable, int]:
    """Return how often each row really happened."""
    pastes = math.gcd(*counts.values()) if len(counts) > 1 else 1
    wanted = {key: count // pastes for key, count in counts.items()}
    by_day = defaultdict(list)
    for key in sorted(days, key=days.__getitem__):
        by_day[days[key]].append(key)
    least = {day: min(wanted[key] for key in keys) for day, keys in by_day.items()}
    for repeats, group in groupby(least, key=lambda day: least[day] > 1):
        if repeats and len(stretch := list(group)) >= _DAYS_THAT_TELL:
            wanted |= {key: wanted[key] // least[day] for day in stretch for key in by_day[day]}
    return wanted
