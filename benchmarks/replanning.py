"""One grouping beside the paper's programme written plainly. All input is made up.

python -m benchmarks.replanning
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from benchmarks.long_term import Plant
from benchmarks.measuring import cpu_seconds, least_seconds, peak_megabytes
from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions, total_cost
from xlmaint.planning.policies.paper.paper_policy import PaperPolicy
from xlmaint.planning.state import Forecast, State

PLANTS = [
    Plant("S = 10", 10, shapes=(1.5, 4)),
    Plant("S = 500", 500, shapes=(1.5, 4)),
    Plant("tiny S, 0.01", 0.01, shapes=(1.5, 4)),
    Plant("huge S, 10⁹", 1e9, shapes=(1.5, 4)),
    Plant("scales 1 to 10,000, S = 500", 500, shapes=(1.5, 4), wide=True),
]


@dataclass(frozen=True)
class Case:
    """A plant whose components are of any age up to due, and used 0.5 to 1.5 times normal."""

    policy: PaperPolicy
    state: State
    conditions: Conditions

    @classmethod
    def of(cls, plant: Plant, size: int) -> "Case":
        system, random = plant.system(size), np.random.default_rng(1)
        policy = PaperPolicy(system, optimal_plan(system))
        age, use = policy.intervals * random.random(size), random.uniform(0.5, 1.5, size)
        return cls(
            policy, State(0, age, -age / use, Forecast.constant(use)), Conditions(system.setup_cost)
        )

    def saving(self) -> float:
        visits, conditions = self.policy.decomposition.tentative(self.state), self.conditions
        return len(visits) * conditions.setup_cost - total_cost(
            group(visits, conditions), conditions
        )

    def plain_saving(self, *, cut: bool) -> float:
        """A scalar minimiser for every run. `cut` skips those where one penalty passes S."""
        jobs, setup_cost = (
            self.policy.decomposition.tentative(self.state),
            self.conditions.setup_cost,
        )
        assert isinstance(jobs.model, MinimalRepair)
        use = jobs.forecast.factors[0]
        x, shape, due = jobs.due_age, jobs.model.shape, jobs.due
        wear = jobs.model.cost(x)

        def penalty(time: float, run: slice) -> float:
            d = np.minimum(np.abs(use[run] * (time - due[run]) / x[run]), 1)
            return float(wear[run] @ ((1 + d) ** shape[run] + (1 - d) ** shape[run] - 2))

        def passes(shift: float, j: int) -> float:
            return penalty(due[j] + shift, slice(j, j + 1)) - setup_cost

        reach: Floats = x / use
        for j in range(len(due)) if cut else ():
            if passes(reach[j], j) > 0:
                reach[j] = brentq(passes, 0, reach[j], args=(j,))
        best = [0.0]
        for stop, first in enumerate(jobs.first_compatible().tolist(), 1):
            best.append(best[-1])
            for start in range(stop - 2, first - 1, -1):
                run = slice(start, stop)
                low, high = max((due - reach)[run].max(), 0), (due + reach)[run].min()
                if low > high:
                    break
                least = minimize_scalar(penalty, bounds=(low, high), args=(run,), method="bounded")
                best[-1] = max(best[-1], best[start] + (stop - start - 1) * setup_cost - least.fun)
        return best[-1]


def one_grouping(plant: Plant) -> str:
    small, large = Case.of(plant, 200), Case.of(plant, 1000)
    ours, scaled = least_seconds(small.saving, large.saving)
    plain, saving = cpu_seconds(partial(small.plain_saving, cut=False))
    with_cuts, _ = cpu_seconds(partial(small.plain_saving, cut=True))
    return (
        f"| {plant.name} | {ours * 1e3:.0f} ms | {plain / ours:.0f} | {with_cuts / ours:.0f} "
        f"| {small.saving() / saving - 1:+.0e} | {scaled:.2f} s "
        f"| {peak_megabytes(large.saving):.0f} MB |"
    )


def main() -> None:
    print(
        "| One grouping | 200 components | × faster than plain | × with cuts ",
        end="",
    )
    print("| Saving against plain | 1,000 components | Peak memory |\n" + "|---" * 7 + "|")
    for plant in PLANTS:
        print(one_grouping(plant), flush=True)


if __name__ == "__main__":
    main()
