import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from tests.excel.computers import computer, files_in, installed
from xlmaint.excel import doctor
from xlmaint.excel.doctor import Finding, examine
from xlmaint.excel.installation import AddIn

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")
RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
DEFENDER = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
RULES = DEFENDER + r"\Windows Defender Exploit Guard\ASR\Rules"
EDITOR = r"HKEY_CURRENT_USER\Software\Microsoft\VBA\7.1\Common"
SECURITY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0\Excel\Security"


def faults(here, workbook=None):
    return {found.check: found.status for found in examine(here, workbook) if found.status != "ok"}


@pytest.fixture
def no_round_trip(monkeypatch):
    """It takes a second, and other tests make it."""
    monkeypatch.setattr(doctor, "_round_trip", lambda *_: Finding("hand-off", "ok", ""))


def test_a_sound_computer_answers_a_formula_and_is_left_as_it_was(tmp_path):
    here = installed(tmp_path, "linux")
    assert [(f.check, f.status) for f in examine(here)] == [("python", "ok"), ("hand-off", "ok")]
    assert set(files_in(tmp_path)) <= {".xlmaint/python.txt", ".xlmaint/resident.lock"}


def test_without_install_the_remedy_is_install(tmp_path):
    [finding] = examine(computer(tmp_path, "linux"))
    assert (finding.status, finding.remedy) == ("problem", "Run: xlmaint install")


def test_python_that_has_been_removed(tmp_path):
    assert faults(installed(tmp_path, "linux", python=tmp_path / "gone")) == {"python": "problem"}


@posix_only
@pytest.mark.parametrize(("beside", "check"), [("lib", "hand-off"), ("conda-meta", "conda")])
def test_python_that_cannot_load_the_package(tmp_path, beside, check):
    (tmp_path / beside).mkdir()
    python = tmp_path / "python"
    python.write_text("#!/bin/sh\nexit 1\n")
    python.chmod(0o700)
    assert faults(installed(tmp_path, "linux", python=python)) == {check: "problem"}


@posix_only
def test_a_folder_open_to_others(tmp_path):
    here = installed(tmp_path, "linux")
    here.folder.path.chmod(0o755)
    assert faults(here) == {"folder": "problem"}


@pytest.mark.usefixtures("no_round_trip")
class TestFieldFailures:
    def test_a_fresh_install_on_windows_has_none(self, tmp_path):
        assert faults(installed(tmp_path, "win32")) == {}

    def test_an_add_in_of_another_version(self, tmp_path):
        here = installed(tmp_path, "win32")
        AddIn.on(here).add_in_file.write_bytes(b"older")
        assert faults(here) == {"xlwings": "warning"}

    @pytest.mark.parametrize(
        ("line", "check"),
        [
            ('"INTERPRETER_WIN","python"', "xlwings python"),
            ('"SHOW CONSOLE","Faux"', "locale"),
            ('"ADD_WORKBOOK_TO_PYTHONPATH","True"', "onedrive"),
        ],
    )
    def test_settings_of_xlwings(self, tmp_path, line, check):
        here = installed(tmp_path, "win32")
        with AddIn.on(here).settings_file.open("a") as settings:
            settings.write(line)
        assert faults(here) == {check: "warning"}

    @pytest.mark.parametrize(
        ("registry", "expected"),
        [
            ({f"{RULES}\\{RULE}": "1"}, {"defender": "problem"}),
            ({f"{RULES}\\{RULE}": "2"}, {}),  # only audited
            ({DEFENDER + r"\Policy Manager\ASRRules": f"a=2|{RULE}=1"}, {"defender": "problem"}),
            ({f"{RULES}\\{RULE}": "6"}, {"defender": "warning"}),
            ({EDITOR + r"\BreakOnAllErrors": "1"}, {"vba": "problem"}),
            ({SECURITY + r"\VBAWarnings": "4"}, {"macros": "warning"}),
            ({SECURITY + r"\VBAWarnings": "2"}, {}),
        ],
    )
    def test_company_policy(self, tmp_path, registry, expected):
        assert faults(installed(tmp_path, "win32", registry)) == expected

    def test_defenders_remedy_knows_that_xlwings_starts_cmd(self, tmp_path):
        found = examine(installed(tmp_path, "win32", {f"{RULES}\\{RULE}": "1"}))
        assert any("cmd.exe" in each.remedy for each in found)

    def test_the_stores_python(self, tmp_path):
        (python := tmp_path / "WindowsApps" / "python.exe").parent.mkdir()
        python.touch()
        assert faults(installed(tmp_path, "win32", python=python)) == {"store": "warning"}

    def test_a_folder_that_an_administrator_made(self, tmp_path, monkeypatch):
        here = installed(tmp_path, "win32")
        monkeypatch.setattr(Path, "iterdir", Mock(side_effect=PermissionError))
        assert faults(here) == {"folder": "problem"}

    def test_a_user_name_outside_the_code_page(self, tmp_path):
        assert faults(installed(tmp_path / "泵", "win32", encoding="cp1252")) == {"path": "problem"}

    @posix_only
    def test_a_mac_is_told_of_the_permission_and_needs_the_add_in(self, tmp_path):
        here = installed(tmp_path, "darwin")
        assert faults(here) == {"automation": "warning", "container": "warning"}
        AddIn.on(here).add_in_file.unlink()
        assert faults(here)["xlwings"] == "problem"

    def test_a_mailed_workbook(self, tmp_path):
        here, workbook = installed(tmp_path, "linux"), tmp_path / "site.xlsm"
        workbook.touch()
        assert faults(here, workbook) == {}
        Path(f"{workbook}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
        assert "Unblock" in examine(here, workbook)[-1].remedy
