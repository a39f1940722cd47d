"""Lay the template's columns, formats, help and validation over a planner's input sheet.

No cell moves and no value changes, so whatever refers to the sheet stays true.
"""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from itertools import count

from xlmaint.files.areas import WHOLE_SHEET, Area
from xlmaint.files.formats.xlsx import read_xlsx
from xlmaint.files.ooxml.block_writer import fill
from xlmaint.files.ooxml.comments import copy_comments
from xlmaint.files.ooxml.markup import Element, add_child, add_copy, child, children, discard, is_on
from xlmaint.files.ooxml.references import Reference, redirected
from xlmaint.files.ooxml.transplant import Transplant
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.ooxml.worksheet import CELL, Sheet, restyled, style_of, with_attributes
from xlmaint.tables.grid import SHEET_COLUMNS, SHEET_ROWS, Block, Book, Grid, cell_name
from xlmaint.tables.read.headers import vocabulary_of
from xlmaint.tables.read.mapping import Mappings
from xlmaint.tables.read.parsing.words import shown
from xlmaint.tables.read.settings import SETTING_NAMES
from xlmaint.tables.read.sheets import sheets_needed
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema import inputs

_PAGE = ("printOptions", "pageMargins", "pageSetup", "headerFooter")


class _Placement:
    """A placement maps the template's rows and columns to the planner's. Later rows run on."""

    def __init__(self, table: Table, template: Grid, book: Book) -> None:
        """Place the columns and settings that the planner lacks after the last that is in use."""
        self.table = table
        self.rows, self._rest = {0: table.header_row}, table.header_row + 1
        if table.sheet is inputs.SETTINGS and {"setting", "value"} <= table.cells.keys():
            self.rows |= _setting_rows(table, template)
            self._rest = max(len(table.grid.rows), max(self.rows.values()) + 1)
        self.columns = _columns(table, template, book)

    def row(self, row: int) -> int:
        if row == SHEET_ROWS - 1:
            return row
        return min(self.rows.get(row, self._rest + row - len(self.rows)), SHEET_ROWS - 1)

    def area(self, area: Area) -> Area | None:
        """Return the planner's area for one of the template's, or None if no column has a place."""
        columns = [self.columns[n] for n in range(area.left, area.right + 1) if n in self.columns]
        if not columns:
            return None
        return Area(self.row(area.top), min(columns), self.row(area.bottom), max(columns))


def _columns(table: Table, template: Grid, book: Book) -> dict[int, int]:
    free = iter(range(max(map(len, table.grid.rows)), SHEET_COLUMNS))
    own_headers = {text: index for index, text in table.heading.strangers}
    vocabulary = vocabulary_of(table.sheet)
    # An empty column of ours would silence a misspelt header, or overrule a value from Mapping.
    absent = table.heading.absent
    near = filter(None, (vocabulary.resembling(text, absent) for text in own_headers))
    unwanted = {column.field for column, _ in near} | Mappings(book).of(table.sheet).fixed.keys()
    places: dict[int, int | None] = {}
    for index, text in enumerate(map(shown, template.rows[0])):
        header = vocabulary.match(text)
        field = header.column.field if header else ""
        if field in table.columns:
            places[index] = table.columns[field]
        elif field not in unwanted:
            is_there = text in own_headers and not header
            places[index] = own_headers[text] if is_there else next(free, None)
    return {index: place for index, place in places.items() if place is not None}


def _setting_rows(table: Table, template: Grid) -> dict[int, int]:
    present = {
        header.column: row
        for row, name in reversed(list(zip(table.rows, table.cells["setting"], strict=True)))
        if (header := SETTING_NAMES.match(shown(name)))
    }
    free = count(len(table.grid.rows))
    return {
        number: present[header.column] if header.column in present else next(free)
        for number, row in enumerate(template.rows[1:], 1)
        if row and (header := SETTING_NAMES.match(shown(row[0])))
    }


def format_inputs(transplant: Transplant, tables: Iterable[Table], book: Book) -> None:
    """Lay the template's format over the sheet of each table that was found in `book`."""
    blank = read_xlsx(transplant.template, sheets_needed)
    placements = {t.sheet.name: _Placement(t, blank[t.sheet.name], book) for t in tables}
    for name in placements:
        _InputFormatter(transplant, placements, name).apply()


def without_settings(template: bytes) -> Workbook:
    """Open a template, less the policy and horizon it suggests, which would change the plan."""
    workbook = Workbook(template)
    entry = workbook.worksheet(inputs.SETTINGS.name)
    value = [column.field for column in inputs.SETTINGS.columns].index("value")
    fill(workbook, workbook.open_sheet(entry), Block(entry.name, 1, value, 1, [], clear_below=True))
    workbook.close_sheet(entry)
    return workbook


class _InputFormatter:
    """A formatter formats one input sheet. `placements` go by the template's sheet names."""

    def __init__(
        self, transplant: Transplant, placements: Mapping[str, _Placement], name: str
    ) -> None:
        self._transplant, self._placements = transplant, placements
        self._placement = placements[name]
        self._entry = transplant.template.worksheet(name)
        self._source = transplant.template.open_sheet(self._entry)
        self._home = transplant.workbook.worksheet(self._placement.table.grid.name)
        self._sheet = transplant.workbook.open_sheet(self._home)

    def apply(self) -> None:
        self._format_columns()
        self._format_cells()
        rules = deepcopy(self._source.root)
        self._transplant.adapt_rules(rules)
        for validation in children(rules, "dataValidations", "dataValidation"):
            self._add_validation(validation)
        for formatting in children(rules, "conditionalFormatting"):
            self._add_formatting(formatting)
        copy_comments(self._transplant, self._entry, self._sheet, self._placement.area)
        self._freeze_header()
        self._set_up_page()
        self._transplant.copy_names(self._entry, self._home, self._redirect)

    def _format_columns(self) -> None:
        """Give columns the template's width and format, unless the planner chose their own."""
        theirs, own = _column_settings(self._source), _column_settings(self._sheet)
        for index, column in self._placement.columns.items():
            chosen = {name: value for name, value in own.get(column, {}).items() if value != "0"}
            if not is_on(chosen.get("customWidth")):
                chosen.pop("width", None)
            # The template's groups of columns mean nothing in another order.
            settings = {k: v for k, v in theirs.get(index, {}).items() if k != "outlineLevel"}
            style = self._transplant.style(int(settings.get("style", 0)))
            own[column] = settings | {"style": str(style)} | chosen
        _store_column_settings(self._sheet, own)

    def _format_cells(self) -> None:
        """Write and format the headers, and the names and help of settings."""
        is_settings = self._placement.table.sheet is inputs.SETTINGS
        value_column = self._placement.table.columns.get("value") if is_settings else None
        for row, column, cell in self._source.cells(WHOLE_SHEET):
            if row in self._placement.rows and column in self._placement.columns:
                place = self._placement.rows[row], self._placement.columns[column]
                fresh = with_attributes(self._transplant.cell(cell), r=cell_name(*place))
                self._format_cell(*place, fresh, is_value=row > 0 and place[1] == value_column)
        for row, place_of_row in self._placement.rows.items():
            height = self._source.row(row).attributes.get("ht")
            target = self._sheet.row(place_of_row)
            if height and "customHeight" not in target.attributes:
                target.attributes |= {"ht": height, "customHeight": "1"}
                self._sheet.store(place_of_row, target)

    def _format_cell(self, row: int, column: int, fresh: bytes, is_value: bool) -> None:
        old = CELL.match(self._sheet.row(row).cells.get(column, b""))
        if old and (old[4] or old[5]):
            if is_value:
                return  # Its number format is part of what it says.
            fresh = restyled(old[0], style_of(fresh))
        elif is_value:
            fresh = restyled(b'<c r="%b"/>' % cell_name(row, column).encode(), style_of(fresh))
        self._sheet.put(row, column, fresh)
        self._sheet.include(Area(row, column, row, column))

    def _add_validation(self, validation: Element) -> None:
        """Add a validation. It replaces an older one of ours, but yields to the planner's."""
        areas = self._relocate(validation)
        existing = list(children(self._sheet.root, "dataValidations", "dataValidation"))
        rivals = [old for old in existing if any(a.meets(b) for a in areas for b in _areas(old))]
        title = validation.get("errorTitle")
        if areas and all(title and old.get("errorTitle") == title for old in rivals):
            discard(*rivals)
            group = self._sheet.section("dataValidations")
            add_copy(group, validation)
            group.set("count", str(len(group)))

    def _add_formatting(self, formatting: Element) -> None:
        root = self._sheet.root
        if not self._relocate(formatting) or _formulas(formatting) & _formulas(root):
            return
        priority = max((int(rule.get("priority", 0)) for rule in root.iter("{*}cfRule")), default=0)
        for rule in children(formatting, "cfRule"):
            rule.set("priority", str(priority := priority + 1))
        first = self._sheet.section("conditionalFormatting")
        first.addnext(add_copy(root, formatting))
        if not len(first):
            discard(first)

    def _relocate(self, rule: Element) -> list[Area]:
        """Point a rule and its formulas at the planner's cells, and return the areas it governs."""
        areas = list(filter(None, map(self._placement.area, _areas(rule))))
        rule.set("sqref", " ".join(map(str, areas)))
        for formula in rule.iter("{*}formula", "{*}formula1", "{*}formula2"):
            formula.text = redirected(formula.text or "", self._redirect)
        return areas

    def _redirect(self, sheet: str, area: Area) -> Reference:
        placement = self._placements.get(sheet) if sheet else self._placement
        if placement is None:
            return Reference(sheet, area)
        return Reference(sheet and placement.table.grid.name, placement.area(area) or area)

    def _freeze_header(self) -> None:
        views = self._sheet.section("sheetViews")
        view = child(views, "sheetView")
        view = add_child(views, "sheetView", {"workbookViewId": "0"}) if view is None else view
        if child(view, "pane") is None:
            below = self._placement.table.header_row + 1
            frozen = {"ySplit": str(below), "topLeftCell": cell_name(below, 0), "state": "frozen"}
            view[:] = [add_child(view, "pane", frozen | {"activePane": "bottomLeft"})]

    def _set_up_page(self) -> None:
        """Copy the tab's colour and the print settings to a sheet that has none of its own."""
        if child(self._sheet.root, "pageSetup") is not None:
            return
        for name in ("sheetPr", *_PAGE):
            theirs = child(self._source.root, name)
            if theirs is None:
                continue
            own = self._sheet.section(name)
            if not len(own):
                own.extend(add_copy(own, inner) for inner in theirs)
            if name in _PAGE and not own.items():
                own.attrib.update({str(key): str(value) for key, value in theirs.items()})


def _formulas(element: Element) -> set[str | None]:
    return {formula.text for formula in element.iter("{*}formula")}


def _areas(rule: Element) -> list[Area]:
    return [Area.named(name) for name in rule.get("sqref", "").split()]


def _column_settings(sheet: Sheet) -> dict[int, dict[str, str]]:
    return {
        column: {
            str(name): str(value) for name, value in span.items() if name not in ("min", "max")
        }
        for span in children(sheet.root, "cols", "col")
        for column in range(int(span.get("min", 1)) - 1, int(span.get("max", 0)))
    }


def _store_column_settings(sheet: Sheet, settings: Mapping[int, dict[str, str]]) -> None:
    discard(*children(sheet.root, "cols"))
    for column in sorted(settings):
        spans, number = sheet.section("cols"), str(column + 1)
        if settings[column] == settings.get(column - 1):
            spans[-1].set("max", number)
        else:
            add_child(spans, "col", {"min": number, "max": number, **settings[column]})
