' Cells in LibreOffice, through its own objects. Its imitation of Excel's reads an error as 0,
' and takes one sheet for another after some have been deleted and added.
Option Explicit
Option Private Module

Private Const DATE_FORMATS As Long = 2
Private Const TIME_FORMATS As Long = 4
Private Const ANY_CONTENT As Long = 23
Private Const ISO_DATE_FORMAT As Long = 33
Private Const MILLIMETRE As Long = 100

Public Function CalcDayOffset() As Long
    Dim dayZero As Variant
    dayZero = OwnDocument().NullDate
    CalcDayOffset = CLng(DateSerial(dayZero.Year, dayZero.Month, dayZero.Day))
End Function

Public Function CalcSheets() As String
    Dim allSheets As Object, i As Long, text As String
    Set allSheets = OwnDocument().Sheets
    For i = 0 To allSheets.Count - 1
        text = text & XlmaintWire.Record("sheet", Array(allSheets.getByIndex(i).Name, allSheets.getByIndex(i).isProtected()))
    Next i
    CalcSheets = text
End Function

Public Function CalcFetch(ByVal label As String, ByVal sheetName As String, ByVal reference As String) As String
    Dim native As Object
    Set native = OwnDocument().Sheets.getByName(sheetName)
    If reference <> "" Then Set native = Referred(native, reference)
    CalcFetch = CalcGrid(label, native)
End Function

Public Function CalcGrid(ByVal label As String, ByVal native As Object) As String
    Dim part As Variant, whole As Variant, height As Long, breadth As Long
    whole = native.RangeAddress
    height = 1
    breadth = 1
    For Each part In native.queryContentCells(ANY_CONTENT).getRangeAddresses()
        If part.EndRow - whole.StartRow >= height Then height = part.EndRow - whole.StartRow + 1
        If part.EndColumn - whole.StartColumn >= breadth Then breadth = part.EndColumn - whole.StartColumn + 1
    Next part
    XlmaintHost.RefuseIfHuge native.Spreadsheet.Name, height, breadth
    Set native = native.getCellRangeByPosition(0, 0, breadth - 1, height - 1)
    CalcGrid = XlmaintWire.Record("grid", Array(label, native.Spreadsheet.Name, whole.StartRow, whole.StartColumn, CalcDayOffset() = 1462)) & _
        XlmaintWire.RowRecords(CalcValues(native, height, breadth)) & CalcLooks(native)
End Function

Public Sub CalcChange(order As Variant, values As Variant)
    Dim allSheets As Object, sheet As Object
    Set allSheets = OwnDocument().Sheets
    If order(0) = "add" Then allSheets.insertNewByName order(1), allSheets.Count
    Set sheet = allSheets.getByName(order(1))
    Select Case order(0)
    Case "add"
        sheet.IsVisible = Not order(2)
    Case "write"
        CalcPut sheet.getCellRangeByPosition(order(3), order(2), order(3) + order(5) - 1, order(2) + order(4) - 1), values
    Case "clear"
        sheet.getCellRangeByPosition(order(3), order(2), order(3) + order(4) - 1, sheet.Rows.Count - 1).clearContents ANY_CONTENT
    Case "unhide"
        Unhide sheet.getCellRangeByPosition(0, order(2), 0, order(2) + order(3) - 1)
    Case "name"
        PointName order(6), sheet.getCellRangeByPosition(order(3), order(2), order(3) + order(5) - 1, order(2) + order(4) - 1)
    Case "enter"
        sheet.getCellByPosition(order(3), order(2)).Formula = Replace(order(4), ",", ";")
    Case "select"
        OwnDocument().CurrentController.Select sheet.getCellRangeByName(order(2))
    End Select
End Sub

' LibreOffice flattens a chart that lies in hidden rows, and does not stretch it again.
Private Sub Unhide(ByVal native As Object)
    Dim drawing As Object, extent As Object, i As Long
    native.Rows.IsVisible = True
    For i = 0 To native.Spreadsheet.DrawPage.Count - 1
        Set drawing = native.Spreadsheet.DrawPage.getByIndex(i)
        Set extent = drawing.getSize()
        If extent.Height < MILLIMETRE And drawing.supportsService("com.sun.star.drawing.OLE2Shape") Then
            extent.Height = native.Size.Height
            drawing.setSize extent
        End If
    Next i
End Sub

' A chart is not told when a formula changes that had yet to be calculated, as on a hidden sheet.
' Entering the first formula of each series again does tell it.
Public Sub CalcRedraw()
    Dim allSheets As Object, sheet As Object, cell As Object, part As Variant, i As Long, c As Long
    Set allSheets = OwnDocument().Sheets
    For i = 0 To allSheets.Count - 1
        If allSheets.getByIndex(i).Charts.Count > 0 Then
            For Each part In allSheets.getByIndex(i).Charts.getByIndex(0).Ranges
                Set sheet = allSheets.getByIndex(part.Sheet)
                For c = part.StartColumn To part.EndColumn
                    Set cell = sheet.getCellByPosition(c, part.StartRow)
                    If sheet.Name = "xlmaint workings" Then cell.setFormula cell.getFormula()
                Next c
            Next part
        End If
    Next i
End Sub

' Each change makes LibreOffice compile every formula again.
Private Sub PointName(ByVal rangeName As String, ByVal native As Object)
    Dim allNames As Object
    Set allNames = OwnDocument().NamedRanges
    If Not allNames.hasByName(rangeName) Then
        allNames.addNewByName rangeName, native.AbsoluteName, native.getCellByPosition(0, 0).CellAddress, 0
    ElseIf Referent(allNames.getByName(rangeName)) <> native.AbsoluteName Then
        allNames.getByName(rangeName).setContent native.AbsoluteName
    End If
End Sub

' Blank if its cells have been deleted.
Private Function Referent(ByVal named As Object) As String
    On Error Resume Next
    Referent = named.getReferredCells().AbsoluteName
End Function

' A name, or cells on this sheet or on the one before an exclamation mark.
Private Function Referred(ByVal sheet As Object, ByVal reference As String) As Object
    Dim mark As Long, sheetName As String
    mark = InStrRev(reference, "!")
    If mark > 0 Then
        sheetName = Left$(reference, mark - 1)
        If Left$(sheetName, 1) = "'" Then sheetName = Replace(Mid$(sheetName, 2, mark - 3), "''", "'")
        Set Referred = OwnDocument().Sheets.getByName(sheetName).getCellRangeByName(Mid$(reference, mark + 1))
    ElseIf OwnDocument().NamedRanges.hasByName(reference) Then
        Set Referred = OwnDocument().NamedRanges.getByName(reference).getReferredCells()
    Else
        Set Referred = sheet.getCellRangeByName(reference)
    End If
End Function

Private Function CalcValues(ByVal native As Object, ByVal height As Long, ByVal breadth As Long) As Variant
    Dim data As Variant, row As Variant, values() As Variant, r As Long, c As Long
    data = native.getDataArray()
    ReDim values(1 To height, 1 To breadth)
    For r = 1 To height
        row = data(r - 1)
        For c = 1 To breadth
            values(r, c) = row(c - 1)
            If IsEmpty(row(c - 1)) Then values(r, c) = CVErr(native.getCellByPosition(c - 1, r - 1).getError())
        Next c
    Next r
    CalcValues = values
End Function

' The format and merged records of a range, from its groups of cells that look alike.
Private Function CalcLooks(ByVal native As Object) As String
    Dim groups As Object, alike As Object, part As Variant, code As String, merged As Boolean, text As String
    Set groups = native.getUniqueCellFormatRanges().createEnumeration()
    Do While groups.hasMoreElements()
        Set alike = groups.nextElement()
        code = ExcelCode(OwnDocument().NumberFormats.getByKey(alike.NumberFormat))
        merged = alike.getByIndex(0).getCellByPosition(0, 0).getIsMerged()
        If code <> "" Or merged Then
            For Each part In alike.getRangeAddresses()
                If code <> "" Then text = text & XlmaintWire.Record("format", Array(part.StartRow, part.StartColumn, _
                    part.EndRow - part.StartRow + 1, part.EndColumn - part.StartColumn + 1, code))
                If merged Then text = text & MergedRecords(native.Spreadsheet, part)
            Next part
        End If
    Loop
    CalcLooks = text
End Function

' LibreOffice spells a format in the user's language, so only its kind is passed on.
Private Function ExcelCode(ByVal numberFormat As Object) As String
    If (numberFormat.Type And DATE_FORMATS) <> 0 Then
        ExcelCode = "yyyy-mm-dd"
    ElseIf (numberFormat.Type And TIME_FORMATS) <> 0 Then
        ExcelCode = "h:mm"
    ElseIf Replace(numberFormat.FormatString, "0", "") = "" Then
        ExcelCode = numberFormat.FormatString
    End If
End Function

Private Function MergedRecords(ByVal sheet As Object, ByVal part As Object) As String
    Dim cursor As Object, text As String, c As Long
    For c = part.StartColumn To part.EndColumn
        Set cursor = sheet.createCursorByRange(sheet.getCellByPosition(c, part.StartRow))
        cursor.collapseToMergedArea
        text = text & XlmaintWire.Record("merged", Array(part.StartRow, c, cursor.Rows.Count))
    Next c
    MergedRecords = text
End Function

Private Sub CalcPut(ByVal native As Object, values As Variant)
    Dim data() As Variant, r As Long, offset As Long
    offset = CalcDayOffset()
    ReDim data(0 To UBound(values, 1) - 1)
    For r = 1 To UBound(values, 1)
        data(r - 1) = NativeRow(native, values, r, offset)
    Next r
    native.setDataArray data
End Sub

Private Function NativeRow(ByVal native As Object, values As Variant, ByVal r As Long, ByVal offset As Long) As Variant
    Dim row() As Variant, c As Long
    ReDim row(0 To UBound(values, 2) - 1)
    For c = 1 To UBound(values, 2)
        Select Case VarType(values(r, c))
        Case KIND_EMPTY
            row(c - 1) = ""
        Case KIND_TRUTH
            row(c - 1) = IIf(values(r, c), 1, 0)
        Case KIND_DATE
            row(c - 1) = CDbl(values(r, c)) - offset
            FormatAsDate native.getCellByPosition(c - 1, r - 1)
        Case Else
            row(c - 1) = values(r, c)
        End Select
    Next c
    NativeRow = row
End Function

' Each locale's General format has a key that is a multiple of 10000.
Private Sub FormatAsDate(ByVal cell As Object)
    If cell.NumberFormat Mod 10000 = 0 Then
        cell.NumberFormat = OwnDocument().NumberFormats.getFormatIndex(ISO_DATE_FORMAT, cell.CharLocale)
    End If
End Sub
