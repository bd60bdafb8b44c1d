@echo off
rem Runs Sluice on Windows. JAVA_HOME picks the JDK, and JAVA_OPTS adds JVM options.
setlocal
set "SLUICE_JAVA=java"
if defined JAVA_HOME set "SLUICE_JAVA=%JAVA_HOME%\bin\java"
"%SLUICE_JAVA%" "@%~dp0..\lib\jvm.options" %JAVA_OPTS% -jar "%~dp0..\lib\sluice-cli.jar" %*
exit /b %ERRORLEVEL%
