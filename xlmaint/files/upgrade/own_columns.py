"""Keep a planner's own column apart from a newer one of ours that has the same name.

Their cells stay as they are, since formulas may look a column up by its header. Mapping ignores it,
and ours gets another header.
"""

from collections.abc import Iterator, Sequence

from xlmaint.files.formats.xlsx import read_xlsx
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.writing import put_blocks
from xlmaint.problems import CellAddress, InputError, Problem, note
from xlmaint.tables.grid import Block, Book, Cell
from xlmaint.tables.read.sheets import sheets_needed
from xlmaint.tables.read.site_reader import find_table
from xlmaint.tables.read.table import Table, used_length
from xlmaint.tables.schema.inputs import IGNORE, MAPPING
from xlmaint.wording import quote


def keep_apart(data: bytes, before: Sequence[Table]) -> tuple[bytes, list[Problem]]:
    """Return an upgraded workbook and notes on it, given its tables as they were read `before`."""
    if not (tables := [each for each in before if each.heading.withheld]):
        return data, []
    workbook = Workbook(data)
    book = read_xlsx(workbook, sheets_needed)
    put_blocks(workbook, [*_our_headers(book, tables), *_mapping_rows(book, tables)])
    notes = [
        note(
            table.heading.address(index),
            f"Your own column {quote(header.text)} is kept apart: Mapping now ignores it.",
            f"To plan with {header.column.header}, fill in the new column "
            f"{quote(header.column.header_apart)}.",
        )
        for table in tables
        for index, header in table.heading.withheld
    ]
    return workbook.to_bytes(), notes


def _our_headers(book: Book, tables: Sequence[Table]) -> Iterator[Block]:
    for old in tables:
        new = find_table(book, old.sheet)
        assert new is not None
        theirs = {old.grid.left + index for index, _ in old.heading.withheld}
        for column in {header.column for _, header in old.heading.withheld}:
            for place in {
                new.grid.left + index for index, _ in new.heading.claims[column]
            } - theirs:
                yield Block(new.grid.name, new.header_row, place, 1, [[column.header_apart]])


def _mapping_rows(book: Book, tables: Sequence[Table]) -> Iterator[Block]:
    rows: list[dict[str, Cell]] = [
        {"sheet": table.sheet.name, "your_column": header.text, "means": IGNORE}
        for table in tables
        for _, header in table.heading.withheld
    ]
    mapping = find_table(book, MAPPING)
    if mapping is None or not rows[0].keys() <= mapping.columns.keys():
        cause = "This sheet is your own, but is needed to keep a column of yours apart from ours."
        raise InputError(
            [Problem(CellAddress(MAPPING.name), cause, "Rename it, and upgrade again.")]
        )
    top = mapping.grid.top + used_length(mapping.grid.rows)
    for name in rows[0]:
        yield Block(mapping.grid.name, top, mapping.columns[name], 1, [[row[name]] for row in rows])
