"""Work out what a system's schedule costs, beside other ways to plan and without its rules."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import accumulate

import numpy as np

from xlmaint.planning import state
from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.policies.fixed_calendar import FixedCalendar
from xlmaint.planning.policies.policy import Policy, TooLargeError, UndatedSchedule
from xlmaint.planning.scheduling import alternatives, figures
from xlmaint.planning.scheduling.conflicts import ConflictError
from xlmaint.planning.scheduling.costs import failure_costs, objective, price
from xlmaint.planning.scheduling.days import chosen_days, room
from xlmaint.planning.scheduling.network import Network
from xlmaint.planning.scheduling.rules import Roster, SetupPrice
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.results.schedules import MonthlySpending, Occasion, Workload
from xlmaint.site.replanning.rulebook import Origin, Rulebook
from xlmaint.site.replanning.workload import workloads

_MOST_MONTHS = 120


@dataclass(frozen=True)
class Totals:
    """These are the totals of a schedule that `policy` made. Each is worked out when asked for."""

    book: Rulebook
    policy: Policy
    undated: UndatedSchedule
    _failures_until: dict[float, Floats] = field(default_factory=dict)

    @cached_property
    def scope(self) -> Scope:
        """Return the schedule's scope with the real use, whatever the policy took it to be."""
        return self.book.scope().until(self.undated.scope.ends)

    @cached_property
    def complete_until(self) -> float:
        """Return the time up to which no visit is missing from the schedule."""
        return float(self.undated.shown_until.min())

    @cached_property
    def cost(self) -> float:
        """Return the expected cost from today to the end of the schedule."""
        return price(self.scope.until(self.undated.shown_until), self.undated.shown).total

    @cached_property
    def objective(self) -> float | None:
        """Return what the policy minimised, if it proves a bound."""
        proved = self.undated.lower_bound is not None
        return objective(self.scope, self.undated.occasions) if proved else None

    @cached_property
    def each_alone(self) -> float:
        """Return what the period would cost if every visit went alone, on the footing of `cost`."""
        return alternatives.each_alone(self._complete) + self._footing

    @cached_property
    def fixed_calendar(self) -> float | None:
        """Return the same for the policy long-term, or None if that has too many occasions."""
        if self.policy.keeps_calendar or not self.complete_until:
            return self.cost
        system, occasions = self.book.system, list[state.Occasion]()
        books = [Rulebook(each, {}) for each in system.parts] or [self.book]
        for book, first in zip(
            books, accumulate([len(b.system.positions) for b in books], initial=0), strict=False
        ):
            if (found := _on_the_calendar(book, self.complete_until)) is None:
                return None
            occasions += [replace(each, components=each.components + first) for each in found]
        occasions.sort(key=lambda each: each.time)
        return objective(self._complete, occasions) + self._footing

    @cached_property
    def each_system_alone(self) -> float | None:
        """Return the same if each system paid shared set-ups itself, or None without any."""
        scope, system = self.scope, self.book.system
        if all(len(each.members) == 1 for each in system.parts or [system]):
            return None
        days = chosen_days(
            scope,
            room(scope),
            scope.rules.days_of(np.array([o.time for o in self.undated.occasions])),
        )
        apart, occasions = alternatives.each_system_alone(scope, days * scope.rules.day)
        within = [each for each in occasions if each.time <= self.complete_until]
        return objective(apart.until(self.complete_until), within) + self._footing

    @cached_property
    def workloads(self) -> list[tuple[int, Workload]]:
        """Return what each crew has to do in each period, with its row of Crews."""
        return list(workloads(self.book, replace(self.undated, scope=self.scope)))

    @property
    def savings(self) -> float:
        """Return the paper's saving of set-ups less moves, or for an optimiser the true saving."""
        if self.objective is not None:
            return self.each_alone - self.cost
        usual, groups = self.scope.system.setup_cost, self.undated.groups
        saved = (len(each.visits) * usual - float(each.penalties.sum()) for each in groups)
        return sum(saved) - sum(self.scope.setup_costs(self.undated.shown))

    @cached_property
    def rule_costs(self) -> tuple[float | None, dict[Origin, float]]:
        """Return what the rules cost together, or None without any, and what the dearest cost."""
        heeded, named = self.undated.heeded, defaultdict(list)
        if not heeded:
            return 0.0 if self.book.origins else None, {}
        for rule in heeded:
            named[self.book.origins[rule]].append(rule)
        scope = replace(self.scope, rules=replace(self.scope.rules, every=heeded))
        return figures.rule_costs(scope, self.undated.occasions, named) or (None, {})

    def visit_savings(self) -> Floats | None:
        """Return what each component saves by each occasion, or None if they are too many."""
        occasions = self.undated.occasions
        if self.undated.savings is not None:
            return self.undated.savings
        # The last visits need some time after them, or they would have no other dates to take.
        spans = np.where(np.isfinite(self.scope.intervals), self.scope.intervals, 0.0)
        scope = self.scope.until(self.scope.ends + (0 if self.undated.heeded else spans / 2))
        times = figures.times_near(scope, occasions)
        return None if times is None else figures.visit_savings(Network.of(scope, times), occasions)

    def spending(
        self, rows: Ints, dated: Sequence[Occasion], end: float
    ) -> tuple[MonthlySpending, ...]:
        """Return some rows' months from today to `end`. The first and last may be part months."""
        clock = self.book.system.clock
        last_day, months = clock.date_of(end) or date.max, [clock.today.replace(day=1)]
        while len(months) <= _MOST_MONTHS and months[-1] <= min(last_day, date(9999, 11, 1)):
            months.append((months[-1] + timedelta(31)).replace(day=1))
        by_month = defaultdict(list)
        for occasion in (each for each in dated if each.date <= last_day):
            by_month[occasion.date.replace(day=1)].append(occasion)
        failures = [
            float(self._failures(min(clock.time_of(month), end))[rows].sum())
            for month in months[1:]
        ]
        return tuple(
            MonthlySpending(
                month=month,
                setups=sum(each.setup_cost for each in by_month[month]),
                preventive=sum(each.cost - each.setup_cost for each in by_month[month]),
                failures=max(cost, 0.0),
            )
            for month, cost in zip(months, np.diff(failures, prepend=0.0).tolist(), strict=False)
        )

    def _failures(self, end: float) -> Floats:
        if end not in self._failures_until:
            before = [each for each in self.undated.shown if each.time < end]
            self._failures_until[end] = failure_costs(self.scope.until(end), before)[0]
        return self._failures_until[end]

    @cached_property
    def _complete(self) -> Scope:
        return self.scope.until(self.complete_until)

    @cached_property
    def _footing(self) -> float:
        """Return what turns another schedule's objective into a cost that compares with ours."""
        ours = [each for each in self.undated.shown if each.time <= self.complete_until]
        return self.cost - objective(self._complete, ours)


def _on_the_calendar(book: Rulebook, end: float) -> list[state.Occasion] | None:
    """Return the occasions of the policy long-term, which knows of one set-up and of no roster."""
    ruled = book.scope(as_a_calendar=True)
    if ruled.system.setups:
        rules = ruled.rules.without(
            [*ruled.rules.of_kind(Roster), *ruled.rules.of_kind(SetupPrice)]
        )
        ruled = replace(ruled, system=replace(ruled.system, setups=None), rules=rules)
    for scope in (ruled, replace(ruled, rules=replace(ruled.rules, every=()))):
        with suppress(ConflictError, TooLargeError):
            occasions = FixedCalendar(scope.system, scope.plan).schedule(scope, end).shown
            return [each for each in occasions if each.time <= end]
    return None
