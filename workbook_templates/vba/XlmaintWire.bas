' Values to text and back. xlmaint/excel/wire.py is the other end.
Option Explicit
Option Private Module

Public Const WIRE_VERSION As Long = 2
' The values of VarType. LibreOffice looks up vbDate and its kin slowly, and anew for every cell.
Public Const KIND_EMPTY As Long = 0
Public Const KIND_DATE As Long = 7
Public Const KIND_TEXT As Long = 8
Public Const KIND_ERROR As Long = 10
Public Const KIND_TRUTH As Long = 11
' A number travels as whole numbers, which are exact and read the same in every locale.
Private Const LIMB As Double = 268435456

Public Function Record(ByVal keyword As String, ByVal values As Variant) As String
    Dim i As Long, text As String
    text = keyword
    For i = LBound(values) To UBound(values)
        text = text & vbTab & Encoded(values(i))
    Next i
    Record = text & vbLf
End Function

Public Function RowRecords(values As Variant) As String
    Dim lines() As String, fields() As String, r As Long, c As Long
    ReDim lines(LBound(values, 1) To UBound(values, 1))
    ReDim fields(LBound(values, 2) To UBound(values, 2))
    For r = LBound(values, 1) To UBound(values, 1)
        For c = LBound(values, 2) To UBound(values, 2)
            fields(c) = Encoded(values(r, c))
        Next c
        lines(r) = "row" & vbTab & Join(fields, vbTab)
    Next r
    RowRecords = Join(lines, vbLf) & vbLf
End Function

' The keyword of a record at 0, and its values from 1.
Public Function Parsed(ByVal text As String) As Variant
    Dim fields As Variant, values() As Variant, i As Long
    fields = Split(text, vbTab)
    ReDim values(0 To UBound(fields))
    values(0) = fields(0)
    For i = 1 To UBound(fields)
        values(i) = Decoded(fields(i))
    Next i
    Parsed = values
End Function

' The rows that follow lines(after), as a table that counts from 1.
Public Function ParsedRows(lines As Variant, ByVal after As Long, ByVal height As Long, ByVal breadth As Long) As Variant
    Dim values() As Variant, fields As Variant, r As Long, c As Long
    ReDim values(1 To height, 1 To breadth)
    For r = 1 To height
        fields = Split(lines(after + r), vbTab)
        For c = 1 To UBound(fields)
            If fields(c) <> "" Then values(r, c) = Decoded(fields(c))
        Next c
    Next r
    ParsedRows = values
End Function

Private Function Encoded(value As Variant) As String
    Dim shown As String
    Select Case VarType(value)
    Case KIND_EMPTY
        Encoded = ""
    Case KIND_TEXT
        If value <> "" Then Encoded = "s" & Escaped(value)
    Case KIND_DATE
        Encoded = "d" & Digits(CDbl(value))
    Case KIND_TRUTH
        Encoded = IIf(value, "b1", "b0")
    Case KIND_ERROR
        shown = CStr(value)
        Encoded = "e" & Mid$(shown, InStrRev(shown, " ") + 1)
    Case Else
        Encoded = "n" & Digits(CDbl(value))
    End Select
End Function

Private Function Decoded(ByVal field As String) As Variant
    Select Case Left$(field, 1)
    Case "s"
        Decoded = Unescaped(Mid$(field, 2))
    Case "n"
        Decoded = FromDigits(Mid$(field, 2))
    Case "d"
        Decoded = CDate(FromDigits(Mid$(field, 2)))
    Case "b"
        Decoded = (field = "b1")
    End Select
End Function

' high:low:power stands for (high + low / LIMB) / LIMB * 2 ^ power.
Private Function Digits(ByVal number As Double) As String
    Dim power As Long, high As Long, scaled As Double
    If Abs(number) < 1000000000 Then
        high = CLng(number)
        If number - high = 0 Then
            Digits = CStr(high)
            Exit Function
        End If
    End If
    power = Int(Log(Abs(number)) / Log(2))
    If power > 1023 Then power = 1023
    scaled = number / 2 ^ power * LIMB
    high = CLng(scaled)
    Digits = CStr(high) & ":" & CStr(CLng((scaled - high) * LIMB)) & ":" & CStr(power)
End Function

Private Function FromDigits(ByVal text As String) As Double
    Dim parts As Variant
    If InStr(text, ":") = 0 Then
        FromDigits = Val(text)
    Else
        parts = Split(text, ":")
        FromDigits = (Val(parts(0)) + Val(parts(1)) / LIMB) / LIMB * 2 ^ Val(parts(2))
    End If
End Function

' All but printable ASCII becomes a backslash and four hexadecimal digits.
Private Function Escaped(ByVal text As String) As String
    Dim pieces() As String, i As Long, code As Long
    ' In LibreOffice a star does not match a line break.
    If InStr(text, "\") = 0 And (text Like "*") And Not (text Like "*[! -~]*") Then
        Escaped = text
        Exit Function
    End If
    ReDim pieces(1 To Len(text))
    For i = 1 To Len(text)
        pieces(i) = Mid$(text, i, 1)
        code = AscW(pieces(i))
        If code < 0 Then code = code + 65536
        If code < 32 Or code > 126 Or code = 92 Then pieces(i) = "\" & Right$("000" & Hex$(code), 4)
    Next i
    Escaped = Join(pieces, "")
End Function

Private Function Unescaped(ByVal text As String) As String
    Dim pieces As Variant, i As Long
    If InStr(text, "\") > 0 Then
        pieces = Split(text, "\")
        For i = 1 To UBound(pieces)
            pieces(i) = ChrW(CLng("&H1" & Left$(pieces(i), 4)) - 65536) & Mid$(pieces(i), 5)
        Next i
        text = Join(pieces, "")
    End If
    Unescaped = text
End Function
