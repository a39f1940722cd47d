"""Find what the records say was done to each component, up to and including today."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from xlmaint.planning.models import restarts_under
from xlmaint.problems import Place
from xlmaint.records import EventKind, Site
from xlmaint.site.clock import day_number


class Fact(NamedTuple):
    """A fact is a date, and the place in the input that gives it."""

    date: date
    place: Place


class Service:
    """The service record has last visits, retirements and findings, each by component name.

    A visit to a service is also one to each of its `jobs`. A finding is the position of an
    `extra age` override that has come to pass.
    """

    def __init__(self, site: Site, today: date, jobs: Mapping[str, Sequence[str]]) -> None:
        self._site, self._last_day = site, today.toordinal()
        self.last_visits: dict[str, Fact] = {}
        self.retirements: dict[str, Fact] = {}
        self.findings: dict[str | None, list[int]] = defaultdict(list)
        self._for_good: set[str] = set()
        restarting = {each.name for each in site.components if restarts_under(each.model)}
        for name, kind, moment, table, row in self._recorded():
            if kind != "failure" or name in restarting:
                _keep_later(
                    self.retirements if kind == "retired" else self.last_visits,
                    name,
                    moment,
                    table,
                    row,
                )
        for position, component in enumerate(site.components):
            if component.retires and component.retires.toordinal() <= self._last_day:
                place = Place("components", position, "retires")
                self.retirements[component.name] = Fact(component.retires, place)
                self._for_good.add(component.name)
        gone = {name: fact.date for name, fact in self.retirements.items() if self.is_retired(name)}
        self._as_parts = [
            (job, kind, moment, table, row)
            for name, kind, moment, table, row in (self._recorded() if jobs else ())
            for job in (jobs.get(name, ()) if kind == "preventive" else ())
            if job not in gone or moment.toordinal() < gone[job].toordinal()
        ]
        for name, _, moment, table, row in self._as_parts:
            _keep_later(self.last_visits, name, moment, table, row)
        for position, override in enumerate(site.overrides):
            if override.rule == "extra age" and override.date.toordinal() <= self._last_day:
                self.findings[override.component].append(position)

    def events(self) -> Iterator[tuple[str, EventKind, date, int]]:
        """Yield all that happened to each component, with its row of History or else −1."""
        for name, kind, moment, table, row in (*self._recorded(), *self._as_parts):
            yield name, kind, moment, row if table == "history" else -1
        for name in self._for_good:
            yield name, "retired", self.retirements[name].date, -1

    def is_retired(self, name: str) -> bool:
        """Tell whether a component is out of service. A later visit undoes a row of History."""
        retirement = self.retirements.get(name)
        if retirement is None or name in self._for_good:
            return retirement is not None
        return self.since_last_visit(name, retirement.date, 0)

    def since_last_visit(self, name: str, moment: date, days: int = 1) -> bool:
        """Tell whether `moment` is at least `days` calendar days after its last visit, if any."""
        visit = self.last_visits.get(name)
        return visit is None or moment.toordinal() >= visit.date.toordinal() + days

    def _recorded(self) -> Iterator[tuple[str, EventKind, date, str, int]]:
        for row, component in enumerate(self._site.components):
            if (visit := component.last_maintained) and visit.toordinal() <= self._last_day:
                yield component.name, "preventive", visit, "components", row
        for row, event in enumerate(self._site.history):
            if event.date.toordinal() <= self._last_day:
                yield event.component, event.event, event.date, "history", row


def _keep_later(latest: dict[str, Fact], name: str, moment: date, table: str, row: int) -> None:
    known = latest.get(name)
    if known is None or day_number(moment) > day_number(known.date):
        field = "date" if table == "history" else "last_maintained"
        latest[name] = Fact(moment, Place(table, row, field))
