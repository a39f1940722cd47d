"""Define what the input is declared with: sheets, and the columns and settings on them."""

import dataclasses
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from xlmaint.limits import Bounds
from xlmaint.records import BOUNDS

Kind = Literal["text", "number", "date", "choice", "flag", "names", "weekdays", "any"]
"""A flag is yes or no, names are a list in one cell, and any is decided by the rest of the row."""

Measure = Literal[
    "plain", "money", "wage", "time", "age", "days", "hours", "meter", "rate", "factor"
]
"""A measure is what a number counts. Time is in time units, age in those or in meter units, and a
rate is meter units per time unit. A wage is money per hour."""


@dataclass(frozen=True, eq=False)
class Column:
    """This is a column or a setting. `field` is the attribute of the record that gets its value.

    A `required` column must be there, and filled in unless it `may_be_blank`. `default` says in
    words what a blank means. `spellings` gives other words for the `choices`. A header that is
    not read earns a note if it has one of the `hints` among its words, while this column is empty.
    A required column may be missing if one that it is `waived_by` is there. Before the format
    `since`, a column of its name was the planner's own. `purpose` groups it in the template.
    """

    header: str
    field: str
    kind: Kind
    help: str
    _: KW_ONLY
    synonyms: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    required: bool = False
    may_be_blank: bool = False
    default: str = ""
    measure: Measure = "plain"
    choices: tuple[str, ...] = ()
    spellings: Mapping[str, tuple[str, ...]] = dataclasses.field(default_factory=dict)
    waived_by: tuple[str, ...] = ()
    since: int = 1
    purpose: str = ""

    @property
    def header_apart(self) -> str:
        """Return its header beside a column of the planner's own that has the same name."""
        return f"xlmaint {self.header}"

    @property
    def always_required(self) -> bool:
        """Tell whether no input can do without it."""
        return self.required and not self.waived_by

    @property
    def bounds(self) -> Bounds | None:
        """Return the range of a number, or None for any other kind."""
        return BOUNDS[self.field] if self.kind == "number" else None


@dataclass(frozen=True, eq=False)
class Sheet:
    """This is an input sheet. `table` is the attribute of the `Site` that it fills.

    Before the format `since`, a sheet of its name was the planner's own.
    """

    name: str
    table: str
    help: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    synonyms: tuple[str, ...] = ()
    required: bool = False
    max_rows: int = 10_000
    since: int = 1

    @property
    def name_apart(self) -> str:
        """Return its name beside a sheet of the planner's own that has the same name."""
        return f"xlmaint {self.name}"

    def column(self, field: str) -> Column:
        """Return the column that fills a field."""
        return next(column for column in self.columns if column.field == field)
