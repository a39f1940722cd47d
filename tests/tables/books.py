"""Small books for the reader's tests. A sheet is written as lines, with | between its cells."""

import csv
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from xlmaint.problems import InputError
from xlmaint.records import Usage
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.usage_log import MEASURES
from xlmaint.tables.grid import Grid, cell_name
from xlmaint.tables.read.site_reader import read_site
from xlmaint.tables.schema import inputs

TODAY = date(2027, 1, 4)
HEADER = "Component|Scale|Shape|Preventive cost|Repair cost"
COMPONENTS = f"""
    {HEADER}|Last maintained
    Pump|8|2|105|92|2026-11-23
    Fan|7|3|225|182|2026-12-07
"""
METERED = f"{HEADER}|Normal use\nPump|8|2|105|92|700"
SETTINGS = f"Setting|Value\nSet-up cost|100\nToday|{TODAY}"
FORMAT_2 = f"{SETTINGS}\nFormat|2"


def rows_of(sheet):
    if not isinstance(sheet, str):
        return sheet
    lines = sheet.strip().splitlines()
    return [[cell or None for cell in line.strip().split("|")] for line in lines]


def book(**sheets):
    """Two components and their settings, unless replaced. A sheet of None is left out."""
    sheets = {"Components": COMPONENTS, "Settings": SETTINGS, **sheets}
    return {
        name: sheet if isinstance(sheet, Grid) else Grid(name, rows_of(sheet))
        for name, sheet in sheets.items()
        if sheet is not None
    }


def with_column(header, *cells):
    """Components with one column of these cells, in place of the usual one if there is one."""
    names = [name for name in HEADER.split("|") if not header.startswith(name)]
    usual = dict(zip(HEADER.split("|")[1:], (8.0, 2.0, 105.0, 92.0), strict=True))
    rows = [[*(usual.get(n, f"C{at}") for n in names), cell] for at, cell in enumerate(cells, 1)]
    return book(Components=[[*names, header], *rows])


def csv_grid(path, name=None):
    with path.open(newline="", encoding="utf-8") as file:
        return Grid(name or path.stem, list(csv.reader(file)))


def csv_book(folder):
    return {path.stem: csv_grid(path) for path in folder.glob("*.csv")}


def site_of(book, purpose="replan", **options):
    site = read_site(book, purpose, **options).site
    return replace(site, usage=rows_in(site.usage) if site.usage else ())


def values_of(book, field, purpose="solve"):
    return [getattr(component, field) for component in site_of(book, purpose).components]


def notes_of(book, purpose="replan"):
    return [str(note) for note in read_site(book, purpose).notes]


def errors_of(book, purpose="replan", **options):
    with pytest.raises(InputError) as raised:
        read_site(book, purpose, **options)
    errors = [problem for problem in raised.value.problems if problem.severity == "error"]
    assert all(error.cause and error.remedy for error in errors)
    return [str(error) for error in errors]


def error_of(book, purpose="replan", **options):
    """The one error: any second would be a cascade."""
    (error,) = errors_of(book, purpose, **options)
    return error


def places(messages):
    return sorted(message.split(": ")[0] for message in messages)


def ages_in(book):
    return ages_of(site_of(book))


def ages_of(site):
    checked = CheckedSite(site)
    return [checked.age(at) for at in range(len(site.components))]


def rows_in(log):
    """A usage log as the records that it stands for."""
    values = np.array([log.values(measure) for measure in MEASURES]).T.tolist()
    return [
        Usage(
            log.date_of(row),
            log.names[log.meters[row]],
            reset=bool(log.reset[row]),
            **{name: v for name, v in zip(MEASURES, values[row], strict=True) if not np.isnan(v)},
        )
        for row in range(len(log))
    ]


def component_cell(field, row):
    """The cell of a field on the template's Components."""
    return cell_name(row - 1, [each.field for each in inputs.COMPONENTS.columns].index(field))
