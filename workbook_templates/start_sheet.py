"""Start: the buttons, the headline results, and how to use the workbook."""

import math
from collections.abc import Sequence

from workbook_templates import styles, workings
from workbook_templates.page import Formula, Page, address
from workbook_templates.result_parts import draw_heading, draw_section
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import CHANGED, CURRENT
from xlmaint.tables.write.checks_sheet import CAN_CHANGE_A_DATE, STOPPED

Paragraphs = Sequence[tuple[str, str]]

BUTTONS = {
    "Solve": "XlmaintSolve",
    "Replan": "XlmaintReplan",
    "Mark done": "XlmaintMarkDone",
    "Stopped now": "XlmaintStoppedNow",
    "Fit": "XlmaintFit",
    "Simulate": "XlmaintSimulate",
    "Self-test": "XlmaintSelfTest",
}

_WIDTHS = (20, 74, 19, 22)
_BUTTON_ROW = layout.BUTTON_ROW.row
_STEPS: Paragraphs = (
    ("1  Describe", "List your tasks on Components, and give the Set-up cost on Settings. The dark "
     "blue columns are enough. Add the teal ones for work on a meter, and the brown ones for what "
     "wears. Orange tabs are yours, and green tabs are results. Point at a header for help."),
    ("2  Solve", "Solve finds the cheapest repeating pattern, on Long-term plan. For what "
     "wears, give a Mean life and a word for Shape. Or leave both blank and list past failures on "
     "History; Fit shows the estimates."),
    ("3  Replan", "Add readings to Usage, cheap dates to Opportunities and your own rules to "
     "Overrides. Set-ups and Crews hold what systems share. Replan then dates and groups the "
     "work, on Schedule. In a sudden stop, Stopped now says what is worth doing."),
    ("4  Mark done", "On Schedule, type the date under Done on beside finished work. Mark done "
     "records it in History and replans. Simulate shows what replanning is worth."),
)  # fmt: skip
_BLOCKED: Paragraphs = (
    ("Yellow bar", "Choose Enable Editing, then Enable Content."),
    ("Red bar", "Windows blocks macros in a file that was mailed or downloaded. Close it, "
     "right-click it in File Explorer, choose Properties, tick Unblock, and open it again."),
    ("New computer", "Run xlmaint-setup.exe once, and press Self-test. If that fails, xlmaint "
     "doctor on the Start menu says why."),
    ("No macros allowed", "Save and close the workbook, right-click it in File Explorer, and "
     "choose Replan with xlmaint. The results are the same."),
)  # fmt: skip


def draw_start(page: Page, title: str, about: Paragraphs, *, macros: bool) -> None:
    draw_heading(page, layout.START, len(_WIDTHS))
    for column, width in enumerate(_WIDTHS, 1):
        page.style_column(column, width, {})
    page.sheet.set_tab_color(styles.NAVY)
    page.put(0, 1, title)
    page.put(1, 1, f"{layout.START.purpose} Planned with xlmaint, workbook format {layout.FORMAT}.")
    page.fill(layout.FORMAT_CELL.block(layout.FORMAT))
    for spacer in (_BUTTON_ROW - 1, _BUTTON_ROW + 1, layout.STATUS.row + 1):
        page.sheet.set_row(spacer, 7)
    page.sheet.set_row(_BUTTON_ROW, 33)
    if macros:
        draw_buttons(page, list(BUTTONS), _BUTTON_ROW, 1, height=38)
    # Under the buttons too, for the text that takes their place in a copy without macros.
    _paragraph(page, _BUTTON_ROW, 1, "" if macros else layout.NO_BUTTONS)
    _draw_status(page)
    row = _draw_headlines(page)
    sections = {
        "About this example": about,
        "How to use it": _STEPS,
        layout.ABOUT_BUTTONS: _BLOCKED if macros else (),
    }
    for heading, paragraphs in sections.items():
        row = _draw_paragraphs(page, row, heading, paragraphs) if paragraphs else row
    page.set_up_printing()
    page.sheet.fit_to_pages(1, 1)


def draw_buttons(page: Page, captions: Sequence[str], row: int, column: int, height: int) -> None:
    for index, caption in enumerate(captions):
        button = {"macro": BUTTONS[caption], "caption": caption, "description": caption}
        place = {"width": 102, "height": height, "x_offset": 8 + 110 * index, "y_offset": 3}
        page.sheet.insert_button(row, column, button | place)


def _draw_status(page: Page) -> None:
    row, column = layout.STATUS.row, layout.STATUS.column
    page.sheet.set_row(row, 21)
    status = page.value(row, column) or "Nothing has been planned yet."
    page.put(row, column, status, styles.REMARK)
    stopped = f'=LEFT({address(row, column)},{len(STOPPED)})="{STOPPED}"'
    alarm: styles.Look = {"bg_color": styles.PALE_RED, "font_color": styles.RED, "bold": True}
    page.highlight((row, column, row, len(_WIDTHS)), stopped, alarm)
    noted = f'=ISNUMBER(SEARCH("{CAN_CHANGE_A_DATE}",{address(row, column)}))'
    page.highlight((row, column, row, len(_WIDTHS)), noted, {"bg_color": styles.PALE_AMBER})


def _draw_headlines(page: Page) -> int:
    """Returns the first row that is left free."""
    first, *_, last = (spot.row for spot in layout.HEADLINES.values())
    page.sheet.set_row(first - 1, 21)
    for column, header in enumerate(("Result", "In short", "Made", "State"), 1):
        page.put(first - 1, column, header, styles.HEADER | styles.LEFT)
    cell = styles.LEFT | styles.RULED
    for sheet, spot in layout.HEADLINES.items():
        page.sheet.set_row(spot.row, 63 if sheet is layout.SCHEDULE else 33)
        page.link(spot.row, 1, sheet.name, styles.LINK | styles.RULED)
        headline = page.value(spot.row, spot.column) or "Not made yet."
        page.put(spot.row, spot.column, headline, cell | {"text_wrap": True})
        page.style(spot.row, spot.column + 1, cell | {"num_format": "d mmm yyyy hh:mm"})
        formula = Formula(f"={workings.state_address(sheet)}")
        page.put(spot.row, spot.column + 2, formula, cell | {"bold": True})
    states = (first, len(_WIDTHS), last, len(_WIDTHS))
    state_is = address(first, len(_WIDTHS)).replace("$", "")
    page.highlight(states, f'={state_is}="{CURRENT}"', {"font_color": styles.GREEN})
    changed: styles.Look = {"font_color": styles.RED, "bg_color": styles.PALE_AMBER}
    page.highlight(states, f'={state_is}="{CHANGED}"', changed)
    return last + 1


def _draw_paragraphs(page: Page, row: int, heading: str, paragraphs: Paragraphs) -> int:
    draw_section(page, row, heading)
    page.sheet.set_row(row, 30)
    for offset, (label, text) in enumerate(paragraphs, 1):
        page.put(row + offset, 1, label, styles.LEFT | {"bold": True, "font_color": styles.NAVY})
        page.sheet.set_row(row + offset, 15 * math.ceil(len(text) / 120) + 4)
        _paragraph(page, row + offset, 2, text)
    return row + len(paragraphs) + 1


def _paragraph(page: Page, row: int, column: int, text: str) -> None:
    page.paragraph(row, range(column, len(_WIDTHS) + 1), text, styles.CELLS["text"])
