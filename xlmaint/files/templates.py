"""Supply the ready workbooks: blank, or filled with an example and its results."""

from datetime import date, timedelta
from pathlib import Path

from xlmaint.files.reading import read_book
from xlmaint.files.writing import write_blocks
from xlmaint.site.clock import Clock
from xlmaint.tables.actions import perform
from xlmaint.tables.grid import Block, Grid
from xlmaint.tables.read.sheets import sheets_needed
from xlmaint.tables.read.site_reader import read_site
from xlmaint.tables.schema import layout
from xlmaint.tables.write.blocks import stamp_blocks
from xlmaint.wording import listed

EXAMPLES = ("paper", "offshore", "fleet")

_PACKAGED = Path(__file__).with_name("workbooks")
_CHECKOUT = Path(__file__).parents[2] / "workbook_templates"


def template_bytes(example: str | None, macros: bool) -> bytes:
    """Return a workbook as it was built, which with no `example` is the blank one."""
    return _template_path(example, macros).read_bytes()


def new_workbook(example: str | None, macros: bool, today: date) -> bytes:
    """Return a workbook for a planner. A made-up example is moved to the week of `today`."""
    path = _template_path(example, macros)
    return _moved(path, today) if example not in (None, "paper") else path.read_bytes()


def _template_path(example: str | None, macros: bool) -> Path:
    if example is not None and example not in EXAMPLES:
        raise ValueError(f"There is no example {example!r}. Choose {listed(EXAMPLES, 'or')}.")
    folder = _PACKAGED if _PACKAGED.is_dir() else _CHECKOUT
    return folder / f"{example or 'blank'}.{'xlsm' if macros else 'xlsx'}"


def _moved(path: Path, today: date) -> bytes:
    book = read_book(path, sheets_needed)
    pinned = Clock.of(read_site(book, "solve").site.settings).today
    # Whole weeks keep each date on its weekday.
    shift = timedelta(weeks=(today - pinned).days // 7)
    book = {name: _shifted(grid, shift) for name, grid in book.items()}
    blocks = [
        Block(name, grid.top, grid.left, max(map(len, grid.rows)), grid.rows)
        for name, grid in book.items()
    ]
    blocks += perform("replan", book).blocks
    # The fit and the simulation go by ages alone, so they still hold.
    if path.stem == "offshore":
        blocks += stamp_blocks([layout.FIT, layout.SIMULATION], book)
    return write_blocks(path.read_bytes(), blocks, template=template_bytes(None, macros=False))


def _shifted(grid: Grid, shift: timedelta) -> Grid:
    rows = [[cell + shift if isinstance(cell, date) else cell for cell in row] for row in grid.rows]
    return Grid(grid.name, rows, grid.top, grid.left)
