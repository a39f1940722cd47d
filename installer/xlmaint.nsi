; The installer. build.py defines VERSION, FILES (the folder to pack), OUT and COMPRESSOR.
;
; Each installation puts its Python in a folder of a new name. A resident process may still run from
; the last one, and Windows lets nobody replace a program that runs.

Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID ${COMPRESSOR}
Name "xlmaint ${VERSION}"
OutFile "${OUT}"
BrandingText " "

!include LogicLib.nsh
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\xlmaint"
!define MENU "$SMPROGRAMS\xlmaint"
; Neither the environment nor the current folder, which may be a mailed workbook's, supplies modules.
!define RUN "-E -P -m xlmaint"
!define SECONDS_TO_LET_GO 15

InstallDir "$LOCALAPPDATA\Programs\xlmaint"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName xlmaint
VIAddVersionKey FileDescription "Installs xlmaint for the current user"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_WELCOMEPAGE_TEXT "xlmaint tells you what to service together, and when, inside Excel.$\n$\nThis installs it for you alone, with a Python of its own. It needs no administrator and no network."
!define MUI_FINISHPAGE_TEXT "The Start menu now has a new workbook, the examples, the manual and the doctor."
!define MUI_FINISHPAGE_RUN "$Python\pythonw.exe"
!define MUI_FINISHPAGE_RUN_PARAMETERS "${RUN}.desktop new offshore"
!define MUI_FINISHPAGE_RUN_TEXT "Open an example"

Var Python

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Shortcut NAME ERRAND
    CreateShortcut "${MENU}\${NAME}.lnk" "$Python\pythonw.exe" "${RUN}.desktop ${ERRAND}"
!macroend

!macro OfferReplan ENDING
    WriteRegStr HKCU "Software\Classes\SystemFileAssociations\${ENDING}\shell\xlmaint" "" "Replan with xlmaint"
    WriteRegStr HKCU "Software\Classes\SystemFileAssociations\${ENDING}\shell\xlmaint\command" "" \
        '"$Python\pythonw.exe" ${RUN}.desktop replan "%1"'
!macroend

; Removes each Python but $Python. One that is still at work stays whole, until the next time.
!macro RemoveOtherPythons
    FindFirst $0 $1 "$INSTDIR\xlmaint-python-*"
    ${DoWhile} $1 != ""
        ${If} "$INSTDIR\$1" != $Python
            ${For} $2 1 ${SECONDS_TO_LET_GO}
                ClearErrors
                Delete "$INSTDIR\$1\python312.dll"
                ${IfNot} ${Errors}
                    RMDir /r "$INSTDIR\$1"
                    ${Break}
                ${EndIf}
                Sleep 1000
            ${Next}
        ${EndIf}
        FindNext $0 $1
    ${Loop}
    FindClose $0
!macroend

Section
    StrCpy $0 0
    ${Do}
        IntOp $0 $0 + 1
        StrCpy $Python "$INSTDIR\xlmaint-python-$0"
    ${LoopWhile} ${FileExists} $Python
    SetOutPath $Python
    File /r "${FILES}/python/*"

    ; This also tells a resident process of an earlier installation to leave.
    SetOutPath $INSTDIR
    nsExec::ExecToLog '"$Python\python.exe" ${RUN} install'
    Pop $1
    ${If} $1 != 0
        RMDir /r $Python
        MessageBox MB_ICONSTOP "xlmaint could not be connected to Excel. Close Excel, and try again." /SD IDOK
        SetErrorLevel 2
        Abort
    ${EndIf}

    RMDir /r "$INSTDIR\xlmaint-manual"
    File /r "${FILES}/xlmaint-manual"
    File "${FILES}/licences.txt"
    FileOpen $1 "$INSTDIR\xlmaint.cmd" w
    FileWrite $1 '@"%~dp0xlmaint-python-$0\python.exe" ${RUN} %*$\r$\n'
    FileClose $1
    FileOpen $1 "$INSTDIR\prompt.cmd" w
    FileWrite $1 '@set "PATH=%~dp0;%PATH%"$\r$\n@cmd /k xlmaint --help$\r$\n'
    FileClose $1

    ; A shortcut starts in the folder that was set last.
    SetOutPath $DOCUMENTS
    CreateDirectory "${MENU}"
    !insertmacro Shortcut "xlmaint new workbook" "new"
    !insertmacro Shortcut "xlmaint example - offshore platform" "new offshore"
    !insertmacro Shortcut "xlmaint example - quarry fleet" "new fleet"
    !insertmacro Shortcut "xlmaint example - the paper" "new paper"
    !insertmacro Shortcut "xlmaint doctor" "doctor"
    CreateShortcut "${MENU}\xlmaint manual.lnk" "$INSTDIR\xlmaint-manual\README.html"
    CreateShortcut "${MENU}\xlmaint command prompt.lnk" "$INSTDIR\prompt.cmd"
    !insertmacro OfferReplan ".xlsx"
    !insertmacro OfferReplan ".xlsm"

    WriteUninstaller "$INSTDIR\uninstall.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName xlmaint
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegStr HKCU "${UNINSTALL_KEY}" Python $Python
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
    !insertmacro RemoveOtherPythons
SectionEnd

; Only what was put there goes, since a planner may have saved a workbook in this folder.
Section Uninstall
    ReadRegStr $Python HKCU "${UNINSTALL_KEY}" Python
    nsExec::ExecToLog '"$Python\python.exe" ${RUN} uninstall'
    Pop $1
    StrCpy $Python ""
    !insertmacro RemoveOtherPythons
    RMDir /r "$INSTDIR\xlmaint-manual"
    Delete "$INSTDIR\licences.txt"
    Delete "$INSTDIR\xlmaint.cmd"
    Delete "$INSTDIR\prompt.cmd"
    Delete "$INSTDIR\uninstall.exe"
    RMDir $INSTDIR
    Delete "${MENU}\xlmaint *.lnk"
    RMDir "${MENU}"
    DeleteRegKey HKCU "Software\Classes\SystemFileAssociations\.xlsx\shell\xlmaint"
    DeleteRegKey HKCU "Software\Classes\SystemFileAssociations\.xlsm\shell\xlmaint"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
