"""Declare every input sheet, column and setting.

The reader, the template's headers, help and validation, and the reference page all come from here.
Case, spaces and punctuation never matter in a header, a setting's name or a choice.
"""

from xlmaint import limits
from xlmaint.planning.models import DEFAULT_MODEL, MODELS
from xlmaint.planning.policies import POLICIES
from xlmaint.records import CHOICES, Crew, Setup, declared
from xlmaint.tables.schema.declarations import Column, Sheet
from xlmaint.wording import listed

IGNORE = "ignore"
ANY_OTHER = "*"

# fmt: off
COMPONENT_NAMES = ("ID", "Tag", "Asset", "Equipment", "Component name", "Component ID", "Asset ID",
                   "Asset name", "Asset tag", "Equipment ID", "Tag number", "Name", "Item")
_SETUP_COST = ("Set-up costs", "Set-up", "S", "Mobilisation cost", "Mobilization cost")
_UNTIL = ("To", "End", "End date", "Till")
_FAILURES = [f"{model.failure}{' and its interval starts again' * model.restarts} ({name})"
             for name, model in MODELS.items()]
_POLICIES = [f"{name} {policy.help}" for name, policy in POLICIES.items()]
_END_HINTS = ("until", "end", "finish", "duration")
TIME_SPELLINGS = {"hour": ("hours", "h", "hr", "hrs"), "day": ("days", "d"),
                  "week": ("weeks", "w", "wk", "wks"), "month": ("months", "mo", "mth", "mths"),
                  "year": ("years", "y", "yr", "yrs")}

SETTING_LIST = (
    Column("Set-up cost", "setup_cost", "number",
           "What one occasion costs, however much is done at it: a crew flown out, a line stopped.",
           synonyms=_SETUP_COST, required=True, measure="money"),
    Column("Time unit", "time_unit", "choice",
           "The unit of scales, intervals and cost rates. The same for every system.",
           synonyms=("Time units", "Unit", "Unit of time"), default="week",
           choices=CHOICES["time_unit"], spellings=TIME_SPELLINGS),
    Column("Today", "today", "date", "The date to plan from. The same for every system.",
           synonyms=("Today's date", "Planning date"), default="the computer's date"),
    Column("Plan ahead", "plan_ahead", "number", "How far the schedule runs, in time units.",
           synonyms=("Horizon", "Planning horizon"), measure="time",
           default="a year under optimised, else the next visits"),
    Column("Policy", "policy", "choice",
           f"How dates are chosen. {'; '.join(_POLICIES)}.",
           default="paper", choices=CHOICES["policy"],
           spellings={name: policy.spellings for name, policy in POLICIES.items()}),
    Column("Shift", "shift", "choice",
           "How a move is priced: later visits stay in place (short-term) or move along "
           "(long-term).",
           default="short-term", choices=CHOICES["shift"]),
    Column("Use window", "use_window", "number",
           "How many days of the newest readings the forecast of use is taken from. blend takes "
           "the mean of the last 90 days and the last year, which is usually nearer.",
           default="90", measure="days", choices=CHOICES["use_window"]),
    Column("Working days", "working_days", "weekdays",
           "The days on which work can be done, such as Mon-Fri or Mon, Wed, Sat.",
           synonyms=("Work days",), default="any day"),
    Column("Holidays", "holidays", "text",
           "A country or region, such as NL or DE-BY. No work is planned on its public holidays.",
           default="none", since=2),
    Column("Use margin", "use_margin", "number",
           "Each Max use must hold even if use is this much above the forecast, such as 10%.",
           default="0", measure="factor", since=2),
    Column("Labour rate", "labour_rate", "number",
           "What an hour of labour costs. A blank Preventive cost is Hours times this.",
           synonyms=("Labor rate",), default="none", measure="wage", since=2),
    Column("Downtime cost", "downtime_cost", "number",
           "What an hour costs in which a system stands still. An occasion pays for its longest "
           "Duration.", default="0", measure="wage", since=2),
    Column("Hours per day", "hours_per_day", "number",
           "How many hours of a job's Duration pass on one working day.",
           default="24", measure="hours", since=2),
    Column("Crew hours", "crew_hours", "number", "The hours of labour available at one occasion.",
           default="no limit", measure="hours"),
    Column("Frozen days", "frozen_days", "number",
           "Occasions of the last Schedule that are at most this many days away stay as they are.",
           default="0", measure="days"),
    Column("Use variation", "use_variation", "number",
           "For Simulate: how far use strays from normal, from 0 to 1. At 0.5 it ranges from half "
           "to one and a half times normal.",
           default="estimated from Usage", measure="factor"),
    Column("Records begin", "records_begin", "date",
           "For equipment that is older than its records: failures before this date are missing.",
           default="History is complete", since=2),
    Column("Date order", "date_order", "choice",
           "For dates typed as text: whether 02/05/2025 is 2 May (day first) or 5 February (month "
           "first).",
           synonyms=("Date format",), default="worked out for each column",
           choices=("day first", "month first"),
           spellings={"day first": ("DMY", "dd/mm/yyyy", "dd/mm/yy", "d/m/y"),
                      "month first": ("MDY", "mm/dd/yyyy", "mm/dd/yy", "m/d/y")}),
    Column("Decimal mark", "decimal_mark", "choice",
           "For numbers typed as text: whether 1,200 is twelve hundred (point) or 1.2 (comma).",
           synonyms=("Decimal separator",), default="worked out for each column",
           choices=("point", "comma"), spellings={"point": ("dot", "period", "full stop")}),
    Column("Format", "format", "choice",
           "For CSV files and other workbooks: 2 reads the columns that format 2 added, such as "
           "Includes. Our own workbooks need none.", default="1", choices=("1", "2"), since=2),
)

SITE_WIDE_SETTINGS = frozenset({"time_unit", "today", "date_order", "decimal_mark", "format"})

SETTINGS_HELP = ("If left blank", "What it means")
"""The template has these columns beside the settings, for the planner to read."""

SETTINGS = Sheet("Settings", "settings", "The set-up cost, and how to plan.", (
    Column("Setting", "setting", "text", "The name of the setting.",
           synonyms=("Settings", "Parameter", "Option", "Name", "Key"), required=True),
    Column("Value", "value", "any", "Its value. Leave it blank for the default.",
           synonyms=("Values",), required=True, may_be_blank=True),
    Column("System", "system", "text", "Name a system to give it a value of its own.",
           default="all systems"),
), synonyms=("Setting",), max_rows=10 * limits.MAX_COMPONENTS)

_LIMITS = ("max_interval", "max_use")
ON_A_METER, WEAR, MORE_RULES = "On a meter", "What wears", "Hours and other limits"

COMPONENTS = Sheet("Components", "components", "One row for each task, or part that wears.", (
    Column("Component", "name", "text", "A name that no other component has.",
           synonyms=(*COMPONENT_NAMES, "Components"), required=True),
    Column("System", "system", "text",
           "Components of one system share its Set-up cost, and stand still together.",
           default="one system"),
    Column("Preventive cost", "preventive_cost", "number",
           "What one preventive visit costs, with all that it includes but without the set-up.",
           synonyms=("s", "cp", "Preventative cost", "Preventive costs", "PM cost",
                     "Preventive maintenance cost"),
           required=True, waived_by=("hours",), default="Hours times the Labour rate",
           measure="money"),
    Column("Max interval", "max_interval", "number",
           "The longest calendar time allowed between two visits: 3 months, 1 year, or a number "
           "of time units. Whole months are calendar months.",
           synonyms=("Maximum interval",), default="no limit", measure="time"),
    Column("Includes", "includes", "names",
           "The components whose job is part of this one, with commas between them. A visit to "
           "this one counts for them too.", default="nothing", since=2),
    Column("Last maintained", "last_maintained", "date",
           "The date of its last preventive visit. The later of this and History counts.",
           synonyms=("Last maintenance", "Last maintenance date", "Last maintained date",
                     "Last serviced", "Last service", "Last service date", "Last PM",
                     "Last PM date", "Last done"),
           default="taken from History"),
    Column("Max use", "max_use", "number",
           "The most that its meter may count between two visits. With a Max interval, whichever "
           "comes first.", synonyms=("Maximum use", "Max usage", "Maximum usage"),
           default="no limit", measure="meter", since=2, purpose=ON_A_METER),
    Column("Meter", "meter", "text",
           "The meter in Usage that ages it. Components may share one.",
           synonyms=("Meter name", "Meter ID"), default="its own name", purpose=ON_A_METER),
    Column("Last reading", "last_reading", "number", "What its meter read at Last maintained.",
           default="taken from Usage", measure="meter", since=2, purpose=ON_A_METER),
    Column("Normal use", "normal_use", "number",
           "What its meter counts in one time unit of normal use. What wears by a meter needs it.",
           synonyms=("Normal usage",), default="for a fixed task, taken from its meter",
           measure="rate", purpose=ON_A_METER),
    Column("Expected use", "expected_use", "number",
           "Its use from today on, in place of the forecast: 1 is normal, 0.5 half, 0 idle.",
           synonyms=("Expected usage",), default="forecast from Usage", measure="factor",
           purpose=ON_A_METER),
    Column("Repair cost", "repair_cost", "number",
           "What one failure costs. Under inspection: what it costs per time unit while it stays "
           "hidden.",
           synonyms=("c", "cr", "cf", "Repair costs", "Failure cost", "Corrective cost", "CM cost"),
           required=True, waived_by=_LIMITS, default="a fixed task, which has only limits",
           measure="money", purpose=WEAR),
    Column("Mean life", "mean_life", "number",
           "How long it would last on average if it were never maintained, in place of Scale. "
           "The MTBF of maintained equipment can be many times that.",
           default="Scale holds", measure="age", since=2, purpose=WEAR),
    Column("Shape", "shape", "number",
           "How sharply it wears out, as a word or as Weibull's β: random is 1, slow wear 1.5, "
           "wear 2.5 and sharp wear 4.",
           synonyms=("β", "beta", "Weibull shape", "Shape parameter"), choices=CHOICES["shape"],
           required=True, may_be_blank=True, waived_by=_LIMITS, default="fitted from History",
           purpose=WEAR),
    Column("Scale", "scale", "number",
           "Weibull scale λ: the typical age at failure, in time units at normal use.",
           synonyms=("λ", "lambda", "η", "eta", "Weibull scale", "Scale parameter",
                     "Characteristic life"),
           required=True, may_be_blank=True, waived_by=(*_LIMITS, "mean_life"),
           default="from Mean life, or fitted from History", measure="age", purpose=WEAR),
    Column("Scale in", "scale_in", "choice",
           "Whether Scale and Mean life are in time units or in meter units.",
           synonyms=("Scale unit", "Scale units"), default="time", choices=CHOICES["scale_in"],
           spellings={"time": ("time units",), "meter": ("meter units", "metre")}, purpose=WEAR),
    Column("Model", "model", "choice",
           f"What a failure leads to: it is {listed(_FAILURES, 'or')}.",
           synonyms=("Deterioration model",), default=DEFAULT_MODEL, choices=CHOICES["model"],
           spellings={name: model.spellings for name, model in MODELS.items()}, purpose=WEAR),
    Column("Type", "type", "text", "Components of one type pool their history for fitting.",
           synonyms=("Component type",), default="fitted on its own", purpose=WEAR),
    Column("Hours", "hours", "number",
           "The hours of labour for one preventive visit, with all that it includes.",
           synonyms=("Labour hours", "Labor hours", "Man hours"), measure="hours",
           purpose=MORE_RULES),
    Column("Trade", "trade", "text", "Who does the work, as named in Crews.",
           default="it counts only for a crew of all work", since=2, purpose=MORE_RULES),
    Column("Duration", "duration", "number",
           "The hours for which its system stands still. A job longer than Hours per day runs on "
           "over the next working days.", default="0", measure="hours", since=2,
           purpose=MORE_RULES),
    Column("Min interval", "min_interval", "number",
           "The shortest calendar time allowed between two visits, given as Max interval is.",
           synonyms=("Minimum interval",), default="no limit", measure="time", since=2,
           purpose=MORE_RULES),
    Column("Retires", "retires", "date", "It is out of service from this date.",
           default="it stays in service", since=2, purpose=MORE_RULES),
), synonyms=("Component",), required=True, max_rows=limits.MAX_COMPONENTS)

USAGE = Sheet("Usage", "usage", "How much each meter has been used, in any order of rows.", (
    Column("Date", "date", "date", "When the meter was read, or from when the factor holds.",
           synonyms=("Reading date", "Date read", "Timestamp", "Date time"), required=True),
    Column("Meter", "meter", "text", "A name from the Meter column of Components, or a component.",
           synonyms=("Meter name", "Meter ID", "Component", *COMPONENT_NAMES), required=True),
    Column("Reading", "reading", "number",
           "What the meter shows in all. Fill in one of Reading, Amount and Factor.",
           synonyms=("Readings", "Meter reading", "Odometer"), measure="meter"),
    Column("Amount", "amount", "number", "What was used since this meter's row before.",
           synonyms=("Amounts", "Amount used"), measure="meter"),
    Column("Factor", "factor", "number",
           "Use from this date until the meter's next row: 1 is normal, 0 idle. The date may lie "
           "ahead.",
           synonyms=("Use factor", "Usage factor", "Utilisation", "Utilization",
                     "Utilisation factor", "Utilization factor"), measure="factor"),
    Column("Reset", "reset", "flag",
           "yes on the first reading after the meter was replaced or rolled over.",
           synonyms=("Meter reset", "Rollover"), default="no", choices=("yes", "no")),
), synonyms=("Usage log",), max_rows=limits.MAX_USAGE_ROWS)

HISTORY = Sheet("History", "history", "Visits that were made, and failures.", (
    Column("Date", "date", "date", "When it happened.",
           synonyms=("Event date", "Date done", "Completed", "Completion date", "Date completed",
                     "Actual finish", "Work order date", "Timestamp", "Date time"), required=True),
    Column("Component", "component", "text", "Its name in Components.",
           synonyms=COMPONENT_NAMES, required=True),
    Column("Event", "event", "choice",
           "preventive leaves it as good as new, failure is a breakdown, and retired takes it out "
           "of the plan.",
           synonyms=("Event type", "Work order type", "WO type", "Order type", "Work type",
                     "Maintenance type", "PM type", "Type"),
           required=True, choices=CHOICES["event"],
           spellings={"preventive": ("preventative", "PM", "preventive maintenance",
                                     "preventative maintenance", "overhaul", "installed"),
                      "failure": ("corrective", "CM", "corrective maintenance", "breakdown",
                                  "failed", "repair"),
                      "retired": ("retire", "decommissioned", "scrapped")}),
    Column("Cost", "cost", "number", "What it cost, for your own record.",
           synonyms=("Total cost", "Actual cost"), measure="money"),
), synonyms=("Maintenance history",), max_rows=limits.MAX_HISTORY_ROWS)

_REPEAT = Column("Repeat", "repeat", "number",
                 "How often the days from Date to Until come again: weekly, monthly, yearly, or a "
                 "time such as 2 weeks.", choices=CHOICES["repeat"],
                 default="once", measure="time", since=2)

OPPORTUNITIES = Sheet("Opportunities", "opportunities", "Days when the set-up is paid anyway.", (
    Column("Date", "date", "date", "Its date, or the first day on which it may fall.",
           synonyms=("From", "Start", "Start date"), required=True),
    Column("Opportunity", "name", "text", "A name to show in the schedule.",
           synonyms=("Name", "Opportunity name")),
    Column("Until", "until", "date", "The last day on which it may fall.",
           synonyms=_UNTIL, hints=_END_HINTS, default="it falls on Date"),
    Column("Set-up cost", "setup_cost", "number", "The part of the set-up cost still to pay.",
           synonyms=_SETUP_COST, hints=("cost", "price", "fee", "charge", "rate"),
           default="0", measure="money"),
    Column("System", "system", "text", "The system that can use it.", default="all systems"),
    Column("Components", "components", "names",
           "The components that can use it, with commas between them.",
           synonyms=("Component",), hints=("component", "asset", "equipment", "tag"),
           default="all"),
    _REPEAT,
    Column("Hours", "hours", "number",
           "The hours for which it stops the system. Jobs that fit pay no downtime, and longer "
           "ones cannot use it.", default="it is no stop", measure="hours", since=2),
    Column("Pays for", "pays_for", "names",
           "The shared set-ups that come with it, with commas between them.",
           default="only the system's own", since=2),
), synonyms=("Opportunity",), max_rows=limits.MAX_OPPORTUNITIES)

OVERRIDES = Sheet("Overrides", "overrides", "Your own rules, which the schedule must keep.", (
    Column("Rule", "rule", "choice",
           "pin: next visit on Date. not before, not after: a limit on that visit. blackout: no "
           "occasion from Date to Until. set-up cost: Value holds from Date to Until. extra age: "
           "add Value to its age on Date.",
           required=True, choices=CHOICES["rule"], spellings={"pin": ("pinned",)}),
    Column("Component", "component", "text",
           "The component that the rule is for. Blank: all of its system, or of the site.",
           synonyms=COMPONENT_NAMES),
    Column("System", "system", "text", "The system that the rule is for.", default="all systems"),
    Column("Date", "date", "date", "The rule's date, or its first day.",
           synonyms=("From", "Start", "Start date"), required=True),
    Column("Until", "until", "date", "The last day of a blackout or a set-up cost.",
           synonyms=_UNTIL, hints=_END_HINTS, default="Date alone"),
    Column("Value", "value", "number", "The set-up cost, or the extra age in time units.",
           measure="time"),
    Column("Met on", "met_on", "date",
           "The date of the visit that met this pin, not before or not after. Mark done fills it "
           "in. A rule with a date here no longer applies."),
    _REPEAT,
    Column("Shared set-up", "shared_setup", "text",
           "The row of Set-ups that a blackout or a set-up cost is for.",
           default="the system's own", since=2),
), synonyms=("Override",), max_rows=limits.MAX_OVERRIDES)

SETUPS = Sheet("Set-ups", "setups", "What work in several systems can share, such as a vessel.", (
    Column("Set-up", "name", "text", "A name that no other set-up has.",
           synonyms=("Name", "Shared set-up"), required=True),
    Column("Cost", "cost", "number", "What it costs for a day, on top of each system's own.",
           synonyms=("Set-up cost",), required=True, measure="money"),
    Column("For", "for_", "names",
           "The components, types or systems that need it, with commas between them.",
           hints=("component", "system", "type", "needed"), default="the whole site"),
    Column("Per", "per", "choice",
           "start: paid on each day on which such work starts, as a scaffold is. day: on each day "
           "that the work is under way, as a vessel is.", default="start",
           choices=declared(Setup, tuple)["per"],
           spellings={"start": ("visit", "occasion", "job", "use"), "day": ("daily", "days")}),
), max_rows=limits.MAX_SETUPS, since=2)

CREWS = Sheet("Crews", "crews", "The hours of labour that all systems share.", (
    Column("Trade", "trade", "text", "A name from the Trade column of Components.",
           hints=("craft", "skill", "crew", "discipline"), default="all work together"),
    Column("Hours", "hours", "number", "The hours of labour that it has in each period.",
           required=True, measure="hours"),
    Column("Per", "per", "choice", "The period. A week begins on Monday.",
           required=True, choices=declared(Crew, tuple)["per"],
           spellings={"day": ("daily",), "week": ("weekly",), "month": ("monthly",)}),
    Column("Date", "date", "date", "The first day on which this row replaces the usual hours.",
           synonyms=("From", "Start", "Start date"), default="always"),
    Column("Until", "until", "date", "The last day on which it does.",
           synonyms=_UNTIL, hints=_END_HINTS, default="always"),
), max_rows=limits.MAX_CREWS, since=2)

_MAPPED = (COMPONENTS, USAGE, HISTORY, OPPORTUNITIES, OVERRIDES, SETUPS, CREWS)

MAPPING = Sheet("Mapping", "mapping", "What the headers and codes of a pasted export mean.", (
    Column("Sheet", "sheet", "choice", "The sheet that you pasted into.",
           default="History", choices=tuple(sheet.name for sheet in _MAPPED)),
    Column("Column", "column", "text", "The usual name of the column, such as Date or Event."),
    Column("Your column", "your_column", "text",
           f"The header that it has in your export. With Column blank and Means {IGNORE}, a column "
           "to leave alone."),
    Column("Your value", "your_value", "text",
           f"A code in that column, such as PM01. {ANY_OTHER} stands for every code not otherwise "
           "known.", synonyms=("Your code",)),
    Column("Means", "means", "any",
           f"What that code means, such as failure; {IGNORE} leaves its rows out. With Your column "
           "and Your value blank: the value for every row, where your export lacks the column."),
), max_rows=2 * limits.MAX_COMPONENTS)
# fmt: on

SHEETS = (SETTINGS, *_MAPPED, MAPPING)
