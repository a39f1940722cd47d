import json

import pytest

from xlmaint.cli import main


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


def test_a_dry_run_lists_the_files_and_writes_none(home, capsys):
    assert main(["install", "--dry-run", "--json"]) == 0
    first = json.loads(capsys.readouterr().out)["steps"][0]
    assert first == {"action": "write", "path": str(home / ".xlmaint" / "python.txt")}
    assert not list(home.iterdir())


def test_doctor_fails_before_install_and_after_uninstall_and_passes_between(home, capsys):
    assert main(["doctor"]) == 2
    assert "xlmaint install" in capsys.readouterr().out
    assert main(["install"]) == 0
    assert "Self-test" in capsys.readouterr().out
    assert main(["doctor", "--json"]) == 0
    checks = json.loads(capsys.readouterr().out)["checks"]
    assert {"check": "hand-off", "status": "ok"}.items() <= checks[1].items()
    assert main(["uninstall"]) == 0
    assert main(["doctor"]) == 2


def test_a_file_that_cannot_be_written_is_a_message(home, capsys):
    (home / ".xlmaint").write_text("in the way")
    assert main(["install"]) == 2
    assert "Could not write" in capsys.readouterr().err
