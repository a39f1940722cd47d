"""The hand-off from LibreOffice, when things go wrong."""

import math
import os
import random
import signal
import struct
import sys
import threading
import time
from pathlib import Path

import pytest

from tests.excel.messages import wait_until
from tests.excel.paper import COST_RATE
from tests.excel.planner import ERROR, result_rows, set_setting, spill, value, why
from xlmaint.excel import orders
from xlmaint.excel.folder import Folder, Launcher, read_message
from xlmaint.excel.request import read_request
from xlmaint.excel.resident import Limits, Resident
from xlmaint.tables.schema import layout

COST = "=MAINT_COST(Components.A:Z;100)"


@pytest.fixture
def office(office_in, request):
    return office_in(getattr(request, "param", "en-US"))


@pytest.fixture
def folder(office):
    """The office's private folder. Its launcher is put right afterwards."""
    folder = Folder.in_home(office.home)
    launcher = folder.launcher()
    yield folder
    if folder.launcher() != launcher:
        set_up(folder, launcher)


def set_up(folder, launcher):
    """As `install` does. A resident that is running leaves."""
    folder.set_up(launcher)
    wait_until(lambda: not folder.running_file.exists())


def resident_id(folder):
    return int(read_message(folder.running_file))


def kill_resident(folder):
    """It was started by this test's own LibreOffice, in this test's own folder."""
    killed = resident_id(folder)
    os.kill(killed, getattr(signal, "SIGKILL", signal.SIGTERM))
    return killed


def test_one_process_serves_two_workbooks_and_is_replaced_when_killed(office, open_book, folder):
    first, second = open_book(office), open_book(office)
    assert value(first, COST) == pytest.approx(COST_RATE)
    serving = resident_id(folder)
    set_setting(second, "Set-up cost", 1000)
    for book, multiple_of_c6 in ((second, 3), (first, 4)):
        assert book.click("Solve") == "Done."
        assert result_rows(book, layout.INTERVALS)[5]["Multiple"] == multiple_of_c6
    assert result_rows(second, layout.INTERVALS)[5]["Multiple"] == 3
    assert kill_resident(folder) == serving
    assert value(second, COST) == pytest.approx(COST_RATE)
    assert resident_id(folder) != serving
    wait_until(lambda: not [*folder.path.glob("formula-*"), *folder.path.glob("button-*")])


def test_a_process_killed_in_the_middle_of_a_button(office, open_book, folder):
    book = open_book(office)
    # A new process takes long enough over its imports to be caught at work.
    set_up(folder, folder.launcher())
    book.begin_click("Replan")
    wait_until(lambda: list(folder.path.glob("*.working")))
    killed = kill_resident(folder)
    assert book.outcome() == "Done."
    assert resident_id(folder) != killed


def test_a_new_installation_replaces_the_running_process(office, open_book, folder):
    book = open_book(office)
    value(book, COST)
    old = resident_id(folder)
    folder.set_up(folder.launcher())
    assert value(book, COST) == pytest.approx(COST_RATE)
    assert resident_id(folder) != old


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="reads Linux's /proc")
def test_the_process_has_no_socket_no_cell_text_and_no_xlwings(office, open_book, folder):
    value(open_book(office), COST)
    process = Path("/proc") / str(resident_id(folder))
    arguments = (process / "cmdline").read_text().split("\0")[1:-1]
    assert arguments == ["-E", "-P", "-m", "xlmaint.excel.resident"]
    assert not [fd for fd in (process / "fd").iterdir() if fd.is_socket()]
    assert "xlwings" not in (process / "maps").read_text()


def test_without_install_or_python_there_is_a_message_at_once(office, open_book, folder):
    book = open_book(office)
    folder.launcher_file.unlink()
    wait_until(lambda: not folder.running_file.exists())
    assert "xlmaint install" in book.click("Solve")
    assert "xlmaint install" in why(book, COST)
    folder.set_up(Launcher(f'"{office.home / "gone"}" -m x', patience=2))
    assert "xlmaint doctor" in book.click("Solve")
    assert not list(folder.path.glob("button-*"))


def test_a_python_that_never_answers_is_waited_for_only_once(office, open_book, folder):
    book, starts = open_book(office), office.home / "starts"
    script = office.home / "silent.py"
    script.write_text(f"open({str(starts)!r}, 'a').write('x')", "utf-8")
    set_up(folder, Launcher(f'"{sys.executable}" "{script}"', patience=3))
    assert value(book, COST) == ERROR
    time.sleep(0.5)
    started = starts.read_text()
    assert why(book, COST).startswith("Python did not answer.")
    assert starts.read_text() == started


@pytest.mark.parametrize("office", ["en-US", "de-DE"], indirect=True)
def test_every_digit_and_letter_makes_the_round_trip(office, open_book, folder):
    bits = random.Random(3).randbytes
    numbers = [each for _ in range(300) if math.isfinite(each := struct.unpack("d", bits(8))[0])]
    numbers += [0.1, -1 / 3, 1e9, 999_999_999.5, 1 - 2**-53, 5e-324, sys.float_info.max, 0.0]
    texts = ["007", " a ", "a\tb", "a\n\nb", "\\0041", "ſK\u2028\u2028", "😀" * 9000, "x" * 30_000]
    sent, received = [[cell] for cell in numbers + texts], []

    def echo(text, progress):
        received.extend(read_request(text).grids["0"].rows)
        return orders.reply_text(orders.value(received))

    book = open_book(office)
    set_up(folder, Launcher("replaced by the test's own resident"))
    threading.Thread(target=Resident(folder, Limits(), echo).serve, daemon=True).start()
    wait_until(folder.running_file.exists)
    book.add_sheet("Data")
    book.write("Data", "A1", sent)
    assert spill(book, "=MAINT_PLAN(Data.A:A;1)", len(sent), 1) == received == sent
