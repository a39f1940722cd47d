"""Name the rows that contradict each other."""

from collections.abc import Iterator

import numpy as np

from xlmaint.planning.scheduling.rules import ConflictError
from xlmaint.problems import Place, Problem
from xlmaint.site.replanning.rulebook import FROZEN, Rulebook
from xlmaint.wording import listed, quote

_DAY_MARGIN = 1e-4


def conflict_problem(conflict: ConflictError, book: Rulebook) -> Problem:
    """Return the error for a conflict, at the rules that cause it."""
    system = book.system
    culprits = dict(_culprits(conflict, book))
    places = list(culprits) or [system.place(0)]
    rules = listed(list(dict.fromkeys(culprits.values())))
    names = listed([quote(system.components[index].name) for index in conflict.components])
    start, end = (system.clock.date_of(time) for time in (conflict.start, conflict.end))
    when = ""
    if start and end and start <= end:
        when = f" on {start}" if start == end else f" from {start} to {end}"
    if conflict.crew:
        cause = f"No way was found to fit {names} into the crew's hours{when}, under {rules}."
    elif len(set(culprits.values())) == 1 < len(places):
        cause = f"These rules give {names} different days, but each is about its next visit."
    else:
        cause = f"The rules leave no day for {names}{when}: {rules} cannot hold together."
    return Problem(places[0], cause, "Change or remove one of them.", also=tuple(places[1:]))


def _culprits(conflict: ConflictError, book: Rulebook) -> Iterator[tuple[Place, str]]:
    """Yield the rules that set the ends of the hopeless stretch of days, or that close it."""
    system = book.system
    start, end = conflict.start / system.clock.day, conflict.end / system.clock.day
    end_is_explained = False
    for limit in book.limits:
        ends_it = limit.last <= end + _DAY_MARGIN and limit.last < np.inf
        if np.isin(limit.components, conflict.components).any() and (
            ends_it or limit.first >= start - _DAY_MARGIN
        ):
            end_is_explained |= abs(limit.last - end) < _DAY_MARGIN
            yield limit.place, "Frozen days" if limit.rule == FROZEN else f"the {quote(limit.rule)}"
    for blackout, place in book.blackouts.items():
        applies = blackout.components is None or blackout.components[conflict.components].any()
        if applies and start <= end and blackout.first - 1 < end and blackout.last + 1 > start:
            yield place, "Frozen days" if place.table == "settings" else "the blackout"
    for index in () if end_is_explained else conflict.components[:5]:
        if np.isfinite(system.in_whole_days.max_interval[index]):
            yield system.place(index, "max_interval"), "Max interval"
    week = book.calendar.week
    days = np.arange(
        np.ceil(start - _DAY_MARGIN), min(end + _DAY_MARGIN, start + 7), dtype=np.int64
    )
    if week and not (len(days) and all(week[day % 7] for day in days)) and start <= end:
        yield book.setting("working_days"), "Working days"
    if conflict.crew:
        yield book.setting("crew_hours"), "Crew hours"
