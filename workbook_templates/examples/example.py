"""An example's inputs, laid out as the template lays out its sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlmaint.tables.actions import Action
from xlmaint.tables.grid import Book, Cell, Grid
from xlmaint.tables.schema import inputs

Record = Mapping[str, Cell]

IF_BLANK, MEANING = inputs.SETTINGS_HELP
TEMPLATE_SETTINGS = [each for each in inputs.SETTING_LIST if each.field != "format"]
SUGGESTED: Record = {
    "plan_ahead": "1 year",
    "policy": "optimised",
    "use_window": "blend",
    "use_margin": 0.1,
}
FIXED_TODAY = (
    "Today is fixed",
    "Settings holds a date beside Today, so the example is planned from that date whenever you "
    "open it. Clear that cell to plan from the real date.",
)


@dataclass(frozen=True)
class Example:
    """Values are given by field name, and `records` by the name of the schema's table.

    `of_systems` has settings that differ by system. `about` is shown on Start. The workbook is
    saved with the results of `actions`.
    """

    title: str
    settings: Record
    of_systems: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    records: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    about: Sequence[tuple[str, str]] = ()
    actions: Sequence[Action] = ()

    def book(self) -> Book:
        """Every cell of every input sheet."""
        book = {}
        for sheet in inputs.SHEETS:
            rows: list[list[Cell]] = [[column.header for column in sheet.columns]]
            for record in self.records.get(sheet.table, ()):
                rows.append([record.get(column.field) for column in sheet.columns])
            if sheet is inputs.SETTINGS:
                rows = [[*rows[0], IF_BLANK, MEANING], *self._setting_rows()]
            book[sheet.name] = Grid(sheet.name, rows)
        return book

    def _setting_rows(self) -> list[list[Cell]]:
        rows: list[list[Cell]] = [
            [
                each.header,
                self.settings.get(each.field),
                None,
                each.default or "required",
                each.help,
            ]
            for each in TEMPLATE_SETTINGS
        ]
        for setting, values in self.of_systems.items():
            rows += [[setting, value, system] for system, value in values.items()]
        return rows
