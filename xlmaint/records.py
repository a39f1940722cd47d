"""What a planner knows, as plain values: one class for each input sheet."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from xlmaint.planning.arrays import Floats

ModelName = Literal["minimal repair", "block replacement", "inspection"]
TimeUnit = Literal["hour", "day", "week", "month", "year"]
PolicyName = Literal["paper", "adaptive", "long-term"]
Shift = Literal["short-term", "long-term"]
EventKind = Literal["preventive", "failure", "retired"]
Rule = Literal["pin", "not before", "not after", "blackout", "set-up cost", "extra age"]


@dataclass(frozen=True, slots=True)
class Component:
    """Something that is maintained.

    `scale` and `shape` are Weibull's λ and β; None means "fit it from the history". `model` may
    be your own M(x) instead of a name: a function from an array of ages to the expected
    deterioration cost up to each. Scale, shape and repair cost are then not used.
    """

    name: str
    scale: float | None = None
    shape: float | None = None
    preventive_cost: float | None = None
    repair_cost: float | None = None
    _: KW_ONLY
    system: str = ""
    model: ModelName | Callable[[Floats], Floats] = "minimal repair"
    type: str | None = None
    last_maintained: datetime.date | None = None
    meter: str | None = None
    normal_use: float | None = None
    scale_in: Literal["time", "meter"] = "time"
    expected_use: float | None = None
    max_interval: float | None = None
    hours: float | None = None


@dataclass(frozen=True, slots=True)
class Usage:
    """One row of a meter's log: a cumulative `reading`, an `amount` used, or a use `factor`."""

    date: datetime.date
    meter: str
    _: KW_ONLY
    reading: float | None = None
    amount: float | None = None
    factor: float | None = None
    reset: bool = False


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happened to a component."""

    date: datetime.date
    component: str
    event: EventKind
    _: KW_ONLY
    cost: float | None = None


@dataclass(frozen=True, slots=True)
class Opportunity:
    """A date, or a window up to `until`, on which the set-up costs only `setup_cost`.

    A blank `system` means every system, and no `components` means all of them.
    """

    date: datetime.date
    name: str = ""
    _: KW_ONLY
    until: datetime.date | None = None
    setup_cost: float = 0.0
    system: str = ""
    components: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Override:
    """A planner's rule. With neither `component` nor `system` it holds for the whole site."""

    rule: Rule
    date: datetime.date
    _: KW_ONLY
    component: str | None = None
    system: str = ""
    until: datetime.date | None = None
    value: float | None = None
    met_on: datetime.date | None = None


@dataclass(frozen=True, slots=True)
class Visit:
    """One component on one date of an earlier schedule, and when that had it as due."""

    date: datetime.date
    component: str
    due: datetime.date | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """How one system is planned. `working_days` count from Monday = 0."""

    setup_cost: float | None = None
    time_unit: TimeUnit = "week"
    today: datetime.date | None = None
    plan_ahead: float | None = None
    policy: PolicyName = "paper"
    shift: Shift = "short-term"
    use_window: float = 90.0
    working_days: frozenset[int] | None = None
    crew_hours: float | None = None
    frozen_days: float = 0.0
    use_variation: float | None = None


@dataclass(frozen=True, kw_only=True)
class Site:
    """All the input. `system_settings` holds the whole settings of each system that has its own.

    The time unit and today's date are the same for every system.
    """

    components: Sequence[Component]
    settings: Settings
    system_settings: dict[str, Settings] = field(default_factory=dict)
    usage: Sequence[Usage] = ()
    history: Sequence[Event] = ()
    opportunities: Sequence[Opportunity] = ()
    overrides: Sequence[Override] = ()
    last_schedule: Sequence[Visit] = ()

    def settings_of(self, system: str) -> Settings:
        return self.system_settings.get(system, self.settings)
