' Cells in Excel. XlmaintCalc does the same things in LibreOffice.
Option Explicit
Option Private Module

Public Function ExcelDayOffset(ByVal book As Object) As Long
    If book.Date1904 Then ExcelDayOffset = 1462
End Function

Public Function ExcelSheets() As String
    Dim sheet As Object, text As String
    For Each sheet In ThisWorkbook.Worksheets
        text = text & XlmaintWire.Record("sheet", Array(sheet.Name, sheet.ProtectContents))
    Next sheet
    ExcelSheets = text
End Function

Public Function ExcelFetch(ByVal label As String, ByVal sheetName As String, ByVal reference As String) As String
    If reference = "" Then
        ExcelFetch = ExcelGrid(label, ThisWorkbook.Worksheets(sheetName).Cells)
    Else
        ExcelFetch = XlmaintHost.GridRecords(label, ThisWorkbook.Worksheets(sheetName).Evaluate(reference))
    End If
End Function

Public Function ExcelGrid(ByVal label As String, ByVal area As Object) As String
    Dim height As Long, breadth As Long, values As Variant
    height = area.Rows.Count
    breadth = area.Columns.Count
    If CDbl(height) * breadth > 1000 Then Shrink area, height, breadth
    XlmaintHost.RefuseIfHuge area.Worksheet.Name, height, breadth
    Set area = area.Resize(height, breadth)
    ' Value2 has every digit, where Value rounds money.
    values = XlmaintHost.AsTable(area.Value2)
    If IsNumeric(label) Then RefuseIfUncalculated area, values
    ExcelGrid = XlmaintWire.Record("grid", Array(label, area.Worksheet.Name, area.Row - 1, area.Column - 1, ExcelDayOffset(area.Worksheet.Parent) <> 0)) & _
        XlmaintWire.RowRecords(values) & Looks(area)
End Function

Public Sub ExcelChange(order As Variant, values As Variant)
    Dim sheet As Object
    If order(0) = "add" Then
        Set sheet = ThisWorkbook.Worksheets.Add(, ThisWorkbook.Sheets(ThisWorkbook.Sheets.Count))
        sheet.Name = order(1)
        If order(2) Then sheet.Visible = xlSheetHidden
        Exit Sub
    End If
    Set sheet = ThisWorkbook.Worksheets(order(1))
    Select Case order(0)
    Case "write"
        ExcelPut sheet.Cells(order(2) + 1, order(3) + 1), values
    Case "clear"
        Unmerged(sheet.Cells(order(2) + 1, order(3) + 1).Resize(sheet.Rows.Count - order(2), order(4))).ClearContents
    Case "name"
        ThisWorkbook.Names.Add order(6), "='" & Replace(sheet.Name, "'", "''") & "'!" & _
            sheet.Cells(order(2) + 1, order(3) + 1).Resize(order(4), order(5)).Address, False
    Case "unhide"
        sheet.Cells(order(2) + 1, 1).Resize(order(3), 1).EntireRow.Hidden = False
    Case "enter"
        sheet.Cells(order(2) + 1, order(3) + 1).Formula = order(4)
    Case "select"
        Application.Goto sheet.Range(order(2))
    End Select
End Sub

' Excel may run a formula before those in its arguments, which then look empty. It runs it again later.
Private Sub RefuseIfUncalculated(ByVal area As Object, values As Variant)
    Dim r As Long, c As Long, formulas As Variant
    For c = 1 To UBound(values, 2)
        formulas = area.Columns(c).HasFormula
        If IsNull(formulas) Then formulas = True
        For r = 1 To IIf(formulas, UBound(values, 1), 0)
            If IsEmpty(values(r, c)) Then
                If area.Cells(r, c).HasFormula Then Err.Raise 5000, "xlmaint", "An input has not been calculated yet."
            End If
        Next r
    Next c
End Sub

' Excel refuses to change a part of a merged cell.
Private Function Unmerged(ByVal area As Object) As Object
    Dim merged As Variant
    merged = area.MergeCells
    If IsNull(merged) Then merged = True
    If merged Then area.UnMerge
    Set Unmerged = area
End Function

' Halves its way to the last filled row and column. UsedRange would count cells that only have a format.
Private Sub Shrink(ByVal area As Object, height As Long, breadth As Long)
    Dim filled As Double, stride As Long
    filled = Application.WorksheetFunction.CountA(area)
    stride = 524288
    Do While stride > 0
        If stride < height Then
            If Application.WorksheetFunction.CountA(area.Resize(height - stride, breadth)) = filled Then height = height - stride
        End If
        If stride < breadth Then
            If Application.WorksheetFunction.CountA(area.Resize(height, breadth - stride)) = filled Then breadth = breadth - stride
        End If
        stride = stride \ 2
    Loop
End Sub

' Splits the area until each part has one number format, and each merged cell stands alone.
Private Function Looks(ByVal area As Object) As String
    Dim height As Long, breadth As Long, even As Boolean
    height = area.Rows.Count
    breadth = area.Columns.Count
    If Not IsNull(area.NumberFormat) And Not IsNull(area.MergeCells) Then even = Not area.MergeCells
    If even Or (height = 1 And breadth = 1) Then
        If area.NumberFormat <> "General" Then Looks = XlmaintWire.Record("format", Array(area.Row - 1, area.Column - 1, height, breadth, area.NumberFormat))
        If Not even Then Looks = Looks & XlmaintWire.Record("merged", Array(area.MergeArea.Row - 1, area.MergeArea.Column - 1, area.MergeArea.Rows.Count))
    ElseIf breadth > 1 Then
        Looks = Looks(area.Resize(height, breadth \ 2)) & Looks(area.Cells(1, breadth \ 2 + 1).Resize(height, breadth - breadth \ 2))
    Else
        Looks = Looks(area.Resize(height \ 2, 1)) & Looks(area.Cells(height \ 2 + 1, 1).Resize(height - height \ 2, 1))
    End If
End Function

Private Sub ExcelPut(ByVal corner As Object, values As Variant)
    Dim r As Long, c As Long, offset As Long
    offset = ExcelDayOffset(ThisWorkbook)
    ShowFilteredRows corner.Worksheet
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If VarType(values(r, c)) = KIND_TEXT Then
                ' Without the apostrophe Excel makes a number of 007 and a formula of =1+1.
                values(r, c) = "'" & values(r, c)
            ElseIf VarType(values(r, c)) = KIND_DATE Then
                values(r, c) = CDbl(values(r, c)) - offset
                If corner.Cells(r, c).NumberFormat = "General" Then ShowAsDate corner.Cells(r, c)
            End If
        Next c
    Next r
    Unmerged(corner.Resize(UBound(values, 1), UBound(values, 2))).Value2 = values
End Sub

Private Sub ShowAsDate(ByVal cell As Object)
    cell.NumberFormat = "yyyy-mm-dd"
    If cell.ColumnWidth < 11 Then cell.ColumnWidth = 11
End Sub

' Excel puts the wrong values in a range of which a filter hides some rows.
Private Sub ShowFilteredRows(ByVal sheet As Object)
    Dim listed As Object
    For Each listed In sheet.ListObjects
        If listed.ShowAutoFilter Then
            If listed.AutoFilter.FilterMode Then listed.AutoFilter.ShowAllData
        End If
    Next listed
    If sheet.FilterMode Then sheet.ShowAllData
End Sub
