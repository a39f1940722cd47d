"""The VBA module that offers the formulas, generated from their declarations in Python."""

from xlmaint.excel.formulas import FORMULAS, READ_THE_WORKBOOK, WHY, Argument, Formula

_HEADING = """\
' Generated from xlmaint/excel/formulas.py. Edit that, and build the workbooks again.
Option Explicit
"""
_HELP = """\
' Puts the arguments' help in Excel's Insert Function dialog. Self-test does this, since code that
' ran on opening would make mail filters suspect the workbook. The argument hides it from Alt+F8.
Public Sub DescribeArguments(Optional ByVal unused As Boolean)
    If XlmaintHost.InCalc() Then Exit Sub
{calls}
End Sub

Private Sub Describe(ByVal formulaName As String, ByVal summary As String, helps As Variant)
    Dim program As Object
    Set program = Application
    On Error Resume Next
    program.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & formulaName, _
        Description:=summary, Category:="xlmaint", ArgumentDescriptions:=helps
End Sub
"""
_RESERVED_IN_VBA = {"scale": "weibull_scale"}


def wrappers_module() -> str:
    calls = "\n".join(map(_describe_call, FORMULAS))
    return "\n".join([_HEADING, *map(_wrapper, FORMULAS), _HELP.format(calls=calls)])


def _wrapper(formula: Formula) -> str:
    names = [_name(argument) for argument in formula.arguments]
    parameters = ", ".join(map(_parameter, formula.arguments))
    body, reads_sheets = [], "False"
    if formula.name in READ_THE_WORKBOOK:
        reads_sheets = "readsSheets"
        when = f"IsMissing({names[0]})" if names[0] == "components" else "True"
        body = [
            "Dim readsSheets As Boolean",
            f"readsSheets = {when}",
            "' Cells that are no arguments can be followed only by running at every edit.",
            "Application.Volatile readsSheets",
        ]
    result = f'FormulaResult("{formula.name}", Array({", ".join(names)}), {reads_sheets})'
    body += [f'If IsMissing({name}) Then {name} = ""' for name in names]
    body += [f"{formula.name} = XlmaintCalls.{'WhyResult(cell)' if formula is WHY else result}"]
    lines = [
        f"Public Function {formula.name}({parameters}) As Variant",
        f"Attribute {formula.name}.VB_Description = {_quoted(formula.summary)}",
        *(f"    {line}" for line in body),
        "End Function\n",
    ]
    return "\n".join(lines)


def _name(argument: Argument) -> str:
    return _RESERVED_IN_VBA.get(argument.name, argument.name)


def _parameter(argument: Argument) -> str:
    declared = f"{_name(argument)} As Variant"
    return f"Optional {declared}" if argument.optional else declared


def _describe_call(formula: Formula) -> str:
    helps = ", _\n        ".join(_quoted(argument.help) for argument in formula.arguments)
    return f'    Describe "{formula.name}", {_quoted(formula.summary)}, Array( _\n        {helps})'


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
