"""Let long work report back to the formula, button or command that started it."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""It is called with what is being done and the share of it, 0 to 1, that is finished."""


def silent(task: str, share: float) -> None:
    """Report nothing."""
