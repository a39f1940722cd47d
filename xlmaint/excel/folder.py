"""The private folder in which a workbook and Python meet."""

import logging
import os
import stat
import sys
from dataclasses import dataclass
from logging.handlers import RotatingFileHandler
from pathlib import Path

from xlmaint.excel.wire import Record, WireError, read_records, write_records

_FOLD_AT = 8000


@dataclass(frozen=True)
class Launcher:
    """The command line that starts Python, and how many silent seconds a workbook bears."""

    command: str
    patience: float = 45


class Folder:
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
        """XlmaintSystem.bas finds the same folder, so this rule can never change."""
        return cls(home / ".xlmaint")

    def is_private(self) -> bool:
        """On Windows a folder in the user's profile is private by inheritance."""
        if not self.path.is_dir():
            return False
        if sys.platform == "win32":
            return True
        status = self.path.stat()
        return status.st_uid == os.getuid() and not status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)

    def launcher(self) -> Launcher | None:
        try:
            records = read_records(read_message(self.launcher_file))
        except (OSError, WireError):
            return None
        match records:
            case [("python", [str(command), float(patience)])]:
                return Launcher(command, patience)
        return None

    def keep_log(self) -> None:
        """Send faults to a file: a process that a spreadsheet starts has no console."""
        log = RotatingFileHandler(self.log_file, "a", 100_000, 1, "utf-8", delay=True)
        logging.basicConfig(handlers=[log], format="%(asctime)s %(message)s")

    def set_up(self, launcher: Launcher) -> None:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.path.chmod(0o700)
        record = Record("python", (launcher.command, launcher.patience))
        write_message(self.launcher_file, write_records([record]))


def read_message(path: Path) -> str:
    return path.read_text("ascii", "replace").replace("\\\n", "").removesuffix("\n")


def write_message(path: Path, text: str) -> None:
    """The file appears whole or not at all. Long lines are folded: LibreOffice would cut them."""
    partial = path.with_name(path.name + ".draft")
    partial.write_text("\n".join(map(_folded, text.split("\n"))) + "\n", "ascii", newline="\r\n")
    partial.replace(path)


def _folded(line: str) -> str:
    return "\\\n".join(line[start : start + _FOLD_AT] for start in range(0, len(line), _FOLD_AT))
