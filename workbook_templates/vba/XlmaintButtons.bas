' The macros behind the buttons.
Option Explicit

Private busy As Boolean
Private outcome As String

Public Sub XlmaintSolve()
    Press "solve"
End Sub

Public Sub XlmaintReplan()
    Press "replan"
End Sub

Public Sub XlmaintFit()
    Press "fit"
End Sub

Public Sub XlmaintSimulate()
    Press "simulate"
End Sub

Public Sub XlmaintMarkDone()
    Press "done"
End Sub

Public Sub XlmaintStoppedNow()
    Press "now"
End Sub

Public Sub XlmaintSelfTest()
    XlmaintFormulas.DescribeArguments
    Press "self-test"
End Sub

' For a script, which sees no message box: how the last press ended. It is told once.
Public Function XlmaintOutcome() As String
    XlmaintOutcome = outcome
    outcome = ""
End Function

Private Sub Press(ByVal action As String)
    Dim message As String, calculation As Long
    If busy Then Exit Sub
    busy = True
    calculation = Application.Calculation
    message = Performed(action, calculation)
    HandBack calculation
    busy = False
    If message <> "" And Application.Visible Then MsgBox message, vbInformation, "xlmaint"
    outcome = IIf(message = "", "Done.", message)
End Sub

' Gives what there is to tell the planner, if anything.
Private Function Performed(ByVal action As String, ByVal calculation As Long) As String
    On Error GoTo failed
    TakeOver calculation
    Performed = XlmaintCalls.Converse("button", action, XlmaintHost.SheetRecords())
    Exit Function
failed:
    Performed = "Stopped before the end. " & IIf(Err.Number = USER_PRESSED_ESCAPE, "", Err.Description)
End Function

Private Sub TakeOver(ByVal calculation As Long)
    XlmaintHost.AllowEscape False
    Application.StatusBar = "xlmaint is working..."
    ' Unlike Excel, LibreOffice lets cells be edited while a macro waits.
    If XlmaintHost.InCalc() Then Application.Interactive = False
    ' Where the planner has made calculation manual, the inputs may show old values.
    If calculation = xlCalculationManual Then Application.Calculate
End Sub

Private Sub HandBack(ByVal calculation As Long)
    On Error Resume Next
    XlmaintHost.AllowEscape False
    Application.Calculation = calculation
    If calculation = xlCalculationManual Then Application.Calculate
    If XlmaintHost.InCalc() Then XlmaintCalc.CalcRedraw
    Application.Interactive = True
    Application.StatusBar = False
End Sub
