"""Keep the private folder in which a workbook and Python meet, and read and write its messages."""

import logging
import os
import stat
import sys
from dataclasses import dataclass
from logging.handlers import RotatingFileHandler
from pathlib import Path

from xlmaint.excel.wire import Record, WireError, read_records, write_records
from xlmaint.files.patience import patiently

_FOLD_AT = 8000
_XLWINGS_ROUTE = Record("route", ("xlwings",))


@dataclass(frozen=True)
class Launcher:
    """A launcher holds the command that starts Python, and the silent seconds a workbook bears.

    With `xlwings`, formulas in Excel for Windows go through its server instead.
    """

    command: str
    patience: float = 45
    xlwings: bool = False


class Folder:
    """A private folder knows the files through which workbooks find and reach Python."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.launcher_file = path / "python.txt"
        self.lock_file = path / "resident.lock"
        self.log_file = path / "log.txt"
        # This holds the resident's process id. It is only a hint: a killed resident leaves it.
        self.running_file = path / "running.txt"
        # This lists the files that `install` put elsewhere.
        self.receipt_file = path / "installed.json"

    @classmethod
    def in_home(cls, home: Path) -> "Folder":
        """Return a home's private folder. XlmaintSystem.bas finds it too, so it can never move."""
        return cls(home / ".xlmaint")

    def is_private(self) -> bool:
        """Tell whether only this user can reach the folder. On Windows it inherits its privacy."""
        if not self.path.is_dir():
            return False
        if sys.platform == "win32":
            return True
        status = self.path.stat()
        return status.st_uid == os.getuid() and not status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)

    def is_locked_out(self) -> bool:
        """Tell whether the folder is there, but this user may not look into it."""
        try:
            next(self.path.iterdir(), None)
        except OSError as error:
            return isinstance(error, PermissionError)
        return False

    def launcher(self) -> Launcher | None:
        """Read the launcher, or return None if its file is missing or damaged."""
        try:
            records = read_records(read_message(self.launcher_file))
        except (OSError, WireError):
            return None
        match records:
            case [("python", [str(command), float(patience)]), *more]:
                return Launcher(
                    command, patience, any(k == _XLWINGS_ROUTE.keyword for k, _ in more)
                )
        return None

    def keep_log(self) -> None:
        """Send faults to a file, since a process that a spreadsheet starts has no console."""
        log = RotatingFileHandler(self.log_file, "a", 100_000, 1, "utf-8", delay=True)
        logging.basicConfig(handlers=[log], format="%(asctime)s %(message)s")

    def set_up(self, launcher: Launcher) -> None:
        """Create the folder, make it private, and write the launcher in it."""
        if sys.platform == "win32":
            # With a mode, an administrator's prompt would make one that the user cannot enter.
            self.path.mkdir(parents=True, exist_ok=True)
        else:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.path.chmod(0o700)
        record = Record("python", (launcher.command, launcher.patience))
        route = [_XLWINGS_ROUTE] * launcher.xlwings
        write_message(self.launcher_file, write_records([record, *route]))


def read_message(path: Path) -> str:
    """Read a message from a file, and join its folded lines again."""
    return (
        patiently(lambda: path.read_text("ascii", "replace")).replace("\\\n", "").removesuffix("\n")
    )


def write_message(path: Path, text: str, *, is_urgent: bool = False) -> None:
    """Write a message whole or not at all, folding the long lines that LibreOffice would cut.

    If the file is held, one that `is_urgent` raises PermissionError at once.
    """
    partial = path.with_name(path.name + ".draft")
    partial.write_text("\n".join(map(_folded, text.split("\n"))) + "\n", "ascii", newline="\r\n")
    if is_urgent:
        partial.replace(path)
    else:
        patiently(lambda: partial.replace(path))


def _folded(line: str) -> str:
    return "\\\n".join(line[start : start + _FOLD_AT] for start in range(0, len(line), _FOLD_AT))
