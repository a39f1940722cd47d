"""Hold what a planner knows as plain values, with one class for each input sheet.

A field's annotation is also its check: the bounds of a number, or the words of a choice.
"""

import datetime
from collections.abc import Callable, Sequence, Sized
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import cache
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from xlmaint.limits import LARGEST, Bounds
from xlmaint.planning.arrays import Floats
from xlmaint.planning.models import DEFAULT_MODEL, MODELS
from xlmaint.planning.policies import POLICIES
from xlmaint.problems import CellAddress

Kind = TypeVar("Kind")
Positive = Annotated[float, Bounds(exclusive=True)]
NotNegative = Annotated[float, Bounds()]
ModelName = Annotated[str, tuple(MODELS)]
PolicyName = Annotated[str, tuple(POLICIES)]
TimeUnit = Literal["hour", "day", "week", "month", "year"]
Shift = Literal["short-term", "long-term"]
EventKind = Literal["preventive", "failure", "retired"]
ShapeWord = Literal["random", "slow wear", "wear", "sharp wear"]
Repeat = Literal["weekly", "monthly", "yearly"]
Rule = Literal["pin", "not before", "not after", "blackout", "set-up cost", "extra age"]

SHAPES: dict[str, float] = dict(zip(get_args(ShapeWord), (1.0, 1.5, 2.5, 4.0), strict=True))
CAN_BE_MET = ("pin", "not before", "not after")
"""These rules are about a next visit, and hold until it is made."""
SPANS = ("max_interval", "min_interval", "repeat")
"""These fields take a number of time units, or a text such as "3 months"."""


@dataclass(frozen=True, slots=True)
class Component:
    """A component is a thing or task that is maintained.

    With a limit, and no scale, shape, mean life, repair cost or own model, it is a fixed task.

    Args:
        name: A name that no other component has.
        scale: Weibull's λ, the typical age at failure, in time units. None has it fitted.
        shape: Weibull's β, a plain number. Above 1, the component wears. None has it fitted. The
            words "random", "slow wear", "wear" and "sharp wear" assume 1, 1.5, 2.5 and 4.
        preventive_cost: The money that one visit costs, with all that it includes but without the
            set-up. None is its hours times the labour rate.
        repair_cost: The money that one failure costs; under inspection, per time unit.
        system: The name of the system whose set-ups it shares.
        model: What a failure leads to, by name. Or your own M(x) in place of scale, shape and
            repair cost: a function from ages in time units to the expected cost up to each.
        type: A name under which like components pool their history for fitting.
        last_maintained: The date of its last visit. The later of this and the history counts.
        meter: The name of the meter that ages it, if that is not its own name.
        normal_use: What its meter counts at normal use, in meter units per time unit.
        scale_in: Whether `scale` and `mean_life` are in "time" units or in "meter" units.
        expected_use: Its use factor from today on, in place of the forecast. 1 is normal.
        max_interval: The longest calendar time between two visits, in time units, or as a text
            such as "3 months". Whole months and years are calendar months.
        hours: The hours of labour that one visit takes, with all that it includes.
        max_use: The most that its meter may count between two visits, in meter units.
        min_interval: The shortest calendar time between two visits, given as `max_interval` is.
        last_reading: What its meter read at `last_maintained`, in meter units.
        mean_life: Its mean life if it were never maintained, in time units, in place of `scale`.
        includes: The names of the components whose job is part of this one's.
        retires: The date from which it is out of service.
        trade: The name of the trade that does the work, as a `Crew` has it.
        duration: The hours for which its system stands still during a visit.

    >>> pump = Component("Pump", scale=10, shape=2, preventive_cost=100, repair_cost=100)
    >>> round(xlmaint.solve([pump], setup_cost=300).systems[0].base_interval, 1)
    20.0
    """

    name: str
    scale: Positive | None = None
    shape: Annotated[float, Bounds(maximum=100, exclusive=True)] | ShapeWord | None = None
    preventive_cost: NotNegative | None = None
    repair_cost: NotNegative | None = None
    _: KW_ONLY
    system: str = ""
    model: ModelName | Callable[[Floats], Floats] = DEFAULT_MODEL
    type: str | None = None
    last_maintained: datetime.date | None = None
    meter: str | None = None
    normal_use: Positive | None = None
    scale_in: Literal["time", "meter"] = "time"
    expected_use: NotNegative | None = None
    max_interval: Positive | str | None = None
    hours: NotNegative | None = None
    max_use: Positive | None = None
    min_interval: Positive | str | None = None
    last_reading: NotNegative | None = None
    mean_life: Positive | None = None
    includes: Sequence[str] = ()
    retires: datetime.date | None = None
    trade: str | None = None
    duration: NotNegative | None = None


@dataclass(frozen=True, slots=True)
class Usage:
    """A row of a meter's log gives one of a reading, an amount and a factor.

    Args:
        date: The date on which the meter was read, or from which the factor holds.
        meter: The name of a meter, or of a component that has its own.
        reading: What the meter shows in all, in meter units.
        amount: What was used since the meter's row before, in meter units.
        factor: The use factor until the meter's next row. 1 is normal, and 0 is idle.
        reset: Whether this is the first reading since the meter was replaced or rolled over.

    >>> twice_normal = Usage(pump.last_maintained, "Pump", factor=2)
    >>> xlmaint.replan([pump], 300, today, usage=[twice_normal]).systems[0].components[0].age
    10.0
    """

    date: datetime.date
    meter: str
    _: KW_ONLY
    reading: NotNegative | None = None
    amount: NotNegative | None = None
    factor: NotNegative | None = None
    reset: bool = False


@dataclass(frozen=True, slots=True)
class Event:
    """An event is something that happened to a component.

    Args:
        date: The date on which it happened.
        component: The component's name.
        event: "preventive" for a visit, "failure", or "retired" to take it out of the plan.
        cost: The money that it cost, for your own record. No plan depends on it.
        reading: What the component's meter showed then, in meter units.

    >>> visit = Event(date(2026, 12, 28), "Pump", "preventive")
    >>> xlmaint.replan([pump], 300, today, history=[visit]).systems[0].components[0].age
    1.0
    """

    date: datetime.date
    component: str
    event: EventKind
    _: KW_ONLY
    # Work-order exports hold credits.
    cost: Annotated[float, Bounds(minimum=-LARGEST)] | None = None
    reading: NotNegative | None = None


@dataclass(frozen=True, slots=True)
class Opportunity:
    """An opportunity is a day whose set-up is paid anyway, in whole or in part.

    Args:
        date: Its date, or the first date on which it may fall.
        name: A name to show in the schedule.
        until: The last date on which it may fall, if it can move.
        setup_cost: The money that is still to pay for its set-up.
        system: The name of the system that can use it. A blank is every system.
        components: The names of the components that can use it. None at all means every one.
        repeat: How often it comes again: "weekly", "monthly", "yearly", a text such as "2 weeks",
            or a number of time units.
        hours: The hours for which it stops the system. Visits that fit pay no downtime, and those
            of a longer duration cannot use it.
        pays_for: The names of each shared `Setup` that its visits get for nothing.

    >>> stop = Opportunity(date(2027, 4, 5), "Shutdown")
    >>> xlmaint.replan([pump], 300, today, opportunities=[stop]).systems[0].occasions[0].date
    datetime.date(2027, 4, 5)
    """

    date: datetime.date
    name: str = ""
    _: KW_ONLY
    until: datetime.date | None = None
    setup_cost: NotNegative = 0.0
    system: str = ""
    components: Sequence[str] = ()
    repeat: Positive | Repeat | str | None = None
    hours: NotNegative | None = None
    pays_for: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Override:
    """An override is a planner's own rule, which the schedule must keep.

    Args:
        rule: "pin", "not before" or "not after" for a next visit; "blackout" or "set-up cost"
            for a period; or "extra age".
        date: The rule's date, or its first date.
        component: The name of the component that it is for. None is all of the system.
        system: The name of the system that it is for. A blank is the whole site.
        until: The last date of a blackout or a set-up cost.
        value: The set-up cost in money, or the extra age in time units.
        met_on: The date of the visit that met the rule, which then no longer applies.
        repeat: How often a blackout or a set-up cost comes again, given as for an `Opportunity`.
        shared_setup: The name of the `Setup` that a blackout or a set-up cost is for.

    >>> pin = Override("pin", date(2027, 3, 1), component="Pump")
    >>> xlmaint.replan([pump], 300, today, overrides=[pin]).systems[0].occasions[0].date
    datetime.date(2027, 3, 1)
    """

    rule: Rule
    date: datetime.date
    _: KW_ONLY
    component: str | None = None
    system: str = ""
    until: datetime.date | None = None
    value: NotNegative | None = None
    met_on: datetime.date | None = None
    repeat: Positive | Repeat | str | None = None
    shared_setup: str | None = None


@dataclass(frozen=True, slots=True)
class Setup:
    """A shared set-up is paid once a day for all the work that needs it, in whichever system.

    Args:
        name: A name that no other set-up has.
        cost: The money for one day, on top of each system's own set-up cost.
        for_: The names of the components, types and systems that need it. None at all is the site.
        per: "start" if it is paid on the days on which such work starts, as a scaffold is. "day" if
            on every day that the work is under way, as a vessel is.

    >>> boat = xlmaint.Setup("Boat", 300)
    >>> round(xlmaint.solve([pump], 0, setups=[boat]).systems[0].components[0].interval)
    20
    """

    name: str
    cost: NotNegative
    for_: Sequence[str] = ()
    per: Literal["start", "day"] = "start"


@dataclass(frozen=True, slots=True)
class Crew:
    """A crew has so many hours of labour in each period, for all systems together.

    Args:
        hours: The hours that it has in each period.
        per: The period: "day", "week" (from Monday) or "month".
        trade: The name of its trade. None is all work together.
        date, until: The first and last date on which this holds in place of the usual hours.

    >>> job = Component("Oil", preventive_cost=9, max_interval=4, hours=6, last_maintained=today)
    >>> crews = [xlmaint.Crew(8, "day")]
    >>> xlmaint.replan([job], 50, today, crews=crews, policy="optimised").workload[28].hours
    6.0
    """

    hours: NotNegative
    per: Literal["day", "week", "month"]
    trade: str | None = None
    _: KW_ONLY
    date: datetime.date | None = None
    until: datetime.date | None = None


@dataclass(frozen=True, slots=True)
class Visit:
    """A visit of the last schedule has the date that it was planned for, and when it was due.

    One from the Schedule sheet also has the `mark` typed under "Done on", at `address`.
    """

    date: datetime.date
    component: str
    due: datetime.date | None = None
    system: str = ""
    mark: Any = None
    address: CellAddress = field(default=CellAddress("Schedule"))


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The settings say how one system is planned. `working_days` count from Monday = 0."""

    setup_cost: NotNegative | None = None
    time_unit: TimeUnit = "week"
    today: datetime.date | None = None
    plan_ahead: Positive | None = None
    policy: PolicyName = "paper"
    shift: Shift = "short-term"
    use_window: Annotated[float, Bounds(minimum=0.01)] | Literal["blend"] = 90.0
    working_days: frozenset[int] | None = None
    crew_hours: Positive | None = None
    frozen_days: NotNegative = 0.0
    use_variation: Annotated[float, Bounds(maximum=1)] | None = None
    holidays: str | None = None
    labour_rate: NotNegative | None = None
    use_margin: Annotated[float, Bounds(maximum=1)] = 0.0
    records_begin: datetime.date | None = None
    downtime_cost: NotNegative = 0.0
    hours_per_day: Annotated[float, Bounds(minimum=0.1, maximum=24)] = 24.0

    @property
    def use_windows(self) -> tuple[float, ...]:
        """Return the days over which each of the forecasts that are averaged looks back."""
        return (90.0, 365.0) if self.use_window == "blend" else (self.use_window,)


@dataclass(frozen=True, kw_only=True)
class Site:
    """A site is all the input. `system_settings` has the whole settings of systems with their own.

    The time unit and today's date are the same for every system. `usage` is a sequence of `Usage`,
    or the same rows as a `UsageLog`.
    """

    components: Sequence[Component]
    settings: Settings
    system_settings: dict[str, Settings] = field(default_factory=dict)
    usage: Sized = ()
    history: Sequence[Event] = ()
    opportunities: Sequence[Opportunity] = ()
    overrides: Sequence[Override] = ()
    setups: Sequence[Setup] = ()
    crews: Sequence[Crew] = ()

    def settings_of(self, system: str) -> Settings:
        """Return the settings that hold for the system of this name."""
        return self.system_settings.get(system, self.settings)


def is_fixed_task(component: Component) -> bool:
    """Tell whether a component has limits and no wear."""
    wear = (component.scale, component.shape, component.mean_life, component.repair_cost)
    limited = component.max_interval is not None or component.max_use is not None
    return limited and not callable(component.model) and all(each is None for each in wear)


def runs_on_meter(component: Component) -> bool:
    """Tell whether use matters to a component, which it does unless only the calendar limits it."""
    return component.max_use is not None or not is_fixed_task(component)


def blank_parameters(component: Component) -> list[str]:
    """Name those of scale and shape that are to be fitted from the history."""
    if callable(component.model) or is_fixed_task(component):
        return []
    given = {"scale": component.scale or component.mean_life, "shape": component.shape}
    return [name for name, value in given.items() if value is None]


def shape_of(component: Component) -> float | None:
    """Return the shape that is typed, or that its word stands for."""
    shape = component.shape
    return SHAPES[shape] if isinstance(shape, str) else shape


def meter_name(component: Component) -> str:
    """Return the name of the meter that ages a component."""
    return component.meter or component.name


def scale_units(component: Component) -> float:
    """Return how many units of a component's scale make one time unit at normal use."""
    return (component.normal_use or 1.0) if component.scale_in == "meter" else 1.0


@cache
def declared(record: type, kind: type[Kind]) -> dict[str, Kind]:
    """Return, by field, the `Bounds` or the `tuple` of choices that a record's annotations give."""
    found = {}
    for each in fields(record):
        for part in (each.type, *get_args(each.type)):
            rule = get_args(part)[1] if get_origin(part) is Annotated else None
            rule = get_args(part) if get_origin(part) is Literal else rule
            if type(rule) is kind:
                found[each.name] = rule
    return found


_RECORDS = (Crew, Setup, Component, Usage, Event, Opportunity, Override, Settings)
BOUNDS = {name: each for record in _RECORDS for name, each in declared(record, Bounds).items()}
CHOICES: dict[str, tuple[str, ...]] = {
    name: each for record in _RECORDS for name, each in declared(record, tuple).items()
}
