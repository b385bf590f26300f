# Every test file dot-sources this in BeforeAll, and in BeforeDiscovery where it needs the module there.
$Root = Split-Path (Split-Path $PSScriptRoot)
$Manifest = Join-Path $Root EllipseFit.psd1
$Samples = Join-Path $Root module samples
$Shared = Join-Path (Split-Path $Root) shared
$HasShared = Test-Path -LiteralPath (Join-Path $Shared reference)

. (Join-Path $Root build Shell.ps1)
Import-Module $Manifest -ErrorAction Stop

function Get-ErrorId([scriptblock] $Command) {
    # The ids of the errors that a command writes or ends with, without the cmdlet's name.
    $errors = try { & $Command 2>&1 } catch { $_ }
    $errors | Where-Object { $_ -is [Management.Automation.ErrorRecord] } | ForEach-Object { $_.FullyQualifiedErrorId.Split(',')[0] }
}

function New-ScratchFolder {
    [IO.Directory]::CreateDirectory((Join-Path $TestDrive ([IO.Path]::GetRandomFileName()))).FullName
}
