"""Work out once what the checks share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmaint.planning.arrays import Bools
from xlmaint.problems import Place, Problem, note
from xlmaint.records import Component, meter_name, runs_on_meter
from xlmaint.site.checked_site import CheckedSite
from xlmaint.wording import Speller, listed, quote


@dataclass(eq=False)
class Context(CheckedSite):
    """The context is a site while it is being checked. Its `flawed` places hold stand-ins."""

    flawed: set[Place]
    dated: bool

    @cached_property
    def by_name(self) -> dict[str, Component]:
        """Return the first component of each name."""
        return {component.name: component for component in reversed(self.records.components)}

    @cached_property
    def systems(self) -> dict[str, None]:
        """Return the names of the systems, in order."""
        return dict.fromkeys(component.system for component in self.records.components)

    @cached_property
    def component_speller(self) -> Speller:
        """Return what guesses the component that was meant, and remembers its guesses."""
        return Speller(self.by_name)

    @cached_property
    def meter_speller(self) -> Speller:
        """Return what guesses the meter that was meant, and remembers its guesses."""
        return Speller(map(meter_name, self.records.components))

    @cached_property
    def counting_meters(self) -> Bools:
        """Tell which meters have a reading or an amount, even a faulty one, by today."""
        log = self.meters.log
        later = np.isfinite(log.days) & (log.days >= self.clock.today.toordinal() + 1)
        counts = ~(np.isnan(log.reading) & np.isnan(log.amount)) & ~later
        return np.bincount(log.meters[counts], minlength=len(log.names)) > 0

    @cached_property
    def log_is_garbled(self) -> bool:
        """Tell whether some row may hold a reading of a meter that seems to have none."""
        log = self.meters.log
        return "" in log.names or bool(np.isinf(log.factor).any())

    def is_metered(self, component: Component) -> bool:
        """Tell whether a component is aged by a meter that has counted anything by today."""
        meter = self.meters.code_of(component) if runs_on_meter(component) else None
        return meter is not None and bool(self.counting_meters[meter])

    def is_flawed(self, table: str, field: str) -> bool:
        """Tell whether any value in a column is a stand-in."""
        return (table, field) in self._flawed_columns

    def unknown_component(self, place: Place, name: str, rows: int = 1) -> Iterator[Problem]:
        """Yield an error if no component has this name, which so many `rows` give."""
        if name and name not in self.by_name and any(self.by_name):
            count = f" ({rows:,} rows name it)" if rows > 1 else ""
            yield Problem(
                place,
                f"No component is called {quote(name)}{count}.{self.component_speller.hint(name)}",
                "Correct the name, add it to Components, or say on Mapping what it means.",
            )

    def unknown_system(self, place: Place, system: str) -> Iterator[Problem]:
        """Yield an error if no component is in a system of this name."""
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
        """Yield one note about several components, whose names replace {} in `cause`."""
        if positions:
            names = listed([quote(self.records.components[at].name) for at in positions], most=5)
            yield note(Place("components", positions[0], field), cause.replace("{}", names), remedy)

    @cached_property
    def _flawed_columns(self) -> set[tuple[str, str | None]]:
        return {(place.table, place.field) for place in self.flawed}
