"""Write a workbook to start from."""

import argparse
from datetime import date
from pathlib import Path

from xlmaint.cli import flags
from xlmaint.cli.console import err, out, print_json
from xlmaint.cli.plan_commands import report
from xlmaint.files.faults import refusal
from xlmaint.files.saving import save
from xlmaint.files.site_file import inputs_of
from xlmaint.files.templates import EXAMPLES, new_workbook, template_bytes
from xlmaint.files.writing import keeps_macros, write_blocks
from xlmaint.results.schedules import Schedule
from xlmaint.tables.actions import perform


def add_commands(subparsers: flags.Subparsers) -> None:
    """Declare the commands `demo` and `new`."""
    demo = flags.add_command(subparsers, "demo", "write an example workbook, and plan it")
    demo.add_argument("--example", choices=EXAMPLES, default="paper", help="default: paper")
    demo.add_argument("--out", type=Path, metavar="FILE", help="default: xlmaint-demo.xlsm")
    flags.add_settings(demo)
    demo.set_defaults(run=_demo)

    new = flags.add_command(subparsers, "new", "write a fresh template")
    new.add_argument("file", metavar="FILE", type=Path, help=".xlsm, or .xlsx for no macros")
    new.add_argument("--example", choices=EXAMPLES, help="fill it with an example")
    new.set_defaults(run=_new)


def _new(arguments: argparse.Namespace) -> int:
    path: Path = arguments.file if arguments.file.suffix else Path(f"{arguments.file}.xlsm")
    data = _fresh(path, arguments.example)
    if not arguments.dry_run:
        save(path, data)
    if arguments.json:
        print_json({"file": None if arguments.dry_run else str(path)})
    else:
        out.print(f"{flags.wrote(arguments)} {path}. Open it, and begin on its Start sheet.")
    return 0


def _demo(arguments: argparse.Namespace) -> int:
    path: Path = arguments.out or _unused_name()
    data = _fresh(path, arguments.example)
    outcome = perform("replan", inputs_of(data), flags.options_of(arguments))
    if not arguments.dry_run:
        save(path, write_blocks(data, outcome.blocks, template=template_bytes(None, macros=False)))
    if not arguments.json and isinstance(outcome.result, Schedule):
        out.print(f"{outcome.result.plan}\n")
    report(outcome, as_json=arguments.json)
    if not arguments.dry_run:
        (err if arguments.json else out).print(f"\nThe workbook is {path.resolve()}")
    return 0


def _fresh(path: Path, example: str | None) -> bytes:
    macros = keeps_macros(path)
    if path.exists():
        raise refusal(path, "This file exists already, and was left alone.", "Choose another name.")
    return new_workbook(example, macros, date.today())


def _unused_name() -> Path:
    """Return a free name, since an earlier demo may hold a planner's edits by now."""
    path, number = Path("xlmaint-demo.xlsm"), 1
    while path.exists():
        number += 1
        path = Path(f"xlmaint-demo-{number}.xlsm")
    return path
