"""Bring a workbook into the current template.

The template comes to the workbook, not the other way round. The planner's own sheets, names,
formulas and PivotTables are then never copied, so none of them can be lost or broken.
"""

import re
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import count
from pathlib import Path

from xlmaint.files.areas import Area
from xlmaint.files.faults import blamed_on
from xlmaint.files.formats.detection import container_of
from xlmaint.files.formats.xlsx import read_xlsx
from xlmaint.files.ooxml.macros import has_our_macros, project_of
from xlmaint.files.ooxml.markup import children
from xlmaint.files.ooxml.stale_values import Changes
from xlmaint.files.ooxml.transplant import Transplant
from xlmaint.files.ooxml.workbook import SheetEntry, Workbook
from xlmaint.files.reading import Source
from xlmaint.files.templates import template_bytes
from xlmaint.files.upgrade.conversion import Converted, workbook_from
from xlmaint.files.upgrade.input_sheets import format_inputs, without_settings
from xlmaint.files.upgrade.own_columns import keep_apart
from xlmaint.files.upgrade.result_sheets import COPY_BY_HAND, filled_charts, renew_result_sheet
from xlmaint.files.writing import (
    fitted_to,
    follow_changes,
    input_tables,
    is_empty,
    keeps_macros,
    put_blocks,
    unused_result_sheets,
    write_blocks,
)
from xlmaint.problems import CellAddress, Problem, note
from xlmaint.tables.grid import Book
from xlmaint.tables.read.newer_columns import withheld_sheets
from xlmaint.tables.read.sheets import names_of, sheets_needed
from xlmaint.tables.read.site_reader import find_table, format_of
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema import inputs, layout
from xlmaint.tables.schema.declarations import Sheet
from xlmaint.tables.schema.layout import check_format
from xlmaint.tables.write.blocks import stamp_blocks
from xlmaint.wording import listed, quote

_MACROS = CellAddress("Macros")
_MODULE = re.compile(r"(?m)^(?:Module|Class|BaseClass)=([^\r\n]+)")


def upgraded(source: Source, target: Path) -> Converted:
    """Return what `source`, read whole, becomes in the current template as the file `target`."""
    check_format(source.book)
    find_table(source.book, inputs.COMPONENTS)  # This refuses a file that is no site's at all.
    macros, tables = keeps_macros(target), input_tables(source.book, format_of(source.book))
    if source.snapshot is None or not source.writable:
        converted = workbook_from(source.book, template_bytes(None, macros))
        notes = [*source.notes, *converted.notes, *_values_only(source)]
        data = converted.data
    else:
        with blamed_on(source.snapshot.path):
            workbook = Workbook(source.snapshot.data)
            notes = list(_renew(workbook, source.book, tables, macros))
            data = workbook.to_bytes()
    data, kept = keep_apart(data, tables)
    # The inputs have gained columns, and the status cells must say whether that matters.
    watched = stamp_blocks([], read_xlsx(Workbook(data), sheets_needed))
    data = write_blocks(data, watched, template=template_bytes(None, macros=False))
    return Converted(fitted_to(target, data), (*notes, *kept))


def path_for_original(path: Path) -> Path:
    """Return a free name for the original, since the next plan would replace the usual backup."""
    labels = (f"before-upgrade{f'-{number}' if number > 1 else ''}" for number in count(1))
    names = (path.with_name(f"{path.stem}.{label}{path.suffix}") for label in labels)
    return next(name for name in names if not name.exists())


def _values_only(source: Source) -> Iterator[Problem]:
    if source.snapshot and container_of(source.snapshot.data) != "text":
        yield note(
            CellAddress(source.snapshot.path.name),
            "Only values came along. Formulas, formats, charts and macros stayed behind.",
            "To keep them, save the file as .xlsx or .xlsm first, and upgrade that.",
        )


def _renew(workbook: Workbook, book: Book, tables: list[Table], macros: bool) -> Iterator[Problem]:
    unused_result_sheets(workbook, (sheet.name for sheet in layout.RESULT_SHEETS))
    has_own_macros = project_of(workbook) is not None and not has_our_macros(workbook)
    gets_ours = macros and not has_own_macros and not workbook.strict
    transplant = Transplant(without_settings(template_bytes(None, gets_ours)), workbook)
    yield from _macro_notes(transplant, macros, gets_ours)
    if gets_ours:
        workbook.package.unlink_all(workbook.part, "vbaProject")
        transplant.copy_linked(transplant.template.part, "vbaProject", workbook.part)
    old_results = [entry for each in layout.RESULT_SHEETS if (entry := workbook.sheet(each.name))]
    withheld = withheld_sheets(book, format_of(book))
    homes = _renew_inputs(transplant, book, tables, withheld)
    for sheet, grid in withheld.items():
        cause = f"Your own sheet {quote(grid.name)} is kept apart, and is not read."
        remedy = f"To plan with {sheet.name}, fill in the new sheet {quote(sheet.name_apart)}."
        yield note(CellAddress(grid.name), cause, remedy)
    yield from _renew_results(transplant, old_results, book)
    if gets_ours:
        _give_code_names(transplant, homes)


def _renew_inputs(
    transplant: Transplant, book: Book, tables: list[Table], withheld: Iterable[Sheet]
) -> dict[str, str]:
    """Format the input sheets, add every missing sheet, and return each input sheet's name."""
    workbook = transplant.workbook
    homes = {each.name: next(iter(names_of(each, book)), each.name) for each in inputs.SHEETS}
    homes |= {table.sheet.name: table.grid.name for table in tables}
    homes |= {each.name: each.name_apart for each in withheld}
    transplant.add((sheet.name for sheet in transplant.template.sheets), homes)
    for sheet in inputs.SHEETS:
        if (entry := workbook.sheet(sheet.name)) and is_empty(workbook, entry):
            transplant.replace(entry)
    format_inputs(transplant, tables, book)
    return homes


def _renew_results(
    transplant: Transplant, sheets: list[SheetEntry], book: Book
) -> Iterator[Problem]:
    stock_texts, changes = _texts_of_start(), Changes()
    for entry in sheets:
        yield from renew_result_sheet(transplant, entry, book[entry.name], stock_texts)
        # The template's formulas and charts were saved with the values of a blank workbook.
        for extent in children(transplant.workbook.open_sheet(entry).root, "dimension"):
            changes.add(entry.name, Area.named(extent.get("ref", "")))
    follow_changes(transplant.workbook, changes)
    put_blocks(transplant.workbook, filled_charts(book))


def _texts_of_start() -> set[object]:
    templates = (Workbook(template_bytes(None, macros)) for macros in (False, True))
    starts = (read_xlsx(each, lambda _: [layout.START.name]) for each in templates)
    return {cell for book in starts for row in book[layout.START.name].rows for cell in row}


def _macro_notes(transplant: Transplant, macros: bool, gets_ours: bool) -> Iterator[Problem]:
    old, new = project_of(transplant.workbook), project_of(transplant.template)
    if macros and not gets_ours:
        reason = "macros of its own, which were kept" if old else "the strict format"
        cause = f"The workbook has {reason}, so it did not get our buttons and formulas."
        remedy = "Use the commands, or save it as an ordinary .xlsx and upgrade that to an .xlsm."
        yield note(_MACROS, cause, remedy)
    elif old is not None and old != new:
        own = [name for name in _modules(old) if not name.startswith("Xlmaint")]
        cause = "Ours were renewed." if macros else "An .xlsx file has none."
        lost = f"the modules {listed(own)}, and " if own else ""
        cause += f" This stayed behind: {lost}any code that you added to ours or to a sheet."
        yield note(_MACROS, cause, COPY_BY_HAND)


def _modules(project: bytes) -> list[str]:
    from xlrd.compdoc import CompDoc, CompDocError  # type: ignore[import-untyped]

    try:
        listing = CompDoc(project, StringIO()).get_named_stream("PROJECT") or b""
    except CompDocError:
        return []
    return _MODULE.findall(listing.decode("cp1252", "replace"))


def _give_code_names(transplant: Transplant, homes: dict[str, str]) -> None:
    """Give code names to the template's sheets only: its VBA project has modules for no other."""
    template, workbook = transplant.template, transplant.workbook
    code_names = {
        homes.get(sheet.name, sheet.name).casefold(): template.open_sheet(sheet).code_name
        for sheet in template.worksheets
    }
    for sheet in workbook.worksheets:
        workbook.open_sheet(sheet).code_name = code_names.get(sheet.name.casefold())
    workbook.section("workbookPr").set(
        "codeName", template.section("workbookPr").get("codeName", "")
    )
