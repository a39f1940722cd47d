"""Keep Excel's tables and filters true to the rows that were written."""

from itertools import count

from xlmaint.files.areas import Area
from xlmaint.files.ooxml.cells import CellReader, spell_cell
from xlmaint.files.ooxml.markup import (
    Element,
    children,
    decode_text,
    discard,
    discard_attributes,
    encode_text,
)
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.ooxml.worksheet import Sheet, style_of
from xlmaint.tables.grid import Block, cell_name

_LONGEST_HEADER = 255


def adjust_tables(workbook: Workbook, sheet: Sheet, block: Block) -> None:
    """Fit the extent, totals and headers of a sheet's tables and filters to a written block."""
    package = workbook.package
    tables = {part: package.tree(part) for part in package.linked(sheet.part, "table")}
    lists = [*tables.values(), *children(sheet.root, "autoFilter")]
    lists = [element for element in lists if element.get("ref")]
    for element in lists:
        others = [_area(other) for other in lists if other is not element]
        _drop_overwritten_totals(element, block)
        _extend(element, block, others)
        if block.clear_below and Area.of(block).meets(_area(element)):
            _show_all(sheet, element)
    for part, table in tables.items():
        _name_columns(workbook, sheet, table, block)
        package.write_tree(part, table)
    _follow_filter(workbook, sheet)


def _area(element: Element) -> Area:
    return Area.named(element.get("ref", ""))


def _has_totals(element: Element) -> bool:
    return element.get("totalsRowCount", "0") != "0"


def _set_area(element: Element, area: Area) -> None:
    for part in (element, *children(element, "autoFilter")):
        part.set("ref", str(area))


def _drop_overwritten_totals(table: Element, block: Block) -> None:
    area = _area(table)
    if _has_totals(table) and Area.of(block).meets(area._replace(top=area.bottom)):
        discard_attributes(table, "totalsRowCount")
        for column in children(table, "tableColumns", "tableColumn"):
            discard_attributes(column, "totalsRowLabel", "totalsRowFunction")
            discard(*children(column, "totalsRowFormula"))
        _set_area(table, area)


def _extend(element: Element, block: Block, others: list[Area]) -> None:
    """Extend a table or filter over rows written right beneath it, as Excel does for typing."""
    area = _area(element)
    last = block.top + len(block.rows) - 1
    next_row = area._replace(top=area.bottom + 1, bottom=area.bottom + 1)
    if last > area.bottom and Area.of(block).meets(next_row) and not _has_totals(element):
        longer = area._replace(bottom=last)
        if not any(longer.meets(other) for other in others):
            _set_area(element, longer)


def _show_all(sheet: Sheet, element: Element) -> None:
    """Clear a filter: it hides rows by number, so it would hide the wrong ones of new results."""
    criteria = list(element.iter("{*}filterColumn"))
    if not criteria:
        return
    discard(*criteria, *element.iter("{*}sortState"))
    for properties in children(sheet.root, "sheetPr"):
        discard_attributes(properties, "filterMode")
    for number in sheet.rows_in(_area(element)):
        row = sheet.row(number)
        if row.attributes.pop("hidden", None):
            sheet.store(number, row)


def _name_columns(workbook: Workbook, sheet: Sheet, table: Element, block: Block) -> None:
    """Name a table's columns as in its header, all different, or Excel would repair the file."""
    area = _area(table)
    header = area._replace(bottom=area.top)
    if table.get("headerRowCount") == "0" or not Area.of(block).meets(header):
        return
    values = CellReader(workbook).values(sheet, header)
    taken: set[str] = set()
    for column, entry in enumerate(children(table, "tableColumns", "tableColumn"), area.left):
        value, old = values.get((area.top, column)), decode_text(entry.get("name", ""))
        stem = (value if isinstance(value, str) else old)[:_LONGEST_HEADER]
        numbered = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        name = next(name for name in numbered if name.casefold() not in taken)
        taken.add(name.casefold())
        if name != old:
            entry.set("name", encode_text(name).replace("\n", "_x000a_"))
        if name != value:
            style = style_of(sheet.row(area.top).cells.get(column, b""))
            sheet.put(
                area.top, column, spell_cell(workbook, cell_name(area.top, column), style, name)
            )


def _follow_filter(workbook: Workbook, sheet: Sheet) -> None:
    """Update the hidden name that repeats the extent of a sheet's filter."""
    entry = workbook.sheet(sheet.name)
    for element in children(sheet.root, "autoFilter"):
        for name in workbook.local_names(entry) if entry else ():
            if name.get("name") == "_xlnm._FilterDatabase" and element.get("ref"):
                head, dollar, row = (name.text or "").rpartition("$")
                if row.isdigit():
                    name.text = f"{head}{dollar}{_area(element).bottom + 1}"
