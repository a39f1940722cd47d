"""Read and change a workbook's sheets, names and settings."""

import re
from dataclasses import dataclass
from functools import cached_property

from xlmaint.files.archive import Archive
from xlmaint.files.faults import NAME_ANOTHER, FileError
from xlmaint.files.ooxml.markup import (
    STRICT,
    Element,
    add_child,
    child,
    children,
    decode_text,
    discard,
    discard_attributes,
    encode_text,
    ensure_child,
    is_on,
    namespace_of,
    plain,
)
from xlmaint.files.ooxml.package import ROOT, Link, Package
from xlmaint.files.ooxml.styles import NO_STYLES, Styles
from xlmaint.files.ooxml.worksheet import Sheet

_ORDER = (
    "fileVersion", "fileSharing", "workbookPr", "workbookProtection", "bookViews", "sheets",
    "functionGroups", "externalReferences", "definedNames", "calcPr",
)  # fmt: skip
_SHARED_STRING = re.compile(rb"<si\s*/>|<si(?:\s[^>]*)?>(.*?)</si>", re.DOTALL)
_LIBRARY_CALC_ID = "124519"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STRICT_LINKS = f"{STRICT}officeDocument/relationships"
CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"


@dataclass(frozen=True)
class SheetEntry:
    """An entry lists a sheet. `kind` is "worksheet" unless it is a chart, dialog or macro sheet."""

    name: str
    part: str
    kind: str
    position: int


def main_part(package: Package) -> str:
    """Return the name of a package's workbook part. Refuse a package that is no workbook."""
    parts = package.linked(ROOT, "officeDocument")
    if not parts or parts[0].lower().startswith(("word/", "ppt/", "visio/")):
        raise FileError(
            "The file is a zip archive or a document of another kind, not a workbook.",
            f"{NAME_ANOTHER} Unpack an archive first.",
        )
    return parts[0]


class Workbook:
    """A workbook is an .xlsx or .xlsm file, open for reading and changing."""

    def __init__(self, source: bytes | Package) -> None:
        self.package = source if isinstance(source, Package) else Package(Archive(source))
        self.part = main_part(self.package)
        self.root = self.package.tree(self.part)
        self.strict = STRICT in namespace_of(self.root)
        self.link_namespace = _STRICT_LINKS if self.strict else _LINKS
        self.date1904 = any(is_on(e.get("date1904")) for e in children(self.root, "workbookPr"))
        self._open_sheets: dict[str, Sheet] = {}

    @property
    def sheets(self) -> list[SheetEntry]:
        """Return the sheets of every kind, in the order of their tabs."""
        links = {link.id: link for link in self.package.links(self.part)}
        entries = []
        for position, sheet in enumerate(children(self.root, "sheets", "sheet")):
            link = links.get(link_id(sheet), Link("", "", ""))
            entries.append(
                SheetEntry(decode_text(sheet.get("name", "")), link.target, link.kind, position)
            )
        return entries

    @property
    def worksheets(self) -> list[SheetEntry]:
        """Return the sheets that consist of cells."""
        return [sheet for sheet in self.sheets if sheet.kind == "worksheet"]

    def sheet(self, name: str) -> SheetEntry | None:
        """Return the sheet of this name, or None. As in Excel, case does not matter."""
        return next((s for s in self.sheets if s.name.casefold() == name.casefold()), None)

    def worksheet(self, name: str) -> SheetEntry:
        """Return the sheet of cells that has this name. Refuse a workbook that lacks it."""
        entry = self.sheet(name)
        if entry is None or entry.kind != "worksheet":
            raise FileError(f"There is no sheet of cells called {name}.", "Rename the other one.")
        return entry

    def add_sheet(self, name: str, state: str | None = None) -> SheetEntry:
        """Add an empty sheet at the end, since names and views refer to the others by position."""
        sheets = self.section("sheets")
        number = max((int(sheet.get("sheetId", 0)) for sheet in sheets), default=0) + 1
        link = self._attach(
            "worksheet", f"worksheets/sheet{len(sheets) + 1}.xml", self._empty_sheet
        )
        entry = add_child(sheets, "sheet", {"name": encode_text(name), "sheetId": str(number)})
        if state:
            entry.set("state", state)
        entry.set(f"{{{self.link_namespace}}}id", link)
        return self.sheets[-1]

    def empty(self, entry: SheetEntry) -> None:
        """Clear a sheet of everything but its code name. References to it stay good."""
        code_name = self.open_sheet(entry).code_name
        del self._open_sheets[entry.part]
        self.package.write(entry.part, self._empty_sheet)
        self.open_sheet(entry).code_name = code_name
        self.package.unlink_all(entry.part)
        discard(*(n for n in self.local_names(entry) if n.get("name", "").startswith("_xlnm.")))
        self.drop_calculation_chain()

    @property
    def _empty_sheet(self) -> bytes:
        namespaces = f'xmlns="{namespace_of(self.root)}" xmlns:r="{self.link_namespace}"'
        return f'<worksheet {namespaces}><dimension ref="A1"/><sheetData/></worksheet>'.encode()

    def open_sheet(self, entry: SheetEntry) -> Sheet:
        """Return a sheet's content, to look into or change. Changes are stored by `to_bytes`."""
        if entry.part not in self._open_sheets:
            self._open_sheets[entry.part] = Sheet(
                entry.name, entry.part, self.package.read(entry.part)
            )
        return self._open_sheets[entry.part]

    def close_sheet(self, entry: SheetEntry) -> None:
        """Store a sheet's changes so far, before its part is used directly."""
        sheet = self._open_sheets.pop(entry.part, None)
        if sheet is not None and sheet.changed:
            self.package.write(entry.part, sheet.to_bytes())

    def charts(self, entry: SheetEntry) -> list[str]:
        """Return the parts of the charts that are drawn on a sheet."""
        drawings = self.package.linked(entry.part, "drawing")
        return [chart for drawing in drawings for chart in self.package.linked(drawing, "chart")]

    @property
    def defined_names(self) -> list[Element]:
        """Return the elements of all defined names, whatever their scope."""
        return list(children(self.root, "definedNames", "definedName"))

    def define_hidden(self, name: str, reference: str) -> None:
        """Let a hidden name for the whole workbook stand for a reference."""
        same = (each for each in self.defined_names if each.get("name") == name)
        element = next((each for each in same if each.get("localSheetId") is None), None)
        if element is None:
            attributes = {"name": name, "hidden": "1"}
            element = add_child(self.section("definedNames"), "definedName", attributes)
        element.text = encode_text(reference)

    def local_names(self, entry: SheetEntry) -> list[Element]:
        """Return the elements of the defined names whose scope is this sheet."""
        return [n for n in self.defined_names if n.get("localSheetId") == str(entry.position)]

    @cached_property
    def shared_strings(self) -> list[bytes]:
        """Return the markup inside each shared string."""
        parts = self.package.linked(self.part, "sharedStrings")
        return _SHARED_STRING.findall(plain(self.package.read(parts[0]))) if parts else []

    @cached_property
    def styles(self) -> Styles:
        """Return the workbook's styles, or default ones if it has none."""
        parts = self.package.linked(self.part, "styles")
        return Styles(
            self.package.read(parts[0]) if parts else NO_STYLES % namespace_of(self.root).encode()
        )

    @property
    def never_calculated(self) -> bool:
        """Tell whether a library wrote the file. Those save 0 as the value of any formula."""
        settings = child(self.root, "calcPr")
        if settings is None:
            return False
        return is_on(settings.get("fullCalcOnLoad")) and settings.get("calcId") == _LIBRARY_CALC_ID

    def section(self, name: str) -> Element:
        """Return the top-level element of this name, which is made if it is missing."""
        return ensure_child(self.root, name, _ORDER)

    def count_from_1904(self) -> None:
        """Switch to the 1904 date system. The workbook must hold no dates yet."""
        self.section("workbookPr").set("date1904", "1")
        self.date1904 = True

    def recalculate_on_opening(self) -> None:
        """Ask the spreadsheet program to recalculate every formula when it opens the file."""
        settings = self.section("calcPr")
        if not is_on(settings.get("fullCalcOnLoad")):
            settings.set("fullCalcOnLoad", "1")
            discard_attributes(settings, "calcId")  # Or it might pass for `never_calculated`.

    def drop_calculation_chain(self) -> None:
        """Remove the list of formula cells: Excel rebuilds it, but calls a wrong one damage."""
        self.package.unlink_all(self.part, "calcChain")

    def _attach(self, kind: str, like: str, data: bytes) -> str:
        """Add a part that belongs to the workbook, and return the id of the link to it."""
        folder = self.part[: self.part.rfind("/") + 1]
        part = self.package.add(folder + like, data, CONTENT_TYPE.format(kind))
        return self.package.link(self.part, Link("", f"{self.link_namespace}/{kind}", part))

    def to_bytes(self) -> bytes:
        """Return the whole file, with every change in it."""
        for entry in self.worksheets:
            self.close_sheet(entry)
        if self.styles.changed:
            if parts := self.package.linked(self.part, "styles"):
                self.package.write(parts[0], self.styles.to_bytes())
            else:
                self._attach("styles", "styles.xml", self.styles.to_bytes())
        discard(*(names for names in children(self.root, "definedNames") if not len(names)))
        self.package.write_tree(self.part, self.root)
        return self.package.to_bytes()


def link_id(element: Element) -> str:
    """Return the id of the link that an element names in r:id, or "" if it names none."""
    return element.get(f"{{{_LINKS}}}id") or element.get(f"{{{_STRICT_LINKS}}}id") or ""
