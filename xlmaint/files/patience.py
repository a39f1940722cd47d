"""Wait out a virus scanner or a sync client, which holds a new file for a while on Windows."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

Result = TypeVar("Result")

_PAUSES = (0.02, 0.05, 0.1, 0.3, *[0.5] * 19)
"""These add up to ten seconds."""


def patiently(step: Callable[[], Result]) -> Result:
    """Take a step that opens or renames a file, and try again for as long as that is refused."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return step()
        time.sleep(pause)
    return step()
