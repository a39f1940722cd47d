"""Connect this user's spreadsheet programs to this Python, and disconnect them again."""

import contextlib
import csv
import hashlib
import json
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib import metadata, util
from pathlib import Path
from typing import Literal

from xlmaint.excel.computer import Computer
from xlmaint.excel.folder import Folder, Launcher

_MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized"
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"
WORKBOOK_ON_PATH = "ADD_WORKBOOK_TO_PYTHONPATH"
_SECONDS_TO_EXIT = 2.0


@dataclass(frozen=True)
class AddIn:
    """An add-in knows where xlwings keeps its Excel add-in and its settings on one computer."""

    computer: Computer
    add_in_file: Path
    settings_file: Path
    interpreter_key: str

    @classmethod
    def on(cls, computer: Computer) -> "AddIn | None":
        """Return the add-in's places on a computer, or None where there can be no Excel."""
        if computer.platform == "win32":
            add_in = computer.roaming / "Microsoft/Excel/XLSTART/xlwings.xlam"
            return cls(computer, add_in, computer.home / ".xlwings/xlwings.conf", "INTERPRETER_WIN")
        if computer.has_mac_excel:
            add_in = computer.home / _MAC_STARTUP / "Excel/xlwings.xlam"
            return cls(
                computer, add_in, computer.mac_excel_home / "xlwings.conf", "INTERPRETER_MAC"
            )
        return None

    def files(self) -> dict[Path, bytes]:
        """Return what each file holds when the add-in is set up for this Python."""
        package = _xlwings_folder()
        files = {
            self.add_in_file: (package / "addin" / "xlwings.xlam").read_bytes(),
            self.settings_file: self._own_settings(),
        }
        if self.computer.platform == "darwin":
            script = f"xlwings-{metadata.version('xlwings')}.applescript"
            files[self.computer.home / _MAC_SCRIPTS / script] = (package / script).read_bytes()
        return files

    def settings(self) -> dict[str, str]:
        """Read the xlwings settings as they now stand, by their names in capitals."""
        if not self.settings_file.exists():
            return {}
        lines = self.settings_file.read_text(self.computer.encoding, "replace").splitlines()
        return {row[0].upper(): row[1] for row in csv.reader(lines) if len(row) > 1}

    def _own_settings(self) -> bytes:
        # Left to itself xlwings looks for the workbook's folder, and fails on a OneDrive address.
        settings = {self.interpreter_key: self.computer.python, WORKBOOK_ON_PATH: "false"}
        ending = "\r\n" if self.computer.platform == "win32" else "\n"
        text = "".join(f'"{name}","{value}"{ending}' for name, value in settings.items())
        return text.encode(self.computer.encoding, "replace")


def _xlwings_folder() -> Path:
    """Find the xlwings package without importing it, which is slow."""
    spec = util.find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("xlwings is not installed")
    return Path(spec.origin).parent


@dataclass(frozen=True)
class Step:
    """A step is one change to the disk. Steps are listed first, so that a dry run can show them."""

    action: Literal["write", "remove", "keep"]
    path: Path
    why: str
    run: Callable[[], object] = field(default=lambda: None, repr=False, compare=False)


def install_steps(computer: Computer, *, xlwings: bool | None = None) -> list[Step]:
    """List the steps that set up the private folders and, if wanted, the xlwings add-in.

    Unless `xlwings` says, a Mac gets the add-in, which it needs, and Windows stays as it is.
    """
    before = computer.folder.launcher() or Launcher("")
    by_server = before.xlwings if xlwings is None else xlwings and computer.platform == "win32"
    launcher = Launcher(computer.resident_command, xlwings=by_server)
    if xlwings is None:
        xlwings = computer.platform != "win32" or bool(_unchanged_since_install(computer.folder))
    why = "tells workbooks where Python is"
    steps = [
        Step("write", folder.launcher_file, why, partial(folder.set_up, launcher))
        for folder in computer.folders
    ]
    return steps + _add_in_steps(computer, AddIn.on(computer) if xlwings else None)


def uninstall_steps(computer: Computer) -> list[Step]:
    """List the steps that remove the private folders, and the add-in files that are still ours."""
    return _add_in_steps(computer, None) + [
        Step("remove", folder.path, "xlmaint's private folder", partial(_remove_folder, folder))
        for folder in computer.folders
        if folder.path.exists()
    ]


def _add_in_steps(computer: Computer, add_in: AddIn | None) -> list[Step]:
    """List the steps that install or remove the add-in, sparing a user's own set-up of xlwings."""
    ours = _unchanged_since_install(computer.folder)
    wanted = add_in.files() if add_in else {}
    theirs = [path for path in wanted if path.exists() and path not in ours]
    if theirs:
        return [Step("keep", path, "your own set-up of xlwings") for path in theirs]
    why = "the xlwings add-in"
    return [Step("remove", path, why, path.unlink) for path in ours if path not in wanted] + [
        Step("write", path, why, partial(_install_file, path, content, computer.folder))
        for path, content in wanted.items()
    ]


def _install_file(path: Path, content: bytes, folder: Folder) -> None:
    # An open Excel holds its add-in, so one that is current is not written again.
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    folder.receipt_file.write_text(json.dumps(_receipt(folder) | {str(path): _digest(content)}))


def _receipt(folder: Folder) -> dict[str, str]:
    with contextlib.suppress(OSError, ValueError, TypeError):
        return dict(json.loads(folder.receipt_file.read_text()))
    return {}


def _unchanged_since_install(folder: Folder) -> list[Path]:
    listed = {Path(name): digest for name, digest in _receipt(folder).items()}
    return [p for p, digest in listed.items() if p.exists() and _digest(p.read_bytes()) == digest]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _remove_folder(folder: Folder) -> None:
    """Remove the launcher so that the resident exits and frees Windows' lock, then the folder."""
    folder.launcher_file.unlink(missing_ok=True)
    deadline = time.monotonic() + _SECONDS_TO_EXIT
    while folder.running_file.exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    shutil.rmtree(folder.path, ignore_errors=True)
