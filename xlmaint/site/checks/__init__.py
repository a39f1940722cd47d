"""Find everything that is wrong with a `Site`, before any planning starts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from xlmaint import limits, records
from xlmaint.problems import Place, Problem, condense
from xlmaint.records import Component, Site
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.checks import (
    components,
    history,
    overrides,
    pace,
    readings,
    sharing,
    tasks,
    usage,
)
from xlmaint.site.checks.context import Context
from xlmaint.site.checks.values import Screen
from xlmaint.site.completion import Completion
from xlmaint.site.usage_log import UsageLog
from xlmaint.wording import quote

Purpose = Literal["solve", "replan", "fit"]
Check = Callable[[Context], Iterable[Problem]]

_TABLES: dict[str, tuple[type, int]] = {
    "components": (Component, limits.MAX_COMPONENTS),
    "usage": (records.Usage, limits.MAX_USAGE_ROWS),
    "history": (records.Event, limits.MAX_HISTORY_ROWS),
    "opportunities": (records.Opportunity, limits.MAX_OPPORTUNITIES),
    "overrides": (records.Override, limits.MAX_OVERRIDES),
    "setups": (records.Setup, limits.MAX_SETUPS),
    "crews": (records.Crew, limits.MAX_CREWS),
}


def check_site(site: Site, purpose: Purpose) -> CheckedSite:
    """Find all errors and notes, and leave out the tables that `purpose` does not use."""
    if misshapen := list(_check_tables(site)):
        return CheckedSite(site, problems=misshapen)
    logs = purpose != "solve" or any(map(_needs_logs, site.components))
    if purpose != "replan":
        site = replace(
            site, opportunities=(), overrides=(), crews=(), usage=site.usage if logs else ()
        )
    screen = Screen(site)
    completion = Completion(screen.site)
    context = Context(completion.site, screen.flawed, dated=purpose == "replan")
    found = [completion.as_typed(p) for check in _checks(purpose, logs) for p in check(context)]
    found += completion.notes() if logs else ()
    if screen.flawed:
        # What is said of a stand-in need not be true of the value that was meant.
        found = [
            problem
            for problem in found
            if problem.severity == "error"
            and screen.flawed.isdisjoint((problem.place, *problem.also))
        ]
    context.problems = condense(screen.problems + found)
    return context


def too_many_rows(name: str, count: int, limit: int) -> tuple[str, str]:
    """Return the cause and the remedy for a table past its limit."""
    return (
        f"{name} has {count:,} rows, and the most that can be planned is {limit:,}.",
        "Split the site into several workbooks, or leave out the oldest rows of a log.",
    )


def _needs_logs(component: Component) -> bool:
    """Tell whether the long-term plan needs dates and usage, to fill one of its blanks."""
    unpaced = component.max_use is not None and component.normal_use is None
    return unpaced or bool(records.blank_parameters(component))


def _checks(purpose: Purpose, logs: bool) -> Iterator[Check]:
    # Names are checked first: later checks keep quiet about those that were probably misspelt.
    yield from (components.check_names, components.check_settings, history.check_history)
    yield from (components.check_scale_units, tasks.check_includes, tasks.check_lives)
    if logs:
        yield from (usage.check_meter_names, usage.check_rows, usage.check_links)
        yield from (readings.check_readings, usage.check_forecasts, usage.check_unused_rows)
        yield from (pace.check_pace, pace.check_standstills)
        yield from (history.check_last_maintained, tasks.check_last_readings)
    if purpose != "fit":
        yield from (components.check_costs, components.check_fit_data)
        yield from (tasks.check_limits, tasks.check_net_costs, sharing.check_setups)
    if purpose == "replan":
        yield from (history.check_ages, components.check_expected_use, tasks.check_holidays)
        yield from (overrides.check_opportunities, overrides.check_overrides)
        yield from (sharing.check_setup_names, sharing.check_crews, sharing.check_trades)


def _check_tables(site: Site) -> Iterator[Problem]:
    for table, (record, limit) in _TABLES.items():
        rows = getattr(site, table)
        wanted = f"Give a list of {record.__name__}(...)."
        if not isinstance(rows, Sequence | UsageLog) or isinstance(rows, str):
            yield Problem(Place(table), f"This is a {type(rows).__name__}, not a list.", wanted)
        elif len(rows) > limit:
            yield Problem(Place(table), *too_many_rows(table.capitalize(), len(rows), limit))
        elif table == "components" and not rows:
            yield Problem(Place(table), "There are no components.", "List at least one.")
        elif not isinstance(rows, UsageLog):
            strays = (at for at, row in enumerate(rows) if not isinstance(row, record))
            if (at := next(strays, None)) is not None:
                yield Problem(Place(table, at), f"{quote(rows[at])} is not such a record.", wanted)
