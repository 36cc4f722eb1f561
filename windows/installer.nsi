; The installer. build.py defines VERSION, PROGRAM (the folder to pack), OUTPUT and COMPRESSOR.
; Whatever concerns the records is done by crewtrack/cli/_windows_shortcuts.py.
;
;   crewtrack-VERSION-setup.exe [/S] [/NOSIGNIN] [/D=FOLDER]
;
; Exit status: 0 done, 1 cancelled, 2 failed.

Target amd64-unicode
SetCompressor /SOLID ${COMPRESSOR}
ManifestDPIAware true
RequestExecutionLevel admin

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include Sections.nsh
!include WinVer.nsh

!define SHORTCUTS "-m crewtrack.cli._windows_shortcuts"
!define REGISTRY_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\crewtrack"

Name "crewtrack"
BrandingText "crewtrack ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$PROGRAMFILES64\crewtrack"
InstallDirRegKey HKLM "${REGISTRY_KEY}" "InstallLocation"

!define MUI_ICON "${PROGRAM}/crewtrack.ico"
!define MUI_UNICON "${PROGRAM}/crewtrack.ico"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_WELCOMEPAGE_TEXT "This installs crewtrack ${VERSION} for every login of this PC. It needs no internet.$\r$\n$\r$\nIf crewtrack is here already, it is stopped, and your records are backed up and kept."
!define MUI_FINISHPAGE_TEXT "Open crewtrack from the desktop or the Start menu. It opens in your browser."
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Open crewtrack now"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenCrewtrack
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your records and backups stay on this PC."

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Only these are shown. A line for each of several thousand files would be slow, and "Delete file" alarms.
!macro Step words
    SetDetailsPrint both
    DetailPrint "${words}"
    SetDetailsPrint none
!macroend

!macro Fail message
    MessageBox MB_ICONSTOP "${message}" /SD IDOK
    SetErrorLevel 2
    Abort
!macroend

; Leaves the exit status in $0. The program shows its own message if it fails.
!macro RunAction action
    StrCpy $1 ""
    ${If} ${Silent}
        StrCpy $1 "--silent"
    ${EndIf}
    StrCpy $0 "not started"
    ExecWait '"$INSTDIR\python\pythonw.exe" ${SHORTCUTS} ${action} $1' $0
!macroend

; A program that is running cannot be opened for writing.
!macro RequireNotRunning file
    ${If} ${FileExists} "${file}"
        ${For} $2 1 40
            ClearErrors
            FileOpen $0 "${file}" a
            ${IfNot} ${Errors}
                FileClose $0
                ${ExitFor}
            ${ElseIf} $2 = 40
                !insertmacro Fail "crewtrack is still in use, so nothing was changed. Close it, or restart the PC. Then try again."
            ${EndIf}
            Sleep 500
        ${Next}
    ${EndIf}
!macroend

!macro StopAndRemoveProgram
    !insertmacro Step "Stopping crewtrack"
    !insertmacro RunAction before-install
    !insertmacro RequireNotRunning "$INSTDIR\python\python.exe"
    !insertmacro RequireNotRunning "$INSTDIR\python\pythonw.exe"
    !insertmacro Step "Removing the program. Your records are kept."
    RMDir /r "$INSTDIR\python"
    RMDir /r "$INSTDIR\licences"
!macroend

!macro RemoveShortcuts
    Delete "$DESKTOP\crewtrack.lnk"
    Delete "$SMSTARTUP\crewtrack.lnk"
    Delete "$SMPROGRAMS\crewtrack\crewtrack.lnk"
    Delete "$SMPROGRAMS\crewtrack\Stop crewtrack.lnk"
    RMDir "$SMPROGRAMS\crewtrack"
!macroend

; By the folder's short name, which has no Hindi in it: Wine's shortcuts lose such letters.
!macro Shortcut file action
    GetFullPathName /SHORT $0 "$INSTDIR"
    CreateShortcut "${file}" "$0\python\pythonw.exe" "${SHORTCUTS} ${action}" "$INSTDIR\crewtrack.ico"
!macroend

Section "crewtrack"
    SectionIn RO
    ${If} ${FileExists} "$INSTDIR\crewtrack.cmd"
        !insertmacro StopAndRemoveProgram
    ${ElseIf} ${FileExists} "$INSTDIR\python"
    ${OrIf} ${FileExists} "$INSTDIR\licences"
        ; Uninstalling would delete them.
        !insertmacro Fail "Another program has files in $INSTDIR. Choose an empty folder."
    ${EndIf}

    !insertmacro Step "Copying the program"
    SetOutPath "$INSTDIR"
    File /r "${PROGRAM}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    WriteRegStr HKLM "${REGISTRY_KEY}" "DisplayName" "crewtrack"
    WriteRegStr HKLM "${REGISTRY_KEY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKLM "${REGISTRY_KEY}" "DisplayIcon" "$INSTDIR\crewtrack.ico"
    WriteRegStr HKLM "${REGISTRY_KEY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKLM "${REGISTRY_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKLM "${REGISTRY_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKLM "${REGISTRY_KEY}" "NoModify" 1
    WriteRegDWORD HKLM "${REGISTRY_KEY}" "NoRepair" 1

    !insertmacro RemoveShortcuts
    CreateDirectory "$SMPROGRAMS\crewtrack"
    !insertmacro Shortcut "$SMPROGRAMS\crewtrack\crewtrack.lnk" open
    !insertmacro Shortcut "$SMPROGRAMS\crewtrack\Stop crewtrack.lnk" stop
    !insertmacro Shortcut "$DESKTOP\crewtrack.lnk" open
SectionEnd

Section "Start when someone signs in" SignIn
    !insertmacro Shortcut "$SMSTARTUP\crewtrack.lnk" sign-in
SectionEnd

Section "-Records"
    !insertmacro Step "Backing up and upgrading the records"
    !insertmacro RunAction after-install
    ${If} $0 != 0
        !insertmacro Fail "The installation was not completed. Your records have not been changed."
    ${EndIf}
SectionEnd

Section "Uninstall"
    SetShellVarContext all
    ${IfNot} ${FileExists} "$INSTDIR\crewtrack.cmd"
        !insertmacro Fail "crewtrack is not in $INSTDIR, so nothing was removed."
    ${EndIf}
    !insertmacro StopAndRemoveProgram
    !insertmacro RemoveShortcuts
    ; By name, because someone may keep files of their own in this folder.
    Delete "$INSTDIR\crewtrack.cmd"
    Delete "$INSTDIR\Open crewtrack.cmd"
    Delete "$INSTDIR\Stop crewtrack.cmd"
    Delete "$INSTDIR\README.txt"
    Delete "$INSTDIR\crewtrack.ico"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    DeleteRegKey HKLM "${REGISTRY_KEY}"
SectionEnd

Function .onInit
    ${IfNot} ${AtLeastWin10}
        !insertmacro Fail "crewtrack needs Windows 10 or later. An older PC can open it in a browser, from another PC on the network."
    ${EndIf}
    SetShellVarContext all

    ${GetParameters} $0
    ClearErrors
    ${GetOptions} $0 "/NOSIGNIN" $1
    ${IfNot} ${Errors}
        !insertmacro UnselectSection ${SignIn}
    ${EndIf}
    ; An upgrade keeps the earlier choice.
    ${If} ${FileExists} "$SMPROGRAMS\crewtrack\crewtrack.lnk"
    ${AndIfNot} ${FileExists} "$SMSTARTUP\crewtrack.lnk"
        !insertmacro UnselectSection ${SignIn}
    ${EndIf}
FunctionEnd

; Through Explorer, so that the server and the browser do not get the installer's administrator rights.
Function OpenCrewtrack
    Exec '"$WINDIR\explorer.exe" "$SMPROGRAMS\crewtrack\crewtrack.lnk"'
FunctionEnd
