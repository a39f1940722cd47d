from tests.files.workbooks import Builder, opened, parts, refused, with_sheet, written
from xlmaint.tables.grid import Block

SHARED = """<sheetData>
<row r="1"><c r="B1"><f t="shared" ref="B1:B3" si="0">IF(A1&lt;$A$1,"A1",A2)</f><v>1</v></c></row>
<row r="2"><c r="B2"><f t="shared" si="0"/><v>2</v></c></row>
<row r="3"><c r="B3"><f t="shared" si="0"/><v>3</v></c></row></sheetData>"""


def test_cells_that_shared_an_overwritten_formula_get_their_own():
    sheet = opened(written(with_sheet(SHARED), Block("Data", 0, 1, 1, [[9]])))["Data"]
    assert [cell.value for cell in sheet["B"]] == [
        9,
        '=IF(A2<$A$1,"A1",A3)',
        '=IF(A3<$A$1,"A1",A4)',
    ]


def test_the_calculation_chain_goes_only_when_a_formula_does(shared):
    data = (shared / "workbooks" / "deaths.xlsx").read_bytes()
    assert "xl/calcChain.xml" in parts(written(data, Block("arts", 5, 0, 1, [["A name"]])))
    assert "xl/calcChain.xml" not in parts(written(data, Block("arts", 5, 2, 1, [[70]])))


def test_an_array_formula_goes_whole_or_not_at_all():
    builder = Builder()
    builder.sheet("Data").write_dynamic_array_formula("A1:B1", "={1,2}")
    data = builder.data()
    with refused("Data!A1: The formula here fills A1:B1"):
        written(data, Block("Data", 0, 1, 1, [[9]]))
    sheet = opened(written(data, Block("Data", 0, 0, 2, [[8, 9]])))["Data"]
    assert [cell.value for cell in sheet[1]] == [8, 9]
