"""Do what each entry of the menus offers, with any `Screen` to show it on."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Protocol, TypeVar

from xlmaint.excel.computer import Computer
from xlmaint.excel.doctor import examine
from xlmaint.files.faults import refusal
from xlmaint.files.saving import save
from xlmaint.files.site_file import SiteFile
from xlmaint.files.templates import new_workbook
from xlmaint.files.writing import keeps_macros
from xlmaint.planning.progress import Progress
from xlmaint.problems import InputError, Problem
from xlmaint.tables.options import Options
from xlmaint.tables.read.last_schedule import read_schedule

Result = TypeVar("Result")

_ERRORS_SHOWN = 5


class Screen(Protocol):
    """A screen is all that an errand needs of the desktop."""

    def wait_for(self, title: str, work: Callable[[Progress], Result]) -> Result:
        """Show progress until the work is done, and return its result or raise its error."""

    def tell(self, text: str, *, is_fault: bool = False) -> None:
        """Show a message until it is closed."""

    def ask_for_a_name(self, suggested: str) -> Path | None:
        """Ask where to save a workbook, and return None if the planner thinks better of it."""

    def open(self, path: Path) -> None:
        """Open a file as a double click would."""


def replan(screen: Screen, path: str) -> int:
    """Replan a closed workbook, and open it."""

    def work(progress: Progress) -> None:
        file = SiteFile.open(Path(path), dry_run=False)
        if file.target is None:
            raise refusal(path, "This is no .xlsx or .xlsm workbook.", "Save it as one.")
        # Without macros, this is also the only way to record what is marked under Done on.
        is_marked = any(each.mark is not None for each in read_schedule(file.source.book))
        file.save(file.perform("done" if is_marked else "replan", Options(), progress), Options())

    screen.wait_for(f"Replanning {Path(path).name}", work)
    screen.open(Path(path))
    return 0


def new(screen: Screen, example: str | None = None) -> int:
    """Write a blank workbook or an example where the planner says, and open it."""
    if (path := screen.ask_for_a_name(f"{(example or 'site').capitalize()}.xlsm")) is None:
        return 0

    def work(progress: Progress) -> None:
        save(path, new_workbook(example, keeps_macros(path), date.today()))

    screen.wait_for(f"Making {path.name}", work)
    screen.open(path)
    return 0


def doctor(screen: Screen) -> int:
    """Show what the doctor finds."""
    findings = screen.wait_for("Examining this computer", lambda _: examine(Computer.here()))
    lines = (
        f"{each.status.capitalize()}: {each.detail} {each.remedy}".strip() for each in findings
    )
    is_fault = any(each.status == "problem" for each in findings)
    screen.tell("\n\n".join(lines), is_fault=is_fault)
    return 2 * is_fault


ERRANDS: dict[str, Callable[..., int]] = {"replan": replan, "new": new, "doctor": doctor}


def run(screen: Screen, errand: str, *words: str) -> int:
    """Run an errand, say what went wrong if anything did, and return a command's exit status."""
    try:
        return ERRANDS[errand](screen, *words)
    except InputError as error:
        screen.tell(_in_words([p for p in error.problems if p.severity == "error"]), is_fault=True)
        return 2
    except Exception as error:  # With no console, it would otherwise end without a word.
        screen.tell(f"xlmaint failed, by a fault of its own: {error!r}", is_fault=True)
        return 1


def _in_words(errors: list[Problem]) -> str:
    more = len(errors) - _ERRORS_SHOWN
    lines = [*map(str, errors[:_ERRORS_SHOWN]), *[f"And {more:,} more."] * (more > 0)]
    return "\n\n".join(["Nothing was changed.", *lines])
