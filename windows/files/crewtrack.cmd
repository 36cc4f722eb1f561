@"%~dp0python\python.exe" -m crewtrack %*
