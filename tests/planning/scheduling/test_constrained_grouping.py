"""The ruled grouping against enumeration of every day for every activity."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tests.planning.plain_programme import jobs_of
from xlmaint.planning.calendar import Blackout, Calendar, SetupPrice
from xlmaint.planning.models import build_model
from xlmaint.planning.policies.paper.groups import Conditions, Crew, total_cost
from xlmaint.planning.scheduling.constrained_grouping import ConstrainedGrouping
from xlmaint.planning.scheduling.crew import CrewSolver
from xlmaint.planning.scheduling.rules import Rules
from xlmaint.planning.state import Forecast, State
from xlmaint.planning.system import System
from xlmaint.planning.visits import Decomposition

COUNT = 3
WEEK = (True,) * 5 + (False,) * 2


def small_case(seed):
    rng = np.random.default_rng(seed)
    intervals = rng.uniform(4, 7, COUNT)
    model = build_model(
        ["minimal repair"] * COUNT,
        intervals,
        rng.uniform(1.5, 3, COUNT),
        rng.uniform(50, 200, COUNT),
    )
    system = System(model, np.full(COUNT, 100.0), np.full(COUNT, np.inf), rng.choice([10.0, 60.0]))
    age = intervals * rng.uniform(0.1, 0.9, COUNT)
    state = State(0.0, age, -age, Forecast.constant(np.ones(COUNT)))
    # After every first due date, so that the second visits are timed as in the free plan.
    closed = int(rng.integers(9, 12))
    cheap = int(rng.integers(0, 12))
    calendar = Calendar(
        1.0, WEEK, (Blackout(closed, closed),), (SetupPrice(cheap, cheap + 1, 5.0),)
    )
    return system, intervals, state, calendar


def optimised(system, intervals, state, calendar, crew=None):
    conditions = Conditions(system.setup_cost, (), calendar, crew)
    decomposition = Decomposition(system, intervals, intervals, later_visits_move=False)
    rules = replace(Rules.unlimited(calendar, COUNT), crew=crew)
    groups = ConstrainedGrouping(
        decomposition, state, rules, conditions, intervals, CrewSolver()
    ).all()
    return total_cost(groups, conditions)


def enumerated(system, intervals, state, calendar, crew=None):
    """The least cost over all choices of days, and over those that keep the order of due dates."""
    jobs = jobs_of(system, intervals, state)
    days = [d for d in range(22) if WEEK[d % 7] and d != calendar.blackouts[0].first]
    choices = [[d for d in days if job.earliest <= d <= job.latest] for job in jobs]
    plans = np.array(list(product(*choices)))
    cost = sum(job.penalty(np.arange(22.0))[plans[:, j]] for j, job in enumerate(jobs))
    owner = np.array([job.component for job in jobs])
    for component in range(COUNT):
        first, second = plans[:, owner == component].T
        cost[first >= second] = np.inf
    period = calendar.setup_prices[0]
    for day in days:
        price = period.setup_cost if period.first <= day <= period.last else system.setup_cost
        cost += price * (plans == day).any(axis=1)
        if crew:
            cost[(plans == day) @ crew.hours[owner] > crew.available] = np.inf
    return cost.min(), cost[(np.diff(plans) >= 0).all(axis=1)].min()


@pytest.mark.parametrize("seed", range(12))
def test_it_is_optimal_among_plans_that_keep_the_order_of_due_dates(seed):
    case = small_case(seed)
    best, best_in_order = enumerated(*case)
    assert best - 1e-9 <= optimised(*case) == pytest.approx(best_in_order)


@pytest.mark.parametrize("seed", range(6))
def test_where_the_crew_binds_it_is_optimal_among_all_plans(seed):
    case, crew = small_case(seed), Crew(np.array([5.0, 3.0, 6.0]), 8.0)
    best, _ = enumerated(*case, crew)
    assert best > enumerated(*case)[0]
    assert optimised(*case, crew) == pytest.approx(best, rel=1e-5)
