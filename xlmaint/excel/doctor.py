"""Find out why a workbook does not reach Python."""

import os
import subprocess
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Literal

from xlmaint.excel.computer import Computer, python_of, start_resident
from xlmaint.excel.folder import Folder, read_message, write_message
from xlmaint.excel.installation import WORKBOOK_ON_PATH, AddIn
from xlmaint.excel.wire import Record, read_records, write_records
from xlmaint.files.origin import came_from_outside

_INSTALL = "Run: xlmaint install"
_SWITCHES = ("SHOW CONSOLE", "USE UDF SERVER", "DEBUG UDFS")
_DEFENDER = r"HKEY_LOCAL_MACHINE\SOFTWARE\{}Microsoft\Windows Defender"
_DEFENDER_RULES = r"\Windows Defender Exploit Guard\ASR\Rules"
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_EXCEL_SECURITY = r"HKEY_CURRENT_USER\Software\{}Microsoft\Office\16.0\Excel\Security"
_VBA_EDITOR = r"HKEY_CURRENT_USER\Software\Microsoft\VBA\7.1\Common"
_BLOCK, _WARN = "1", "6"
_BY_POLICY_OR_USER = ("Policies\\", "")
_SIGNED_ONLY_OR_NONE = ("3", "4")


@dataclass(frozen=True)
class Finding:
    """A finding is the result of one check. A problem stops formulas and buttons; a warning may."""

    check: str
    status: Literal["ok", "warning", "problem"]
    detail: str
    remedy: str = ""


_Findings = Iterator[Finding]


def examine(computer: Computer, workbook: Path | None = None) -> list[Finding]:
    """Run every check that applies to this computer, and to the workbook if one is given."""
    findings = [found for folder in computer.folders for found in _check_hand_off(computer, folder)]
    if add_in := AddIn.on(computer):
        findings += _check_add_in(add_in)
    if computer.platform == "win32":
        findings += _check_windows(computer)
    if computer.has_mac_excel:
        findings += _check_mac(computer)
    if workbook:
        findings.append(_check_workbook(workbook))
    return findings


def _check_hand_off(computer: Computer, folder: Folder) -> _Findings:
    if folder.is_locked_out():
        remedy = "Delete it as an administrator. Then, as yourself, run: xlmaint install"
        yield Finding("folder", "problem", f"You may not enter {folder.path}.", remedy)
        return
    launcher = folder.launcher()
    if launcher is None:
        yield Finding(
            "set-up", "problem", f"{folder.launcher_file} is missing or damaged.", _INSTALL
        )
        return
    python = python_of(launcher.command)
    if not python.is_file():
        yield Finding("python", "problem", f"{python} has been moved or removed.", _INSTALL)
        return
    if launcher.command == computer.resident_command:
        yield Finding("python", "ok", f"Workbooks use {python}.")
    else:
        yield Finding("python", "warning", f"Workbooks use another Python, {python}.", _INSTALL)
    if folder.is_private():
        yield _round_trip(folder, python, launcher.patience)
    else:
        yield Finding("folder", "problem", f"Other users can reach {folder.path}.", _INSTALL)


def _round_trip(folder: Folder, python: Path, patience: float) -> Finding:
    if any(record.keyword == "value" for record in _ask_for_an_interval(folder, python, patience)):
        return Finding("hand-off", "ok", f"Python answered a formula through {folder.path}.")
    detail = f"Python did not answer a formula. {folder.log_file} may say why."
    if any((parent / "conda-meta").is_dir() for parent in python.parents[:2]):
        remedy = "A spreadsheet does not activate conda, so its libraries may not be found. "
        return Finding("conda", "problem", detail, remedy + "Install xlmaint in a plain Python.")
    return Finding("hand-off", "problem", detail, f"Install xlmaint in {python} again.")


def _ask_for_an_interval(folder: Folder, python: Path, patience: float) -> list[Record]:
    """Call a formula as a workbook does, and so without the terminal's PATH."""
    request = [
        Record("xlmaint", [1]),
        Record("call", ["formula", "MAINT_INTERVAL", "-", "-", False]),
    ]
    for position, number in enumerate((8, 2, 100, 100)):
        request += [Record("grid", [str(position), "", 0, 0, False]), Record("row", [number])]
    call = folder.path / f"formula-{uuid.uuid4().hex}.request"
    write_message(call, write_records([*request, Record("end")]))
    resident = start_resident(python, folder.path.parent, PATH=os.defpath)
    reply = call.with_suffix(".reply")
    deadline = time.monotonic() + patience
    try:
        while not reply.exists() and time.monotonic() < deadline and not resident.poll():
            time.sleep(0.02)
        return read_records(read_message(reply)) if reply.exists() else []
    finally:
        call.unlink(missing_ok=True)
        reply.unlink(missing_ok=True)
        _stop_resident(resident, folder)


def _stop_resident(resident: "subprocess.Popen[bytes]", folder: Folder) -> None:
    """Stop the resident, which on Windows would hold the files that an upgrade must replace."""
    folder.launcher_file.touch()
    try:
        resident.wait(3)
    except subprocess.TimeoutExpired:
        resident.kill()
        resident.wait()


def _check_add_in(add_in: AddIn) -> _Findings:
    if not add_in.add_in_file.exists():
        if add_in.computer.platform == "darwin":
            yield Finding("xlwings", "problem", "Excel for Mac needs the xlwings add-in.", _INSTALL)
        else:
            yield Finding("xlwings", "ok", "There is no xlwings add-in, so the hand-off is used.")
        return
    version = metadata.version("xlwings")
    files = add_in.files()
    del files[add_in.settings_file]
    if all(path.exists() and path.read_bytes() == content for path, content in files.items()):
        yield Finding("xlwings", "ok", f"The add-in is that of the package, {version}.")
    else:
        detail = f"The add-in is not that of the xlwings package, {version}."
        remedy = f"Close Excel. {_INSTALL} (for an add-in of your own: xlwings addin install)"
        yield Finding("xlwings", "warning", detail, remedy)
    yield from _check_add_in_settings(add_in)
    if add_in.computer.platform == "win32":
        detail = "A workbook of format 1 shows a VBA error if the add-in cannot start Python."
        remedy = "Run xlmaint upgrade on it, or: xlmaint install --no-xlwings"
        yield Finding("old workbooks", "ok", detail, remedy)


def _check_add_in_settings(add_in: AddIn) -> _Findings:
    settings, file = add_in.settings(), add_in.settings_file
    python = settings.get(add_in.interpreter_key) or settings.get("INTERPRETER")
    if python != str(add_in.computer.python):
        detail = f"xlwings starts {python or 'whichever Python it finds'}, which may lack xlmaint."
        remedy = f"In {file}, set {add_in.interpreter_key} to {add_in.computer.python}."
        yield Finding("xlwings python", "warning", detail, remedy)
    for name in _SWITCHES:
        if settings.get(name, "false").lower() not in ("true", "false"):
            detail = f"xlwings cannot read {settings[name]!r} as the value of {name}."
            yield Finding(
                "locale", "warning", detail, f"In {file}, write True or False, in English."
            )
    if settings.get(WORKBOOK_ON_PATH, "true").lower() != "false":
        detail = "xlwings looks for each workbook's folder, and may fail on OneDrive or SharePoint."
        yield Finding("onedrive", "warning", detail, f"In {file}, set {WORKBOOK_ON_PATH} to false.")


def _check_windows(computer: Computer) -> _Findings:
    yield from _check_defender(computer)
    if computer.registry(_VBA_EDITOR, "BreakOnAllErrors") == "1":
        detail = "The VBA editor is set to Break on All Errors, even those that are expected."
        remedy = "In the editor (Alt+F11), choose Tools > Options > Break on Unhandled Errors."
        yield Finding("vba", "problem", detail, remedy)
    if "WindowsApps" in computer.python.parts:
        detail = "The Store's Python writes to a copy of AppData, where Excel finds no add-in."
        yield Finding("store", "warning", detail, "Use xlmaint-setup.exe, or python.org's Python.")
    keys = (_EXCEL_SECURITY.format(origin) for origin in _BY_POLICY_OR_USER)
    level = next(filter(None, (computer.registry(key, "VBAWarnings") for key in keys)), None)
    if level in _SIGNED_ONLY_OR_NONE:
        remedy = "Keep the workbook in a Trusted Location (File > Options > Trust Center)."
        yield Finding("macros", "warning", "Excel is set to run no unsigned macros.", remedy)
    for path in (computer.home, computer.python):
        if not computer.vba_can_name(path):
            detail = f"VBA cannot spell {path} in this computer's language."
            remedy = "In Windows' Region settings, set the language for non-Unicode programs."
            yield Finding("path", "problem", detail, remedy)


def _check_defender(computer: Computer) -> _Findings:
    """Group Policy, a local setting or Intune can stop Office from starting programs."""
    keys = [_DEFENDER.format(origin) for origin in _BY_POLICY_OR_USER]
    modes = {computer.registry(key + _DEFENDER_RULES, _NO_CHILD_PROCESSES) for key in keys}
    managed = (computer.registry(keys[0] + r"\Policy Manager", "ASRRules") or "").lower()
    modes |= {mode for mode in (_BLOCK, _WARN) if f"{_NO_CHILD_PROCESSES}={mode}" in managed}
    if modes & {_BLOCK, _WARN}:
        detail = "Microsoft Defender stops Office from starting other programs"
        remedy = (
            f"Ask IT to exempt {computer.python.parent} from the rule {_NO_CHILD_PROCESSES}. Do "
            "without the xlwings add-in, which starts cmd.exe first: xlmaint install --no-xlwings. "
            "The commands work meanwhile."
        )
        if _BLOCK in modes:
            yield Finding("defender", "problem", f"{detail}.", remedy)
        else:
            yield Finding("defender", "warning", f"{detail}, until you choose Unblock.", remedy)


def _check_mac(computer: Computer) -> _Findings:
    if " " in str(computer.python):
        detail = f"xlwings cannot start {computer.python}, as its path has a space."
        yield Finding("path", "problem", detail, "Install xlmaint in a folder without spaces.")
    detail = "From macOS 14 on, it asks whether Python may reach data of other apps, such as Excel."
    yield Finding("container", "warning", detail, "Allow that: the workbook's calls lie there.")
    detail = "macOS asks once before Excel and Python may work together. That cannot be read here."
    remedy = "If it was refused, allow it in System Settings > Privacy & Security > Automation."
    yield Finding("automation", "warning", detail, remedy)


def _check_workbook(path: Path) -> Finding:
    if not path.is_file():
        return Finding("workbook", "problem", f"There is no file {path}.", "Check its name.")
    if path.suffix.lower() not in (".xlsm", ".xlsb"):
        remedy = "For buttons and formulas, move it into an .xlsm with `xlmaint upgrade`."
        return Finding("workbook", "problem", f"{path.name} can hold no macros.", remedy)
    if came_from_outside(path):
        detail = f"{path.name} came by mail or download, so Excel blocks its macros."
        remedy = "Close it. Right-click the file, choose Properties, and tick Unblock."
        return Finding("workbook", "problem", detail, remedy)
    return Finding("workbook", "ok", f"{path.name} is not marked as blocked.")
