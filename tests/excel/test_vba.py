"""The VBA under both static checks, and its branches that only Excel takes."""

import re
from dataclasses import replace
from datetime import date

import pytest
from oletools.mraptor import MacroRaptor
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, Range
from pyopenvba.cfb import CFB
from pyopenvba.interpreter._values import EMPTY, VBAErrorValue, error
from pyopenvba.vba import decompress
from pyvbaanalysis import analyze_office_file

from tests.compatibility.test_promises import FORMAT_1
from tests.excel.excel_model import ExcelModel, UnhandledError
from tests.excel.paper import COST_RATE, MULTIPLES, serial
from tests.excel.xlwings_server import xlwings_server
from workbook_templates.vba_project import build_vba_project, module_sources
from xlmaint.excel.formulas import FORMULAS
from xlmaint.excel.request import read_request
from xlmaint.files.site_file import inputs_of
from xlmaint.files.templates import EXAMPLES, template_bytes
from xlmaint.results.schedules import visits_of
from xlmaint.tables.actions import perform
from xlmaint.tables.grid import CellError, cell_name
from xlmaint.tables.schema import layout

COST = 'MAINT_COST(R("Components!A:Z"), 100)'


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("vba") / "paper.xlsm"
    path.write_bytes(template_bytes("paper", macros=True))
    return path


@pytest.fixture(scope="module")
def server():
    with xlwings_server() as server:
        yield server


@pytest.fixture
def excel(path, monkeypatch):
    return lambda **kind: ExcelModel(path, monkeypatch, **kind)


def column(model, table, header, count):
    first, index = table.top + 1, table.column_of(header)
    cells = f"{cell_name(first, index)}:{cell_name(first + count - 1, index)}"
    return [row[0] for row in model.app.sheet(table.sheet).value(cells)]


def test_the_analyser_finds_nothing(path):
    assert [each.message for found in analyze_office_file(path).values() for each in found] == []


def test_every_module_compiles():
    excel = ExcelApplication()
    excel.add_workbook()
    for name, source in module_sources().items():
        excel.add_module(source, name=name)
    assert excel.run("XlmaintOutcome") == ""


def test_the_project_is_reproducible_and_needs_no_reference_or_trust(path):
    assert build_vba_project(["Sheet1", "Sheet2"]) == build_vba_project(["Sheet1", "Sheet2"])
    with ExcelFile(path) as workbook:
        assert {each.name for each in workbook.references()} <= {"stdole", "Office"}
        code = "\n".join(workbook.vba_modules().values())
    assert not re.search(r"VBProject|FullName|\.Path\b|Declare |#If|CreateObject", code)
    assert max(map(len, code.splitlines())) < 1024


def test_the_project_is_as_its_specification_asks(path):
    with ExcelFile(path) as workbook:
        container = CFB.from_bytes(workbook.vba_project_bytes())
    # [MS-OVBA] 2.3.4.1 and 2.3.4.2: after the last module come a terminator and four bytes.
    assert container.get_stream("_VBA_PROJECT") == bytes.fromhex("CC61FFFF000000")
    assert decompress(container.get_stream("dir"))[-12:].hex() == "2b0000000000100000000000"
    assert {entry.raw[67] for entry in container._directory if entry.obj_type} == {1}


@pytest.mark.parametrize("example", [None, *EXAMPLES])
def test_nothing_runs_on_opening_so_mail_filters_let_it_pass(example):
    def scanned(data):
        raptor = MacroRaptor(VBA_Parser("Site.xlsm", data).get_vba_code_all_modules())
        raptor.scan()
        return raptor.autoexec, raptor.execute, raptor.suspicious

    assert scanned(template_bytes(example, macros=True)) == (False, True, False)
    assert scanned(FORMAT_1.read_bytes()) == (True, True, True)


def test_self_test_registers_the_help(excel):
    model = excel()
    model.app.run("DescribeArguments")
    assert model.help == {
        each.name: (each.summary, [argument.help for argument in each.arguments])
        for each in FORMULAS
    }


def test_without_the_add_in_excel_starts_python_once_and_uses_the_hand_off(excel):
    model = excel()
    assert model.evaluate(COST) == pytest.approx(COST_RATE)
    assert model.evaluate("MAINT_INTERVAL(8, 2, 25, 100)") == pytest.approx(4)
    assert model.disk.started == ["python -m resident"]
    first = read_request(model.disk.requests[0])
    assert (first.program, first.route, len(first.grids["0"].rows)) == ("Excel", "hand-off", 9)


def test_formulas_go_through_xlwings_if_that_is_wanted_but_buttons_never(excel, server):
    model = excel(xlwings=server)
    plan = model.evaluate('MAINT_PLAN(R("Components!A:Z"), 100)')
    assert [row[1] for row in plan[1:]] == MULTIPLES
    assert (model.disk.started, model.xlpy.called) == ([], ["greet", "answer"])
    model.app.sheet("Settings").set_value("B2", 1000)
    assert model.press("XlmaintReplan") == "Done."
    assert column(model, layout.INTERVALS, "Multiple", 8) == [1, 1, 2, 2, 1, 3, 1, 1]
    assert model.xlpy.called == ["greet", "answer"]
    assert model.app.evaluate("Application.StatusBar") is False
    assert model.app.evaluate("Application.Calculation = xlCalculationAutomatic")
    where = model.app.evaluate("ActiveSheet.Name & Selection.Address")
    assert (where, model.app.dialogs) == ("Schedule$A$3", [])
    watched = model.app.evaluate('ThisWorkbook.Names("xlmaint_letters_2").RefersTo')
    assert watched == "='Components'!$A$1:$W$9"


def test_an_add_in_that_is_merely_open_is_left_alone(excel, server):
    model = excel(xlwings=server)
    model.disk.files["python.txt"] = model.disk.files["python.txt"].partition("\n")[0]
    model.python_starts = False
    assert model.evaluate(COST) == pytest.approx(COST_RATE)


def test_an_error_inside_the_add_in_costs_one_formula_and_no_button(excel, server):
    model = excel(xlwings=server)
    model.evaluate(COST)
    model.python_starts = False
    with pytest.raises(UnhandledError):
        model.evaluate(COST)
    assert model.evaluate(COST) == pytest.approx(COST_RATE)
    assert model.press("XlmaintSolve") == "Done."


@pytest.fixture(params=["hand-off", "xlwings"])
def either_route(request, excel, server):
    model = excel(xlwings=server if request.param == "xlwings" else None)
    yield model
    assert ("answer" in model.xlpy.called) == (request.param == "xlwings")


def test_with_no_arguments_a_formula_reads_the_sheets_and_follows_them(either_route):
    model = either_route
    assert [row[1] for row in model.evaluate("MAINT_PLAN()")[1:]] == MULTIPLES
    assert model.evaluate("MAINT_COST()") == pytest.approx(COST_RATE)
    model.app.sheet("Settings").set_value("B2", 1000)
    assert model.evaluate("MAINT_COST()") == pytest.approx(377.958329)
    assert model.evaluate("MAINT_COST(, 100)") == model.evaluate(COST)
    volatile = [arguments[0] for name, arguments, _ in model.log if name == "Volatile"]
    assert volatile == [True, True, True, True, False]


def test_it_gives_the_buttons_dates(either_route):
    dates = [row[0] for row in either_route.evaluate("MAINT_SCHEDULE()")[1:]]
    schedule = perform("replan", inputs_of(template_bytes("paper", macros=True))).result
    assert dates == [serial(occasion.date) for _, occasion, _ in visits_of(schedule)]


def test_a_skipped_set_up_cost_is_no_number(either_route):
    assert either_route.evaluate('MAINT_COST(R("Components!A:Z"))') == VBAErrorValue(2015)


def test_python_is_not_asked_from_the_function_dialog(excel):
    model = excel()
    model.toolbar.is_enabled = False
    assert (model.evaluate(COST), model.disk.requests) == (VBAErrorValue(2015), [])


def test_nor_with_an_input_that_is_not_calculated_yet(excel, monkeypatch):
    model = excel()
    model.app.sheet("Components").set_value("C5", "=165")
    values = Range._vba_members["value2"]

    def with_the_formula_empty(area):
        found = values.getter(area)
        found.set([5, 3], EMPTY)
        return found

    monkeypatch.setitem(
        Range._vba_members, "value2", replace(values, getter=with_the_formula_empty)
    )
    assert (model.evaluate(COST), model.disk.requests) == (VBAErrorValue(2015), [])


def test_a_merged_cell_across_the_edge_of_a_result_stops_nothing(excel):
    model = excel()
    model.app.evaluate('Range("Ages!J40:L40").Merge')
    assert model.press("XlmaintReplan") == "Done."


def test_escape_cannot_stop_the_writing(excel):
    model = excel()
    model.press("XlmaintSolve")
    assert {then["EnableCancelKey"] for name, _, then in model.log if name == "ClearContents"} == {
        0
    }


@pytest.mark.parametrize("calls", [["greet"], ["greet", "answer"]], ids=["no xlmaint", "it dies"])
def test_a_server_that_fails_is_tried_once_and_passed_by(excel, calls):
    class Failing:
        def call(self, name, *arguments):
            if name == calls[-1]:
                raise ConnectionError
            return "xlmaint"

    model = excel(xlwings=Failing())
    assert [model.evaluate(COST), model.evaluate(COST)] == pytest.approx([COST_RATE] * 2)
    assert model.xlpy.called == calls


def test_a_long_wait_shows_progress_and_escape_ends_it_cleanly(excel):
    model = excel()

    def escape_on_progress():
        if model.log and model.log[-1][0] == "Wait":
            assert model.app.application.vba_get("StatusBar") == "Half way"
            assert model.settings["EnableCancelKey"] == 2
            raise error(18)

    model.disk.is_ready = escape_on_progress
    assert model.press("XlmaintSimulate").strip() == "Stopped before the end."
    assert model.app.evaluate("Application.Calculation = xlCalculationAutomatic")
    # Windows got its messages meanwhile, but no key could reach a cell.
    assert {then["Interactive"] for name, _, then in model.log if name == "TakeMessages"} == {False}
    assert model.settings["Interactive"]
    model.disk.is_ready = lambda: True
    assert model.press("XlmaintSolve") == "Done."


def test_on_a_mac_runpython_starts_the_resident(excel, server):
    model = excel(mac=True, xlwings=server)
    assert model.press("XlmaintSolve") == "Done."
    assert model.disk.started == ["import xlmaint.excel.entry as entry; entry.start_on_mac()"]
    assert model.xlpy.called == []


def test_an_error_cell_gives_a_real_error_and_why_names_it(excel):
    model = excel()
    model.app.sheet("Components").set_value("C5", "=1/0")
    assert model.evaluate(COST) == VBAErrorValue(2015)
    assert read_request(model.disk.requests[-1]).grids["0"].rows[4][2] == CellError("#DIV/0!")
    # The interpreter runs no VBA from a cell, so this cell holds the formula's text.
    model.app.sheet("Usage").set_value("Z1", "'=MAINT_COST(Components!A:Z,50*2)")
    assert model.evaluate('MAINT_WHY(R("Usage!Z1"))').startswith("Components!C5:")


def test_bad_input_is_told_in_a_box_with_its_cell_selected(excel):
    model = excel()
    model.app.sheet("Components").set_value("C4", "nine")
    outcome = model.press("XlmaintSolve")
    assert outcome.startswith("Components!C4:")
    assert [prompt for _, prompt, *_ in model.app.dialogs] == [outcome]
    assert model.app.evaluate("ActiveSheet.Name & Selection.Address") == "Components$C$4"


def test_names_stay_text_and_old_rows_go(excel):
    model, names = excel(), ["=1+1", "007", "1-2", "'q", "泵 3", "TRUE"]
    components = model.app.sheet("Components")
    for row, name in enumerate(names, 2):
        components.set_value(f"A{row}", f"'{name}")
    model.app.evaluate('Range("Components!A8:Z9").ClearContents')
    assert model.press("XlmaintSolve") == "Done."
    assert list(filter(None, column(model, layout.INTERVALS, "Component", 8))) == names


def test_formats_merges_and_every_digit_of_money_reach_python(excel):
    model = excel()
    model.app.add_module(
        """Sub Fill()
            With Worksheets("Usage")
                .Range("T5:V5").Value2 = Array(7, 0.123456789, 46391)
                .Range("T5").NumberFormat = "000"
                .Range("U5").NumberFormat = "$0.00"
                .Range("V5").NumberFormat = "d mmm yy"
                .Range("W5").Value2 = "North"
                .Range("W5:W6").Merge
                .Range("T6").Value2 = 8
            End With
        End Sub""",
        name="Test",
    )
    model.app.run("Fill")
    model.evaluate('MAINT_COST(R("Usage!T5:W6"), 100)')
    rows = read_request(model.disk.requests[-1]).grids["0"].rows
    assert rows == [["007", 0.123456789, date(2027, 1, 4), "North"], [8, None, None, "North"]]


def test_dates_are_counted_as_the_workbook_counts_them(excel):
    def first_date(model):
        return model.evaluate('MAINT_SCHEDULE(R("Components!A:Z"), 100, 46391)')[1][0]

    usual, model = first_date(excel()), excel(date1904=True)
    assert serial(date(2027, 1, 4)) < usual < serial(date(2027, 4, 1))
    # The same numbers are other days, four years on, so the result is the same number too.
    assert first_date(model) == usual
    assert read_request(model.disk.requests[-1]).grids["0"].rows[1][5] == date(2030, 11, 24)


def test_a_filter_is_lifted_and_a_missing_sheet_is_added(excel):
    model = excel()
    model.app.add_module(
        """Sub Meddle()
            Application.DisplayAlerts = False
            Worksheets("Ages").Delete
            Worksheets("Schedule").Range("B7:K30").AutoFilter 3, "C1"
        End Sub""",
        name="Test",
    )
    model.app.run("Meddle")
    assert model.app.evaluate('Worksheets("Schedule").FilterMode')
    assert model.press("XlmaintReplan") == "Done."
    assert not model.app.evaluate('Worksheets("Schedule").FilterMode')
    assert column(model, layout.STATES, "Due", 2)[0].date() > date(2027, 1, 4)
