import os
import sys
import threading
import time
from pathlib import Path
from unittest.mock import Mock

import pytest

from tests.excel.messages import formula_request, reply_to, value_of, wait_until
from xlmaint.excel import resident
from xlmaint.excel.computer import start_resident
from xlmaint.excel.folder import Folder, Launcher, read_message, write_message
from xlmaint.excel.resident import Limits, Resident


@pytest.fixture
def folder(tmp_path):
    folder = Folder.in_home(tmp_path)
    folder.set_up(Launcher("unused"))
    return folder


@pytest.fixture
def serve(folder):
    """Runs residents in threads, with an `answer` of the test's own."""
    threads = []

    def start(answer=lambda text, progress: text.upper(), **limits):
        serving = Resident(folder, Limits(**limits), answer)
        threads.append(threading.Thread(target=serving.serve, daemon=True))
        threads[-1].start()
        return threads[-1]

    yield start
    folder.launcher_file.unlink(missing_ok=True)
    for thread in threads:
        thread.join(10)


def post(folder, name, text="hello"):
    write_message(folder.path / name, text)
    return folder.path / name


def ends(thread):
    thread.join(20)
    return not thread.is_alive()


def test_a_request_is_answered_and_only_the_reply_is_left(folder, serve):
    serve()
    assert reply_to(post(folder, "formula-1.request")) == "HELLO"
    wait_until(lambda: [path.name for path in folder.path.glob("formula*")] == ["formula-1.reply"])


def test_long_lines_are_folded_for_libreoffice_and_read_whole(folder):
    text = "row\t" + "\\6CF5" * 20_000
    path = post(folder, "formula-1.reply", text)
    assert max(map(len, path.read_bytes().split(b"\r\n"))) < 65_000
    assert read_message(path) == text


def test_it_ends_when_idle(folder, serve):
    assert ends(serve(idle=0.2))
    assert not folder.running_file.exists()


def test_a_second_resident_leaves_and_the_first_goes_on(folder, serve):
    serve()
    wait_until(folder.running_file.exists)
    assert ends(serve(lambda text, progress: "second"))
    assert folder.running_file.exists()
    assert reply_to(post(folder, "formula-1.request")) == "HELLO"


def test_a_stale_lock_and_marker_stop_nothing(folder, serve):
    folder.lock_file.write_text("999999")
    folder.running_file.write_text("999999")
    serve()
    assert reply_to(post(folder, "formula-1.request")) == "HELLO"


def test_long_work_shows_progress_and_holds_up_no_other_workbook(folder, serve):
    release = threading.Event()

    def answer(text, progress):
        if text == "slow":
            progress("Simulating", 0.5)
            release.wait(60)
        return text

    serve(answer)
    slow = post(folder, "button-1.request", "slow")
    news = slow.with_suffix(".progress")
    wait_until(news.exists)
    first = read_message(news)
    assert "Simulating (50%)" in first
    wait_until(lambda: read_message(news) != first)
    assert reply_to(post(folder, "formula-2.request", "quick")) == "quick"
    release.set()
    assert reply_to(slow) == "slow"


def test_work_stops_when_the_workbook_gives_up(folder, serve):
    steps = []

    def answer(text, progress):
        for step in range(100):
            progress("Simulating", step / 100)
            steps.append(step)
            if step == 3:
                (folder.path / "button-1.working").unlink()
        return text

    call = post(folder, "button-1.request")
    assert ends(serve(answer, idle=0.2))
    assert steps == [0, 1, 2, 3]
    assert not call.with_suffix(".reply").exists()


def test_work_that_never_ends_gets_a_message_and_ends_the_resident(folder, serve):
    release = threading.Event()
    thread = serve(lambda text, progress: release.wait(60), formula=0.1)
    assert "was stopped" in reply_to(post(folder, "formula-1.request"))
    assert ends(thread)
    release.set()


def test_a_call_left_by_a_killed_resident_is_tried_once_more(folder, serve):
    once, twice = post(folder, "button-1.working"), post(folder, "button-2.retrying")
    old = post(folder, "button-3.working")
    os.utime(old, (0, time.time() - 86400))
    serve()
    assert reply_to(once) == "HELLO"
    assert "stopped twice" in reply_to(twice)
    assert not list(folder.path.glob("button-3*"))


def test_after_an_upgrade_it_leaves_new_requests_to_its_successor(folder, serve, monkeypatch):
    package = folder.path.parent / "__init__.py"
    package.touch()
    monkeypatch.setattr("xlmaint.__file__", str(package))
    old = serve(lambda text, progress: "old")
    assert reply_to(post(folder, "formula-1.request")) == "old"
    os.utime(package, (0, time.time() + 5))
    time.sleep(0.2)
    call = post(folder, "formula-2.request")
    assert ends(old)
    serve(lambda text, progress: "new")
    assert reply_to(call) == "new"


def test_the_real_process_takes_no_module_from_the_host_or_its_folder(folder, monkeypatch):
    home = folder.path.parent
    (home / "numpy.py").write_text("raise SystemExit('a mailed module ran')")
    monkeypatch.chdir(home)
    process = start_resident(sys.executable, home, PYTHONPATH=str(home), PYTHONHOME=str(home))
    try:
        call = post(folder, "formula-1.request", formula_request("MAINT_INTERVAL", 8, 2, 25, 100))
        assert value_of(reply_to(call)) == [[pytest.approx(8 * (25 / 100) ** 0.5)]]
        folder.launcher_file.unlink()
        assert process.wait(20) == 0
    finally:
        process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_a_folder_that_others_can_use_is_not_served(folder):
    folder.path.chmod(0o777)
    call = post(folder, "formula-1.request")
    assert start_resident(sys.executable, folder.path.parent).wait(60) == 0
    assert call.exists()
    assert "xlmaint install" in folder.log_file.read_text()


@pytest.mark.parametrize(
    ("step", "ending"), [("replace", ".reply.draft"), ("read_text", ".working")]
)
def test_a_file_that_a_virus_scanner_holds_loses_no_answer(
    folder, serve, monkeypatch, step, ending
):
    real, refusals = getattr(Path, step), iter(range(3))

    def held(path, *arguments):
        if path.name.endswith(ending) and next(refusals, None) is not None:
            raise PermissionError
        return real(path, *arguments)

    monkeypatch.setattr(Path, step, held)
    serve()
    assert reply_to(post(folder, "formula-1.request")) == "HELLO"
    assert next(refusals, None) is None


def test_a_night_with_the_lid_closed_does_not_count_as_work(folder, serve, monkeypatch):
    clock, slept = time.monotonic, []

    def answer(text, progress):
        slept.append(8 * 3600)
        time.sleep(0.3)
        return text

    monkeypatch.setattr(resident, "time", Mock(wraps=time, monotonic=lambda: clock() + sum(slept)))
    serve(answer)
    assert reply_to(post(folder, "button-1.request")) == "hello"
