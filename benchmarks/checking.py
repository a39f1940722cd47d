"""Time the reading and checking of 100,000 made-up rows, beside the first release.

python -m benchmarks.checking

The cells are in memory already, as texts from a CSV file or as values from a workbook.
"""

import pickle
import random
import subprocess
import sys
from datetime import timedelta
from pathlib import Path
from typing import Any

from benchmarks.reading import METERS, TODAY, sheets, usage
from benchmarks.scale import first_release

ROWS, TURNS = 100_000, 5
TIMED = """
import pickle, sys, time
from xlmaint.tables.grid import Grid
try:
    from xlmaint.tables.read.site_reader import read_site
except ImportError:
    from xlmaint.tables.reader import read_site
book = {name: Grid(name, rows) for name, rows in pickle.load(sys.stdin.buffer).items()}
start = time.process_time()
read_site(book, "replan")
print(time.process_time() - start)
"""


def logs() -> dict[str, dict[str, Any]]:
    draw = random.Random(1)
    amounts = [[*row[:2], round(draw.uniform(0, 24), 1)] for row in usage(ROWS)][1:]
    orders = [
        [
            *(f"WO-{number}", TODAY - timedelta(draw.randrange(2000))),
            *(f"Pump {draw.randrange(METERS)}", draw.choice(["PM", "CM"])),
            *(draw.choice(["COMP"] * 9 + ["CAN"]), f"Job {number % 9000}", draw.randrange(900)),
        ]
        for number in range(ROWS)
    ]
    header = ["Work order", "Date", "Asset", "Work type", "Status", "Description", "Cost"]
    return {
        "Readings": {"Usage": usage(ROWS)},
        "Amounts": {"Usage": [["Date", "Meter", "Amount"], *amounts]},
        "Work orders": {"History": [header, *orders]},
    }


def seconds(package: Path, book: bytes) -> float:
    command, path = [sys.executable, "-P", "-c", TIMED], {"PYTHONPATH": str(package)}
    return float(subprocess.check_output(command, input=book, env=path))


def as_text(cell: Any) -> Any:
    return str(cell)


def as_value(cell: Any) -> Any:
    return float(cell) if isinstance(cell, int) else cell


def main() -> None:
    print("| Rows | Cells | Time | × the first release |")
    with first_release() as release:
        for kind, log in logs().items():
            tables = {name: list(rows) for name, rows in (sheets(METERS, METERS) | log).items()}
            for form, convert in {"texts": as_text, "values": as_value}.items():
                cells = {n: [[*map(convert, row)] for row in rows] for n, rows in tables.items()}
                book, packages = pickle.dumps(cells), (Path(__file__).parents[1], release)
                turns = [[seconds(each, book) for each in packages] for _ in range(TURNS)]
                now, then = map(min, zip(*turns, strict=True))
                print(f"| {kind} | {form} | {now:.2f} s | {now / then:.2f} |", flush=True)


if __name__ == "__main__":
    main()
