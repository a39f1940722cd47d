"""Work out how much a plan would change if a shape that is assumed, or barely fitted, is wrong."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.long_term.minima import Candidates
from xlmaint.planning.system import System
from xlmaint.problems import Problem, note
from xlmaint.records import SHAPES, Component
from xlmaint.site.systems import SiteSystem
from xlmaint.site.wear import model_of, scale_for
from xlmaint.wording import counted, figure, listed, quote

_LADDER = (1.0, 1.0, 1.5, 2.5, 4.0, 6.0)
"""A word's shape is taken to be wrong by one step of these, either way."""
_WORTH_ASKING, _MOST_NAMED = 0.002, 3
"""A figure is worth finding out if a wrong one may lose this share of the site's cost."""
_ASSUMED, _NOTHING = "assumed", "nothing"


@dataclass(frozen=True)
class Doubt:
    """A shape in doubt has a `basis`. Each rival shape has a best interval, and its yearly cost.

    `loss` is the most a year that keeping the planned interval would then cost more than that.
    """

    basis: str
    shapes: list[float]
    intervals: list[float]
    costs: list[float]
    loss: float

    def in_words(self, unit: str) -> str:
        """Say what the shape rests on, and what would change if it were wrong."""
        how_often = (
            f"every {figure(x, 3)} {unit}s" if x < math.inf else "never" for x in self.intervals
        )
        rivals = [
            f"at {shape:.2g}, {often} for {figure(cost, 3)} a year"
            for shape, often, cost in zip(self.shapes, how_often, self.costs, strict=True)
        ]
        return f"Shape {self.basis}. Best {'; '.join(rivals)}. A wrong shape loses {self.at_stake}."

    @property
    def at_stake(self) -> str:
        """Word the loss, which has no end if something that wears is never visited."""
        if self.loss == math.inf:
            return "more every year"
        return (
            f"up to {figure(self.loss, 2)} a year"
            if self.loss > 1e-6 * max(self.costs)
            else _NOTHING
        )


def doubts_of(system: SiteSystem) -> dict[int, Doubt]:
    """Return the doubt of each row that has one. The base interval and the others stay."""
    rivals = {
        index: found
        for index, component in enumerate(system.components)
        if (found := _rivals(system, index, component))
    }
    if not rivals:
        return {}
    index = np.array([at for at, (_, some) in rivals.items() for _ in some])
    parameters = np.array([each for _, some in rivals.values() for each in some])
    part, components = system.arrays.take(index), [system.components[at] for at in index]
    rival = replace(part, model=model_of(components, parameters, part.preventive_cost))
    yearly, planned = system.clock.units_per_year, system.plan.intervals[index]
    best = _best_intervals(rival, system, index)
    costs, kept = (yearly * rival.cost_rates_or_limits(each) for each in (best, planned))
    best, costs = np.where(kept < costs, planned, best), np.minimum(kept, costs)
    return {
        at: Doubt(
            basis,
            parameters[index == at, 1].tolist(),
            best[index == at].tolist(),
            costs[index == at].tolist(),
            float((kept - costs)[index == at].max()),
        )
        for at, (basis, _) in rivals.items()
    }


def worth_finding_out(systems: Sequence[SiteSystem]) -> Iterator[Problem]:
    """Yield one note that names the shapes that matter, unless all are fitted and harmless."""
    doubts = [(each, *pair) for each in systems for pair in doubts_of(each).items()]
    if not any(d.at_stake != _NOTHING or d.basis.startswith(_ASSUMED) for _, _, d in doubts):
        return
    doubts.sort(key=lambda each: -each[2].loss)
    yearly = sum(each.plan.cost_rate for each in systems) * systems[0].clock.units_per_year
    dear = [each for each in doubts if each[2].loss > _WORTH_ASKING * yearly][:_MOST_NAMED]
    names = [f"{quote(s.components[at].name)} ({doubt.at_stake})" for s, at, doubt in dear]
    count = counted(len(doubts), "shape is", "shapes are")
    verdict = f"Worth finding out, by what a wrong one loses: {listed(names)}."
    if not dear:
        verdict = f"None is worth finding out: a wrong one loses {doubts[0][2].at_stake}."
    first, *others = (system.place(index, "shape") for system, index, _ in dear or doubts[:1])
    cause = f"{count} assumed, or fitted from few failures. {verdict}"
    yield note(first, cause, "The long-term plan's notes say what would change.", *others)


def _rivals(
    system: SiteSystem, index: int, component: Component
) -> tuple[str, list[tuple[float, float]]] | None:
    """Return what a shape rests on, and a scale and shape on either side of it."""
    if callable(component.model):
        return None
    if isinstance(component.shape, str):
        step = list(SHAPES).index(component.shape)
        shapes = sorted({_LADDER[step], _LADDER[step + 2]} - {SHAPES[component.shape]})
        basis = f"{_ASSUMED} ({component.shape})"
        rivals = [(float(system.scale[index]), shape) for shape in shapes]
    elif index in system.fitted:
        failures, rivals = system.fitted[index]
        basis = f"rests on {counted(failures, 'failure')}"
    else:
        return None
    life = component.mean_life
    return basis, [(scale_for(life, shape) if life else scale, shape) for scale, shape in rivals]


def _best_intervals(rival: System, system: SiteSystem, index: Ints) -> Floats:
    """Return the best multiples of the plan's base interval, within the limits."""
    plan, own_best = system.plan, Candidates.of(rival).own_best
    own_best = np.maximum(own_best, plan.nesting.shortest[index] if plan.nesting else 0.0)
    if (base := plan.base_interval) is None:
        return own_best
    below = np.maximum(np.floor(own_best / base + 1e-9), 1) * base
    above = np.where(below + base <= rival.max_interval * (1 + 1e-9), below + base, below)
    early, late = rival.cost_rates_or_limits(below), rival.cost_rates_or_limits(above)
    return np.where(late < early, above, below)
