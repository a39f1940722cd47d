"""Offer the Python functions, which take plain values and raise InputError with every problem.

The examples plan a `pump` of scale 10 and shape 2, whose visits and repairs each cost 100. It was
last maintained five weeks before `today`, which is 4 January 2027.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any, Literal

from xlmaint.planning.policies import POLICIES, policy_name
from xlmaint.problems import InputError, Place, Problem
from xlmaint.records import (
    Component,
    Crew,
    Event,
    Opportunity,
    Override,
    PolicyName,
    Settings,
    Setup,
    Shift,
    Site,
    TimeUnit,
    Usage,
    Visit,
)
from xlmaint.results.fits import Fits
from xlmaint.results.plans import Plan
from xlmaint.results.schedules import Schedule, visits_of
from xlmaint.results.simulations import Simulation
from xlmaint.results.stops import Stop
from xlmaint.site.checks import check_site
from xlmaint.wording import listed, quote

BySystem = float | Mapping[str, float]


def solve(
    components: Iterable[Component],
    setup_cost: BySystem,
    *,
    time_unit: TimeUnit = "week",
    history: Iterable[Event] = (),
    usage: Iterable[Usage] = (),
    today: date | None = None,
    labour_rate: float | None = None,
    use_margin: float = 0,
    records_begin: date | None = None,
    setups: Iterable[Setup] = (),
    downtime_cost: BySystem = 0,
    hours_per_day: float = 24,
) -> Plan:
    """Find the optimal long-term plan: how often to hold an occasion, and what to do at each.

    Args:
        components: Each `Component` that is maintained.
        setup_cost: The money that one occasion costs, or that for each system by name.
        time_unit: The unit of scales and intervals: "hour", "day", "week", "month" or "year".
        history: Each `Event`, to fit a blank scale or shape and to leave out what is retired.
        usage: Each row of `Usage`, to fit a blank scale or shape.
        today: The date up to which those two count. None is the computer's date.
        labour_rate: The money for an hour. A blank preventive cost is its hours times this.
        use_margin: The share by which use may exceed the forecast, with each Max use still kept.
        records_begin: The date before which failures were not recorded. None is a whole history.
        setups: Each `Setup` that components share, in whichever system.
        downtime_cost: The money for an hour of standstill, or that for each system by name.
        hours_per_day: How many hours of a job's duration pass on one working day.

    >>> fan = Component("Fan", scale=40, shape=2, preventive_cost=100, repair_cost=100)
    >>> [each.multiple for each in xlmaint.solve([pump, fan], 300).systems[0].components]
    [1, 2]
    """
    from xlmaint.site.solving import solve_site

    settings = Settings(
        time_unit=time_unit,
        today=today,
        labour_rate=labour_rate,
        use_margin=use_margin,
        hours_per_day=hours_per_day,
        records_begin=records_begin,
    )
    site = _site(
        components, setup_cost, settings, downtime_cost, usage=usage, history=history, setups=setups
    )
    return solve_site(check_site(site, "solve"))


def replan(
    components: Iterable[Component],
    setup_cost: BySystem,
    today: date | None = None,
    *,
    usage: Iterable[Usage] = (),
    history: Iterable[Event] = (),
    opportunities: Iterable[Opportunity] = (),
    overrides: Iterable[Override] = (),
    time_unit: TimeUnit = "week",
    plan_ahead: float | None = None,
    policy: PolicyName = "paper",
    shift: Shift = "short-term",
    use_window: float | Literal["blend"] = 90,
    working_days: Iterable[int] | None = None,
    crew_hours: float | None = None,
    frozen_days: float = 0,
    last_schedule: Schedule | None = None,
    holidays: str | None = None,
    labour_rate: float | None = None,
    use_margin: float = 0,
    records_begin: date | None = None,
    setups: Iterable[Setup] = (),
    crews: Iterable[Crew] = (),
    downtime_cost: BySystem = 0,
    hours_per_day: float = 24,
) -> Schedule:
    """Make the schedule: the dates that suit the real use, the opportunities and the rules.

    Args:
        components: Each `Component` that is maintained.
        setup_cost: The money that one occasion costs, or that for each system by name.
        today: The date to plan from. None is the computer's date.
        usage: Each row of `Usage`. Without any, use is normal.
        history: Each `Event`: the visits that were made, failures and retirements.
        opportunities: Each `Opportunity` that lies ahead.
        overrides: Each `Override` that the schedule must keep.
        time_unit: The unit of scales and intervals: "hour", "day", "week", "month" or "year".
        plan_ahead: How far the schedule runs, in time units. None is a year under "optimised",
            and else just the next visits.
        policy: The name of the way in which dates are chosen, as in the setting Policy.
        shift: Whether later visits stay put when one moves ("short-term") or follow ("long-term").
        use_window: The days of the newest readings from which use is forecast. "blend" takes
            the mean of the forecasts from 90 and from 365 days.
        working_days: The days of the week with work, from 0 for Monday. None is any time.
        crew_hours: The hours of labour that one occasion has. None is no limit.
        frozen_days: Occasions of `last_schedule` at most this many days away stay as they are.
        last_schedule: The `Schedule` that this one replaces.
        holidays: The code of a country or region, such as "DE-BY", whose holidays have no work.
        labour_rate: The money for an hour. A blank preventive cost is its hours times this.
        use_margin: The share by which use may exceed the forecast, with each Max use still kept.
        records_begin: The date before which failures were not recorded. None is a whole history.
        setups: Each `Setup` that components share, in whichever system.
        crews: Each `Crew`, whose hours all systems share.
        downtime_cost: The money for an hour of standstill, or that for each system by name.
        hours_per_day: How many hours of a job's duration pass on one working day.

    >>> schedule = xlmaint.replan([pump], 300, today, plan_ahead=52, working_days=[2])
    >>> [f"{each.date:%a %d %b}" for each in schedule.systems[0].occasions]
    ['Wed 21 Apr', 'Wed 08 Sep']
    """
    from xlmaint.site.replanning import replan_site

    settings = Settings(
        time_unit=time_unit,
        today=today,
        plan_ahead=plan_ahead,
        policy=policy_name(policy),
        shift=shift,
        use_window=use_window,
        working_days=None if working_days is None else frozenset(working_days),
        crew_hours=crew_hours,
        frozen_days=frozen_days,
        holidays=holidays,
        labour_rate=labour_rate,
        use_margin=use_margin,
        hours_per_day=hours_per_day,
        records_begin=records_begin,
    )
    ahead = {
        "opportunities": opportunities,
        "overrides": overrides,
        "setups": setups,
        "crews": crews,
    }
    site = _site(
        components, setup_cost, settings, downtime_cost, usage=usage, history=history, **ahead
    )
    planned = visits_of(last_schedule) if last_schedule else []
    visits = [Visit(occasion.date, each.component, each.due_date) for _, occasion, each in planned]
    return replan_site(check_site(site, "replan"), visits)


def now(
    components: Iterable[Component],
    setup_cost: BySystem,
    today: date | None = None,
    *,
    hours: float | None = None,
    system: str | None = None,
    **site: Any,
) -> Stop:
    """Find the jobs that are worth doing in a stop that has just begun.

    Args:
        components, setup_cost, today: As for `replan`.
        hours: The hours for which the stop will last. None lets jobs of any duration in.
        system: The name of the system that has stopped. None is all of them.
        site: The tables and settings that `replan` takes, other than `last_schedule`.

    >>> round(xlmaint.now([pump], 300, today).saves)
    75
    """
    from xlmaint.site.replanning.stopping import stop_site

    names = ("usage", "history", "opportunities", "overrides", "setups", "crews")
    tables, downtime_cost = (
        {name: site.pop(name, ()) for name in names},
        site.pop("downtime_cost", 0),
    )
    if site.get("working_days") is not None:
        site["working_days"] = frozenset(site["working_days"])
    settings = replace(Settings(today=today, **site), policy="optimised")
    whole = _site(components, setup_cost, settings, downtime_cost, **tables)
    return stop_site(check_site(whole, "replan"), hours, system)


def fit(
    components: Iterable[Component],
    history: Iterable[Event],
    today: date | None = None,
    *,
    usage: Iterable[Usage] = (),
    time_unit: TimeUnit = "week",
    records_begin: date | None = None,
) -> Fits:
    """Fit the scale and shape of each type of component, by maximum likelihood.

    Args:
        components: Each `Component`. Those of one `type` and model are fitted together.
        history: Each `Event`: the visits that were made, failures and retirements.
        today: The date up to which the components were watched. None is the computer's date.
        usage: Each row of `Usage`, so that ages follow the use and not the calendar.
        time_unit: The unit of the scales: "hour", "day", "week", "month" or "year".
        records_begin: The date before which failures were not recorded. None is a whole history.

    >>> failures = [Event(date(2026, 12, day), "Pump", "failure") for day in (21, 28, 31)]
    >>> round(xlmaint.fit([pump], failures, today).fits[0].shape, 2)
    3.51
    """
    from xlmaint.site.fitting import fit_site

    settings = Settings(time_unit=time_unit, today=today, records_begin=records_begin)
    site = _site(components, None, settings, 0, usage=usage, history=history)
    return fit_site(check_site(site, "fit"))


def simulate(
    components: Iterable[Component],
    setup_cost: BySystem,
    today: date | None = None,
    *,
    usage: Iterable[Usage] = (),
    history: Iterable[Event] = (),
    opportunities: Iterable[Opportunity] = (),
    time_unit: TimeUnit = "week",
    use_variation: float | None = None,
    seed: int = 0,
    overrides: Iterable[Override] = (),
    working_days: Iterable[int] | None = None,
    crew_hours: float | None = None,
    frozen_days: float = 0,
    use_window: float | Literal["blend"] = 90,
    policies: Iterable[PolicyName] = (),
    holidays: str | None = None,
    labour_rate: float | None = None,
    use_margin: float = 0,
    records_begin: date | None = None,
    setups: Iterable[Setup] = (),
    crews: Iterable[Crew] = (),
    downtime_cost: BySystem = 0,
    hours_per_day: float = 24,
) -> Simulation:
    """Estimate each policy's cost per year when use varies, and replay the log under each.

    Args:
        components: Each `Component` that is maintained.
        setup_cost: The money that one occasion costs, or that for each system by name.
        today: The date at which the log ends. None is the computer's date.
        usage: Each row of `Usage`, which shows how use varies and is replayed.
        history: Each `Event`. The visits among them are costed beside the policies.
        opportunities: Each `Opportunity`. Three or more are taken to come again.
        time_unit: The unit of scales and intervals: "hour", "day", "week", "month" or "year".
        use_variation: The share by which use strays, from 0 to 1. None takes it from `usage`.
        seed: A whole number that picks the random futures.
        overrides, working_days, crew_hours, frozen_days, use_window: The rules and the forecast,
            as for `replan`. Every policy keeps them.
        policies: The names of policies to run after long-term, paper and adaptive.
        holidays, labour_rate, use_margin, records_begin: As for `replan`.
        setups, crews, downtime_cost, hours_per_day: The same. Each system is simulated on its own,
            with its part of the shared set-ups and downtime, and without the crews.

    >>> round(xlmaint.simulate([pump], 300, today, use_variation=0).costs[0].cost)
    2087
    """
    from xlmaint.site.simulation import simulate_site

    settings = Settings(
        time_unit=time_unit,
        today=today,
        use_variation=use_variation,
        use_window=use_window,
        working_days=None if working_days is None else frozenset(working_days),
        crew_hours=crew_hours,
        frozen_days=frozen_days,
        holidays=holidays,
        labour_rate=labour_rate,
        use_margin=use_margin,
        hours_per_day=hours_per_day,
        records_begin=records_begin,
    )
    ahead = {
        "opportunities": opportunities,
        "overrides": overrides,
        "setups": setups,
        "crews": crews,
    }
    site = _site(
        components, setup_cost, settings, downtime_cost, usage=usage, history=history, **ahead
    )
    names = [policy_name(each) for each in ([policies] if isinstance(policies, str) else policies)]
    if unknown := [each for each in names if each not in POLICIES]:
        cause, remedy = (
            f"There is no policy {quote(unknown[0])}.",
            f"Give {listed([*POLICIES], 'or')}.",
        )
        raise InputError([Problem(Place("policies"), cause, remedy)])
    return simulate_site(check_site(site, "replan"), seed=seed, policies=names)


def _site(
    components: Iterable[Component],
    setup_cost: BySystem | None,
    settings: Settings,
    downtime_cost: BySystem,
    **tables: Iterable[Any],
) -> Site:
    given: dict[str, Any] = {"setup_cost": setup_cost, "downtime_cost": downtime_cost}
    settings = replace(settings, **{k: v for k, v in given.items() if not isinstance(v, Mapping)})
    by_system: dict[str, Settings] = {}
    for field, values in given.items():
        for name, value in values.items() if isinstance(values, Mapping) else ():
            by_system[name] = replace(by_system.get(name, settings), **{field: value})
    rows = {name: list(table) for name, table in tables.items()}
    return Site(components=list(components), settings=settings, system_settings=by_system, **rows)
