"""Note the columns that are not read, though their header or cells say that they may matter."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

import numpy as np

from xlmaint.problems import Problem, note
from xlmaint.site.checked_site import CheckedSite
from xlmaint.tables.grid import Cell
from xlmaint.tables.read.parsing.numbers import written
from xlmaint.tables.read.parsing.units import counted_in
from xlmaint.tables.read.parsing.words import CellFault, flag_of, fold, is_blank, shown
from xlmaint.tables.read.table import Table
from xlmaint.tables.read.work_status import is_called_off, meaning_of
from xlmaint.tables.schema.extras import NOT_DONE, READING, RECORD_NUMBER, STATUS, UNIT
from xlmaint.tables.schema.inputs import COMPONENTS, HISTORY, USAGE
from xlmaint.wording import listed, quote

_SAMPLE = 200
"""So many different cells show what a column holds."""
_OUT_OF_SERVICE = {"decommissioned", "retired", "scrapped", "sold", "disposed", "inactive"}
_IF_OWN = "If it is your own, ignore it on Mapping."
_REMEDIES = {
    (HISTORY, STATUS): "If it says whether the work was done, give it as Status on Mapping.",
    (HISTORY, READING): "If it is the meter at that work, give it as Reading on Mapping.",
    (USAGE, READING): "If it is a second meter, give that rows of its own.",
    (USAGE, UNIT): "If it is the unit of each row, use names such as km, mi or h in a column Unit.",
    (COMPONENTS, READING): "If it is the meter at the last visit, put it under Last reading.",
}
_OTHER_REMEDIES = {
    STATUS: "Every row counts, so delete those that should not.",
    UNIT: "If it is the unit of a number, type that with the number, such as 6 months.",
}


def overlooked_columns(table: Table, checked: CheckedSite) -> Iterator[Problem]:
    """Yield at most one note on each of a table's filled columns that are not read."""
    doubted = {problem.place for problem in table.problems}
    withheld = {index for index, _ in table.heading.withheld}
    for index, text in table.heading.strangers:
        place = table.heading.address(index)
        if index in table.extras or index in withheld or place in doubted:
            continue
        cells = [cell for cell in dict.fromkeys(table.cells_at(index)) if not is_blank(cell)]
        if found := cells and _doubt(table, index, text, cells[:_SAMPLE], checked):
            why, remedy = found
            yield note(
                place, f"The column {quote(text)} is not read, {why}.", f"{remedy} {_IF_OWN}"
            )


def _doubt(
    table: Table, index: int, header: str, cells: list[Cell], checked: CheckedSite
) -> tuple[str, str] | None:
    """Return why a column may matter, and what to do about it."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold()
    words, sheet = {re.sub("(?<!u)s$", "", w) for w in re.findall("[a-z]+", spaced)}, table.sheet
    for column in (each for each in sheet.columns if not words.isdisjoint(each.hints)):
        if all(map(is_blank, table.cells.get(column.field, ()))):
            why = f"and {column.header} is not given, which means: {column.default}"
            return why, f"If it is that, put it under {column.header}."
    if signs := _statuses(table, header, words, cells):
        extra, why = STATUS, f"but looks like a status, with {listed([*map(quote, signs)], most=3)}"
    elif _are_units(table, words, cells):
        extra, why = UNIT, f"but looks like a unit, with {quote(shown(cells[0]))}"
    elif (sheet, READING) in _REMEDIES and _are_readings(table, index, words, cells, checked):
        extra, why = READING, "but looks like a meter's readings"
    else:
        return None
    return why, _REMEDIES.get((sheet, extra)) or _OTHER_REMEDIES[extra]


def _statuses(table: Table, header: str, words: set[str], cells: list[Cell]) -> list[str]:
    """Return the cells that may say that their row should not count."""
    texts = [shown(cell) for cell in cells if not isinstance(cell, date)]
    is_headed = not words.isdisjoint(STATUS.hints)
    if any(meaning_of(word) for word in (header, *words)) and _are_flags(cells):
        return texts if table.sheet in (HISTORY, USAGE) else []
    if table.sheet is not HISTORY:
        gone = [each for each in texts if is_called_off(each) or fold(each) in _OUT_OF_SERVICE]
        return gone if is_headed or len(gone) == len(texts) else []
    undone = [each for each in texts if meaning_of(each) == NOT_DONE]
    unknown = [each for each in texts if meaning_of(each) is None]
    if is_headed and words.isdisjoint({"date", "time", "by"}):
        return undone + unknown
    return undone if len(unknown) < len(texts) / 2 else []


def _are_flags(cells: list[Cell]) -> bool:
    with suppress(CellFault):
        return bool([*map(flag_of, cells)])
    return False


def _are_units(table: Table, words: set[str], cells: list[Cell]) -> bool:
    if table.sheet is HISTORY and READING.field not in table.extras.values():
        return False
    is_headed = not words.isdisjoint(UNIT.hints)
    texts = [cell for cell in cells if isinstance(cell, str)]
    if is_headed and ("uom" in words or "measure" in words or table.sheet is USAGE):
        return any(not any(map(str.isdigit, each)) for each in texts)
    units = [each for each in texts if counted_in(each)]
    # Single letters are more often grades, such as H, M and L.
    return bool(units) if is_headed else len(units) == len(cells) and max(map(len, units)) > 1


def _are_readings(
    table: Table, index: int, words: set[str], cells: list[Cell], checked: CheckedSite
) -> bool:
    components = checked.records.components
    numbers = [_number(cell) for cell in cells]
    if numbers.count(None) > len(cells) / 2 or not any(each.normal_use for each in components):
        return False
    if not words.isdisjoint(READING.hints) and words.isdisjoint({"cost", "id", "no", "number"}):
        return True
    is_number = any(at == index for at, _ in table.heading.claims_to(RECORD_NUMBER))
    return table.sheet is HISTORY and not is_number and _follow_the_log(table, index, checked)


def _follow_the_log(table: Table, index: int, checked: CheckedSite) -> bool:
    """Tell whether most numbers lie between the readings of the log around their dates."""
    components = {each.name: each for each in checked.records.components}
    rows = zip(checked.records.history[-_SAMPLE:], table.cells_at(index)[-_SAMPLE:], strict=False)
    fits = []
    for event, cell in rows:
        component, value = components.get(event.component), _number(cell)
        if value and component and (meter := checked.meters.code_of(component)) is not None:
            readings, day = checked.meters.readings.of(meter), checked.clock.day_of(event.date)
            before, after = (
                readings.values[readings.days < day],
                readings.values[readings.days > day],
            )
            if len(before) and len(after):
                fits.append(before[-1] <= value <= after[0])
    return bool(fits) and np.mean(fits).item() > 0.5


def _number(cell: Cell) -> float | None:
    number = written(shown(cell))
    return max(number.values.values()) if number and not number.unit.is_money else None
