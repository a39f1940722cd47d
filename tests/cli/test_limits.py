"""Input past a limit is refused before it can use up the computer's memory or time."""

import os
import subprocess
import sys

import pytest

from tests.cli.folders import folder
from xlmaint.limits import MAX_COMPONENTS, MAX_USAGE_ROWS

# One gibibyte, and twenty seconds of processor time.
CAPPED = ["sh", "-c", 'ulimit -v 1048576 && ulimit -t 20 && exec "$@"', "sh"]


@pytest.mark.skipif(sys.platform != "linux", reason="caps a process as Linux does")
@pytest.mark.parametrize(
    ("table", "header", "row", "limit"),
    [
        ("components", "Tag,Scale,Shape,s,c", "P{},10,2,100,100", MAX_COMPONENTS),
        ("usage", "Date,Meter,Reading", "2026-12-01,Pump,{}", MAX_USAGE_ROWS),
    ],
)
def test_one_row_too_many_is_refused_under_a_cap(run, table, header, row, limit):
    site = folder()
    lines = [header, *map(row.format, range(limit + 1))]
    (site / f"{table}.csv").write_text("\n".join(lines), encoding="utf-8")
    done = subprocess.run(
        [*CAPPED, sys.executable, "-m", "xlmaint", "replan", site],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 2
    assert f"has {limit + 1:,} rows, and the most that can be planned is {limit:,}" in done.stderr
