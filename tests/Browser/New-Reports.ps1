# Writes the reports that report.test.js opens.
param([Parameter(Mandatory)] [string] $Folder)

$ErrorActionPreference = 'Stop'
[string] $root = Split-Path (Split-Path $PSScriptRoot)
[string] $samples = Join-Path $root module samples
Import-Module (Join-Path $root EllipseFit.psd1)
Set-Location -LiteralPath ([IO.Directory]::CreateDirectory($Folder).FullName)

[string] $title = '</title><script>alert(1)</script> & {{data}} "µ"'
[object[]] $fits = Find-Ellipse (Join-Path $samples particles.tif)
$fits | Add-Member -NotePropertyMembers @{ '<b>Note' = '=1+1,"</script>"'; Sample = '007' }
$fits | Export-EllipseReport particles.html -Title $title -Force
@{ Title = $title; D50 = ($fits | Measure-EllipseDistribution).D50; Fits = $fits | Select-Object Id, Center?, Diameter, IsUsable, Reason } |
    ConvertTo-Json | Set-Content particles.json

[object[]] $holes = Get-ChildItem -LiteralPath (Join-Path $samples parts) | Invoke-EllipseFit
$holes, ($holes | Test-EllipseTolerance @{ Diameter = 19.9, 20.1 } -Detailed) | Export-EllipseReport parts.html -Force

Get-ChildItem -LiteralPath (Join-Path $samples lens) -Filter board-*.png | Measure-EllipseLens -Grid 6, 4 -Spacing 20 -Unit mm | Export-EllipseReport lens.html -Force

# Rows as a German Export-Csv saves them.
[string] $stack = Join-Path $samples stack.tif
[string[]] $lines = foreach ($i in 0..1499) {
    [int] $step, [int] $track = [Math]::Floor($i / 150), ($i % 150)
    "$stack;$step;$track;$(2 + $track % 15 * 2),$step;$(2 + [Math]::Floor($track / 15) * 3),5;0,75;0,75;0;1,5;WAHR;$track;$step;0,$step;0"
}
$lines | ConvertFrom-Csv -Delimiter ';' -Header Source, Frame, Id, CenterX, CenterY, SemiMajorAxis, SemiMinorAxis, AngleDegrees, Diameter, IsUsable, TrackId, Step, DriftX, DriftY |
    Export-EllipseReport tracks.html -Force
