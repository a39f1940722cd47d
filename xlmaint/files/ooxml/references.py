"""Find the cells that a formula refers to, and point it at others."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from xlmaint.files.areas import WHOLE_SHEET, Area
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.tables.grid import SHEET_COLUMNS, SHEET_ROWS, column_letters

_CELL = r"\$?[A-Z]{1,3}\$?[0-9]+"
_TOKEN = re.compile(
    rf"""
    "(?:[^"]|"")*"
    | (?:(?P<sheet>'(?:[^']|'')+'|(?:\[[0-9]+\])?[\w.]+(?::[\w.]+)?)!)?
      (?: (?P<area>{_CELL}(?::{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?[0-9]+:\$?[0-9]+)
          (?![\w.(\[!])
        | (?P<name>[\w.\\]+) (?P<call>\()? (?:\[(?:[^\[\]]|\[[^\]]*\])*\])? )
    """,
    re.VERBOSE,
)


class Reference(NamedTuple):
    """A reference is an area on a named sheet."""

    sheet: str
    area: Area


Redirect = Callable[[str, Area], Reference]
"""A redirect takes a reference's sheet, if it names one, and area, and returns its new target."""


class Resolver:
    """A resolver follows references through names and tables. It case-folds sheet names."""

    def __init__(self, workbook: Workbook) -> None:
        self._sheets = [sheet.name.casefold() for sheet in workbook.sheets]
        self._names: dict[str, list[str]] = {}
        for name in workbook.defined_names:
            self._names.setdefault(name.get("name", "").casefold(), []).append(name.text or "")
        self._tables = {
            table.get("displayName", "").casefold(): Reference(
                sheet.name.casefold(), Area.named(table.get("ref", ""))
            )
            for sheet in workbook.worksheets
            for table in map(workbook.package.tree, workbook.package.linked(sheet.part, "table"))
        }

    def references(
        self, formula: str, sheet: str, copied_over: Area | None = None
    ) -> Iterator[Reference]:
        """Yield all that a formula on `sheet` may read, also when it is copied over an area."""
        return self._follow(formula, sheet.casefold(), copied_over, set())

    def _follow(
        self, formula: str, sheet: str, copied_over: Area | None, seen: set[str]
    ) -> Iterator[Reference]:
        for token in _TOKEN.finditer(formula):
            if token["area"]:
                area = _swept(token["area"], copied_over)
                sheets = self._span(token["sheet"]) if token["sheet"] else [sheet]
                yield from (Reference(name, area) for name in sheets)
            elif token["name"] and (name := token["name"].casefold()) not in seen:
                seen.add(name)
                if name in self._tables:
                    yield self._tables[name]
                # What is relative in a name moves with the cell that uses it, in any direction.
                for meaning in self._names.get(name, ()):
                    yield from self._follow(meaning, sheet, WHOLE_SHEET, seen)

    def _span(self, spelt: str) -> list[str]:
        """Return the sheets that a reference names: one, or all from Jan to Mar in Jan:Mar!B2."""
        ends = _unquoted(spelt).casefold().split(":")
        found = [self._sheets.index(end) for end in ends if end in self._sheets]
        return self._sheets[min(found) : max(found) + 1] if found else []


def sheets_named_in(formula: str) -> set[str]:
    """Return the names of the sheets that a formula spells out."""
    return {_unquoted(token["sheet"]) for token in _TOKEN.finditer(formula) if token["sheet"]}


def names_in(formula: str) -> set[str]:
    """Return the names in a formula, case-folded, including those of functions."""
    return {token["name"].casefold() for token in _TOKEN.finditer(formula) if token["name"]}


def redirected(formula: str, redirect: Redirect) -> str:
    """Return the formula with each reference changed by `redirect`. Dollar signs stay."""

    def respelt(token: re.Match[str]) -> str:
        if not token["area"]:
            return token[0]
        sheet, area = redirect(_unquoted(token["sheet"] or ""), Area.named(token["area"]))
        corners = zip(token["area"].split(":"), (area[:2], area[2:]), strict=False)
        cells = ":".join(
            re.sub("[A-Z]+", column_letters(column), re.sub("[0-9]+", str(row + 1), corner))
            for corner, (row, column) in corners
        )
        return "'{}'!{}".format(sheet.replace("'", "''"), cells) if sheet else cells

    return _TOKEN.sub(respelt, formula)


def _unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def _swept(spelt: str, copied_over: Area | None) -> Area:
    """Return the area that a reference sweeps as its formula is copied down and to the right."""
    area = Area.named(spelt)
    if copied_over is None:
        return area
    everywhere = copied_over == WHOLE_SHEET
    if re.search(r"(?<![$0-9])[0-9]", spelt):
        bottom = min(area.bottom + copied_over.bottom - copied_over.top, SHEET_ROWS - 1)
        area = area._replace(top=0 if everywhere else area.top, bottom=bottom)
    if re.search(r"(?<![$A-Z])[A-Z]", spelt):
        right = min(area.right + copied_over.right - copied_over.left, SHEET_COLUMNS - 1)
        area = area._replace(left=0 if everywhere else area.left, right=right)
    return area
