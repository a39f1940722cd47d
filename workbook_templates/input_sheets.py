"""The input sheets, from the schema: help on each header, formats and validation."""

import math
from datetime import date

from workbook_templates import styles
from workbook_templates.examples.example import TEMPLATE_SETTINGS
from workbook_templates.page import LAST_ROW, Page
from workbook_templates.styles import Look
from xlmaint.tables.grid import column_letters
from xlmaint.tables.schema import inputs
from xlmaint.tables.schema.declarations import Column, Sheet

_WIDTHS = {"text": 22, "choice": 19, "names": 40, "any": 18, "date": 14}
_NAME_WIDTH = 32
_NARROW = {"scale_in": 9, "system": 16, "meter": 16, "includes": 30, "type": 16, "hours": 8}
_COLOURS = {
    "": styles.NAVY,
    inputs.ON_A_METER: styles.TEAL,
    inputs.WEAR: styles.BROWN,
    inputs.MORE_RULES: styles.SLATE,
}
_SUGGESTIONS = {
    "working_days": ["Mon-Fri", "Mon-Sat", "Sun-Thu", "Mon-Sun"],
    "plan_ahead": ["3 months", "6 months", "1 year", "2 years", "5 years"],
    "max_interval": ["1 week", "1 month", "3 months", "6 months", "1 year", "2 years"],
    "min_interval": ["1 week", "1 month", "3 months", "6 months"],
}
_COMPONENT_NAMES = f"={inputs.COMPONENTS.name}!$A$2:$A${inputs.COMPONENTS.max_rows + 1}"


def draw_input_sheet(page: Page, sheet: Sheet) -> None:
    for index, column in enumerate(sheet.columns):
        look = _look(column)
        header = styles.HEADER if column.required else styles.OPTIONAL_HEADER
        # Each purpose has a colour, and all but its first column fold away.
        leads = column.purpose != sheet.columns[index - 1].purpose
        look = look | styles.DIVIDED if leads and index else look
        if sheet is inputs.COMPONENTS:
            header = styles.HEADER | {"bg_color": _COLOURS[column.purpose]}
        page.style_column(
            index, _width(column), look | styles.RULED, grouped=bool(column.purpose) and not leads
        )
        page.style(0, index, header | styles.aligned_as(look))
        _explain(page, index, f"{sheet.help}\n\n" * (index == 0) + _help(column))
        if sheet is not inputs.SETTINGS and (rule := _rule(column)):
            page.validate((1, index, LAST_ROW, index), rule)
    page.sheet.set_row(0, 32)
    page.sheet.outline_settings(symbols_right=False)
    page.sheet.freeze_panes(1, 1 if sheet is inputs.COMPONENTS else 0)
    page.sheet.set_tab_color(styles.ORANGE)
    # A name such as 007 is meant to be text.
    page.sheet.ignore_errors({"number_stored_as_text": f"A1:Z{LAST_ROW + 1}"})
    page.set_up_printing(
        landscape=sheet not in (inputs.USAGE, inputs.HISTORY), header_rows=range(1)
    )
    if sheet is inputs.SETTINGS:
        _draw_settings(page)
    else:
        _show_gaps(page, sheet)


def _look(column: Column) -> Look:
    match column.kind:
        case "date":
            return styles.CELLS["date"]
        case "number" if column.field == "use_margin":
            return styles.RIGHT | {"num_format": "0%"}
        case "number" if column.measure in ("money", "wage"):
            return styles.RIGHT | {"num_format": "#,##0.00####"}
        case "number":
            return styles.RIGHT
        case "names":
            return styles.LEFT | styles.TEXT_CELL | {"text_wrap": True}
        case "text" | "weekdays":
            return styles.LEFT | styles.TEXT_CELL
        case _:
            return styles.LEFT


def _width(column: Column) -> float:
    if column.header in ("Component", "Opportunity", "Set-up"):
        return _NAME_WIDTH
    if column.field == "for_":
        return 2 * _NAME_WIDTH
    usual = 13 if column.measure in ("money", "meter") else _WIDTHS.get(column.kind, 11)
    return _NARROW.get(column.field, usual)


def _help(column: Column) -> str:
    text = f"{column.purpose}. {column.help}" if column.purpose else column.help
    if column.default:
        return f"{text}\nIf left blank: {column.default}."
    return f"{text}\n{'Required' if column.required else 'Optional'}."


def _explain(page: Page, column: int, text: str) -> None:
    lines = sum(math.ceil(len(line) / 42) or 1 for line in text.split("\n"))
    box = {"width": 300, "height": 18 * lines + 16, "font_name": "Calibri", "font_size": 10}
    page.sheet.write_comment(0, column, text, box | {"author": "xlmaint"})


def _rule(column: Column) -> dict[str, object] | None:
    """A doubtful entry is questioned, not refused: the reader understands more than Excel does."""

    def asking_for(what: str) -> dict[str, object]:
        message = f"{column.header} should be {what}."
        return {"error_type": "warning", "error_title": column.header, "error_message": message}

    if column.choices and column.kind == "number":
        return {"validate": "list", "source": list(column.choices), "show_error": False}
    if column.choices:
        choices = {"validate": "list", "source": list(column.choices)}
        return choices | asking_for(f"one of: {', '.join(column.choices)}")
    if column.field in _SUGGESTIONS:
        return {"validate": "list", "source": _SUGGESTIONS[column.field], "show_error": False}
    if column.field == "component":
        return {"validate": "list", "source": _COMPONENT_NAMES} | asking_for("named in Components")
    if column.kind == "date":
        return {"validate": "date", "criteria": ">", "value": date(1950, 1, 1)} | asking_for(
            "a date"
        )
    if bounds := column.bounds:
        least = bounds.minimum + 1e-12 if bounds.exclusive else bounds.minimum
        between = {"criteria": "between", "minimum": least, "maximum": bounds.maximum}
        return {"validate": "decimal"} | between | asking_for(str(bounds))
    return None


def _show_gaps(page: Page, sheet: Sheet) -> None:
    """Tint a required cell that is empty in a row that has been begun."""
    begun = f"COUNTA($A2:${column_letters(len(sheet.columns) - 1)}2)>0"
    for index, column in enumerate(sheet.columns):
        if column.always_required and not column.may_be_blank:
            gap = f"=AND(ISBLANK({column_letters(index)}2),{begun})"
            page.highlight((1, index, LAST_ROW, index), gap, {"bg_color": styles.PALE_AMBER})


def _draw_settings(page: Page) -> None:
    """Every setting has its row; one for a single system goes in a new row beneath."""
    note = styles.REMARK | styles.RULED | {"text_wrap": True}
    for index, width in enumerate((26, 80), len(inputs.SETTINGS.columns)):
        page.style_column(index, width, note)
        page.style(0, index, styles.OPTIONAL_HEADER | styles.LEFT)
    for row, setting in enumerate(TEMPLATE_SETTINGS, 1):
        page.sheet.set_row(row, 33)
        page.style(row, 0, styles.LEFT | styles.RULED | {"bold": True})
        page.style(row, 1, _look(setting) | styles.ENTRY)
        if rule := _rule(setting):
            page.validate((row, 1, row, 1), rule)
        if setting.required:
            gap = f"=ISBLANK($B${row + 1})"
            page.highlight((row, 1, row, 1), gap, {"bg_color": styles.PALE_AMBER})
    names = [setting.header for setting in TEMPLATE_SETTINGS]
    further = (len(names) + 1, 0, inputs.SETTINGS.max_rows, 0)
    page.validate(further, {"validate": "list", "source": names, "error_type": "warning"})
