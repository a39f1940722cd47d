"""Describe the computer that xlmaint is installed on as a value, so that any platform fits."""

import os
import site
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from xlmaint.excel.folder import Folder

Registry = Callable[[str, str], str | None]
"""A registry gives the value of a name under a key such as HKEY_CURRENT_USER\\Software, or None."""

# LibreOffice sets PYTHONHOME and PYTHONPATH for a Python of its own, hence -E. The current folder
# may be that of a mailed workbook, and must not supply modules, hence -P.
RESIDENT_ARGUMENTS = ("-E", "-P", "-m", "xlmaint.excel.resident")


def _read_registry(key: str, name: str) -> str | None:
    if sys.platform == "win32":
        import winreg

        root, _, path = key.partition("\\")
        try:
            with winreg.OpenKey(getattr(winreg, root), path) as opened:
                return str(winreg.QueryValueEx(opened, name)[0])
        except OSError:
            pass
    return None


@dataclass(frozen=True)
class Computer:
    """A computer has a platform, folders, a Python, and an `encoding` for VBA's files and paths."""

    platform: str
    home: Path
    python: Path
    roaming: Path
    encoding: str = "utf-8"
    registry: Registry = _read_registry

    @classmethod
    def here(cls) -> "Computer":
        """Describe the computer that this Python runs on."""
        home = Path.home()
        roaming = Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming")
        encoding = "mbcs" if sys.platform == "win32" else "utf-8"
        return cls(sys.platform, home, Path(sys.executable), roaming, encoding)

    @property
    def mac_excel_home(self) -> Path:
        """Return the home folder of Excel for Mac, which may not look outside it."""
        return self.home / "Library/Containers/com.microsoft.Excel/Data"

    @property
    def has_mac_excel(self) -> bool:
        """Tell whether this is a Mac on which Excel has its home folder."""
        return self.platform == "darwin" and self.mac_excel_home.is_dir()

    @property
    def folder(self) -> Folder:
        """Return the private folder in the user's own home."""
        return Folder.in_home(self.home)

    @property
    def folders(self) -> list[Folder]:
        """Return every private folder: the user's, and that of Excel for Mac if it is there."""
        return [self.folder, *[Folder.in_home(self.mac_excel_home)] * self.has_mac_excel]

    @property
    def resident_command(self) -> str:
        """Return the command line that starts the resident, without a console window if it can."""
        windowless = self.python.with_name("pythonw.exe")
        python = windowless if self.platform == "win32" and windowless.exists() else self.python
        return " ".join([f'"{python}"', *RESIDENT_ARGUMENTS])

    def vba_can_name(self, path: Path) -> bool:
        """Tell whether VBA's encoding has every character of a path."""
        return str(path).encode(self.encoding, "replace").decode(self.encoding) == str(path)


def python_of(command: str) -> Path:
    """Return the path of the interpreter in a `resident_command`."""
    return Path(command.rpartition('"')[0].removeprefix('"'))


def start_resident(python: Path, home: Path, **environment: str) -> "subprocess.Popen[bytes]":
    """Start a resident Python, as a spreadsheet would whose home folder is `home`."""
    # Another home must not hide the packages that `pip install --user` put in the real one.
    user = {"HOME": str(home), "USERPROFILE": str(home), "PYTHONUSERBASE": site.getuserbase()}
    return subprocess.Popen(
        [str(python), *RESIDENT_ARGUMENTS],
        env=os.environ | user | environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
