"""The workbook that a site starts from."""

from workbook_templates.examples.example import Example

BLANK = Example(
    "Maintenance plan",
    {"time_unit": "week", "plan_ahead": "1 year", "policy": "optimised", "use_window": "blend"},
)
