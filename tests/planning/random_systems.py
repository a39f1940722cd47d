"""Random systems, and slow ways to cost them that ask a model only for M(x) and its limit."""

import numpy as np

from xlmaint.planning.models import build_model
from xlmaint.planning.system import System

MODELS = ["minimal repair", "inspection", "block replacement"]
FAMILIES = {name: [name] for name in MODELS} | {"mixed": MODELS}


def drawn_columns(seed, models, *, most=7, capped=False, shapes=(0.7, 9)):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, most + 1)
    kinds = rng.choice(models, size)
    preventive_cost = rng.uniform(1, 500, size)
    replacement_cost = preventive_cost * np.exp(rng.uniform(0, 3, size))
    limits = np.where(rng.random(size) < 0.5 * capped, rng.uniform(2, 60, size), np.inf)
    return {
        "kinds": kinds,
        "scale": rng.uniform(1, 20, size),
        "shape": np.exp(rng.uniform(*np.log(shapes), size)),
        "preventive_cost": preventive_cost,
        "repair_cost": np.where(kinds == MODELS[2], replacement_cost, rng.uniform(1, 250, size)),
        "max_interval": limits,
        "setup_cost": 10 ** rng.uniform(0, 3.7),
    }


def system_of(
    scale, shape, preventive_cost, repair_cost, setup_cost, kinds=MODELS[0], max_interval=np.inf
):
    numbers = (scale, shape, preventive_cost, repair_cost, max_interval)
    scale, shape, preventive_cost, repair_cost, max_interval = (
        np.array(column, dtype=float, ndmin=1) for column in np.broadcast_arrays(*numbers)
    )
    kinds = [kinds] * len(scale) if isinstance(kinds, str) else list(kinds)
    model = build_model(kinds, scale, shape, repair_cost)
    return System(model, preventive_cost, max_interval, setup_cost)


def drawn_system(seed, models, **options):
    return system_of(**drawn_columns(seed, models, **options))


def never(system):
    return np.where(np.isfinite(system.max_interval), np.inf, system.model.limit)


def rates_at(system, intervals):
    """Φ of every component, along a new last axis; infinite beyond its Max interval."""
    ages = np.asarray(intervals)[..., None] + np.zeros(len(system))
    rates = (system.preventive_cost + system.model.cost(ages)) / ages
    return np.where(ages <= system.max_interval * (1 + 1e-12), rates, np.inf)


def cost_of(system, base_interval, intervals):
    finite = np.isfinite(intervals)
    rates = np.where(
        finite, rates_at(system, np.where(finite, intervals, 1)).diagonal(), never(system)
    )
    return rates.sum() + (system.setup_cost / base_interval if base_interval else 0)


def grid_of(system, points):
    limits = system.max_interval[np.isfinite(system.max_interval)]
    return np.union1d(np.geomspace(0.1, 2000, points), np.outer(limits, 1 / np.arange(1, 13)))


def costs_on_grid(system, bases, most=40):
    """The cost at each base interval, trying every multiple up to `most`, and never."""
    rates = rates_at(system, np.outer(bases, np.arange(1, most + 1))).min(axis=1)
    return system.setup_cost / bases + np.minimum(rates, never(system)).sum(axis=-1)
