"""Hold what a command may say in place of, or besides, the workbook."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from xlmaint.problems import CellAddress, Problem, note
from xlmaint.tables.grid import Block, Book, Cell
from xlmaint.tables.mark_done import Choice
from xlmaint.tables.read.headers import Vocabulary
from xlmaint.tables.read.parsing.words import shown
from xlmaint.tables.read.site_reader import find_table
from xlmaint.tables.schema import inputs
from xlmaint.tables.schema.declarations import Column
from xlmaint.wording import listed


@dataclass(frozen=True)
class Options:
    """The first three options replace every system's settings. `workers` of None is all cores.

    `stop` has the hours and the system of a stop, in place of the cells on Stopped now.
    """

    today: date | None = None
    setup_cost: float | None = None
    policy: str | None = None
    seed: int = 0
    workers: int | None = 1
    choice: Choice | None = None
    stop: tuple[float | None, str | None] | None = None

    @property
    def settings(self) -> dict[Column, Cell]:
        """Return the value of each setting that is replaced."""
        given = {"today": self.today, "setup_cost": self.setup_cost, "policy": self.policy}
        return {
            setting: given[setting.field]
            for setting in inputs.SETTING_LIST
            if given.get(setting.field) is not None
        }


def options_note(options: Options) -> Iterator[Problem]:
    """Tell whoever opens the workbook next that its results do not follow from Settings."""
    if used := [f"{setting.header} {shown(value)}" for setting, value in options.settings.items()]:
        cause = f"These results were made with {listed(used)}, whatever Settings says."
        yield note(CellAddress(inputs.SETTINGS.name), cause)


def settings_blocks(options: Options, book: Book) -> list[Block]:
    """Put the options in the rows that Settings has for them."""
    table = find_table(book, inputs.SETTINGS)
    if table is None:
        return []
    names, given = Vocabulary(inputs.SETTING_LIST), options.settings
    headers = (names.match(shown(cell)) for cell in table.cells["setting"])
    return [
        Block(
            table.grid.name,
            table.grid.top + row,
            table.columns["value"],
            1,
            [[given[header.column]]],
        )
        for row, header in zip(table.rows, headers, strict=True)
        if header and header.column in given
    ]
