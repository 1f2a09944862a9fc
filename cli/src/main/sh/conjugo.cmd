@echo off
rem Runs the conjugo command from the lib folder beside this one. Honours JAVA_HOME and JAVA_OPTS.
setlocal EnableExtensions DisableDelayedExpansion
set "lib=%~dp0..\lib"

rem A bundle has its own Java.
set "java=%~dp0..\runtime\bin\java.exe"
if exist "%java%" goto check
set "java=java.exe"
if not defined JAVA_HOME goto check
set "java=%JAVA_HOME:"=%\bin\java.exe"
if exist "%java%" goto check
echo conjugo: JAVA_HOME is "%JAVA_HOME:"=%", which has no bin\java.exe 1>&2
exit /b 2

:check
set lenient=
"%java%" "@%lib%\jvm.options" "@%lib%\start.options" "@%lib%\heap.options" -version >nul 2>&1
if %errorlevel% equ 0 goto run
rem A newer JDK may have dropped a flag. Java 17 is the first to know the option tried next.
set lenient=-XX:+IgnoreUnrecognizedVMOptions
"%java%" --enable-native-access=ALL-UNNAMED -version >nul 2>&1
if %errorlevel% equ 0 goto run
echo conjugo: Java 17 or newer is needed: put java on PATH or set JAVA_HOME 1>&2
exit /b 2

:run
set "given=.%JAVA_OPTS% %JAVA_TOOL_OPTIONS% %JDK_JAVA_OPTIONS%"
set "given=%given:"=%"
set heap=
if "%given:GC =%"=="%given%" if not "%given:~-2%"=="GC" set heap="@%lib%\heap.options"

"%java%" %lenient% "@%lib%\jvm.options" "@%lib%\start.options" %heap% -cp "%lib%\conjugo-cli.jar" %JAVA_OPTS% dev.conjugo.cli.Main %*
exit /b %errorlevel%
