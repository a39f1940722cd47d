"""Run a formula for a workbook, and explain one that gave an error."""

import contextlib
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from datetime import date

from xlmaint.excel import orders
from xlmaint.excel.arguments import BLANK, first_cell
from xlmaint.excel.formulas import FUNCTIONS, Formula
from xlmaint.excel.orders import Orders
from xlmaint.excel.request import Request
from xlmaint.excel.surroundings import in_their_workbook, still_needed
from xlmaint.problems import InputError
from xlmaint.tables.grid import CellError, Grid

_TOKEN = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|[\w.]+\(?|.""", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(E[-+]?\d+)?", re.IGNORECASE)
_CAUSES_SHOWN = 5
_NO_FORMULA = "Point MAINT_WHY at a cell that holds a MAINT_ formula."


@dataclass
class _Call:
    name: str
    arguments: list[str] = field(default_factory=lambda: [""])


def calls_in(formula: str, names: Container[str]) -> list[_Call]:
    """Find a formula's calls of the named functions, inner first, with each argument's text."""
    found: list[_Call] = []
    open_calls: list[_Call] = []
    for token in _TOKEN.findall(formula):
        if token in (")", "]", "}") and open_calls:
            found.append(open_calls.pop())
        for call in open_calls:
            if token == "," and call is open_calls[-1]:
                call.arguments.append("")
            else:
                call.arguments[-1] += token
        if token.endswith(("(", "[", "{")):
            open_calls.append(_Call(token[:-1].upper()))
    return [
        _Call(call.name, [text.strip() for text in call.arguments])
        for call in found
        if call.name in names
    ]


def literal(argument: str) -> Grid | None:
    """Evaluate a constant argument, else return None. LibreOffice evaluates only references."""
    if not argument:
        return Grid("", [[None]])
    if _NUMBER.fullmatch(argument):
        return Grid("", [[float(argument)]])
    if re.fullmatch(r'"(?:[^"]|"")*"', argument):
        return Grid("", [[argument[1:-1].replace('""', '"')]])
    if argument.upper() == "TODAY()":
        return Grid("", [[date.today()]])
    if day := re.fullmatch(r"DATE\( *(\d{4}), *(\d\d?), *(\d\d?) *\)", argument, re.IGNORECASE):
        with contextlib.suppress(ValueError):
            return Grid("", [[date(*map(int, day.groups()))]])
    return None


def evaluate(request: Request) -> Orders:
    """Return the order that gives a formula its value, or no order if its input is bad."""
    count = sum(label.isdigit() for label in request.grids)
    grids = [request.grids.get(str(position)) or BLANK for position in range(count)]
    if request.program == "LibreOffice":
        grids = _with_skipped_arguments_blank(request.name, grids)
    if needed := still_needed(request, request.name, grids):
        return needed
    try:
        return orders.value(
            FUNCTIONS[request.name](*in_their_workbook(request, request.name, grids))
        )
    except InputError:
        return []


def explain(request: Request) -> Orders:
    """Answer MAINT_WHY, which sends a cell, then its sheet's name and its formula's text."""
    match request.grids.get("1"):
        case Grid(rows=[[str(sheet), str(formula)]]) if calls := calls_in(formula, FUNCTIONS):
            pass
        case _:
            return orders.say(_NO_FORMULA)
    references = {text for call in calls for text in call.arguments if not literal(text)}
    if unsent := sorted(text for text in references if f"={text}" not in request.grids):
        return [order for text in unsent for order in orders.send(f"={text}", sheet, text)]
    for call in calls:
        sent = [literal(text) or request.grids[f"={text}"] or BLANK for text in call.arguments]
        if needed := still_needed(request, call.name, sent):
            return needed
    cause = next(filter(None, (_cause(call, request) for call in calls)), None)
    return orders.say(cause or _without_a_cause(request.grids.get("0") or BLANK))


def _with_skipped_arguments_blank(name: str, grids: Sequence[Grid]) -> list[Grid]:
    """Blank the 0 that LibreOffice passes for a skipped argument, unless a 0 may be meant."""
    declared = Formula.of(FUNCTIONS[name]).arguments
    return [
        BLANK
        if each.optional and each.name != "setup_cost" and not grid.name and grid.rows == [[0]]
        else grid
        for each, grid in zip(declared, grids, strict=False)
    ]


def _cause(call: _Call, request: Request) -> str | None:
    function = FUNCTIONS[call.name]
    most = function.__code__.co_argcount
    if not most - len(function.__defaults__ or ()) <= len(call.arguments) <= most:
        return f"{call.name} has the wrong number of arguments."
    grids = []
    for text in call.arguments:
        grid = literal(text) or request.grids[f"={text}"]
        if grid is None:
            return (
                f"MAINT_WHY cannot follow {text}. Put it in a cell of its own, and refer to that."
            )
        grids.append(grid)
    try:
        function(*in_their_workbook(request, call.name, grids))
    except InputError as error:
        errors = [str(problem) for problem in error.problems if problem.severity == "error"]
        more = len(errors) - _CAUSES_SHOWN
        return " | ".join(errors[:_CAUSES_SHOWN] + [f"And {more} more."] * (more > 0))
    return None


def _without_a_cause(cell: Grid) -> str:
    match first_cell(cell):
        case CellError("#SPILL!"):
            return "Other cells are in the way of the table. Clear them, or move the formula."
        case CellError():
            return "The inputs of its MAINT_ formula are sound. Recalculate, or look at the rest."
    return "No problem."
