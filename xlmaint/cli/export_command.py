"""Export the schedule for people and programs outside the workbook."""

import argparse
from datetime import UTC, datetime
from pathlib import Path

from xlmaint.cli import flags
from xlmaint.cli.console import out, print_json, print_problems, progress_bar
from xlmaint.cli.json_output import result_json
from xlmaint.files.exports import calendar, values_workbook, work_orders
from xlmaint.files.faults import refusal
from xlmaint.files.saving import Snapshot, check_writable, save
from xlmaint.files.site_file import SiteFile
from xlmaint.problems import CellAddress, Problem, note
from xlmaint.records import Site
from xlmaint.results.schedules import Schedule, visits_of
from xlmaint.wording import counted


def add_commands(subparsers: flags.Subparsers) -> None:
    """Declare the command `export`."""
    purpose = "write the schedule as a calendar, work orders or plain values"
    parser = flags.add_command(subparsers, "export", purpose)
    flags.add_input(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help=".ics, .csv or .xlsx"
    )
    purpose = "for .ics: keeps apart sites that share a calendar and component names"
    parser.add_argument("--site", default="", metavar="NAME", help=purpose)
    purpose = "for .csv: put no apostrophe before text that looks like a formula"
    parser.add_argument("--verbatim", action="store_true", help=purpose)
    flags.add_settings(parser)
    parser.set_defaults(run=_export)


def _export(arguments: argparse.Namespace) -> int:
    path: Path = arguments.out
    if path.suffix.lower() not in (".ics", ".csv", ".xlsx"):
        raise refusal(path, "This is no format for export.", "End the name in .ics, .csv or .xlsx.")
    flags.refuse_to_replace_input(path, [arguments.input])
    check_writable(path)
    file = SiteFile.open(arguments.input)
    with progress_bar() as progress:
        outcome = file.perform("replan", flags.options_of(arguments), progress)
    schedule = outcome.result
    assert isinstance(schedule, Schedule)
    if not arguments.dry_run:
        save(path, _content(schedule, outcome.site, arguments))
    notes = [*outcome.notes, *_differences(schedule)]
    print_problems(notes)
    if arguments.json:
        print_json(result_json(schedule, notes))
    else:
        visits = counted(len(visits_of(schedule)), "visit")
        out.print(f"{flags.wrote(arguments)} {visits} to {path}.")
    return 0


def _content(schedule: Schedule, site: Site, arguments: argparse.Namespace) -> bytes:
    path: Path = arguments.out
    match path.suffix.lower():
        case ".ics":
            previous = Snapshot.take(path).data if path.exists() else b""
            now = datetime.now(UTC)
            return calendar(schedule, site.history, site=arguments.site, previous=previous, now=now)
        case ".csv":
            return work_orders(schedule, verbatim=arguments.verbatim)
    return values_workbook(schedule)


def _differences(schedule: Schedule) -> list[Problem]:
    moved = sum(each.previous_date not in (None, on.date) for _, on, each in visits_of(schedule))
    dates = counted(moved, "date")
    cause = f"The export is planned afresh, and differs from this sheet in {dates}."
    return [note(CellAddress("Schedule"), cause, "Replan, so that they agree.")] if moved else []
