"""Scale and shape as fitted from the history, as frozen values."""

from dataclasses import dataclass, field
from typing import Literal

from xlmaint.problems import Problem
from xlmaint.records import ModelName, TimeUnit
from xlmaint.results.printable import Printable

Verdict = Literal["wears out", "no sign of wear", "too few failures to fit"]


@dataclass(frozen=True, slots=True)
class FitPoint:
    """What was seen up to one age, beside what the fit expects."""

    age: float
    observed: float
    fitted: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The fit of one type. With too few failures it has no scale, shape, ranges or points.

    `scale_in` is the unit of the scale and of the points' ages. The ranges are 95% confidence
    intervals, and an end is None where the history sets no limit. `explanation` gives the verdict
    in a sentence or two. `measure` says what the points show; there are at most 60.
    """

    type: str
    model: ModelName
    components: tuple[str, ...] = field(repr=False)
    failures: int
    scale: float | None = None
    shape: float | None = None
    scale_in: Literal["time", "meter"]
    scale_low: float | None = None
    scale_high: float | None = None
    shape_low: float | None = None
    shape_high: float | None = None
    verdict: Verdict
    explanation: str
    measure: Literal["failures per component", "share failed"] = field(repr=False)
    points: tuple[FitPoint, ...] = field(default=(), repr=False)


@dataclass(frozen=True, kw_only=True)
class Fits(Printable):
    """One fit for each type and model, in order of first appearance."""

    time_unit: TimeUnit
    fits: tuple[Fit, ...]
    notes: tuple[Problem, ...]
