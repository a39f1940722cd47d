"""Fetch the sheets of an open workbook, and write to them only where we may."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from xlmaint.excel import orders
from xlmaint.excel.orders import Orders
from xlmaint.excel.request import Request
from xlmaint.files.areas import Area
from xlmaint.problems import CellAddress, Problem, stop_on_errors
from xlmaint.tables.grid import Block, Book
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import named_ranges

_CORNER = "A1"


class LiveSheets:
    """Live sheets are an open workbook's. Those in `results` are written only if ours or empty."""

    def __init__(self, request: Request, results: Iterable[str]) -> None:
        self._request = request
        self._names = {name.casefold(): name for name in request.protected}
        self._results = list(filter(None, map(self._actual_name, results)))

    def book(self, names: Iterable[str]) -> Book:
        """Return those of the named sheets that the workbook has sent."""
        return {name: grid for name in names if (grid := self._request.grids.get(name))}

    def fetch(self, names: Sequence[str]) -> Orders:
        """Ask for the sheets not yet sent. Of a result sheet our mark is enough, if it has one."""
        grids = self._request.grids
        wanted = {name: (name, "") for name in names}
        for name in self._results:
            label = f"{name}!{_CORNER}"
            if label not in grids:
                wanted[label] = (name, _CORNER)
            elif not ((corner := grids[label]) and layout.is_ours(corner)):
                wanted[name] = (name, "")
        missing = (label for label in wanted if label not in grids)
        return [order for label in missing for order in orders.send(label, *wanted[label])]

    def write(self, blocks: Sequence[Block]) -> Orders:
        """Return the orders that write all of the blocks, or raise InputError and write none."""
        sheets = list(dict.fromkeys(block.sheet for block in blocks))
        stop_on_errors(filter(None, map(self._obstacle, sheets)))
        written: Orders = []
        for sheet in sheets:
            if not self._actual_name(sheet):
                written += orders.add_sheet(sheet, hidden=sheet == layout.WORKINGS.name)
        for block in blocks:
            written += orders.write(
                replace(block, sheet=self._actual_name(block.sheet) or block.sheet)
            )
            if layout.WATCHED.is_filled_by(block):
                written += self._names_for(block)
        return written

    def _names_for(self, watched: Block) -> Orders:
        names = named_ranges(watched.rows[1:], self._actual_name)
        return [
            order
            for name, (sheet, cells) in names.items()
            for order in orders.point_name(name, sheet, Area.named(cells))
        ]

    def _actual_name(self, sheet: str) -> str | None:
        return self._names.get(sheet.casefold())

    def _obstacle(self, sheet: str) -> Problem | None:
        name = self._actual_name(sheet)
        if name is None:
            return None
        grid = self._request.grids.get(name)
        if name in self._results and grid and grid.rows and not layout.is_ours(grid):
            cause = "This sheet is your own, but has the name of a result sheet. It is untouched."
            return Problem(CellAddress(name), cause, "Rename it, and press the button again.")
        if self._request.protected[name]:
            cause = "This sheet is protected, so it cannot be written."
            return Problem(CellAddress(name), cause, "Choose Review > Unprotect Sheet.")
        return None
