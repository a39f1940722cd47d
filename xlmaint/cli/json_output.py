"""Turn results into JSON. Every key here is a promise to scripts."""

from collections.abc import Iterable
from dataclasses import asdict

from xlmaint.problems import CellAddress, Problem
from xlmaint.results.fits import Fit, Fits
from xlmaint.results.plans import Comparison, ComponentPlan, Plan, SystemPlan
from xlmaint.results.schedules import (
    Activity,
    Alternatives,
    ComponentState,
    Occasion,
    RuleCost,
    Schedule,
    SetupCost,
    SystemSchedule,
    Workload,
)
from xlmaint.results.simulations import PolicyCost, Replay, ReplayCost, Simulation, SystemSimulation
from xlmaint.results.stops import Stop, StopJob
from xlmaint.tables.write.blocks import Result

Json = dict[str, object]

_SPLIT = "policy cost setups preventive failures occasions saving"
KEYS: dict[type, str] = {
    Plan: "time_unit systems",
    SystemPlan: "system base_interval cost_rate lower_bound gap comparison components",
    Comparison: "each_alone common_interval fixed_groups classic_iteration practical",
    ComponentPlan: "component multiple interval fitted",
    Schedule: "today time_unit cost objective lower_bound gap comparison rules systems workload",
    Workload: "trade per first last hours available missing extra_hour_saves",
    Alternatives: "each_alone fixed_calendar each_system_alone",
    RuleCost: "rule cost",
    SystemSchedule: "system policy savings rules_cost crew_gap components occasions",
    ComponentState: "component age use interval",
    Occasion: "date time opportunity setup_cost cost hours earliest latest setups activities",
    SetupCost: "name cost",
    Activity: "component due_date due_time penalty overdue reason saves part_of due_reading "
    "days last_date warning",
    Stop: "saves jobs",
    StopJob: "component system saves hours chosen",
    Fits: "time_unit fits",
    Fit: "type model failures scale shape scale_low scale_high shape_low shape_high verdict",
    Simulation: "costs replay systems",
    SystemSimulation: "system use_variation costs replay",
    PolicyCost: f"{_SPLIT} cost_margin saving_margin",
    Replay: "start end costs",
    ReplayCost: _SPLIT,
}
"""These attributes of each result class go into JSON, under their own names."""


def result_json(result: Result, notes: Iterable[Problem]) -> Json:
    """Return a result with its notes."""
    return {**_object(result), "notes": problems_json(notes)}


def problems_json(problems: Iterable[Problem]) -> list[Json]:
    """Return errors and notes, each with its sheet and cell."""
    return [
        {
            **_where(problem),
            "severity": problem.severity,
            "cause": problem.cause,
            "remedy": problem.remedy,
            "also": [str(place) for place in problem.also],
        }
        for problem in problems
    ]


def _where(problem: Problem) -> Json:
    place = problem.place
    address = place if isinstance(place, CellAddress) else CellAddress(str(place))
    return {key: value or None for key, value in asdict(address).items()}


def _object(result: object) -> Json:
    values = {key: _value(getattr(result, key)) for key in KEYS[type(result)].split()}
    # A system without a name has none.
    return values | {"system": None} if values.get("system") == "" else values


def _value(value: object) -> object:
    if isinstance(value, tuple):
        return [_value(each) for each in value]
    return _object(value) if type(value) in KEYS else value
