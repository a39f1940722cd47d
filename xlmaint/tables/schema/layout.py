"""Declare every result sheet, and the format number that guards against misreading them."""

from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.tables.grid import Book, Cell, Grid, cell_name
from xlmaint.tables.schema.layout_parts import MARK, ChartRows, Column, ResultSheet, Spot, Table

FORMAT = 2
"""This version writes this workbook format. Start!A2 holds it, and always will."""

START = ResultSheet("Start", "What to service together, and when.")
SCHEDULE = ResultSheet("Schedule", "Each occasion and its visits, in date order.")
TIMELINE = ResultSheet("Timeline", "The schedule as components against dates.")
SPENDING = ResultSheet("Spending", "What each month is expected to cost.")
WORKLOAD = ResultSheet("Workload", "Each crew's work against the hours that it has.")
STOP = ResultSheet("Stopped now", "The jobs that are worth doing in a stop that has just begun.")
AGES = ResultSheet("Ages", "Each component's age and use today, and when it is due.")
SOURCES = ResultSheet("What xlmaint read", "Each component's dates, traced back to your rows.")
PLAN = ResultSheet("Long-term plan", "The cheapest repeating pattern at normal use.")
SYSTEMS = ResultSheet("Systems", "The long-term plan of each system, beside other ways to plan.")
FIT = ResultSheet("Fit", "Scale and shape, estimated from the failures in History.")
SIMULATION = ResultSheet("Simulation", "What each policy would cost when use varies.")
CHECKS = ResultSheet("Checks", "Each problem in the inputs, with its cell and remedy.")
WORKINGS = ResultSheet("xlmaint workings", "What the charts and the warnings are drawn from.")
RESULT_SHEETS = (
    START, SCHEDULE, TIMELINE, SPENDING, WORKLOAD, STOP, AGES, SOURCES, PLAN, SYSTEMS, FIT,
    SIMULATION, CHECKS, WORKINGS,
)  # fmt: skip

# Start
FORMAT_CELL = Spot(START.name, 1, 0)
STATUS = Spot(START.name, 5)
BUTTON_ROW = Spot(START.name, 3)
NO_BUTTONS = (
    "This workbook has no macros. Save and close it, right-click it and choose Replan with "
    "xlmaint. Or run xlmaint with solve, replan, done, now, fit or simulate, and its file name."
)
ABOUT_BUTTONS = "If the buttons do nothing"
"""This heads Start's last section, in a workbook with macros."""
HEADLINES = {
    sheet: Spot(START.name, 8 + index, 2)
    for index, sheet in enumerate((SCHEDULE, PLAN, FIT, SIMULATION))
}
"""Each result's headline stands here, with the moment it was made to its right."""

_COMPONENT = Column("Component", "name", "As named on the Components sheet.", 32)
_SYSTEM = Column("System", "name", "The components of one system share set-ups.", 17)
_MODEL = Column("Model", "name", "What a failure leads to.", 18)

# Schedule
OCCASION_TAG = "occasion"
"""This tags a heading row. A visit's tag is its number among those to its component."""
SEVERAL = " systems"
"""This follows their number, on the heading row of an occasion that several systems share."""
OVERDUE, WARNING = "Overdue", "!"
SCHEDULE_FIGURES = Table(SCHEDULE.name, 3, height=1, columns=(
    Column("Occasions", "count", "How many occasions are listed below."),
    Column("Planned cost", "cost", "Their set-ups and preventive work, without failures."),
    Column("Saved against each alone", "change", "In expected cost, with failures. See line 2."),
    Column("Rules cost", "change", "What could be saved without any of the rules."),
    Column(OVERDUE, "count", "Visits whose due date has passed."),
))  # fmt: skip
# The buttons lie between the figures and this.
RULE_COSTS = Table(SCHEDULE.name, 3, height=1, left=9, columns=(
    Column("What each rule costs", "text", "What could be saved without that one rule."),
))  # fmt: skip
OCCASIONS = Table(SCHEDULE.name, 6, tagged=True, columns=(
    Column("Date", "day", "When to do the work. A shaded row heads each occasion.", 17),
    _SYSTEM,
    Column("Component", "name", "On a shaded row: the opportunity, if one is taken.", 28),
    Column("Done on", "entry", "Type the date on which the work was done, or x for the planned "
           "date. On a shaded row it holds for the whole occasion. Then press Mark done.", 13),
    Column("Due", "date", "When the component would be maintained if it went alone.", 12),
    Column("Cost", "cost", "The preventive cost. On a shaded row: all of it, with the set-up.", 11),
    Column("Cost of move", "change", "The extra deterioration expected from the move.", 9),
    Column("Hours", "hours", "Labour, from the Hours column of Components.", 8),
    Column("Why", "name", "On a shaded row: the set-ups, and how far the date can slip.", 88),
    Column("Status", "name", "Whether it is overdue, has moved, takes several days, or breaks "
           "a limit or a crew's hours.", 26),
))  # fmt: skip

# Timeline
PERIODS = 54
VISIT_MARK, OPPORTUNITY_MARK, OVERDUE_MARK, DUE_MARK, UNDER_WAY_MARK = "●", "◆", "!", "○", "–"
TIMELINE_MONTHS = Spot(TIMELINE.name, 4, 2)
TIMELINE_ROWS = Table(
    TIMELINE.name, 5, tagged=True, columns=(_COMPONENT, *[Column("", "mark", width=2.7)] * PERIODS)
)

# Spending
_SPLIT = (
    Column("Set-ups", "cost", "The set-up cost of each occasion.", 15),
    Column("Preventive work", "cost", "The preventive cost of each visit.", 15),
    Column("Failures", "cost", "The expected cost of failures between visits.", 15),
)
_TOTAL = Column("Total", "cost", "Set-ups, preventive work and failures.", 15)
SPENDING_FIGURES = Table(SPENDING.name, 3, (Column("Months", "count"), *_SPLIT, _TOTAL), height=1)
MONTHS = Table(SPENDING.name, 6, columns=(
    Column("Month", "month", "The first and the last month may be only partly planned.", 15),
    *_SPLIT,
    _TOTAL,
))  # fmt: skip

# Workload
OVER, FULL = "Over", "Keeps work out"
WORKLOAD_CHOICE = Spot(WORKLOAD.name, 3, 2)
WORKLOAD_CHART = ChartRows(WORKLOAD.name, range(5, 19))
LOADS = Table(WORKLOAD.name, 19, columns=(
    Column("Crew", "name", "The trade, and the period in which its hours are counted.", 28),
    Column("From", "day", "The period's first day. Periods without work are left out.", 17),
    Column("To", "day", "The period's last day.", 17),
    Column("Hours", "hours", "The labour that the schedule takes."),
    Column("Available", "hours", "The hours that Crews gives."),
    Column("Load", "percent", "Hours as a share of those available."),
    Column("An extra hour saves", "change", "An estimate, where the period keeps work out.", 14),
    Column("Status", "name", "Over: limits or rules call for more hours than there are.", 24),
))  # fmt: skip

# Stopped now
STOP_HOURS, STOP_SYSTEM = Spot(STOP.name, 3, 2), Spot(STOP.name, 4, 2)
STOP_JOBS = Table(STOP.name, 6, columns=(
    _COMPONENT,
    _SYSTEM,
    Column("Do it", "name", "Whether the cheapest schedule does it in this stop.", 30),
    Column("Saves", "change", "If it is done now, and all other occasions stay as they are."),
    Column("Hours", "hours", "Labour, from the Hours column of Components."),
    Column("Duration", "hours", "The hours for which it needs the system to stand still."),
))  # fmt: skip

# Ages
STATES = Table(AGES.name, 3, columns=(
    _COMPONENT,
    _SYSTEM,
    Column("Age ({unit}s)", "amount", "Wear since the last visit, as time at normal use."),
    Column("Interval ({unit}s)", "amount", "The age at which the long-term plan maintains it."),
    Column("Interval used", "percent", "Age as a share of the interval.", 14),
    Column("Expected use", "amount", "From today on: 1 is normal use, and 0 is idle."),
    Column("Due", "date", "When it reaches its interval, at the expected use.", 13),
    Column("Next visit", "date", "Its first date on the Schedule.", 13),
    Column("Note", "remark", "Why a component is not on the Schedule.", 46),
))  # fmt: skip

# What xlmaint read
SOURCE_ROWS = Table(SOURCES.name, 3, columns=(
    Column("Component", "name", _COMPONENT.help, 28),
    Column("Last visit", "date", "The latest preventive work that counts.", 13),
    Column("Taken from", "name", "The cell that gives that date.", 19),
    Column("Newest reading", "amount", "In the unit that Components has for its meter."),
    Column("Read on", "date", "The date of that reading.", 13),
    Column("Read from", "name", "The cell that gives that reading.", 17),
    Column("Forecast use", "amount", "From today on: 1 is normal use, and 0 is idle.", 10),
    Column("Meter units a {unit}", "amount", "The same forecast, as its meter counts."),
    Column("Forecast from", "name", "What that forecast rests on.", 36),
    Column("Due", "date", "When it would be maintained if it went alone.", 13),
    Column("Why", "remark", "What makes it due, and whether the Schedule has it.", 62),
))  # fmt: skip

# Long-term plan and Systems
_BASE = Column(
    "Base interval ({unit}s)", "amount", "T: the time from one occasion to the next.", 14
)
_PRACTICAL_BASE = Column("Practical T ({unit}s)", "amount", "T in whole days or weeks.")
_RATE = Column("Cost per {unit}", "amount", "Set-ups, preventive work and expected failures.", 14)
_BOUND = Column("Lower bound", "amount", "At normal use, no way to plan can cost less.", 14)
_GAP = Column("Gap", "percent", "How far the plan's cost lies above the lower bound.", 9)
WAYS = (
    Column("Practical plan", "amount", "The cost with T in whole days or weeks.", 14),
    Column("Classic iteration", "amount", "The cost after improving T and multiples in turn.", 14),
    Column("Fixed groups", "amount", "The best found for groups that never share a set-up.", 14),
    Column("One common interval", "amount", "The cost of doing everything every time.", 14),
    Column("Each component alone", "amount", "The cost of paying a set-up for every visit.", 17),
)
PLAN_FIGURES = Table(PLAN.name, 3, (_BASE, _PRACTICAL_BASE, _RATE, _BOUND, _GAP), height=1)
COMPARISON = Table(PLAN.name, 6, height=1 + len(WAYS), columns=(
    Column("Way to plan", "name", "Systems has these figures, and explains each, by system."),
    _RATE,
    Column("Yearly cost", "cost", "The same cost, over 365.25 days."),
    Column("Extra a year", "change", "What the optimal plan saves a year against this way."),
    Column("Extra, %", "percent", "The same, as a share of the optimal plan's cost."),
))  # fmt: skip
PLAN_REMARK = Spot(PLAN.name, 14)
PLAN_CHOICE = Spot(PLAN.name, 3, 8)
INTERVALS = Table(PLAN.name, 17, columns=(
    _COMPONENT,
    _SYSTEM,
    Column("Multiple", "count", "It is maintained at every occasion (1), every second (2)...", 15),
    Column("Interval ({unit}s)", "amount", "The multiple times T, at normal use.", 15),
    Column("Practical interval", "amount", "The interval in the practical plan."),
    Column("Own best interval", "amount", "Its best interval if set-ups were free."),
    Column("Cost per {unit}", "amount", "Its preventive work and expected failures.", 15),
    _MODEL,
    Column("Scale", "amount", "As typed or fitted, in the unit that Scale in names."),
    Column("Shape", "amount", "The shape that was used, typed or fitted.", 8),
    Column("Note", "remark", "Whether values were fitted, and why it may run to failure.", 44),
))  # fmt: skip
SYSTEM_ROWS = Table(SYSTEMS.name, 3, columns=(
    Column("System", "name", _SYSTEM.help, 24),
    Column("Components", "count", "How many components it has.", 13),
    Column("Set-up cost", "cost", "What one occasion costs, however much is done at it."),
    _BASE,
    _PRACTICAL_BASE,
    _RATE,
    _BOUND,
    _GAP,
    *WAYS,
))  # fmt: skip

# Fit
FIT_CHOICE = Spot(FIT.name, 3, 2)
FIT_CHART = ChartRows(FIT.name, range(5, 19))
_LOW, _HIGH = (f"The {end} end of the 95% confidence interval." for end in ("lower", "upper"))
FITS = Table(FIT.name, 19, lines=2, columns=(
    Column("Type", "name", "Components of one type pool their history.", 28),
    Column("Verdict", "name", "What the history says about wear.", 23),
    Column("Failures", "count", "How many failures the fit rests on.", 10),
    Column("Shape", "amount", "β: above 1, failures come faster with age.", 9),
    Column("Shape from", "amount", _LOW, 9),
    Column("Shape to", "amount", _HIGH, 9),
    Column("Scale", "amount", "λ: the typical age at failure, at normal use.", 11),
    Column("Scale from", "amount", _LOW, 11),
    Column("Scale to", "amount", _HIGH, 11),
    Column("Scale in", "name", "The unit of the scale.", 12),
    _MODEL,
    Column("In plain words", "text", "What the verdict means for the plan.", 62),
))  # fmt: skip

# Simulation
_POLICY = Column("Policy", "name", "The fixed calendar is the policy long-term.", 26)
_SAVING = Column("Saving", "change", "Against the fixed calendar.", 15)
_SAVING_SHARE = Column("Saving, %", "percent", "As a share of the fixed calendar's cost.", 12)
_OCCASIONS = Column("Occasions", "amount", "How many times a set-up is made.", 12)
POLICIES = Table(SIMULATION.name, 4, height=4, columns=(
    _POLICY,
    Column("Cost per year", "cost", "The mean over the simulated futures.", 15),
    Column("Cost ±", "cost", "Half the width of the 95% interval for the cost."),
    *_SPLIT,
    _OCCASIONS,
    _SAVING,
    Column("Saving ±", "cost", "Half the width of the 95% interval for the saving."),
    _SAVING_SHARE,
))  # fmt: skip
POLICY_CHART = ChartRows(SIMULATION.name, range(9, 20))
REPLAY_REMARK = Spot(SIMULATION.name, 21)
REPLAY = Table(SIMULATION.name, 22, height=5, columns=(
    _POLICY,
    Column("Cost in all", "cost", "Over the whole of the log that was replayed."),
    *_SPLIT,
    Column("Occasions", "count", _OCCASIONS.help),
    _SAVING,
    _SAVING_SHARE,
))  # fmt: skip
SIMULATED_SYSTEMS = Table(SIMULATION.name, 29, columns=(
    Column("System", "name", _SYSTEM.help, 26),
    Column("Fixed calendar", "cost", "Cost per year on fixed dates, whatever the use.", 15),
    Column("Paper", "cost", "Cost per year under the policy paper.", 15),
    Column("Adaptive", "cost", "Cost per year under the policy adaptive.", 15),
    Column("Opportunities a year", "amount", "How often one arises in the simulation.", 16),
    Column("Use varies by ±", "percent", "Use is drawn evenly within this of the usual.", 15),
    Column("Variation is", "name", "You can set it on the Settings sheet.", 15),
    Column("Spell (days)", "cost", "How long one level of use lasts."),
    Column("Futures", "count", "How many futures were simulated."),
    Column("Years each", "amount", "How long each future lasts."),
    Column("Optimised", "cost", "Cost per year under the policy optimised, if that is chosen."),
))  # fmt: skip

# Checks
ERROR, NOTE, REMARK, READ = "Error", "Note", "Remark", "Read"
PROBLEMS = Table(CHECKS.name, 3, lines=3, columns=(
    Column("Kind", "name", "An error stops the work. A note can change a date, and a remark "
           "cannot. Read says what was taken from a sheet.", 10),
    Column("Sheet", "name", "Where the problem lies.", 18),
    Column("Cell", "name", "Blank where it concerns the whole sheet.", 10),
    Column("Cause", "text", "What was found.", 80),
    Column("Remedy", "text", "What to do about it.", 56),
))  # fmt: skip


def _working(top: int, left: int, *headers: str, height: int | None = None) -> Table:
    columns = tuple(Column(header, "name", width=16) for header in headers)
    return Table(WORKINGS.name, top, columns, height, left)


# Workings, a hidden sheet. A chart's curves lie one after another, CURVE_POINTS rows each.
CURVE_POINTS = 120
BARS = 13
WATCHED = _working(3, 1, "Whole sheet", "Each value", "Each letter", "Text counts", height=12)
SUMS_THEN = _working(3, 7, "Detail then", "Total then", height=WATCHED.height)
STAMPS = {sheet: Spot(WORKINGS.name, 18 + index, 2) for index, sheet in enumerate(HEADLINES)}
SPENDING_BARS = _working(23, 1, "Period", *(column.header for column in _SPLIT), height=BARS)
CURVE_NAMES = _working(3, 9, "System", "Optimal T", "Its extra cost", "Caption")
COST_CURVES = _working(3, 14, "T", "Extra cost")
PLOT_NAMES = _working(3, 17, "Type", "Caption")
FIT_PLOTS = _working(3, 20, "Age", "Observed", "Fitted")
CREW_NAMES = _working(3, 35, "Crew", "Caption")
CREW_PLOTS = _working(3, 38, "Week", "Hours", "Available")


CHARTS = {WORKLOAD_CHART: CREW_PLOTS, FIT_CHART: FIT_PLOTS, POLICY_CHART: POLICIES}
"""Each of these charts is out of sight until its table has been filled."""


def cell_at(grid: Grid, row: int, column: int) -> Cell:
    """Return the value in a row and column of the sheet, counted from 0."""
    row, column = row - grid.top, column - grid.left
    inside = 0 <= row < len(grid.rows) and 0 <= column < len(grid.rows[row])
    return grid.rows[row][column] if inside else None


def is_ours(grid: Grid) -> bool:
    """Tell whether this is a result sheet, and not a planner's own sheet of the same name."""
    return cell_at(grid, 0, 0) == MARK


def our_sheet(book: Book, sheet: ResultSheet) -> Grid | None:
    """Return the grid of a result sheet, or None if it is missing or the planner's own."""
    named = (grid for name, grid in book.items() if name.casefold() == sheet.name.casefold())
    return next(filter(is_ours, named), None)


def format_number(book: Book) -> int | None:
    """Return the format, even if saved as text, or None for input from no template of ours."""
    start = our_sheet(book, START)
    cell = cell_at(start, FORMAT_CELL.row, FORMAT_CELL.column) if start else None
    stamp = str(cell).strip().removesuffix(".0")
    return int(stamp) if stamp.isdecimal() and len(stamp) < 9 else None


def check_format(book: Book) -> None:
    """Refuse a workbook of a newer format. `book` must include its Start sheet, if it has one."""
    number = format_number(book)
    if number is not None and number > FORMAT:
        place = CellAddress(FORMAT_CELL.sheet, cell_name(FORMAT_CELL.row, FORMAT_CELL.column))
        cause = (
            f"This workbook comes from a newer xlmaint: it has format {number}, "
            f"and this version reads up to format {FORMAT}."
        )
        remedy = "Install the newest xlmaint on this computer. The workbook needs no change."
        raise InputError([Problem(place, cause, remedy)])
