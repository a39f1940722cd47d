"""Set each crew's hours beside what a schedule takes, and say where that is too much."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from xlmaint.planning.policies.policy import UndatedSchedule
from xlmaint.planning.scheduling.rules import Roster, WorkingDays
from xlmaint.problems import Place, Problem, note
from xlmaint.results.schedules import Workload
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.wording import figure, quote


def workloads(book: Rulebook, undated: UndatedSchedule) -> Iterator[tuple[int, Workload]]:
    """Yield each period of the schedule that has work or a working day, with its row of Crews."""
    if not book.rosters:
        return
    bookings, today = undated.scope.bookings(undated.shown), book.system.clock.today
    periods, hours = bookings.periods, bookings.hours.sum(axis=0)
    end = undated.scope.rules.days_of(undated.shown_until.max())
    week = book.rules.without([r for r in book.rules.every if not isinstance(r, WorkingDays)])
    working = week.open_days(0, float(end))
    is_shown = working.searchsorted(periods.first) < working.searchsorted(periods.last, "right")
    is_shown = (is_shown | (hours > 0)) & np.isfinite(periods.available)
    saves = undated.hour_savings if undated.hour_savings is not None else 0 * hours
    for trade, per, position, roster in book.rosters:
        for at in np.flatnonzero(
            is_shown & (periods.roster == book.rules.of_kind(Roster).index(roster))
        ):
            yield (
                position,
                Workload(
                    trade=trade,
                    per=per,
                    first=today + timedelta(periods.first[at]),
                    last=today + timedelta(periods.last[at]),
                    hours=round(float(hours[at]), 6),
                    available=float(periods.available[at]),
                    extra_hour_saves=float(saves[at]),
                ),
            )


def overtime_note(position: int, load: Workload) -> Problem:
    """Return the note on a period in which a crew is over its hours."""
    when = f"on {load.first}" if load.first == load.last else f"from {load.first} to {load.last}"
    crew, missing = quote(load.trade) if load.trade else "The crew", figure(load.missing)
    return note(
        Place("crews", position, "hours"),
        f"{crew} is {missing} hours short {when}: the limits and rules call for "
        f"{figure(load.hours)}, and it has {figure(load.available)}.",
        "Find those hours and add a dated row to Crews, or ease a limit. Schedule marks the work.",
    )
