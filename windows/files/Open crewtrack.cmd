@if not exist "%~dp0python\pythonw.exe" (echo First unpack the whole zip: right-click it, and choose Extract All.& pause & exit /b 2)
@start "" "%~dp0python\pythonw.exe" -m crewtrack.cli._windows_shortcuts open
