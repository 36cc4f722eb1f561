@echo off
rem Installs crewtrack from this folder, with no network, and opens it in the browser.
rem The records are kept for the whole PC, so that a second login finds the same ones.
if not defined CREWTRACK_HOME set "CREWTRACK_HOME=%ProgramData%\crewtrack"
set "program=%LocalAppData%\crewtrack-program"

if not exist "%program%\Scripts\pip.exe" py -3 -m venv "%program%" || goto failed
"%program%\Scripts\pip.exe" install --quiet --no-index --find-links "%~dp0wheels" crewtrack || goto failed
"%program%\Scripts\pip.exe" install --quiet --no-index --no-deps --force-reinstall --find-links "%~dp0wheels" crewtrack || goto failed
if not exist "%CREWTRACK_HOME%" mkdir "%CREWTRACK_HOME%" && icacls "%CREWTRACK_HOME%" /grant *S-1-5-32-545:(OI)(CI)M >nul
"%program%\Scripts\crewtrack.exe" init || goto failed
start "" /b cmd /c "timeout /t 5 >nul & start http://127.0.0.1:8000"
"%program%\Scripts\crewtrack.exe" serve
:failed
pause
