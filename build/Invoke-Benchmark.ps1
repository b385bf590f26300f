# Runs the library's benchmarks, the shell's and then the batch's (Batch), or only the named ones.
param([string[]] $Name)

. $PSScriptRoot/Shell.ps1
[string] $tests = Join-Path (Split-Path $PSScriptRoot) tests
[string] $script = Join-Path $tests Benchmarks Measure-Shell.ps1
[string[]] $known = (Get-Command -Name ([WildcardPattern]::Escape($script))).Parameters['Name'].Attributes.ValidValues
[string[]] $ofShell, [string[]] $ofLibrary = $Name.Where{ $_ -ne 'Batch' }.Where({ $_ -in $known }, 'Split')

if ($ofLibrary -or -not $Name) {
    dotnet run -c Release --project (Join-Path $tests EllipseFit.Benchmarks) -- @ofLibrary
}

if ($ofShell -or -not $Name) {
    Invoke-Shell $script @ofShell
}

if ('Batch' -in $Name -or -not $Name) {
    Invoke-Shell (Join-Path $tests Benchmarks Measure-Batch.ps1)
}
