"""Builds, takes apart and converts the workbooks that the tests of files need."""

import io
import subprocess
import warnings
import zipfile
from contextlib import contextmanager
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter

from tests import libreoffice
from tests.files.structure import assert_sound
from xlmaint.files.ooxml.macros import has_our_macros
from xlmaint.files.ooxml.transplant import Transplant
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.templates import template_bytes
from xlmaint.files.writing import write_blocks
from xlmaint.problems import InputError

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
FIRST_SHEET = "xl/worksheets/sheet1.xml"


class Builder(xlsxwriter.Workbook):
    """XlsxWriter, with a result that claims to have been calculated by Excel."""

    def __init__(self, **options):
        self.output = io.BytesIO()
        super().__init__(self.output, {"in_memory": True, **options})
        self.set_properties({"created": datetime(2026, 1, 1)})

    def sheet(self, name, rows=()):
        sheet = self.add_worksheet(name)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        return sheet

    def uncalculated(self):
        self.close()
        return self.output.getvalue()

    def data(self):
        claim = ('calcId="124519" fullCalcOnLoad="1"', 'calcId="191029"')
        return edited(self.uncalculated(), "xl/workbook.xml", *claim)


def workbook_of(**sheets):
    builder = Builder(default_date_format="yyyy-mm-dd")
    for name, rows in sheets.items():
        builder.sheet(name, rows)
    return builder.data()


def with_sheet(xml):
    """A workbook whose only sheet, Data, is spelt exactly so."""
    whole = xml if isinstance(xml, bytes) else f'<worksheet xmlns="{MAIN}">{xml}</worksheet>'
    return zipped(parts(workbook_of(Data=[["shared"]])) | {FIRST_SHEET: whole})


def parts(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def edited(data, part, old, new):
    members = parts(data)
    assert old.encode() in members[part]
    return zipped(members | {part: members[part].replace(old.encode(), new.encode(), 1)})


def changed_parts(before, after):
    """The parts of `before` that are different or gone."""
    new = parts(after)
    return {name for name, content in parts(before).items() if new.get(name) != content}


def written(data, *blocks):
    result = write_blocks(data, blocks, template=template_bytes(None, True))
    assert_sound(result)
    return result


def opened(data, **options):
    """As openpyxl, an independent reader, sees it."""
    with warnings.catch_warnings(action="ignore"):  # Of what it would lose if it saved the file.
        return openpyxl.load_workbook(io.BytesIO(data), **options)


def saved(folder, data, name="Site.xlsx"):
    (folder / name).write_bytes(data)
    return folder / name


def rows_of(grid):
    return [list(row) for row in grid.rows]


@contextmanager
def refused(cause):
    """Expects an `InputError` whose problems all have a remedy."""
    with pytest.raises(InputError, match=cause) as caught:
        yield caught
    assert all(problem.remedy for problem in caught.value.problems if problem.severity == "error")


def converted(paths, extension, folder):
    """The files as LibreOffice saves them after opening them, all in one run."""
    target = folder / f"as {extension}"
    command = [*libreoffice.command(folder / "profile"), "--convert-to", extension]
    subprocess.run([*command, "--outdir", target, *paths], capture_output=True, timeout=900)
    results = [target / f"{path.stem}.{extension}" for path in paths]
    assert [path.name for path in results if not path.exists()] == []
    return results


def add_sheets(workbook, template, names):
    """The workbook with those of the template's sheets that it lacks, after its own."""
    book = Workbook(workbook)
    Transplant(Workbook(template), book).add(names)
    book.recalculate_on_opening()
    return book.to_bytes()


def has_macros(workbook):
    return has_our_macros(Workbook(workbook))
