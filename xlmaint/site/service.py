"""Find what the records say was done to each component, up to and including today."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from xlmaint.problems import Place
from xlmaint.records import Site
from xlmaint.site.clock import day_number


class Fact(NamedTuple):
    """A fact is a date, and the place in the input that gives it."""

    date: date
    place: Place


class Service:
    """The service record has last visits, retirements and findings, each by component name.

    A finding is the position of an `extra age` override that has come to pass.
    """

    def __init__(self, site: Site, today: date) -> None:
        self.last_visits: dict[str, Fact] = {}
        self.retirements: dict[str, Fact] = {}
        self.findings: dict[str | None, list[int]] = defaultdict(list)
        last_day = today.toordinal()
        for position, component in enumerate(site.components):
            if (visit := component.last_maintained) and visit.toordinal() <= last_day:
                place = Place("components", position, "last_maintained")
                self.last_visits[component.name] = Fact(visit, place)
        for position, event in enumerate(site.history):
            if event.event == "failure" or event.date.toordinal() > last_day:
                continue
            latest = self.last_visits if event.event == "preventive" else self.retirements
            known = latest.get(event.component)
            if known is None or day_number(event.date) > day_number(known.date):
                latest[event.component] = Fact(event.date, Place("history", position, "date"))
        for position, override in enumerate(site.overrides):
            if override.rule == "extra age" and override.date.toordinal() <= last_day:
                self.findings[override.component].append(position)

    def is_retired(self, name: str) -> bool:
        """Tell whether a component is out of service. A visit on a later day puts it back."""
        retirement = self.retirements.get(name)
        return retirement is not None and self.since_last_visit(name, retirement.date, 0)

    def since_last_visit(self, name: str, moment: date, days: int = 1) -> bool:
        """Tell whether `moment` is at least `days` calendar days after its last visit, if any."""
        visit = self.last_visits.get(name)
        return visit is None or moment.toordinal() >= visit.date.toordinal() + days
