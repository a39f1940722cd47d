"""Let the components of one system follow different models."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.models.deterioration import Deterioration


@dataclass(frozen=True, eq=False)
class Mixed:
    """Each part pairs the positions of some components with their model."""

    parts: Sequence[tuple[Ints, Deterioration]]
    size: int

    @property
    def convex(self) -> Bools:
        return self._gather(lambda model: model.convex.astype(float)) > 0

    @property
    def limit(self) -> Floats:
        return self._gather(lambda model: model.limit)

    def cost(self, age: Floats) -> Floats:
        return self._gather(lambda model, age: model.cost(age), age)

    def rate(self, age: Floats) -> Floats:
        return self._gather(lambda model, age: model.rate(age), age)

    def cost_and_rate(self, age: Floats) -> tuple[Floats, Floats]:
        age = self._widen(age)
        cost, rate = np.empty(age.shape), np.empty(age.shape)
        for index, model in self.parts:
            cost[..., index], rate[..., index] = model.cost_and_rate(age[..., index])
        return cost, rate

    def concavity(self, low: Floats, high: Floats) -> Floats:
        return self._gather(lambda model, low, high: model.concavity(low, high), low, high)

    def minima(self, preventive_cost: Floats) -> tuple[Ints, Floats]:
        found = [(index, *model.minima(preventive_cost[index])) for index, model in self.parts]
        return (
            np.concatenate([index[owner] for index, owner, _ in found]),
            np.concatenate([age for _, _, age in found]),
        )

    def take(self, index: Ints) -> Deterioration:
        part_of, place = np.empty((2, self.size), dtype=np.int64)
        for number, (positions, _) in enumerate(self.parts):
            part_of[positions], place[positions] = number, np.arange(len(positions))
        part_of, place = part_of[index], place[index]
        chosen = {number: np.flatnonzero(part_of == number) for number in np.unique(part_of)}
        parts = [(at, self.parts[number][1].take(place[at])) for number, at in chosen.items()]
        return mix(parts) if parts else self.parts[0][1].take(place)

    def _widen(self, age: Floats) -> Floats:
        return np.broadcast_to(age, (*np.shape(age)[:-1], self.size))

    def _gather(self, ask: Callable[..., Floats], *ages: Floats) -> Floats:
        wide = [self._widen(age) for age in ages]
        answers = np.empty(wide[0].shape if wide else self.size)
        for index, model in self.parts:
            answers[..., index] = ask(model, *(age[..., index] for age in wide))
        return answers


def mix(parts: Sequence[tuple[Ints, Deterioration]]) -> Deterioration:
    """Return one model for all the parts, whose positions each ascend and together count from 0."""
    if len(parts) == 1:
        return parts[0][1]
    return Mixed(parts, sum(len(index) for index, _ in parts))
