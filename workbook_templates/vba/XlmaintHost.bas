' Cells in and out, whichever program this is. A table is an array of two dimensions.
Option Explicit
Option Private Module

Public Const USER_PRESSED_ESCAPE As Long = 18
Private Const MAX_CELLS As Double = 25000000
Private hostName As String

' LibreOffice gives its name as Microsoft Excel, but only its objects have getImplementationName.
Public Function InCalc() As Boolean
    Dim program As Object
    If hostName = "" Then
        Set program = Application
        hostName = "Excel"
        On Error Resume Next
        hostName = program.getImplementationName()
    End If
    InCalc = (hostName <> "Excel")
End Function

' What to add to a cell's number to get a VBA date: not 0 in a workbook that counts from 1904.
Public Function DayOffset() As Long
    If InCalc() Then DayOffset = XlmaintCalc.CalcDayOffset() Else DayOffset = XlmaintExcel.ExcelDayOffset(ThisWorkbook)
End Function

' Esc may end a button's wait, but never its writing, which would leave half a result.
Public Sub AllowEscape(ByVal allowed As Boolean)
    If Not InCalc() Then Application.EnableCancelKey = IIf(allowed, xlErrorHandler, xlDisabled)
End Sub

' Excel's Insert Function dialog runs a formula at every key. It disables this old toolbar meanwhile.
Public Function InFunctionDialog() As Boolean
    Dim program As Object, usable As Boolean
    If InCalc() Then Exit Function
    Set program = Application
    On Error GoTo unknown
    usable = program.CommandBars("Standard").Controls(1).Enabled
    InFunctionDialog = Not usable
unknown:
End Function

Public Function SheetRecords() As String
    If InCalc() Then SheetRecords = XlmaintCalc.CalcSheets() Else SheetRecords = XlmaintExcel.ExcelSheets()
End Function

' A whole sheet, or what a reference means on it. Only a reference may turn out to be absent.
Public Function Fetched(ByVal label As String, ByVal sheetName As String, ByVal reference As String) As String
    Fetched = XlmaintWire.Record("absent", Array(label))
    If reference <> "" Then On Error GoTo absent
    If InCalc() Then
        Fetched = XlmaintCalc.CalcFetch(label, sheetName, reference)
    Else
        Fetched = XlmaintExcel.ExcelFetch(label, sheetName, reference)
    End If
absent:
End Function

' Of a range, an array or one value. A dot after source would make LibreOffice demand a range.
Public Function GridRecords(ByVal label As String, source As Variant) As String
    If IsObject(source) Then
        GridRecords = RangeRecords(label, source)
    Else
        GridRecords = XlmaintWire.Record("grid", Array(label, "", 0, 0, DayOffset() <> 0)) & XlmaintWire.RowRecords(AsTable(source))
    End If
End Function

Public Function SheetAndFormula(ByVal area As Object) As Variant
    Dim sheetName As String
    If InCalc() Then sheetName = area.getCellRange().Spreadsheet.Name Else sheetName = area.Worksheet.Name
    SheetAndFormula = Array(sheetName, area.Cells(1, 1).Formula)
End Function

Public Sub ChangeSheet(order As Variant, values As Variant)
    ' Else the workbook would be recalculated after each of some fifty writes. The button ends this.
    If Application.Calculation <> xlCalculationManual Then Application.Calculation = xlCalculationManual
    ' A hidden sheet cannot be shown, and that is no reason to stop.
    If order(0) = "select" Then On Error GoTo unseen
    If InCalc() Then
        XlmaintCalc.CalcChange order, values
    Else
        XlmaintExcel.ExcelChange order, values
    End If
unseen:
End Sub

Public Function ErrorValue() As Variant
    ' LibreOffice shows CVErr as text, but makes a real #VALUE! of three dimensions.
    Dim cube(0, 0, 0) As Variant
    If InCalc() Then ErrorValue = cube Else ErrorValue = CVErr(xlErrValue)
End Function

' A table as a formula returns it: one value alone, blanks as "", and dates as the workbook counts them.
Public Function ForFormula(values As Variant) As Variant
    Dim r As Long, c As Long, offset As Long
    offset = DayOffset()
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsEmpty(values(r, c)) Then values(r, c) = ""
            If VarType(values(r, c)) = KIND_DATE Then values(r, c) = CDbl(values(r, c)) - offset
        Next c
    Next r
    If UBound(values, 1) = 1 And UBound(values, 2) = 1 Then ForFormula = values(1, 1) Else ForFormula = values
End Function

Public Sub RefuseIfHuge(ByVal sheetName As String, ByVal height As Long, ByVal breadth As Long)
    If CDbl(height) * breadth > MAX_CELLS Then Err.Raise 5000, "xlmaint", "The sheet " & sheetName & _
        " is too large to read. Press Ctrl+End on it, and clear any stray cell far from the table."
End Sub

Public Function AsTable(source As Variant) As Variant
    Dim row As Variant, values() As Variant, c As Long
    If IsArray(source) Then row = source Else row = Array(source)
    If HasColumns(row) Then
        AsTable = row
        Exit Function
    End If
    ReDim values(1 To 1, 1 To UBound(row) - LBound(row) + 1)
    For c = 1 To UBound(values, 2)
        values(1, c) = row(LBound(row) + c - 1)
    Next c
    AsTable = values
End Function

Private Function HasColumns(source As Variant) As Boolean
    On Error Resume Next
    HasColumns = (UBound(source, 2) >= 0)
End Function

Private Function RangeRecords(ByVal label As String, ByVal area As Object) As String
    If area.Areas.Count > 1 Then Err.Raise 5000, "xlmaint", "Give one range, not several."
    If InCalc() Then
        RangeRecords = XlmaintCalc.CalcGrid(label, area.getCellRange())
    Else
        RangeRecords = XlmaintExcel.ExcelGrid(label, area)
    End If
End Function
