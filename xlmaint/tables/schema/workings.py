"""Declare the workbook's own formulas: where each stands, and the names through which it reads.

A name may point at any sheet, or at none. INDIRECT could too, but Excel would then recalculate at
every edit, and ask to save at every close.
"""

from collections.abc import Callable
from dataclasses import dataclass

from xlmaint.tables.grid import cell_name
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import ResultSheet, Rows, Spot, Table

CURRENT, CHANGED = "Up to date", "Inputs have changed"
NAME_PREFIX = "xlmaint_"
MAX_CURVES = 100
_NOWHERE = layout.WORKINGS.name, "A3"


@dataclass(frozen=True)
class Chooser:
    """A chooser copies the curve that is named in `choice`, or else the first, to a fixed place.

    From column `left`, the header's row gets the curve's number, the next its row of `names`, and
    those below its `points`. The caption below the choice says `if_none` without any curve.
    """

    choice: Spot
    names: Table
    points: Table
    left: int
    if_none: str

    @property
    def choice_name(self) -> str:
        """Return the name that stands for the cell of the choice."""
        return f"{NAME_PREFIX}{self.names.columns[0].header.lower()}_to_chart"

    @property
    def caption(self) -> Spot:
        """Return where the chart's caption stands."""
        return Spot(self.choice.sheet, self.choice.row + 1, self.choice.column - 1)


COST_CURVE = Chooser(
    layout.PLAN_CHOICE, layout.CURVE_NAMES, layout.COST_CURVES, 25,
    "There is no base interval to chart.",
)  # fmt: skip
FIT_PLOT = Chooser(
    layout.FIT_CHOICE, layout.PLOT_NAMES, layout.FIT_PLOTS, 30, "There is no fit to chart."
)
CREW_PLOT = Chooser(
    layout.WORKLOAD_CHOICE, layout.CREW_NAMES, layout.CREW_PLOTS, 42, "There is no crew to chart."
)
CHOOSERS = (COST_CURVE, FIT_PLOT, CREW_PLOT)

_DATED = (layout.TIMELINE, layout.SPENDING, layout.WORKLOAD, layout.AGES, layout.SOURCES)
MADE_WITH = {sheet: sheet for sheet in layout.HEADLINES} | {layout.SYSTEMS: layout.PLAN}
MADE_WITH |= dict.fromkeys(_DATED, layout.SCHEDULE)
"""Each of these sheets warns when the inputs have changed since that result was made."""
BUTTONS = dict(zip(layout.HEADLINES, ("Replan", "Solve", "Fit", "Simulate"), strict=True))


def warning(sheet: ResultSheet) -> tuple[Spot, str]:
    """Return where a sheet says that it is out of date, and in what words."""
    words = f"{CHANGED} since this was made. {BUTTONS[MADE_WITH[sheet]]} brings it up to date."
    return Spot(sheet.name, 2), words


def state_spots(sheet: ResultSheet) -> tuple[Spot, Spot]:
    """Return where the workings say whether a result is up to date, and where Start repeats it."""
    stamp, headline = layout.STAMPS[sheet], layout.HEADLINES[sheet]
    return Spot(stamp.sheet, stamp.row, stamp.column + 2), Spot(
        headline.sheet, headline.row, headline.column + 2
    )


def watch_names(row: int) -> list[str]:
    """Return the names of the three ranges in a row of `layout.WATCHED`, counted from 0."""
    return [f"{NAME_PREFIX}{part}_{row + 1}" for part in ("whole", "values", "letters")]


def named_ranges(watched: Rows, actual: Callable[[str], str | None]) -> dict[str, tuple[str, str]]:
    """Return the sheet and cells of every name. `actual` spells a sheet, if the workbook has it."""
    found = {
        each.choice_name: (each.choice.sheet, cell_name(each.choice.row, each.choice.column))
        for each in CHOOSERS
    }
    for row in range(layout.WATCHED.height or 0):
        references = [*(watched[row] if row < len(watched) else ()), None, None, None]
        for name, reference in zip(watch_names(row), references, strict=False):
            sheet, _, cells = str(reference or "")[1:-1].rpartition("!")
            found[name] = sheet[1:-1].replace("''", "'"), cells
    return {
        name: (spelt, cells) if (spelt := actual(sheet)) else _NOWHERE
        for name, (sheet, cells) in found.items()
    }
