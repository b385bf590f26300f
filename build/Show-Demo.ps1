# Fits the named images, or else a sample.
param([Parameter(ValueFromRemainingArguments)] [string[]] $Path)

$ErrorActionPreference = 'Stop'
[string] $root = Split-Path $PSScriptRoot
Import-Module (Join-Path $root EllipseFit.psd1)

[string] $files = $Path ? $Path -join ', ' : 'module/samples/ellipse.png'
"PS> Invoke-EllipseFit $files"
Invoke-EllipseFit ($Path ? $Path : (Join-Path $root $files)) | Out-String -Width 120
