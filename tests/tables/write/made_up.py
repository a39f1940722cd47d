"""Small made-up results, and a way to see what blocks leave in a workbook."""

from datetime import date, datetime, timedelta

from xlmaint.results.plans import Comparison, ComponentPlan, Plan, SystemPlan
from xlmaint.results.schedules import (
    Activity,
    ComponentState,
    MonthlySpending,
    Occasion,
    Schedule,
    SystemSchedule,
)
from xlmaint.tables.grid import Grid
from xlmaint.tables.schema import layout
from xlmaint.tables.write.blocks import result_blocks

TODAY = date(2027, 1, 6)
NOW = datetime(2027, 1, 6, 9, 30, 45)


def day(days):
    return TODAY + timedelta(days)


def component_plan(name, **changes):
    values = {"model": "minimal repair", "multiple": 2, "interval": 20.0, "own_best_interval": 18.0}
    values |= {"cost_rate": 30.0, "practical_interval": 20.0, "scale": 9.0, "shape": 2.0}
    return ComponentPlan(component=name, **values | {"fitted": False, "note": ""} | changes)


def system_plan(name="", components=("A",), cost=100.0, **changes):
    comparison = Comparison(
        each_alone=1.5 * cost,
        common_interval=1.2 * cost,
        fixed_groups=1.1 * cost,
        classic_iteration=cost,
        practical=1.01 * cost,
        practical_base_interval=10.0,
    )
    values = {
        "setup_cost": 50.0,
        "base_interval": 10.0,
        "lower_bound": 0.8 * cost,
        "gap": 0.25,
        "comparison": comparison,
        "cost_curve": ((5.0, 2 * cost), (10.0, cost), (20.0, 3 * cost)),
    }
    parts = tuple(component_plan(each) if isinstance(each, str) else each for each in components)
    return SystemPlan(system=name, cost_rate=cost, components=parts, **values | changes)


def plan(*systems):
    return Plan(time_unit="week", systems=systems or (system_plan(),), notes=())


def activity(component, **changes):
    values = {"visit": 1, "due_date": None, "due_time": None, "penalty": 2.0, "overdue": False}
    values |= {"reason": "Due.", "preventive_cost": 10.0, "hours": None, "previous_date": None}
    return Activity(component=component, **values | changes)


def occasion(days, *activities, **changes):
    parts = tuple(activity(each) if isinstance(each, str) else each for each in activities)
    values = {"opportunity": None, "setup_cost": 50.0, "cost": 50.0 + 10 * len(parts)}
    values |= {"hours": None, "earliest": day(days), "latest": day(days)}
    return Occasion(date=day(days), time=days / 7, activities=parts, **values | changes)


def state(component, **changes):
    values = {"age": 5.0, "use": 1.0, "interval": 20.0, "due_date": None, "note": ""}
    return ComponentState(component=component, **values | changes)


def system_schedule(name, *occasions, **changes):
    names = dict.fromkeys(each.component for done in occasions for each in done.activities)
    values = {"policy": "paper", "savings": 40.0, "rules_cost": None, "crew_gap": None}
    values |= {"components": tuple(map(state, names)), "spending": ()}
    return SystemSchedule(system=name, occasions=occasions, **values | changes)


def schedule(*systems):
    return Schedule(today=TODAY, systems=systems, plan=plan(), notes=())


def spending(months):
    return tuple(
        MonthlySpending(
            month=date(2027 + month // 12, month % 12 + 1, 1), setups=1, preventive=10, failures=100
        )
        for month in range(months)
    )


class Sheets:
    """Cells by sheet, row and column, after blocks have been written in turn."""

    def __init__(self, *results):
        self.cells = {}
        for result in results:
            self.write(result_blocks(result, (), {}, NOW))

    def write(self, blocks):
        for block in blocks:
            cells = self.cells.setdefault(block.sheet, {})
            columns = range(block.left, block.left + block.width)
            for row, column in list(cells) if block.clear_below else ():
                if row >= block.top and column in columns:
                    del cells[row, column]
            for row, values in enumerate(block.rows, block.top):
                assert len(values) <= block.width
                padded = [*values, *[None] * block.width]
                cells.update({(row, column): padded[at] for at, column in enumerate(columns)})

    def at(self, spot):
        return self.cells[spot.sheet].get((spot.row, spot.column))

    def grid(self, name):
        cells = self.cells[name]
        height, width = (max(at[axis] for at in cells) + 1 for axis in (0, 1))
        return Grid(name, [[cells.get((r, c)) for c in range(width)] for r in range(height)])

    def table(self, table):
        """The rows that hold anything, each by the headers above it."""
        end = table.left + len(table.columns)
        header, *rows = (row[table.left : end] for row in self.grid(table.sheet).rows[table.top :])
        filled = (row for row in rows[: table.height] if any(cell is not None for cell in row))
        return [dict(zip(header, row, strict=True)) for row in filled]

    def column(self, table, header):
        return [row[header] for row in self.table(table)]

    def headline(self, sheet):
        return self.at(layout.HEADLINES[sheet])
