"""Fill the sheet Stopped now, and set its jobs out as one flat table."""

from xlmaint.results.stops import Stop, summary, verdict
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout


def stop_table(stop: Stop) -> list[list[Cell]]:
    """Return a header, then a row for each job, the best first."""
    header: list[Cell] = [each.header for each in layout.STOP_JOBS.columns]
    return [header] + [
        [job.component, job.system, verdict(job), job.saves, job.hours, job.duration]
        for job in stop.jobs
    ]


def stop_blocks(stop: Stop, made: str) -> list[Block]:
    """Return the blocks of the sheet. `made` says when."""
    return [
        layout.STOP.heading(f"{summary(stop)} The Schedule is unchanged. {made}"),
        layout.STOP_HOURS.block(stop.hours),
        layout.STOP_SYSTEM.block(stop.system),
        layout.STOP_JOBS.block(stop_table(stop)[1:]),
    ]
