"""Print for the commands: results to standard output, and all else to standard error."""

import io
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

from xlmaint.planning.progress import Progress, silent
from xlmaint.problems import Problem

# Markup and emoji codes are off, as a component may be called "[red]" or ":gear:".
out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)

_COLOURS = {"error": "bold red", "note": "yellow"}


def survive_any_console() -> None:
    """Escape what the console's code page lacks, so that a name cannot stop the command.

    Under pythonw there is no console at all, and what is printed goes nowhere.
    """
    sys.stdout, sys.stderr = (each or io.StringIO() for each in (sys.stdout, sys.stderr))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def print_json(value: object) -> None:
    """Print JSON in ASCII, so that it reads the same under every code page."""
    print(json.dumps(value, allow_nan=False, default=str))


def print_problems(problems: Iterable[Problem]) -> None:
    """Print each error and note on a line of its own."""
    for problem in problems:
        kind = (f"{problem.severity}: ", _COLOURS[problem.severity])
        err.print(Text.assemble(kind, str(problem)))


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show a bar on a terminal, and nothing in a pipe or a log."""
    if not err.is_terminal:
        yield silent
        return
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=err, transient=True) as bar:
        task = bar.add_task("", total=1.0)
        yield lambda text, share: bar.update(task, description=text, completed=share)
