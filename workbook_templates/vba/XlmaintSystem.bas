' All that touches the disk or starts a program.
Option Explicit
Option Private Module

Private Const SECONDS_OF_PATIENCE As Long = 10

' xlmaint/excel/folder.py finds the same folder.
Public Function PrivateFolder() As String
    If Application.PathSeparator = "\" Then
        PrivateFolder = Environ("USERPROFILE") & "\.xlmaint\"
    Else
        PrivateFolder = Environ("HOME") & "/.xlmaint/"
    End If
End Function

' Blank while the file is absent or held by another program.
Public Function ReadText(ByVal path As String) As String
    Dim handle As Integer, text As String, lines() As String, count As Long, opened As Boolean
    handle = FreeFile
    On Error GoTo unreadable
    Open path For Input As #handle
    opened = True
    ReDim lines(0 To 15)
    Do While Not EOF(handle)
        If count > UBound(lines) Then
            ReDim Preserve lines(0 To 2 * count)
        End If
        Line Input #handle, text
        ' Hosts differ on what ends a line. No line of ours is empty.
        lines(count) = Replace(text, vbLf, "")
        If lines(count) <> "" Then count = count + 1
    Loop
    Close #handle
    opened = False
    If count = 0 Then Exit Function
    ReDim Preserve lines(0 To count - 1)
    ' LibreOffice cannot read a long line, so Python folds it after a backslash.
    ReadText = Replace(Join(lines, vbLf), "\" & vbLf, "")
    Exit Function
unreadable:
    If opened Then Close #handle
    If Err.Number = USER_PRESSED_ESCAPE Then Err.Raise USER_PRESSED_ESCAPE
End Function

' The file appears whole or not at all. A virus scanner may hold the draft for a while.
Public Sub WriteText(ByVal path As String, text As String)
    Dim handle As Integer, began As Date
    handle = FreeFile
    Open path & ".draft" For Output As #handle
    Print #handle, text;
    Close #handle
    began = Now
    Do Until Renamed(path & ".draft", path)
        If Abs(Now - began) * 86400 > SECONDS_OF_PATIENCE Then Err.Raise 5000, "xlmaint", "Could not write " & path & "."
    Loop
End Sub

Private Function Renamed(ByVal draft As String, ByVal path As String) As Boolean
    On Error GoTo unsure
    Name draft As path
    Renamed = True
    Exit Function
unsure:
    ' Python may take the file before the renaming returns. It failed only if the draft is left.
    Renamed = (Dir(draft) = "")
End Function

Public Sub RemoveFile(ByVal path As String)
    On Error Resume Next
    Kill path
End Sub

Public Sub StartProgram(ByVal commandLine As String)
    Shell commandLine, vbHide
End Sub
