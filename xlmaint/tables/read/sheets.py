"""Work out which of a workbook's sheets is which."""

import difflib
from collections.abc import Iterable, Iterator

from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.tables.grid import Book, Grid
from xlmaint.tables.read.headers import Renames, find_heading
from xlmaint.tables.read.parsing.words import fold
from xlmaint.tables.read.table import used_length
from xlmaint.tables.schema.declarations import Sheet
from xlmaint.tables.schema.inputs import COMPONENTS, SHEETS
from xlmaint.wording import listed, quote

_HEADERS_THAT_TELL = 4


def names_of(sheet: Sheet, names: Iterable[str]) -> list[str]:
    """Return those of `names` that stand for `sheet`, its own name first."""
    apart = [sheet.name_apart] * (sheet.since > 1)
    known = [fold(name) for name in (*apart, sheet.name, *sheet.synonyms)]
    matches = [name for name in names if fold(name) in known]
    return sorted(matches, key=lambda name: known.index(fold(name)))


def sheets_needed(names: Iterable[str]) -> list[str]:
    """Pick the input sheets and their lookalikes, or all if the components could be on any."""
    names = list(names)
    if not names_of(COMPONENTS, names):
        return names
    return [name for name in names if _input_sheet(name) or _lookalike(name)]


def grid_of(book: Book, sheet: Sheet) -> Grid | None:
    """Return a sheet's grid, or None. A book of one grid, however named, holds only components."""
    names = names_of(sheet, book) if len(book) > 1 or sheet is COMPONENTS else []
    return book[names[0]] if names else None


def components_grid(book: Book, renames: Renames) -> Grid:
    """Return the Components sheet, or else the only one that could be it, or raise InputError."""
    if grid := grid_of(book, COMPONENTS):
        return grid
    others = [
        grid
        for name, grid in book.items()
        if len(book) == 1 or not (sheet := _input_sheet(name)) or sheet.since > 1
    ]
    filled = [grid for grid in others if used_length(grid.rows)]
    likely = [grid for grid in filled if _known_headers(grid, renames) >= _HEADERS_THAT_TELL]
    likely = likely or [grid for grid in filled if _is_task_list(grid, renames)]
    if len(likely) == 1:
        return likely[0]
    if len(book) == 1 or (len(filled) == 1 and _known_headers(filled[0], renames)):
        return (filled or others)[0]
    if likely:
        cause = f"{listed([quote(grid.name) for grid in likely])} could each be the components."
    else:
        there = f" There is only {listed([quote(name) for name in book])}." if book else ""
        cause = f"There is no sheet called Components.{there}"
    headers = listed([column.header for column in COMPONENTS.columns if column.required])
    remedy = f"Give the name Components to the one sheet, or CSV file, that lists {headers}."
    raise InputError([Problem(CellAddress(COMPONENTS.name), cause, remedy)])


def unread_sheets(book: Book, components: Grid, format: int) -> Iterator[Problem]:
    """Report the sheets that are not read, though a planner may believe that they are."""
    for name, grid in book.items():
        sheet = _input_sheet(name) or _lookalike(name)
        if sheet is None or grid is components or not used_length(grid.rows):
            continue
        if sheet.since > format or (sheet.since > 1 and fold(name) == fold(sheet.name)):
            continue
        used = components if sheet is COMPONENTS else grid_of(book, sheet)
        heading = find_heading(sheet, grid, {})
        if used is not grid and heading and len(heading.claims) > 1:
            yield Problem(
                CellAddress(grid.name),
                f"The sheet {quote(name)} is not read, but looks like {sheet.name}.",
                f"Only the sheet called {sheet.name} counts: move its rows there, or rename it.",
                "error"
                if used is None and sheet.since == 1 and not _contains(name, sheet)
                else "note",
            )


def _input_sheet(name: str) -> Sheet | None:
    return next((sheet for sheet in SHEETS if names_of(sheet, [name])), None)


def _lookalike(name: str) -> Sheet | None:
    """Return the input sheet that a name such as "Useage" or "History 2026" resembles, if any."""
    for sheet in SHEETS:
        typo = difflib.get_close_matches(fold(name), [fold(sheet.name)], cutoff=0.8)
        if typo or _contains(name, sheet):
            return sheet
    return None


def _contains(name: str, sheet: Sheet) -> bool:
    return fold(sheet.name) in fold(name)


def _known_headers(grid: Grid, renames: Renames) -> int:
    heading = find_heading(COMPONENTS, grid, renames)
    return sum(column.required for column in heading.claims) if heading else 0


def _is_task_list(grid: Grid, renames: Renames) -> bool:
    heading = find_heading(COMPONENTS, grid, renames)
    fields = set(heading.indices if heading else ())
    return len(fields) >= _HEADERS_THAT_TELL and bool(fields & {"max_interval", "max_use"})
