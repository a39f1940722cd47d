"""Copy the template's comments, which hold the help on each header, onto any sheet."""

import re
from collections.abc import Callable

from xlmaint.files.areas import Area
from xlmaint.files.ooxml.macros import SHAPE_ID, VML_SHAPE
from xlmaint.files.ooxml.markup import Element, add_child, add_copy, children, discard
from xlmaint.files.ooxml.transplant import Transplant
from xlmaint.files.ooxml.workbook import SheetEntry, link_id
from xlmaint.files.ooxml.worksheet import Sheet

_PLACE = re.compile(rb"<x:Row>([0-9]+)</x:Row><x:Column>([0-9]+)</x:Column>")
_ANCHOR = re.compile(rb"(?<=<x:Anchor>)[^<]*")
_SHAPE_TYPE = re.compile(rb'<v:shapetype id="_x0000_t202".*?</v:shapetype>', re.DOTALL)
_PREFIXES = (
    b'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    b'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_END = b"</xml>"
_AUTHOR = "xlmaint"


def copy_comments(
    transplant: Transplant, source: SheetEntry, sheet: Sheet, move: Callable[[Area], Area | None]
) -> None:
    """Copy each comment of `source` to where `move` says, unless that cell has one already."""
    template, package = transplant.template.package, transplant.workbook.package
    if transplant.workbook.strict or not template.linked(source.part, "comments"):
        return
    (their_text,) = template.linked(source.part, "comments")
    their_vml = template.read(template.linked(source.part, "vmlDrawing")[0])
    shapes = {_place_of(shape): shape for shape in VML_SHAPE.findall(their_vml)}
    text_part = _text_part(transplant, source, sheet)
    vml_part, number = _vml_part(transplant, source, sheet)
    text, vml = package.tree(text_part), package.read(vml_part)
    (listed,) = children(text, "commentList")
    taken = {comment.get("ref") for comment in listed}
    added = [] if b'id="_x0000_t202"' in vml else _SHAPE_TYPE.findall(their_vml)
    for comment in children(template.tree(their_text), "commentList", "comment"):
        old = Area.named(comment.get("ref", ""))
        if (new := move(old)) and str(new) not in taken:
            twin = add_copy(listed, comment)
            twin.set("ref", str(new))
            twin.set("authorId", str(_author(text)))
            added.append(_moved(shapes[old], old, new, number))
            number += 1
    package.write_tree(text_part, text)
    if b"xmlns:v=" not in vml:  # Some libraries number their prefixes.
        added = [shape.replace(b" ", b" %b " % _PREFIXES, 1) for shape in added]
    package.write(vml_part, vml.replace(_END, b"".join(added) + _END))


def _text_part(transplant: Transplant, source: SheetEntry, sheet: Sheet) -> str:
    package = transplant.workbook.package
    if parts := package.linked(sheet.part, "comments"):
        return parts[0]
    link = transplant.copy_linked(source.part, "comments", sheet.part)
    text = package.tree(link.target)
    discard(*children(text, "commentList", "comment"))
    package.write_tree(link.target, text)
    return link.target


def _vml_part(transplant: Transplant, source: SheetEntry, sheet: Sheet) -> tuple[str, int]:
    """Return the part that draws the sheet's comments, and the first number free for a shape."""
    workbook, package = transplant.workbook, transplant.workbook.package
    drawing = sheet.section("legacyDrawing")
    for link in package.links(sheet.part, "vmlDrawing"):
        if link.id == link_id(drawing):
            numbers = map(int, SHAPE_ID.findall(package.read(link.target)))
            return link.target, max(numbers, default=transplant.free_shape_number()) + 1
    number = transplant.free_shape_number()
    link = transplant.copy_linked(source.part, "vmlDrawing", sheet.part)
    drawing.set(f"{{{workbook.link_namespace}}}id", link.id)
    package.write(link.target, VML_SHAPE.sub(b"", package.read(link.target)))
    return link.target, number + 1


def _author(text: Element) -> int:
    (authors,) = children(text, "authors")
    if _AUTHOR not in [author.text for author in authors]:
        add_child(authors, "author").text = _AUTHOR
    return [author.text for author in authors].index(_AUTHOR)


def _place_of(shape: bytes) -> Area | None:
    found = _PLACE.search(shape)
    return Area(*map(int, 2 * found.groups())) if found else None


def _moved(shape: bytes, old: Area, new: Area, number: int) -> bytes:
    """Move and renumber a shape. Its anchor has two corners of column, offset, row and offset."""
    steps = (new.left - old.left, 0, new.top - old.top, 0) * 2
    (anchor,) = _ANCHOR.findall(shape)
    corners = (int(place) + step for place, step in zip(anchor.split(b","), steps, strict=True))
    shape = _ANCHOR.sub(b", ".join(b"%d" % place for place in corners), shape)
    shape = _PLACE.sub(b"<x:Row>%d</x:Row><x:Column>%d</x:Column>" % new[:2], shape)
    return SHAPE_ID.sub(b"_x0000_s%d" % number, shape)
