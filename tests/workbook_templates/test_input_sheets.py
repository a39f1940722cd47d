import io

import openpyxl
import pytest

from tests.tables.books import component_cell
from xlmaint.files.templates import template_bytes
from xlmaint.tables.schema import inputs

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported:UserWarning")


@pytest.fixture(scope="module")
def blank():
    return openpyxl.load_workbook(io.BytesIO(template_bytes(None, macros=False)))


def rule_at(sheet, cell):
    rules = sheet.data_validations.dataValidation
    return next((rule for rule in rules if cell in rule.sqref), None)


@pytest.mark.parametrize("declared", inputs.SHEETS, ids=lambda sheet: sheet.name)
def test_each_header_is_frozen_printed_on_every_page_and_explained(blank, declared):
    sheet = blank[declared.name]
    for cell, column in zip(sheet[1], declared.columns, strict=False):
        assert cell.value == column.header
        assert column.help in cell.comment.text
    assert (sheet.freeze_panes[1:], sheet.print_title_rows) == ("2", "$1:$1")
    assert sheet is blank["Settings"] or sheet.max_row == 1


@pytest.mark.parametrize(
    ("sheet", "cell", "kind", "holds"),
    [
        ("Components", component_cell("model", 500), "list", "block replacement"),
        ("Components", "C2", "decimal", "0"),
        ("Usage", "A1000000", "date", "18264"),
        ("History", "B2", "list", "Components!$A$2"),
        ("Overrides", "A2", "list", "blackout"),
        ("Settings", "B6", "list", "adaptive"),
    ],
)
def test_entries_are_validated(blank, sheet, cell, kind, holds):
    rule = rule_at(blank[sheet], cell)
    assert rule.type == kind
    assert holds in rule.formula1


def test_a_typed_name_stays_text(blank):
    assert blank["Components"].column_dimensions["A"].number_format == "@"
    assert blank["History"].column_dimensions["B"].number_format == "@"
