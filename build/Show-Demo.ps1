# Fits the named images, or else a sample.
param([Parameter(ValueFromRemainingArguments)] [string[]] $Path)

[string] $root = Split-Path $PSScriptRoot
Import-Module (Join-Path $root EllipseFit.psd1) -ErrorAction Stop

[string] $files = $Path ? $Path -join ', ' : 'module/samples/ellipse.png'
"PS> Invoke-EllipseFit $files"
Invoke-EllipseFit ($Path ? $Path : (Join-Path $root $files)) -ErrorVariable problems -ErrorAction SilentlyContinue | Out-String -Width 120
$problems.ForEach{ $Host.UI.WriteErrorLine($_) }
exit [int] ($problems.Count -gt 0)
