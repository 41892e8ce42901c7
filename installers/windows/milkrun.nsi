; Installs for one user, so it needs no administrator. build_setup in __init__.py gives the definitions.
; /S installs silently, and /D=FOLDER elsewhere. Exit status 2: nothing was changed.

Target "${TARGET}"
SetCompressor /SOLID lzma
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Milkrun"
!define CLASSES "Software\Classes"
!define DAY "Milkrun.Day"

Name "Milkrun"
OutFile "${OUTPUT}"
BrandingText "Milkrun ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\Milkrun"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"
VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Milkrun"
VIAddVersionKey "FileDescription" "Milkrun setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${BANNER}"
!define MUI_WELCOMEPAGE_TEXT "This installs Milkrun ${VERSION}, the daily planner for truck dispatchers, for you alone. \
    It needs no administrator.$\r$\n$\r$\nAn earlier version is replaced. Your days and settings stay as they are."
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"
!define MUI_FINISHPAGE_SHOWREADME ""
!define MUI_FINISHPAGE_SHOWREADME_TEXT "Put Milkrun on the desktop"
!define MUI_FINISHPAGE_SHOWREADME_FUNCTION PutOnDesktop
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes Milkrun. Your days and settings stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Windows lets nobody write to a program that is running.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "$INSTDIR\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "Milkrun is open. Save your day, close Milkrun and press Retry." /SD IDCANCEL IDRETRY`
            SetErrorLevel 2
            Quit
        ${EndIf}
    ${Loop}
!macroend

; Never the whole folder: the user may have saved days in it.
!macro RemoveProgram
    !insertmacro WaitUntilClosed "${WINDOW}"
    !insertmacro WaitUntilClosed "${COMMAND}"
    ${If} ${FileExists} "$INSTDIR\Uninstall Milkrun.exe"
        RMDir /r "$INSTDIR\_internal"
        Delete "$INSTDIR\${WINDOW}"
        Delete "$INSTDIR\${COMMAND}"
    ${EndIf}
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
    ${OrIfNot} ${RunningX64}
        MessageBox MB_ICONSTOP "Milkrun needs 64-bit Windows 10 or later." /SD IDOK
        SetErrorLevel 2
        Quit
    ${EndIf}
FunctionEnd

Function PutOnDesktop
    CreateShortcut "$DESKTOP\Milkrun.lnk" "$INSTDIR\${WINDOW}"
FunctionEnd

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\Uninstall Milkrun.exe"
    File /r "${FILES}"
    CreateShortcut "$SMPROGRAMS\Milkrun.lnk" "$INSTDIR\${WINDOW}"

    WriteRegStr HKCU "${CLASSES}\.milkrun" "" "${DAY}"
    WriteRegStr HKCU "${CLASSES}\${DAY}" "" "Milkrun day"
    WriteRegStr HKCU "${CLASSES}\${DAY}\DefaultIcon" "" "$INSTDIR\${WINDOW},0"
    WriteRegStr HKCU "${CLASSES}\${DAY}\shell\open\command" "" '"$INSTDIR\${WINDOW}" "%1"'
    ${RefreshShellIcons}

    WriteRegStr HKCU "${ENTRY}" "DisplayName" "Milkrun"
    WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "$INSTDIR\${WINDOW}"
    WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\Uninstall Milkrun.exe"'
    WriteRegStr HKCU "${ENTRY}" "QuietUninstallString" '"$INSTDIR\Uninstall Milkrun.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
    WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${ENTRY}" "EstimatedSize" $0

    ; If this fails, the window does it at its first start.
    DetailPrint "Preparing the planner for this computer. This takes up to a minute."
    nsExec::Exec /TIMEOUT=300000 '"$INSTDIR\${COMMAND}" --prepare'
    Pop $0
SectionEnd

Section "Uninstall"
    !insertmacro RemoveProgram
    Delete "$INSTDIR\Uninstall Milkrun.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Milkrun.lnk"
    Delete "$DESKTOP\Milkrun.lnk"
    RMDir /r "$LOCALAPPDATA\Milkrun\Cache" ; beside it are the settings and unsaved days, which stay

    ReadRegStr $0 HKCU "${CLASSES}\.milkrun" ""
    ${If} $0 == "${DAY}"
        DeleteRegKey HKCU "${CLASSES}\.milkrun"
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\${DAY}"
    DeleteRegKey HKCU "${ENTRY}"
    ${RefreshShellIcons}
SectionEnd
