# Runs xunit, its vector tests again without hardware intrinsics, Pester in two cultures, and the report in a browser.
# With names it runs only those Pester files, or for the name Browser only the last.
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

function Invoke-BrowserRun {
    Write-Host 'The report, linted and in a browser'
    [string] $browser = & $PSScriptRoot/Find-Browser.ps1
    if (-not $browser) {
        return
    }

    [string] $folder = Join-Path $root tests Browser
    npm run --prefix $folder --silent lint
    Add-Result ([int] ($LASTEXITCODE -eq 0)) 0

    $env:CHROMIUM, $env:REPORTS = $browser, (Join-Path $results reports)
    Invoke-Shell (Join-Path $folder New-Reports.ps1) $env:REPORTS
    [string] $report = Join-Path $results browser.tap
    node --test --test-reporter spec --test-reporter-destination stdout --test-reporter tap --test-reporter-destination $report (Join-Path $folder report.test.js)
    [string[]] $lines = [IO.File]::Exists($report) ? [IO.File]::ReadAllLines($report) : @()
    Add-Result @($lines -match '^ok ').Count @($lines -match '^not ok ').Count
}

if ([IO.Directory]::Exists($results)) {
    [IO.Directory]::Delete($results, $true)
}

$null = [IO.Directory]::CreateDirectory($results)
dotnet restore $project --verbosity quiet

$PSNativeCommandUseErrorActionPreference = $false
if ("$Name" -eq 'Browser') {
    Invoke-BrowserRun
}
elseif ($Name) {
    Invoke-PesterRun $Culture $Name
}
else {
    Invoke-Xunit xunit ($Quick ? @('-p:RunAnalyzers=false') : @())
    Write-Host 'The vector tests, without hardware intrinsics'
    Invoke-Xunit xunit-no-intrinsics @('--no-build', '--filter', 'Category=Vectors', '--environment', 'DOTNET_EnableHWIntrinsic=0')
    Invoke-PesterRun en-US @('-SkipSlow')
    Invoke-PesterRun de-DE @()
    Invoke-BrowserRun
}

"$passed passed, $failed failed" | Tee-Object -LiteralPath (Join-Path $results summary.txt)
exit [int] ($failed -gt 0)
