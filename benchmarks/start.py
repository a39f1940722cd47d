"""Time `xlmaint solve` on the paper's example, against starting Python and importing scipy.

Run from the checkout: python -m benchmarks.start

The commands take turns, each in a process of its own. Each figure is a median of wall time.
"""

import csv
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measuring import wall_seconds
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes

ROUNDS = 21


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder, "paper.xlsx")
        workbook.write_bytes(template_bytes("paper", macros=False))
        table = Path(folder, "components.csv")
        with table.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(read_book(workbook)["Components"].rows)
        solve = [sys.executable, "-m", "xlmaint", "solve"]
        commands = {
            "import scipy.optimize": [sys.executable, "-c", "import scipy.optimize"],
            "solve, from CSV": [*solve, str(table), "--setup-cost", "100"],
            "solve, from CSV, as JSON": [*solve, str(table), "--setup-cost", "100", "--json"],
            "solve, from a workbook": [*solve, str(workbook), "--dry-run"],
            "solve, and save the workbook": [*solve, str(workbook)],
        }
        run = partial(subprocess.run, check=True, capture_output=True)
        rounds = [[wall_seconds(partial(run, c)) for c in commands.values()] for _ in range(ROUNDS)]
    medians = list(map(statistics.median, zip(*rounds, strict=True)))
    for name, median in zip(commands, medians, strict=True):
        print(f"{median * 1000:6.0f} ms {median / medians[0]:5.2f}x  {name}")


if __name__ == "__main__":
    main()
