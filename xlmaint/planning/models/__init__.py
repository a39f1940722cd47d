"""List the deterioration models, which say what letting a component age is expected to cost.

A new model is one file that fulfils `deterioration.Deterioration`, and one line in `MODELS`.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pkgutil import resolve_name
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlmaint.planning.arrays import Floats
from xlmaint.planning.models.deterioration import GREATEST_SHAPE, LEAST_SHAPE, Deterioration
from xlmaint.planning.models.mixed import mix

Model = str | Callable[[Floats], Floats]
"""A component's model is a name from `MODELS`, or a user's own function M(x)."""

Failure = Literal["patched up", "replaced", "hidden"]
"""What becomes of a failed component decides how its history is read and its costs are counted."""


class NamedModel(NamedTuple):
    """A named model is made from scale, shape and repair cost by `builder`, imported on demand.

    If a failure `restarts` the interval, it counts as a visit, and `builder` gets that cost too.
    """

    builder: str
    failure: Failure
    spellings: tuple[str, ...] = ()
    restarts: bool = False


MODELS = {
    "minimal repair": NamedModel("minimal_repair:MinimalRepair", "patched up", ("minimal", "MR")),
    "block replacement": NamedModel("block_replacement:build", "replaced", ("block", "BR")),
    "inspection": NamedModel("inspection:Inspection", "hidden", ("inspect", "inspections")),
    "age replacement": NamedModel(
        "age_replacement:AgeReplacement", "replaced", ("age", "AR"), True
    ),
}
DEFAULT_MODEL = "minimal repair"


def failure_under(model: Model) -> Failure | None:
    """Return what becomes of a failed component, or None under a user's own function."""
    if callable(model):
        return None
    if model not in MODELS:
        raise ValueError(f'"{model}" is not a model. Use one of: {", ".join(MODELS)}.')
    return MODELS[model].failure


def restarts_under(model: Model) -> bool:
    """Tell whether a failure starts the interval again."""
    return not callable(model) and MODELS[model].restarts


def build_model(
    models: Sequence[Model],
    scale: ArrayLike,
    shape: ArrayLike,
    repair_cost: ArrayLike,
    preventive_cost: ArrayLike = np.nan,
) -> Deterioration:
    """Build one model for all components, each of which has an entry in every argument.

    Raise ValueError for an unknown name, or for values that a model cannot take.
    """
    given = np.broadcast_arrays(scale, shape, repair_cost, preventive_cost)
    columns = [column.astype(float) for column in given]
    positions: defaultdict[str | int, list[int]] = defaultdict(list)
    for position, model in enumerate(models):
        # A callable object need not be hashable.
        positions[id(model) if callable(model) else model].append(position)
    parts = map(np.array, positions.values())
    return mix([(at, _build(models[at[0]], *(each[at] for each in columns))) for at in parts])


def _build(
    model: Model, scale: Floats, shape: Floats, repair_cost: Floats, preventive_cost: Floats
) -> Deterioration:
    if callable(model):
        from xlmaint.planning.models.own import OwnCurve, OwnModel

        return OwnModel(OwnCurve(model), len(scale))
    needs_mean_life = failure_under(model) != "patched up"
    if needs_mean_life and not ((shape >= LEAST_SHAPE) & (shape <= GREATEST_SHAPE)).all():
        limits = f"from {LEAST_SHAPE:g} to {GREATEST_SHAPE:g}"
        raise ValueError(f"{model.capitalize()} needs a shape {limits}.")
    builder: Callable[..., Deterioration] = resolve_name(f"{__name__}.{MODELS[model].builder}")
    if not MODELS[model].restarts:
        return builder(scale, shape, repair_cost)
    if np.isnan(preventive_cost).any():
        raise ValueError(f"Under {model} this depends on the preventive cost, which is not given.")
    return builder(scale, shape, repair_cost, preventive_cost)
