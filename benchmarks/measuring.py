"""CPU time and peak memory of a piece of work."""

import math
import time
import tracemalloc
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_SECONDS_PER_CASE = 1.5


def cpu_seconds(job: Callable[[], Result]) -> tuple[float, Result]:
    """One run, for work that takes long."""
    start = time.process_time()
    result = job()
    return time.process_time() - start, result


def least_seconds(*jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns. Each is repeated until it outlasts the coarsest CPU clock, Windows'."""
    least, stop = [math.inf] * len(jobs), time.process_time() + _SECONDS_PER_CASE
    while time.process_time() < stop:
        for number, job in enumerate(jobs):
            start, runs = time.process_time(), 0
            while (spent := time.process_time() - start) < 0.05:
                job()
                runs += 1
            least[number] = min(least[number], spent / runs)
    return least


def peak_megabytes(job: Callable[[], object]) -> float:
    """What the job allocates at its peak, on top of the interpreter's own."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def wall_seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start
