import pytest

from xlmaint.excel.arguments import ages, model, numbers
from xlmaint.problems import InputError
from xlmaint.tables.grid import CellError, Grid


def here(cell):
    return Grid("Sheet1", [[cell]], top=1, left=1)


def test_values():
    given = numbers(repair_cost=here("€ 1,200"), interval=here("-1,5"))
    assert given == {"repair_cost": 1200, "interval": -1.5}
    assert [model(here(cell)) for cell in (None, "Inspection")] == ["minimal repair", "inspection"]
    assert ages("ages", Grid("A", [[1.0, None], ["2,5"], ["1,200"]])) == [1, 2.5, 1.2]


@pytest.mark.parametrize("cell", [None, " ", "x", True, CellError("#N/A"), "8 weeks", 0.0])
def test_no_number(cell):
    with pytest.raises(InputError, match=r"^Sheet1!B2: "):
        numbers(scale=here(cell))


def test_a_range_names_its_faulty_cell():
    with pytest.raises(InputError, match=r"^Ages!C6: "):
        ages("ages", Grid("Ages", [[1.0], ["x"]], top=4, left=2))
