"""Small made-up sites for the tests of exports, and what Replan makes of them."""

from datetime import date

from tests.tables.books import HEADER, TODAY, book
from xlmaint.results.schedules import visits_of
from xlmaint.tables.actions import perform

SETTINGS = f"Setting|Value\nSet-up cost|100\nTime unit|day\nToday|{TODAY}"
METERED = f"{HEADER}|Last maintained|Normal use|Scale in|Meter"
VAN = "30000|2.5|200|1000|2026-09-01|50|meter"


def van(usage=None, components=f"{METERED}\nVan|{VAN}", **sheets):
    return book(Components=components, Usage=usage, **{"Settings": SETTINGS} | sheets)


def readings(*rows):
    """A log of the van, with the steady first months of its faults."""
    steady = ("2026-09-01|41000", "2026-10-01|42500", "2026-11-01|44050", "2026-12-01|45550")
    return "Date|Reading|Reset|Meter\n" + "\n".join(
        "|".join([*row.split("|"), ""][:3]) + "|Van" for row in (*steady, *rows)
    )


def replanned(site):
    return perform("replan", site)


def dates(site):
    visits = visits_of(replanned(site).result)
    return sorted((visit.component, occasion.date) for _, occasion, visit in visits)


def notes(site):
    return [str(each) for each in replanned(site).notes]


def state(site, name="Van"):
    states = (each for system in replanned(site).result.systems for each in system.components)
    return next(each for each in states if each.component == name)


def km_since_visit(site, name="Van"):
    return state(site, name).age * 50


def on(text):
    return date.fromisoformat(text)
