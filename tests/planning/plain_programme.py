"""Random systems, and the paper's programme written the plain, slow way to compare with."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from xlmaint.planning.long_term.optimum import optimal_plan
from xlmaint.planning.models import build_model
from xlmaint.planning.policies.paper.paper_policy import PaperPolicy
from xlmaint.planning.state import Forecast, State
from xlmaint.planning.system import System


def random_system(rng, count, setup_cost, kinds=("minimal repair",)):
    kind = rng.choice(kinds, count)
    preventive = rng.uniform(1, 500, count)
    repair = rng.uniform(1, 250, count)
    repair = np.where(kind == "minimal repair", repair, preventive * rng.uniform(5, 12, count))
    shape = rng.uniform(1.5, 4, count).round(1)
    model = build_model(kind.tolist(), rng.uniform(1, 20, count), shape, repair)
    return System(model, preventive, np.full(count, np.inf), setup_cost)


def random_state(rng, plan, oldest=1.0):
    count = len(plan.intervals)
    use = rng.uniform(0.5, 1.5, count)
    age = np.nan_to_num(plan.intervals, posinf=1) * rng.uniform(0, oldest, count)
    return State(0.0, age, -age / use, Forecast.constant(use))


def random_case(seed, count, *, oldest=1.0, shift="short-term", kinds=("minimal repair",)):
    rng = np.random.default_rng(seed)
    system = random_system(rng, count, float(rng.choice([10, 100, 500, 1000])), kinds)
    plan = optimal_plan(system)
    return system, PaperPolicy(system, plan, shift), random_state(rng, plan, oldest)


@dataclass
class PlainVisit:
    component: int
    due: float
    earliest: float
    latest: float
    move: object

    def penalty(self, time):
        return self.move(time) - self.move(max(self.due, 0.0))


def jobs_of(system, intervals, state, shift="short-term"):
    jobs = []
    for i in np.flatnonzero(np.isfinite(intervals)):
        x, u, model = intervals[i], state.forecast.factors[0, i], system.model.take(np.array([i]))

        def wear(age, model=model):
            return model.cost(np.maximum(np.asarray(age, dtype=float), 0)[..., None])[..., 0]

        first = (x - state.age[i]) / u
        for due in (first, max(first, 0) + x / u):

            def move(time, x=x, u=u, due=due, model=model, wear=wear):
                d = u * (time - due)
                if shift == "short-term":
                    return wear(x + d) + wear(x - d) - 2 * wear(x)
                return wear(x + d) - wear(x) - d * model.rate(np.array([x]))[0]

            unbounded = shift == "long-term" and due + x / u > 0
            latest = due + 50 * x / u if unbounded else max(due + x / u, 0)
            jobs.append(PlainVisit(int(i), due, max(due - x / u, 0), latest, move))
    return sorted(jobs, key=lambda job: job.due)


def least_penalty(jobs, earliest=0.0, latest=np.inf):
    """Scan, then refine, so that it is right without convexity too."""
    low = max(earliest, *(job.earliest for job in jobs))
    high = min(latest, *(job.latest for job in jobs))
    if low > high or len({job.component for job in jobs}) < len(jobs):
        return np.inf

    def total(time):
        return sum(job.penalty(time) for job in jobs)

    times = np.linspace(low, high, 200)
    best = total(times).argmin()
    bounds = times[max(best - 1, 0)], times[min(best + 1, 199)]
    refined = minimize_scalar(total, bounds=bounds, method="bounded", options={"xatol": 1e-9})
    return min(refined.fun, total(times[best]))


def plain_cost(jobs, setup_cost, opportunity=None):
    """Set-ups and moves of the best consecutive groups; one of them may take `opportunity`."""
    without, either = [0.0], [0.0]
    for stop in range(1, len(jobs) + 1):
        without.append(np.inf)
        either.append(np.inf)
        for start in reversed(range(stop)):
            cost = setup_cost + least_penalty(jobs[start:stop])
            if cost == np.inf:
                break
            without[stop] = min(without[stop], without[start] + cost)
            either[stop] = min(either[stop], either[start] + cost)
            if opportunity:
                moves = least_penalty(jobs[start:stop], opportunity.start, opportunity.end)
                either[stop] = min(either[stop], without[start] + opportunity.setup_cost + moves)
    return either[-1]
