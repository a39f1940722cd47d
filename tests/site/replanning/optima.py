"""The optima of the exact programmes, which take longer to find than the schedules do.

To find them all again: python -m tests.site.replanning.optima
"""

import json
from functools import cache
from multiprocessing import Pool
from pathlib import Path

from tests.site.replanning import exact, task_lists, whole_sites

FILE = Path(__file__).with_suffix(".json")
COUNTS = {"rules": 235, "task lists": 110, "whole sites": 105}


def solved(kind, seed):
    if kind == "rules":
        return exact.optimum(exact.SmallSite.drawn(seed))
    if kind == "task lists":
        return task_lists.optimum(task_lists.TaskList.drawn(seed, retiring=seed % 3 > 0))
    return whole_sites.optimum(whole_sites.WholeSite.drawn(seed))


@cache
def optima(kind):
    """Each seed's optimum, or None where no schedule keeps everything."""
    return json.loads(FILE.read_text(encoding="utf-8"))[kind]


if __name__ == "__main__":
    with Pool() as pool:
        found = {k: pool.starmap(solved, [(k, s) for s in range(n)], 1) for k, n in COUNTS.items()}
    FILE.write_text(json.dumps(found, indent=0) + "\n", encoding="utf-8")
