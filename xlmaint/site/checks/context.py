"""What the checks on a screened site share, each part worked out once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools
from xlmaint.problems import Place, Problem
from xlmaint.records import Component, Site
from xlmaint.site.clock import Clock
from xlmaint.site.meters import Meters, meter_name
from xlmaint.site.service import Service, planned_positions, service_of
from xlmaint.wording import Speller, listed, note, quote


@dataclass
class Context:
    """`flawed` places hold stand-ins."""

    site: Site
    flawed: set[Place]
    dated: bool

    @cached_property
    def clock(self) -> Clock:
        return Clock.of(self.site.settings)

    @cached_property
    def services(self) -> list[Service]:
        return service_of(self.site, self.clock)

    @cached_property
    def meters(self) -> Meters:
        return Meters(self.site, self.clock)

    @cached_property
    def in_service(self) -> list[tuple[int, Component]]:
        """The components that are planned, with their positions."""
        return [(at, self.site.components[at]) for at in planned_positions(self.services)]

    @cached_property
    def by_name(self) -> dict[str, Component]:
        return {component.name: component for component in reversed(self.site.components)}

    @cached_property
    def systems(self) -> dict[str, None]:
        return dict.fromkeys(component.system for component in self.site.components)

    @cached_property
    def component_speller(self) -> Speller:
        return Speller(self.by_name)

    @cached_property
    def meter_speller(self) -> Speller:
        return Speller(map(meter_name, self.site.components))

    @cached_property
    def counting_meters(self) -> Bools:
        """Which meters have a reading or an amount, even a faulty one, by today."""
        log = self.meters.log
        later = np.isfinite(log.days) & (log.days >= self.clock.today.toordinal() + 1)
        counts = ~(np.isnan(log.reading) & np.isnan(log.amount)) & ~later
        return np.bincount(log.meters[counts], minlength=len(log.names)) > 0

    @cached_property
    def log_is_garbled(self) -> bool:
        """Whether some row may hold a reading of a meter that seems to have none."""
        log = self.meters.log
        return "" in log.names or bool(np.isinf(log.factor).any())

    def is_metered(self, component: Component) -> bool:
        meter = self.meters.code_of(component)
        return meter is not None and bool(self.counting_meters[meter])

    def is_flawed(self, table: str, field: str) -> bool:
        """Whether any value in that column is."""
        return (table, field) in self._flawed_columns

    def unknown_component(self, place: Place, name: str, rows: int = 1) -> Iterator[Problem]:
        if name and name not in self.by_name and any(self.by_name):
            count = f" ({rows:,} rows name it)" if rows > 1 else ""
            yield Problem(
                place,
                f"No component is called {quote(name)}{count}.{self.component_speller.hint(name)}",
                "Correct the name, add it to Components, or say on Mapping what it means.",
            )

    def unknown_system(self, place: Place, system: str) -> Iterator[Problem]:
        if system and system not in self.systems and not self.is_flawed("components", "system"):
            hint = Speller(self.systems).hint(system)
            yield Problem(
                place,
                f"No component is in a system called {quote(system)}.{hint}",
                "Use a name from the System column of Components, or leave it blank for all.",
            )

    def note_on(
        self, positions: Sequence[int], field: str, cause: str, remedy: str = ""
    ) -> Iterator[Problem]:
        """One note about several components, whose names take the place of {} in `cause`."""
        if positions:
            names = listed([quote(self.site.components[at].name) for at in positions], most=5)
            yield note(Place("components", positions[0], field), cause.replace("{}", names), remedy)

    @cached_property
    def _flawed_columns(self) -> set[tuple[str, str | None]]:
        return {(place.table, place.field) for place in self.flawed}
