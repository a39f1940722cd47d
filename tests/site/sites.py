"""Small sites for the tests of checks and ages. The time unit is a day, and `day(0)` is today."""

from dataclasses import replace
from datetime import datetime, timedelta

from xlmaint.records import Component, Settings, Site, Usage
from xlmaint.site.checks import check_site


def day(offset):
    moment = datetime(2027, 1, 4) + timedelta(days=offset)
    return moment.date() if offset % 1 == 0 else moment


SETTINGS = Settings(setup_cost=100, time_unit="day", today=day(0))


def pump(name="Pump", **fields):
    usual = Component(name, 80, 2, 105, 92, last_maintained=day(-20), normal_use=10)
    return replace(usual, **fields)


def site(*components, settings=SETTINGS, **tables):
    components = components or (pump(),)
    if "usage" not in tables:
        # Without a log, the usual Normal use would only earn a note.
        components = [replace(c, normal_use=None) if c.normal_use == 10 else c for c in components]
    return Site(components=components, settings=settings, **tables)


def log(measure, *rows, meter="Pump"):
    """Rows of (day, value), or (day, value, True) for a reset."""
    return [
        Usage(day(offset), meter, reset=bool(reset), **{measure: value})
        for offset, value, *reset in rows
    ]


def checked(*components, purpose="replan", **tables):
    return check_site(site(*components, **tables), purpose)


def errors(site, purpose="replan"):
    return [str(each) for each in check_site(site, purpose).problems if each.severity == "error"]


def notes(site, purpose="replan"):
    assert errors(site, purpose) == []
    return [str(each) for each in check_site(site, purpose).problems]
