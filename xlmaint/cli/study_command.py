"""Repeat the paper's simulation study, and print it beside the published results."""

import argparse

from xlmaint.cli.console import out, print_json, progress_bar
from xlmaint.cli.flags import Subparsers, add_command, whole_number, within
from xlmaint.cli.study_report import Report
from xlmaint.planning.simulation import published_study
from xlmaint.planning.simulation.simulator import COMPARED
from xlmaint.planning.simulation.study import run_study


def add_commands(subparsers: Subparsers) -> None:
    """Declare the command `study`."""
    parser = add_command(subparsers, "study", "repeat the paper's simulation study")
    parser.add_argument(
        "--systems",
        type=within(int, "a whole number from 1 to 1000", 1, 1000),
        default=10,
        metavar="N",
        help="random systems for each of the 16 pairs of size and set-up cost (default: 10)",
    )
    parser.add_argument(
        "--seed", type=whole_number, default=0, metavar="N", help="of the draws (default: 0)"
    )
    parser.add_argument(
        "--delta",
        type=within(float, "a number from 0 to 1", 0, 1),
        nargs="+",
        action="extend",
        metavar="D",
        help="use varies from 1 - D to 1 + D (default: 0 and the paper's five; 0.5 with --eta)",
    )
    parser.add_argument(
        "--eta",
        type=within(float, "a number from 0.1 to 1000", 0.1, 1000),
        nargs="+",
        action="extend",
        metavar="E",
        help="add an opportunity every E shortest intervals "
        "(default: the paper's four, at D = 0.5; none with --delta)",
    )
    parser.add_argument(
        "--policy",
        choices=COMPARED,
        nargs="+",
        action="extend",
        metavar="P",
        help=f"any of {', '.join(COMPARED)} (default: all)",
    )
    parser.set_defaults(run=_study)


def _study(arguments: argparse.Namespace) -> int:
    etas = _etas_by_delta(arguments.delta, arguments.eta)
    policies = [policy for policy in COMPARED if policy in (arguments.policy or COMPARED)]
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
    usual = published_study.OPPORTUNITY_DELTA
    if deltas or etas:
        return {delta: sorted(set(etas or ())) for delta in sorted(deltas or [usual])}
    every = (0.0, *published_study.DELTAS)
    return {delta: list(published_study.ETAS) if delta == usual else [] for delta in every}
