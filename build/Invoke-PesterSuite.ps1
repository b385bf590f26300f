# Runs the Pester tests in this shell, in one culture. Those tagged Packaging, Slurm or Slow run in one culture only.
[CmdletBinding(PositionalBinding = $false)]
param(
    [string] $Culture = 'en-US',
    [string] $Report,
    [switch] $SkipSlow,
    [Parameter(ValueFromRemainingArguments)] [string[]] $Name = @('')
)

$ErrorActionPreference = 'Stop'
[string] $root = Split-Path $PSScriptRoot
[string] $assets = [IO.File]::ReadAllText((Join-Path $root tests EllipseFit.Tests obj project.assets.json))
[string] $pester = (ConvertFrom-Json $assets -AsHashtable).packageFolders.Keys.ForEach{ Join-Path $_ pester 5.9.1 tools Pester.psd1 } |
    Where-Object { [IO.File]::Exists($_) } | Select-Object -First 1
Import-Module $pester

# Other threads follow the default, and child shells the environment.
[cultureinfo]::CurrentCulture = [cultureinfo]::DefaultThreadCurrentCulture = $Culture
$env:LANG = $Culture.Replace('-', '_') + '.UTF-8'
$env:LC_ALL = $env:LC_MESSAGES = $null

[string[]] $files = $Name.ForEach{ Get-ChildItem -LiteralPath (Join-Path $root tests Pester) -Recurse -Filter "$_*" } |
    Where-Object Name -Like *.Tests.ps1 | ForEach-Object FullName
if (-not $files) {
    throw "No file in tests/Pester starts with $($Name -join ' or ')."
}

[psobject] $configuration = New-PesterConfiguration -Hashtable @{
    Run    = @{ Path = $files; PassThru = $true }
    Filter = @{ ExcludeTag = $SkipSlow ? @('Packaging', 'Slurm', 'Slow') : @() }
    Output = @{ Verbosity = $Name[0] ? 'Detailed' : 'Normal' }
}

# The tests see what a user's shell has.
$ErrorActionPreference = 'Continue'
$ProgressPreference = 'SilentlyContinue'
[psobject] $run = Invoke-Pester -Configuration $configuration
if ($Report) {
    @{ Passed = $run.PassedCount; Failed = $run.FailedCount } | ConvertTo-Json | Set-Content -LiteralPath $Report
}

# FailedCount misses a file that does not load.
exit [int] ($run.Result -ne 'Passed')
