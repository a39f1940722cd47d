"""Measure how far each Use window misses the next year's use, on a folder of real meter readings.

python -m benchmarks.forecasts ../shared/cases/buses

A forecast is made at each reading that has a year of the log before it, and a year after it.
"""

import sys
from pathlib import Path

import numpy as np

from xlmaint.files.reading import read_book
from xlmaint.site.use import forecast_use
from xlmaint.tables.read.site_reader import read_site

WINDOWS = {"90": (90.0,), "365": (365.0,), "blend": (90.0, 365.0)}
YEAR = 365.0


def main(folder: Path) -> None:
    meters = read_site(read_book(folder), "replan").checked.meters
    real, expected = [], []
    for meter in range(len(meters.log.names)):
        days, totals = meters.totals(meter)
        for at in np.flatnonzero((days >= days[0] + YEAR) & (days <= days[-1] - YEAR)):
            real.append((np.interp(days[at] + YEAR, days, totals) - totals[at]) / YEAR)
            known = days[: at + 1], totals[: at + 1]
            expected.append([forecast_use(*known, windows) for windows in WINDOWS.values()])
    errors = np.abs(np.transpose(expected) - real).sum(axis=1) / sum(real)
    print(f"{len(real):,} forecasts for {len(meters.log.names)} meters")
    for name, error in zip(WINDOWS, errors, strict=True):
        print(f"Use window {name}: the errors add up to {error:.1%} of the use")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
