"""Hold the schedule. A time is a number of time units from the start of today."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

from xlmaint.problems import Problem
from xlmaint.records import PolicyName, TimeUnit
from xlmaint.results.deferral import Deferring
from xlmaint.results.plans import Plan
from xlmaint.results.text_table import text_table
from xlmaint.wording import counted, figure, of_system, printable


@dataclass(frozen=True, kw_only=True)
class Activity:
    """An activity is a visit: one component's preventive job on one day.

    Attributes:
        component, visit: The component's name, and the number of this visit to it, from 1.
        due_date, due_time: When it is due, as a date and in time units. None if only a rule asks.
        overdue: Whether that is before today.
        penalty: The money that the move from its due date is expected to cost.
        reason: A sentence on why it has this date.
        preventive_cost, hours: Its own cost in money, and its hours of labour if they are known.
        previous_date: Its date in the last schedule, if that had it.
        saves: The money that the schedule would cost more if it left this occasion for its next
            best dates. None if the rules leave it no others, or the schedule is very large.
        part_of: The name of the largest service on its day that includes it, or None. That
            service then carries its cost and hours.
        due_reading: The reading, in meter units, at which its Max use runs out. None without one,
            or without readings.
        days, last_date: How many working days the job takes, and the date of the last of them.
        trade: The name of the trade that does it, or None.
        warning: A few words if it is past a limit or its crew is over its hours, or else a blank.
    """

    component: str
    visit: int
    due_date: datetime.date | None
    due_time: float | None
    penalty: float
    overdue: bool
    reason: str
    preventive_cost: float
    hours: float | None
    previous_date: datetime.date | None
    saves: float | None = None
    part_of: str | None = None
    due_reading: float | None = None
    days: int = 1
    last_date: datetime.date | None = None
    trade: str | None = None
    warning: str = ""


@dataclass(frozen=True)
class SetupCost:
    """A set-up's cost is what one occasion pays for it.

    Attributes:
        name: The shared set-up's name, "Downtime", or "Set-up" for the system's own.
        cost: The money. It is 0 where an earlier occasion has paid for the same days.
        shared: Whether it is one of the site's shared set-ups.
    """

    name: str
    cost: float
    shared: bool = False


@dataclass(frozen=True, kw_only=True)
class Occasion:
    """An occasion is the visits that share a set-up.

    Attributes:
        date, time: When it is, as a date and in time units.
        opportunity: The name of the opportunity that it takes, or None.
        setup_cost, cost: The money for its set-ups, and for those and its visits together.
        hours: The hours of labour of its visits, or None if no component gives them.
        earliest, latest: The dates between which it can slip for under 1% of its cost.
        activities, setups: An `Activity` for each visit, and a `SetupCost` for each set-up.
    """

    date: datetime.date
    time: float
    opportunity: str | None
    setup_cost: float
    cost: float
    hours: float | None
    earliest: datetime.date
    latest: datetime.date
    activities: tuple[Activity, ...]
    setups: tuple[SetupCost, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ComponentState:
    """A component's state is how old it is today, and when it is due.

    Attributes:
        component: The component's name.
        age, interval: Its age today and at which the plan maintains it, in time units of use.
        use: Its expected use factor from today on. 1 is normal.
        due_date: The date on which it is due, or None if it never is.
        note: Whether it is overdue, or why it has no visit: idle, run to failure, or due later.
        due_by: What makes it due: "wear", "Max interval" or "Max use". A blank if nothing does.
    """

    component: str
    age: float
    use: float
    interval: float | None
    due_date: datetime.date | None
    note: str
    due_by: str = ""


@dataclass(frozen=True, kw_only=True)
class MonthlySpending:
    """A month's spending is what the schedule is expected to cost in it.

    Attributes:
        month: The date on which the month begins.
        setups, preventive, failures: The money for set-ups, visits and expected failures.
    """

    month: datetime.date
    setups: float
    preventive: float
    failures: float


@dataclass(frozen=True, kw_only=True)
class SystemSchedule(Deferring):
    """A system's schedule is its occasions, in order.

    Attributes:
        system, policy: The names of the system, and of the policy that chose the dates.
        savings: Under optimised, the money saved against each alone. Else the paper's figure: the
            set-ups that its visits would have paid alone when due, less their moves.
        rules_cost: The money that a search saves without the rules, or None if there are none.
        crew_gap: The system's own gap, if it is optimised under Crew hours.
        components, occasions, spending: Each `ComponentState`, `Occasion` and `MonthlySpending`.
    """

    system: str
    policy: PolicyName
    savings: float
    rules_cost: float | None
    crew_gap: float | None
    components: tuple[ComponentState, ...]
    occasions: tuple[Occasion, ...]
    spending: tuple[MonthlySpending, ...] = field(repr=False)


@dataclass(frozen=True)
class Alternatives:
    """The alternatives are what the same period would cost, allowing for the ages left at its end.

    Attributes:
        each_alone: The money if each component went at its own best interval, and paid a set-up.
        fixed_calendar: The money under the policy long-term, or None if it cannot plan so far.
        each_system_alone: The money if each system paid the shared set-ups for itself, and had its
            cheapest schedule. None if no systems share one.
    """

    each_alone: float
    fixed_calendar: float | None
    each_system_alone: float | None = None


@dataclass(frozen=True, kw_only=True)
class Workload:
    """A workload is what one crew has to do in one period.

    Attributes:
        trade, per: The trade's name, or None for all work, and "day", "week" or "month".
        first, last: The period's first and last date.
        hours, available: The hours that the schedule takes, and those that the crew has.
        extra_hour_saves: About the money that one more hour would save, if the period binds.
    """

    trade: str | None
    per: str
    first: datetime.date
    last: datetime.date
    hours: float
    available: float
    extra_hour_saves: float

    @property
    def missing(self) -> float:
        """Return the hours by which the crew is over."""
        return max(round(self.hours - self.available, 5), 0.0)


@dataclass(frozen=True)
class RuleCost:
    """A rule's cost is what a search from the schedule saves without it.

    Attributes:
        rule: A few words that name the override or the setting.
        cost: The money, which is never below 0.
    """

    rule: str
    cost: float


@dataclass(frozen=True, kw_only=True)
class Schedule(Deferring):
    """A schedule holds the dated occasions of each system. It prints as a table.

    Attributes:
        today: The date from which it was planned.
        systems: A `SystemSchedule` for each system.
        plan: The long-term `Plan` behind it.
        notes: A `Problem` for each thing that was assumed.
        cost: The money expected for set-ups, visits and wear, from today to the schedule's end.
        objective: What the policy optimised minimised: the same money up to the end of its
            look-ahead, with the ages then left valued. None under other policies.
        lower_bound: No schedule on the allowed days has a lower objective. None likewise.
        comparison, rules: The `Alternatives`, and a `RuleCost` for the ten rules that bind most.
        workload: A `Workload` for each period of each crew.

    >>> xlmaint.replan([pump], 300, today).systems[0].occasions[0].activities[0].reason
    'On its due date'
    """

    today: datetime.date
    systems: tuple[SystemSchedule, ...]
    plan: Plan = field(repr=False)
    notes: tuple[Problem, ...]
    cost: float = 0.0
    objective: float | None = None
    lower_bound: float | None = None
    comparison: Alternatives = Alternatives(0.0, None)
    rules: tuple[RuleCost, ...] = ()
    workload: tuple[Workload, ...] = field(default=(), repr=False)

    @property
    def gap(self) -> float | None:
        """Return the share of the objective by which a schedule could at most be cheaper."""
        if self.objective is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.objective if self.objective > 0 else 0.0

    @property
    def savings(self) -> float:
        """Return the savings of all systems, in money."""
        return sum(system.savings for system in self.systems)

    @property
    def time_unit(self) -> TimeUnit:
        """Return the unit of every time, age and interval."""
        return self.plan.time_unit

    def __str__(self) -> str:
        tables = (_summary(system, self.today) for system in self.systems)
        rules = binding_rules(self)
        totals = [cost_summary(self), proof(self), rules and f"What the rules cost. {rules}."]
        return "\n\n".join([*tables, "\n".join(filter(None, totals))])


def cost_summary(schedule: Schedule) -> str:
    """Set a schedule's cost beside what the same period would cost in other ways."""
    others = schedule.comparison
    text = f"Expected cost with failures: {figure(schedule.cost)}."
    text += f" Each alone: {figure(others.each_alone)}."
    if others.each_system_alone is not None:
        text += f" Each system alone: {figure(others.each_system_alone)}."
    calendar = others.fixed_calendar
    return text if calendar is None else f"{text} Fixed calendar: {figure(calendar)}."


def proof(schedule: Schedule) -> str:
    """Say how near the cheapest a schedule is proved to be, or return a blank if it is not."""
    if schedule.gap is None:
        return ""
    return f"At most {math.ceil(schedule.gap * 1000 + 1e-9) / 10:g}% from the cheapest possible."


def binding_rules(schedule: Schedule) -> str:
    """List what each rule costs, leaving out those that cost next to nothing."""
    dear = [each for each in schedule.rules if each.cost > 1e-5 * schedule.cost]
    return "; ".join(f"{printable(each.rule)}: {figure(each.cost, 3)}" for each in dear)


def in_date_order(schedule: Schedule) -> list[tuple[str, Occasion]]:
    """Return the occasions of all systems, each with its system's name."""
    pairs = [(each.system, occasion) for each in schedule.systems for occasion in each.occasions]
    return sorted(pairs, key=lambda pair: pair[1].date)


def shared_visits(schedule: Schedule) -> list[list[tuple[str, Occasion]]]:
    """Return the same, gathered where occasions of one date have a shared set-up in common."""
    gathered: list[list[tuple[str, Occasion]]] = []
    for _, of_a_date in groupby(in_date_order(schedule), key=lambda pair: pair[1].date):
        found: list[tuple[set[str], list[tuple[str, Occasion]]]] = []
        for pair in of_a_date:
            names = {each.name for each in pair[1].setups if each.shared}
            joined = [each for each in found if each[0] & names]
            found = [each for each in found if not each[0] & names]
            pairs = [other for _, others in joined for other in others]
            found.append((names.union(*(each for each, _ in joined)), [*pairs, pair]))
        gathered += [pairs for _, pairs in found]
    return gathered


def visits_of(schedule: Schedule) -> list[tuple[str, Occasion, Activity]]:
    """Return every visit in date order, each with its system's name and its occasion."""
    return [(*pair, visit) for pair in in_date_order(schedule) for visit in pair[1].activities]


def next_visits(schedule: Schedule) -> dict[str, datetime.date]:
    """Return the date of the first visit to each component that has one."""
    return {visit.component: occasion.date for _, occasion, visit in visits_of(schedule)[::-1]}


def unvisited(schedule: Schedule) -> str:
    """Say how many components have no visit, or return a blank if all have one."""
    count = sum(len(system.components) for system in schedule.systems)
    if not (left := count - len(next_visits(schedule))):
        return ""
    return f"No visit in this period for {left:,} of {counted(count, 'component')}: see Ages."


def setup_costs(occasions: Iterable[Occasion]) -> dict[str, float]:
    """Add up what some occasions pay for the set-ups of each name."""
    costs: dict[str, float] = defaultdict(float)
    for each in (each for occasion in occasions for each in occasion.setups):
        costs[each.name] += each.cost
    return costs


def _in_full(visit: Activity) -> str:
    length = f"Takes {visit.days} days" * (visit.days > 1)
    return ". ".join(filter(None, [visit.warning.upper(), visit.reason, length]))


def _summary(system: SystemSchedule, today: datetime.date) -> str:
    count = counted(len(system.occasions), "occasion")
    title = f"Schedule{of_system(system.system)} from {today}: {count}."
    rows: list[tuple[object, ...]] = [
        (None if at else occasion.date, visit.component, visit.due_date, _in_full(visit))
        for occasion in system.occasions
        for at, visit in enumerate(occasion.activities)
    ]
    visited = {component for _, component, _, _ in rows}
    rows += [
        ("-", each.component, each.due_date, each.note.capitalize())
        for each in system.components
        if each.component not in visited
    ]
    return f"{title}\n{text_table(['Date', 'Component', 'Due', 'Why'], rows)}"
