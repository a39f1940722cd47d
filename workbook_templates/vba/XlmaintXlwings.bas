' The route through the xlwings add-in, for formulas, where the planner has asked for it.
' Application.Run reaches the add-in without a reference, but an error in there passes by every
' handler here and ends the call. So the server counts as broken until each call has come back.
Option Explicit
Option Private Module

Private Const ADD_IN As String = "xlwings.xlam"
Private Const ENTRY As String = "xlmaint.excel.entry"
Private tried As Boolean
Private works As Boolean

' Whether xlwings' server on Windows reaches xlmaint. It may be set to another Python.
Public Function ServerWorks() As Boolean
    If Not tried Then
        tried = True
        If Application.PathSeparator = "\" And AddInIsOpen() Then
            If XlmaintHandOff.PrefersXlwings() Then works = Greeted()
        End If
    End If
    ServerWorks = works
End Function

' Blank if the server has failed. The hand-off then takes over.
Public Function ServerReply(request As String) As String
    If Not works Then Exit Function
    works = False
    On Error GoTo failed
    ServerReply = CallServer("answer", request)
    works = True
failed:
End Function

Private Function CallServer(ByVal functionName As String, argument As String) As String
    Dim server As Object
    Set server = Application.Run(ADD_IN & "!XLPy")
    CallServer = server.CallUDF(ENTRY, functionName, Array(argument), ThisWorkbook)
End Function

' Excel for Mac may not start a program itself. RunPython starts one and returns at once.
Public Function StartedOnMac() As Boolean
    If InStr(Application.OperatingSystem, "Mac") = 0 Or Not AddInIsOpen() Then Exit Function
    Application.Run ADD_IN & "!RunPython", "import " & ENTRY & " as entry; entry.start_on_mac()"
    StartedOnMac = True
End Function

Private Function AddInIsOpen() As Boolean
    On Error Resume Next
    AddInIsOpen = (Application.Workbooks(ADD_IN).Name <> "")
End Function

Private Function Greeted() As Boolean
    On Error Resume Next
    Greeted = (CallServer("greet", "Excel") = "xlmaint")
End Function
