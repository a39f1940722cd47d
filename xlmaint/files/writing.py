"""Change a workbook, and leave every other part of it as it was, byte for byte."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from itertools import count
from pathlib import Path

from xlmaint.files.areas import WHOLE_SHEET, Area
from xlmaint.files.faults import blamed_on, refusal
from xlmaint.files.formats.grid_builder import GridBuilder
from xlmaint.files.ooxml.block_writer import fill
from xlmaint.files.ooxml.cells import CellReader
from xlmaint.files.ooxml.macros import has_our_macros, remove_macros
from xlmaint.files.ooxml.stale_values import Changes, forget_stale_values, refresh_caches
from xlmaint.files.ooxml.transplant import Transplant
from xlmaint.files.ooxml.workbook import CONTENT_TYPE, SheetEntry, Workbook
from xlmaint.files.ooxml.worksheet import Sheet
from xlmaint.files.own_formulas import complete_own_formulas, is_marked
from xlmaint.problems import CellAddress, InputError, Problem, stop_on_errors
from xlmaint.tables.grid import SHEET_COLUMNS, Block, Book, Grid
from xlmaint.tables.read.sheets import names_of, sheets_needed
from xlmaint.tables.read.site_reader import find_table
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema import inputs
from xlmaint.tables.schema.layout import ABOUT_BUTTONS, BUTTON_ROW, NO_BUTTONS, RESULT_SHEETS, START

_TOP = Area(0, 0, 199, 1023)
_RESULTS = {sheet.name.casefold() for sheet in RESULT_SHEETS}
_CONTENT_TYPES = {
    ".xlsx": CONTENT_TYPE.format("sheet.main"),
    ".xltx": CONTENT_TYPE.format("template.main"),
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
}


def input_tables(book: Book, format: int | None = None) -> list[Table]:
    """Return the table of each input sheet that has a header."""
    tables = []
    for sheet in inputs.SHEETS:
        with suppress(InputError):  # There may be no Components yet.
            tables.append(find_table(book, sheet, format))
    return [table for table in tables if table is not None]


class _InputColumns:
    """This callable tells the columns we read from the planner's own, by a sheet's top rows."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook

    def __call__(self, sheet: Sheet) -> set[int]:
        if sheet.name.casefold() in _RESULTS:
            return set()
        if names_of(inputs.SETTINGS, [sheet.name]) or names_of(inputs.MAPPING, [sheet.name]):
            return set(range(SHEET_COLUMNS))
        tables = [table for table in self._tables if table.grid.name == sheet.name]
        return {column for table in tables for column in table.columns.values()}

    @cached_property
    def _tables(self) -> list[Table]:
        sheets = {sheet.name: sheet for sheet in self._workbook.worksheets}
        return input_tables({name: self._top_of(sheets[name]) for name in sheets_needed(sheets)})

    def _top_of(self, entry: SheetEntry) -> Grid:
        values = CellReader(self._workbook).values(self._workbook.open_sheet(entry), _TOP)
        builder = GridBuilder(entry.name)
        for (row, column), value in values.items():
            builder.put(row, column, value)
        return builder.grid()


def write_blocks(workbook: bytes, blocks: Iterable[Block], *, template: bytes) -> bytes:
    """Return the workbook with the blocks in it. A sheet that it lacks comes from `template`."""
    blocks = list(blocks)
    with blamed_on("The workbook"):
        book = Workbook(workbook)
        names = list(dict.fromkeys(block.sheet for block in blocks))
        blank = unused_result_sheets(book, names)
        if blank or not all(map(book.sheet, names)):
            transplant = Transplant(Workbook(template), book)
            transplant.add(names)
            for sheet in blank:
                transplant.replace(sheet)
        put_blocks(book, blocks)
        return book.to_bytes()


def keeps_macros(path: Path) -> bool:
    """Tell whether a file of this name can hold macros. Refuse a name that we cannot write."""
    suffix = Path(path).suffix.lower()
    if suffix not in _CONTENT_TYPES:
        raise refusal(
            path,
            "Only .xlsx and .xlsm workbooks can be written.",
            "Give --out a name that ends in one of those.",
        )
    return suffix.endswith("m")


def fitted_to(path: Path, workbook: bytes) -> bytes:
    """Return the workbook in the type that `path` names: Excel opens no .xlsx with macros."""
    macros = keeps_macros(path)
    with blamed_on(path):
        book = Workbook(workbook)
        content_type = _CONTENT_TYPES[Path(path).suffix.lower()]
        if book.package.content_type(book.part) == content_type:
            return workbook
        book.package.set_content_type(book.part, content_type)
        if not macros:
            if has_our_macros(book):
                put_blocks(book, _without_buttons(book))
            remove_macros(book)
        return book.to_bytes()


def _without_buttons(book: Workbook) -> list[Block]:
    """Return what makes Start speak of commands, and no longer of buttons and blocked macros."""
    start = book.sheet(START.name)
    if start is None or not is_marked(book, start):
        return []
    cells = CellReader(book).values(book.open_sheet(start), _TOP)
    blocks = [] if (BUTTON_ROW.row, BUTTON_ROW.column) in cells else [BUTTON_ROW.block(NO_BUTTONS)]
    for (top, left), text in cells.items():
        if text == ABOUT_BUTTONS:
            height = next(rows for rows in count() if (top + rows, left) not in cells)
            blocks.append(Block(START.name, top, left, 2, [()] * height))
    return blocks


def put_blocks(book: Workbook, blocks: Iterable[Block]) -> None:
    """Write blocks into sheets that exist, and update what depends on their cells."""
    changes = Changes()
    for block in blocks:
        fill(book, book.open_sheet(book.worksheet(block.sheet)), block)
        if not block.unhides:
            changes.add(block.sheet, Area.of(block))
    follow_changes(book, changes)


def follow_changes(book: Workbook, changes: Changes) -> None:
    """Update the formulas, charts and pivot tables that depend on changed cells."""
    forget_stale_values(book, changes, _InputColumns(book))
    complete_own_formulas(book)
    refresh_caches(book, changes)
    book.recalculate_on_opening()


def unused_result_sheets(book: Workbook, names: Iterable[str]) -> list[SheetEntry]:
    """Return the empty sheets named like a result sheet. Refuse any that the planner uses."""
    present = filter(None, (book.sheet(name) for name in names if name.casefold() in _RESULTS))
    unmarked = [sheet for sheet in present if not is_marked(book, sheet)]
    stop_on_errors(
        Problem(
            CellAddress(sheet.name),
            "Results go on a sheet of this name, but this one seems to be your own, "
            "so it was left alone.",
            f'Rename it, say to "My {sheet.name}". If it holds only old results, delete it.',
        )
        for sheet in unmarked
        if not is_empty(book, sheet)
    )
    return unmarked


def is_empty(book: Workbook, sheet: SheetEntry) -> bool:
    """Tell whether this is a worksheet with no values, formulas or linked parts."""
    if sheet.kind != "worksheet" or book.package.links(sheet.part):
        return False
    return not any(cell[4] or cell[5] for _, _, cell in book.open_sheet(sheet).cells(WHOLE_SHEET))
