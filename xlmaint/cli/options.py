"""The options that several commands share."""

import argparse
import contextlib
import math
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TypeAlias, get_args

from xlmaint.files.faults import refusal
from xlmaint.files.reading import read_book
from xlmaint.problems import InputError
from xlmaint.records import PolicyName
from xlmaint.tables.options import Options
from xlmaint.tables.read.sheets import names_of
from xlmaint.tables.schema.inputs import COMPONENTS, SHEETS

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(subparsers: Subparsers, name: str, purpose: str) -> argparse.ArgumentParser:
    parser = subparsers.add_parser(
        name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}."
    )
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")
    parser.add_argument("--dry-run", action="store_true", help="write no file")
    return parser


def add_input(parser: argparse.ArgumentParser) -> None:
    purpose = "a workbook, a folder of CSV files, or one table of components"
    parser.add_argument("input", metavar="INPUT", type=Path, help=purpose)


def add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("in place of the settings")
    group.add_argument("--today", type=iso_date, metavar="DATE", help="the date to plan from")
    group.add_argument("--setup-cost", type=_cost, metavar="COST", help="the cost of an occasion")
    group.add_argument("--policy", choices=get_args(PolicyName), help="how to replan")


def options_of(arguments: argparse.Namespace) -> Options:
    return Options(arguments.today, arguments.setup_cost, arguments.policy)


def refuse_to_replace_input(out: Path, inputs: Iterable[Path]) -> None:
    """For commands whose output holds none of the input."""
    is_table = out.suffix.lower() == ".csv" and any(names_of(each, [out.stem]) for each in SHEETS)
    for path in inputs:
        if path.resolve() == out.resolve() or (is_table and path.resolve() == out.resolve().parent):
            raise refusal(
                out, "This is part of the input, and would be lost.", "Choose another name."
            )
    if out.suffix.lower() == ".xlsx" and names_of(COMPONENTS, sheet_names(out)):
        raise refusal(
            out, "This workbook holds a site, which would be lost.", "Choose another name."
        )


def sheet_names(path: Path) -> list[str]:
    """Empty if there is no such workbook."""
    found: list[str] = []

    def read_none(names: list[str]) -> list[str]:
        found.extend(names)
        return []

    with contextlib.suppress(InputError):
        read_book(path, read_none)
    return found


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2027-03-14") from None


def whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)


def _cost(text: str) -> float:
    try:
        cost = float(text)
    except ValueError:
        cost = math.nan
    if not 0 <= cost < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a cost such as 1500 or 99.50")
    return cost
