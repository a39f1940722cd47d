import pytest

from tests.tables.books import COMPONENTS, SETTINGS, TODAY, book, error_of, notes_of, site_of
from xlmaint.tables.read.sheets import sheets_needed

HISTORY = "Date|Component|Event\n2026-12-28|Pump|preventive"


@pytest.mark.parametrize("name", ["pumps 2026", "History"])
def test_one_table_of_any_name_is_the_components(name):
    alone = book(Components=None, Settings=None, **{name: COMPONENTS})
    assert site_of(alone, setup_cost=100.0, today=TODAY) == site_of(book())


def test_sheet_names_in_any_case_and_the_only_plausible_sheet():
    sheets = {"Sheet1": COMPONENTS, "Notes": "Component|Remark\nPump|loud", " SETTINGS": SETTINGS}
    assert site_of(book(Components=None, Settings=None, **sheets)) == site_of(book())


def test_no_guess_between_two_sheets_or_none():
    assert '"A" and "B" could each' in error_of(book(Components=None, A=COMPONENTS, B=COMPONENTS))
    assert "no sheet called Components" in error_of(book(Components=None, History=HISTORY))
    assert "no sheet called Components" in error_of({})


@pytest.mark.parametrize("empty", ["", "Date|Component|Event", "A title alone"])
def test_an_empty_sheet(empty):
    assert site_of(book(History=empty)) == site_of(book())


def test_a_header_without_components():
    assert "no components" in error_of(book(Components=COMPONENTS.strip().splitlines()[0]))


def test_a_sheet_that_looks_like_an_input_is_not_passed_over():
    assert error_of(book(Histroy=HISTORY)).startswith("Histroy: ")
    (note,) = notes_of(book(History=HISTORY, **{"History 2025": HISTORY}))
    assert note.startswith("History 2025: ")


def test_only_the_sheets_that_matter_are_fetched():
    names = ["Start", "components", "Budget", "USAGE", "Histroy", "Schedule"]
    assert sheets_needed(names) == ["components", "USAGE", "Histroy"]
    assert sheets_needed(["Sheet1", "Sheet2"]) == ["Sheet1", "Sheet2"]
