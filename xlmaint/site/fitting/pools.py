"""Pool the history of like components, as the ages at which they failed and were watched."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlmaint.planning.fitting.likelihood import Observations
from xlmaint.planning.models import MODELS, Failure
from xlmaint.problems import Place, Problem, note
from xlmaint.records import Component, EventKind, ModelName, is_fixed_task, scale_units
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.clock import day_number, has_time
from xlmaint.wording import counted, quote

UNLIKE_USE = 1.5
"""Normal use that differs this many times within a Type is worth a note."""


@dataclass(frozen=True, eq=False)
class Pool:
    """A pool's `members` go by their position in the site, and their `steps` by name."""

    name: str
    model: ModelName
    members: dict[int, Component]
    steps: dict[str, list["Step"]]
    site: CheckedSite

    @property
    def failure(self) -> Failure:
        """Return what becomes of a member that fails."""
        return MODELS[self.model].failure

    @cached_property
    def in_meter_units(self) -> bool:
        """Tell whether ages are pooled in meter units, and not in time at normal use."""
        members = self.members.values()
        wanted = any(member.scale_in == "meter" for member in members)
        return wanted and all(member.normal_use for member in members)

    @cached_property
    def observations(self) -> Observations:
        """Return the ages at which the members failed and were watched, in the pool's unit."""
        return self._lives.observations()

    def units_per_scale(self, member: Component) -> float:
        """Return how many of the pool's units make one of the unit of a member's Scale."""
        return self._per_time(member) / scale_units(member)

    def notes(self) -> Iterator[Problem]:
        """Yield what was left out of the fit, or assumed for it."""
        name = quote(self.name)
        if rows := sorted(self._lives.unaged):
            yield note(
                Place("history", rows[0], "date"),
                f"Left out of the fit of {name}: {counted(len(rows), 'failure')} at an unknown "
                "age, before the first visit on record or after retirement.",
                "Add a preventive row to History for the day it was installed or last renewed.",
            )
        if rows := sorted(self._lives.too_early):
            yield note(
                Place("history", rows[0], "date"),
                f"Left out of the fit of {name}: {counted(len(rows), 'failure')} before "
                "Records begin.",
                "If History is complete from an earlier date, give that as Records begin.",
            )
        if rows := sorted(self._lives.between_visits):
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
    def _lives(self) -> "Lives":
        lives = Lives(self.failure, self.site)
        for at, member in self.members.items():
            lives.follow(at, self.steps.get(member.name, ()), self._per_time(member))
        return lives

    def _per_time(self, member: Component) -> float:
        return (member.normal_use or 1.0) if self.in_meter_units else 1.0


def pools_of(site: CheckedSite) -> list[Pool]:
    """Return the site's pools, in order of first appearance."""
    groups: dict[tuple[str, ModelName, bool], dict[int, Component]] = defaultdict(dict)
    steps = steps_of(site)
    for position, component in enumerate(site.records.components):
        failed = any(step.kind == "failure" for step in steps.get(component.name, ()))
        if not callable(component.model) and (
            failed or component.type or not is_fixed_task(component)
        ):
            # A component without a Type stays apart even from a Type of its own name.
            key = (component.type or component.name, component.model, bool(component.type))
            groups[key][position] = component
    return [Pool(name, model, group, steps, site) for (name, model, _), group in groups.items()]


_ORDER: tuple[EventKind, ...] = ("failure", "preventive", "retired")
_UNTIMED = (0.0, 1.0, 1.0)
"""Without a time of day, a failure comes at the start of its day, and the others at its end."""


class Step(NamedTuple):
    """A step is an event that sorts: by its day, its `turn` within that, and its kind.

    `row` is its position in the history, or −1 if it has none.
    """

    day: int
    turn: float
    rank: int
    time: float
    row: int

    @property
    def kind(self) -> EventKind:
        """Return what happened."""
        return _ORDER[self.rank]


def steps_of(site: CheckedSite) -> dict[str, list[Step]]:
    """Return the events of each component up to today, in order."""
    steps, clock = defaultdict(list), site.clock
    # What an inspection finds is written down after it, so there a time of day tells nothing.
    inspected = {
        each.name
        for each in site.records.components
        if not callable(each.model) and MODELS[each.model].failure == "hidden"
    }
    for name, kind, moment, row in site.service.events():
        rank, is_timed = _ORDER.index(kind), has_time(moment) and name not in inspected
        turn = day_number(moment) % 1 if is_timed and kind != "retired" else _UNTIMED[rank]
        steps[name].append(Step(clock.day_of(moment), turn, rank, clock.time_of(moment), row))
    return {name: _each_visit_once(sorted(events)) for name, events in steps.items()}


def _each_visit_once(steps: list[Step]) -> list[Step]:
    """Leave out a visit without a time of day, such as Last maintained, if its day has one with."""
    timed = {step.day for step in steps if step.kind == "preventive" and step.turn < 1}
    return [s for s in steps if s.kind != "preventive" or s.turn < 1 or s.day not in timed]


class Lives:
    """Lives gather the ages of `Observations`, by following one component after another.

    `unaged`, `too_early` and `between_visits` are rows of the history: failures that had to be
    left out, those before the records begin, and those of an inspected component that are not
    dated on a visit. A *reading* is a component's cumulative wear at an event. It leaves out extra
    age, which is a judgement and no measure.
    """

    def __init__(self, failure: Failure, site: CheckedSite) -> None:
        self._site = site
        self._inspected, self._replaced = failure == "hidden", failure != "patched up"
        self._ages: dict[str, list[float]] = {each.name: [] for each in fields(Observations)}
        # These are the stretches that end with nobody having looked at the component.
        self._running: dict[str, list[float]] = {"starts": [], "ends": []}
        self.unaged: list[int] = []
        self.too_early: list[int] = []
        self.between_visits: list[int] = []
        # These are the readings at which it was last as good as new, and from which it is watched.
        self._born: float | None = None
        self._watched = 0.0
        self._unit, self._records_begin = 1.0, -math.inf

    def follow(self, position: int, steps: Sequence[Step], unit: float) -> None:
        """Add the lives of one component, with each age multiplied by `unit`."""
        use, age = self._site.use[position], self._site.measured_ages[position]
        self._born, self._unit, retired = None, unit, False
        if self._site.last_visits[position] is None and age is not None and len(use.times):
            # With no visit on record the meter tells the age, from where its log begins.
            self._born, self._watched = -age, max(float(use.worn(use.times[0])), -age)
        visits = {step.day for step in steps if step.kind == "preventive"}
        # A row without a time of day must not put a visit before that day's failure.
        times = np.maximum.accumulate([*(step.time for step in steps), 0.0])
        *worn, today = use.worn(times).tolist()
        records, clock = self._site.records, self._site.clock
        begin = records.settings_of(records.components[position].system).records_begin
        self._records_begin = float(use.worn(clock.time_of(begin))) if begin else -math.inf
        for step, reading in zip(steps, worn, strict=True):
            if step.kind == "failure" and begin and step.day < clock.day_of(begin):
                self.too_early.append(step.row)
            elif step.kind == "failure":
                self._fail(reading, step.row, on_visit=step.day in visits)
            else:
                retired = step.kind == "retired"
                self._close(reading, self._running if retired else self._ages)
            if retired:
                self._born = None
            elif step.kind == "preventive" or self._replaced:
                self._born = self._watched = reading
        self._close(today, self._running)

    def observations(self) -> Observations:
        """Return all the ages. What nobody has looked at tells nothing, if failures are hidden."""
        hidden = self._inspected and (self._ages["found"] or not self.between_visits)
        running = {} if hidden else self._running
        ages = {name: np.array(each + running.get(name, [])) for name, each in self._ages.items()}
        return Observations(**ages)

    def _fail(self, reading: float, row: int, *, on_visit: bool) -> None:
        age = self._age(reading)
        if self._born is None or reading < self._watched:
            self.unaged.append(row)
        elif age == 0 or (self._inspected and on_visit):
            # It had failed by now; and a failure at no age at all came within a day.
            self._ages["found"].append((age or self._site.clock.day) * self._unit)
        else:
            self._ages["failures"].append(age * self._unit)
            self.between_visits += [row] if self._inspected else []
            if self._replaced:
                self._close(reading, self._ages)

    def _close(self, reading: float, ages: dict[str, list[float]]) -> None:
        # An inspection finds a failure whenever it came, so only the inspection must be on record.
        whole = self._inspected and reading >= self._records_begin
        watched = self._watched if whole else max(self._watched, self._records_begin)
        start, end = self._age(watched), self._age(reading)
        if end > start:
            ages["ends"].append(end * self._unit)
            ages["starts"] += [start * self._unit] if start else []

    def _age(self, reading: float) -> float:
        age = 0.0 if self._born is None else reading - self._born
        return age if age > 1e-9 * self._site.clock.day else 0.0
