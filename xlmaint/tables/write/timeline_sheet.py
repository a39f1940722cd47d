"""Fill the Timeline sheet, which has a row for each component and a column for each period."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from xlmaint.results.schedules import Occasion, Schedule, SystemSchedule, in_date_order, visits_of
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout import PERIODS
from xlmaint.tables.write.presentation import on, system_name
from xlmaint.wording import counted

_LATER = "…"

_DAYS = (1, 2, 7, 14)
_MONTHS = (1, 2, 3, 6, 12, 24, 60, 120, 600, 2400)


@dataclass(frozen=True)
class Periods:
    """The periods' `bounds` are the first day of each, and the day after the last.

    Periods are `days` or else `months` long. With `open_ended`, the last one takes all later dates.
    """

    bounds: Sequence[date]
    days: int = 0
    months: int = 0
    open_ended: bool = False

    @classmethod
    def covering(cls, today: date, dates: Sequence[date]) -> "Periods":
        """Choose periods for these dates. A few far-off ones may not squeeze all the others."""
        offsets = sorted((day - today).days for day in dates) or [0]
        most = max(offsets[len(offsets) * 9 // 10], 364)
        reach = offsets[-1] if offsets[-1] <= 2 * most else most
        for periods in _choices(today):
            if (periods.bounds[-1] - today).days > offsets[-1]:
                return periods
            if reach < offsets[-1] and (periods.bounds[-2] - today).days > reach:
                break
        return replace(periods, open_ended=True)

    def of(self, day: date) -> int | None:
        """Return the number of the period that holds `day`, if any does."""
        period = bisect_right(self.bounds, day) - 1
        if self.open_ended:
            period = min(period, PERIODS - 1)
        return period if 0 <= period < PERIODS else None

    def headers(self) -> list[Cell]:
        """Return the day, month or year in which each period begins."""
        headers: list[Cell] = [
            day.day if self.days else day.month if self.months < 12 else f"{day:%y}"
            for day in self.bounds[:-1]
        ]
        return [*headers[:-1], _LATER] if self.open_ended else headers

    def labels(self) -> list[Cell]:
        """Put each new month, year or decade above its first column, where there is room."""
        names = [self._label(day) for day in self.bounds[:-1]]
        labels: list[Cell] = [None] * PERIODS
        limit = PERIODS
        for period in reversed(range(PERIODS)):
            if period + 2 <= limit and (period == 0 or names[period] != names[period - 1]):
                labels[period], limit = names[period], period
        return labels

    def explanation(self) -> str:
        """Say how long a period is, and what its header means."""
        if self.days:
            count, unit = (self.days // 7, "week") if self.days >= 7 else (self.days, "day")
        else:
            count, unit = (
                (self.months // 12, "year") if self.months >= 12 else (self.months, "month")
            )
        later = " The last holds all later dates." * self.open_ended
        first = "day" if self.days else unit
        return f"Each column is {counted(count, unit)}, headed by its first {first}.{later}"

    def _label(self, day: date) -> str:
        if self.months >= 12:
            return f"{day.year // 10}0s"
        return f"{day:%b}" if self.days and day.month > 1 else str(day.year)


def _choices(today: date) -> Iterator[Periods]:
    """Yield ever longer periods. Weeks begin on Monday, and quarters and years as they should."""
    steps = range(PERIODS + 1)
    for days in _DAYS:
        first = today - timedelta(today.weekday() * (days >= 7))
        room = date.max - first
        yield Periods([first + min(timedelta(step * days), room) for step in steps], days=days)
    for months in _MONTHS:
        start = today.year * 12 + today.month - 1
        start -= start % min(months, 12)
        yield Periods([_first_of(start + step * months) for step in steps], months=months)


def _first_of(month_number: int) -> date:
    year, month = divmod(month_number, 12)
    return date(year, month + 1, 1) if year <= date.max.year else date.max


def timeline_blocks(schedule: Schedule, made: str) -> list[Block]:
    """Return the blocks of the Timeline sheet. `made` says when."""
    dates = [occasion.date for _, occasion, _ in visits_of(schedule)]
    periods = Periods.covering(schedule.today, dates)
    rows = _setup_rows(schedule, periods) + [
        row
        for system in schedule.systems
        for row in _rows(system_name(system.system, len(schedule.systems)), system, periods)
    ]
    block = layout.TIMELINE_ROWS.block(rows)
    header = [*block.rows[0][:2], *periods.headers()]
    return [
        layout.TIMELINE.heading(f"From {on(periods.bounds[0])}. {periods.explanation()} {made}"),
        layout.TIMELINE_MONTHS.block(*periods.labels()),
        replace(block, rows=[header, *rows]),
    ]


def _setup_rows(schedule: Schedule, periods: Periods) -> list[list[Cell]]:
    """Return a row for each shared set-up, with one mark for all that use it on a day."""
    marks: defaultdict[str, dict[date, str]] = defaultdict(dict)
    for _, occasion in in_date_order(schedule):
        for each in (each for each in occasion.setups if each.shared):
            marks[each.name][occasion.date] = _mark(occasion)
    rows: list[list[Cell]] = [[layout.OCCASION_TAG, "Shared set-ups", *_marks(periods, [], [])]]
    rows += [[None, name, *_marks(periods, list(days.items()), [])] for name, days in marks.items()]
    return rows if marks else []


def _rows(name: str, system: SystemSchedule, periods: Periods) -> list[list[Cell]]:
    occasions: list[tuple[date, str]] = []
    visits: defaultdict[str, list[tuple[date, str]]] = defaultdict(list)
    due: defaultdict[str, list[tuple[date, str]]] = defaultdict(list)
    for occasion in system.occasions:
        occasions.append((occasion.date, _mark(occasion)))
        for visit in occasion.activities:
            mark = layout.OVERDUE_MARK if visit.overdue else _mark(occasion)
            visits[visit.component].append((occasion.date, mark))
            due[visit.component] += [(visit.due_date, layout.DUE_MARK)] if visit.due_date else []
            later = range(((visit.last_date or occasion.date) - occasion.date).days)
            due[visit.component] += [
                (occasion.date + timedelta(n + 1), layout.UNDER_WAY_MARK) for n in later
            ]
    lengths = {
        a.component: f" ({a.days} days)"
        for o in system.occasions
        for a in o.activities
        if a.days > 1
    }
    return [[layout.OCCASION_TAG, name, *_marks(periods, occasions, [])]] + [
        [
            None,
            state.component + lengths.get(state.component, ""),
            *_marks(periods, visits[state.component], due[state.component]),
        ]
        for state in system.components
    ]


def _mark(occasion: Occasion) -> str:
    return layout.VISIT_MARK if occasion.opportunity is None else layout.OPPORTUNITY_MARK


def _marks(
    periods: Periods, visits: list[tuple[date, str]], due: list[tuple[date, str]]
) -> list[Cell]:
    """Several visits in one period show as their number, unless one is overdue."""
    cells: dict[int | None, Cell] = {periods.of(day): mark for day, mark in due}
    by_period = defaultdict(list)
    for day, mark in visits:
        by_period[periods.of(day)].append(mark)
    for period, marks in by_period.items():
        cells[period] = (
            marks[0] if len(marks) == 1 or marks[0] == layout.OVERDUE_MARK else len(marks)
        )
    return [cells.get(period) for period in range(layout.PERIODS)]
