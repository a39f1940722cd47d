"""The long-term plan beside Silver's heuristic in stockpyl, on made-up plants.

    pip install --no-deps stockpyl
    python -m benchmarks.long_term

Times are the least CPU time of several runs, with the two solvers taking turns and each given
its input ready made. Memory is the peak that one run allocates, on top of the interpreter's own.
"""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.measuring import least_seconds, peak_megabytes
from xlmaint.planning.long_term.baselines import baselines, cost_curve
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.models import build_model
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.planning.system import System

SIZES = (1_000, 10_000)


@dataclass(frozen=True)
class Plant:
    """Scales and costs are drawn as in the study of Wildeman and Dekker (1997)."""

    name: str
    setup_cost: float
    models: Sequence[str] = ("minimal repair",)
    shapes: tuple[float, float] = (2.0, 2.0)
    wide: bool = False
    max_intervals: Sequence[float] = (np.inf,)

    def system(self, size: int) -> System:
        random = np.random.default_rng(size)
        scale = 10 ** random.uniform(0, 4, size) if self.wide else random.uniform(1, 20, size)
        preventive, repair = random.uniform(1, 500, size), random.uniform(1, 250, size)
        kinds = random.choice(self.models, size)
        # Block replacement pays only where a failure costs well above a visit.
        repair = np.where(kinds == "block replacement", preventive * (2 + repair / 14), repair)
        model = build_model(kinds.tolist(), scale, random.uniform(*self.shapes, size), repair)
        return System(model, preventive, random.choice(self.max_intervals, size), self.setup_cost)


ALL_MODELS = ("minimal repair", "inspection", "block replacement")
LIKE_SILVER = [
    Plant("S = 10", 10),
    Plant("S = 500", 500),
    Plant("S = 50,000", 50_000),
    Plant("tiny S, 0.01", 0.01),
    Plant("huge S, 10⁹", 1e9),
    Plant("scales 1 to 10,000, S = 500", 500, wide=True),
]
BEYOND_SILVER = [
    Plant("minimal repair", 500, shapes=(1.5, 4)),
    Plant("inspection", 500, ALL_MODELS[1:2], (1.5, 4)),
    Plant("block replacement", 500, ALL_MODELS[2:], (1.5, 4)),
    Plant("block replacement, shapes 5 to 20", 500, ALL_MODELS[2:], (5, 20)),
    Plant("all three mixed", 500, ALL_MODELS, (0.7, 6)),
    Plant("Max interval 13, 26 or 52", 500, max_intervals=(13.0, 26.0, 52.0)),
    Plant(
        "Max intervals all different, S = 10", 10, max_intervals=np.linspace(5, 30, 10**5).tolist()
    ),
]


def silver(system: System) -> Callable[[], float]:
    """With shape 2, c (x/λ)² is the cost of holding stock at 2c/λ² under a demand of 1."""
    heuristic = importlib.import_module("stockpyl.eoq").joint_replenishment_problem_silver_heuristic
    assert isinstance(system.model, MinimalRepair)
    holding = (2 * system.model.repair_cost / system.model.scale**2).tolist()
    fixed, demand = system.preventive_cost.tolist(), [1.0] * len(system)
    return lambda: float(heuristic(system.setup_cost, fixed, holding, demand)[-1])


def beside_silver(plant: Plant) -> str:
    small, large = map(plant.system, SIZES)
    heuristic, plan = silver(small), optimal_plan(small)
    theirs, ours, scaled = least_seconds(
        heuristic, lambda: optimal_plan(small), lambda: optimal_plan(large)
    )
    return (
        f"| {plant.name} | {ours * 1e3:.1f} ms | {ours / theirs:.1f} "
        f"| {heuristic() / plan.cost_rate - 1:.2%} | {scaled / ours:.1f} "
        f"| {peak_megabytes(lambda: optimal_plan(large)):.0f} MB |"
    )


def with_comparisons(plant: Plant) -> str:
    small, large = map(plant.system, SIZES)
    plan = optimal_plan(large)

    def compare() -> None:
        baselines(plan)
        cost_curve(plan.candidates, plan.base_interval or 1.0)

    seconds = least_seconds(lambda: optimal_plan(small), lambda: optimal_plan(large), compare)
    memory = max(peak_megabytes(lambda: optimal_plan(large)), peak_megabytes(compare))
    times = " | ".join(f"{each:.3f} s" for each in seconds)
    return f"| {plant.name} | {times} | {plan.proved_within:.0e} | {memory:.0f} MB |"


def main() -> None:
    print("| Shape 2 | 1,000 components | × Silver's time | Silver dearer by ", end="")
    print("| 10,000: × the time for 1,000 | Peak memory |\n" + "|---" * 6 + "|")
    for plant in LIKE_SILVER:
        print(beside_silver(plant), flush=True)
    print("\n| Plant | Plan, 1,000 | Plan, 10,000 | Baselines and curve, 10,000 ", end="")
    print("| Proved within | Peak memory |\n" + "|---" * 6 + "|")
    for plant in BEYOND_SILVER:
        print(with_comparisons(plant), flush=True)


if __name__ == "__main__":
    main()
