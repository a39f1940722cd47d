"""Replace a result sheet by the template's, and carry over what was in it."""

from collections.abc import Collection, Iterator
from itertools import product

from xlmaint.files.areas import WHOLE_SHEET, Area
from xlmaint.files.faults import refusal
from xlmaint.files.number_formats import shows_date
from xlmaint.files.ooxml.cell_formulas import formulas_in, unshared
from xlmaint.files.ooxml.markup import children
from xlmaint.files.ooxml.transplant import Transplant
from xlmaint.files.ooxml.workbook import SheetEntry, Workbook
from xlmaint.files.ooxml.worksheet import Sheet, restyled, style_of
from xlmaint.problems import CellAddress, Problem, note
from xlmaint.tables.grid import Block, Book, Grid, cell_name
from xlmaint.tables.schema import layout
from xlmaint.wording import listed

Place = tuple[int, int]

COPY_BY_HAND = "If you need that, copy it from the original."
_TITLE = (0, 1)


def renew_result_sheet(
    transplant: Transplant, entry: SheetEntry, values: Grid, stock_texts: Collection[object]
) -> Iterator[Problem]:
    """Renew a sheet, and yield a note on what stays behind, other than Start's `stock_texts`."""
    workbook = transplant.workbook
    if any(workbook.package.links(entry.part, kind) for kind in ("table", "pivotTable")):
        raise refusal(
            entry.name,
            "This sheet would be replaced, and it holds an Excel table or a PivotTable of yours.",
            "Move a PivotTable to a sheet of your own. For a table, choose Convert to Range.",
        )
    old, had = workbook.open_sheet(entry), _count_extras(workbook, entry)
    transplant.replace(entry)
    new, has = workbook.open_sheet(entry), _count_extras(workbook, entry)
    fixed = reserved_cells(transplant.template, entry.name)
    left_out = []
    for place, cell in _filled_cells(old).items():
        if place not in fixed:
            _carry(workbook, new, place, cell)
        elif b"<f" not in cell and layout.cell_at(values, *place) not in stock_texts:
            left_out.append(cell_name(*place))
    lost = [f"{had[kind] - has[kind]} {kind}" for kind in had if had[kind] > has[kind]]
    if left_out and entry.name != layout.WORKINGS.name:
        lost.append(f"what was typed in {listed(left_out)}")
    if lost:
        cause = f"The sheet was renewed, and this stayed behind: {listed(lost)}."
        yield note(CellAddress(entry.name), cause, COPY_BY_HAND)


def filled_charts(book: Book) -> Iterator[Block]:
    """Yield what brings into view each chart for which the old results have points."""
    for chart, table in layout.CHARTS.items():
        grid = book.get(table.sheet)
        first = layout.cell_at(grid, table.top + 1, table.left) if grid else None
        if grid and layout.is_ours(grid) and first is not None:
            yield chart.block()


def reserved_cells(template: Workbook, name: str) -> set[Place]:
    """Return the cells of a result sheet that the template decides: formulas and Start's texts."""
    sheet = template.open_sheet(template.worksheet(name))
    formulas = {(formula.row, formula.column) for formula in formulas_in(sheet)}
    if name.casefold() != layout.START.name.casefold():
        return formulas
    rows, columns = zip(*(cell[:2] for cell in sheet.cells(WHOLE_SHEET)), strict=True)
    texts = set(product(range(max(rows) + 1), range(max(columns) + 1)))
    results = (layout.STATUS, *layout.HEADLINES.values())
    written = {(spot.row, spot.column + step) for spot in results for step in (0, 1)}
    return formulas | (texts - written - {_TITLE})


def _filled_cells(sheet: Sheet) -> dict[Place, bytes]:
    """Return the filled cells, with formulas unshared: the cell they shared with may not come."""
    cells = {
        (row, column): cell[0]
        for row, column, cell in sheet.cells(WHOLE_SHEET)
        if cell[4] or cell[5]
    }
    shared = [formula for formula in formulas_in(sheet) if formula.group is not None]
    firsts = {formula.group: formula for formula in shared if formula.text}
    return cells | {(f.row, f.column): unshared(f, firsts[f.group]) for f in shared}


def _carry(workbook: Workbook, sheet: Sheet, place: Place, cell: bytes) -> None:
    """Put an old cell on the new sheet, in the template's style if that shows its value truly."""
    row = sheet.row(place[0])
    there = row.cells.get(place[1])
    style = style_of(there) if there else sheet.inherited_style(row, place[1])
    old_format, new_format = map(workbook.styles.format_of, (style_of(cell), style))
    fits = style and shows_date(old_format) == shows_date(new_format)
    sheet.put(*place, restyled(cell, style) if fits else cell)
    sheet.include(Area(*place, *place))


def _count_extras(workbook: Workbook, entry: SheetEntry) -> dict[str, int]:
    package, root = workbook.package, workbook.open_sheet(entry).root
    drawings = list(map(package.tree, package.linked(entry.part, "drawing")))
    comments = list(map(package.tree, package.linked(entry.part, "comments")))
    # Excel also draws each of our buttons, inside a wrapper that these names pass over.
    anchors = ("twoCellAnchor", "oneCellAnchor", "absoluteAnchor")
    counts = {
        "chart(s) or picture(s)": [a for d in drawings for n in anchors for a in children(d, n)],
        "comment(s)": [note for text in comments for note in text.iter("{*}comment")],
        "conditional format(s)": list(root.iter("{*}cfRule")),
        "link(s)": list(root.iter("{*}hyperlink")),
    }
    return {kind: len(found) for kind, found in counts.items()}
