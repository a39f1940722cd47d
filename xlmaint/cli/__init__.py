"""The `xlmaint` command. Exit status 2 is a fault in the input or the call, and 1 is our own."""

import argparse
import os
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from xlmaint import __version__
from xlmaint.cli import export, host, planning, sites, starting, study, upgrade
from xlmaint.cli.console import err, print_problems, survive_any_console
from xlmaint.problems import InputError

_INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlmaint",
        description="Plans what to service together, and when.",
        epilog="New here? Try: xlmaint demo",
    )
    parser.add_argument("--version", action="version", version=f"xlmaint {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (starting, planning, upgrade, export, sites, study, host):
        module.add_commands(subparsers)
    # An abbreviation that works today would break when a later release adds an option.
    for each in (parser, *subparsers.choices.values()):
        each.allow_abbrev = False
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    survive_any_console()
    parser = build_parser()
    arguments = parser.parse_args((sys.argv[1:] if argv is None else argv) or ["--help"])
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print_problems(error.problems)
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would complain again on leaving.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:  # A planner can do nothing with a traceback.
        where = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(where.filename).name}:{where.lineno}"
        err.print(f"xlmaint {__version__} failed, by a fault of its own: {error!r} at {place}.")
        err.print("Please report this, with the input if you can.")
        return 1
    return status
