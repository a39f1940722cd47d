"""Put an interval that a manual gives in words, such as "quarterly", into figures."""

import re

from xlmaint.tables.grid import Cell

# Words such as "biannual" mean two things, and are left to be refused.
_WORDS = {
    "daily": "1 day",
    "weekly": "1 week",
    "fortnightly": "2 weeks",
    "monthly": "1 month",
    "quarterly": "3 months",
    "half-yearly": "6 months",
    "half yearly": "6 months",
    "yearly": "1 year",
    "annual": "1 year",
    "annually": "1 year",
}
_EVERY = re.compile(
    r"every (?:([0-9]+) ?)?(day|week|month|year)s?|([0-9]+)[ -]?(week|month|year)ly"
)


def in_figures(cell: Cell) -> Cell:
    """Return "6-monthly" or "every 6 months" as "6 months", and any other cell as it is."""
    if not isinstance(cell, str):
        return cell
    text = " ".join(cell.casefold().split())
    if found := _EVERY.fullmatch(text):
        return f"{found[1] or found[3] or 1} {found[2] or found[4]}s"
    return _WORDS.get(text, cell)
