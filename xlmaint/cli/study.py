"""study: the paper's simulation study, printed beside its published results."""

import argparse
import math
from collections.abc import Callable

from xlmaint.cli.console import out, print_json, progress_bar
from xlmaint.cli.options import Subparsers, add_command, whole_number
from xlmaint.planning.simulation import published_study
from xlmaint.planning.simulation.simulator import POLICIES

_MOST_SYSTEMS = 1000
_LEAST_ETA = 0.1


def add_commands(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "study", "repeat the paper's simulation study")
    parser.add_argument(
        "--systems",
        type=_within(whole_number, 1, _MOST_SYSTEMS, "a whole number"),
        default=10,
        metavar="N",
        help="random systems for each of the 16 pairs of size and set-up cost (default: 10)",
    )
    parser.add_argument(
        "--seed", type=whole_number, default=0, metavar="N", help="of the draws (default: 0)"
    )
    parser.add_argument(
        "--delta",
        type=_within(float, 0, 1, "a number"),
        nargs="+",
        action="extend",
        metavar="D",
        help="use varies from 1 - D to 1 + D (default: 0 and the paper's five; 0.5 with --eta)",
    )
    parser.add_argument(
        "--eta",
        type=_within(float, _LEAST_ETA, 1000, "a number"),
        nargs="+",
        action="extend",
        metavar="E",
        help="add an opportunity every E shortest intervals "
        "(default: the paper's four, at D = 0.5; none with --delta)",
    )
    parser.add_argument(
        "--policy",
        choices=POLICIES,
        nargs="+",
        action="extend",
        metavar="P",
        help=f"any of {', '.join(POLICIES)} (default: all)",
    )
    parser.set_defaults(run=_study)


def _study(arguments: argparse.Namespace) -> int:
    from xlmaint.cli.study_report import Report
    from xlmaint.planning.simulation.study import run_study

    etas = _etas_by_delta(arguments.delta, arguments.eta)
    policies = [policy for policy in POLICIES if policy in (arguments.policy or POLICIES)]
    with progress_bar() as progress:
        study = run_study(
            etas,
            policies,
            systems=arguments.systems,
            seed=arguments.seed,
            workers=None,
            progress=progress,
        )
    report = Report(study, etas, policies)
    if arguments.json:
        print_json({"systems": arguments.systems, "seed": arguments.seed, "rows": report.rows()})
    else:
        out.print(report.text())
    return 0


def _etas_by_delta(
    deltas: list[float] | None, etas: list[float] | None
) -> dict[float, list[float]]:
    usual = published_study.DELTA_WITH_OPPORTUNITIES
    if deltas or etas:
        return {delta: sorted(set(etas or ())) for delta in sorted(deltas or [usual])}
    return {delta: [] for delta in (0.0, *published_study.DELTAS)} | {
        usual: list(published_study.ETAS)
    }


def _within(
    parse: Callable[[str], float], low: float, high: float, kind: str
) -> Callable[[str], float]:
    def checked(text: str) -> float:
        try:
            value = parse(text)
        except (ValueError, argparse.ArgumentTypeError):
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"{text!r} is not {kind} from {low} to {high}")
        return value

    return checked
