@echo off
rem Starts Horde with the Java in JAVA_HOME. If that is not set, it uses the Java on the PATH.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
if defined JAVA_HOME (if not exist "%JAVA%" goto missing) else (where /q java || goto missing)
"%JAVA%" "@%~dp0java-options" %JAVA_OPTS% -cp "%~dp0..\lib\*" dev.horde.cli.Main %*
exit /b %ERRORLEVEL%

:missing
echo horde: Java is missing. Install Java 17 or later. 1>&2
exit /b 1
