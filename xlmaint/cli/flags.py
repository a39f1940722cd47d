"""Declare and read the flags that several commands share."""

import argparse
import contextlib
import sys
from collections.abc import Callable, Iterable
from datetime import date
from pathlib import Path
from typing import TypeAlias

from xlmaint.files.faults import refusal
from xlmaint.files.reading import read_book
from xlmaint.planning.policies import POLICIES, policy_name
from xlmaint.problems import InputError
from xlmaint.tables.options import Options
from xlmaint.tables.read.sheets import names_of
from xlmaint.tables.schema.inputs import COMPONENTS, SHEETS

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(subparsers: Subparsers, name: str, purpose: str) -> argparse.ArgumentParser:
    """Add a command, with the flags that every command has."""
    parser = subparsers.add_parser(
        name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}."
    )
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")
    parser.add_argument("--dry-run", action="store_true", help="write no file")
    return parser


def add_input(parser: argparse.ArgumentParser) -> None:
    """Add the argument that names the site."""
    purpose = "a workbook, a folder of CSV files, or one table of components"
    parser.add_argument("input", metavar="INPUT", type=Path, help=purpose)


def add_settings(parser: argparse.ArgumentParser) -> None:
    """Add the flags that replace settings."""
    group = parser.add_argument_group("in place of the settings")
    group.add_argument("--today", type=iso_date, metavar="DATE", help="the date to plan from")
    group.add_argument("--setup-cost", type=_cost, metavar="COST", help="the cost of an occasion")
    group.add_argument("--policy", type=policy_name, choices=POLICIES, help="how to replan")


def options_of(arguments: argparse.Namespace) -> Options:
    """Return the settings that the flags replace."""
    return Options(arguments.today, arguments.setup_cost, arguments.policy)


def wrote(arguments: argparse.Namespace) -> str:
    """Return the verb for a file that was written, or would be but for a dry run."""
    return "Would write" if arguments.dry_run else "Wrote"


def refuse_to_replace_input(out: Path, inputs: Iterable[Path]) -> None:
    """Raise InputError if output that holds none of the input would overwrite some of it."""
    is_table = out.suffix.lower() == ".csv" and any(names_of(each, [out.stem]) for each in SHEETS)
    remedy, taken = "Choose another name.", {path.resolve() for path in inputs}
    if out.resolve() in taken or (is_table and out.resolve().parent in taken):
        raise refusal(out, "This is part of the input, and would be lost.", remedy)
    if out.suffix.lower() == ".xlsx" and names_of(COMPONENTS, sheet_names(out)):
        raise refusal(out, "This workbook holds a site, which would be lost.", remedy)


def sheet_names(path: Path) -> list[str]:
    """Return the names of a workbook's sheets, or none if there is no such workbook."""
    found: list[str] = []

    def read_none(names: list[str]) -> list[str]:
        found.extend(names)
        return []

    with contextlib.suppress(InputError):
        read_book(path, read_none)
    return found


def iso_date(text: str) -> date:
    """Read a flag's date."""
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2027-03-14") from None


def within(
    parse: Callable[[str], float], kind: str, low: float = 0, high: float = sys.float_info.max
) -> Callable[[str], float]:
    """Return what reads a flag's number from `low` to `high`. `kind` says what is wanted."""

    def checked(text: str) -> float:
        with contextlib.suppress(ValueError):
            if low <= (value := parse(text)) <= high:
                return value
        raise argparse.ArgumentTypeError(f"{text!r} is not {kind}")

    return checked


whole_number = within(int, "a whole number of 0 or more")
_cost = within(float, "a cost such as 1500 or 99.50")
