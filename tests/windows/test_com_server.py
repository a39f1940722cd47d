"""xlwings' real COM server, in a process of its own, called from this one as Excel would."""

import os
import subprocess
import sys
import uuid
from pathlib import Path

import pytest

from tests.excel.messages import formula_request, request_text, value_of
from tests.excel.paper import COMPONENTS, COST_RATE
from tests.excel.test_version_1 import RECORDED
from tests.excel.xlwings_server import ENTRY
from xlmaint.excel.dispatch import answer
from xlmaint.excel.folder import Folder, Launcher, read_message


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    if sys.platform != "win32":
        pytest.skip("needs Windows, or Wine: python -m installer.prove")
    import pythoncom
    import pywintypes
    from win32com.client.dynamic import DumbDispatch

    home, name = tmp_path_factory.mktemp("Jörg van Müller"), f"{{{uuid.uuid4()}}}"
    Folder.in_home(home).set_up(Launcher("unused"))
    code = f"import xlwings.com_server as server; server.serve({name!r})"
    environment = os.environ | {"USERPROFILE": str(home), "PYTHONPATH": str(Path.cwd())}
    words = [sys.executable, "-u", "-c", code]
    process = subprocess.Popen(words, env=environment, stdout=subprocess.PIPE)
    try:
        # Under Wine, a call that comes before this breaks COM for every process.
        assert process.stdout.readline().startswith(b"xlwings server running")
        kind = pythoncom.CLSCTX_LOCAL_SERVER, pythoncom.IID_IDispatch
        server = DumbDispatch(pythoncom.CoCreateInstance(pywintypes.IID(name), None, *kind))
        server._FlagAsMethod("CallUDF")
        yield lambda function, *arguments: server.CallUDF(ENTRY, function, arguments)
    finally:
        process.kill()
        process.communicate()


def test_it_greets_and_answers(call):
    assert call("greet", "Excel") == "xlmaint"
    reply = call("answer", formula_request("MAINT_COST", COMPONENTS, 100))
    assert value_of(reply) == [[pytest.approx(COST_RATE)]]


@pytest.mark.parametrize("name", ["plan", "schedule", "fit", "why"])
def test_a_formula_of_the_first_release_gets_what_the_hand_off_gives(call, name):
    request = read_message(RECORDED / f"{name}.txt")
    assert call("answer", request) == answer(request)


def test_a_button_is_sent_on_to_the_hand_off(call):
    assert call("answer", request_text("button", "replan")) == ""


def test_an_imported_formula(call):
    assert call("MAINT_INTERVAL", 8.0, 2.0, 25.0, 100.0, "") == pytest.approx(4)
