"""From a component's history and usage log to the ages at which it failed and was watched."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlmaint.planning.fitting.likelihood import Observations
from xlmaint.records import Component, EventKind, Site
from xlmaint.site.clock import Clock
from xlmaint.site.wear import Wear

# The order of events within one day: a failure on the day of a visit comes first.
_ORDER: tuple[EventKind, ...] = ("failure", "preventive", "retired")


class Step(NamedTuple):
    """An event, in sorting order. `row` is its position in the history, and −1 if it has none."""

    day: int
    rank: int
    time: float
    row: int

    @property
    def kind(self) -> EventKind:
        return _ORDER[self.rank]


@dataclass
class Lives:
    """Ages as in `Observations`. `running` are ends at which nobody looked at the component.

    `unaged` and `between_visits` are rows of the history: failures that had to be left out, and
    those of an inspected component that are not dated on a visit.
    """

    failures: list[float] = field(default_factory=list)
    found: list[float] = field(default_factory=list)
    ends: list[float] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    running: list[tuple[float, float]] = field(default_factory=list)
    unaged: list[int] = field(default_factory=list)
    between_visits: list[int] = field(default_factory=list)


def steps_of(site: Site, clock: Clock) -> dict[str, list[Step]]:
    """The events of each component up to today, in order."""
    dated = [
        (event.component, event.date, event.event, row) for row, event in enumerate(site.history)
    ]
    dated += [
        (component.name, component.last_maintained, "preventive", -1)
        for component in site.components
        if component.last_maintained
    ]
    steps: dict[str, list[Step]] = defaultdict(list)
    for name, moment, kind, row in dated:
        if moment.toordinal() <= clock.today.toordinal():
            steps[name].append(
                Step(moment.toordinal(), _ORDER.index(kind), clock.time_of(moment), row)
            )
    return {name: sorted(events) for name, events in steps.items()}


def lives_of(component: Component, steps: Sequence[Step], wear: Wear, clock: Clock) -> Lives:
    """`wear` must not include extra age, which is a judgement and no measure of use."""
    walk = _Walk(component.model, shortest=1 / clock.days_per_unit)
    if wear.last_visit is None and wear.age is not None and len(wear.use.times):
        # With no visit on record the meter tells the age, from where its log begins.
        walk.await_meter(float(wear.use.worn(wear.use.times[0])), born=-wear.age)
    visits = {step.day for step in steps if step.kind == "preventive"}
    # A row without a time of day must not put a visit before that day's failure.
    times = np.maximum.accumulate([*(step.time for step in steps), 0.0])
    *worn, today = wear.use.worn(times).tolist()
    for step, reading in zip(steps, worn, strict=True):
        if step.kind == "failure":
            walk.fail(reading, step.row, on_visit=step.day in visits)
        elif step.kind == "preventive":
            walk.renew(reading)
        else:
            walk.retire(reading)
    walk.retire(today)
    return walk.lives


def pool(parts: Iterable[tuple[Lives, float]], *, hidden: bool) -> Observations:
    """Join the lives of several components, each multiplied into a common unit.

    Where failures are `hidden`, a component that nobody has looked at may well have failed, so the
    time since its last visit tells nothing.
    """
    columns: dict[str, list[float]] = {"failures": [], "found": [], "ends": [], "starts": []}
    for lives, factor in parts:
        for name, column in columns.items():
            column += [age * factor for age in getattr(lives, name)]
        for start, end in () if hidden else lives.running:
            columns["ends"].append(end * factor)
            columns["starts"] += [start * factor] if start else []
    return Observations(**{name: np.array(column) for name, column in columns.items()})


class _Walk:
    """Follows one component through its events. A *reading* is its cumulative wear at one."""

    def __init__(self, model: object, shortest: float) -> None:
        self.lives = Lives()
        self._inspected, self._replaced = model == "inspection", model != "minimal repair"
        self._shortest = shortest
        # The readings at which it was last as good as new, and from which it has been watched.
        self._born: float | None = None
        self._watched = 0.0
        self._retired = False

    def await_meter(self, first_reading: float, born: float) -> None:
        self._born, self._watched = born, max(first_reading, born)

    def fail(self, reading: float, row: int, *, on_visit: bool) -> None:
        if self._born is None or reading < self._watched:
            self.lives.unaged.append(row)
        elif self._age(reading) == 0 or (self._inspected and on_visit):
            # It had failed by now; and a failure at no age at all came within a day.
            self.lives.found.append(self._age(reading) or self._shortest)
        else:
            self.lives.failures.append(self._age(reading))
            self.lives.between_visits += [row] if self._inspected else []
            if self._replaced:
                self._close(reading)
        if self._replaced and not self._retired:
            self._born = self._watched = reading

    def renew(self, reading: float) -> None:
        self._close(reading)
        self._born = self._watched = reading
        self._retired = False

    def retire(self, reading: float) -> None:
        if self._is_watched(reading):
            self.lives.running.append((self._age(self._watched), self._age(reading)))
        self._born, self._retired = None, True

    def _close(self, reading: float) -> None:
        if self._is_watched(reading):
            self.lives.ends.append(self._age(reading))
            if start := self._age(self._watched):
                self.lives.starts.append(start)

    def _is_watched(self, reading: float) -> bool:
        return self._age(reading) > self._age(self._watched)

    def _age(self, reading: float) -> float:
        age = 0.0 if self._born is None else reading - self._born
        return age if age > 1e-9 * self._shortest else 0.0
