"""From the names that planners use to a model."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlmaint.planning.arrays import Floats
from xlmaint.planning.models.block_replacement import block_replacement
from xlmaint.planning.models.deterioration import GREATEST_SHAPE, LEAST_SHAPE, Deterioration
from xlmaint.planning.models.inspection import Inspection
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.planning.models.mixed import mix
from xlmaint.planning.models.own import OwnCurve, OwnModel

Kind = str | Callable[[Floats], Floats]

NAMED: dict[str, Callable[[Floats, Floats, Floats], Deterioration]] = {
    "minimal repair": MinimalRepair,
    "block replacement": block_replacement,
    "inspection": Inspection,
}


def build_model(
    kinds: Sequence[Kind], scale: ArrayLike, shape: ArrayLike, repair_cost: ArrayLike
) -> Deterioration:
    """One entry per component. A kind is a model's name, or a function M(x) that needs no numbers.

    Raises ValueError for an unknown name, or for values that the model cannot take.
    """
    columns = [np.asarray(column, dtype=float) for column in (scale, shape, repair_cost)]
    positions: defaultdict[str | int, list[int]] = defaultdict(list)
    for position, kind in enumerate(kinds):
        # A callable object need not be hashable.
        positions[id(kind) if callable(kind) else kind].append(position)
    parts = []
    for index in map(np.array, positions.values()):
        kind = kinds[index[0]]
        if callable(kind):
            model: Deterioration = OwnModel(OwnCurve(kind), len(index))
        else:
            check_name(kind)
            _check_shapes(kind, columns[1][index])
            model = NAMED[kind](*(column[index] for column in columns))
        parts.append((index, model))
    return mix(parts)


def check_name(name: str) -> None:
    if name not in NAMED:
        raise ValueError(f'"{name}" is not a model. Use one of: {", ".join(NAMED)}.')


def _check_shapes(name: str, shape: Floats) -> None:
    if name != "minimal repair" and not ((shape >= LEAST_SHAPE) & (shape <= GREATEST_SHAPE)).all():
        raise ValueError(
            f"{name.capitalize()} needs a shape from {LEAST_SHAPE:g} to {GREATEST_SHAPE:g}."
        )
