"""The declarations, against the records that they fill and the page that describes them."""

from dataclasses import fields
from datetime import date
from pathlib import Path

import pytest

from tests.tables.books import book, site_of
from xlmaint import records
from xlmaint.tables.schema import inputs
from xlmaint.tables.schema.extras import READING

DOCS = Path(__file__).parents[3] / "docs"
RECORDS = {
    inputs.COMPONENTS: records.Component,
    inputs.USAGE: records.Usage,
    inputs.HISTORY: records.Event,
    inputs.OPPORTUNITIES: records.Opportunity,
    inputs.OVERRIDES: records.Override,
    inputs.SETUPS: records.Setup,
    inputs.CREWS: records.Crew,
}


@pytest.mark.parametrize("sheet", RECORDS, ids=lambda sheet: sheet.name)
def test_each_field_has_a_column_and_the_manual_states_the_limit(sheet):
    columns = (*sheet.columns, *[READING] * (sheet is inputs.HISTORY))
    assert {each.field for each in columns} == {each.name for each in fields(RECORDS[sheet])}
    limits = (
        (DOCS / "preparing-data.md").read_text(encoding="utf-8").split("## Limits")[1].splitlines()
    )
    assert any(sheet.name in line and f"{sheet.max_rows:,}" in line for line in limits)


def test_each_setting_is_declared():
    for_reading = {"date_order", "decimal_mark", "format"}
    declared = {each.field for each in inputs.SETTING_LIST} - for_reading
    assert declared == {each.name for each in fields(records.Settings)}


def test_the_mapping_in_the_manual():
    page = (DOCS / "work-orders.md").read_text(encoding="utf-8")
    lines = page.split("`mapping.csv`:")[1].split("\n\n")[1].splitlines()
    mapping = [line.strip("|").split("|") for line in lines if "---" not in line]
    site = site_of(
        book(
            Components="Tag|λ|β|s|c|Model\nExcavator A|8|2|1|1|EX 3600",
            History="BscStartDate|PMType\n2026-01-05|PM02\n2026-02-05|PM06\n2026-03-05|PM01",
            Mapping=mapping,
        )
    )
    assert site.history == (
        records.Event(date(2026, 1, 5), "Excavator A", "preventive"),
        records.Event(date(2026, 3, 5), "Excavator A", "failure"),
    )
