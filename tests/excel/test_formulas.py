"""The formulas as a workbook calls them, without the workbook."""

import math
from datetime import timedelta

import pytest

from tests.excel.messages import formula_request, grid_records, request_text, value_of
from tests.excel.paper import BASE_INTERVAL, COMPONENTS, COST_RATE, MULTIPLES, TODAY
from xlmaint.excel import formulas
from xlmaint.excel.dispatch import answer
from xlmaint.excel.formulas import FORMULAS
from xlmaint.problems import InputError
from xlmaint.tables.grid import CellError, Grid


def formula(name, *arguments, **host):
    return value_of(answer(formula_request(name, *arguments, **host)))


def cause(name, *arguments):
    grids = [each if isinstance(each, Grid) else Grid("", [[each]]) for each in arguments]
    with pytest.raises(InputError) as raised:
        formulas.FUNCTIONS[name](*grids)
    return str(raised.value)


def column(table, header):
    return [row[table[0].index(header)] for row in table[1:]]


def test_the_signatures_are_those_that_workbooks_rely_on():
    assert [each.signature for each in FORMULAS] == [
        "MAINT_PLAN([components], [setup_cost])",
        "MAINT_SCHEDULE([components], [setup_cost], [today], "
        "[usage], [opportunities], [history], [settings], [overrides], [setups], [crews])",
        "MAINT_COST([components], [setup_cost])",
        "MAINT_INTERVAL(scale, shape, preventive_cost, repair_cost, [model])",
        "MAINT_PENALTY(scale, shape, repair_cost, interval, shift, [model])",
        "MAINT_FIT(failure_ages, observed_until, [model])",
        "MAINT_NOW([hours], [system])",
        "MAINT_WHY(cell)",
    ]


def test_all_help_fits_excels_dialog():
    helps = [each.summary for each in FORMULAS]
    helps += [argument.help for each in FORMULAS for argument in each.arguments]
    assert all(10 < len(text) <= 255 and text.isascii() and "\n" not in text for text in helps)


def test_the_papers_plan_and_cost():
    plan = formula("MAINT_PLAN", COMPONENTS + [[None] * 6] * 3, 100)
    assert plan[0][:3] == ["Component", "Multiple", "Interval"]
    assert column(plan, "Multiple") == MULTIPLES
    assert column(plan, "Interval") == pytest.approx([k * BASE_INTERVAL for k in MULTIPLES])
    assert formula("MAINT_COST", COMPONENTS, "100") == [[pytest.approx(COST_RATE)]]


def test_one_components_interval():
    closed_form = 8 * (105 / (92 * 0.7)) ** (1 / 1.7)
    assert formula("MAINT_INTERVAL", 8, 1.7, 105, 92) == [[pytest.approx(closed_form)]]
    assert formula("MAINT_INTERVAL", 8, 0.8, 105, 92) == [["run to failure"]]
    assert formula("MAINT_INTERVAL", 8, 1.7, 105, 92, "Inspection") != [
        [pytest.approx(closed_form)]
    ]


@pytest.mark.parametrize("shift", [3, -3, 0])
def test_the_penalty_for_shape_two_is_a_parabola(shift):
    expected = 2 * 28 * (shift / 9) ** 2
    assert formula("MAINT_PENALTY", 9, 2, 28, 30, shift) == [[pytest.approx(expected)]]


def test_a_fit_with_survivors():
    """Krivtsov and Case (1999): five failures and a hundred survivors."""
    lives, survivors = [[1], [2], [3], [None], [4], [5]], [[6] * 100]
    [fitted] = formula("MAINT_FIT", lives, survivors, "block replacement")
    assert fitted == pytest.approx([71.83, 1.2155], rel=1e-4)


def test_the_ages_for_a_fit_may_have_a_header_but_no_other_words():
    def ages(*cells):
        return Grid("Log", [[cell] for cell in cells])

    fit = formulas.MAINT_FIT
    assert fit(ages("Age", 3, 7, 9), ages("Until", 10)) == fit(ages(3, 7, 9), ages(10))
    assert cause("MAINT_FIT", ages("n/a", 3, 7, 9), 10).startswith("Log!A1:")
    assert cause("MAINT_FIT", ages("Age", 3, "seven", 9), 10).startswith("Log!A3:")


def test_a_schedule_obeys_every_table():
    def first_date(name, **tables):
        order = ("usage", "opportunities", "history", "settings", "overrides")
        table = formula("MAINT_SCHEDULE", COMPONENTS, 100, TODAY, *map(tables.get, order))
        return min(row[0] for row in table[1:] if row[1] == name)

    usual, day = first_date("C7"), timedelta(1)
    assert first_date("C7", usage=[["Date", "Meter", "Factor"], [TODAY, "C7", 0.2]]) > usual
    assert first_date("C7", opportunities=[["Date"], [usual - day]]) == usual - day
    history = [["Date", "Component", "Event"], [TODAY, "C4", "preventive"]]
    assert first_date("C4", history=history) > first_date("C4") + 100 * day
    assert first_date("C7", settings=[["Setting", "Value"], ["Working days", "Sun"]]).weekday() == 6
    pin = [["Rule", "Component", "Date"], ["pin", "C7", TODAY + 5 * day]]
    assert first_date("C7", overrides=pin) == TODAY + 5 * day


def test_systems_keep_their_own_setup_cost_when_it_is_left_to_the_settings():
    components = Grid("Parts", [[*COMPONENTS[0], "System"], *([*r, "A"] for r in COMPONENTS[1:])])
    rows = [["Setting", "Value", "System"], ["Set-up cost", 100], ["Set-up cost", 1000, "A"]]
    nothing = [Grid("", [])] * 3

    def schedule(cost, settings=()):
        today = Grid("", [[TODAY]])
        return formulas.MAINT_SCHEDULE(components, cost, today, *nothing, Grid("Set", settings))

    expected = schedule(Grid("", [[1000]]))
    assert schedule(Grid("Set", [[100]], top=1, left=1), rows) == expected
    assert schedule(Grid("", [[None]]), rows) == expected
    assert schedule(Grid("", [[100]]), rows) == schedule(Grid("", [[100]])) != expected


def test_only_in_libreoffice_is_a_zero_for_an_optional_argument_a_skipped_one():
    usual = formula("MAINT_INTERVAL", 8, 2, 25, 100)
    assert formula("MAINT_INTERVAL", 8, 2, 25, 100, 0, program="LibreOffice") == usual
    assert formula("MAINT_INTERVAL", 8, 2, 25, 100, 0) is None


@pytest.mark.parametrize(
    ("name", "arguments", "start"),
    [
        ("MAINT_COST", (Grid("Parts", COMPONENTS), None), "setup_cost: This is blank"),
        ("MAINT_COST", (Grid("Parts", COMPONENTS), Grid("S", [[-1]], 4, 1)), "S!B5:"),
        ("MAINT_COST", (Grid("Parts", COMPONENTS[1:]), 100), "Parts"),
        ("MAINT_PLAN", (Grid("Parts", COMPONENTS[:1]), 100), "Parts: There are no components"),
        ("MAINT_PLAN", (7, 100), "components"),
        ("MAINT_PLAN", (Grid("P", [*COMPONENTS, ["C9", CellError("#N/A")]], 2, 1), 1), "P!C12:"),
        ("MAINT_SCHEDULE", (Grid("Parts", COMPONENTS), 100, None), "today:"),
        ("MAINT_SCHEDULE", (Grid("Parts", COMPONENTS), 100, 12), "today:"),
        ("MAINT_INTERVAL", (Grid("P", [[8], [7]]), 2, 1, 1), "P!A1: scale takes one value"),
        ("MAINT_INTERVAL", (8, CellError("#DIV/0!"), 1, 1), "shape:"),
        ("MAINT_INTERVAL", (8, 2, True, 1), "preventive_cost:"),
        ("MAINT_INTERVAL", (8, 2, 0, 1), "preventive_cost:"),
        ("MAINT_INTERVAL", (8, 2, 1, 1, "weibull"), "model:"),
        ("MAINT_PENALTY", (8, 2, 1, 10, -10), "shift:"),
        ("MAINT_PENALTY", (1e-9, 90, 1, 1e9, 1), "interval:"),
        ("MAINT_FIT", (Grid("L", [[10, 10, 10]]), None, "block replacement"), "L!A1:"),
    ],
)
def test_bad_input_names_its_cell_or_its_argument(name, arguments, start):
    assert cause(name, *arguments).startswith(start)


def test_bad_input_gives_no_value_at_all():
    assert answer(formula_request("MAINT_COST", COMPONENTS, -1)) == "end"


@pytest.mark.parametrize("name", ["MAINT_NEW", "_plan", "os.system", "eval"])
def test_only_declared_functions_run(name):
    for kind in ("formula", "button"):
        assert answer(request_text(kind, name)).startswith("fail\tsThis xlmaint has no")


def test_a_fault_of_ours_becomes_a_sentence_and_a_line_in_the_log(monkeypatch, caplog):
    monkeypatch.setitem(formulas.FUNCTIONS, "MAINT_COST", lambda: 1 / 0)
    assert answer(formula_request("MAINT_COST")).startswith("fail\tsxlmaint failed (ZeroDivision")
    assert "Traceback" in caplog.text


@pytest.mark.parametrize(
    ("shown", "text", "start"),
    [
        (1.5, "=A1+1", "Point MAINT_WHY at"),
        (4.0, "=MAINT_INTERVAL(8,2,25,100)", "No problem."),
        ("-", '=IFERROR(MAINT_INTERVAL(8,-2,25,100),"-")', "shape: Shape cannot be -2"),
        (CellError("#SPILL!"), "=MAINT_INTERVAL(8,2,25,100)", "Other cells are in the way"),
        (CellError("#VALUE!"), "=MAINT_INTERVAL(8,2,25,100)", "The inputs of its MAINT_ formula"),
        (CellError("#VALUE!"), "=MAINT_INTERVAL(8,2)", "MAINT_INTERVAL has the wrong number"),
    ],
)
def test_why(shown, text, start):
    sent = (*grid_records(0, [[shown]]), *grid_records(1, [["Sheet", text]]))
    [[why]] = value_of(answer(request_text("formula", "MAINT_WHY", *sent)))
    assert why.startswith(start)


def test_the_interval_of_age_replacement():
    """Barlow and Hunter's condition is h ∫ R − F = s / (c − s)."""
    interval = formula("MAINT_INTERVAL", 1, 2, 1, 10, "age replacement")[0][0]
    lived = math.sqrt(math.pi) / 2 * math.erf(interval)
    assert 2 * interval * lived + math.expm1(-(interval**2)) == pytest.approx(1 / 9)
