"""Turn a system's occasions into dated ones, with a reason for every visit."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.includes import NO_SERVICE
from xlmaint.planning.scheduling.slip import slip_days
from xlmaint.planning.visits import TRIFLE, Group
from xlmaint.results.schedules import Activity, Occasion, SetupCost
from xlmaint.site.replanning.bills import Bill, setup_bills, warnings
from xlmaint.site.replanning.causes import Causes
from xlmaint.site.replanning.outstanding import previous_dates
from xlmaint.site.replanning.reasons import Reasons
from xlmaint.site.replanning.totals import Totals
from xlmaint.site.systems import SiteSystem

_INSTANT = 1e-9
"""A visit is not overdue by this share of a day, which is no more than rounding."""


def dated_occasions(totals: Totals) -> dict[str, list[Occasion]]:
    """Give each system's occasions their dates and costs, and the days over which they slip."""
    undated, system, scope = totals.undated, totals.book.system, totals.undated.scope
    today, days_left = system.clock.today, (date.max - system.clock.today).days
    groups = [each for each in undated.groups if system.clock.date_of(each.time)]
    dates = [today + timedelta(float(scope.rules.days_of(each.time))) for each in groups]
    if totals.objective is None:
        slips = slip_days(scope, undated.shown, undated.groups)
    else:
        slips = slip_days(scope, undated.occasions, None)
    diary, bills = _Diary(totals, groups, dates), setup_bills(system, scope, undated.shown)
    occasions: dict[str, list[Occasion]] = {name: [] for name in system.members}
    for at, (group, planned, bill, slip) in enumerate(
        zip(groups, dates, bills, slips, strict=False)
    ):
        opportunity = None
        if group.opportunity is not None:
            position = system.opportunities[group.opportunity]
            opportunity = system.site.records.opportunities[position].name
        company = _company(system, group.visits.component, bill)
        reasons = {
            name: Reasons(
                totals, planned, opportunity, company[name], _discount(system, name, setups)
            )
            for name, setups in bill.items()
        }
        visits = diary.visits(at, group, reasons)
        earliest, latest = (today + timedelta(min(day, days_left)) for day in slip)
        for name, setups in bill.items():
            hours = [each.hours for each in visits[name] if each.hours is not None]
            setup_cost = sum(each.cost for each in setups)
            occasions[name].append(
                Occasion(
                    date=planned,
                    time=group.time,
                    opportunity=opportunity,
                    setup_cost=setup_cost,
                    cost=setup_cost + sum(each.preventive_cost for each in visits[name]),
                    hours=sum(hours) if hours else None,
                    earliest=earliest,
                    latest=latest,
                    activities=tuple(visits[name]),
                    setups=setups,
                )
            )
    return occasions


def _company(system: SiteSystem, members: Ints, bill: Bill) -> dict[str, int]:
    """Count for each system the other visits that share a set-up with one of its own."""
    if includes := system.arrays.includes:
        members = members[includes.part_of(members)[members] == NO_SERVICE]
    counts = Counter(system.components[index].system for index in members)
    shared = {name: {each.name for each in setups if each.shared} for name, setups in bill.items()}
    return {
        name: sum(counts[other] for other in bill if other == name or shared[other] & shared[name])
        - 1
        for name in bill
    }


def _discount(system: SiteSystem, name: str, setups: Sequence[SetupCost]) -> float:
    return (system.site.records.settings_of(name).setup_cost or 0.0) - setups[0].cost


class _Diary:
    """A diary follows each component through the schedule, and writes down its visits in order."""

    def __init__(self, totals: Totals, groups: list[Group], dates: list[date]) -> None:
        self._system, state = totals.book.system, totals.undated.scope.state
        self._scope, self._warnings = totals.scope, warnings(totals.scope, totals.undated)
        self._lengths = self._system.site.needs.lengths[self._system.positions]
        self._savings: Floats | None = totals.visit_savings()
        self._ever_due = np.isfinite(totals.policy.decomposition.due(state))
        self._last_visit, self._counts = state.last_visit.copy(), [0] * len(state.age)
        planned, before = defaultdict(list), totals.book.outstanding
        for group, day in zip(groups, dates, strict=True):
            for index in group.visits.component.tolist():
                planned[index].append(day)
        self._previous = {i: previous_dates(before.get(i, ()), days) for i, days in planned.items()}

    def visits(
        self, number: int, group: Group, reasons: Mapping[str, Reasons]
    ) -> dict[str, list[Activity]]:
        """Return the visits of one occasion, by system."""
        found, scope = defaultdict(list), self._scope
        system, members, clock = self._system, group.visits, self._system.clock
        penalties, instant = group.penalties, _INSTANT * clock.day
        penalties[penalties <= TRIFLE * np.abs(members.baseline)] = 0.0
        causes = Causes(system, self._last_visit.copy())
        services, costs, hours = self._whole_services(members.component)
        days, lengths = (
            scope.rules.days_of(group.time) + 0 * members.due,
            self._lengths[members.component],
        )
        last_days = scope.rules.working_days_on(days, members.component, lengths - 1)
        for at in np.lexsort(
            (members.component, *_service_first(services, members.component))
        ).tolist():
            index = int(members.component[at])
            name, planned = system.components[index].system, next(iter(reasons.values())).planned
            self._counts[index] += 1
            due, service = float(members.due[at]), int(services[index])
            # What is never due, as before it retires, is called for only by a rule or a service.
            is_due = self._ever_due[index] and causes.is_ever_due(index)
            saves = math.inf if self._savings is None else float(self._savings[number, index])
            visit = Activity(
                component=system.components[index].name,
                visit=self._counts[index],
                due_date=clock.date_of(due) if is_due else None,
                due_time=due if is_due else None,
                penalty=float(penalties[at]),
                overdue=bool(is_due and due < -instant),
                reason="",
                preventive_cost=float(costs[index]),
                hours=None if np.isnan(hours[index]) else float(hours[index]),
                previous_date=self._previous[index].get(planned),
                saves=saves if math.isfinite(saves) and service == NO_SERVICE else None,
                part_of=None if service == NO_SERVICE else system.components[service].name,
                due_reading=causes.due_reading(index),
                days=int(lengths[at]),
                last_date=planned + timedelta(last_days[at] - days[at]),
                trade=system.components[index].trade,
                warning=self._warnings.get((days[at], index), ""),
            )
            found[name].append(
                replace(visit, reason=reasons[name].of(visit, causes.of(index, due)))
            )
            self._last_visit[index] = group.time
        return found

    def _whole_services(self, members: Ints) -> tuple[Ints, Floats, Floats]:
        """Return the service that each is part of, and costs and hours with those of its jobs."""
        system = self._system
        costs = system.arrays.preventive_cost.copy()
        hours = system.site.families.net_hours[system.positions]
        if system.arrays.includes is None:
            return np.full(len(costs), NO_SERVICE), costs, hours
        services = system.arrays.includes.part_of(members)
        jobs = members[services[members] != NO_SERVICE]
        for values in (costs, hours):
            np.add.at(values, services[jobs], np.nan_to_num(values[jobs]))
            values[jobs] *= 0.0
        return services, np.abs(costs), np.abs(hours)


def _service_first(services: Ints, members: Ints) -> tuple[Bools, Ints]:
    """Return the keys that sort each job just below its service."""
    is_part = services[members] != NO_SERVICE
    return is_part, np.where(is_part, services[members], members)
