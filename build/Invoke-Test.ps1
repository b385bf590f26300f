# Runs xunit, its vector tests again without hardware intrinsics, and Pester in two cultures; or only the named Pester files.
# The last line counts them all.
param([string[]] $Name, [string] $Culture, [switch] $Quick)

. $PSScriptRoot/Shell.ps1
[string] $root = Split-Path $PSScriptRoot
[string] $project = Join-Path $root tests EllipseFit.Tests
[string] $results = Join-Path $root artifacts test-results
[int] $passed = 0
[int] $failed = 0

function Add-Result([int] $Passed, [int] $Failed) {
    # A run that broke has failed, even where no test did.
    $script:passed += $Passed
    $script:failed += [Math]::Max($Failed, [int] ($LASTEXITCODE -ne 0))
}

function Invoke-Xunit([string] $Run, [string[]] $Options) {
    dotnet test $project -c Release --results-directory $results --logger "trx;LogFileName=$Run.trx" @Options
    [string] $report = Join-Path $results "$Run.trx"
    [Xml.XmlElement] $counters = [IO.File]::Exists($report) ? ([xml] [IO.File]::ReadAllText($report)).TestRun.ResultSummary.Counters : $null
    Add-Result $counters.passed $counters.failed
}

function Invoke-PesterRun([string] $Culture, [string[]] $Options) {
    Write-Host "Pester, in the culture $Culture"
    [string] $report = Join-Path $results "pester-$Culture.json"
    Invoke-Shell $PSScriptRoot/Invoke-PesterSuite.ps1 -Culture $Culture -Report $report @Options
    [psobject] $counts = [IO.File]::Exists($report) ? (ConvertFrom-Json ([IO.File]::ReadAllText($report))) : $null
    Add-Result $counts.Passed $counts.Failed
}

if ([IO.Directory]::Exists($results)) {
    [IO.Directory]::Delete($results, $true)
}

$null = [IO.Directory]::CreateDirectory($results)
dotnet restore $project --verbosity quiet

$PSNativeCommandUseErrorActionPreference = $false
if ($Name) {
    Invoke-PesterRun $Culture $Name
}
else {
    Invoke-Xunit xunit ($Quick ? @('-p:RunAnalyzers=false') : @())
    Write-Host 'The vector tests, without hardware intrinsics'
    Invoke-Xunit xunit-no-intrinsics @('--no-build', '--filter', 'Category=Vectors', '--environment', 'DOTNET_EnableHWIntrinsic=0')
    Invoke-PesterRun en-US @('-SkipSlow')
    Invoke-PesterRun de-DE @()
}

"$passed passed, $failed failed" | Tee-Object -LiteralPath (Join-Path $results summary.txt)
exit [int] ($failed -gt 0)
