"""Single-component intervals, the renewal function and fits, beside relife and surpyval.

    pip install relife surpyval
    python -m benchmarks.agreement

Neither peer offers block replacement as a policy or the cost of inspection, so for those the
renewal function and the fits are compared. The histories are made up.
"""

import importlib
from collections.abc import Iterator
from importlib.metadata import version

import numpy as np

from xlmaint.planning.fitting.estimation import fit_ages
from xlmaint.planning.long_term.optimum import best_interval
from xlmaint.planning.models import build_model

Row = tuple[str, float, float]

# Scale, shape, preventive cost and repair cost.
COMPONENTS = [(8.0, 1.7, 105.0, 92.0), (3.0, 1.25, 105.0, 90.0), (40.0, 4.5, 900.0, 60.0)]
# Shape and age, at scale 1.
RENEWALS = [(1.5, 2.0), (3.5, 1.0), (8.0, 3.0)]
LIVES = [12.0, 19.0, 23.0, 31.0, 34.0, 41.0, 47.0]
SURVIVORS = [8.0, 26.0, 26.0, 39.0, 52.0]
FOUND_WORKING = [6.0, 9.0, 14.0, 16.0, 22.0, 26.0, 33.0]
REPAIRS = [[11.0, 30.0, 38.0, 44.0], [21.0, 35.0], [17.0, 42.0, 51.0, 57.0, 59.0]]
WATCHED_UNTIL = [45.0, 40.0, 60.0]


def both(name: str, ours: tuple[float, float], scale: float, shape: float) -> Iterator[Row]:
    yield f"{name}: scale", ours[0], scale
    yield f"{name}: shape", ours[1], shape


def relife_rows() -> Iterator[Row]:
    weibull = importlib.import_module("relife.lifetime_models").Weibull
    processes = importlib.import_module("relife.stochastic_processes")
    policy = importlib.import_module("relife.policies").NonHomogeneousPoissonAgeReplacementPolicy
    for scale, shape, preventive, repair in COMPONENTS:
        process = processes.NonHomogeneousPoissonProcess(weibull(shape, 1 / scale))
        theirs = policy(process).compute_optimal_ar(cr=repair, cp=preventive)
        ours = best_interval(scale, shape, preventive, repair)
        yield f"minimal repair interval, shape {shape}", ours, np.ravel(theirs)[0]
    for shape, age in RENEWALS:
        _, counts = processes.RenewalProcess(weibull(shape, 1.0)).renewal_function(age, 8000)
        model = build_model(["block replacement"], [1], [shape], [1])
        yield f"renewal function, shape {shape}", model.cost(np.array([age]))[0], counts[-1]

    failed = np.arange(len(LIVES + SURVIVORS)) < len(LIVES)
    shape, rate = weibull().fit(np.array(LIVES + SURVIVORS), failed).get_params()
    lives = fit_ages(LIVES, SURVIVORS, "block replacement")
    yield from both("censored lives", lives, 1 / rate, shape)


def surpyval_rows() -> Iterator[Row]:
    weibull = importlib.import_module("surpyval").Weibull
    power_law = importlib.import_module("surpyval.recurrent").CrowAMSAA
    for name, model, censoring, others in [
        ("censored lives", "block replacement", 0, SURVIVORS),
        ("inspections", "inspection", -1, FOUND_WORKING),
    ]:
        fit = weibull.fit(LIVES + others, [censoring] * len(LIVES) + [1] * len(others))
        yield from both(name, fit_ages(LIVES, others, model), *fit.params)

    ages = [age for history in REPAIRS for age in history]
    owners = [owner for owner, history in enumerate(REPAIRS) for _ in history]
    ends = len(WATCHED_UNTIL)
    fit = power_law.fit(ages + WATCHED_UNTIL, [*owners, *range(ends)], [0] * len(ages) + [1] * ends)
    yield from both("minimal repairs", fit_ages(ages, WATCHED_UNTIL), *fit.params)


def main() -> None:
    for peer, rows in [("relife", relife_rows), ("surpyval", surpyval_rows)]:
        print(f"\n| What | xlmaint | {peer} {version(peer)} | Relative difference |")
        print("|---" * 4 + "|")
        for name, ours, theirs in rows():
            print(f"| {name} | {ours:.9g} | {theirs:.9g} | {abs(ours / theirs - 1):.0e} |")


if __name__ == "__main__":
    main()
