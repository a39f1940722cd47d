"""Hold what is worth doing in a stop that has just begun."""

import datetime
from dataclasses import dataclass

from xlmaint.problems import Problem
from xlmaint.results.text_table import text_table
from xlmaint.wording import counted, figure, of_system


@dataclass(frozen=True, kw_only=True)
class StopJob:
    """A job could be done in the stop.

    Attributes:
        component, system: The names of the component and of its system.
        saves: The money that doing it now saves, if all other occasions stay. It may be below 0.
        hours, duration: Its hours of labour and of standstill, if they are known.
        chosen: Whether the cheapest schedule does it now.
        part_of: The name of the chosen service that includes it, or None.
    """

    component: str
    system: str
    saves: float
    hours: float | None
    duration: float | None
    chosen: bool
    part_of: str | None


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A stop is worth using for its chosen jobs. It prints as a table.

    Attributes:
        today, hours, system: The stop's date, its hours if they are known, and its system or None.
        saves: The money saved against the schedule without it. The jobs' own need not add up to it.
        jobs: A `StopJob` for each that fits, the best first.
        notes: A `Problem` for each thing that was assumed.

    >>> [job.chosen for job in xlmaint.now([pump], 300, date(2027, 3, 22)).jobs]
    [True]
    """

    today: datetime.date
    hours: float | None
    system: str | None
    saves: float
    jobs: tuple[StopJob, ...]
    notes: tuple[Problem, ...]

    def __str__(self) -> str:
        rows = [(j.component, j.system, j.saves, j.hours, verdict(j)) for j in self.jobs]
        table = text_table(["Component", "System", "Saves", "Hours", "Do it"], rows)
        return f"{summary(self)}\n{table}" if rows else summary(self)


def summary(stop: Stop) -> str:
    """Say in a sentence what a stop is worth."""
    length = "" if stop.hours is None else f" for {figure(stop.hours)} hours"
    start = f"Stop{of_system(stop.system or '')} on {stop.today}{length}:"
    if not (count := sum(each.chosen for each in stop.jobs)):
        return f"{start} nothing is worth doing."
    return f"{start} doing {counted(count, 'job')} now saves {figure(stop.saves)}."


def verdict(job: StopJob) -> str:
    """Say whether to do a job."""
    return f"Yes, with {job.part_of}" if job.part_of else "Yes" if job.chosen else "No"
