"""Read what a workbook asks. Every later version must still read what is read here."""

from dataclasses import dataclass, field, replace

from xlmaint.excel.wire import Record, WireError, read_records
from xlmaint.files.areas import Area
from xlmaint.files.formats.grid_builder import GridBuilder
from xlmaint.files.number_formats import meaning_of
from xlmaint.tables.grid import Cell, Grid

VERSION = 2


@dataclass(frozen=True)
class Request:
    """A request names a formula or a button, and holds the cells sent so far.

    `protected` says of each sheet whether it is. `grids` are by label: an argument's position, or
    what an earlier reply asked for, which is None if the host could not find it. The grid of a
    value that is not in cells has no name.
    """

    kind: str
    name: str
    program: str
    route: str
    date1904: bool
    version: int = VERSION
    protected: dict[str, bool] = field(default_factory=dict)
    grids: dict[str, Grid | None] = field(default_factory=dict)


def read_request(text: str) -> Request:
    """Read a request from its text, or raise WireError."""
    version = _version_of(text)
    match read_records(text)[1:]:
        case [
            ("call", [str(kind), str(name), str(program), str(route), bool(date1904)]),
            *contents,
            ("end", []),
        ]:
            request = Request(kind, name, program, route, date1904, version)
            _fill(request, contents)
            return request
    raise WireError("the request is incomplete")


def _version_of(text: str) -> int:
    """Read the first line only, as a newer workbook may have kinds of value unknown here."""
    match read_records(text.partition("\n")[0]):
        case [("xlmaint", [float(version)])] if version > VERSION:
            raise WireError("this workbook was made by a newer xlmaint, so upgrade xlmaint")
        case [("xlmaint", [float(version)])] if version in range(1, VERSION + 1):
            return int(version)
    raise WireError("it is not a request from an xlmaint workbook")


def _fill(request: Request, contents: list[Record]) -> None:
    incoming: dict[str, _IncomingGrid] = {}
    current = None
    for record in contents:
        match record:
            case ("grid", [str(label), None | str() as sheet, float(top), float(left), bool(late)]):
                place = Grid(sheet or "", (), int(top), int(left), date1904=late)
                current = incoming[label] = _IncomingGrid(place)
            case ("absent", [str(label)]):
                request.grids[label] = None
            case ("sheet", [str(sheet), bool(protected)]):
                request.protected[sheet] = protected
            case _ if current is None or not current.take(record):
                raise WireError(f"the record {record.keyword[:40]!r} is out of place")
    request.grids.update((label, each.grid()) for label, each in incoming.items())


@dataclass
class _IncomingGrid:
    """An incoming grid gathers its records. Formats and merges count just as they do in a file."""

    place: Grid
    rows: list[list[Cell]] = field(default_factory=list)
    merged: set[Area] = field(default_factory=set)

    def take(self, record: Record) -> bool:
        """Add a record to the grid, or return False if it is not one that belongs to a grid."""
        match record:
            case ("row", cells):
                self.rows.append(list(cells))
            case ("format", [float(top), float(left), float(height), float(width), str(code)]):
                self._apply_format(code, self._area(top, left, height, width))
            case ("merged", [float(top), float(left), float(height)]):
                self.merged.add(self._area(top, left, height, 1))
            case _:
                return False
        return True

    def grid(self) -> Grid:
        builder = GridBuilder(self.place.name)
        for number, row in enumerate(self.rows):
            while row and row[-1] is None:
                row.pop()
            builder.row(number).extend(row)
        inside = (area for area in self.merged if area.top >= 0 and area.left >= 0)
        return replace(self.place, rows=builder.grid(inside).rows)

    def _area(self, top: float, left: float, height: float, width: float) -> Area:
        row, column = int(top) - self.place.top, int(left) - self.place.left
        return Area(row, column, row + int(height) - 1, column + int(width) - 1)

    def _apply_format(self, code: str, area: Area) -> None:
        if meaning := meaning_of(code, self.place.date1904):
            for row in self.rows[max(area.top, 0) : max(area.bottom + 1, 0)]:
                for column in range(max(area.left, 0), min(area.right + 1, len(row))):
                    if isinstance(number := row[column], float):
                        row[column] = meaning(number)
