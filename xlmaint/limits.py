"""Set the most input that is accepted, and the range of each number and date in it."""

from dataclasses import dataclass

MAX_COMPONENTS = 50_000
# A log may have as many rows as fit on a worksheet under a header.
MAX_USAGE_ROWS = MAX_HISTORY_ROWS = 1_048_575
MAX_OPPORTUNITIES = 20_000
MAX_OVERRIDES = 50_000
MAX_SETUPS = 1_000
MAX_CREWS = 10_000
LONGEST_JOB = 120
"""A job lasts at most this many working days."""
MAX_OCCASIONS = 20_000
MAX_VISITS = 500_000

# This is far beyond any real cost or count, yet small enough that sums and products stay finite.
LARGEST = 1e15

# Dates outside these years are placeholders, or numbers that were never dates.
FIRST_YEAR, LAST_YEAR = 1906, 2200


@dataclass(frozen=True)
class Bounds:
    """A number lies from `minimum` to `maximum`. With `exclusive` it is above the minimum."""

    minimum: float = 0.0
    maximum: float = LARGEST
    exclusive: bool = False

    def __contains__(self, value: float) -> bool:
        above = value >= self.minimum + 1 / LARGEST if self.exclusive else value >= self.minimum
        return above and value <= self.maximum

    def __str__(self) -> str:
        if self.maximum < LARGEST:
            start = "above {:g} and at most" if self.exclusive else "from {:g} to"
            return f"a number {start.format(self.minimum)} {self.maximum:,.0f}"
        if self.minimum <= -LARGEST:
            return "a number"
        wording = "a number above {:g}" if self.exclusive else "a number, {:g} or more"
        return wording.format(self.minimum)
