"""Fill the Fit sheet, and the points of its plot."""

from collections import Counter

from xlmaint.results.fits import Fit, Fits, unlisted, worth_listing
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import MAX_CURVES
from xlmaint.tables.write.presentation import fixed_length
from xlmaint.wording import counted


def fit_blocks(fits: Fits, made: str) -> list[Block]:
    """Return the blocks of the Fit sheet. `made` says when."""
    plotted = sorted((fit for fit in fits.fits if fit.points), key=lambda fit: -fit.failures)
    plotted = plotted[:MAX_CURVES]
    types = Counter(fit.type for fit in plotted)
    names = []
    for fit in plotted:
        name = fit.type if types[fit.type] == 1 else f"{fit.type} ({fit.model})"
        names.append((name, f"{name}: {fit.measure} against age in {_unit(fits, fit)}"))
    points = [
        (point.age, point.observed, point.fitted)
        for fit in plotted
        for point in fixed_length(fit.points)
    ]
    heading = [layout.FIT.purpose, "Typed values are never replaced.", unlisted(fits), made]
    return [
        layout.FIT.heading(" ".join(filter(None, heading))),
        layout.FITS.block([_row(fits, fit) for fit in worth_listing(fits)]),
        layout.PLOT_NAMES.block(names),
        layout.FIT_PLOTS.block(points),
    ]


def fit_headline(fits: Fits) -> str:
    """Sum up the fits in a line for Start."""
    listed = worth_listing(fits)
    if not listed:
        return f"There is nothing to fit. {unlisted(fits)}".rstrip()
    verdicts = Counter(fit.verdict for fit in listed)
    found = "; ".join(f"{verdict}: {count:,}" for verdict, count in verdicts.items())
    failures = counted(sum(fit.failures for fit in listed), "failure")
    types = counted(len(listed), "type")
    return f"{failures} among {types}. {found.capitalize()}. {unlisted(fits)}".rstrip()


def _unit(fits: Fits, fit: Fit) -> str:
    return "meter units" if fit.scale_in == "meter" else f"{fits.time_unit}s"


def _with_range(value: float | None, *ends: float | None) -> list[Cell]:
    if value is None:
        return [None] * 3
    return [value, *("no limit" if end is None else end for end in ends)]


def _row(fits: Fits, fit: Fit) -> list[Cell]:
    return [
        fit.type,
        fit.verdict,
        fit.failures,
        *_with_range(fit.shape, fit.shape_low, fit.shape_high),
        *_with_range(fit.scale, fit.scale_low, fit.scale_high),
        None if fit.scale is None else _unit(fits, fit),
        fit.model,
        fit.explanation,
    ]
