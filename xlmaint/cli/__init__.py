"""Run the `xlmaint` command. Exit status 2 is a fault in the input or call, and 1 is our own."""

import argparse
import errno
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from xlmaint import __version__
from xlmaint.cli.console import err, print_problems, survive_any_console
from xlmaint.problems import InputError

_INTERRUPTED = 130
_MODULES = {
    "start_commands": ("demo", "new"),
    "plan_commands": ("solve", "replan", "done", "now", "fit", "simulate", "check"),
    "upgrade_command": ("upgrade",),
    "export_command": ("export",),
    "sites_command": ("sites",),
    "study_command": ("study",),
    "install_commands": ("install", "uninstall", "doctor", "trial"),
}


def build_parser(command: str = "") -> argparse.ArgumentParser:
    """Build the parser. Given a known command, import only what that one needs."""
    parser = argparse.ArgumentParser(
        prog="xlmaint",
        description="Plans what to service together, and when.",
        epilog="New here? Try: xlmaint demo",
    )
    parser.add_argument("--version", action="version", version=f"xlmaint {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in [name for name, commands in _MODULES.items() if command in commands] or _MODULES:
        import_module(f"{__name__}.{module}").add_commands(subparsers)
    # An abbreviation that works today would break when a later release adds an option.
    for each in (parser, *subparsers.choices.values()):
        each.allow_abbrev = False
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or the process's own, and return its exit status."""
    survive_any_console()
    words = (sys.argv[1:] if argv is None else argv) or ["--help"]
    arguments = build_parser(words[0]).parse_args(words)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print_problems(error.problems)
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:  # A planner can do nothing with a traceback.
        if _is_closed_pipe(error):
            # The reader, such as `head`, has all it wants. Python would complain again on leaving.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        where = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(where.filename).name}:{where.lineno}"
        err.print(f"xlmaint {__version__} failed, by a fault of its own: {error!r} at {place}.")
        err.print("Please report this, with the input if you can.")
        return 1
    return status


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls that an invalid argument, as it does a bad file name."""
    unnamed = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and unnamed)
