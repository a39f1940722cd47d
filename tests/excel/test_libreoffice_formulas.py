"""Every formula, typed into the built workbook in LibreOffice."""

import random
from datetime import date

import pytest

from tests.excel.paper import COMPONENTS, COST_RATE, MULTIPLES, TODAY, serial
from tests.excel.planner import (
    append,
    command,
    day,
    plain,
    replace_sheet,
    result_rows,
    saved,
    set_setting,
    spill,
    value,
    why,
)
from tests.tables.books import component_cell
from workbook_templates.start_sheet import BUTTONS
from xlmaint.excel import trial
from xlmaint.excel.formulas import FUNCTIONS
from xlmaint.tables.schema import layout

TABLES = "Usage.A:H;Opportunities.A:H;History.A:H;Settings.A:C;Overrides.A:H"
SCHEDULE = f"=MAINT_SCHEDULE(Components.A:Z;100;DATE(2027;1;4);{TABLES})"


def planned(solved):
    [system] = solved["systems"]
    return [
        [each["component"], each["multiple"], each["interval"]] for each in system["components"]
    ]


@pytest.mark.parametrize(("locale", "typed"), [("en-US", "8.5"), ("de-DE", "8,5")])
def test_every_formula_equals_the_commands_to_the_last_digit(office_in, open_book, locale, typed):
    book = open_book(office_in(locale))
    solved = command("solve", book.path, "--dry-run")
    plan = spill(book, "=MAINT_PLAN(Components.A:Z;100)", 12, 3)
    assert plan == [["Component", "Multiple", "Interval"], *planned(solved)]
    assert [row[1] for row in plan[1:]] == MULTIPLES
    assert value(book, "=MAINT_COST(Components.A1:W9;100)") == solved["systems"][0]["cost_rate"]

    [system] = command("replan", book.path, "--dry-run")["systems"]
    assert [(day(row[0]).isoformat(), row[1]) for row in spill(book, SCHEDULE, 30, 2)[1:]] == [
        (occasion["date"], activity["component"])
        for occasion in system["occasions"]
        for activity in occasion["activities"]
    ]

    scale, shape = (component_cell(field, 2) for field in ("scale", "shape"))
    own_best = value(book, f"=MAINT_INTERVAL(Components.{scale};Components.{shape};105;92)")
    assert own_best == pytest.approx(8 * (105 / (92 * 0.7)) ** (1 / 1.7), rel=1e-9)
    assert value(book, "=MAINT_PENALTY(9;2;28;30;-1.5)") == pytest.approx(2 * 28 * (1.5 / 9) ** 2)
    book.write("Scratch", "F1", [[6]] * 100)
    fit = spill(book, '=MAINT_FIT({1;2;3;4;5};F:F;"block replacement")', 1, 2)
    assert fit == [pytest.approx([71.83, 1.2155], rel=1e-4)]
    assert why(book, "=MAINT_INTERVAL(8;-1.5;1;1)").startswith("shape: Shape cannot be -1.5")

    book.type("Components", scale, typed)
    assert book.read("Components", scale) == [[8.5]]
    assert value(book, f"=MAINT_INTERVAL(Components.{scale};2;25;100)") == pytest.approx(4.25)


def test_mistakes_are_real_errors_and_why_names_the_cell(office, open_book):
    book = open_book(office)
    cost, cell = "MAINT_COST(Components.A:Z;100)", component_cell("repair_cost", 4)
    for entry, cause in (
        ("=1/0", "#DIV/0!"),
        ("n/a", "n/a"),
        ("", "blank"),
        ("2027-07-01", "date"),
    ):
        book.clear("Components", cell)
        book.type("Components", cell, entry)
        if entry.startswith("2027"):
            book.format_as("Components", cell, "YYYY-MM-DD")
        said = why(book, f"={cost}")
        assert said.startswith(f"Components!{cell}:")
        assert cause in said
    assert value(book, f'=IFERROR({cost};"caught")') == "caught"
    assert "Put it in a cell" in why(book, "=MAINT_COST(Components.A:Z;50*2)")


def test_a_formula_follows_its_inputs_and_changes_nothing(office, open_book):
    book = open_book(office)
    before = {sheet: book.read(sheet) for sheet in book.sheet_names()}
    book.add_sheet("Mine")
    book.write("Mine", "A1", [[100]])
    assert book.enter("Mine", "B1", "=MAINT_COST(Components.A:Z;A1)") == [
        [pytest.approx(COST_RATE)]
    ]
    book.enter("Mine", "C1", "=MAINT_WHY(B1)")
    book.write("Mine", "A1", [[-1]])
    assert book.read("Mine", "C1")[0][0].startswith("Mine!A1:")
    book.write("Mine", "A1", [[1000]])
    assert book.read("Mine", "B1:C1") == [[pytest.approx(377.958329), "No problem."]]
    assert {sheet: book.read(sheet) for sheet in before} == before


def test_names_stay_text_and_one_component_is_still_a_table(office, open_book):
    book = open_book(office)
    names = ["=1+1", "@home", "1-2", "007", "泵 3", "Насос\\7", "😀", "a\nb"]
    rows = [[name, *row[1:]] for name, row in zip(names, COMPONENTS[1:], strict=True)]
    replace_sheet(book, "Components", [COMPONENTS[0], *rows])
    assert [row[0] for row in spill(book, "=MAINT_PLAN(Components.A:F;100)", 9, 2)[1:]] == names
    one = spill(book, "=MAINT_PLAN(Components.A1:E2;100)", 3, 3)
    assert one[1:] == [["=1+1", 1, pytest.approx(8 * (205 / (92 * 0.7)) ** (1 / 1.7))]]


def test_a_thousand_components(office, open_book):
    book, draw = open_book(office, None), random.Random(1).uniform
    rows = [[f"P{n}", draw(1, 20), draw(1.5, 4), draw(1, 500), draw(1, 250)] for n in range(1000)]
    replace_sheet(book, "Components", [COMPONENTS[0][:5], *rows])
    expected = planned(command("solve", saved(book), "--setup-cost", 500, "--dry-run"))
    plan = spill(book, "=MAINT_PLAN(Components.A:Z;500)", 1005, 3)[1:]
    assert [row[:2] for row in plan] == [row[:2] for row in expected]
    # LibreOffice saves only fifteen digits.
    assert [row[2] for row in plan] == pytest.approx([row[2] for row in expected], rel=1e-9)


def test_a_table_as_people_type_it_gives_the_same_plan(office, open_book):
    book = open_book(office)
    header = ["TAG", "Scale λ (weeks)", "beta", "Notes", "Preventive cost", "cr"]
    rows = [
        [n, str(a), str(b).replace(".", ","), "ok", f"€ {s}", c]
        for n, a, b, s, c, _ in COMPONENTS[1:]
    ]
    book.add_sheet("My pumps")
    book.write("My pumps", "C3", plain([["Pumps, 2027"], [], header, *rows[:4], [], *rows[4:]]))
    assert value(book, "=MAINT_COST($'My pumps'.C:H;100)") == pytest.approx(COST_RATE)
    book.write("My pumps", "D7", [["seven"]])
    assert why(book, "=MAINT_COST($'My pumps'.C:H;100)").startswith("My pumps!D7:")


def test_optional_tables_can_be_skipped(office, open_book):
    book = open_book(office)
    book.add_sheet("Rules")
    book.write("Rules", "A1", plain([["Rule", "Component", "Date"], ["pin", "C6", TODAY]]))
    formula = "=MAINT_SCHEDULE(Components.A:Z;100;DATE(2027;1;4);;;;;Rules.A:C)"
    assert [serial(TODAY), "C6"] in spill(book, formula, 30, 2)


def test_dates_count_from_1904_where_the_workbook_does(office, open_book):
    book, zero = open_book(office), date(1904, 1, 1)
    usual = [day(row[0]) for row in spill(book, SCHEDULE, 30, 2)[1:]]
    book.count_from_1904()
    in_1904 = [serial(each, zero) for each in usual]
    assert [row[0] for row in spill(book, SCHEDULE, 30, 2)[1:]] == in_1904


def test_a_workbook_with_formulas_works_for_whoever_it_is_mailed_to(office_in, open_book):
    book = open_book(office_in("en-US"))
    book.add_sheet("Mine")
    book.enter("Mine", "A1", "=MAINT_COST(Components.A:Z;Settings.B2)")
    mailed = saved(book)
    command("replan", mailed)
    other = open_book(office_in("de-DE"), mailed.read_bytes())
    assert other.read("Mine", "A1") == [[pytest.approx(COST_RATE)]]
    other.write("Settings", "B2", [[1000]])
    assert other.read("Mine", "A1") == [[pytest.approx(377.958329)]]


def test_with_no_arguments_they_give_what_the_buttons_give(office, open_book):
    book = open_book(office)
    book.write("Components", "C1", [["Kosten"]])
    book.write("Mapping", "A2", [["Components", "Preventive cost", "Kosten"]])
    append(book, "Opportunities", {"Date": date(2027, 2, 8)})
    free = [row[:2] for row in spill(book, "=MAINT_SCHEDULE()", 60, 2)[1:]]
    set_setting(book, "Frozen days", 60)
    dates = [row[:2] for row in spill(book, "=MAINT_SCHEDULE()", 60, 2)[1:]]
    assert dates != free
    plan = spill(book, "=MAINT_PLAN()", 12, 2)[1:]
    assert book.click("Replan") == "Done."
    visits = [each for each in result_rows(book, layout.OCCASIONS) if each["tag"] != "occasion"]
    assert dates == [[each["Date"], each["Component"]] for each in visits]
    assert [row[1] for row in plan] == MULTIPLES


def test_they_follow_edits_and_why_explains_them(office, open_book):
    book = open_book(office)
    assert book.enter("Formulas", "B30", "=MAINT_COST()") == [[pytest.approx(COST_RATE)]]
    set_setting(book, "Set-up cost", 1000)
    assert book.read("Formulas", "B30") == [[pytest.approx(377.958329)]]
    book.write("Components", "C3", [["lots"]])
    assert why(book, "=MAINT_COST()").startswith("Components!C3:")


class InLibreOffice:
    description = "LibreOffice"

    def __init__(self, book):
        self.read, self._book = book.read, book

    def write(self, sheet, cell, value):
        self._book.write(sheet, cell, plain([[value]]))

    def enter(self, sheet, cell, formula):
        self._book.enter(sheet, cell, formula.replace(",", ";"))

    def press(self, macro):
        return self._book.click(next(label for label, name in BUTTONS.items() if name == macro))


def test_the_trial_passes_every_formula_and_button(office, open_book):
    host = InLibreOffice(open_book(office, trial.workbook()))
    verdicts = trial.run(host)
    report = trial.report(host, verdicts)
    assert all(each.passed for each in verdicts), report
    assert all(each in report for each in (*FUNCTIONS, "MAINT_WHY", "Self-test", "MarkDone"))
    assert sum(macro in report for macro in BUTTONS.values()) == len(BUTTONS) - 1
