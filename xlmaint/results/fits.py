"""Hold the scales and shapes that were fitted from the history."""

from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal

from xlmaint.problems import Problem
from xlmaint.records import ModelName, TimeUnit
from xlmaint.results.text_table import text_table
from xlmaint.wording import counted

Verdict = Literal["wears out", "no sign of wear", "too few failures to fit"]


@dataclass(frozen=True, slots=True)
class FitPoint:
    """A point sets what was seen up to one age beside what the fit expects.

    Attributes:
        age: The age, in the unit of the fit's scale.
        observed, fitted: The two values, in the fit's `measure`.
    """

    age: float
    observed: float
    fitted: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    """A fit is the most likely scale and shape of one type. Too few failures give neither.

    Attributes:
        type, model, components: The names of the type, its model and its components.
        failures: The number of failures that the fit rests on.
        scale, scale_in: The scale, and whether it is in "time" units or "meter" units.
        shape: The shape, a plain number.
        scale_low, scale_high, shape_low, shape_high: The ends of the 95% confidence intervals.
            An end is None where the history sets no limit.
        verdict, explanation: What the history says of wear, in a few words and in sentences.
        measure, points: What a plot of the fit shows, and at most 60 of its `FitPoint`s.
        needed: Whether one of its components has a blank scale or shape.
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
    needed: bool = True


@dataclass(frozen=True, kw_only=True)
class Fits:
    """The fits are those of every type of component. They print as a table.

    Attributes:
        time_unit: The unit of each scale that is in time.
        fits: A `Fit` for each type and model, in order of first appearance.
        notes: A `Problem` for each thing that was assumed or left out.

    >>> xlmaint.fit([pump], [], today).fits[0].verdict
    'too few failures to fit'
    """

    time_unit: TimeUnit
    fits: tuple[Fit, ...]
    notes: tuple[Problem, ...]

    def __str__(self) -> str:
        title = f"Fitted from the history. Scale is in {self.time_unit}s"
        if any(fit.scale_in == "meter" for fit in self.fits):
            title += ", or in meter units where the component says so"
        ends = "95% from", "to"
        header = ["Type", "Failures", "Scale", *ends, "Shape", *ends, "Verdict"]
        scale, shape = ((name, f"{name}_low", f"{name}_high") for name in ("scale", "shape"))
        row = attrgetter("type", "failures", *scale, *shape, "verdict")
        table = text_table(header, list(map(row, worth_listing(self))))
        return f"{title}.\n{table}\n{unlisted(self)}".rstrip()


def worth_listing(fits: Fits) -> list[Fit]:
    """Return the fits that were made, and then those that are needed but could not be."""
    listed = (fit for fit in fits.fits if fit.needed or fit.scale is not None)
    return sorted(listed, key=lambda fit: fit.scale is None)


def unlisted(fits: Fits) -> str:
    """Say how many types neither have a fit nor need one, or return a blank."""
    count = len(fits.fits) - len(worth_listing(fits))
    return f"No fit is needed for {counted(count, 'type')}." if count else ""
