' The one way to Python, which decides everything. This code only sends cells and obeys.
Option Explicit
Option Private Module

Private Const MAX_ROUNDS As Long = 10

' A formula that readsSheets names them all, and Python asks for those that it needs.
Public Function FormulaResult(ByVal formulaName As String, arguments As Variant, ByVal readsSheets As Boolean) As Variant
    Dim result As Variant, cause As String
    If Not XlmaintHost.InFunctionDialog() Then result = Attempt(formulaName, arguments, readsSheets, cause)
    If IsEmpty(result) Then result = XlmaintHost.ErrorValue()
    FormulaResult = result
End Function

' Python reads the cell's formula, asks for its arguments, and runs it again.
Public Function WhyResult(cell As Variant) As Variant
    Dim result As Variant, cause As String, facts As Variant
    facts = ""
    If IsObject(cell) Then facts = XlmaintHost.SheetAndFormula(cell)
    result = Attempt("MAINT_WHY", Array(cell, facts), True, cause)
    If IsEmpty(result) Then result = cause
    WhyResult = result
End Function

' Asks again, with the cells that Python wants, until it wants no more. Gives the last value.
Public Function Converse(ByVal kind As String, ByVal callName As String, ByVal contents As String) As Variant
    Dim opening As String, wanted As String, result As Variant, turn As Long, byServer As Boolean
    ' A button can work for minutes, and Excel will not wait that long for another program.
    If kind = "formula" Then byServer = XlmaintXlwings.ServerWorks()
    opening = XlmaintWire.Record("xlmaint", Array(WIRE_VERSION)) & XlmaintWire.Record("call", Array( _
        kind, callName, IIf(XlmaintHost.InCalc(), "LibreOffice", "Excel"), _
        IIf(byServer, "xlwings", "hand-off"), XlmaintHost.DayOffset() <> 0))
    For turn = 1 To MAX_ROUNDS
        wanted = Obey(Ask(opening & contents & "end" & vbLf, kind, byServer), result)
        If wanted = "" Then Exit For
        contents = contents & wanted
    Next turn
    Converse = result
End Function

Private Function Ask(request As String, ByVal kind As String, ByVal byServer As Boolean) As String
    Dim reply As String
    If byServer Then reply = XlmaintXlwings.ServerReply(request)
    If reply = "" Then reply = XlmaintHandOff.HandOver(request, kind)
    Ask = reply
End Function

' Carries out a reply, and gives the records that it asks for.
Private Function Obey(ByVal reply As String, result As Variant) As String
    Dim lines As Variant, order As Variant, wanted As String, i As Long
    If Right$(vbLf & reply, 4) <> vbLf & "end" Then Err.Raise 5000, "xlmaint", "Python's answer was cut short. Try again."
    lines = Split(reply, vbLf)
    Do While i < UBound(lines)
        order = XlmaintWire.Parsed(lines(i))
        Select Case order(0)
        Case "send"
            wanted = wanted & XlmaintHost.Fetched(order(1), order(2), order(3))
        Case "value"
            result = XlmaintHost.ForFormula(XlmaintWire.ParsedRows(lines, i, order(1), order(2)))
            i = i + order(1)
        Case "write"
            XlmaintHost.ChangeSheet order, XlmaintWire.ParsedRows(lines, i, order(4), order(5))
            i = i + order(4)
        Case "clear", "enter", "add", "select", "unhide", "name"
            XlmaintHost.ChangeSheet order, Empty
        Case "calculate"
            Application.Calculate
        Case "fail"
            Err.Raise 5000, "xlmaint", order(1)
        End Select
        i = i + 1
    Loop
    Obey = wanted
End Function

' Empty, with the cause, where there is no value.
Private Function Attempt(ByVal formulaName As String, arguments As Variant, ByVal readsSheets As Boolean, cause As String) As Variant
    Dim contents As String, i As Long
    On Error GoTo failed
    If readsSheets Then contents = XlmaintHost.SheetRecords()
    For i = 0 To UBound(arguments)
        contents = contents & XlmaintHost.GridRecords(CStr(i), arguments(i))
    Next i
    Attempt = Converse("formula", formulaName, contents)
    Exit Function
failed:
    cause = Err.Description
End Function
