"""Time a made-up site that shares set-ups and crews, beside the same components in one system.

python -m benchmarks.whole_site
"""

import json
import subprocess
import sys
import time
from dataclasses import replace
from typing import Any

import numpy as np

import xlmaint
from benchmarks.scale import SETUP_COST, TODAY, peak_memory, site
from xlmaint import Component, Crew, Setup

TRADES, LOAD = ("Fitter", "Electrician", "Rigger", "Painter"), 0.89
"""A crew has the plan's hours divided by this. The schedule needs fewer, and fills 85% of them."""


def whole_site(size: int, systems: int, setups: int) -> tuple[list[Component], dict[str, Any]]:
    """Give the site one vessel, a crane for every few systems, and scaffolds for the rest."""
    random = np.random.default_rng(2)
    parts = [
        replace(each, system=f"S{number % systems}", trade=str(random.choice(TRADES)))
        for number, each in enumerate(site(size, crew=False)[0])
    ]
    shared = [Setup("Vessel", SETUP_COST, per="day")]
    for number in range(setups // 4):
        served = [f"S{each}" for each in random.choice(systems, min(4, systems), replace=False)]
        shared.append(Setup(f"Crane {number}", 200, served))
    while len(shared) < setups:
        near = parts[random.integers(systems) :: systems]
        served = [near[each].name for each in random.choice(len(near), len(near) // 4, False)]
        shared.append(Setup(f"Scaffold {len(shared)}", 150, served))
    plan, hours = xlmaint.solve(parts, 100, setups=shared), dict.fromkeys(TRADES, 0.0)
    intervals = {each.component: each.interval for s in plan.systems for each in s.components}
    for each in parts:
        hours[str(each.trade)] += (
            (each.hours or 0) * (each.expected_use or 0) / (intervals[each.name] or np.inf)
        )
    crews = [Crew(round(each / LOAD), "week", trade) for trade, each in hours.items()]
    return parts, {"setup_cost": 100, "setups": shared, "crews": crews}


def measure(is_whole: bool) -> None:
    options: dict[str, Any] = {"setup_cost": SETUP_COST}
    parts = site(1000, crew=False)[0]
    if is_whole:
        parts, options = whole_site(1000, 30, 40)
    common: dict[str, Any] = {"today": TODAY, "policy": "optimised", "working_days": range(5)}
    xlmaint.replan(parts[:3], 100, **common, plan_ahead=4, crews=[Crew(9, "day")])
    start = time.process_time()
    schedule = xlmaint.replan(parts, **options | common)
    seconds, loads = time.process_time() - start, schedule.workload
    megabytes = peak_memory()
    load = sum(each.hours for each in loads) / (sum(each.available for each in loads) or 1)
    print(json.dumps([seconds, megabytes, schedule.gap, load, sum(each.missing for each in loads)]))


def main() -> None:
    print(
        "| 1,000 components | Time | × the first | Peak memory | Gap | Crews' load | Hours over |"
    )
    first = 0.0
    for name in ("one system", "whole site"):
        printed = subprocess.check_output([sys.executable, "-m", "benchmarks.whole_site", name])
        seconds, megabytes, gap, load, over = json.loads(printed)
        first = first or seconds
        figures = f"{seconds:.1f} s | {seconds / first:.1f} | {megabytes:.0f} MB | {gap:.2%}"
        print(f"| {name} | {figures} | {load:.0%} | {over:g} |", flush=True)


if __name__ == "__main__":
    measure(sys.argv[1] == "whole site") if len(sys.argv) > 1 else main()
