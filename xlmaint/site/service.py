"""What the records say was done to each component, up to and including today."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from xlmaint.problems import Place
from xlmaint.records import Site
from xlmaint.site.clock import Clock, day_number


@dataclass(frozen=True)
class Fact:
    """A date, and the place in the input that gives it."""

    date: date
    place: Place


@dataclass
class Service:
    """`findings` are the positions of the `extra age` overrides that have come to pass."""

    last_visit: Fact | None = None
    retirement: Fact | None = None
    findings: list[int] = field(default_factory=list)

    @property
    def retired(self) -> bool:
        """A visit on a later day puts a retired component back in service."""
        return self.retirement is not None and self.since_last_visit(self.retirement.date, 0)

    def since_last_visit(self, moment: date, days: int = 1) -> bool:
        """Whether `moment` is at least `days` calendar days after the last visit, if any."""
        visit = self.last_visit
        return visit is None or moment.toordinal() >= visit.date.toordinal() + days


def planned_positions(services: Sequence[Service]) -> list[int]:
    """The components in service; or all, so that a fleet that is gone still shows its best plan."""
    in_service = [at for at, service in enumerate(services) if not service.retired]
    return in_service or list(range(len(services)))


def service_of(site: Site, clock: Clock) -> list[Service]:
    """One for each component. Whatever is dated after today has not happened yet."""
    today = clock.today.toordinal()
    services: dict[str, Service] = defaultdict(Service)
    for position, component in enumerate(site.components):
        if (visit := component.last_maintained) and visit.toordinal() <= today:
            place = Place("components", position, "last_maintained")
            services[component.name].last_visit = Fact(visit, place)
    for position, event in enumerate(site.history):
        if event.event == "failure" or event.date.toordinal() > today:
            continue
        service = services[event.component]
        kind = "last_visit" if event.event == "preventive" else "retirement"
        known: Fact | None = getattr(service, kind)
        if known is None or day_number(event.date) > day_number(known.date):
            setattr(service, kind, Fact(event.date, Place("history", position, "date")))
    for position, override in enumerate(site.overrides):
        if override.rule == "extra age" and override.date.toordinal() <= today:
            services[override.component or ""].findings.append(position)
    return [services[component.name] for component in site.components]
