"""Components that share their history for fitting: those of one Type and one model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from xlmaint.planning.fitting.likelihood import Observations
from xlmaint.problems import Place, Problem
from xlmaint.records import Component, ModelName, Site
from xlmaint.site.clock import Clock
from xlmaint.site.fitting.lives import Lives, Step, lives_of, pool, steps_of
from xlmaint.site.wear import Wear, wear_of
from xlmaint.wording import counted, note, quote

# Normal use that differs this many times within a Type is worth a note.
UNLIKE_USE = 1.5


@dataclass(frozen=True, eq=False)
class Pool:
    """`members` are the components, by their position in the site."""

    name: str
    model: ModelName
    members: dict[int, Component]
    steps: dict[str, list[Step]]
    wear: Sequence[Wear]
    clock: Clock

    @cached_property
    def in_meter_units(self) -> bool:
        """Whether ages are pooled in meter units, and not in time at normal use."""
        members = self.members.values()
        wanted = any(member.scale_in == "meter" for member in members)
        return wanted and all(member.normal_use for member in members)

    @cached_property
    def observations(self) -> Observations:
        parts = [(lives, self._per_time(self.members[at])) for at, lives in self._lives.items()]
        dated = any(lives.between_visits for lives in self._lives.values())
        found = any(lives.found for lives in self._lives.values())
        return pool(parts, hidden=self.model == "inspection" and (found or not dated))

    def units_per_scale(self, member: Component) -> float:
        """How many of the pool's units make one of the unit that `member` has its Scale in."""
        return self._per_time(member) / meter_units(member)

    def notes(self) -> Iterator[Problem]:
        name = quote(self.name)
        if rows := sorted(row for lives in self._lives.values() for row in lives.unaged):
            yield note(
                Place("history", rows[0], "date"),
                f"Left out of the fit of {name}: {counted(len(rows), 'failure')} at an unknown "
                "age, before the first visit on record or after retirement.",
                "Add a preventive row to History for the day it was installed or last renewed.",
            )
        if rows := sorted(row for lives in self._lives.values() for row in lives.between_visits):
            yield note(
                Place("history", rows[0], "date"),
                f"{name} is inspected, yet has {counted(len(rows), 'failure')} not on the day of a "
                "visit: taken to have happened, and been put right, on the date given.",
                "If a failure was only found on that date, add a preventive row for the same day.",
            )
        uses = {member.normal_use: at for at, member in self.members.items() if member.normal_use}
        if uses and not self.in_meter_units and max(uses) > UNLIKE_USE * min(uses):
            yield note(
                Place("components", uses[max(uses)], "normal_use"),
                f"Normal use differs within {name}, whose ages are pooled as time at normal use.",
                'If they wear by what the meter counts, set Scale in to "meter" for all of them.',
                Place("components", uses[min(uses)], "normal_use"),
            )

    @cached_property
    def _lives(self) -> dict[int, Lives]:
        return {
            at: lives_of(member, self.steps.get(member.name, ()), self.wear[at], self.clock)
            for at, member in self.members.items()
        }

    def _per_time(self, member: Component) -> float:
        return (member.normal_use or 1.0) if self.in_meter_units else 1.0


def meter_units(component: Component) -> float:
    """How many units of its Scale make one time unit at normal use."""
    return (component.normal_use or 1.0) if component.scale_in == "meter" else 1.0


def pools_of(site: Site, clock: Clock, wear: Sequence[Wear] = ()) -> list[Pool]:
    """In order of first appearance. Pass `wear` if it is known, to save working it out again."""
    if not wear or any(override.rule == "extra age" for override in site.overrides):
        wear = wear_of(replace(site, overrides=()), clock)
    groups: dict[tuple[str, ModelName, bool], dict[int, Component]] = defaultdict(dict)
    for position, component in enumerate(site.components):
        if not callable(component.model):
            # A component without a Type stays apart even from a Type of its own name.
            key = (component.type or component.name, component.model, bool(component.type))
            groups[key][position] = component
    steps = steps_of(site, clock)
    return [
        Pool(name, model, group, steps, wear, clock) for (name, model, _), group in groups.items()
    ]
