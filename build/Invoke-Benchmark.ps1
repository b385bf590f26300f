# Runs the library's benchmarks and then the shell's, or only the named ones.
param([string[]] $Name)

. $PSScriptRoot/Shell.ps1
[string] $tests = Join-Path (Split-Path $PSScriptRoot) tests
[string] $script = Join-Path $tests Benchmarks Measure-Shell.ps1
[string[]] $known = (Get-Command -Name ([WildcardPattern]::Escape($script))).Parameters['Name'].Attributes.ValidValues
[string[]] $ofShell, [string[]] $ofLibrary = $Name.Where({ $_ -in $known }, 'Split')

if ($ofLibrary -or -not $Name) {
    dotnet run -c Release --project (Join-Path $tests EllipseFit.Benchmarks) -- @ofLibrary
}

if ($ofShell -or -not $Name) {
    Invoke-Shell $script @ofShell
}
