"""Every button of the built workbook, really clicked in LibreOffice."""

import random
from datetime import date

import pytest

from tests.excel.paper import COMPONENTS, MULTIPLES, serial
from tests.excel.planner import (
    append,
    command,
    day,
    plain,
    records,
    replace_sheet,
    result_rows,
    saved,
    set_setting,
    spill,
)
from xlmaint.files.reading import read_book
from xlmaint.tables.grid import UNSAVED_FORMULA, cell_name
from xlmaint.tables.schema import layout
from xlmaint.tables.schema.workings import CHANGED, CURRENT

DONE = "Done."
SHEETS_OF = {
    "solve": (layout.PLAN, layout.SYSTEMS),
    "replan": (layout.SCHEDULE, layout.TIMELINE, layout.SPENDING, layout.AGES, layout.PLAN),
    "fit": (layout.FIT,),
    "simulate": (layout.SIMULATION,),
}


def state(book, sheet=layout.SCHEDULE):
    spot = layout.HEADLINES[sheet]
    return book.read(spot.sheet, cell_name(spot.row, spot.column + 2))[0][0]


def visits(book):
    activities = (row for row in result_rows(book, layout.OCCASIONS) if row["tag"] != "occasion")
    return [(row["Date"], row["Component"]) for row in activities]


def filled(rows):
    """The cells below the heading, which says when the results were made."""
    cells = ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if r > 1)
    return {(r, c): cell for r, c, cell in cells if cell not in ("", None)}


def assert_same_cells(book, grid):
    written, shown = filled(plain(grid.rows)), filled(book.read(grid.name))
    # A formula that depends on the results has no value in the file until it is opened.
    for place in [place for place, cell in written.items() if cell == UNSAVED_FORMULA]:
        del written[place]
        shown.pop(place, None)
    # LibreOffice saves only fifteen digits of the inputs.
    assert shown == {
        place: cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-9)
        for place, cell in written.items()
    }


@pytest.mark.parametrize(
    ("locale", "example", "actions"),
    [("en-US", "offshore", ("fit", "replan")), ("de-DE", "paper", ("solve", "replan", "simulate"))],
)
def test_buttons_write_what_the_commands_write(office_in, open_book, locale, example, actions):
    book = open_book(office_in(locale), example)
    set_setting(book, "Set-up cost", 333.3)
    set_setting(book, "Plan ahead", 13)
    for action in actions:
        assert state(book, SHEETS_OF[action][0]) != CURRENT
        copy = saved(book)
        assert book.click(action.capitalize()) == DONE
        assert book.selection().startswith(SHEETS_OF[action][0].name)
        assert state(book, SHEETS_OF[action][0]) == CURRENT
        command(action, copy)
        written = read_book(copy)
        for sheet in SHEETS_OF[action]:
            assert_same_cells(book, written[sheet.name])


def test_the_self_test_passes_and_can_be_repeated(office, open_book):
    book = open_book(office, None)
    # A new button needs a test that clicks it.
    assert sorted(map(tuple, book.buttons())) == [
        *(("Schedule", label) for label in ("Mark done", "Replan")),
        *(("Start", label) for label in ("Fit", "Mark done", "Replan", "Self-test", "Simulate")),
        ("Start", "Solve"),
        ("Start", "Stopped now"),
        ("Stopped now", "Stopped now"),
    ]
    for _ in range(2):
        assert book.click("Self-test").startswith("10 of 10 checks passed")
    assert [row["Result"] for row in records(book, "Self-test", 3)][:10] == ["passed"] * 10


def test_bad_input_fills_checks_leads_to_the_cell_and_keeps_the_plan(office, open_book):
    book = open_book(office)
    before = book.read("Schedule")
    book.enter("Components", "C3", "=1/0")
    book.clear("Components", "C6")
    assert book.click("Replan").startswith("Components!C3:")
    assert book.selection() == "Components.C3"
    checks = result_rows(book, layout.PROBLEMS)
    assert [row["Cell"] for row in checks if row["Kind"] == "Error"] == ["C3", "C6"]
    assert "#DIV/0!" in checks[0]["Cause"]
    assert state(book) == CHANGED
    assert book.read("Schedule")[3:] == before[3:]


def test_names_stay_text_notes_stay_and_no_old_rows_are_left(office, open_book):
    book = open_book(office)
    names = ["=1+1", "@home", "1-2", "007", "泵 3", "'quoted", "Насос", "+3"]
    rows = [[name, *row[1:]] for name, row in zip(names, COMPONENTS[1:], strict=True)]
    book.clear("Usage", "A2:H99")
    book.write("Components", "A2", [[name] for name in names])
    book.write("Schedule", "P12", [["my note"]])
    assert book.click("Replan") == DONE
    plan = result_rows(book, layout.INTERVALS)
    assert [(row["Component"], row["Multiple"]) for row in plan] == list(
        zip(names, MULTIPLES, strict=True)
    )
    assert {name for _, name in visits(book)} == set(names)

    replace_sheet(book, "Components", [COMPONENTS[0], rows[3]])
    assert book.click("Replan") == DONE
    assert [row["Component"] for row in result_rows(book, layout.INTERVALS)] == ["007"]
    assert {name for _, name in visits(book) if name} == {"007"}
    assert book.read("Schedule", "P12") == [["my note"]]


def test_a_thousand_components(office, open_book):
    book, draw = open_book(office, None), random.Random(2).uniform
    rows = [[f"P{n}", draw(1, 20), draw(1.5, 4), draw(1, 500), draw(1, 250)] for n in range(1000)]
    replace_sheet(book, "Components", [COMPONENTS[0][:5], *rows])
    set_setting(book, "Set-up cost", 500)
    [system] = command("solve", saved(book), "--dry-run")["systems"]
    assert book.click("Solve") == DONE
    multiples = [row["Multiple"] for row in result_rows(book, layout.INTERVALS)]
    assert multiples == [each["multiple"] for each in system["components"]]


def test_formats_and_merged_cells_count_as_they_do_in_a_file(office, open_book):
    book = open_book(office)
    rows = [[number, *row[1:], None] for number, row in enumerate(COMPONENTS[1:], 1)]
    rows[0][-1], rows[3][-1] = "North", "South"
    replace_sheet(book, "Components", [[*COMPONENTS[0], "System"], *rows])
    book.format_as("Components", "A2:A9", "000")
    book.format_as("Components", "F2:F9", "YYYY-MM-DD")
    book.merge("Components", "G2:G4")
    book.merge("Components", "G5:G9")
    assert book.click("Solve") == DONE
    plan = [(row["Component"], row["System"]) for row in result_rows(book, layout.INTERVALS)]
    assert plan == [(f"00{n}", "North" if n < 4 else "South") for n in range(1, 9)]
    book.format_as("Components", "B2", "[HH]:MM")
    assert book.click("Solve") == DONE
    first = result_rows(book, layout.INTERVALS)[0]
    scale = next(cell for header, cell in first.items() if header.startswith("Scale"))
    assert scale == pytest.approx(192 / 24 / 7)


@pytest.mark.parametrize(
    ("sheet", "rows", "place"),
    [
        ("Usage", [{"Date": date(2026, 12, 1), "Meter": "C9", "Factor": 1}], "Usage.B13"),
        ("History", [{"Date": "02/05/2025", "Component": "C1", "Event": "failure"}], "History.A2"),
        ("Components", [dict(zip(*COMPONENTS[:2], strict=True))], "Components.A10"),
    ],
    ids=["an unknown meter", "a date that fits both orders", "a name used twice"],
)
def test_awkward_input_stops_a_button_at_its_cell(office, open_book, sheet, rows, place):
    book = open_book(office)
    append(book, sheet, *rows)
    assert book.click("Replan").startswith(place.replace(".", "!"))
    assert book.selection() == place


def test_a_log_as_pasted_gives_the_clean_schedule_by_button_and_by_formula(office, open_book):
    book = open_book(office)
    metered = [[*row[:5], "01/06/2026", "Line", 100] for row in COMPONENTS[1:]]
    metered[0][2] = 0.8  # runs to failure
    replace_sheet(book, "Components", [[*COMPONENTS[0], "Meter", "Normal use"], *metered])
    set_setting(book, "Date order", "day first")
    header = ["Date", "Meter", "Reading", "Reset"]
    days = (date(2026, 5, 2), date(2026, 9, 28), date(2026, 11, 3), date(2027, 1, 4))
    clean = [[each, "Line", n] for each, n in zip(days, (8000, 9950, 10350, 11184.5), strict=True)]
    replace_sheet(book, "Usage", [header, *clean])
    assert book.click("Replan") == DONE
    expected = visits(book)
    assert "C1" not in {name for _, name in expected}

    pasted = [
        ["04/01/2027", "Line", "1.234,50"],
        ["28/09/2026", "Line ", "9 950"],
        ["02/05/2026", "Line", "8000"],
        [],
        ["03/11/2026", "Line", 400],
        ["28/09/2026", "Line", 9950],
    ]
    replace_sheet(book, "Usage", [["Meter export"], header, *pasted])
    assert book.click("Replan").startswith("Usage!C7:")
    book.type("Usage", "D7", "TRUE")
    assert book.click("Replan") == DONE
    assert visits(book) == expected
    tables = "Usage.A:D;Opportunities.A:H;;Settings.A:C"
    formula = f"=MAINT_SCHEDULE(Components.A:Z;100;DATE(2027;1;4);{tables})"
    assert list(map(tuple, spill(book, formula, 30, 2)[1:])) == expected


def test_a_protected_sheet_gets_a_message_and_nothing_is_half_written(office, open_book):
    book = open_book(office)
    before = visits(book)
    set_setting(book, "Set-up cost", 1000)
    book.protect("Ages")
    assert book.click("Replan").startswith("Ages: This sheet is protected")
    book.protect("Checks")
    assert "protected" in book.click("Replan")
    assert visits(book) == before


def test_a_missing_result_sheet_is_made_and_a_planners_own_is_never_touched(office, open_book):
    book = open_book(office)
    before = visits(book)
    book.remove_sheet("Schedule")
    book.remove_sheet("Ages")
    book.add_sheet("AGES")
    book.write("AGES", "K40", [["my own"]])
    own = book.read("AGES")
    assert book.click("Replan").startswith("AGES: This sheet is your own")
    assert (book.read("AGES"), "Schedule" in book.sheet_names()) == (own, False)

    book.clear("AGES", "K40")
    assert book.click("Replan") == DONE
    assert visits(book) == before
    first = cell_name(layout.OCCASIONS.top + 1, layout.OCCASIONS.left)
    assert book.shown("Schedule", first) == day(before[0][0]).isoformat()


def test_a_workbook_that_counts_from_1904(office, open_book):
    book = open_book(office)
    expected = [(serial(day(number), date(1904, 1, 1)), name) for number, name in visits(book)]
    book.count_from_1904()
    assert book.click("Replan") == DONE
    assert (visits(book), state(book)) == (expected, CURRENT)


def test_after_rows_are_deleted_a_button_watches_the_right_cells_again(office, open_book):
    book = open_book(office)
    book.delete_rows("Components", 1, 3)
    assert book.read("Start", "E10") == [["Inputs have changed"]]
    assert book.click("Solve") == "Done."
    assert book.read("Start", "E10") == [["Up to date"]]
    book.write("Components", "A6", [["C9"]])
    assert book.read("Start", "E10") == [["Inputs have changed"]]


def test_the_first_press_draws_the_charts_of_a_blank_workbook(office, open_book):
    book = open_book(office, None)
    replace_sheet(book, "Components", COMPONENTS)
    set_setting(book, "Set-up cost", 100)
    events = [[date(2025, month, 1), "C1", "failure"] for month in (4, 7, 8, 9, 10, 11)]
    events += [[date(year, 1, 1), "C1", "preventive"] for year in (2025, 2026)]
    replace_sheet(book, "History", [["Date", "Component", "Event"], *events])
    assert book.chart_height("Fit") < 1
    for button, sheet in (("Solve", "Long-term plan"), ("Fit", "Fit")):
        assert not any(map(any, book.chart_series(sheet)))
        assert book.click(button) == DONE
        assert all(map(any, book.chart_series(sheet)[:2]))
    assert book.chart_height("Fit") > 50
