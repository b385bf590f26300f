# Runs the library's benchmarks, the shell's and then those of batches (Batch) and reports (Report), or only the named ones.
# Rivals needs Python, and runs only by name.
param([string[]] $Name)

. $PSScriptRoot/Shell.ps1
[string] $tests = Join-Path (Split-Path $PSScriptRoot) tests
[string] $script = Join-Path $tests Benchmarks Measure-Shell.ps1
[string[]] $known = (Get-Command -Name ([WildcardPattern]::Escape($script))).Parameters['Name'].Attributes.ValidValues
[string[]] $ofShell, [string[]] $ofLibrary = $Name.Where{ $_ -notin 'Batch', 'Report', 'Rivals' }.Where({ $_ -in $known }, 'Split')

if ($ofLibrary -or -not $Name) {
    dotnet run -c Release --project (Join-Path $tests EllipseFit.Benchmarks) -- @ofLibrary
}

if ($ofShell -or -not $Name) {
    Invoke-Shell $script @ofShell
}

foreach ($subject in ('Batch', 'Report', 'Rivals').Where{ $_ -in $Name -or (-not $Name -and $_ -ne 'Rivals') }) {
    Invoke-Shell (Join-Path $tests Benchmarks "Measure-$subject.ps1")
}
