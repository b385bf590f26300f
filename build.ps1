#Requires -Version 7.4
<#
.SYNOPSIS
Builds, tests, demonstrates, packages, installs or benchmarks EllipseFit.

.DESCRIPTION
With only the .NET SDK, run it as: dotnet tool exec --yes PowerShell -- ./build.ps1 TASK

.PARAMETER Task
Build (the default), Test, TestPlatforms, Demo, Package, Install or Benchmark. Each one builds first.

.PARAMETER Name
For Test, the Pester files to run alone, by the start of their names, or Browser for the report's tests. For TestPlatforms,
Windows or Arm. For Demo, the images to fit. For Benchmark, the benchmarks to run.

.PARAMETER Quick
Builds without the analyzers, and without the native code that speeds up a new shell.

.PARAMETER Culture
The culture of the Pester files that -Name picks.

.EXAMPLE
./build.ps1 Test Invoke-EllipseFit -Quick -Culture de-DE
#>
[CmdletBinding(PositionalBinding = $false)]
param(
    [Parameter(Position = 0)]
    [ValidateSet('Build', 'Test', 'TestPlatforms', 'Demo', 'Package', 'Install', 'Benchmark')]
    [string] $Task = 'Build',

    [Parameter(Position = 1, ValueFromRemainingArguments)]
    [string[]] $Name = @(),

    [switch] $Quick,

    [string] $Culture = 'en-US'
)

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
. $PSScriptRoot/build/Shell.ps1

& $PSScriptRoot/build/Build-Module.ps1 -Quick:$Quick
switch ($Task) {
    'Test' { & $PSScriptRoot/build/Invoke-Test.ps1 -Name $Name -Culture $Culture -Quick:$Quick }
    'TestPlatforms' { & $PSScriptRoot/build/Test-Platform.ps1 -Name $Name }
    'Demo' {
        # A file that cannot be fitted has had its say.
        $PSNativeCommandUseErrorActionPreference = $false
        Invoke-Shell $PSScriptRoot/build/Show-Demo.ps1 @Name
    }
    'Package' { Invoke-Shell $PSScriptRoot/build/New-Package.ps1 }
    'Install' { & $PSScriptRoot/build/Install-ForUser.ps1 }
    'Benchmark' { & $PSScriptRoot/build/Invoke-Benchmark.ps1 -Name $Name }
}

exit $LASTEXITCODE
