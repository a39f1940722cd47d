"""Plain-text tables, so that results print well in a terminal and a notebook alike."""

import re
from collections.abc import Sequence

_MOST_ROWS = 200
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def figure(value: float, digits: int = 4) -> str:
    """So many significant digits, or every digit before the point."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def printable(text: str) -> str:
    """On one line, and without codes that a terminal would obey."""
    return _CONTROLS.sub(" ", text)


def text_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Numbers go to the right, and a column with nothing in it is left out."""
    from rich.cells import cell_len

    shown = rows[:_MOST_ROWS]
    columns = []
    for title, values in zip(header, zip(*shown, strict=True), strict=False):
        texts = [title, *map(_text, values)]
        if any(texts[1:]):
            width = max(map(cell_len, texts))
            gaps = [" " * (width - cell_len(text)) for text in texts]
            numeric = any(isinstance(value, int | float) for value in values)
            columns.append([g + t if numeric else t + g for g, t in zip(gaps, texts, strict=True)])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if len(rows) > len(shown):
        lines.append(f"... and {len(rows) - len(shown):,} more rows")
    return "\n".join(lines)


def _text(value: object) -> str:
    if isinstance(value, int | float):
        return figure(value)
    return printable(str(value or ""))
