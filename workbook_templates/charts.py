"""The charts. Each points at ranges of fixed size, so that new values redraw it."""

from typing import Any

from workbook_templates import styles
from workbook_templates.page import Page
from workbook_templates.result_parts import body
from workbook_templates.workings import name_range, point_range
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.layout_parts import Table
from xlmaint.tables.schema.workings import COST_CURVE, CREW_PLOT, FIT_PLOT

_FONT = {"name": "Calibri", "size": 9, "color": styles.SLATE}
_GRID = {"visible": True, "line": {"color": styles.RULE, "width": 0.5}}
_AXIS_NUMBERS = "[>=1000]#,##0;General"
_SPLIT_COLOURS = {"Set-ups": styles.NAVY, "Preventive work": styles.TEAL, "Failures": styles.ORANGE}


def cost_curve(page: Page) -> Any:
    chart = _chart(page, {"type": "scatter"})
    curve = {"categories": point_range(COST_CURVE, 0), "values": point_range(COST_CURVE, 1)}
    best = {"categories": name_range(COST_CURVE, 1), "values": name_range(COST_CURVE, 2)}
    chart.add_series({"name": "Best at each T", **curve, **_line(styles.TEAL)})
    chart.add_series({"name": "Optimal plan", **best, **_dots(styles.ORANGE, 8)})
    chart.set_x_axis(_axis("Base interval T", grid=False))
    chart.set_y_axis(_axis("Cost above the optimum") | {"min": 0, "num_format": "0.0%"})
    return chart


def fit_plot(page: Page) -> Any:
    chart = _chart(page, {"type": "scatter"})
    observed = {"categories": point_range(FIT_PLOT, 0), "values": point_range(FIT_PLOT, 1)}
    fitted = {"categories": point_range(FIT_PLOT, 0), "values": point_range(FIT_PLOT, 2)}
    chart.add_series({"name": "Observed", **observed, **_dots(styles.ORANGE, 5)})
    chart.add_series({"name": "Fitted", **fitted, **_line(styles.TEAL)})
    chart.set_x_axis(_axis("Age", grid=False) | {"min": 0})
    chart.set_y_axis(_axis("") | {"min": 0})
    return chart


def workload(page: Page) -> Any:
    chart = _chart(page, {"type": "scatter"})
    hours = {"categories": point_range(CREW_PLOT, 0), "values": point_range(CREW_PLOT, 1)}
    available = {"categories": point_range(CREW_PLOT, 0), "values": point_range(CREW_PLOT, 2)}
    # Error bars down to the axis make columns, at whatever weeks the periods begin.
    column = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0}
    columns = {"y_error_bars": column | {"line": {"color": styles.TEAL, "width": 4}}}
    chart.add_series({"name": "Work", **hours, **_dots(styles.TEAL, 4), **columns})
    chart.add_series({"name": "Available", **available, **_line(styles.ORANGE)})
    chart.set_x_axis(_axis("Weeks", grid=False) | {"min": 0})
    chart.set_y_axis(_axis("Hours") | {"min": 0})
    return chart


def spending(page: Page) -> Any:
    chart = _stacked(page, "column", layout.SPENDING_BARS)
    chart.set_x_axis({"num_font": _FONT, "line": {"color": styles.RULE}, "text_axis": True})
    chart.set_y_axis(_axis("Expected spending"))
    return chart


def policies(page: Page) -> Any:
    chart = _stacked(page, "bar", layout.POLICIES)
    chart.set_y_axis({"num_font": _FONT, "line": {"color": styles.RULE}, "reverse": True})
    chart.set_x_axis(_axis("") | {"min": 0, "label_position": "high"})
    return chart


def _stacked(page: Page, kind: str, table: Table) -> Any:
    chart = _chart(page, {"type": kind, "subtype": "stacked"})
    for header, colour in _SPLIT_COLOURS.items():
        series = {
            "name": header,
            "categories": [table.sheet, *body(table, table.columns[0].header)],
            "values": [table.sheet, *body(table, header)],
        }
        chart.add_series(series | {"fill": {"color": colour}, "gap": 50})
    return chart


def _chart(page: Page, kind: dict[str, str]) -> Any:
    chart = page.workbook.add_chart(kind)
    chart.set_title({"none": True})
    chart.set_legend(
        {"position": "right" if kind["type"] == "scatter" else "bottom", "font": _FONT}
    )
    chart.set_chartarea({"border": {"color": styles.RULE}})
    return chart


def _axis(name: str, *, grid: bool = True) -> dict[str, object]:
    return {
        "name": name or None,
        "name_font": _FONT | {"bold": False},
        "num_font": _FONT,
        "num_format": _AXIS_NUMBERS,
        "line": {"color": styles.RULE},
        "major_gridlines": _GRID if grid else {"visible": False},
    }


def _line(colour: str) -> dict[str, object]:
    return {"line": {"color": colour, "width": 2}, "marker": {"type": "none"}}


def _dots(colour: str, size: int) -> dict[str, object]:
    paint = {"fill": {"color": colour}, "border": {"color": colour}}
    return {"line": {"none": True}, "marker": {"type": "circle", "size": size, **paint}}
