"""Find everything that is wrong with a `Site`, before any planning starts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from xlmaint import limits, records
from xlmaint.problems import Place, Problem, condense
from xlmaint.records import Component, Site
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.checks import components, history, overrides, readings, usage
from xlmaint.site.checks.context import Context
from xlmaint.site.checks.values import Screen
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
}


def check_site(site: Site, purpose: Purpose) -> CheckedSite:
    """Find all errors and notes, and leave out the tables that `purpose` does not use."""
    if misshapen := list(_check_tables(site)):
        return CheckedSite(site, problems=misshapen)
    # The long-term plan needs dates and usage only to fit blanks.
    logs = purpose != "solve" or any(map(records.blank_parameters, site.components))
    if purpose != "replan":
        site = replace(site, opportunities=(), overrides=(), usage=site.usage if logs else ())
    screen = Screen(site)
    context = Context(screen.site, screen.flawed, dated=purpose == "replan")
    found = [problem for check in _checks(purpose, logs) for problem in check(context)]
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


def _checks(purpose: Purpose, logs: bool) -> Iterator[Check]:
    # Names are checked first: later checks keep quiet about those that were probably misspelt.
    yield from (components.check_names, components.check_settings, history.check_history)
    yield components.check_scale_units
    if logs:
        yield from (usage.check_meter_names, usage.check_rows, usage.check_links)
        yield from (readings.check_readings, usage.check_forecasts, usage.check_unused_rows)
        yield history.check_last_maintained
    if purpose != "fit":
        yield from (components.check_costs, components.check_fit_data)
    if purpose == "replan":
        yield from (history.check_ages, components.check_expected_use)
        yield from (overrides.check_opportunities, overrides.check_overrides)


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
