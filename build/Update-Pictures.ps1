# Draws the pictures in docs/images again, from simulated data. Build the module first.
$ErrorActionPreference = 'Stop'
[string] $root = Split-Path $PSScriptRoot
[string] $folder = [IO.Directory]::CreateDirectory((Join-Path $root docs images)).FullName
Import-Module (Join-Path $root EllipseFit.psd1)

[hashtable] $faint = @{
    Width = 20; Height = 20; CenterX = 9.6; CenterY = 9.3; SemiMajorAxis = 7; SemiMinorAxis = 3.5; AngleDegrees = -30
    Blur = 1; Foreground = 24; Background = 2; Seed = 1
}
New-EllipseImage @faint | Invoke-EllipseFit | Export-EllipsePlot (Join-Path $folder fit.svg) -Force

[string[]] $stages = 'Ideal', 'Sampled', 'Blurred', 'Noisy', 'Digital'
$stages | ForEach-Object { New-EllipseImage -ImageModel Published -Stage $_ -Foreground 32 -BinHalfWidth 4 -Seed 1 } |
    Export-EllipsePlot (Join-Path $folder stages.svg) -Label $stages -Force

Measure-EllipseLens (Join-Path $root module samples lens board-*.png), (Join-Path $root module samples lens corner-*.png) -Grid 6, 4 -Partial |
    Export-EllipsePlot (Join-Path $folder lens.svg) -Force

Export-EllipsePlot (Join-Path $folder probability.svg) -MeanCount 10 -Force
Invoke-EllipseExperiment -Name Snr -Trials 25 -Seed 1 | Export-EllipsePlot (Join-Path $folder snr.svg) -Force

(Find-Ellipse (Join-Path $root module samples washer.png) -Shape Circle -Polarity Dark).GetEdgeProfile() |
    Export-EllipsePlot (Join-Path $folder roundness.svg) -Force

[object[]] $particles = Find-Ellipse (Join-Path $root module samples particles.tif) -Unit nm
$particles | Export-EllipsePlot (Join-Path $folder scene.svg) -Force
$particles | Measure-EllipseDistribution | Export-EllipsePlot (Join-Path $folder distribution.svg) -Force
if ($env:CHROMIUM = & $PSScriptRoot/Find-Browser.ps1) {
    [IO.FileInfo] $report = $particles | Export-EllipseReport (Join-Path ([IO.Directory]::CreateDirectory((Join-Path $root artifacts))) particles.html) -Force -PassThru
    node (Join-Path $root tests Browser screenshot.js) $report 'IsUsable = False' (Join-Path $folder report.jpg)
}

Find-Ellipse (Join-Path $root module samples stars.tif) -Interior Spot | Export-EllipsePlot (Join-Path $folder stars.svg) -Force
Invoke-EllipseFit (Join-Path $root module samples beam.png) -Interior Spot | Export-EllipsePlot (Join-Path $folder beam.svg) -Force
Find-Ellipse (Join-Path $root module samples film *.png) -Interior Spot -Polarity Dark | Join-EllipseTrack -MinimumLength 10 |
    Export-EllipsePlot (Join-Path $folder tracks.svg) -Force
