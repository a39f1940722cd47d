"""Detect the lock files that Excel and LibreOffice keep beside a workbook while it is open."""

import os
import re
import sys
from pathlib import Path

from xlmaint.files.faults import refusal

CLOSE_IT = "Close it and try again, or write the results to another file with --out."


def check_not_open(path: Path) -> None:
    """Refuse a file that is open: its next save there would wipe out whatever we write."""
    for lock in (path.with_name(f".~lock.{path.name}#"), path.with_name(f"~${path.name}")):
        content = _content(lock)
        if content is None:
            continue
        from_excel = lock.name.startswith("~$")
        if from_excel and sys.platform == "win32" and _can_open(path):
            continue  # Windows itself guards a workbook that Excel has open: this one is stale.
        program = "Excel" if from_excel else "LibreOffice"
        user = _excel_user(content) if from_excel else _libreoffice_user(content)
        raise refusal(
            path,
            f"The file is open in {program}{f' ({user})' if user else ''}.",
            f"{CLOSE_IT} If nobody has it open, {program} left a lock behind when it crashed: "
            f"delete the hidden file {lock.name} in the same folder.",
        )


def sync_warning(path: Path) -> str:
    """Return a sentence for a file in OneDrive, where a colleague's lock is unseen, or a blank."""
    roots = filter(None, map(os.environ.get, ("OneDrive", "OneDriveCommercial")))
    if not any(path.resolve().is_relative_to(Path(root).resolve()) for root in roots):
        return ""
    return (
        " It is in OneDrive, which does not tell whether a colleague has it open. If so, OneDrive "
        "will keep two versions."
    )


def _content(lock: Path) -> bytes | None:
    """Return the start of a lock file: empty if we may not read it, None if there is none."""
    try:
        with lock.open("rb") as file:
            return file.read(1024)
    except PermissionError:
        return b""
    except OSError:
        return None


def _can_open(path: Path) -> bool:
    try:
        path.open("r+b").close()
    except OSError:
        return False
    return True


def _excel_user(content: bytes) -> str:
    """Return the lock's user, named twice after a length: in a code page, then in UTF-16."""
    length = int.from_bytes(content[55:57], "little")
    wide = content[57 : 57 + 2 * length].decode("utf-16-le", "ignore") if length <= 54 else ""
    narrow = content[1 : 1 + content[0]].decode("cp1252", "ignore") if content else ""
    name = (wide or narrow).strip()
    return name if name.isprintable() else ""


def _libreoffice_user(content: bytes) -> str:
    """Return the lock's user and time. Its fields are name, login, computer, time and profile."""
    fields = re.split(r"(?<!\\),", content.decode(errors="ignore"))
    if len(fields) < 4:
        return ""
    name = f"{fields[0].strip() or fields[1]}, since {fields[3]}".replace("\\,", ",")
    return name if name.isprintable() else ""
