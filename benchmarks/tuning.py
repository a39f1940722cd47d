"""Change each tuning constant of the policies tenfold, and show a figure that moves with it.

python -m benchmarks.tuning [parts of names]

A case's figures are its result, and how often the code of the constant's file is called. Unlike a
time, those are the same in every run. Margins for rounding are no tuning, and are left out.
"""

import ast
import cProfile
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import xlmaint
from benchmarks.scale import SETUP_COST, TODAY, day, site
from benchmarks.task_lists import fleet
from benchmarks.whole_site import whole_site

Change = tuple[str, str, float]
ROOT = Path(xlmaint.__file__).parents[1]
FOLDERS = ("scheduling", "policies")
NOTICEABLE = {"result": 1e-12, "calls": 0.01}
FAR_MORE = {"enumeration._HOPELESS", "fees._BOUND_TO_COME"}
"""These only have to be huge, so ten times more or less must do. They are tried at a millionth."""


def replanned(size: int, policy: str, *, crew: float = 0, **changes: Any) -> float:
    """Return one number in which every date and figure of a schedule counts."""
    parts, options = site(size, crew=False)
    options |= {"policy": policy, "crew_hours": crew or None, **changes}
    setup_cost = options.pop("setup_cost", SETUP_COST)
    schedule = xlmaint.replan(parts, setup_cost, TODAY, **options)
    figures = [schedule.cost, schedule.lower_bound or 0, len(schedule.notes)]
    for occasion in schedule.systems[0].occasions:
        figures += [occasion.time, (occasion.latest - occasion.earliest).days]
    if size <= 30:
        figures += [schedule.comparison.each_alone, *(each.cost + 1 for each in schedule.rules)]
    return sum(figures)


def moved() -> float:
    parts, options = site(8, crew=False)
    last = xlmaint.replan(parts, SETUP_COST, TODAY, policy="optimised", **options)
    parts = [replace(each, expected_use=1.1 * (each.expected_use or 0)) for each in parts]
    new = xlmaint.replan(
        parts, SETUP_COST, TODAY, policy="optimised", last_schedule=last, **options
    )
    return new.cost


def simulated() -> float:
    parts = site(4, crew=False)[0]
    found = xlmaint.simulate(parts, SETUP_COST, TODAY, use_variation=0, policies=["optimised"])
    return found.costs[-1].cost


def serviced(machines: int, weeks: float, **more: Any) -> float:
    parts = [
        replace(each, hours=2 * len(each.includes) * (n % 3) + 2)
        for n, each in enumerate(fleet(machines))
    ]
    found = xlmaint.replan(parts, SETUP_COST, TODAY, policy="optimised", plan_ahead=weeks, **more)
    return found.cost + (found.lower_bound or 0)


def shared(size: int, systems: int, setups: int, weeks: float, per: str = "week") -> float:
    parts, options = whole_site(size, systems, setups)
    if per == "day":
        options["crews"] = [xlmaint.Crew(6, "day")]
    found = xlmaint.replan(parts, today=TODAY, policy="optimised", plan_ahead=weeks, **options)
    return found.cost + (found.lower_bound or 0)


def rare_visit() -> float:
    parts = [xlmaint.Component(f"P{n}", n, 2, 100, 100, last_maintained=TODAY) for n in (2, 900)]
    return len(xlmaint.replan(parts, 10, TODAY, policy="adaptive").systems[0].occasions)


def near_misses() -> float:
    """Let limits run out a day or two before the calendar's occasions."""
    parts = [
        xlmaint.Component(f"P{n}", 10, 2, 100, 100, last_maintained=day(-n), max_interval=4)
        for n in (1, 2, 9, 20)
    ]
    return xlmaint.replan(parts, SETUP_COST, TODAY, policy="long-term", plan_ahead=20).cost


def uneven_use() -> float:
    """Let the component that sets the pace be nearly free, and used many times more than normal."""
    parts = site(4, crew=False)[0]
    parts[0] = replace(parts[0], preventive_cost=0.01, repair_cost=1e-6, expected_use=300)
    return xlmaint.replan(parts, SETUP_COST, TODAY, policy="adaptive", plan_ahead=26).cost


def crew_or_limit() -> float:
    """Let the crew have its hours only on the day before a Min interval ends."""
    job = xlmaint.Component("Oil", preventive_cost=9, hours=500, last_maintained=TODAY)
    job = replace(job, min_interval=1, max_interval=1, retires=day(10))
    crews = [xlmaint.Crew(1, "day"), xlmaint.Crew(500, "day", date=day(6), until=day(6))]
    found = xlmaint.replan([job], 50, TODAY, crews=crews, policy="optimised", plan_ahead=2)
    return sum(each.time for each in found.systems[0].occasions)


PLAIN: dict[str, Any] = {"overrides": [], "opportunities": [], "working_days": None}
STOPS = [xlmaint.Opportunity(day(d), setup_cost=d % 7 * 50) for d in range(1, 300)]
BLACKOUTS = [xlmaint.Override("blackout", day(d), until=day(d + 20)) for d in range(9, 365, 30)]
BUSY_SPRING = [xlmaint.Usage(day(60), f"P{number}", factor=2) for number in range(4)]
LIFT, WEEKLY_CREW = xlmaint.Setup("Lift", 900), xlmaint.Crew(30, "week")
TIGHT_CREW = xlmaint.Crew(12, "week")
CASES: dict[str, Callable[[], float]] = {
    "a rare visit": rare_visit,
    "a crew or a limit": crew_or_limit,
    "very uneven use": uneven_use,
    "limits on a calendar": near_misses,
    "a small site": partial(replanned, 6, "optimised", plan_ahead=8, setup_cost=20),
    "a small site with a crew": partial(replanned, 6, "optimised", crew=4, plan_ahead=8),
    "a small task list": partial(serviced, 2, 9),
    "services that share a lift": partial(serviced, 4, 26, setups=[LIFT], crews=[WEEKLY_CREW]),
    "services and a tight crew": partial(serviced, 8, 26, setups=[LIFT], crews=[TIGHT_CREW]),
    "long-term, thirty years": partial(replanned, 4, "long-term", plan_ahead=1560),
    "adaptive, 60 with rules": partial(replanned, 60, "adaptive"),
    "paper, 40 components": partial(replanned, 40, "paper", **PLAIN),
    "adaptive, many stops": partial(replanned, 8, "adaptive", opportunities=STOPS, overrides=[]),
    "adaptive with rules": partial(replanned, 8, "adaptive"),
    "adaptive, known use": partial(replanned, 8, "adaptive", **PLAIN, usage=BUSY_SPRING),
    "optimised, 8 components": partial(replanned, 8, "optimised", plan_ahead=None),
    "optimised, many blackouts": partial(replanned, 5, "optimised", overrides=BLACKOUTS),
    "a new use": moved,
    "a short schedule": partial(replanned, 12, "optimised", plan_ahead=8, setup_cost=2000),
    "a task list": partial(serviced, 4, 26),
    "a short task list": partial(serviced, 3, 6),
    "a whole site": partial(shared, 12, 3, 4, 6, "day"),
    "a simulation": simulated,
    "a tight crew": partial(replanned, 10, "optimised", crew=6, plan_ahead=10),
    "optimised, 60 and a crew": partial(replanned, 60, "optimised", crew=24, plan_ahead=26),
    "adaptive, 600 components": partial(replanned, 600, "adaptive", **PLAIN, plan_ahead=8),
    "paper, 600 components": partial(replanned, 600, "paper", **PLAIN, setup_cost=5, plan_ahead=4),
    "paper, next visits": partial(replanned, 60, "paper", **PLAIN, setup_cost=0, plan_ahead=None),
    "long-term, ten years": partial(replanned, 6, "long-term", plan_ahead=520),
    "a large whole site": partial(shared, 160, 16, 20, 6),
    "optimised, 600 and a crew": partial(replanned, 600, "optimised", crew=150, plan_ahead=40),
}


def constants() -> Iterator[tuple[Path, str, float]]:
    """Yield each number that has a name at the top of a file."""
    for path in sorted(p for f in FOLDERS for p in (ROOT / "xlmaint/planning" / f).rglob("*.py")):
        for line in ast.parse(path.read_text()).body:
            if isinstance(line, ast.Assign):
                names, values = (getattr(x, "elts", [x]) for x in (line.targets[0], line.value))
                for name, value in zip(names, values, strict=False):
                    number = value.value if isinstance(value, ast.Constant) else None
                    if isinstance(number, int | float) and 1e-5 <= number <= 1e9:
                        yield path, name.id, number


def module_of(path: Path) -> str:
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


class Run(NamedTuple):
    """A run of a case has a result, the calls into each file, and the names that its code reads."""

    result: float
    calls: Counter[str]
    names: set[str]


def measured(case: str, change: Change | None) -> Run:
    """Run a case. The `change` stays in this process. A case that fails has the result 0."""
    if change:
        module, name, value = change
        old = getattr(sys.modules[module], name)
        for user in (each for key, each in sys.modules.items() if key.startswith("xlmaint.")):
            if vars(user).get(name) is old:
                setattr(user, name, value)
    with cProfile.Profile(builtins=False) as profile:
        try:
            result = CASES[case]()
        except Exception:
            result = 0.0
    run = Run(result, Counter(), set())
    for each in profile.getstats():
        run.calls[getattr(each.code, "co_filename", "")] += each.callcount
        run.names.update(getattr(each.code, "co_names", ()))
    return run


@cache
def in_a_process(case: str, change: Change | None = None) -> Run:
    with get_context("fork").Pool(1) as pool:
        return pool.apply(measured, (case, change))


def what_moves(path: Path, name: str, value: float) -> str:
    """Find the first case that moves. The quick ones come first."""
    for case in CASES:
        before = in_a_process(case)
        assert before.result, f"{case} fails as it is"
        factors = (1e-6,) if f"{path.stem}.{name}" in FAR_MORE else (10, 0.1)
        for factor in factors if name in before.names else ():
            changed = type(value)(max(value * factor, 1) if type(value) is int else value * factor)
            after = in_a_process(case, (module_of(path), name, changed))
            if not after.result:
                return f"× {factor} | {case} | it fails"
            calls = (after.calls[str(path)] + 1) / (before.calls[str(path)] + 1)
            for figure, ratio in {"result": after.result / before.result, "calls": calls}.items():
                if abs(ratio - 1) > NOTICEABLE[figure]:
                    return f"× {factor} | {case} | {figure} {ratio - 1:+.2g}"
    return "| | nothing"


def main(*wanted: str) -> None:
    for path, _, _ in constants():
        import_module(module_of(path))
    # The first schedule imports and caches much, which would drown the calls of each case.
    replanned(4, "optimised", crew=5, plan_ahead=4)
    print("| File | Constant | Changed | Case | Moves by the share |")
    for path, name, value in constants():
        if not wanted or any(each in f"{path.stem}.{name}" for each in wanted):
            print(f"| {path.stem} | {name} | {what_moves(path, name, value)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
