"""The Python functions. They take plain values, and raise InputError with every problem at once."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

from xlmaint.records import (
    Component,
    Event,
    Opportunity,
    Override,
    PolicyName,
    Settings,
    Shift,
    Site,
    TimeUnit,
    Usage,
    Visit,
)
from xlmaint.results.fits import Fits
from xlmaint.results.schedules import Plan, Schedule
from xlmaint.results.simulations import Simulation

SetupCost = float | Mapping[str, float]
"""One for all systems, or one for each system by name."""


def solve(
    components: Iterable[Component],
    setup_cost: SetupCost,
    *,
    time_unit: TimeUnit = "week",
    history: Iterable[Event] = (),
    usage: Iterable[Usage] = (),
    today: date | None = None,
) -> Plan:
    """The optimal long-term plan. The logs are needed only to fit a blank scale or shape."""
    from xlmaint.site.solving import solve_site

    settings = Settings(time_unit=time_unit, today=today)
    return solve_site(_site(components, setup_cost, settings, usage, history))


def replan(
    components: Iterable[Component],
    setup_cost: SetupCost,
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
    use_window: float = 90,
    working_days: Iterable[int] | None = None,
    crew_hours: float | None = None,
    frozen_days: float = 0,
    last_schedule: Schedule | None = None,
) -> Schedule:
    """The dated schedule. The options are the workbook's settings; Monday is working day 0."""
    from xlmaint.site.replanning import replan_site

    settings = Settings(
        time_unit=time_unit,
        today=today,
        plan_ahead=plan_ahead,
        policy=policy,
        shift=shift,
        use_window=use_window,
        working_days=None if working_days is None else frozenset(working_days),
        crew_hours=crew_hours,
        frozen_days=frozen_days,
    )
    site = replace(
        _site(components, setup_cost, settings, usage, history),
        opportunities=list(opportunities),
        overrides=list(overrides),
        last_schedule=[
            Visit(occasion.date, activity.component, activity.due_date)
            for system in (last_schedule.systems if last_schedule else ())
            for occasion in system.occasions
            for activity in occasion.activities
        ],
    )
    return replan_site(site)


def fit(
    components: Iterable[Component],
    history: Iterable[Event],
    today: date | None = None,
    *,
    usage: Iterable[Usage] = (),
    time_unit: TimeUnit = "week",
) -> Fits:
    """Scale and shape for each type of component, by maximum likelihood."""
    from xlmaint.site.fitting import fit_site

    settings = Settings(time_unit=time_unit, today=today)
    return fit_site(_site(components, None, settings, usage, history))


def simulate(
    components: Iterable[Component],
    setup_cost: SetupCost,
    today: date | None = None,
    *,
    usage: Iterable[Usage] = (),
    history: Iterable[Event] = (),
    opportunities: Iterable[Opportunity] = (),
    time_unit: TimeUnit = "week",
    use_variation: float | None = None,
    seed: int = 0,
) -> Simulation:
    """The expected cost per year under each policy. The variation defaults to that in `usage`."""
    from xlmaint.site.simulation import simulate_site

    settings = Settings(time_unit=time_unit, today=today, use_variation=use_variation)
    site = _site(components, setup_cost, settings, usage, history)
    return simulate_site(replace(site, opportunities=list(opportunities)), seed=seed)


def _site(
    components: Iterable[Component],
    setup_cost: SetupCost | None,
    settings: Settings,
    usage: Iterable[Usage],
    history: Iterable[Event],
) -> Site:
    by_system = {}
    if isinstance(setup_cost, Mapping):
        by_system = {name: replace(settings, setup_cost=cost) for name, cost in setup_cost.items()}
    else:
        settings = replace(settings, setup_cost=setup_cost)
    return Site(
        components=list(components),
        settings=settings,
        system_settings=by_system,
        usage=list(usage),
        history=list(history),
    )
