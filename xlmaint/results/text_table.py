"""Lay out plain-text tables, so that results print well in a terminal and a notebook alike."""

from collections.abc import Sequence

from xlmaint.wording import figure, printable

_MOST_ROWS = 200


def text_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Lay out rows with numbers to the right, leaving out a column with nothing in it."""
    shown = rows[:_MOST_ROWS]
    columns = [
        (texts, any(isinstance(value, int | float) for value in values))
        for title, *values in zip(header, *shown, strict=True)
        if any((texts := [str(title), *map(_text, values)])[1:])
    ]
    more = f"\n... and {len(rows) - len(shown):,} more rows" if len(rows) > len(shown) else ""
    return aligned(columns) + more


def aligned(columns: Sequence[tuple[Sequence[str], bool]]) -> str:
    """Set columns of text side by side. Each comes with whether it goes to the right."""
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    sides = (Column(justify="right" if right else "left") for _, right in columns)
    table = Table.grid(*sides, padding=(0, 2))
    for row in zip(*(texts for texts, _ in columns), strict=True):
        table.add_row(*map(Text, row))
    # No line is wrapped here, since it is not known where the text will be shown.
    lines = Console(width=10**9).render_lines(table, pad=False)
    return "\n".join("".join(piece.text for piece in line).rstrip() for line in lines)


def _text(value: object) -> str:
    return figure(value) if isinstance(value, int | float) else printable(str(value or ""))
