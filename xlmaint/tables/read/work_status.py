"""Leave out the work that a work-order export lists but was never done: it must not reset an age.

The Status column stays the planner's own, so nothing in it or in its header can be an error.
"""

from xlmaint.problems import note
from xlmaint.tables.grid import Cell
from xlmaint.tables.read.headers import Heading, Renames, Vocabulary
from xlmaint.tables.read.parsing.words import fold, shown, spellings_of
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema.inputs import DONE, NOT_DONE, STATUS
from xlmaint.wording import listed, quote

STATUS_NAMES = Vocabulary([STATUS])


def status_columns(heading: Heading, renames: Renames) -> list[int]:
    """Return the index of the Status column that Mapping names, or else of each headed like one."""
    if STATUS in renames.values():
        return [index for index, text in heading.strangers if renames.get(fold(text)) is STATUS]
    return [index for index, text in heading.strangers if STATUS_NAMES.match(text)]


def leave_out_undone(table: Table, index: int, mapped: dict[Cell, Cell]) -> None:
    """Drop the rows whose status in column `index` is not done. `mapped` has Mapping's meanings."""
    cells = table.cells_at(index)
    meanings = {cell: mapped.get(cell) or _meaning(cell) for cell in dict.fromkeys(cells)}
    undone = [cell for cell, meaning in meanings.items() if meaning not in (DONE, None)]
    table.leave_out_codes(cells, undone, "their Status is {}", "their Status says not done")
    if unknown := [quote(shown(cell)) for cell, meaning in meanings.items() if meaning is None]:
        cause = f"Rows with the Status {listed(unknown, 'or')} count as done."
        remedy = f"On Mapping, say of each whether it means {DONE} or {NOT_DONE}."
        table.problems.append(note(table.heading.address(index), cause, remedy))


def _meaning(cell: Cell) -> str | None:
    word = fold(shown(cell))
    if "cancel" in word:
        return NOT_DONE
    return spellings_of(STATUS).get(word) if word else DONE
