"""Find or remove a workbook's VBA project, and the buttons that are no use without it."""

import re

from xlmaint.files.faults import FileError
from xlmaint.files.ooxml.markup import Element, child, children, discard, name_of
from xlmaint.files.ooxml.package import ROOT, Link
from xlmaint.files.ooxml.workbook import SheetEntry, Workbook, link_id

VML_SHAPE = re.compile(rb"<v:shape\s.*?</v:shape>", re.DOTALL)
SHAPE_ID = re.compile(rb"_x0000_s([0-9]+)")

_OUR_MODULE = "XlmaintButtons".encode("utf-16-le")
_RIBBON = "extensibility"


def project_of(workbook: Workbook) -> bytes | None:
    """Return the bytes of the workbook's VBA project, or None if it has none."""
    parts = workbook.package.linked(workbook.part, "vbaProject")
    return workbook.package.read(parts[0]) if parts else None


def has_our_macros(workbook: Workbook) -> bool:
    """Tell whether the workbook's VBA project holds the module for our buttons."""
    return _OUR_MODULE in (project_of(workbook) or b"")


def remove_macros(workbook: Workbook) -> None:
    """Remove the VBA project with its ribbon and buttons. Refuse Excel 4 macro sheets."""
    if any("macrosheet" in sheet.kind.lower() for sheet in workbook.sheets):
        raise FileError("The workbook has Excel 4 macro sheets.", "Write to an .xlsm file.")
    if project_of(workbook) is None:
        return
    workbook.package.unlink_all(workbook.part, "vbaProject")
    workbook.package.unlink_all(ROOT, _RIBBON)
    for sheet in workbook.worksheets:
        remove_buttons(workbook, sheet)


def remove_buttons(workbook: Workbook, entry: SheetEntry) -> None:
    """Remove a sheet's buttons from up to four places: VML, the sheet, a part and the drawing."""
    package = workbook.package
    for link in package.links(entry.part, "vmlDrawing"):
        vml = package.read(link.target)
        buttons = [shape for shape in VML_SHAPE.findall(vml) if b'ObjectType="Button"' in shape]
        if not buttons:
            continue
        for button in buttons:
            vml = vml.replace(button, b"")
        package.write(link.target, vml)
        numbers = {number.decode() for button in buttons for number in SHAPE_ID.findall(button)}
        _remove_controls(workbook, entry, numbers)
        _remove_drawn_twins(workbook, entry, numbers)
        if not VML_SHAPE.search(vml):
            _unlink(workbook, entry, link)


def _remove_controls(workbook: Workbook, entry: SheetEntry, numbers: set[str]) -> None:
    root = workbook.open_sheet(entry).root
    links = {link.id: link for link in workbook.package.links(entry.part)}
    for control in list(root.iter("{*}control")):
        if control.get("shapeId") in numbers:
            workbook.package.unlink(entry.part, links[link_id(control)])
            discard(_outermost(control, within="controls"))
    emptied = [group for group in root.iter("{*}controls") if not len(group)]
    discard(*(_outermost(group, within="worksheet") for group in emptied))


def _remove_drawn_twins(workbook: Workbook, entry: SheetEntry, numbers: set[str]) -> None:
    for link in workbook.package.links(entry.part, "drawing"):
        drawing = workbook.package.tree(link.target)
        for twin in list(drawing.iter("{*}compatExt")):
            if twin.get("spid", "").removeprefix("_x0000_s") in numbers:
                discard(_outermost(twin, within="wsDr"))
        workbook.package.write_tree(link.target, drawing)
        if child(drawing, "*") is None:
            _unlink(workbook, entry, link)


def _outermost(element: Element, within: str) -> Element:
    """Return the element's outermost wrapper below the ancestor named `within`, or itself."""
    while (parent := element.getparent()) is not None and name_of(parent) != within:
        element = parent
    return element


def _unlink(workbook: Workbook, entry: SheetEntry, link: Link) -> None:
    workbook.package.unlink(entry.part, link)
    sections = children(workbook.open_sheet(entry).root, "*")
    discard(*(section for section in sections if link_id(section) == link.id))
