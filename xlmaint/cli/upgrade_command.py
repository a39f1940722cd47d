"""Move a workbook's inputs into the current template."""

import argparse
from pathlib import Path

from xlmaint.cli import flags
from xlmaint.cli.console import out, print_json, print_problems
from xlmaint.cli.json_output import problems_json
from xlmaint.files.faults import refusal
from xlmaint.files.reading import read_source
from xlmaint.files.saving import check_writable, save
from xlmaint.files.upgrade import path_for_original, upgraded
from xlmaint.tables.schema.layout import FORMAT


def add_commands(subparsers: flags.Subparsers) -> None:
    """Declare the command `upgrade`."""
    parser = flags.add_command(subparsers, "upgrade", "move inputs into the current template")
    parser.add_argument("file", metavar="FILE", type=Path, help="a workbook, or CSV input")
    purpose = "write to this workbook, and leave FILE alone; an .xlsm gets the buttons"
    parser.add_argument("--out", type=Path, metavar="FILE", help=purpose)
    parser.set_defaults(run=_upgrade)


def _upgrade(arguments: argparse.Namespace) -> int:
    source = read_source(arguments.file)
    if not (source.writable or arguments.out):
        cause = "Only an .xlsx or .xlsm workbook can be upgraded in place."
        raise refusal(arguments.file, cause, "Name a new workbook, as in --out Site.xlsm.")
    target: Path = arguments.out or arguments.file
    if not arguments.dry_run:
        check_writable(target)
    moved = upgraded(source, target)
    kept = None
    if not arguments.dry_run:
        kept = save(target, moved.data, original=source.snapshot, backup=path_for_original(target))
    print_problems(moved.notes)
    if arguments.json:
        print_json(
            {
                "file": None if arguments.dry_run else target,
                "original": kept,
                "format": FORMAT,
                "notes": problems_json(moved.notes),
            }
        )
    else:
        original = f" The file as it was is in {kept.name}." if kept else ""
        out.print(f"{flags.wrote(arguments)} {target} in format {FORMAT}.{original}")
    return 0
