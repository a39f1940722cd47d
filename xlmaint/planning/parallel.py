"""Run independent jobs on several cores, with the same results as on one."""

import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

from xlmaint.planning.progress import Progress

Result = TypeVar("Result")

_MOST_WORKERS = 61
"""Windows cannot wait for more processes than this."""


def run_all(
    jobs: Sequence[Callable[[], Result]], workers: int | None, progress: Progress, task: str
) -> list[Result]:
    """Return the result of each job, in order, from `workers` processes or else all cores.

    New processes import the main script again, so ask for more than one only from a program whose
    main script is guarded. Whatever other processes cannot do is done in this one.
    """
    workers = min(workers or _cores(), len(jobs), _MOST_WORKERS)
    results: dict[int, Result] = {}
    progress(task, 0.0)

    def keep(at: int, result: Result) -> None:
        results[at] = result
        progress(task, len(results) / len(jobs))

    if workers > 1 and _can_be_sent(jobs):
        for at, result in _in_pool(jobs, workers):
            keep(at, result)
    for at, job in enumerate(jobs):
        if at not in results:
            keep(at, job())
    return [results[at] for at in range(len(jobs))]


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def _can_be_sent(jobs: object) -> bool:
    """Tell whether the jobs can be pickled. A user's own M(x) may be a lambda, which cannot."""
    try:
        pickle.dumps(jobs)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def _in_pool(jobs: Sequence[Callable[[], Result]], workers: int) -> Iterator[tuple[int, Result]]:
    """Yield numbered results, stopping early if processes cannot be started or one of them dies."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
    from multiprocessing import get_context

    with suppress(BrokenExecutor, NotImplementedError, OSError):
        pool = ProcessPoolExecutor(workers, get_context("spawn"), initializer=_follow_parent)
        try:
            places = {pool.submit(job): at for at, job in enumerate(jobs)}
            for future in as_completed(places):
                yield places[future], future.result()
        finally:
            pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the first process, and end when that one does, even if it is killed."""
    import multiprocessing
    import signal
    import threading

    def wait_and_end() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_and_end, daemon=True).start()
