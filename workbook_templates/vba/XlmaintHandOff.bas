' The route that needs no add-in: files in a private folder, served by xlmaint/excel/resident.py.
Option Explicit
Option Private Module

Private Const DOCTOR As String = " To find out why, run xlmaint doctor from the Start menu or a terminal."
Private gaveUpAt As Date
Private sent As Long

Public Function HandOver(request As String, ByVal kind As String) As String
    Dim settings As Variant, stem As String, ending As Variant, number As Long, cause As String
    settings = PythonSettings()
    ' A hundred formulas must not each wait for a Python that has just failed to answer.
    If kind = "formula" And Abs(Now - gaveUpAt) * 86400 < settings(2) Then Fail "Python did not answer." & DOCTOR
    Randomize
    sent = sent + 1
    stem = XlmaintSystem.PrivateFolder() & kind & "-" & Hex$(CLng(Rnd * 16777216)) & "-" & CStr(CLng(Timer)) & "-" & CStr(sent)
    On Error GoTo finished
    XlmaintSystem.WriteText stem & ".request", request
    If XlmaintSystem.ReadText(XlmaintSystem.PrivateFolder() & "running.txt") = "" Then Launch settings(1)
    If kind = "button" Then XlmaintHost.AllowEscape True
    HandOver = AwaitReply(stem, kind, settings(1), settings(2))
    If kind = "button" Then XlmaintHost.AllowEscape False
    XlmaintSystem.RemoveFile stem & ".reply"
    Exit Function
finished:
    number = Err.Number
    cause = Err.Description
    If kind = "button" Then XlmaintHost.AllowEscape False
    ' Python drops the work when these files are gone.
    For Each ending In Array(".request", ".working", ".retrying")
        XlmaintSystem.RemoveFile stem & ending
    Next ending
    Err.Raise number, "xlmaint", cause
End Function

' Whether xlmaint install was told to send formulas through xlwings.
Public Function PrefersXlwings() As Boolean
    PrefersXlwings = InStr(XlmaintSystem.ReadText(XlmaintSystem.PrivateFolder() & "python.txt"), vbLf & "route" & vbTab & "sxlwings") > 0
End Function

' The command that starts Python at 1, and the seconds of silence to bear at 2.
Private Function PythonSettings() As Variant
    Dim text As String
    text = XlmaintSystem.ReadText(XlmaintSystem.PrivateFolder() & "python.txt")
    If text = "" Then Fail "xlmaint is not set up on this computer. Run xlmaint-setup.exe, or 'xlmaint install' in a terminal."
    PythonSettings = XlmaintWire.Parsed(Split(text, vbLf)(0))
End Function

' Seconds are counted as they pass, so midnight and a closed lid do no harm.
Private Function AwaitReply(ByVal stem As String, ByVal kind As String, ByVal commandLine As String, ByVal patience As Long) As String
    Dim reply As String, news As String, lastNews As String, tick As Long, quiet As Long, waited As Long
    tick = Int(Timer)
    Do
        reply = XlmaintSystem.ReadText(stem & ".reply")
        If reply <> "" Then Exit Do
        If Int(Timer) <> tick Then
            tick = Int(Timer)
            waited = waited + 1
            news = XlmaintSystem.ReadText(stem & ".progress")
            quiet = IIf(news = lastNews Or news = "", quiet + 1, 0)
            If quiet = 0 Then lastNews = news
            If quiet = 0 And kind = "button" Then Application.StatusBar = XlmaintWire.Parsed(news)(1)
            ' Python may have been killed. If it lives, the second one leaves again.
            If quiet Mod 5 = 2 Then Launch commandLine
            If quiet > patience Then
                gaveUpAt = Now
                Fail "Python did not answer." & DOCTOR
            End If
            If kind = "button" Then ShowLife waited
        End If
        If waited > 1 And Not XlmaintHost.InCalc() Then Application.Wait Date + (Timer + 0.1) / 86400
    Loop
    AwaitReply = reply
End Function

' Windows calls a program that takes no messages for five seconds Not Responding. Keys and clicks are
' among those, and must not change a cell meanwhile.
Private Sub ShowLife(ByVal waited As Long)
    If XlmaintHost.InCalc() Then
        If waited > 2 Then Application.Wait Now + 1 / 86400
    Else
        Application.Interactive = False
        DoEvents
        Application.Interactive = True
    End If
End Sub

Private Sub Launch(ByVal commandLine As String)
    If Not Launched(commandLine) Then Fail "Python could not be started." & DOCTOR
End Sub

Private Function Launched(ByVal commandLine As String) As Boolean
    On Error GoTo refused
    If Not XlmaintXlwings.StartedOnMac() Then XlmaintSystem.StartProgram commandLine
    Launched = True
    Exit Function
refused:
    If Err.Number = USER_PRESSED_ESCAPE Then Err.Raise USER_PRESSED_ESCAPE
End Function

Private Sub Fail(ByVal cause As String)
    Err.Raise 5000, "xlmaint", cause
End Sub
