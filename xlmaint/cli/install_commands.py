"""Connect the spreadsheet program to Python, disconnect it, or find out what is wrong."""

import argparse
from dataclasses import asdict
from pathlib import Path

from rich.text import Text

from xlmaint.cli.console import out, print_json
from xlmaint.cli.flags import Subparsers, add_command, wrote
from xlmaint.excel.computer import Computer
from xlmaint.excel.installation import Step, install_steps, uninstall_steps
from xlmaint.files.saving import check_writable, save
from xlmaint.problems import CellAddress, InputError, Problem

_DONE = {"write": "Wrote", "remove": "Removed", "keep": "Kept"}
_COLOURS = {"ok": "green", "warning": "yellow", "problem": "red"}


def add_commands(subparsers: Subparsers) -> None:
    """Declare the commands `install`, `uninstall`, `doctor` and `trial`."""
    install = add_command(subparsers, "install", "connect Excel and LibreOffice to this Python")
    purpose = "add the xlwings add-in, and send formulas through it. A Mac gets it by default"
    install.add_argument("--xlwings", action=argparse.BooleanOptionalAction, help=purpose)
    install.set_defaults(run=_install)
    uninstall = add_command(subparsers, "uninstall", "take away what install put in place")
    uninstall.set_defaults(run=_uninstall)
    doctor = add_command(subparsers, "doctor", "find out why formulas or buttons do not work")
    doctor.add_argument("workbook", nargs="?", type=Path, help="a workbook to look at as well")
    doctor.set_defaults(run=_doctor)
    trial = add_command(subparsers, "trial", "drive Excel through every formula and button")
    purpose = "write the report here (default: xlmaint-trial.txt)"
    trial.add_argument("--out", type=Path, metavar="FILE", help=purpose)
    trial.set_defaults(run=_trial)


def _install(arguments: argparse.Namespace) -> int:
    steps = install_steps(Computer.here(), xlwings=arguments.xlwings)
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


def _trial(arguments: argparse.Namespace) -> int:
    from xlmaint.excel import trial

    path: Path = arguments.out or Path("xlmaint-trial.txt")
    if not arguments.dry_run:
        check_writable(path)
    with trial.in_excel() as spreadsheet:
        verdicts = trial.run(spreadsheet)
        report = trial.report(spreadsheet, verdicts)
    if not arguments.dry_run:
        save(path, report.encode())
    if arguments.json:
        print_json({"checks": [asdict(each) for each in verdicts]})
    else:
        out.print(Text(f"{report}{wrote(arguments)} {path}."))
    return 0 if all(each.passed for each in verdicts) else 2
