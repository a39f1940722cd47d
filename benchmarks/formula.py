"""A warm formula in LibreOffice, against starting Python and importing scipy.optimize.

Run from the checkout: python -m benchmarks.formula

A formula is timed from entering it in a cell to reading its value, so the time holds the VBA, the
hand-off and the planning. The jobs take turns. Each figure is a median of wall time, since
the work spans processes.
"""

import importlib
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measuring import wall_seconds
from xlmaint.excel.computer import Computer
from xlmaint.excel.installation import install_steps, uninstall_steps
from xlmaint.files.templates import template_bytes

ROUNDS = 21
FORMULAS = (
    "=MAINT_INTERVAL(8;1.7;105;92)",
    "=MAINT_COST(Components.A:Z;100)",
    "=MAINT_SCHEDULE(Components.A:Z;100;DATE(2027;1;4);Usage.A:H;Opportunities.A:H)",
)


def enter(book: Any, formula: str) -> None:
    [[value]] = book.enter("Scratch", "A1", formula)
    if not value or isinstance(value, dict):
        raise RuntimeError(f"{formula} gave {value!r}")


def measure(book: Any) -> None:
    book.add_sheet("Scratch")
    start = partial(subprocess.run, [sys.executable, "-c", "import scipy.optimize"], check=True)
    formulas = [partial(enter, book, formula) for formula in FORMULAS]
    first = wall_seconds(formulas[0])
    jobs: list[Callable[[], object]] = [start, *formulas]
    rounds = [list(map(wall_seconds, jobs)) for _ in range(ROUNDS)]
    starting, *warm = map(statistics.median, zip(*rounds, strict=True))
    print(f"{starting * 1000:7.0f} ms        start Python and import scipy.optimize")
    print(f"{first * 1000:7.0f} ms        the first formula")
    for formula, taken in zip(FORMULAS, warm, strict=True):
        print(f"{taken * 1000:7.0f} ms {starting / taken:5.1f}x {formula}")


def main() -> None:
    # By name, as the tests have no annotations for the type checker to follow.
    driver = importlib.import_module("tests.excel.office")
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        computer = replace(Computer.here(), home=home)
        for step in install_steps(computer, xlwings=False):
            step.run()
        (home / "paper.xlsm").write_bytes(template_bytes("paper", macros=True))
        office = driver.Office(home)
        try:
            measure(office.open(home / "paper.xlsm"))
        finally:
            for step in uninstall_steps(computer):
                step.run()
            office.close()


if __name__ == "__main__":
    main()
