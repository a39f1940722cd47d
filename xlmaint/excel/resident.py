"""Run the resident: the background Python that answers the files in the private folder.

A call is one file that changes its ending: `.request`, then `.working`, and `.retrying` if the
process that worked on it died. `.progress` and at last `.reply` appear beside it. A workbook that
gives up takes its file away. `xlmaint install` records this module's name on the computer.
"""

import contextlib
import logging
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

import xlmaint
from xlmaint.excel import orders
from xlmaint.excel.dispatch import answer, status_line
from xlmaint.excel.folder import Folder, read_message, write_message
from xlmaint.excel.wire import Record, write_records
from xlmaint.planning.progress import Progress

Answer = Callable[[str, Progress], str]

_HEARTBEAT_SECONDS = 0.3
_LONGEST_TICK = 5.0
_LOCK_WAIT = 1.5
_LEFTOVER_AGE = 3600
_KINDS = ("formula-", "button-")
_DIED_TWICE = "Python stopped twice while working on this. The computer may be short of memory."
_HELD = "Another program, such as a virus scanner, holds the request. Try again."
_TOO_LONG = "This took over {:.0f} seconds and was stopped. Plan less at once, or use a command."


@dataclass(frozen=True)
class Limits:
    """These time limits are in seconds. A formula freezes Excel, so it gets less than a button."""

    idle: float = 600
    formula: float = 120
    button: float = 1800


class _Abandoned(BaseException):
    """The workbook no longer waits. Like KeyboardInterrupt, it passes `except Exception`."""


class _Call(threading.Thread):
    """A call works on one request, in its own thread so that no workbook holds up another."""

    def __init__(self, path: Path, answer: Answer) -> None:
        super().__init__(daemon=True)
        self.path = path
        self._answer = answer
        self._status = status_line("Working", 0)
        self._last_beat = self._last_tick = time.monotonic()
        self.age = 0.0

    def tick(self) -> None:
        """Add to its age, but not the time for which the computer slept. Windows counts that."""
        now = time.monotonic()
        self.age += min(now - self._last_tick, _LONGEST_TICK)
        self._last_tick = now

    def run(self) -> None:
        with contextlib.suppress(_Abandoned, FileNotFoundError):
            try:
                text = self._answer(read_message(self.path), self._report)
            except PermissionError:
                logging.exception("A request could not be read")
                text = orders.reply_text(orders.fail(_HELD))
            _reply(self.path, text)

    def send_heartbeat(self) -> None:
        """Show the workbook that work goes on. The age makes each beat differ from the last."""
        if time.monotonic() - self._last_beat > _HEARTBEAT_SECONDS:
            self._last_beat = time.monotonic()
            news = write_records([Record("progress", (self._status, self.age))])
            # Windows refuses while the workbook is reading the last heartbeat.
            with contextlib.suppress(PermissionError):
                write_message(self.path.with_suffix(".progress"), news, is_urgent=True)

    def _report(self, task: str, share: float) -> None:
        status = status_line(task, share)
        if status != self._status and not self.path.exists():
            raise _Abandoned
        self._status = status


class Resident:
    """A resident answers the requests in one private folder, of which it holds the lock."""

    def __init__(self, folder: Folder, limits: Limits, answer: Answer = answer) -> None:
        self._folder = folder
        self._limits = limits
        self._answer = answer
        self._calls: list[_Call] = []
        self._installation = self._installation_stamp()

    def serve(self) -> None:
        """Answer until idle or out of date. The system frees the lock of a process that dies."""
        with contextlib.suppress(Timeout), FileLock(self._folder.lock_file, timeout=_LOCK_WAIT):
            write_message(self._folder.running_file, str(os.getpid()))
            try:
                self._recover()
                self._watch()
            finally:
                _remove(self._folder.running_file)

    def _watch(self) -> None:
        active = time.monotonic()
        while True:
            current = self._installation_stamp() == self._installation
            if current:
                for path in self._files(".request"):
                    self._begin(path, ".working")
            if not self._check_calls():
                return
            if self._calls:
                active = time.monotonic()
            idle = time.monotonic() - active
            if not self._calls and (idle > self._limits.idle or not current):
                return
            # Formulas come in bursts: look often just after one, and seldom later.
            time.sleep(min(max(idle / 100, 0.002), 0.1))

    def _check_calls(self) -> bool:
        """Check the calls, and return False if one timed out: only exiting stops its thread."""
        for call in list(self._calls):
            call.tick()
            is_formula = call.path.name.startswith("formula")
            limit = self._limits.formula if is_formula else self._limits.button
            if call.is_alive() and call.age <= limit:
                call.send_heartbeat()
                continue
            self._calls.remove(call)
            _remove(call.path.with_suffix(".progress"))
            if call.is_alive():
                _reply(call.path, orders.reply_text(orders.fail(_TOO_LONG.format(limit))))
                return False
        return True

    def _recover(self) -> None:
        """Take up what a killed resident left. A call only computes, so it is safe to repeat."""
        for path in self._files(""):
            with contextlib.suppress(OSError):
                if time.time() - path.stat().st_mtime > _LEFTOVER_AGE:
                    path.unlink()
        for path in self._files(".retrying"):
            _reply(path, orders.reply_text(orders.fail(_DIED_TWICE)))
        for path in self._files(".working"):
            self._begin(path, ".retrying")

    def _begin(self, path: Path, ending: str) -> None:
        with contextlib.suppress(OSError):
            call = _Call(path.replace(path.with_suffix(ending)), self._answer)
            self._calls.append(call)
            call.start()

    def _files(self, ending: str) -> list[Path]:
        try:
            paths = list(self._folder.path.iterdir())
        except FileNotFoundError:
            return []
        return [p for p in paths if p.name.startswith(_KINDS) and p.name.endswith(ending)]

    def _installation_stamp(self) -> list[int]:
        """Return file times that change with an upgrade, and with `install` and `uninstall`."""
        with contextlib.suppress(OSError):
            files = (Path(xlmaint.__file__), self._folder.launcher_file)
            return [path.stat().st_mtime_ns for path in files]
        return []


def _reply(call: Path, text: str) -> None:
    if call.exists():
        try:
            write_message(call.with_suffix(".reply"), text)
        except PermissionError:
            logging.exception("A reply could not be written")
        _remove(call)


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


def main() -> None:
    """Serve this user's private folder, unless others can reach it."""
    folder = Folder.in_home(Path.home())
    # Windows would not let the planner move the folder that the process was started in.
    os.chdir(Path.home())
    folder.keep_log()
    if folder.is_private():
        Resident(folder, Limits()).serve()
    elif folder.path.exists():
        logging.error("Others can use %s, so it is not served. Run: xlmaint install", folder.path)


if __name__ == "__main__":
    main()
