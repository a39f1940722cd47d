"""Turn what is known of each component's wear into its model."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlmaint.planning.arrays import Floats
from xlmaint.planning.models import DEFAULT_MODEL, build_model
from xlmaint.planning.models.deterioration import LEAST_SHAPE, Deterioration
from xlmaint.records import Component, is_fixed_task, scale_units


class Fitted(NamedTuple):
    """A shape was fitted from only so many `failures`. Each of `rivals` is a scale and shape."""

    failures: int
    rivals: list[tuple[float, float]]


def model_of(components: Sequence[Component], parameters: Floats, costs: Floats) -> Deterioration:
    """Build the model from a scale and a shape for each. A fixed task's failures cost nothing."""
    scale = parameters[:, 0] / [scale_units(each) for each in components]
    repair_cost = [each.repair_cost or 0.0 for each in components]
    models = [DEFAULT_MODEL if is_fixed_task(each) else each.model for each in components]
    return build_model(models, scale, parameters[:, 1], repair_cost, costs)


def scale_for(mean_life: float, shape: float) -> float:
    """Return the scale λ at which the mean life λ Γ(1 + 1/β) is this."""
    return mean_life / math.gamma(1 + 1 / max(shape, LEAST_SHAPE))
