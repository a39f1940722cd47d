"""One grouping beside the paper's programme written plainly, and whole schedules. All made up.

python -m benchmarks.replanning
"""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from benchmarks.long_term import Plant
from benchmarks.measuring import cpu_seconds, least_seconds, peak_megabytes
from xlmaint import Component, Override, replan
from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.models.minimal_repair import MinimalRepair
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions
from xlmaint.planning.policies.paper.paper_policy import PaperPolicy
from xlmaint.planning.scheduling.costs import savings
from xlmaint.planning.state import Forecast, State

TODAY = date(2027, 1, 4)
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
        return savings(
            group(self.policy.decomposition.tentative(self.state), self.conditions), self.conditions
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


def components(size: int) -> list[Component]:
    case = Case.of(PLANTS[1], size)
    system = case.policy.decomposition.system
    assert isinstance(system.model, MinimalRepair)
    columns = (
        system.model.scale,
        system.model.shape,
        system.preventive_cost,
        system.model.repair_cost,
    )
    dates = [TODAY + timedelta(round(7 * time)) for time in case.state.last_visit]
    uses = case.state.forecast.factors[0].tolist()
    return [
        replace(
            Component(f"P{i}", *map(float, row)),
            last_maintained=dates[i],
            expected_use=uses[i],
            hours=1 + i % 4,
        )
        for i, row in enumerate(zip(*columns, strict=True))
    ]


def years_ahead() -> None:
    blackouts = [
        Override("blackout", TODAY + timedelta(start), until=TODAY + timedelta(start + 13))
        for start in (40, 180, 340)
    ]
    calendar: dict[str, Any] = {"working_days": range(5), "overrides": blackouts}
    cases: list[tuple[int, str, dict[str, Any]]] = [
        (200, "none", {}),
        (200, "Mon-Fri, three blackouts", calendar),
        (200, "those, and 80 crew hours", calendar | {"crew_hours": 80}),
        (1000, "none", {}),
    ]
    print(
        "\n| A year ahead, S = 500 | Rules | Policy | Occasions | Time "
        "| × the first row | Peak memory |"
    )
    print("|---" * 7 + "|")
    first = 0.0
    for size, rules, options in cases:
        for policy in ("paper", "adaptive"):
            job = partial(
                replan, components(size), 500, TODAY, plan_ahead=52, policy=policy, **options
            )
            seconds, schedule = cpu_seconds(job)
            first = first or seconds
            print(
                f"| {size:,} components | {rules} | {policy} "
                f"| {len(schedule.systems[0].occasions)} "
                f"| {seconds:.1f} s | {seconds / first:.1f} | {peak_megabytes(job):.0f} MB |",
                flush=True,
            )


def main() -> None:
    print(
        "| One grouping | 200 components | × faster than plain | × with cuts ",
        end="",
    )
    print("| Saving against plain | 1,000 components | Peak memory |\n" + "|---" * 7 + "|")
    for plant in PLANTS:
        print(one_grouping(plant), flush=True)
    years_ahead()


if __name__ == "__main__":
    main()
