"""Read a file's bytes, and replace it so that either the old or the new one is always whole."""

import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from xlmaint.files.archive import MAX_FILE_BYTES, MEGABYTE
from xlmaint.files.faults import refusal
from xlmaint.files.locks import CLOSE_IT, check_not_open
from xlmaint.problems import InputError

_TEMPORARY_NAME = ".xlmaint-{}.tmp"
_ABANDONED_AFTER = 3600  # seconds
_PAUSES = (0.05, 0.15, 0.4)  # A virus scanner or a sync client holds a new file for a moment.
_IN_USE_ON_WINDOWS = (32, 33)


@dataclass(frozen=True)
class Snapshot:
    """A snapshot holds a file's bytes as they were read."""

    path: Path
    data: bytes = field(repr=False)

    @classmethod
    def take(cls, path: Path) -> "Snapshot":
        """Read a file whole. Refuse one that is missing, unreadable, too large or not a file."""
        path = Path(path)
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise refusal(path, "This is not a file.", "Name a workbook or a CSV file.")
            if status.st_size > MAX_FILE_BYTES:
                raise refusal(
                    path,
                    f"The file has {status.st_size // MEGABYTE:,} MB; "
                    f"the limit is {MAX_FILE_BYTES // MEGABYTE} MB.",
                    "Leave out the oldest rows, or the sheets that are not needed.",
                )
            return cls(path, path.read_bytes())
        except OSError as error:
            raise unreadable(path, error) from error


def unreadable(path: Path, error: OSError) -> InputError:
    """Return the error that tells the user why a path could not be read."""
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return refusal(
            path,
            "There is no such file or folder.",
            "Check the name. A path with spaces needs quotation marks around it.",
        )
    if isinstance(error, PermissionError):
        return refusal(
            path,
            "It cannot be read: another program holds it, or you have no permission.",
            "Close it in the other program, or use a copy.",
        )
    return refusal(path, f"It cannot be read ({error.strerror}).", "Check the path and the drive.")


def backup_path(path: Path) -> Path:
    """Return Site.backup.xlsm for Site.xlsm: a name that still opens with a double click."""
    return path.with_name(f"{path.stem}.backup{path.suffix}")


def check_writable(path: Path) -> None:
    """Refuse now what `save` would refuse, before time is spent on the results."""
    with _explained(path):
        target = _resolved(path)
        if not target.parent.is_dir():
            raise refusal(path, "Its folder does not exist.", "Check the path, or make the folder.")
        if not target.exists():
            return
        if not target.is_file():
            raise refusal(path, "This is a folder or a device.", "Name a file to write.")
        for name in dict.fromkeys([Path(path), target]):
            check_not_open(name)
        # Renaming over a file needs no permission on it, so the system would not stop us.
        if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
            raise refusal(
                path,
                "The file is read-only.",
                "Allow changes in its properties, or write to another file with --out.",
            )


def save(
    path: Path, data: bytes, *, original: Snapshot | None = None, backup: Path | None = None
) -> Path | None:
    """Write `data` to `path`. Return where the file that was there is kept, if there was one.

    If `original` was taken from this file and the file has changed since, nothing is written.
    """
    check_writable(path)
    with _explained(path):
        target = _resolved(path)
        _remove_abandoned_files(target.parent)
        if not target.exists():
            _check_unchanged(path, target, original)
            with _temp_file(target, data) as new:
                _replace(new, target)
            return None
        backup = backup or backup_path(target)
        with _temp_file(target, data) as new, _temp_file(target, target.read_bytes()) as copy:
            shutil.copystat(target, copy)
            check_writable(path)
            _check_unchanged(path, target, original)
            with _put_back_on_failure(backup):
                with _explained(backup):
                    _replace(copy, backup)
                _replace(new, target)
        return backup


@contextmanager
def _put_back_on_failure(backup: Path) -> Iterator[None]:
    """Keep the earlier backup aside, since a save that is refused must not cost that either."""
    aside = backup.with_name(_TEMPORARY_NAME.format(secrets.token_hex(6)))
    if existed := backup.is_file():
        with _explained(backup):
            _replace(backup, aside, blame=backup)
    try:
        yield
    except BaseException:
        with suppress(OSError):
            if existed:
                aside.replace(backup)
            else:
                backup.unlink()
        raise
    with suppress(OSError):
        aside.unlink()


def _resolved(path: Path) -> Path:
    """Return the file behind any symbolic links, so that saving leaves the links intact."""
    return Path(os.path.realpath(path))


def _check_unchanged(path: Path, target: Path, original: Snapshot | None) -> None:
    if original is None or _resolved(original.path) != target:
        return
    if not target.exists() or target.read_bytes() != original.data:
        raise refusal(
            path,
            "The file was changed or moved while the results were being worked out.",
            "Nothing was written, so that change is safe. Run the command again.",
        )


@contextmanager
def _temp_file(target: Path, data: bytes) -> Iterator[Path]:
    """Yield a file of `data` beside the target, with its permissions. Remove it afterwards."""
    temporary = target.with_name(_TEMPORARY_NAME.format(secrets.token_hex(6)))
    try:
        with temporary.open("xb") as file:
            if target.exists():
                _copy_permissions(target, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_permissions(source: Path, temporary: Path) -> None:
    """Copy owner and permissions if we may: some drives have none; only root gives files away."""
    if sys.platform != "win32":
        status = source.stat()
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, owner, group)
    with suppress(OSError):
        shutil.copystat(source, temporary)


def _replace(temporary: Path, target: Path, blame: Path | None = None) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(pause)
    try:
        temporary.replace(target)
    except PermissionError as error:
        cause = "The file is open in another program, or you have no permission to replace it."
        raise refusal(blame or target, cause, CLOSE_IT) from error


def _remove_abandoned_files(folder: Path) -> None:
    """Remove the old temporary files that a killed process left in the folder."""
    for temporary in folder.glob(_TEMPORARY_NAME.format("*")):
        with suppress(OSError):
            if time.time() - temporary.stat().st_ctime > _ABANDONED_AFTER:
                temporary.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        elsewhere = "write to another place with --out"
        if getattr(error, "winerror", None) in _IN_USE_ON_WINDOWS:
            cause, remedy = "The file is open in another program.", CLOSE_IT
        elif error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause, remedy = (
                "The disk is full, so nothing was written.",
                f"Make room, or {elsewhere}.",
            )
        elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            cause = "You have no permission to write in its folder."
            remedy = f"Copy the file to a folder of your own, or {elsewhere}."
        else:
            cause = f"The file could not be written ({error.strerror})."
            remedy = f"Check the path and the drive, or {elsewhere}."
        raise refusal(path, cause, remedy) from error
