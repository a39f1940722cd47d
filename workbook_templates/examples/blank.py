"""The workbook that a site starts from."""

from workbook_templates.examples.example import SUGGESTED, Example

BLANK = Example(
    "Maintenance plan",
    {"time_unit": "week", **SUGGESTED},
)
