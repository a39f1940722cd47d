"""Time a year's schedule with every rule, beside the first release and a general solver.

python -m benchmarks.scale

All input is made up. Each schedule is made in a process of its own, through the public functions.
"""

import json
import re
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

import xlmaint
from xlmaint import Component, Opportunity, Override

RELEASE = "ef0b53e773559dbfa671950fc0bf0536b89d5b44"
TODAY, SETUP_COST = date(2027, 1, 4), 500.0


def day(offset: float) -> date:
    return TODAY + timedelta(int(offset))


def site(size: int, crew: bool) -> tuple[list[Component], dict[str, Any]]:
    """Draw components as the paper's study does, and give them a rule of every kind."""
    random, parts = np.random.default_rng(1), []
    for number in range(size):
        scale, shape = random.uniform(1, 20), random.uniform(1.5, 4)
        cost, repair = random.uniform(1, 500), random.uniform(1, 250)
        interval = scale * (cost / repair / (shape - 1)) ** (1 / shape)
        parts.append(
            Component(
                f"P{number}",
                *(scale, shape, cost, repair),
                last_maintained=day(-7 * interval * random.random() - 1),
                expected_use=random.uniform(0.5, 1.5),
                max_interval=round(1.2 * interval) + 8 if number % 10 == 9 else None,
                hours=1 + number % 4,
            )
        )
    overrides = [Override("blackout", day(d), until=day(d + 13)) for d in (40, 180, 340)]
    overrides += [
        Override("set-up cost", day(80), until=day(139), value=3 * SETUP_COST),
        Override("set-up cost", day(220), until=day(279), value=0.3 * SETUP_COST),
        Override("pin", day(30), component="P0"),
        Override("not before", day(20), component="P1"),
        Override("not after", day(25), component="P2"),
        Override("extra age", day(60), component="P3", value=2),
    ]
    stops = [Opportunity(day(d), "Stop", until=day(d + 4)) for d in (14, 105, 203, 301)]
    options = {"overrides": overrides, "opportunities": stops, "working_days": range(5)}
    return parts, options | {"plan_ahead": 52, "crew_hours": 0.4 * size if crew else None}


def peak_memory() -> float:
    """Return the most megabytes that this process has held. It is measured on Linux only."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text() if status.exists() else "")
    return int(found[1]) / 1024 if found else float("nan")


def measure(size: int, policy: str, crew: bool) -> None:
    parts, options = site(size, crew)
    xlmaint.replan(parts[:3], SETUP_COST, TODAY, crew_hours=5, policy=policy, plan_ahead=4)
    start = time.process_time()
    schedule = xlmaint.replan(parts, SETUP_COST, TODAY, policy=policy, **options)
    seconds = time.process_time() - start
    megabytes = peak_memory()
    coarse = any("allowed days" in each.cause for each in schedule.notes)
    print(json.dumps([seconds, megabytes, getattr(schedule, "gap", None), coarse]))


def in_a_process(source: Path, size: int, policy: str, crew: bool) -> list[Any]:
    command = [sys.executable, "-P", __file__, str(size), policy, "crew" * crew]
    printed = subprocess.check_output(command, env={"PYTHONPATH": str(source)})
    figures: list[Any] = json.loads(printed)
    return figures


@contextmanager
def first_release() -> Iterator[Path]:
    """Yield a folder with the package as it was first released."""
    checkout = Path(__file__).parents[1]
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "xlmaint"], cwd=checkout)
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


def against_a_general_solver(times: float) -> str:
    """Give `milp` the plain model of 50 components, and so many times as long as we took."""
    from xlmaint.planning.policies import policy_class
    from xlmaint.planning.scheduling import programme
    from xlmaint.planning.scheduling.costs import objective
    from xlmaint.planning.scheduling.days import chosen_days
    from xlmaint.planning.scheduling.network import Network
    from xlmaint.records import Settings, Site
    from xlmaint.site.checks import check_site
    from xlmaint.site.preparation import prepare
    from xlmaint.site.replanning.rulebook import Rulebook

    parts, options = site(50, crew=True)
    settings = Settings(
        setup_cost=SETUP_COST, today=TODAY, working_days=frozenset(range(5)), crew_hours=20
    )
    tables = {name: options[name] for name in ("overrides", "opportunities")}
    (system,), _ = prepare(
        check_site(Site(components=parts, settings=settings, **tables), "replan")
    )
    scope, start = Rulebook(system, {}).scope(), time.process_time()
    best = policy_class("optimised")(scope.system, scope.plan).schedule(scope, 52)
    ours = time.process_time() - start
    network = Network.of(best.scope, chosen_days(best.scope, 1000) / 7)
    first, then, who = np.nonzero(np.isfinite(network.steps))
    # As a favour, it is spared the steps of more than twice an interval.
    near = network.times[then] - network.times[first] <= 2 * scope.intervals[who] + 4
    kept = (first < then) & (near | (first == 0) | (then == network.end))
    start = time.process_time()
    found = programme.run(network, (first[kept], then[kept], who[kept]), time_limit=times * ours)[0]
    theirs = time.process_time() - start
    excess = found.cost / objective(best.scope, best.occasions) - 1 if found else np.inf
    result = f"a schedule {excess:+.1%} dearer" if excess < 1 else "none within twice the cost"
    return f"50 components take {ours:.1f} s. In {theirs / ours:.0f} times that, milp has {result}."


def main() -> None:
    checkout = Path(__file__).parents[1]
    with first_release() as release:
        print("| Components | Crew | Time | × the row before | Peak memory | Gap | Coarser days |")
        for crew in (True, False):
            before = in_a_process(release, 200, "adaptive", crew)[0]
            print(f"| 200, adaptive as released | {crew} | {before:.1f} s |", flush=True)
            for size in (200, 2000):
                seconds, megabytes, gap, coarse = in_a_process(checkout, size, "optimised", crew)
                figures = f"{seconds:.1f} s | {seconds / before:.1f} | {megabytes:.0f} MB"
                print(f"| {size:,} | {crew} | {figures} | {gap:.2%} | {coarse} |", flush=True)
                before = seconds
    print(against_a_general_solver(30))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(int(sys.argv[1]), sys.argv[2], bool(sys.argv[3]))
    else:
        main()
