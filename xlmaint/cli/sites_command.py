"""Plan many workbooks on all cores, and write one summary. The workbooks are only read."""

import argparse
import glob
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from xlmaint.cli import flags
from xlmaint.cli.console import err, out, print_json, print_problems, progress_bar
from xlmaint.cli.json_output import problems_json
from xlmaint.files.faults import refusal
from xlmaint.files.report_workbook import report_workbook
from xlmaint.files.saving import check_writable, save
from xlmaint.files.site_file import SiteFile
from xlmaint.planning.parallel import run_all
from xlmaint.problems import CellAddress, InputError, Problem
from xlmaint.results.schedules import Schedule
from xlmaint.results.text_table import text_table
from xlmaint.tables.options import Options
from xlmaint.tables.write.sites_summary import (
    SiteSummary,
    differing_types,
    overview,
    summary_tables,
)
from xlmaint.wording import listed

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def add_commands(subparsers: flags.Subparsers) -> None:
    """Declare the command `sites`."""
    parser = flags.add_command(subparsers, "sites", "plan many workbooks, and write one summary")
    purpose = "workbooks, folders of workbooks, or folders of CSV files"
    parser.add_argument("inputs", nargs="+", metavar="INPUT", type=Path, help=purpose)
    parser.add_argument("--out", type=Path, metavar="FILE", help="the summary, an .xlsx")
    flags.add_settings(parser)
    parser.set_defaults(run=_sites)


def _sites(arguments: argparse.Namespace) -> int:
    target: Path | None = arguments.out
    paths = _without_leftovers([path for each in arguments.inputs for path in _expand(each)])
    if target:
        if target.suffix.lower() != ".xlsx":
            raise refusal(target, "The summary is an .xlsx workbook.", "End its name in .xlsx.")
        check_writable(target)
        # Last time's summary may lie among the workbooks, and is no site.
        if flags.sheet_names(target) == list(summary_tables([])):
            paths = [path for path in paths if path.resolve() != target.resolve()]
        flags.refuse_to_replace_input(target, paths)
    given = flags.options_of(arguments)
    jobs = [partial(_plan, *site, given) for site in zip(_names(paths), paths, strict=True)]
    with progress_bar() as progress:
        sites = run_all(jobs, None, progress, "Planning the sites")
    failed = [site for site in sites if not site.is_planned]
    for site in failed:
        err.print(f"{site.name} was not planned:")
        print_problems(each for each in site.problems if each.severity == "error")
    _print(sites, as_json=arguments.json)
    if target and not arguments.dry_run:
        save(target, report_workbook(summary_tables(sites)))
        (err if arguments.json else out).print(f"\nWritten to {target}.")
    return 2 if failed else 0


def _expand(path: Path) -> Iterator[Path]:
    """Expand *, which Windows does not. A folder is one site, unless it holds only workbooks."""
    found = [] if path.exists() else sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207
    if path.is_dir() and not any(each.stem.casefold() == "components" for each in path.iterdir()):
        found = sorted(each for each in path.iterdir() if each.suffix.lower() in _WORKBOOKS)
    return iter(found or [path])


def _without_leftovers(paths: Sequence[Path]) -> list[Path]:
    """Keep each site once, with no backup beside its workbook and no lock file of Excel's."""
    unique = {path.resolve(): path for path in paths if not path.name.startswith("~$")}
    return [path for resolved, path in unique.items() if _original_of(resolved) not in unique]


def _original_of(path: Path) -> Path | None:
    kept = re.fullmatch(r"(.+)\.(backup|before-upgrade(-\d+)?)", path.stem)
    return path.with_stem(kept[1]) if kept else None


def _names(paths: Sequence[Path]) -> list[str]:
    stems = Counter(path.stem for path in paths)
    return [path.stem if path.stem and stems[path.stem] == 1 else str(path) for path in paths]


def _plan(name: str, path: Path, given: Options) -> SiteSummary:
    try:
        outcome = SiteFile.open(path).perform("replan", given)
    except InputError as error:
        return SiteSummary(name, error.problems)
    except Exception as error:  # One site must not stop the others, whatever is wrong with it.
        cause, remedy = f"Planning failed: {error!r}.", "Run xlmaint replan on it alone."
        return SiteSummary(name, [Problem(CellAddress(name), cause, remedy)])
    assert isinstance(outcome.result, Schedule)
    return SiteSummary.of(name, outcome.site, outcome.result, outcome.notes)


def _print(sites: Sequence[SiteSummary], *, as_json: bool) -> None:
    differing = list(dict.fromkeys(str(row[0]) for row in differing_types(sites)))
    if as_json:
        print_json({"sites": [_json(site) for site in sites], "types_that_differ": differing})
        return
    header, *rows = overview(sites)
    out.print(text_table([str(title) for title in header], rows))
    if differing:
        out.print(f"\nSites use different parameters for: {listed(differing)}.")


def _json(site: SiteSummary) -> dict[str, object]:
    return {
        "site": site.name,
        "planned": site.is_planned,
        "cost_per_year": site.cost,
        "saving_per_year": site.saving,
        "next_occasion": site.next_date,
        "overdue": [component for _, component, _, _ in site.overdue],
        "problems": problems_json(site.problems),
    }
