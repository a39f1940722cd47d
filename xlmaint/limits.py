"""The range that each number of the input must lie in, by the name of its field."""

from dataclasses import dataclass

MAX_COMPONENTS = 50_000

# As many as fit on a worksheet under a header.
MAX_USAGE_ROWS = 1_048_575
MAX_HISTORY_ROWS = 1_048_575

MAX_OPPORTUNITIES = 20_000
MAX_OVERRIDES = 50_000
MAX_OCCASIONS = 20_000
MAX_ACTIVITIES = 500_000


# Far beyond any real cost or count, yet small enough that sums and products stay finite.
LARGEST = 1e15

# Dates outside these years are placeholders, or numbers that were never dates.
FIRST_YEAR, LAST_YEAR = 1920, 2200


@dataclass(frozen=True)
class Bounds:
    """From `minimum` to `maximum`; with `exclusive`, the minimum itself is left out."""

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
        return ("a number above {:g}" if self.exclusive else "a number, {:g} or more").format(
            self.minimum
        )


POSITIVE = Bounds(exclusive=True)
NOT_NEGATIVE = Bounds()

BOUNDS: dict[str, Bounds] = {
    "scale": POSITIVE,
    "shape": Bounds(maximum=100, exclusive=True),
    "preventive_cost": NOT_NEGATIVE,
    "repair_cost": NOT_NEGATIVE,
    "normal_use": POSITIVE,
    "expected_use": NOT_NEGATIVE,
    "max_interval": POSITIVE,
    "hours": NOT_NEGATIVE,
    "reading": NOT_NEGATIVE,
    "amount": NOT_NEGATIVE,
    "factor": NOT_NEGATIVE,
    # Work-order exports hold credits.
    "cost": Bounds(minimum=-LARGEST),
    "value": NOT_NEGATIVE,
    "setup_cost": NOT_NEGATIVE,
    "plan_ahead": POSITIVE,
    "use_window": Bounds(minimum=0.01),
    "crew_hours": POSITIVE,
    "frozen_days": NOT_NEGATIVE,
    "use_variation": Bounds(maximum=1),
}
