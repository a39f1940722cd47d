"""Work out what is worth doing at an opportunity that has just come up."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.progress import Progress
from xlmaint.planning.scheduling.cooling import QUICK, THOROUGH
from xlmaint.planning.scheduling.costs import objective
from xlmaint.planning.scheduling.figures import joining_costs, savings_by_node
from xlmaint.planning.scheduling.network import Network, Solution, cost_of
from xlmaint.planning.scheduling.optimiser import improve, optimise
from xlmaint.planning.state import Opportunity


class Gains(NamedTuple):
    """The opportunity `saves` so much with the `chosen` components. Each has its own saving too."""

    saves: float
    chosen: Bools
    each_saves: Floats


def gains_of(network: Network, stop: Opportunity, progress: Progress) -> Gains | None:
    """Compare the cheapest schedules with and without a stop today. None means today is closed."""
    scope, slots = network.scope, network.slots
    if scope.rules.days_of(network.times[1]) > 0:
        return None
    is_its = slots.opportunity == list(scope.opportunities).index(stop)
    without = replace(network, slots=slots.take(~is_its))
    best = optimise(network, THOROUGH, progress).solution
    # Each search also starts from the other's result, so that their luck is no part of the saving.
    usual = optimise(without, QUICK, known=[improve(without, _ordinary(without, best, stop))])[0]
    best = min(improve(network, usual), best, key=cost_of)

    occasions, chosen = network.occasions(best), np.zeros(network.size, dtype=np.bool_)
    for occasion in (each for each in occasions if each.opportunity is stop):
        chosen[occasion.components] = True
    tolls = joining_costs(network, occasions)
    tolls[1, np.isinf(tolls[1])] = 0.0
    saves = objective(scope, without.occasions(usual)) - objective(scope, occasions)
    each_saves = savings_by_node(network, tolls)[1]
    # What cannot wait would have paid for today's set-ups itself.
    each_saves = np.where(np.isposinf(each_saves), scope.system.lone_setup_costs, each_saves)
    return Gains(max(saves, 0.0) if chosen.any() else 0.0, chosen, each_saves)


def _ordinary(network: Network, solution: Solution, stop: Opportunity) -> Solution:
    occasions = network.occasions(solution)
    return network.solution_of(
        [replace(o, opportunity=None) if o.opportunity is stop else o for o in occasions]
    )
