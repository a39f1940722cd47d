"""Hold one system of a site, and turn its records into the arrays that a policy decides on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from xlmaint import records
from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.setups import DOWNTIME, SHARED, Setup
from xlmaint.planning.state import Forecast, Opportunity, State
from xlmaint.planning.system import System
from xlmaint.problems import Place
from xlmaint.records import CAN_BE_MET, Component, Override, Settings, is_fixed_task
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.clock import Clock
from xlmaint.site.spans import periods
from xlmaint.site.task_limits import in_whole_days, limits_of
from xlmaint.site.use import UseCurve
from xlmaint.site.wear import Fitted

_MOST_YEARS = 200


@dataclass(frozen=True, eq=False)
class SiteSystem:
    """A site's system has the components at `positions`, which make the rows of every array.

    It stands for several of the planner's systems if those share a set-up. If they share only a
    crew, it has them as its `parts`. `parameters` has each scale and shape as typed or fitted, and
    `fitted` the rows whose shape rests on few failures. `arrays` are for the long-term plan.

    A simulation has more time units `in_view`. There one set-up `stands_for` parts of others.
    """

    site: CheckedSite
    positions: list[int]
    parameters: Floats
    arrays: System
    plan: LongTermPlan
    fitted: Mapping[int, Fitted]
    parts: tuple["SiteSystem", ...] = ()
    in_view: float = 0.0
    stands_for: Sequence[tuple[Setup, float]] = ()

    @cached_property
    def members(self) -> dict[str, Ints]:
        """Return the rows of each of the planner's systems, by name."""
        return self.site.needs.systems_of(self.positions)

    @property
    def name(self) -> str:
        """Return its name, or that of the first of its systems."""
        return self.components[0].system

    @property
    def scale(self) -> Floats:
        """Return each scale, in the unit that its `scale_in` names."""
        return self.parameters[:, 0]

    @property
    def shape(self) -> Floats:
        """Return each shape."""
        return self.parameters[:, 1]

    @property
    def plan_ahead(self) -> float | None:
        """Return how far its schedule runs, which is the furthest that any of its systems asks."""
        asked = [self.site.records.settings_of(name).plan_ahead for name in self.members]
        return max(each or self.clock.units_per_year for each in asked) if any(asked) else None

    @cached_property
    def setup_rates(self) -> Floats:
        """Return, with a row for each system, its equal part of each set-up's cost in the plan."""
        setups, plan = self.arrays.setups, self.plan
        assert setups is not None
        rates = np.zeros((len(self.members), len(setups)))
        for number, who in setups.by_day() if plan.base_interval else ():
            if every := np.gcd.reduce(plan.multiples[who]) * (plan.base_interval or 0.0):
                systems = np.unique(setups.system_of[who[plan.multiples[who] > 0]])
                rates[systems, number] += setups.costs[number] / every / len(systems)
        return rates

    def of_system(self, name: str) -> Bools:
        """Mark the components of one of its systems, or with a blank all of them."""
        return np.array([name in ("", each.system) for each in self.components])

    @cached_property
    def components(self) -> list[Component]:
        """Return the records of its components."""
        return [self.site.records.components[at] for at in self.positions]

    @cached_property
    def index_of(self) -> dict[str, int]:
        """Return each component's row in the arrays, by name."""
        return {component.name: index for index, component in enumerate(self.components)}

    @cached_property
    def use(self) -> list[UseCurve]:
        """Return each component's use over time."""
        return [self.site.use[at] for at in self.positions]

    @cached_property
    def readings_today(self) -> list[float | None]:
        """Return what each component's meter is taken to show today, if it has ever been read."""
        return [self.site.reading_today(at) for at in self.positions]

    @property
    def clock(self) -> Clock:
        """Return the site's clock."""
        return self.site.clock

    @property
    def settings(self) -> Settings:
        """Return the settings that hold for it, or for the first of its systems."""
        return self.site.records.settings_of(self.name)

    def place(self, index: int, field: str | None = None) -> Place:
        """Return where the input has a field of the component in row `index` of the arrays."""
        return Place("components", self.positions[index], field)

    def marked(self, names: list[str]) -> Bools:
        """Mark the components that have these names."""
        marks = np.zeros(len(self.positions), dtype=np.bool_)
        marks[[self.index_of[name] for name in names]] = True
        return marks

    def with_jobs(self, marks: Bools) -> Bools:
        """Mark also all that the marked components include."""
        return self.arrays.includes.with_jobs(marks) if self.arrays.includes else marks

    @cached_property
    def for_a_schedule(self) -> System:
        """Return the arrays with the limits as they hold between dates, from today's state on."""
        if limits := limits_of(self.site, self.positions, self.state, self.worn_out):
            return self.arrays.within(limits)
        return replace(
            self.arrays, max_interval=in_whole_days(self.arrays.max_interval, self.clock)
        )

    @cached_property
    def worn_out(self) -> Floats:
        """Return when each component fell due, if its meter has stopped since, or else infinity.

        Waiting costs nothing without use, but nobody has said that it is idle for good.
        """
        rows = zip(self.components, self.use, self.plan.intervals - self.state.age, strict=True)
        return np.array(
            [
                use.time_of(left)
                if left < 0 and use.basis == "log" and not (use.factors[-1] or is_fixed_task(each))
                else np.inf
                for each, use, left in rows
            ]
        )

    @cached_property
    def last_day_in_view(self) -> float:
        """Return a day beyond any that its schedule weighs. Repeats and holidays run until then."""
        clock, settings, year = self.clock, self.settings, self.clock.units_per_year
        pins = (clock.time_of(o.date) for o in self.overrides.values() if o.rule in CAN_BE_MET)
        ahead = max([self.in_view or self.plan_ahead or year, *pins])
        if settings.policy != "optimised" and not self.in_view:
            # These policies go on to the next visit, however far away that is.
            arrays, state = self.for_a_schedule, self.state
            due = np.minimum(state.time_of_age(2 * self.plan.intervals), 2 * arrays.max_interval)
            due = due[np.isfinite(due)]
            ahead = (
                max(ahead, due.min() if settings.plan_ahead else due.max()) if len(due) else ahead
            )
        return min(2 * ahead + year, _MOST_YEARS * year) * clock.days_per_unit

    @cached_property
    def overrides(self) -> dict[int, Override]:
        """Return the overrides that concern it and are still to be met, by position."""
        return {
            position: override
            for position, override in enumerate(self.site.records.overrides)
            if override.met_on is None
            and override.system in ("", *self.members)
            and (override.component is None or override.component in self.index_of)
        }

    @cached_property
    def state(self) -> State:
        """Return the ages today, and the use that is expected."""
        jumps = [time for time, _ in self._findings]
        starts = np.unique(np.concatenate([[0.0], jumps, *(use.times for use in self.use)]))
        starts = starts[starts >= 0]
        forecast = self._forecast(starts, np.array([use.factor(starts) for use in self.use]).T)
        ages = np.array([self.site.age(at) for at in self.positions])
        return State(0.0, ages, np.array(list(map(self._last_visit, self.positions))), forecast)

    @cached_property
    def calendar_state(self) -> State:
        """Return the state as a fixed calendar sees it: use is normal, but extra age counts."""
        last_visit = self.state.last_visit
        used = [-float(use.worn(time)) for use, time in zip(self.use, last_visit, strict=True)]
        starts = np.unique([0.0, *(time for time, _ in self._findings)])
        forecast = self._forecast(starts, np.ones((len(starts), len(used))))
        found = np.where(np.isclose(self.state.age, used), 0.0, self.state.age - used)
        return State(0.0, found - last_visit, last_visit, forecast)

    @cached_property
    def opportunities(self) -> dict[Opportunity, int]:
        """Return the opportunities that are still open to it, with their positions."""
        return self.opportunities_from(self.clock.today)

    def opportunities_from(self, origin: date) -> dict[Opportunity, int]:
        """Return those that are open to it from `origin` on, with time counted from there."""
        rows = enumerate(self.site.records.opportunities)
        return {each: at for at, row in rows for each in self.as_opportunities(row, origin)}

    def as_opportunities(self, row: records.Opportunity, origin: date) -> list[Opportunity]:
        """Return a row and its repeats from `origin` on, unless none of its components can come."""
        clock, admitted = replace(self.clock, today=origin), self._admitted(row)
        eligible, waives = None if admitted.all() else admitted, None
        if self.arrays.setups:
            waives = np.array([self._waives(row, setup) for setup in self.arrays.setups.every])
        unpaid = sum(part for setup, part in self.stands_for if not self._waives(row, setup))
        last_day = self.last_day_in_view + clock.day_of(self.clock.today) if row.repeat else 0
        return [
            Opportunity(
                max(first, 0) * clock.day,
                last * clock.day,
                row.setup_cost + unpaid,
                eligible,
                waives,
            )
            for first, last in (periods(row, clock, last_day) if admitted.any() else ())
        ]

    def _admitted(self, opportunity: records.Opportunity) -> Bools:
        admitted = self.of_system(opportunity.system)
        if opportunity.components:
            named = [name for name in opportunity.components if name in self.index_of]
            admitted &= self.with_jobs(self.marked(named))
        if opportunity.hours is not None:
            admitted &= self.site.needs.durations[self.positions] <= opportunity.hours + 1e-9
        return admitted

    def _waives(self, opportunity: records.Opportunity, setup: Setup) -> bool:
        if setup.kind == SHARED:
            return self.site.records.setups[setup.source].name in opportunity.pays_for
        return setup.kind == DOWNTIME and opportunity.hours is not None

    @cached_property
    def _findings(self) -> list[tuple[float, Override]]:
        """Return the extra ages that are still to come, each with its time."""
        findings = (each for each in self.overrides.values() if each.rule == "extra age")
        dated = ((self.clock.day_of(each.date), each) for each in findings)
        return [(day * self.clock.day, each) for day, each in dated if day > 0]

    def _forecast(self, starts: Floats, factors: Floats) -> Forecast:
        jumps = np.zeros_like(factors)
        for time, finding in self._findings:
            index = self.index_of[finding.component or ""]
            jumps[starts.searchsorted(time), index] += finding.value
        return Forecast(starts, factors, jumps)

    def _last_visit(self, position: int) -> float:
        """Return the time of the last visit, or with none on record when the meter stood at 0."""
        if (recorded := self.site.last_visits[position]) is not None:
            return recorded
        age, use = self.site.age(position), self.site.use[position]
        past = use.times[use.times < 0]
        times = np.concatenate([[past.min(initial=0.0) - age], past, [0.0]])
        return float(np.interp(-age, use.worn(times), times))
