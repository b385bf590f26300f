# Makes the samples of spots in module/samples: stars, a beam and a film. New-Samples.ps1 runs it.
$ErrorActionPreference = 'Stop'
[string] $root = Split-Path $PSScriptRoot
[string] $folder = Join-Path $root module samples
Import-Module (Join-Path $root EllipseFit.psd1)
[Random] $random = [Random]::new(13)

function Get-Normal {
    [OutputType([double])]
    param()
    [Math]::Sqrt(-2 * [Math]::Log(1 - $random.NextDouble())) * [Math]::Cos([Math]::Tau * $random.NextDouble())
}

function New-SpotFrame {
    <# Spots, each with its Peak, on a sky that may rise to the right. Gain is in photons for each grey value. #>
    param([hashtable[]] $Spots, [int] $Width, [int] $Height, [double] $Sky, [double] $Slope, [double] $Gain, [int] $HotPixels)

    [double[]] $light = foreach ($i in 0..($Width * $Height - 1)) { $Sky + $Slope * ($i % $Width) }
    foreach ($spot in $Spots) {
        [double[]] $one = (New-EllipseImage -Interior Spot -Width $Width -Height $Height -CenterX $spot.X -CenterY $spot.Y -SemiMajorAxis $spot.Major `
                -SemiMinorAxis ($spot.Minor ?? $spot.Major) -AngleDegrees 20 -Foreground 1 -Stage Blurred).GetPixels()
        for ([int] $i = 0; $i -lt $one.Length; $i++) { $light[$i] += $spot.Peak * $one[$i] }
    }

    for ([int] $i = 0; $i -lt $HotPixels; $i++) { $light[$random.Next($light.Length)] += 600 }
    ConvertTo-EllipseImage ([double[]] $light.ForEach{ [Math]::Round($_ + [Math]::Sqrt($_ / $Gain) * (Get-Normal)) }) -Width $Width
}

# Thirty stars over a range of 15 in brightness, and four hot pixels.
[hashtable[]] $stars = 1..30 | ForEach-Object { @{ X = 4 + 120 * $random.NextDouble(); Y = 4 + 72 * $random.NextDouble(); Major = 2.6; Peak = 60 * [Math]::Pow(15, $random.NextDouble()) } }
New-SpotFrame $stars 128 80 -Sky 100 -Slope 0.6 -Gain 1 -HotPixels 4 | Export-EllipseImage (Join-Path $folder stars.tif) -Force

New-SpotFrame @{ X = 40.3; Y = 31.6; Major = 18; Minor = 13; Peak = 210 } 80 64 -Sky 8 -Gain 30 | Export-EllipseImage (Join-Path $folder beam.png) -Force

# Fifteen dark beads that diffuse by 0.7 px a step on each axis, on a stage that drifts by (0.3, -0.1) px.
[hashtable[]] $beads = 0..14 | ForEach-Object {
    @{ X = 10 + 20 * ($_ % 5) + 2 * (Get-Normal); Y = 15 + 20 * [Math]::Floor($_ / 5) + 2 * (Get-Normal); Major = 2.4 + 0.8 * $random.NextDouble(); Peak = -40 - 40 * $random.NextDouble() }
}
[string] $film = [IO.Directory]::CreateDirectory((Join-Path $folder film)).FullName
foreach ($step in 0..24) {
    New-SpotFrame $beads 112 68 -Sky 140 -Gain 300 | Export-EllipseImage (Join-Path $film "$step.png") -Force
    foreach ($bead in $beads) {
        $bead.X += 0.3 + 0.7 * (Get-Normal)
        $bead.Y += -0.1 + 0.7 * (Get-Normal)
    }
}
