from lxml import etree

from tests.files.workbooks import (
    Builder,
    changed_parts,
    converted,
    edited,
    opened,
    parts,
    saved,
    with_sheet,
    written,
)
from xlmaint.files.reading import read_book
from xlmaint.tables.grid import UNSAVED_FORMULA, Block


def test_a_chart_holds_the_new_values_or_none():
    builder = Builder()
    sheet = builder.sheet("Data", [["a", 1, "=B1*2", 7], ["b", 2, "=B2*2", 8], ["c", 3, "=B3", 9]])
    for columns in ("BC", "D"):
        chart = builder.add_chart({"type": "column"})
        for column in columns:
            names = {"categories": "=Data!$A$1:$A$3"} if column == "B" else {}
            chart.add_series({"values": f"=Data!${column}$1:${column}$3", **names})
        sheet.insert_chart("F1", chart)
    before = builder.data()
    after = written(before, Block("Data", 0, 0, 2, [["x", 10], ["y", 20]], True))
    formulas = etree.fromstring(parts(after)["xl/charts/chart1.xml"]).iter("{*}f")
    assert {f.text: [v.text for v in f.getparent().iter("{*}v")] for f in formulas} == {
        "Data!$A$1:$A$3": ["x", "y"],
        "Data!$B$1:$B$3": ["10.0", "20.0"],
        "Data!$C$1:$C$3": [],
    }
    assert "xl/charts/chart2.xml" not in changed_parts(before, after)


def test_a_pivot_table_on_changed_cells_refreshes_on_opening(shared):
    before = (shared / "workbooks" / "ExcelPivotTableSample.xlsx").read_bytes()
    cache = "xl/pivotCache/pivotCacheDefinition1.xml"
    assert b"refreshOnLoad" not in parts(before)[cache]
    assert b'refreshOnLoad="1"' in parts(written(before, Block("Tabelle1", 1, 1, 1, [[4]])))[cache]
    assert cache not in changed_parts(before, written(before, Block("Tabelle1", 1, 20, 1, [[4]])))


NEW = Block("It's new", 1, 0, 1, [[5]])
# Each formula is saved with its value for 1 in that cell, and should give this for 5.
DEPENDENT = {
    "='It''s new'!A2*2": (2, 10),
    "=A1+1": (3, 11),
    "=Far!A1": (4, 12),
    "=SUM('It''s new'!A:A)": (1, 5),
    "=SUM('It''s new'!2:2)": (1, 5),
    "=SUM(First:Last!A2)": (1, 5),
    "=Twice+1": (3, 11),
    "=SUM(Results[Cost])": (1, 5),
    '="x"&A1': ("x2", "x10"),
    "=INDIRECT(\"'It''s new'!A2\")": (1, 5),
    "=A10+1": (2, 6),
}


def test_libreoffice_recalculates_whatever_depends_on_the_results(tmp_path):
    builder = Builder()
    table = {"name": "Results", "columns": [{"header": "Cost"}], "data": [[1]]}
    builder.sheet("First")
    builder.sheet(NEW.sheet).add_table("A1:A2", table)
    builder.sheet("Last")
    own = builder.sheet("Own")
    for row, (formula, (old, _)) in enumerate(DEPENDENT.items()):
        own.write_formula(row, 0, formula, None, old)
    builder.sheet("Far").write_formula("A1", "=Own!A2+1", None, 4)
    builder.define_name("Once", "='It''s new'!$A$2")
    builder.define_name("Twice", "=Once*2")
    (path,) = converted([saved(tmp_path, written(builder.data(), NEW))], "ods", tmp_path)
    found = [row[0] for row in read_book(path)["Own"].rows]
    assert dict(zip(DEPENDENT, found, strict=True)) == {f: new for f, (_, new) in DEPENDENT.items()}


def test_a_sheet_whose_formulas_do_not_depend_on_them_keeps_its_bytes():
    builder = Builder()
    builder.sheet(NEW.sheet)
    lookalikes = ["=A2", "='It''s new'!B2", "='It''s new'!A3", "=\"'It''s new'!A2\"", "=LOG10(5)"]
    builder.sheet("Own", [lookalikes])
    before = builder.data()
    assert "xl/worksheets/sheet2.xml" not in changed_parts(before, written(before, NEW))


def test_a_shared_formula_depends_on_all_that_it_is_copied_over():
    data = with_sheet("""<sheetData>
    <row r="1"><c r="B1"><f t="shared" ref="B1:B2" si="0">A1</f><v>1</v></c>
    <c r="C1"><f t="shared" ref="C1:C2" si="1">A$1</f><v>1</v></c></row>
    <row r="2"><c r="B2"><f t="shared" si="0"/><v>1</v></c>
    <c r="C2"><f t="shared" si="1"/><v>1</v></c></row></sheetData>""")
    sheet = opened(written(data, Block("Data", 1, 0, 1, [[5]])), data_only=True)["Data"]
    assert [cell.value for cell in sheet[2]] == [5, None, 1]


def test_a_long_chain_that_runs_upwards_is_followed_to_its_end():
    builder = Builder()
    builder.sheet("Data", [[f"=A{row + 2}+1"] for row in range(2000)])
    sheet = opened(written(builder.data(), Block("Data", 2000, 0, 1, [[5]])), data_only=True)[
        "Data"
    ]
    assert [cell.value for cell in sheet["A"]] == [None] * 2000 + [5]


def test_formulas_among_the_inputs_keep_their_values_but_the_planners_own_do_not(tmp_path):
    builder = Builder()
    builder.sheet(NEW.sheet)
    sheet = builder.sheet("Components", [["Title"], ["Component", "Scale", "Next visit"], ["Pump"]])
    for column in (1, 2):
        sheet.write_formula(2, column, "='It''s new'!A2", None, 8)
    book = read_book(saved(tmp_path, written(builder.data(), NEW)))
    assert book["Components"].rows[2] == ["Pump", 8, UNSAVED_FORMULA]


def test_a_formula_in_a_sheet_with_prefixes_is_found():
    builder = Builder()
    builder.sheet(NEW.sheet)
    builder.sheet("Own").write_formula("A1", "='It''s new'!A2", None, 1)
    data, part = builder.data(), "xl/worksheets/sheet2.xml"
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    data = edited(data, part, "<worksheet ", f'<x:worksheet xmlns:x="{main}" ')
    for old, new in (("</worksheet>", "</x:worksheet>"), ("<f>", "<x:f>"), ("</f>", "</x:f>")):
        data = edited(data, part, old, new)
    assert opened(written(data, NEW), data_only=True)["Own"]["A1"].value is None
