"""Copy sheets from our template into any workbook."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from xlmaint.files.areas import WHOLE_SHEET, Area
from xlmaint.files.number_formats import shows_date
from xlmaint.files.ooxml.cell_formulas import formulas_in
from xlmaint.files.ooxml.macros import SHAPE_ID, has_our_macros, remove_buttons
from xlmaint.files.ooxml.markup import (
    STRICT,
    Element,
    add_copy,
    attributes_of,
    children,
    discard,
    discard_attributes,
)
from xlmaint.files.ooxml.package import Link
from xlmaint.files.ooxml.references import (
    Redirect,
    Reference,
    names_in,
    redirected,
    sheets_named_in,
)
from xlmaint.files.ooxml.workbook import SheetEntry, Workbook
from xlmaint.files.ooxml.worksheet import (
    CELL,
    SAVED_VALUE,
    Sheet,
    restyled,
    style_of,
    with_attributes,
)
from xlmaint.tables.grid import day_zero
from xlmaint.tables.schema.workings import NAME_PREFIX

_SHAPES_A_BLOCK = 1024
_SHAPE_BLOCKS = re.compile(rb'(<o:idmap\b[^>]*?\bdata=")([0-9, ]+)')
_NAMESPACE = re.compile(
    rb"http://schemas\.openxmlformats\.org/(spreadsheetml|drawingml|officeDocument)/2006/"
)
_WHOLE_PERCENT = re.compile(rb'(<c:(?:gapWidth|overlap|lblOffset|holeSize) val="-?[0-9]+)"')
_THOUSANDTHS = re.compile(rb'(<a:(?:alpha|lumMod|lumOff|shade|tint) val="| baseline=")([0-9]+)"')
_NOT_IN_STRICT = ("vmlDrawing", "comments")


class Transplant:
    """A transplant copies `template` to `workbook`, adapting styles, text, dates and namespaces."""

    def __init__(self, template: Workbook, workbook: Workbook) -> None:
        self.template = template
        self.workbook = workbook
        self.style = cache(lambda style: workbook.styles.adopt(template.styles, style))
        """Return a cell style's index in the workbook, given its index in the template."""
        self._homes: dict[str, str] = {}
        self._days_later = (day_zero(template.date1904) - day_zero(workbook.date1904)).days

    def add(self, names: Iterable[str], homes: Mapping[str, str] | None = None) -> None:
        """Add those of these sheets that are missing, and any missing ones that they refer to.

        `homes` has the workbook's own names for some of the template's sheets.
        """
        self._homes |= homes or {}
        adding: set[SheetEntry] = set()
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if self.workbook.sheet(self._homes.get(name, name)) is None:
                source = self.template.worksheet(name)
                waiting += self._sheets_used(source) if source not in adding else ()
                adding.add(source)
        for source in sorted(adding, key=lambda sheet: sheet.position):
            state = self.template.section("sheets")[source.position].get("state")
            name = self._homes.get(source.name, source.name)
            self._fill(source, self.workbook.add_sheet(name, state))

    def replace(self, entry: SheetEntry) -> None:
        """Put the template's sheet in place of this one. References to it stay good."""
        source = self.template.worksheet(entry.name)
        self.workbook.empty(entry)
        self._fill(source, entry)
        self.add(self._sheets_used(source))

    def cell(self, cell: re.Match[bytes]) -> bytes:
        """Return the markup of a template's cell as the workbook must spell it."""
        xml, style = cell[0], style_of(cell[0])
        kind = attributes_of(cell[3]).get("t", "n")
        if kind == "s":
            text = self.template.shared_strings[int(cell[4])]
            xml = b'<c r="%b%b" t="inlineStr"><is>%b</is></c>' % (cell[1], cell[2], text)
        elif kind == "n" and self._days_later and shows_date(self.template.styles.format_of(style)):
            xml = SAVED_VALUE.sub(lambda old: b"<v>%b</v>" % self._shifted(old[1]).encode(), xml)
        # Without its metadata, a spilling formula is an ordinary array formula.
        return with_attributes(restyled(xml, self.style(style)), cm=None, vm=None)

    def adapt_rules(self, root: Element) -> None:
        """Make the conditional formats and validation under `root` hold in the workbook."""
        for rule in root.iter("{*}cfRule"):
            if style := rule.get("dxfId"):
                adopted = self.workbook.styles.adopt_conditional(self.template.styles, int(style))
                rule.set("dxfId", str(adopted))
        for rule in root.iter("{*}dataValidation"):
            for bound in rule if rule.get("type") == "date" else ():
                if (bound.text or "").isdigit():
                    bound.text = self._shifted(bound.text or "")

    def _shifted(self, serial: str | bytes) -> str:
        return f"{float(serial) + self._days_later:.15g}"

    def _formulas(self, source: SheetEntry) -> list[str]:
        """Return the formulas in a sheet's cells, rules, links and charts, and in their names."""
        sheet = self.template.open_sheet(source)
        charts = map(self.template.package.tree, self.template.charts(source))
        texts = [formula.text for formula in formulas_in(sheet)]
        texts += [link.get("location", "") for link in sheet.root.iter("{*}hyperlink")]
        for root in (sheet.root, *charts):
            holders = root.iter("{*}f", "{*}formula", "{*}formula1", "{*}formula2")
            texts += [holder.text or "" for holder in holders]
        return texts + [name.text or "" for name in self._names_used(source, texts)]

    def _names_used(self, source: SheetEntry, formulas: list[str]) -> list[Element]:
        used = {name for formula in formulas for name in names_in(formula)}
        # These are pointed at the workbook's own sheets, and must draw in none of the template's.
        used = {name for name in used if not name.startswith(NAME_PREFIX)}
        return [
            name
            for name in self.template.defined_names
            if name.get("localSheetId") == str(source.position)
            or (name.get("localSheetId") is None and name.get("name", "").casefold() in used)
        ]

    def _sheets_used(self, source: SheetEntry) -> list[str]:
        return [name for formula in self._formulas(source) for name in sheets_named_in(formula)]

    def _redirect(self, sheet: str, area: Area) -> Reference:
        return Reference(self._homes.get(sheet, sheet), area)

    def _fill(self, source: SheetEntry, entry: SheetEntry) -> None:
        code_name = self.workbook.open_sheet(entry).code_name
        self.workbook.close_sheet(entry)
        self.workbook.package.write(
            entry.part, self._adapted_xml(self.template.package.read(source.part))
        )
        self._copy_links(source.part, entry.part)
        sheet = self.workbook.open_sheet(entry)
        self._adapt_cells(sheet)
        self.adapt_rules(sheet.root)
        for formula in sheet.root.iter("{*}formula", "{*}formula1", "{*}formula2"):
            if sheets_named_in(formula.text or "") & self._homes.keys():
                formula.text = redirected(formula.text or "", self._redirect)
        sheet.code_name = code_name  # The template's names a module of its own VBA project.
        for view in children(sheet.root, "sheetViews", "sheetView"):
            discard_attributes(view, "tabSelected")  # Or typing would go to two sheets at once.
        if self.workbook.strict:
            discard(*children(sheet.root, "legacyDrawing"))
        if not has_our_macros(self.workbook):
            remove_buttons(self.workbook, entry)
        self.copy_names(source, entry, self._redirect)

    def _adapt_cells(self, sheet: Sheet) -> None:
        for span in children(sheet.root, "cols", "col"):
            span.set("style", str(self.style(int(span.get("style", 0)))))
        for number in sheet.rows_in(WHOLE_SHEET):
            sheet.rows[number] = CELL.sub(self.cell, sheet.rows[number])
            row = sheet.row(number)
            if "s" in row.attributes:
                row.attributes["s"] = str(self.style(int(row.attributes["s"])))
                sheet.store(number, row)

    def copy_names(self, source: SheetEntry, entry: SheetEntry, redirect: Redirect) -> None:
        """Copy the names `source` uses, local to the sheet so none clashes with a planner's."""
        taken = {name.get("name") for name in self.workbook.local_names(entry)}
        for name in self._names_used(source, self._formulas(source)):
            if name.get("name") not in taken:
                twin = add_copy(self.workbook.section("definedNames"), name)
                twin.set("localSheetId", str(entry.position))
                twin.text = redirected(name.text or "", redirect)

    def _copy_links(self, source: str, target: str) -> None:
        for link in self.template.package.links(source):
            if not (self.workbook.strict and link.kind in _NOT_IN_STRICT):
                self.workbook.package.link(target, self._copied(link))

    def copy_linked(self, source: str, kind: str, target: str) -> Link:
        """Copy the part of this kind that `source` links to, and return a link from `target`."""
        link = self._copied(self.template.package.links(source, kind)[0])
        return replace(link, id=self.workbook.package.link(target, replace(link, id="")))

    def _copied(self, link: Link) -> Link:
        """Copy the part that a link leads to, with all that it links to in turn."""
        link = replace(link, type=self._adapted_xml(link.type.encode()).decode())
        if link.external:
            return link
        data = self.template.package.read(link.target)
        if link.kind == "vmlDrawing":
            data = self._renumbered(data)
        elif link.target.endswith(".xml"):
            data = self._adapted_xml(data)
        content_type = self.template.package.content_type(link.target)
        part = self.workbook.package.add(link.target, data, content_type)
        self._copy_links(link.target, part)
        return replace(link, target=part)

    def free_shape_number(self) -> int:
        """Return where a free block of numbers begins, for one sheet's comments and buttons."""
        package = self.workbook.package
        others = (package.read(part) for part in package if part.lower().endswith(".vml"))
        taken = [int(number) for other in others for number in SHAPE_ID.findall(other)]
        return (max(taken, default=0) // _SHAPES_A_BLOCK + 1) * _SHAPES_A_BLOCK

    def _renumbered(self, vml: bytes) -> bytes:
        block = self.free_shape_number() // _SHAPES_A_BLOCK

        def moved(old: re.Match[bytes]) -> bytes:
            return b"_x0000_s%d" % (block * _SHAPES_A_BLOCK + int(old[1]) % _SHAPES_A_BLOCK)

        return _SHAPE_BLOCKS.sub(rb"\g<1>%d" % block, SHAPE_ID.sub(moved, vml))

    def _adapted_xml(self, xml: bytes) -> bytes:
        """Adapt XML to a strict workbook, which has its own namespaces and writes the % sign."""
        if not self.workbook.strict:
            return xml
        xml = _WHOLE_PERCENT.sub(rb'\1%"', _NAMESPACE.sub(STRICT.encode() + rb"\1/", xml))
        return _THOUSANDTHS.sub(lambda old: b'%b%g%%"' % (old[1], int(old[2]) / 1000), xml)
