"""Prove the installer in a fresh Wine prefix: `python -m installer.prove [SETUP]`.

It installs, plans, runs the tests that depend on Windows, upgrades and uninstalls. Wine is not
Windows: it has no Excel, no access lists, and no Mark of the Web.
"""

import re
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path

from installer.build import ROOT, add_packages
from installer.wine import Wine, fresh_wine, spelt
from xlmaint.files.reading import read_book
from xlmaint.tables.schema import layout

ON_WINDOWS = (
    *("tests/windows", "tests/files/test_saving.py", "tests/cli/test_install_commands.py"),
    *("tests/excel/test_resident.py", "tests/excel/test_installation.py"),
    *("tests/excel/test_doctor.py", "tests/excel/test_entry.py", "tests/planning/test_parallel.py"),
)
_FOR_TESTS = ("pytest", "hypothesis", "xlwt")
_RIGHT_CLICK = r"Software\Classes\SystemFileAssociations\{}\shell\xlmaint"
_UNINSTALL = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\xlmaint"
_STARTED = time.monotonic()


def confirm(what: str, holds: object, printed: str = "") -> None:
    print(
        f"{time.monotonic() - _STARTED:4.0f} s  {'ok    ' if holds else 'FAILED'} {what}",
        flush=True,
    )
    if not holds:
        raise SystemExit(printed or 1)


def soon(holds: Callable[[], object], seconds: float = 90) -> bool:
    deadline = time.monotonic() + seconds
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.2)
    return bool(holds())


class Proof:
    def __init__(self, wine: Wine, setup: Path) -> None:
        self.wine, self.setup = wine, setup
        self.folder = wine.home / "AppData/Local/Programs/xlmaint"
        self.menu = wine.home / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/xlmaint"
        self.private, self.workbook = wine.home / ".xlmaint", self.folder / "Site 泵.xlsx"

    @property
    def python(self) -> Path:
        (folder,) = self.folder.glob("xlmaint-python-*")
        return folder / "python.exe"

    def command(self, *words: str) -> str:
        done = self.wine.run(self.python, "-E", "-P", "-m", "xlmaint", *words, cwd=self.folder)
        confirm(f"xlmaint {words[0]}", done.returncode == 0, done.stdout)
        return done.stdout

    def install(self) -> None:
        confirm("A silent installation", self.wine.run(self.setup, "/S").returncode == 0)
        entries = " ".join(each.stem for each in self.menu.glob("*.lnk"))
        wanted = ("new workbook", "offshore", "fleet", "paper", "manual", "doctor")
        confirm("The Start menu", all(each in entries for each in wanted), entries)
        confirm("The manual", (self.folder / "xlmaint-manual/docs/first-plan.html").exists())
        licences = (self.folder / "licences.txt").read_text("utf-8")
        packages = (p.name.split("-")[0] for p in self.python.parent.glob("Lib/*/*.dist-info"))
        named = set(re.findall(r"=\n\n(\S+) ", licences.lower().replace("-", "_")))
        confirm("The licences", {"python", "tk", *(each.lower() for each in packages)} <= named)
        done = self.wine.run("cmd", "/c", "xlmaint.cmd", "--version", cwd=self.folder)
        confirm("The command in a prompt", done.stdout.startswith("xlmaint "), done.stdout)

    def plan(self) -> None:
        confirm("The paper's plan", "every 11.61 weeks" in self.command("demo"))
        confirm("A formula's round trip", "Python answered a formula" in self.command("doctor"))
        shutil.copy(ROOT / "workbook_templates/paper.xlsx", self.workbook)

    def right_click(self) -> None:
        keys = [self.wine.registry(_RIGHT_CLICK.format(each)) or "" for each in (".xlsm", ".xlsx")]
        confirm("Explorer's menu", all("Replan with xlmaint" in each for each in keys))
        line = re.search(r'@=""(.*)" (.*) "%1""', keys[1])
        assert line, keys[1]
        # Wine has no spreadsheet program, so a stand-in shows that the workbook is opened.
        opened = self.folder.parent / "opened"
        classes = {".xlsx": "Sheet", r"Sheet\shell\open\command": f'cmd /c md "{spelt(opened)}"'}
        for key, value in classes.items():
            self.wine.run("reg", "add", f"HKCR\\{key}", "/ve", "/d", value, "/f")
        before = self._made()
        done = self.wine.run(line[1], *line[2].split(), spelt(self.workbook), seconds=120)
        confirm("Replan with xlmaint", done.returncode == 0 and self._made() != before)
        confirm("It opens the result", soon(opened.exists, 20))

    def _made(self) -> object:
        spot = layout.HEADLINES[layout.SCHEDULE]
        return layout.cell_at(read_book(self.workbook)[spot.sheet], spot.row, spot.column + 1)

    def run_tests(self) -> None:
        add_packages(packages := self.wine.prefix.parent / "for tests", *_FOR_TESTS)
        pytest = ["-m", "pytest", "-q", "-p", "no:cacheprovider", *ON_WINDOWS]
        done = self.wine.run(
            self.python, *pytest, cwd=ROOT, seconds=900, PYTHONPATH=spelt(packages)
        )
        confirm(f"Tests: {done.stdout.strip().splitlines()[-1]}", done.returncode == 0, done.stdout)

    def upgrade(self) -> None:
        old, running = self.python, self.private / "running.txt"
        resident = self.wine.start(old.with_name("pythonw.exe"), "-m", "xlmaint.excel.resident")
        confirm("A resident process runs", soon(running.exists))
        confirm("An upgrade meanwhile", self.wine.run(self.setup, "/S").returncode == 0)
        confirm("The old Python has gone", resident.wait(30) == 0 and not old.parent.exists())
        confirm("The new one answers", self.python.parent.name in self.command("doctor"))

    def uninstall(self) -> None:
        workbooks = {path: path.read_bytes() for path in self.folder.glob("*.xls?")}
        self.wine.start(self.python.with_name("pythonw.exe"), "-m", "xlmaint.excel.resident")
        confirm("A resident process runs", soon((self.private / "running.txt").exists))
        self.wine.run(self.folder / "uninstall.exe", "/S")
        keys = _UNINSTALL, *map(_RIGHT_CLICK.format, (".xlsm", ".xlsx"))
        confirm("A silent uninstallation", soon(lambda: not any(map(self.wine.registry, keys))))
        left = {path: path.is_file() and path.read_bytes() for path in self.folder.iterdir()}
        confirm("Only the workbooks are left", workbooks and left == workbooks, str([*left]))
        confirm("No menu and no private folder", not (self.menu.exists() or self.private.exists()))


def main(setup: Path = ROOT / "dist/xlmaint-setup.exe") -> None:
    with fresh_wine() as wine:
        proof = Proof(wine, Path(setup).resolve())
        proof.install()
        proof.plan()
        proof.right_click()
        proof.run_tests()
        proof.upgrade()
        proof.uninstall()


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
