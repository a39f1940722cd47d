"""Read CSV files and their kin. Cells stay text; a row that may have slipped is refused."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from io import StringIO
from itertools import islice, pairwise
from typing import NamedTuple

from xlmaint.files.faults import refusal
from xlmaint.files.formats.grid_builder import MAX_CELLS
from xlmaint.problems import CellAddress, InputError, Problem, note
from xlmaint.tables.grid import Cell, Grid, cell_name

_SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar"}
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?:\r\n?|\n|$)', re.IGNORECASE)
# A year is no figure here, since it may head a column.
_FIGURE = re.compile(r"(?! *(?:19|20)[0-9]{2}$)[-+(€$£ ]*[0-9][-+0-9 .,:/%eET)€]*")
_THOUSANDS = re.compile(r"[^\w,]{0,3}[0-9]{1,3},[0-9]{3}(\.[0-9]+)?[^0-9,]{0,4}")
_DECIMALS = re.compile(r"-?[0-9.]+,[0-9]+")
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 200
_TITLE_ROWS = 50
_MOST_PROBLEMS = 20

Row = list[str]


class _Quoting(NamedTuple):
    """A quoting says how a quote is spelt within quotes, and the pattern of what may be there."""

    quote: str
    content: str


_DOUBLED = _Quoting('""', r'(?:[^"]++|"")*+')
_BACKSLASHED = _Quoting('\\"', r'(?:[^"\\]++|\\.)*+')  # R and MySQL write this.


def read_delimited(name: str, text: str) -> Grid:
    """Return the grid of a delimited text, with rows numbered as when Excel opens the file."""
    text = text.rstrip("\x1a")  # Old systems end a file with Ctrl-Z.
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fitness(text[:_SAMPLE_CHARACTERS], mark))
    if text.count(separator) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise refusal(
            name,
            f"The file has more than {MAX_CELLS:,} cells, which is the limit.",
            "Leave out the oldest rows, or the columns that are not needed.",
        )
    rows = _split(name, text, separator)
    if problems := _slipped_rows(name, rows, separator):
        raise InputError(problems)
    return Grid(name, _cells(rows, has_forced_text='="' in text))


def signs_of_cutting(grid: Grid, text: str) -> list[Problem]:
    """Return a note if the text stops within its last row, though those before are complete."""
    widths = [len(row) for row in grid.rows[-4:]]
    if text.endswith(("\n", "\r")) or len(widths) < 3 or len(set(widths[:-1])) > 1:
        return []
    if not 1 < widths[-1] < widths[0]:
        return []
    place = CellAddress(grid.name, cell_name(len(grid.rows) - 1, widths[-1] - 1))
    cause = "The file ends here, within a row, so it may be cut off."
    return [note(place, cause, "Check this value, and that no rows are missing.")]


def _fitness(sample: str, separator: str) -> tuple[bool, float]:
    """Return whether a separator splits a header, and how well the rows beneath then fit it."""
    lines = StringIO(sample, newline="")
    try:
        rows = list(islice(csv.reader(lines, delimiter=separator), _SAMPLE_ROWS))
    except csv.Error:
        return False, 0
    header = _header_row(rows)
    return (False, 0) if header is None else (True, _support(rows, header) / len(rows))


def _header_row(rows: Sequence[Row]) -> int | None:
    """Return the row of words that those beneath fit best, or None. Titles may stand above it."""
    rows = rows[:_SAMPLE_ROWS]
    filled = {n: [cell for cell in row if cell.strip()] for n, row in enumerate(rows[:_TITLE_ROWS])}
    wide = [number for number, cells in filled.items() if len(cells) > 1]
    worded = [number for number in wide if not any(map(_FIGURE.fullmatch, filled[number]))]
    return max(worded or wide[:1], key=lambda n: (_support(rows, n), len(filled[n])), default=None)


def _support(rows: Sequence[Row], header: int) -> int:
    """Score a header: two for each row beneath that is as wide, and one for each that would fit."""
    width = len(rows[header])
    beneath = (row for row in rows[header + 1 :] if len(row) > 1 and not any(row[width:]))
    return sum(1 + (len(row) >= width) for row in beneath)


def _split(name: str, text: str, separator: str) -> list[Row]:
    if '"' not in text:
        lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        return [line.split(separator) for line in lines]
    if '\\"' in text:
        with suppress(InputError):
            return _split_quoted(name, text, separator, _DOUBLED, strict=True)
        with suppress(InputError):
            return _split_quoted(name, text, separator, _BACKSLASHED, strict=True)
    return _split_quoted(name, text, separator, _DOUBLED, strict=False)


def _split_quoted(
    name: str, text: str, separator: str, quoting: _Quoting, strict: bool
) -> list[Row]:
    """Split cells. A quote in a bare cell is text; unless `strict`, so is a pair at its start."""
    mark, pad = re.escape(separator), "" if separator == " " else " *+"
    field = rf'(?:{pad}"({quoting.content})"{pad}|([^{mark}\r\n]*+))({mark}|\r\n?|\n|\Z)'
    rows: list[Row] = []
    row: Row = []
    for found in re.finditer(field, text, re.DOTALL):
        quoted, bare, end = found.groups()
        if quoted is not None:
            if ("\n" in quoted or "\r" in quoted) and _swallows_rows(quoted, separator, rows):
                raise _unclosed(name, len(rows), len(row))
            row.append(quoted.replace(quoting.quote, '"').replace("\r\n", "\n"))
        elif '"' in bare and bare.lstrip().startswith('"') and (strict or _is_open(bare)):
            raise _unclosed(name, len(rows), len(row))
        else:
            row.append(bare)
        if end != separator:
            rows.append(row)
            row = []
    return rows


def _is_open(cell: str) -> bool:
    return cell.count('"') % 2 == 1


def _swallows_rows(quoted: str, separator: str, rows: list[Row]) -> bool:
    """Tell whether a cell's lines are really rows, between a stray quote and an inch mark (6")."""
    width = len(rows[-1]) if rows else 0
    breaks = len(re.findall(r"\r\n?|\n", quoted))
    return width > 2 and quoted[-1].isdigit() and quoted.count(separator) == breaks * (width - 1)


def _unclosed(name: str, row: int, column: int) -> InputError:
    return refusal(
        name,
        'A quotation mark (") opens this cell and is never closed, so later rows are in doubt.',
        "Close it or remove it. If this is the last row, the file may be cut off.",
        cell_name(row, column),
    )


def _slipped_rows(name: str, rows: list[Row], separator: str) -> list[Problem]:
    """Report the rows with more cells than the header, as when 1,200 is typed without quotes."""
    header = _header_row(rows)
    if header is None:
        return []
    width = len(rows[header])
    body = {n: row for n, row in enumerate(rows[header + 1 :], header + 1) if len(row) > 1}
    longer = {number: row for number, row in body.items() if len(row) > width}
    # Some systems end every row but the header with a separator.
    usual = max(width, min(map(len, body.values()), default=0))
    if all(_split_number(row, _THOUSANDS) is not None for row in longer.values()):
        usual = width
    problems = []
    for number, row in longer.items():
        split = _split_number(row, _THOUSANDS, _DECIMALS) if separator == "," else None
        if any(cell.strip() for cell in row[width:]) or (len(row) > usual and split is not None):
            problems.append(_slip(name, number, row, width, separator, split))
            if len(problems) == _MOST_PROBLEMS:
                break
    return problems


def _split_number(row: Row, *patterns: re.Pattern[str]) -> int | None:
    """Return where two cells look like the halves of a number, such as 1,200 or 2,5, or None."""
    pairs = [",".join(pair).strip() for pair in pairwise(row)]
    found = (n for pattern in patterns for n, pair in enumerate(pairs) if pattern.fullmatch(pair))
    return next(found, None)


def _slip(
    name: str, number: int, row: Row, width: int, separator: str, split: int | None
) -> Problem:
    mark = _SEPARATORS.get(separator, "separator")
    example = "" if split is None else f", perhaps {row[split]},{row[split + 1]}"
    return Problem(
        CellAddress(name, cell_name(number, width if split is None else split)),
        f"This row has {len(row)} cells and the header has {width}, "
        f"so a {mark} seems to have split a value{example}.",
        f"Put that value in quotation marks, remove its {mark}, or give the extra column a header.",
    )


def _cells(rows: list[Row], has_forced_text: bool) -> list[Sequence[Cell]]:
    while rows and not any(rows[-1]):
        rows.pop()
    if has_forced_text:  # Exports write ="007" to keep Excel from dropping the zeros.
        rows = [[_unforced(cell) for cell in row] for row in rows]
    return [[cell or None for cell in row] if "" in row else row for row in rows]


def _unforced(cell: str) -> str:
    forced = _FORCED_TEXT.fullmatch(cell)
    return forced[1] if forced else cell
