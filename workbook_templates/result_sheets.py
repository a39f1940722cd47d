"""The formats, conditional formats and charts of each result sheet. Values come as blocks."""

from collections.abc import Callable
from typing import Any

from workbook_templates import charts, styles, workings
from workbook_templates.page import LAST_ROW, Formula, Page, address
from workbook_templates.result_parts import (
    body,
    draw_figures,
    draw_heading,
    draw_section,
    draw_table,
    last_column,
)
from workbook_templates.styles import Look
from xlmaint.tables.grid import column_letters
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import ChartRows, ResultSheet, Table
from xlmaint.tables.schema.workings import (
    BUTTONS,
    CHANGED,
    COST_CURVE,
    CREW_PLOT,
    FIT_PLOT,
    MADE_WITH,
    Chooser,
    warning,
)

_LAPTOP_WIDTH = 170
_FLOATS, _SIZES_WITH_HIDDEN_CELLS = 3, 4
_ALERT: Look = {"font_color": styles.RED, "bold": True}
_SHADED: Look = {"bg_color": styles.PALE_BLUE, "font_color": styles.NAVY, "bold": True}


def draw_result_sheet(page: Page, sheet: ResultSheet) -> None:
    draw, table = _SHEETS[sheet]
    source = MADE_WITH.get(sheet)
    button = BUTTONS[source] if source else _FILLED_BY[sheet]
    page.expect_lines(table.lines, table.top)
    draw_heading(page, sheet, last_column(table))
    if page.value(1, 1) is None:
        page.fill(sheet.heading(f"{sheet.purpose} Nothing yet: {button} fills this sheet."))
    if source:
        spot, words = warning(sheet)
        text = f'=IF({workings.state_address(source)}="{CHANGED}","{words}","")'
        page.put(spot.row, spot.column, Formula(text), styles.WARNING)
    draw(page)
    draw_table(page, table)
    _show_headers(page, table)
    if sum(column.width for column in table.columns) > _LAPTOP_WIDTH:
        page.sheet.set_zoom(90)
    first_header_row = table.top - (table is layout.TIMELINE_ROWS)
    # The chart beside the months would have a slice of it repeated with their header.
    header_rows = None if table is layout.MONTHS else range(first_header_row, table.top + 1)
    page.set_up_printing(landscape=sheet is not layout.SIMULATION, header_rows=header_rows)
    if table.top < 10 and table is not layout.MONTHS:
        page.sheet.freeze_panes(table.top + 1, 2 if table is layout.TIMELINE_ROWS else 0)


def _show_headers(page: Page, table: Table) -> None:
    if page.value(table.top, table.left) is None:
        page.fill(table.block([]))


def _fixed(page: Page, table: Table, draw: Callable[[Page, Table], None] = draw_table) -> None:
    draw(page, table)
    _show_headers(page, table)


def _first_cell(table: Table, header: str) -> str:
    """The column's first cell, as a conditional format names it."""
    return f"${column_letters(table.column_of(header))}{table.top + 2}"


def _is_heading(table: Table) -> str:
    return f'=$A{table.top + 2}="{layout.OCCASION_TAG}"'


def _place(page: Page, chart: Any, at: tuple[int, int], size: tuple[int, int], says: str) -> None:
    chart.set_size({"width": size[0], "height": size[1]})
    options = {"x_offset": 10, "y_offset": 8, "object_position": _FLOATS, "description": says}
    page.sheet.insert_chart(*at, chart, options)


def _place_in(page: Page, chart: Any, rows: ChartRows, width: int, says: str) -> None:
    """A hairline is left while its rows are hidden, as LibreOffice never restores a flat chart."""
    chart.set_size({"width": width, "height": page.hide_until_filled(rows.rows) + 1})
    options = {"x_offset": 10, "y_offset": -1, "object_position": _SIZES_WITH_HIDDEN_CELLS}
    page.sheet.insert_chart(rows.rows.start, 1, chart, options | {"description": says})


def _schedule(page: Page) -> None:
    table = layout.OCCASIONS
    _fixed(page, layout.SCHEDULE_FIGURES, draw_figures)
    _fixed(page, layout.RULE_COSTS, draw_figures)
    small = styles.FIGURE | {"font_size": 9, "bold": False, "text_wrap": True, "shrink": False}
    page.style(layout.RULE_COSTS.top + 1, layout.RULE_COSTS.left, small)
    overdue = body(layout.SCHEDULE_FIGURES, layout.OVERDUE)
    page.highlight(overdue, f"={address(*overdue[:2])}>0", _ALERT)
    heading, visit = _is_heading(table), f"=ISNUMBER($A{table.top + 2})"
    status = _first_cell(table, "Status")
    alerts = (f'LEFT({status},{len(each)})="{each}"' for each in (layout.OVERDUE, layout.WARNING))
    late = f"=OR({','.join(alerts)})"
    quiet: tuple[str, Look] = (visit, {"font_color": styles.SLATE})
    for_visits: dict[str, tuple[str, Look]] = {
        "Date": quiet,
        "System": quiet,
        "Done on": (visit, {"bg_color": styles.PALE_YELLOW}),
        "Due": (late, _ALERT),
        "Status": (late, _ALERT),
    }
    for column in table.columns:
        shade = _SHADED | ({"bg_color": styles.PALE_AMBER} if column.style == "entry" else {})
        page.highlight(body(table, column.header), heading, shade)
        if column.header in for_visits:
            page.highlight(body(table, column.header), *for_visits[column.header])


def _timeline(page: Page) -> None:
    table, months = layout.TIMELINE_ROWS, layout.TIMELINE_MONTHS
    key = (
        f"{layout.VISIT_MARK} visit     {layout.OPPORTUNITY_MARK} visit at an opportunity     "
        f"{layout.OVERDUE_MARK} overdue     {layout.DUE_MARK} due here, but moved     "
        f"{layout.UNDER_WAY_MARK} still under way     2, 3… several visits"
    )
    page.put(3, 1, key, styles.REMARK)
    for column in range(table.left, last_column(table) + 1):
        page.style(months.row, column, {"font_color": styles.NAVY, "bold": True, "align": "left"})
    cell = f"{column_letters(months.column)}{table.top + 2}"
    marks = (table.top + 1, months.column, LAST_ROW, last_column(table))
    for formula, fill in (
        (f'={cell}="{layout.OVERDUE_MARK}"', styles.RED),
        (f'={cell}="{layout.OPPORTUNITY_MARK}"', styles.ORANGE),
        (f'=OR({cell}="{layout.VISIT_MARK}",ISNUMBER({cell}))', styles.TEAL),
    ):
        page.highlight(marks, formula, {"bg_color": fill, "font_color": styles.WHITE})
    page.highlight(marks, _is_heading(table), _SHADED)
    page.highlight(body(table, "Component"), _is_heading(table), _SHADED)
    labels = f"${column_letters(months.column)}${months.row + 1}:{cell[:1]}${months.row + 1}"
    every_other = f'=AND($B{table.top + 2}<>"",MOD(COUNTA({labels}),2)=0)'
    page.highlight(marks, every_other, {"bg_color": styles.PALE_GREY})


def _spending(page: Page) -> None:
    _fixed(page, layout.SPENDING_FIGURES, draw_figures)
    left = last_column(layout.MONTHS) + 1
    page.style_column(left, 88, {})
    page.style(0, left, styles.BAND)
    _place(page, charts.spending(page), (layout.SPENDING_FIGURES.top, left), (600, 370), "Spending")


def _workload(page: Page) -> None:
    table = layout.LOADS
    _draw_choice(page, CREW_PLOT)
    _place_in(page, charts.workload(page), layout.WORKLOAD_CHART, 940, "Work against hours")
    status = _first_cell(table, "Status")
    is_over = f'=LEFT({status},{len(layout.OVER)})="{layout.OVER}"'
    page.highlight(body(table), is_over, _ALERT | {"bg_color": styles.PALE_RED})
    page.highlight(body(table), f'={status}="{layout.FULL}"', {"bg_color": styles.PALE_AMBER})


def _stop(page: Page) -> None:
    entries = {
        layout.STOP_HOURS: ("Hours of the stop, if known:", styles.LEFT),
        layout.STOP_SYSTEM: ("System, or blank for all:", styles.TEXT_CELL),
    }
    for spot, (label, look) in entries.items():
        page.sheet.set_row(spot.row, 18)
        page.put(spot.row, spot.column - 1, label, styles.REMARK | {"align": "right"})
        page.style(spot.row, spot.column, styles.ENTRY | look)
    chosen = f'=LEFT({_first_cell(layout.STOP_JOBS, "Do it")},3)="Yes"'
    page.highlight(body(layout.STOP_JOBS), chosen, _SHADED)


def _ages(page: Page) -> None:
    used = body(layout.STATES, "Interval used")
    bar = {"bar_color": styles.PALE_TEAL, "bar_solid": True, "min_type": "num", "min_value": 0}
    page.sheet.conditional_format(
        *used, {"type": "data_bar", "max_type": "num", "max_value": 1} | bar
    )
    page.highlight(used, f"={_first_cell(layout.STATES, 'Interval used')}>1", _ALERT)


def _plan(page: Page) -> None:
    _fixed(page, layout.PLAN_FIGURES, draw_figures)
    _fixed(page, layout.COMPARISON)
    page.highlight(body(layout.COMPARISON), f"=ROW()={layout.COMPARISON.top + 2}", _SHADED)
    page.style(layout.PLAN_REMARK.row, layout.PLAN_REMARK.column, styles.REMARK)
    draw_section(page, layout.INTERVALS.top - 1, "Components")
    _draw_choice(page, COST_CURVE)
    corner = (layout.PLAN_CHOICE.row + 2, layout.PLAN_CHOICE.column - 1)
    _place(page, charts.cost_curve(page), corner, (660, 222), "Cost against the base interval")


def _fit(page: Page) -> None:
    _draw_choice(page, FIT_PLOT)
    _place_in(page, charts.fit_plot(page), layout.FIT_CHART, 860, "Fit against failures")


def _draw_choice(page: Page, chooser: Chooser) -> None:
    """A drop-down that picks what the chart shows, and beneath it the chart's caption."""
    spot, names = chooser.choice, workings.all_names(chooser)
    label = f"{chooser.names.columns[0].header} to chart:"
    page.put(spot.row, spot.column - 1, label, styles.REMARK | {"align": "right"} | styles.SHRINK)
    page.style(spot.row, spot.column, styles.ENTRY | styles.TEXT_CELL)
    listed = f"=OFFSET({names},0,0,MAX(1,COUNTA({names})),1)"
    page.validate((spot.row, spot.column) * 2, {"validate": "list", "source": listed})
    shown = workings.name_cell(chooser, len(chooser.names.columns) - 1)
    text = f'=IF(COUNTA({names})=0,"{chooser.if_none}",{address(*shown, workings.NAME)})'
    page.put(
        chooser.caption.row,
        chooser.caption.column,
        Formula(text),
        styles.SECTION | {"font_size": 11},
    )


def _simulation(page: Page) -> None:
    draw_section(page, layout.POLICIES.top - 1, "A year under each policy, when use varies")
    _fixed(page, layout.POLICIES)
    _place_in(page, charts.policies(page), layout.POLICY_CHART, 900, "Cost of each policy")
    draw_section(page, layout.REPLAY_REMARK.row - 1, "Replay of the real log")
    page.style(layout.REPLAY_REMARK.row, layout.REPLAY_REMARK.column, styles.REMARK)
    _fixed(page, layout.REPLAY)
    draw_section(page, layout.SIMULATED_SYSTEMS.top - 1, "Cost per year, system by system")


def _checks(page: Page) -> None:
    is_error = f'={_first_cell(layout.PROBLEMS, "Kind")}="{layout.ERROR}"'
    look = _ALERT | {"bg_color": styles.PALE_RED}
    page.highlight(body(layout.PROBLEMS, "Kind"), is_error, look)
    is_note = f'={_first_cell(layout.PROBLEMS, "Kind")}="{layout.NOTE}"'
    page.highlight(body(layout.PROBLEMS, "Kind"), is_note, {"bg_color": styles.PALE_AMBER})


def _plain(page: Page) -> None:
    """A sheet with nothing but its table."""


# Each sheet's extras, and its long table.
_SHEETS: dict[ResultSheet, tuple[Callable[[Page], None], Table]] = {
    layout.SCHEDULE: (_schedule, layout.OCCASIONS),
    layout.TIMELINE: (_timeline, layout.TIMELINE_ROWS),
    layout.SPENDING: (_spending, layout.MONTHS),
    layout.WORKLOAD: (_workload, layout.LOADS),
    layout.STOP: (_stop, layout.STOP_JOBS),
    layout.AGES: (_ages, layout.STATES),
    layout.SOURCES: (_plain, layout.SOURCE_ROWS),
    layout.PLAN: (_plan, layout.INTERVALS),
    layout.SYSTEMS: (_plain, layout.SYSTEM_ROWS),
    layout.FIT: (_fit, layout.FITS),
    layout.SIMULATION: (_simulation, layout.SIMULATED_SYSTEMS),
    layout.CHECKS: (_checks, layout.PROBLEMS),
}
_FILLED_BY = {layout.STOP: "Stopped now", layout.CHECKS: "every run"}
