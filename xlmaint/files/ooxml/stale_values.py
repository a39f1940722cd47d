"""Drop or refresh the values that formulas, charts and pivot tables saved from changed cells.

Excel can be told to recalculate on opening. LibreOffice ignores that, and works out only the
formulas that have no saved value, or that are volatile, as with INDIRECT. A preview works out
nothing. So each formula that depends on a change, however indirectly, loses its saved value.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count

from xlmaint.files.areas import WHOLE_SHEET, Area
from xlmaint.files.number_formats import serial_of
from xlmaint.files.ooxml.cell_formulas import formulas_in
from xlmaint.files.ooxml.cells import CellReader
from xlmaint.files.ooxml.markup import Element, add_child, children, discard, encode_text, name_of
from xlmaint.files.ooxml.references import Reference, Resolver
from xlmaint.files.ooxml.workbook import SheetEntry, Workbook
from xlmaint.files.ooxml.worksheet import SAVED_VALUE, Sheet, with_attributes
from xlmaint.tables.grid import SHEET_ROWS, UNSAVED_FORMULA, Cell, CellError

_EXACT_SWEEPS = 8
_MOST_POINTS = 32_000
_READS_EVERY_SHEET = re.compile(r"(?i)\bMAINT_((PLAN|SCHEDULE|COST)\( *[,)]|NOW\()")


class Changes:
    """Changes are the cells that may have changed, as one span of rows for each sheet column."""

    def __init__(self) -> None:
        self._spans: dict[str, dict[int, tuple[int, int]]] = {}

    def __contains__(self, sheet: str) -> bool:
        return sheet.casefold() in self._spans

    def add(self, sheet: str, area: Area) -> None:
        """Record that an area of a sheet may have changed."""
        spans = self._spans.setdefault(sheet.casefold(), {})
        for column in range(area.left, area.right + 1):
            top, bottom = spans.get(column, (area.top, area.bottom))
            spans[column] = min(top, area.top), max(bottom, area.bottom)

    def affect(self, references: Iterable[Reference]) -> bool:
        """Tell whether any of the references reads a cell that may have changed."""
        return any(
            area.left <= column <= area.right and top <= area.bottom and area.top <= bottom
            for sheet, area in references
            for column, (top, bottom) in self._spans.get(sheet, {}).items()
        )


@dataclass
class _Calculation:
    """A calculation is a formula, or all that share one, with the cells it reads and fills."""

    sheet: SheetEntry
    reads: list[Reference]
    fills: list[Area]


def forget_stale_values(
    workbook: Workbook, changes: Changes, needed_columns: Callable[[Sheet], set[int]]
) -> None:
    """Add dependent formulas to `changes`; drop their saved values outside `needed_columns`."""
    stale: dict[SheetEntry, list[Area]] = {}
    for calculation in _dependents(workbook, changes):
        stale.setdefault(calculation.sheet, []).extend(calculation.fills)
    for entry, areas in stale.items():
        sheet = workbook.open_sheet(entry)
        needed = needed_columns(sheet)
        rows: dict[int, set[int]] = {}
        for area in areas:
            columns = set(range(area.left, area.right + 1))
            for row in sheet.rows_in(area) if not columns & needed else ():
                rows.setdefault(row, set()).update(columns)
        for row, columns in rows.items():
            _forget(sheet, row, columns)


def _dependents(workbook: Workbook, changes: Changes) -> Iterator[_Calculation]:
    resolver = Resolver(workbook)
    waiting = [
        calculation
        for sheet in workbook.worksheets
        if _may_depend(workbook, sheet, changes)
        for calculation in _calculations(workbook, sheet, resolver)
    ]
    for sweep in count():
        unaffected = []
        for calculation in waiting:
            if not changes.affect(calculation.reads):
                unaffected.append(calculation)
                continue
            yield calculation
            for area in calculation.fills:
                # A chain that runs upwards would take a sweep for every row.
                whole = area._replace(top=0, bottom=SHEET_ROWS - 1)
                changes.add(calculation.sheet.name, area if sweep < _EXACT_SWEEPS else whole)
        if len(unaffected) == len(waiting):
            break
        waiting = unaffected


def _may_depend(workbook: Workbook, sheet: SheetEntry, changes: Changes) -> bool:
    """Tell quickly whether a sheet may have formulas, to avoid opening a long log without any."""
    if sheet.part not in workbook.package:
        return False
    if sheet.name in changes:
        return True
    xml = workbook.package.read(sheet.part)
    return b"</f>" in xml or b":f>" in xml or b"\0" in xml[:8]


def _calculations(workbook: Workbook, sheet: SheetEntry, resolver: Resolver) -> list[_Calculation]:
    calculations: list[_Calculation] = []
    groups: dict[str, _Calculation] = {}
    for formula in formulas_in(workbook.open_sheet(sheet)):
        if formula.group in groups and not formula.text:
            groups[formula.group].fills.append(formula.filled)
            continue
        copied_over = None if formula.group is None else formula.area
        reads = list(resolver.references(formula.text, sheet.name, copied_over))
        if _READS_EVERY_SHEET.search(formula.text):
            reads += [Reference(each.name.casefold(), WHOLE_SHEET) for each in workbook.worksheets]
        calculations.append(_Calculation(sheet, reads, [formula.filled]))
        if formula.group is not None:
            groups[formula.group] = calculations[-1]
    return calculations


def _forget(sheet: Sheet, number: int, columns: set[int]) -> None:
    row = sheet.row(number)
    stale = [n for n, cell in row.cells.items() if n in columns and SAVED_VALUE.search(cell)]
    for column in stale:
        without_value = SAVED_VALUE.sub(b"", row.cells[column])
        row.cells[column] = with_attributes(without_value, t=None, vm=None)
    if stale:
        sheet.store(number, row)


def refresh_caches(workbook: Workbook, changes: Changes) -> None:
    """Refresh the charts that read changed cells, and have such pivot tables refresh on opening."""
    package, resolver, reader = workbook.package, Resolver(workbook), CellReader(workbook)
    for part in (chart for sheet in workbook.sheets for chart in workbook.charts(sheet)):
        chart = package.tree(part)
        for formula in list(chart.iter("{*}f")):
            references = list(resolver.references(formula.text or "", ""))
            if changes.affect(references):
                is_plain = (formula.text or "").rpartition("!")[2].startswith("$")
                points = _points(workbook, reader, references) if is_plain else None
                for cache in _caches(formula):
                    _refill(cache, points, workbook.date1904)
        package.write_tree(part, chart)
    for part in package.linked(workbook.part, "pivotCacheDefinition"):
        pivot = package.tree(part)
        for source in children(pivot, "cacheSource", "worksheetSource"):
            cells = source.get("name") or source.get("ref", "")
            if changes.affect(resolver.references(cells, source.get("sheet", ""))):
                pivot.set("refreshOnLoad", "1")
        package.write_tree(part, pivot)


def _caches(formula: Element) -> list[Element]:
    """Return where a series keeps its values. The first release left some with no such place."""
    found = [each for each in formula.itersiblings() if name_of(each).endswith("Cache")]
    series = formula.getparent()
    if not found and series is not None and name_of(series) == "numRef" and len(series) == 1:
        return [add_child(series, "numCache")]
    return found


def _points(
    workbook: Workbook, reader: CellReader, references: list[Reference]
) -> list[Cell] | None:
    """Return the values of a row or column, or None if only a spreadsheet program can tell."""
    (name, area), *more = references
    entry = workbook.sheet(name)
    height, width = area.bottom - area.top + 1, area.right - area.left + 1
    if more or entry is None or min(height, width) > 1 or height * width > _MOST_POINTS:
        return None
    values = reader.values(workbook.open_sheet(entry), area)
    points = [
        values.get((area.top + n // width, area.left + n % width)) for n in range(height * width)
    ]
    return None if UNSAVED_FORMULA in points else points


def _refill(cache: Element, points: list[Cell] | None, date1904: bool) -> None:
    numeric = name_of(cache) == "numCache"
    all_text = all(isinstance(point, str | None) for point in points or ())
    if points is None or not (numeric or (name_of(cache) == "strCache" and all_text)):
        discard(cache)
        return
    discard(*(entry for entry in cache if name_of(entry) != "formatCode"))
    add_child(cache, "ptCount", {"val": str(len(points))})
    for index, point in enumerate(points):
        value = serial_of(point, date1904) if isinstance(point, date) else point
        if not isinstance(value, CellError | bool | None) and isinstance(value, float) == numeric:
            entry = add_child(cache, "pt", {"idx": str(index)})
            add_child(entry, "v").text = encode_text(str(value))
