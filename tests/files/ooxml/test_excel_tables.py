import pytest

from tests.files.workbooks import Builder, opened, parts, written
from xlmaint.tables.grid import Block

COLUMNS = [{"header": "Date"}, {"header": "Event"}, {"header": "Own"}]


def with_table(area="A1:C3", **options):
    builder = Builder()
    sheet = builder.sheet("Log")
    sheet.add_table(area, {"columns": COLUMNS, "name": "Events", **options})
    sheet.add_table("A9:C10")
    return builder.data()


def table_of(data):
    return opened(data)["Log"].tables["Events"]


@pytest.mark.parametrize(
    ("top", "left", "rows", "extent"),
    [
        (3, 0, 2, "A1:C5"),
        (1, 1, 1, "A1:C3"),
        (4, 0, 1, "A1:C3"),
        (3, 4, 1, "A1:C3"),
        (3, 0, 6, "A1:C3"),
    ],
)
def test_a_table_takes_in_the_rows_right_beneath_it(top, left, rows, extent):
    data = written(with_table(), Block("Log", top, left, 2, [[1, "a"]] * rows))
    assert table_of(data).ref == extent


def test_a_totals_row_ends_a_table_until_it_is_overwritten():
    data = with_table("A1:C4", total_row=True)
    assert table_of(written(data, Block("Log", 4, 0, 1, [[1]]))).ref == "A1:C4"
    table = table_of(written(data, Block("Log", 3, 0, 1, [[1], [2]])))
    assert (table.ref, table.totalsRowCount) == ("A1:C5", None)


def test_a_tables_columns_follow_its_header():
    data = written(with_table(), Block("Log", 0, 0, 3, [["When", "when", None]]))
    assert table_of(data).column_names == ["When", "when2", "Own"]


def filtered():
    builder = Builder()
    sheet = builder.sheet("Log", [["Name"], ["a"], ["b"]])
    sheet.autofilter("A1:A3")
    sheet.filter_column("A", "x == a")
    sheet.set_row(2, options={"hidden": True})
    return builder.data()


def test_a_filter_grows_with_its_list_and_keeps_hiding():
    data = written(filtered(), Block("Log", 3, 0, 1, [["c"]]))
    sheet = opened(data)["Log"]
    assert (sheet.auto_filter.ref, sheet.row_dimensions[3].hidden) == ("A1:A4", True)
    assert b">Log!$A$1:$A$4<" in parts(data)["xl/workbook.xml"]


def test_an_old_filter_hides_none_of_a_new_result():
    sheet = opened(written(filtered(), Block("Log", 1, 0, 1, [["b"], ["a"]], True)))["Log"]
    assert (sheet.auto_filter.filterColumn, sheet.row_dimensions[3].hidden) == ([], False)
