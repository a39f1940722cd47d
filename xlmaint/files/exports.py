"""Write a schedule for other programs: a calendar, work orders, or a workbook of values."""

import csv
import hashlib
import io
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from xlmaint.files.report_workbook import report_workbook
from xlmaint.records import Event as Record
from xlmaint.results.schedules import Activity, Occasion, Schedule
from xlmaint.tables.grid import Cell
from xlmaint.tables.write.plan_sheets import plan_table
from xlmaint.tables.write.schedule_sheets import schedule_table
from xlmaint.wording import listed, printable

if TYPE_CHECKING:
    from icalendar import Component, Event

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CANCELLED = "Cancelled: "
_UID_SUFFIX = "@xlmaint"
_FIRST_EXPORT = datetime(2026, 1, 1, tzinfo=UTC)


def values_workbook(schedule: Schedule) -> bytes:
    """Return a workbook of the schedule, the plan and the spending, as plain values."""
    plan = plan_table(schedule.plan)
    plan = [[*plan[0], "Time unit"], *([*row, schedule.plan.time_unit] for row in plan[1:])]
    spending: list[list[Cell]] = [["Month", "System", "Set-ups", "Preventive work", "Failures"]]
    spending += [
        [f"{each.month:%Y-%m}", system.system, each.setups, each.preventive, each.failures]
        for system in schedule.systems
        for each in system.spending
    ]
    tables = {"Schedule": schedule_table(schedule), "Long-term plan": plan, "Spending": spending}
    return report_workbook(tables)


def work_orders(schedule: Schedule, *, verbatim: bool) -> bytes:
    """Return a CSV file. Unless `verbatim`, text that could run as a formula gets an apostrophe."""

    def field(cell: Cell) -> object:
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
        return f"'{cell}" if risky and not verbatim else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(field, row) for row in schedule_table(schedule))
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    return text.getvalue().encode("utf-8-sig")


def calendar(
    schedule: Schedule, history: Iterable[Record], *, site: str, previous: bytes, now: datetime
) -> bytes:
    """Return a calendar with an all-day event for each visit.

    An event's identity is its component and the number of its visit, counting those in `history`.
    So a new import moves what is planned, and leaves what is done. What the `previous` export had
    and is neither of these is cancelled.
    """
    from icalendar import Calendar

    done = Counter(each.component for each in history if each.event == "preventive")
    finished = {_uid(site, name, at + 1) for name, count in done.items() for at in range(count)}
    events: dict[str, Component] = {
        _uid(site, each.component, done[each.component] + each.visit): _event(
            site, system.system, occasion, each
        )
        for system in schedule.systems
        for occasion in system.occasions
        for each in occasion.activities
    }
    sequence = int((now - _FIRST_EXPORT).total_seconds())
    for old in _our_events(previous):
        sequence = max(sequence, int(old.get("sequence", 0)) + 1)
        if str(old["uid"]) not in events and str(old["uid"]) not in finished:
            # Outlook may show a cancelled event like any other.
            title = str(old.pop("summary", "")).removeprefix(_CANCELLED)
            old.add("summary", _CANCELLED + title)
            old["status"] = "CANCELLED"
            events[str(old["uid"])] = old
    result = Calendar()
    result.add("prodid", "-//xlmaint//schedule//EN")
    result.add("version", "2.0")
    result.add("method", "PUBLISH")
    stamps = {"sequence": max(sequence, 0), "dtstamp": now, "last-modified": now}
    for uid, event in events.items():
        for name, value in {"uid": uid, **stamps}.items():
            event.pop(name, None)
            event.add(name, value)
        result.add_component(event)
    data: bytes = result.to_ical()
    return data


def _uid(site: str, component: str, visit: int) -> str:
    identity = "\0".join([site, component, str(visit)])
    return hashlib.sha256(identity.encode()).hexdigest()[:32] + _UID_SUFFIX


def _event(site: str, system: str, occasion: Occasion, visit: Activity) -> "Event":
    from icalendar import Event

    event = Event()
    event.add("summary", f"Maintain {printable(visit.component)}")
    shared = listed([each.name for each in occasion.setups if each.shared])
    remarks = [visit.warning, visit.reason, shared and f"Needs {shared}"]
    event.add("description", printable(". ".join(filter(None, remarks))))
    if place := ", ".join(filter(None, (site, system))):
        event.add("location", printable(place))
    event.add("dtstart", occasion.date)
    event.add("duration", (visit.last_date or occasion.date) - occasion.date + timedelta(days=1))
    event.add("status", "CONFIRMED")
    event.add("transp", "TRANSPARENT")
    return event


def _our_events(data: bytes) -> Iterator["Component"]:
    from icalendar import Calendar

    try:
        events = Calendar.from_ical(data).walk("VEVENT") if data else []
    except ValueError:
        return
    yield from (event for event in events if str(event.get("uid", "")).endswith(_UID_SUFFIX))
