"""Files that Windows holds, and consoles as it has them."""

import contextlib
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.excel.messages import reply_to
from tests.files.workbooks import refused
from xlmaint.excel.folder import Folder, Launcher, write_message
from xlmaint.excel.resident import Limits, Resident
from xlmaint.files.origin import mark_of, put_mark
from xlmaint.files.saving import Snapshot, save
from xlmaint.files.templates import template_bytes

XLMAINT = [sys.executable, "-m", "xlmaint"]


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "Plattform Ø 泵.xlsm"
    path.write_bytes(template_bytes("paper", macros=True))
    return path


@contextlib.contextmanager
def held(path, *, shared=True):
    """Excel opens a workbook to read and write, and lets others only read it."""
    import win32file as windows

    access = windows.GENERIC_READ | windows.GENERIC_WRITE
    sharing = windows.FILE_SHARE_READ * shared
    handle = windows.CreateFile(str(path), access, sharing, None, windows.OPEN_EXISTING, 0, None)
    try:
        yield handle
    finally:
        handle.Close()


def files_beside(path):
    return {each.name: each.read_bytes() for each in path.parent.iterdir()}


def test_a_workbook_that_excel_holds_can_be_read_but_is_not_replaced(workbook):
    lock = workbook.with_name(f"~${workbook.name}")
    lock.write_bytes(b"\x04Anna")
    before = files_beside(workbook)
    with held(workbook):
        done = subprocess.run([*XLMAINT, "solve", workbook], capture_output=True)
        assert (done.returncode, b"open in Excel (Anna)" in done.stderr) == (2, True)
        assert files_beside(workbook) == before
        save(workbook.with_name("copy.xlsm"), Snapshot.take(workbook).data)
    assert save(workbook, b"new").read_bytes() == before[workbook.name]


def test_without_excels_lock_file_windows_itself_refuses(workbook, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    save(workbook, b"second")
    before = files_beside(workbook)
    with held(workbook), refused("open in another program"):
        save(workbook, b"third")
    assert files_beside(workbook) == before


def test_a_virus_scanner_that_holds_it_for_a_second_is_waited_for(workbook):
    with held(workbook) as handle:
        threading.Timer(1.5, handle.Close).start()
        save(workbook, b"new")
    assert workbook.read_bytes() == b"new"


def test_so_is_one_that_holds_a_reply(tmp_path):
    folder = Folder.in_home(tmp_path)
    folder.set_up(Launcher("unused"))
    call = folder.path / "formula-1.request"
    write_message(call, "hello")
    with contextlib.ExitStack() as scanner:

        def answer(text, progress):
            scanner.enter_context(held(folder.path / "formula-1.reply", shared=False))
            threading.Timer(1, scanner.close).start()
            return text.upper()

        write_message(call.with_suffix(".reply"), "an older reply")
        Resident(folder, Limits(idle=0.2), answer).serve()
    assert reply_to(call) == "HELLO"


def test_the_mark_of_the_web_moves_with_the_files(workbook):
    mark = b"[ZoneTransfer]\r\nZoneId=3\r\n"
    put_mark(workbook, mark)
    if mark_of(workbook) != mark:
        pytest.skip("this drive has no streams, as under Wine")
    backup = save(workbook, b"new", original=Snapshot.take(workbook))
    assert (mark_of(workbook), mark_of(backup)) == (mark, mark)


def test_a_reader_that_leaves_early_is_no_fault():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*XLMAINT, "install", "--dry-run", "--json"], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_command_needs_no_console(tmp_path):
    windowless = Path(sys.executable).with_name("pythonw.exe")
    words = [windowless, "-m", "xlmaint", "new", tmp_path / "Site.xlsm"]
    assert subprocess.run(words, creationflags=subprocess.DETACHED_PROCESS).returncode == 0


def test_a_name_that_the_code_page_lacks_stops_nothing(workbook):
    environment = os.environ | {"PYTHONIOENCODING": "cp850"}
    done = subprocess.run([*XLMAINT, "solve", workbook], capture_output=True, env=environment)
    assert (done.returncode, rb"\u6cf5" in done.stdout) == (0, True)
