"""Read a file's bytes, and replace it so that either the old or the new one is always whole."""

import ctypes
import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from xlmaint.files.archive import MAX_FILE_BYTES, MEGABYTE
from xlmaint.files.faults import refusal
from xlmaint.files.locks import CLOSE_IT, check_not_open
from xlmaint.files.origin import mark_of, put_mark
from xlmaint.files.patience import patiently
from xlmaint.problems import InputError

_TEMPORARY_NAME = ".xlmaint-{}.tmp"
_ABANDONED_AFTER = 3600  # seconds
_IN_USE_ON_WINDOWS = (32, 33)
_COULD_NOT_MOVE = (1175, 1176, 1177)
_IGNORE_MERGE_ERRORS = 2


@dataclass(frozen=True)
class Snapshot:
    """A snapshot holds a file's bytes as they were read, and its Mark of the Web."""

    path: Path
    data: bytes = field(repr=False)
    mark: bytes = b""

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
            return cls(path, path.read_bytes(), mark_of(path))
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
    What is made from a mailed `original` is marked as mailed too, so its macros stay blocked.
    """
    check_writable(path)
    with _explained(path):
        target = _resolved(path)
        _remove_abandoned_files(target.parent)
        mark = (original.mark if original else b"") or mark_of(target)
        if not target.exists():
            _check_unchanged(path, target, original)
            with _temp_file(target, data, mark) as new:
                _in_use_refused(target, partial(new.replace, target))
            put_mark(target, mark)
            return None
        backup, old_mark = backup or backup_path(target), mark_of(target)
        with _temp_file(target, data, mark) as new:
            check_writable(path)
            _check_unchanged(path, target, original)
            with _earlier_one_kept_aside(backup, target):
                _swap(target, new, backup)
        put_mark(target, mark)
        put_mark(backup, old_mark)
        return backup


def _swap(target: Path, new: Path, backup: Path) -> None:
    """Put the new file in the target's place, and the old one in the backup's."""
    if sys.platform == "win32":
        _in_use_refused(target, partial(_replace_file, target, new, backup))
    else:
        with _temp_file(target, target.read_bytes()) as copy:
            shutil.copystat(target, copy)
            _in_use_refused(backup, partial(copy.replace, backup))
        _in_use_refused(target, partial(new.replace, target))


if sys.platform == "win32":

    def _replace_file(target: Path, new: Path, backup: Path) -> None:
        """Unlike a renaming, Windows' own replacing keeps who may read the file."""
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        names = (str(each) for each in (target, new, backup))
        if not kernel.ReplaceFileW(*names, _IGNORE_MERGE_ERRORS, None, None):
            code = ctypes.get_last_error()
            if backup.exists() and not target.exists():
                backup.replace(target)  # It got halfway.
            raise ctypes.WinError(_IN_USE_ON_WINDOWS[0] if code in _COULD_NOT_MOVE else code)


@contextmanager
def _earlier_one_kept_aside(backup: Path, target: Path) -> Iterator[None]:
    """A save that is refused must not cost the earlier backup either."""
    aside = backup.with_name(_TEMPORARY_NAME.format(secrets.token_hex(6)))
    if existed := backup.is_file():
        _in_use_refused(backup, partial(backup.replace, aside))
    try:
        yield
    except BaseException:
        # Without a target, the backup is all that is left of the workbook.
        with suppress(OSError):
            if target.exists():
                backup.unlink(missing_ok=True)
            if existed and not backup.exists():
                aside.replace(backup)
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
def _temp_file(target: Path, data: bytes, mark: bytes = b"") -> Iterator[Path]:
    """Yield a file of `data` beside the target, with its permissions. Remove it afterwards."""
    temporary = target.with_name(_TEMPORARY_NAME.format(secrets.token_hex(6)))
    try:
        with temporary.open("xb") as file:
            if target.exists():
                _copy_permissions(target, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if sys.platform == "win32":
            put_mark(temporary, mark)  # There it moves with the file, which is so never without.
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


def _in_use_refused(path: Path, step: Callable[[], object]) -> None:
    try:
        patiently(step)
    except PermissionError as error:
        cause = "The file is open in another program, or you have no permission to replace it."
        raise refusal(path, cause, CLOSE_IT) from error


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
