import pytest

from xlmaint.problems import CellAddress, InputError
from xlmaint.tables.grid import CellError, Grid
from xlmaint.tables.read.single_cells import model_of, number_of, numbers_of
from xlmaint.tables.schema.inputs import COMPONENTS

HERE = CellAddress("Sheet1", "B2")


def test_values():
    assert number_of("€ 1,200", HERE, COMPONENTS.column("repair_cost")) == 1200
    assert number_of("-1,5", HERE) == -1.5
    assert [model_of(cell, HERE) for cell in (None, "Inspection")] == [
        "minimal repair",
        "inspection",
    ]
    assert numbers_of(Grid("A", [[1.0, None], ["2,5"], ["1,200"]])) == [1, 2.5, 1.2]


@pytest.mark.parametrize("cell", [None, " ", "x", True, CellError("#N/A"), "8 weeks", 0.0])
def test_no_number(cell):
    with pytest.raises(InputError, match=r"^Sheet1!B2: "):
        number_of(cell, HERE, COMPONENTS.column("scale"))


def test_a_range_names_its_faulty_cell():
    with pytest.raises(InputError, match=r"^Ages!C6: "):
        numbers_of(Grid("Ages", [[1.0], ["x"]], top=4, left=2))
