import errno
import os
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.files.workbooks import refused, saved
from xlmaint.files import saving
from xlmaint.files.locks import sync_warning
from xlmaint.files.origin import came_from_outside, put_mark
from xlmaint.files.saving import Snapshot, check_writable, save

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files and limits")
by_renaming = pytest.mark.skipif(sys.platform == "win32", reason="tests/windows holds real files")
OLD, NEW = b"old workbook", b"new workbook"


@pytest.fixture
def path(tmp_path):
    folder = tmp_path / "Nordsjø plattform [泵]"
    folder.mkdir()
    return saved(folder, OLD, "Площадка 1.xlsm")


def contents(path):
    return {file.name: file.read_bytes() for file in path.parent.iterdir()}


def save_in_child(path, preparation):
    code = (
        "import os, resource, signal, sys\nfrom xlmaint.files.saving import save\n"
        f"{preparation}\nsave(sys.argv[1], b'n' * 100_000)"
    )
    return subprocess.run([sys.executable, "-B", "-c", code, path], capture_output=True, text=True)


def test_one_backup_is_kept_under_a_name_that_opens(path):
    save(path, NEW, original=Snapshot.take(path))
    backup = save(path, b"newest", original=Snapshot.take(path))
    assert backup.name == "Площадка 1.backup.xlsm"
    assert contents(path) == {path.name: b"newest", backup.name: NEW}


def test_a_new_file_needs_no_backup(path):
    assert save(path.with_name("out.xlsx"), NEW, original=Snapshot.take(path)) is None
    assert contents(path) == {path.name: OLD, "out.xlsx": NEW}


@posix_only
def test_permissions_are_kept_and_the_time_moves_on(path):
    path.chmod(0o640)
    os.utime(path, (1e9, 1e9))
    backup = save(path, NEW)
    assert [stat.S_IMODE(file.stat().st_mode) for file in (path, backup)] == [0o640, 0o640]
    assert backup.stat().st_mtime == 1e9 < path.stat().st_mtime


@posix_only
def test_a_symbolic_link_stays_one(path, tmp_path):
    link = tmp_path / "link.xlsm"
    link.symlink_to(path)
    save(link, NEW, original=Snapshot.take(link))
    assert link.is_symlink()
    assert path.read_bytes() == NEW


def test_a_read_only_file_is_left_alone(path):
    path.chmod(0o444)
    with refused("read-only"):
        save(path, NEW)
    assert contents(path) == {path.name: OLD}


def test_a_change_meanwhile_is_kept_even_with_the_same_size_and_time(path):
    original, status = Snapshot.take(path), path.stat()
    path.write_bytes(OLD.upper())
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    with refused("changed"):
        save(path, NEW, original=original)
    assert contents(path) == {path.name: OLD.upper()}


def test_a_file_moved_meanwhile_is_not_made_again(path):
    original = Snapshot.take(path)
    path.rename(path.with_name("moved.xlsm"))
    with refused("moved"):
        save(path, NEW, original=original)
    assert contents(path) == {"moved.xlsm": OLD}


@pytest.mark.parametrize(
    ("lock", "content", "cause"),
    [
        (".~lock.{}#", b",kari,pc7,21.12.2026 08:15,file:///x;", r"LibreOffice \(kari, since 21"),
        ("~${}", b"\x04Kari".ljust(55) + b"\x04\x00" + "Kåri".encode("utf-16-le"), r"Excel \(Kåri"),
        ("~${}", b"", r"open in Excel\."),
    ],
)
def test_an_open_file_is_left_alone_and_a_stale_lock_is_explained(
    path, monkeypatch, lock, content, cause
):
    monkeypatch.setattr(sys, "platform", "darwin")
    lock = saved(path.parent, content, lock.format(path.name))
    with refused(cause) as caught:
        save(path, NEW)
    assert f"delete the hidden file {lock.name}" in str(caught.value)
    assert contents(path) == {path.name: OLD, lock.name: content}


def test_windows_tells_a_stale_lock_of_excel_from_a_live_one(path, monkeypatch):
    saved(path.parent, b"", f"~${path.name}")
    monkeypatch.setattr(sys, "platform", "win32")
    check_writable(path)
    really_open = Path.open

    def held_by_excel(file, mode="r"):
        if file == path and "+" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return really_open(file, mode)

    monkeypatch.setattr(Path, "open", held_by_excel)
    with refused("open in Excel"):
        check_writable(path)


def hold(monkeypatch, path, times):
    """Refuse to replace `path` so many times, as Windows does while a program has it open."""
    replace, refusals = os.replace, iter(range(times))

    def sharing_violation(source, target):
        if Path(target) == path and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "The process cannot access the file")
        replace(source, target)

    monkeypatch.setattr(os, "replace", sharing_violation)
    monkeypatch.setattr(time, "sleep", lambda _: None)


@by_renaming
def test_a_file_that_windows_holds_is_left_whole(path, monkeypatch):
    hold(monkeypatch, path, times=99)
    with refused("open in another program"):
        save(path, NEW)
    assert set(contents(path).values()) == {OLD}


@by_renaming
def test_a_moment_in_the_hands_of_a_virus_scanner_is_waited_out(path, monkeypatch):
    hold(monkeypatch, path, times=2)
    save(path, NEW)
    assert path.read_bytes() == NEW


@by_renaming
@pytest.mark.parametrize("earlier", [{}, {"Площадка 1.backup.xlsm": b"older"}])
def test_a_refused_save_leaves_the_earlier_backup(path, monkeypatch, earlier):
    for name, data in earlier.items():
        saved(path.parent, data, name)
    hold(monkeypatch, path, times=99)
    with refused("The file is open"):
        save(path, NEW)
    assert contents(path) == {path.name: OLD, **earlier}


@by_renaming
def test_an_open_backup_is_named(path, monkeypatch):
    hold(monkeypatch, saving.backup_path(path), times=99)
    with refused(r"backup\.xlsm: The file is open"):
        save(path, NEW)
    assert contents(path) == {path.name: OLD}


@pytest.mark.parametrize("good_writes", [0, pytest.param(1, marks=by_renaming)])
@pytest.mark.parametrize(
    ("number", "cause"),
    [(errno.ENOSPC, "disk is full"), (errno.EROFS, "no permission"), (errno.EIO, "not be written")],
)
def test_a_failing_disk_changes_nothing(path, monkeypatch, good_writes, number, cause):
    backup = saved(path.parent, b"older", saving.backup_path(path).name)
    allowed = iter(range(good_writes))

    def flush(_):
        if next(allowed, None) is None:
            raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", flush)
    with refused(cause):
        save(path, NEW)
    assert contents(path) == {path.name: OLD, backup.name: b"older"}


@posix_only
def test_a_write_that_really_runs_out_of_room_changes_nothing(path):
    run = save_in_child(path, "resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))")
    assert "disk is full" in run.stderr
    assert contents(path) == {path.name: OLD}


@posix_only
@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("survived", [0, 1])
def test_a_kill_at_any_step_leaves_the_original_whole(path, monkeypatch, call, survived):
    steps = f"iter([os.{call}] * {survived} + [lambda *_: os.kill(os.getpid(), signal.SIGKILL)])"
    run = save_in_child(path, f"steps = {steps}\nos.{call} = lambda *given: next(steps)(*given)")
    assert run.returncode == -9
    assert path.read_bytes() == OLD

    tomorrow = time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    backup = save(path, NEW)
    assert contents(path) == {path.name: NEW, backup.name: OLD}


def test_impossible_targets_are_explained(path):
    with refused("folder does not exist"):
        save(path.parent / "nowhere" / "out.xlsx", NEW)
    with refused("is a folder"):
        save(path.parent, NEW)


@pytest.mark.parametrize("name", [None, "out.xlsm"])
def test_what_comes_of_a_mailed_file_stays_blocked(path, name):
    put_mark(path, b"[ZoneTransfer]\r\nZoneId=3\r\n")
    target = path.with_name(name or path.name)
    backup = save(target, NEW, original=Snapshot.take(path))
    assert all(map(came_from_outside, (path, target, backup or path)))


def test_a_file_in_onedrive_gets_a_word_of_warning(path, monkeypatch):
    monkeypatch.delenv("OneDrive", raising=False)
    assert sync_warning(path) == ""
    monkeypatch.setenv("OneDrive", str(path.parents[1]))
    assert "a colleague has it open" in sync_warning(path)
