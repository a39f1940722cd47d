"""Leave out the work that a work-order export lists but was never done: it must not reset an age.

The Status column stays the planner's own, so nothing in it or in its header can be an error.
"""

import re
from functools import lru_cache

from xlmaint.problems import note
from xlmaint.tables.grid import Cell
from xlmaint.tables.read.headers import address_in
from xlmaint.tables.read.parsing.words import fold, shown, spellings_of
from xlmaint.tables.read.table import Table
from xlmaint.tables.schema.extras import CALLED_OFF, DONE, NOT_DONE, STAGE, STATUS
from xlmaint.wording import listed, quote

SAY_ON_MAPPING = f"On Mapping, say of each whether it means {DONE} or {NOT_DONE}."

_CALLED_OFF = frozenset(map(fold, CALLED_OFF))
_BREAKS = re.compile(r"[,;:/|()\[\]]|\s[-–]\s|(?<=\d)[-. ]")
_LONGEST_CODE = 4
_NOT_YET = re.compile(r"(a?waiting|pending|not|part(ial)?(ly)?|to be|ready (to|for))\b")
_PAPERWORK = re.compile(r"clos|invoic|bill|pay|paid|settl|review|sign|verif|document")


def status_columns(table: Table) -> list[int]:
    """Return the index of each column that says whether the work was done."""
    statuses = [index for index, _ in table.heading.claims_to(STATUS)]
    stages = (index for index, _ in table.heading.claims_to(STAGE))
    return statuses + [at for at in stages if all(map(meaning_of, set(table.cells_at(at))))]


def leave_out_undone(table: Table, index: int, mapped: dict[Cell, Cell]) -> None:
    """Drop the rows whose status in column `index` is not done. `mapped` has Mapping's meanings."""
    table.extras[index] = STATUS.field
    cells = table.cells_at(index)
    meanings = {cell: mapped.get(cell) or meaning_of(cell) for cell in dict.fromkeys(cells)}
    if unknown := [cell for cell, meaning in meanings.items() if meaning is None]:
        words = listed([quote(shown(cell)) for cell in unknown], "or")
        cause = f"Rows with the Status {words} count as done."
        table.problems.append(note(table.heading.address(index), cause, SAY_ON_MAPPING))
        table.unsure |= {
            row: (address_in(table.grid, row, index), shown(cell))
            for row, cell in zip(table.rows, cells, strict=True)
            if meanings[cell] is None
        }
    undone = [cell for cell, meaning in meanings.items() if meaning not in (DONE, None)]
    table.leave_out_codes(cells, undone, "their Status is {}", "their Status says not done")


@lru_cache(maxsize=4096, typed=True)
def meaning_of(cell: Cell) -> str | None:
    """Return whether a status means done or not done, or None if it is not known.

    Of several in one cell, one that calls the work off comes first, and then one that ends it.
    """
    text = shown(cell)
    if not fold(text):
        return DONE
    if fold(text) in spellings_of(STATUS):
        return spellings_of(STATUS)[fold(text)]
    words = [word for part in _BREAKS.split(text) for word in _statuses_in(part.strip())]
    if any(map(is_called_off, words)):
        return NOT_DONE
    meanings = set(map(_of_one, words))
    if DONE in meanings:
        # "Closed - no access" and "Closed - partly done" are no visit that can be relied on.
        return None if any(fold(word) not in spellings_of(STATUS) for word in words) else DONE
    return NOT_DONE if NOT_DONE in meanings else None


def is_called_off(text: str) -> bool:
    """Tell whether one status says that the work will never be done."""
    return fold(text) in _CALLED_OFF or "cancel" in fold(text)


def _statuses_in(part: str) -> list[str]:
    """Pick the known codes from a line such as SAP's "REL PRT MANC", or take the text whole."""
    if not any(map(str.isalpha, part)):
        return []
    codes = part.split()
    known = [each for each in codes if fold(each) in spellings_of(STATUS)]
    is_line = all(len(each) <= _LONGEST_CODE for each in set(codes) - set(known))
    is_line &= part.isupper() and fold(part) not in spellings_of(STATUS)
    return known if is_line and not _NOT_YET.match(part.casefold()) else [part]


def _of_one(text: str) -> str | None:
    plain = text.casefold().replace("_", " ")
    if known := spellings_of(STATUS).get(fold(text)):
        return known
    return NOT_DONE if _NOT_YET.match(plain) and not _PAPERWORK.search(plain) else None
