"""Do from the command line what the buttons do."""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from xlmaint.cli import flags
from xlmaint.cli.console import err, out, print_json, print_problems, progress_bar
from xlmaint.cli.json_output import problems_json, result_json
from xlmaint.files.faults import refusal
from xlmaint.files.locks import sync_warning
from xlmaint.files.site_file import SiteFile
from xlmaint.problems import InputError
from xlmaint.tables.actions import Action, Outcome
from xlmaint.tables.mark_done import Choice
from xlmaint.tables.options import Options

_PURPOSES: dict[Action, str] = {
    "solve": "find the optimal long-term plan",
    "replan": "make the dated schedule",
    "done": "record work as done in History, and replan",
    "now": "list the jobs worth doing in a stop that has just begun",
    "fit": "estimate scale and shape from the history",
    "simulate": "compare what each policy would cost",
}


def add_commands(subparsers: flags.Subparsers) -> None:
    """Declare the commands `solve`, `replan`, `done`, `now`, `fit`, `simulate` and `check`."""
    parsers = {}
    for action, purpose in _PURPOSES.items():
        parsers[action] = parser = flags.add_command(subparsers, action, purpose)
        flags.add_input(parser)
        purpose = "write to this workbook, and leave the input alone"
        parser.add_argument("--out", type=Path, metavar="FILE", help=purpose)
        flags.add_settings(parser)
        parser.set_defaults(run=partial(_run, action))
    parsers["simulate"].add_argument(
        "--seed", type=flags.whole_number, default=0, metavar="N", help="picks the random futures"
    )
    _add_choice(parsers["done"])
    parsers["now"].add_argument("--hours", type=float, metavar="H", help="how long the stop lasts")
    parsers["now"].add_argument("--system", metavar="NAME", help="which has stopped (default: all)")

    check = flags.add_command(subparsers, "check", "list every problem in the input")
    flags.add_input(check)
    flags.add_settings(check)
    check.set_defaults(run=_check)


def report(outcome: Outcome, *, as_json: bool) -> None:
    """Print a result and its notes."""
    print_problems(outcome.notes)
    if as_json:
        print_json(result_json(outcome.result, outcome.notes))
    else:
        out.print(str(outcome.result))


def _add_choice(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group('what was done, besides what is marked under "Done on"')
    dated = partial(group.add_argument, type=flags.iso_date, metavar="DATE")
    dated("--occasion", help="the occasion's date in the Schedule")
    group.add_argument(
        "--component", nargs="+", action="extend", default=[], metavar="NAME", help="only these"
    )
    group.add_argument("--system", metavar="NAME", help="only this system's occasion")
    dated("--date", help="when it really happened (default: the occasion's date)")


def _run(action: Action, arguments: argparse.Namespace) -> int:
    file = SiteFile.open(arguments.input, arguments.out, dry_run=arguments.dry_run)
    if action == "done" and file.target is None and not arguments.dry_run:
        cause = "Work can be recorded only in an .xlsx or .xlsm workbook."
        raise refusal(arguments.input, cause, "Name one to write with --out.")
    chosen = _options(action, arguments)
    with progress_bar() as progress:
        outcome = file.perform(action, chosen, progress)
        backup = file.save(outcome, chosen)
    report(outcome, as_json=arguments.json)
    if file.target:
        kept = f" The file as it was is in {backup.name}." if backup else ""
        written = f"\nWritten to {file.target}.{kept}{sync_warning(file.target)}"
        (err if arguments.json else out).print(written)
    elif not (arguments.dry_run or arguments.json):
        err.print("\nNo file was written. Add --out plan.xlsx for a workbook.")
    return 0


def _options(action: Action, arguments: argparse.Namespace) -> Options:
    given = flags.options_of(arguments)
    if action == "simulate":
        return replace(given, seed=arguments.seed, workers=None)
    if action == "now":
        return replace(given, stop=(arguments.hours, arguments.system))
    if action != "done":
        return given
    choice = Choice(arguments.occasion, arguments.component, arguments.system, arguments.date)
    if choice == Choice(None, [], None, None):
        return given
    # "The next one" would be another visit each time that the command is repeated.
    if not (choice.occasion or (choice.components and choice.on)):
        remedy = "Give --occasion DATE, or --component NAME with --date DATE."
        raise refusal("xlmaint done", "It is not clear which visit is meant.", remedy)
    return replace(given, choice=choice)


def _check(arguments: argparse.Namespace) -> int:
    try:
        with progress_bar() as progress:
            file = SiteFile.open(arguments.input, None, dry_run=True)
            problems = file.check(flags.options_of(arguments), progress)
    except InputError as error:
        problems = error.problems
    print_problems(problems)
    failed = any(problem.severity == "error" for problem in problems)
    if arguments.json:
        print_json({"problems": problems_json(problems)})
    elif not failed:
        out.print("No errors." if problems else "No problems.")
    return 2 if failed else 0
