"""The colours and cell formats of every sheet, as XlsxWriter's format properties."""

from xlmaint.tables.schema.layout_parts import Style

Look = dict[str, str | float | bool]

NAVY, TEAL, ORANGE, SLATE = "#17324D", "#13808C", "#E08A1E", "#5B6B7B"
RED, GREEN, WHITE = "#B3261E", "#1E7145", "#FFFFFF"
PALE_BLUE, PALE_GREY, PALE_TEAL = "#DFE9F3", "#F3F6F9", "#D3EEF0"
PALE_YELLOW, PALE_RED, PALE_AMBER = "#FFFBE6", "#FBE3E1", "#FFE9B8"
RULE, BROWN = "#D5DCE4", "#8A5A14"

BASE: Look = {"font_name": "Calibri", "font_size": 11, "valign": "vcenter"}
LEFT: Look = {"align": "left", "indent": 1}
RIGHT: Look = {"align": "right"}
UNSEEN: Look = {"num_format": ";;;"}

BAND: Look = {"bg_color": NAVY}
TITLE: Look = BAND | LEFT | {"font_color": WHITE, "font_size": 18, "bold": True}
REMARK: Look = LEFT | {"font_color": SLATE}
WARNING: Look = LEFT | {"font_color": RED, "bold": True}
SECTION: Look = LEFT | {"font_color": TEAL, "font_size": 13, "bold": True, "valign": "bottom"}
HEADER: Look = BAND | {"font_color": WHITE, "bold": True, "text_wrap": True}
OPTIONAL_HEADER: Look = HEADER | {"bg_color": SLATE}
FIGURE_LABEL: Look = LEFT | {"bg_color": PALE_GREY, "font_color": SLATE, "font_size": 10}
FIGURE: Look = LEFT | {"bg_color": PALE_GREY, "font_color": NAVY, "font_size": 14, "bold": True}
RULED: Look = {"bottom": 1, "bottom_color": RULE}
DIVIDED: Look = {"left": 1, "left_color": SLATE}
LINK: Look = LEFT | {"font_color": TEAL, "bold": True, "underline": 1}
ENTRY: Look = LEFT | {"bg_color": PALE_YELLOW, "border": 1, "border_color": RULE}
# A value too long for its cell gets smaller, where it would otherwise be cut or turn into ####.
SHRINK: Look = {"shrink": True}
TEXT_CELL: Look = {"num_format": "@"}

# Decimals follow the size of a number, so that one format serves millions and hundredths.
CELLS: dict[Style, Look] = {
    "name": LEFT,
    "remark": LEFT,
    "text": LEFT | {"text_wrap": True},
    "count": RIGHT | {"num_format": "#,##0"},
    "cost": RIGHT | {"num_format": "[>=10]#,##0;[=0]0;#,##0.00"},
    # LibreOffice drops the minus sign in any section but the first, unless it is spelt out.
    "change": RIGHT | {"num_format": "[>=10]#,##0;[<0]-#,##0.00;0.00"},
    "amount": RIGHT | {"num_format": "[>=1000]#,##0;[>=0.1]0.00;0.00##"},
    "hours": RIGHT | {"num_format": "#,##0.0"},
    "percent": RIGHT | {"num_format": "0.0%"},
    "date": RIGHT | {"num_format": "d mmm yyyy"},
    "day": LEFT | {"num_format": "ddd d mmm yyyy"},
    "month": LEFT | {"num_format": "mmm yyyy"},
    "entry": {"align": "center", "num_format": "d mmm yyyy"},
    "mark": {"align": "center", "font_size": 10},
}


def aligned_as(look: Look) -> Look:
    return {key: value for key, value in look.items() if key in ("align", "indent")}
