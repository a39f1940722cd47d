"""Connect the spreadsheet program to Python, disconnect it, or find out what is wrong."""

import argparse
from dataclasses import asdict
from pathlib import Path

from rich.text import Text

from xlmaint.cli.console import out, print_json
from xlmaint.cli.flags import Subparsers, add_command
from xlmaint.excel.computer import Computer
from xlmaint.excel.installation import Step, install_steps, uninstall_steps
from xlmaint.problems import CellAddress, InputError, Problem

_DONE = {"write": "Wrote", "remove": "Removed", "keep": "Kept"}
_COLOURS = {"ok": "green", "warning": "yellow", "problem": "red"}


def add_commands(subparsers: Subparsers) -> None:
    """Declare the commands `install`, `uninstall` and `doctor`."""
    install = add_command(subparsers, "install", "connect Excel and LibreOffice to this Python")
    install.add_argument("--no-xlwings", action="store_true", help="leave out the xlwings add-in")
    install.set_defaults(run=_install)
    uninstall = add_command(subparsers, "uninstall", "take away what install put in place")
    uninstall.set_defaults(run=_uninstall)
    doctor = add_command(subparsers, "doctor", "find out why formulas or buttons do not work")
    doctor.add_argument("workbook", nargs="?", type=Path, help="a workbook to look at as well")
    doctor.set_defaults(run=_doctor)


def _install(arguments: argparse.Namespace) -> int:
    steps = install_steps(Computer.here(), xlwings=not arguments.no_xlwings)
    closing = "Ready. Restart Excel if it is open, open a workbook, and press Self-test on Start."
    return _carry_out(steps, arguments, closing)


def _uninstall(arguments: argparse.Namespace) -> int:
    closing = "Workbooks no longer reach Python. Their inputs and results are as they were."
    return _carry_out(uninstall_steps(Computer.here()), arguments, closing)


def _carry_out(steps: list[Step], arguments: argparse.Namespace, closing: str) -> int:
    if not arguments.dry_run:
        for step in steps:
            _run(step)
    if arguments.json:
        print_json({"steps": [{"action": step.action, "path": str(step.path)} for step in steps]})
        return 0
    for step in steps:
        verb = f"Would {step.action}" if arguments.dry_run else _DONE[step.action]
        out.print(Text(f"{verb} {step.path} ({step.why})"))
    out.print("Nothing was changed." if arguments.dry_run else closing)
    return 0


def _run(step: Step) -> None:
    try:
        step.run()
    except OSError as error:
        cause = f"Could not {step.action} this: {error.strerror}."
        problem = Problem(CellAddress(str(step.path)), cause, "Close Excel, and try again.")
        raise InputError([problem]) from error


def _doctor(arguments: argparse.Namespace) -> int:
    from xlmaint.excel.doctor import examine

    findings = examine(Computer.here(), arguments.workbook)
    if arguments.json:
        print_json({"checks": [asdict(finding) for finding in findings]})
    else:
        for finding in findings:
            status = (f"{finding.status:8}", _COLOURS[finding.status])
            out.print(Text.assemble(status, finding.detail))
            if finding.remedy:
                out.print(Text(" " * 8 + finding.remedy))
    return 2 if any(finding.status == "problem" for finding in findings) else 0
