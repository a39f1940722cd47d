"""Declare each worksheet formula once.

A function's docstring and the `doc` of its arguments are its help. `entry` hands these functions
to xlwings, and the workbook's VBA wrappers and the reference page are generated from `FORMULAS`.
"""

# ruff: noqa: N802

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, cast

import numpy as np

from xlmaint.excel import arguments
from xlmaint.excel.arguments import BLANK
from xlmaint.excel.recent_results import result_of
from xlmaint.limits import LARGEST
from xlmaint.planning.fitting.estimation import fit_ages
from xlmaint.planning.long_term.optimum import best_interval
from xlmaint.planning.models import DEFAULT_MODEL, MODELS, build_model
from xlmaint.planning.visits import short_term_penalty
from xlmaint.results.plans import Plan
from xlmaint.results.schedules import Schedule
from xlmaint.results.stops import Stop
from xlmaint.tables.grid import Cell, Grid
from xlmaint.tables.options import Options
from xlmaint.tables.write.plan_sheets import plan_table
from xlmaint.tables.write.presentation import RUN_TO_FAILURE
from xlmaint.tables.write.schedule_sheets import schedule_table
from xlmaint.tables.write.stop_sheet import stop_table
from xlmaint.wording import listed

Table = list[list[Cell]]

_LONGEST_TEXT = 255

Components = Annotated[
    Grid, {"doc": "The Components table with its header. Omit it to use all your sheets."}
]
SetupCost = Annotated[Grid, {"doc": "What one occasion costs, however much is done at it."}]
Scale = Annotated[Grid, {"doc": "The Weibull scale: the typical age at failure."}]
Shape = Annotated[Grid, {"doc": "The Weibull shape: above 1, it wears out."}]
RepairCost = Annotated[Grid, {"doc": "What one failure costs; under inspection, per time unit."}]
_MODELS = [f"{name} (the default)" if name == DEFAULT_MODEL else name for name in MODELS]
Model = Annotated[Grid, {"doc": f"{listed(_MODELS, 'or')}."}]


def MAINT_PLAN(components: Components = BLANK, setup_cost: SetupCost = BLANK) -> Table:
    """Gives the optimal long-term plan: a header, then each component's multiple and interval."""
    return _shown(plan_table(_plan(components, setup_cost)))


def MAINT_SCHEDULE(
    components: Components = BLANK,
    setup_cost: SetupCost = BLANK,
    today: Annotated[Grid, {"doc": "The date to plan from."}] = BLANK,
    usage: Annotated[Grid, {"doc": "The Usage table, with its header row."}] = BLANK,
    opportunities: Annotated[Grid, {"doc": "The Opportunities table, with its header."}] = BLANK,
    history: Annotated[Grid, {"doc": "The History table, with its header row."}] = BLANK,
    settings: Annotated[Grid, {"doc": "The Settings table, with its header row."}] = BLANK,
    overrides: Annotated[Grid, {"doc": "The Overrides table, with its header row."}] = BLANK,
    setups: Annotated[Grid, {"doc": "The Set-ups table, with its header row."}] = BLANK,
    crews: Annotated[Grid, {"doc": "The Crews table, with its header row."}] = BLANK,
) -> Table:
    """Gives the dated schedule: a header, then one row for each visit."""
    book = arguments.book(
        components=components,
        usage=usage,
        opportunities=opportunities,
        history=history,
        settings=settings,
        overrides=overrides,
        setups=setups,
        crews=crews,
    )
    from_settings = isinstance(components, arguments.OwnSheets) and arguments.is_empty(today)
    day = None if from_settings else arguments.today(today, book)
    options = Options(day, arguments.setup_cost(setup_cost, book))
    return _shown(schedule_table(cast(Schedule, result_of("replan", book, options))))


def MAINT_NOW(
    hours: Annotated[Grid, {"doc": "How long the stop lasts. Blank lets any job in."}] = BLANK,
    system: Annotated[Grid, {"doc": "The system that has stopped. Blank is all."}] = BLANK,
) -> Table:
    """Gives the jobs worth doing in a stop that has just begun, from this workbook's own sheets."""
    book, options = arguments.whole_book(hours), Options(stop=arguments.stop(hours, system))
    return _shown(stop_table(cast(Stop, result_of("now", book, options))))


def MAINT_COST(components: Components = BLANK, setup_cost: SetupCost = BLANK) -> Table:
    """Gives the cost per time unit of the optimal long-term plan, over all systems."""
    return _shown([[_plan(components, setup_cost).cost_rate]])


def MAINT_INTERVAL(
    scale: Scale,
    shape: Shape,
    preventive_cost: Annotated[Grid, {"doc": "What one preventive visit costs."}],
    repair_cost: RepairCost,
    model: Model = BLANK,
) -> Table:
    """Gives the best interval for one component on its own, or the text "run to failure"."""
    numbers = arguments.numbers(
        scale=scale, shape=shape, preventive_cost=preventive_cost, repair_cost=repair_cost
    )
    name = arguments.model(model)
    with arguments.blamed_on("model", model):
        interval = best_interval(**numbers, model=name)
    if interval == 0:
        cause = "With no preventive cost, the more often the better."
        raise arguments.fault("preventive_cost", preventive_cost, cause, "Give a cost above 0.")
    return [[interval if math.isfinite(interval) else RUN_TO_FAILURE]]


def MAINT_PENALTY(
    scale: Scale,
    shape: Shape,
    repair_cost: RepairCost,
    interval: Annotated[Grid, {"doc": "The planned time between two visits."}],
    shift: Annotated[Grid, {"doc": "How far one visit moves: later, or earlier if below 0."}],
    model: Model = BLANK,
) -> Table:
    """Gives the expected cost of moving one visit, while the visits after it stay in place."""
    given = arguments.numbers(
        scale=scale, shape=shape, repair_cost=repair_cost, interval=interval, shift=shift
    )
    if abs(given["shift"]) >= given["interval"]:
        cause = "A visit cannot move as far as the one before or after it."
        raise arguments.fault("shift", shift, cause, "Give a shift smaller than the interval.")
    name = arguments.model(model)
    planned, moved = np.array([given["interval"]]), np.array([given["shift"]])
    with arguments.blamed_on("model", model):
        wear = build_model([name], [given["scale"]], [given["shape"]], [given["repair_cost"]])
    if wear.cost(planned + abs(moved))[0] > LARGEST:
        cause = "At this age the cost is too large to compute with."
        raise arguments.fault("interval", interval, cause, "Give it in the unit of the scale.")
    return [[float(short_term_penalty(wear, planned, moved)[0])]]


def MAINT_FIT(
    failure_ages: Annotated[
        Grid, {"doc": "The age at each failure, or at each failed inspection."}
    ],
    observed_until: Annotated[
        Grid,
        {
            "doc": "Minimal repair: for each component, the age up to which it was watched. "
            "Otherwise: the ages of those that were still working."
        },
    ],
    model: Model = BLANK,
) -> Table:
    """Gives the Weibull scale and shape that fit some failures best, side by side."""
    failures = arguments.ages("failure_ages", failure_ages)
    ends, name = arguments.ages("observed_until", observed_until), arguments.model(model)
    with arguments.blamed_on("failure_ages", failure_ages):
        return [list(fit_ages(failures, ends, name))]


def _plan(components: Grid, setup_cost: Grid) -> Plan:
    book = arguments.book(components=components)
    options = Options(setup_cost=arguments.setup_cost(setup_cost, book))
    return cast(Plan, result_of("solve", book, options))


def _shown(table: Table) -> Table:
    """Fit a table to Excel, which shows an empty value as 0, and #VALUE! for a long text."""
    return [[_clipped("" if cell is None else cell) for cell in row] for row in table]


def _clipped(cell: Cell) -> Cell:
    too_long = isinstance(cell, str) and len(cell) > _LONGEST_TEXT
    return str(cell)[: _LONGEST_TEXT - 1] + "…" if too_long else cell


@dataclass(frozen=True)
class Argument:
    """An argument of a formula has a name and a sentence of help."""

    name: str
    help: str
    optional: bool = False


@dataclass(frozen=True)
class Formula:
    """A formula is declared by its name, its help and its arguments."""

    name: str
    summary: str
    arguments: tuple[Argument, ...]

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Formula":
        """Read a formula's declaration from the function that computes it."""
        declared = (
            Argument(name, each.annotation.__metadata__[0]["doc"], each.default is not each.empty)
            for name, each in inspect.signature(function).parameters.items()
        )
        return cls(function.__name__, inspect.getdoc(function) or "", tuple(declared))

    @property
    def signature(self) -> str:
        """Return the formula as it is typed, with optional arguments in brackets."""
        names = (f"[{each.name}]" if each.optional else each.name for each in self.arguments)
        return f"{self.name}({', '.join(names)})"


FUNCTIONS: dict[str, Callable[..., Table]] = {
    function.__name__: function
    for function in (
        MAINT_PLAN,
        MAINT_SCHEDULE,
        MAINT_COST,
        MAINT_INTERVAL,
        MAINT_PENALTY,
        MAINT_FIT,
        MAINT_NOW,
    )
}
READ_THE_WORKBOOK = {"MAINT_PLAN", "MAINT_SCHEDULE", "MAINT_COST", "MAINT_NOW"}
"""These formulas take their input from the workbook's sheets, unless they are given components."""
WHY = Formula(
    "MAINT_WHY",
    "Why the MAINT_ formula in a cell gives an error: the input cell, the cause and the remedy.",
    (Argument("cell", "The cell that holds the formula."),),
)
FORMULAS = (*map(Formula.of, FUNCTIONS.values()), WHY)
