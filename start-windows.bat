@echo off
rem Double-click this file to start Halfwidth.
setlocal
title Halfwidth

if not exist "%~dp0run.py" (
  echo Halfwidth is still inside its zip. Right-click the zip, choose Extract All,
  echo and double-click start-windows.bat in the new folder.
  goto failed
)

rem Without Python, "python" is a shortcut to the Microsoft Store, so each name is tried out.
for %%P in ("py -3" "python" "python3") do (
  call %%~P -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>nul && (
    set "PYTHON=%%~P"
    goto found
  )
)
echo Halfwidth needs Python 3.11 or later, and none was found.
echo Get it from https://www.python.org/downloads/ and then double-click this file again.
goto failed

:found
echo Keep this window open while you use Halfwidth. Closing it stops the dashboard.
call %PYTHON% "%~dp0run.py" %*
rem A crash gives a negative code, which "if errorlevel 1" would miss.
if %errorlevel% equ 0 exit /b 0

:failed
pause
exit /b 1
