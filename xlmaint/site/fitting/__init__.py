"""Fit the scale and shape of each type from the history, and fill blanks with them."""

from collections.abc import Container, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import gammaincinv

from xlmaint.planning.arrays import Floats
from xlmaint.planning.fitting.empirical import mean_failures, share_failed
from xlmaint.planning.fitting.estimation import TooFewFailuresError, WeibullFit, estimate
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.problems import Place, Problem, condense, note, stop_on_errors
from xlmaint.records import blank_parameters, shape_of
from xlmaint.results.fits import Fit, FitPoint, Fits
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.fitting.pools import Pool, pools_of
from xlmaint.site.wear import Fitted
from xlmaint.wording import counted, figure, label, quote

MOST_POINTS = 60
# With fewer failures than this, the ranges cover the truth less often than they claim.
FEW_FAILURES = 10


def fit_site(site: CheckedSite) -> Fits:
    """Fit every type, whatever Scale and Shape are typed. Or raise InputError."""
    notes = stop_on_errors(site.problems)
    pools = pools_of(site)
    fits = tuple(_fit(pool) for pool in pools)
    assumed = condense(problem for pool in pools for problem in pool.notes())
    return Fits(time_unit=site.clock.unit, fits=fits, notes=(*notes, *assumed))


def fill_blanks(
    site: CheckedSite, blank: Container[int], parameters: Floats, in_doubt: dict[int, Fitted]
) -> Iterator[Problem]:
    """Fit the scale and shape in the `blank` rows of `parameters`, and yield errors and notes.

    Those whose shape rests on few failures are added to `in_doubt`.
    """
    for pool in pools_of(site):
        if wanted := [at for at in pool.members if at in blank]:
            yield from _fill_from(pool, wanted, parameters, in_doubt)
            yield from pool.notes()


def _fill_from(
    pool: Pool, positions: list[int], parameters: Floats, in_doubt: dict[int, Fitted]
) -> Iterator[Problem]:
    """Let a value that is typed stand, and fit the other as the most likely one given it."""
    alike: dict[tuple[float | None, float | None], list[int]] = {}
    for at in positions:
        member = pool.members[at]
        scale = member.scale and member.scale * pool.units_per_scale(member)
        alike.setdefault((scale, shape_of(member)), []).append(at)
    for (scale, shape), group in alike.items():
        place = Place("components", group[0], "scale" if scale is None else "shape")
        try:
            found = estimate(pool.observations, scale=scale, shape=shape)
        except TooFewFailuresError as error:
            yield from (_cannot_fill(pool, at, error.reason) for at in group)
            continue
        few = shape is None and pool.observations.count < FEW_FAILURES
        rivals = found.rivals(is_scale_given=scale is not None) if few else []
        for at in group:
            member = pool.members[at]
            own_scale = member.scale or found.scale / pool.units_per_scale(member)
            parameters[at] = own_scale, found.shape
            if rivals:
                own = [(each / pool.units_per_scale(member), rival) for each, rival in rivals]
                in_doubt[at] = Fitted(pool.observations.count, own)
        if shape is not None and pool.observations.count < FEW_FAILURES:
            yield _rough_scale(pool, place, shape)
        if scale is None and shape is None and found.shape > 1 and not found.wears_out:
            yield note(
                place,
                f"The plan for {quote(pool.name)} rests on a fitted shape of {found.shape:.2f}, "
                f"but {counted(pool.observations.count, 'failure')} cannot show that it wears.",
                "Run Fit to see the range, and type a Shape if you know better.",
            )


def _rough_scale(pool: Pool, place: Place, shape: float) -> Problem:
    """With the shape given, λ to the power β is the exposure over the mean of a Poisson count."""
    count = pool.observations.count
    means = gammaincinv([count + 1, count], [0.975, 0.025])
    low, high = ((count / means) ** (1 / shape)).tolist()
    return note(
        place,
        f"The plan for {quote(pool.name)} rests on a Scale fitted from only "
        f"{counted(count, 'failure')}. The true one may be {figure(low, 2)} to {figure(high, 2)} "
        "times that.",
        "Type a Scale or a Mean life if you know better, or give like components one Type.",
    )


def _cannot_fill(pool: Pool, position: int, reason: str) -> Problem:
    member = pool.members[position]
    field = blank_parameters(member)[0]
    return Problem(
        Place("components", position, field),
        f"{label(field)} is blank for {quote(member.name)}, and there are too few failures to fit "
        f"it: {reason}.",
        "Type its value, add visits and failures to History, or give like components one Type.",
    )


def _fit(pool: Pool) -> Fit:
    fit = Fit(
        type=pool.name,
        model=pool.model,
        components=tuple(member.name for member in pool.members.values()),
        failures=pool.observations.count,
        scale_in="meter" if pool.in_meter_units else "time",
        verdict="too few failures to fit",
        explanation="",
        needed=any(map(blank_parameters, pool.members.values())),
        measure="failures per component" if pool.failure == "patched up" else "share failed",
    )
    try:
        found = estimate(pool.observations)
    except TooFewFailuresError as error:
        half = any(len(blank_parameters(each)) == 1 for each in pool.members.values())
        rest = " Replan fits the blank one alone, given the one that is typed, if it can."
        return replace(fit, explanation=str(error) + rest * (half and fit.failures > 0))
    (scale_low, scale_high), (shape_low, shape_high) = found.scale_range(), found.shape_range()
    return replace(
        fit,
        scale=found.scale,
        shape=found.shape,
        scale_low=scale_low,
        scale_high=scale_high,
        shape_low=shape_low,
        shape_high=shape_high,
        verdict="wears out" if found.wears_out else "no sign of wear",
        explanation=_explain(pool, found, shape_high),
        points=_points(pool, found),
    )


def _explain(pool: Pool, found: WeibullFit, shape_high: float | None) -> str:
    if found.wears_out:
        text = "Failures become more likely with age, so preventive work can pay."
    elif shape_high is not None and shape_high < 1:
        text = "Failures become less likely with age: look for faulty installation or bad spares."
    else:
        text = "The failures could as well come at random, whatever the age."
    if pool.observations.count < FEW_FAILURES:
        text += f" With only {pool.observations.count} failures, take the figures as rough."
    return text


def _points(pool: Pool, found: WeibullFit) -> tuple[FitPoint, ...]:
    repaired = pool.failure == "patched up"
    ages, observed = (mean_failures if repaired else share_failed)(pool.observations)
    shown = np.linspace(0, len(ages) - 1, min(len(ages), MOST_POINTS)).round().astype(np.int64)
    ages, observed = ages[shown], observed[shown]
    hazard = MinimalRepair(*np.array([[found.scale], [found.shape], [1.0]])).cost(ages)
    fitted = hazard if repaired else -np.expm1(-hazard)
    return tuple(map(FitPoint, ages.tolist(), observed.tolist(), fitted.tolist()))
