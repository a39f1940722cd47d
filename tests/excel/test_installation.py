import os
import sys
from dataclasses import replace

import pytest

from tests.excel.computers import carry_out, computer, files_in, installed
from tests.excel.messages import wait_until
from xlmaint.excel.computer import python_of, start_resident
from xlmaint.excel.installation import AddIn, install_steps, uninstall_steps

PRIVATE = ".xlmaint/python.txt"
PLATFORMS = ("linux", "win32", "darwin")


@pytest.mark.parametrize("platform", PLATFORMS)
def test_install_is_safe_to_repeat_and_uninstall_leaves_no_file(tmp_path, platform):
    here = installed(tmp_path, platform)
    first = files_in(tmp_path)
    carry_out(install_steps(here))
    assert files_in(tmp_path) == first
    assert all(folder.is_private() for folder in here.folders)
    carry_out(uninstall_steps(here))
    assert files_in(tmp_path) == {}
    assert uninstall_steps(here) == []


@pytest.mark.parametrize("platform", PLATFORMS)
def test_listing_the_steps_changes_nothing(tmp_path, platform):
    assert install_steps(computer(tmp_path, platform))
    assert files_in(tmp_path) == {}


def test_windows_gets_the_add_in_and_a_python_without_a_window(tmp_path):
    scripts = tmp_path / "Jörg Müller" / "Scripts"
    scripts.mkdir(parents=True)
    (scripts / "pythonw.exe").touch()
    here = installed(tmp_path, "win32", python=scripts / "python.exe", encoding="cp1252")
    files = files_in(tmp_path)
    assert files["AppData/Roaming/Microsoft/Excel/XLSTART/xlwings.xlam"].startswith(b"PK")
    assert (
        f'"INTERPRETER_WIN","{here.python}"\r\n'.encode("cp1252") in files[".xlwings/xlwings.conf"]
    )
    assert python_of(here.folder.launcher().command) == scripts / "pythonw.exe"


def test_windows_gets_no_add_in_unless_it_is_asked_for_or_has_ours(tmp_path):
    here = installed(tmp_path, "win32", xlwings=None)
    assert (list(files_in(tmp_path)), here.folder.launcher().xlwings) == ([PRIVATE], False)
    for wanted in (True, None):
        carry_out(install_steps(here, xlwings=wanted))
        assert (AddIn.on(here).add_in_file.exists(), here.folder.launcher().xlwings) == (True, True)


def test_on_windows_the_folder_is_made_with_no_access_list_of_its_own(tmp_path, monkeypatch):
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode: modes.append(mode) or mkdir(path))
    monkeypatch.setattr(sys, "platform", "win32")
    installed(tmp_path, "win32", xlwings=False)
    assert modes == [0o777]


def test_a_mac_is_set_up_for_excel_and_for_libreoffice(tmp_path):
    installed(tmp_path, "darwin", xlwings=None)
    names = list(files_in(tmp_path))
    assert ".xlmaint/python.txt" in names
    assert "Library/Containers/com.microsoft.Excel/Data/.xlmaint/python.txt" in names
    assert any(name.endswith(".applescript") for name in names)


def test_installing_from_another_python_moves_everything_to_it(tmp_path):
    here = replace(installed(tmp_path, "win32"), python=tmp_path / "new" / "python.exe")
    carry_out(install_steps(here))
    assert python_of(here.folder.launcher().command) == here.python
    assert AddIn.on(here).settings()["INTERPRETER_WIN"] == str(here.python)


def test_someones_own_xlwings_is_left_as_it_is(tmp_path):
    here = computer(tmp_path, "win32")
    own = AddIn.on(here).settings_file
    own.parent.mkdir()
    own.write_text('"INTERPRETER_WIN","C:\\other\\python.exe"\n')
    before = files_in(tmp_path)
    carry_out(install_steps(here, xlwings=True))
    assert set(files_in(tmp_path)) == {*before, ".xlmaint/python.txt"}
    carry_out(uninstall_steps(here))
    assert files_in(tmp_path) == before


def test_settings_changed_since_install_survive_uninstall(tmp_path):
    here = installed(tmp_path, "win32")
    AddIn.on(here).settings_file.write_text('"UDF MODULES","mine"\n')
    carry_out(uninstall_steps(here))
    assert list(files_in(tmp_path)) == [".xlwings/xlwings.conf"]


def test_installing_without_xlwings_takes_our_add_in_away(tmp_path):
    here = installed(tmp_path, "win32")
    carry_out(install_steps(here, xlwings=False))
    assert all(name.startswith(".xlmaint/") for name in files_in(tmp_path))


def test_uninstall_ends_the_resident(tmp_path):
    here = installed(tmp_path, "linux")
    process = start_resident(sys.executable, tmp_path)
    try:
        wait_until(here.folder.running_file.exists)
        carry_out(uninstall_steps(here))
        assert process.wait(20) == 0
    finally:
        process.kill()
    assert not here.folder.path.exists()
