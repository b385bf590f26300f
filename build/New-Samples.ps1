# Makes module/samples with the simulator. The files are committed, so run this only to change them.
$ErrorActionPreference = 'Stop'
[string] $root = Split-Path $PSScriptRoot
Import-Module (Join-Path $root EllipseFit.psd1)
Push-Location -LiteralPath ([IO.Directory]::CreateDirectory((Join-Path $root module samples parts)).Parent.FullName)

[hashtable] $scmos = @{ Gain = 0.46; Offset = 100; ReadNoise = 1.6; Saturation = 65535 }
[Random] $random = [Random]::new(1)

function ConvertTo-Recording {
    <# An image as a camera would save it: the pixels and a calibration, and nothing of the simulation. #>
    param([Parameter(ValueFromPipeline)] [EllipseFit.Sensing.EllipseImage] $Image, [EllipseFit.Geometry.PixelScale] $Scale)
    process {
        [EllipseFit.Sensing.EllipseImage] $recording = [EllipseFit.Sensing.EllipseImage]::new($Image.Width, $Image.Height, $Image.GetPixels())
        $recording.Calibration = $Scale
        $recording
    }
}

function Join-Scene {
    <# Many ellipses in one noisy frame, of which the simulator draws one at a time. #>
    param([hashtable[]] $Ellipses, [int] $Width, [int] $Height, [double] $Foreground, [double] $Background, [scriptblock] $Noise, [switch] $Opaque)

    [double[]] $cover = [double[]]::new($Width * $Height)
    foreach ($ellipse in $Ellipses) {
        [double[]] $one = (New-EllipseImage @ellipse -Width $Width -Height $Height -Foreground 1 -Stage Blurred).GetPixels()
        for ([int] $i = 0; $i -lt $one.Length; $i++) { $cover[$i] += $one[$i] }
    }

    [double[]] $pixels = foreach ($share in $cover) {
        [double] $mean = $Background + ($Foreground - $Background) * ($Opaque ? [Math]::Min($share, 1.0) : $share)
        [double] $normal = [Math]::Sqrt(-2 * [Math]::Log(1 - $random.NextDouble())) * [Math]::Cos(2 * [Math]::PI * $random.NextDouble())
        [Math]::Round($mean + $normal * (& $Noise $mean))
    }
    ConvertTo-EllipseImage $pixels -Width $Width
}

New-EllipseCamera -Camera $scmos -PixelSize 0.108 -PixelSizeError 0.0002 -Unit um | Export-EllipseCamera camera.json -Force

New-EllipseImage -Width 64 -Height 48 -CenterX 30.4 -CenterY 22.7 -SemiMajorAxis 18 -SemiMinorAxis 10.5 -AngleDegrees 25 -Blur 1.2 `
    -Foreground 200 -Background 40 -Camera @{ Gain = 10; Saturation = 255 } -Seed 1 | Export-EllipseImage ellipse.png -Force

# A cell that drifts and swells, at 20 photoelectrons on a background of 2.
[EllipseFit.Geometry.PixelScale] $microscope = [EllipseFit.Geometry.PixelScale]::new(0.108, 0.108, 'um', 0)
0..9 | ForEach-Object {
    New-EllipseImage -Width 40 -Height 40 -CenterX (18 + 0.3 * $_) -CenterY 20.2 -SemiMajorAxis (10 + 0.1 * $_) -SemiMinorAxis 7 -AngleDegrees -30 `
        -Blur 1.1 -Foreground (100 + 20 / 0.46) -Background (100 + 2 / 0.46) -Camera $scmos -Seed (10 + $_)
} | ConvertTo-Recording -Scale $microscope | Export-EllipseImage stack.tif -Force

[hashtable[]] $beads = 0..11 | ForEach-Object {
    @{
        CenterX = 18 + 30 * ($_ % 4) + 8 * $random.NextDouble() - 4; CenterY = 18 + 30 * [Math]::Floor($_ / 4) + 8 * $random.NextDouble() - 4
        SemiMajorAxis = 6.7 + 0.6 * $random.NextDouble(); Blur = 1.1; Shape = 'Circle'; Interior = 'Dome'
    }
}
Join-Scene $beads 128 96 -Foreground 2100 -Background 150 -Noise { [Math]::Sqrt(($args[0] - 100) / 0.46 + [Math]::Pow(1.6 / 0.46, 2)) } |
    ConvertTo-Recording -Scale $microscope | Export-EllipseImage beads.tif -Force

# A board of 7 columns and 5 rows, seen at a slant.
[hashtable[]] $dots = 0..34 | ForEach-Object {
    [int] $column, [int] $row = ($_ % 7), [Math]::Floor($_ / 7)
    @{ CenterX = 26 + 22 * $column - 2.6 * $row; CenterY = 18 + 3.1 * $column + 18.4 * $row; SemiMajorAxis = 6; SemiMinorAxis = 5; AngleDegrees = 8; Blur = 0.8 }
}
Join-Scene $dots 176 128 -Foreground 35 -Background 210 -Noise { [Math]::Sqrt($args[0] / 30 + 1) } | Export-EllipseImage board.png -Force

# What Measure-EllipseCamera needs: a still scene with every brightness in it, and the dark.
New-EllipseImage -Width 32 -Height 32 -SemiMajorAxis 11 -SemiMinorAxis 9 -Blur 4 -Foreground 4000 -Background 120 -Camera $scmos -Count 20 -Seed 2 |
    ConvertTo-Recording | Export-EllipseImage frames.tif -Force
New-EllipseImage -Width 32 -Height 32 -Foreground 100 -Background 100 -Camera $scmos -Count 20 -Seed 3 |
    ConvertTo-Recording | Export-EllipseImage dark.tif -Force

# Holes that should be 20 px across. The fourth part is too large.
[Collections.IDictionary] $holes = [ordered]@{
    'hole.png' = 20; 'parts/part-1.png' = 20.01; 'parts/part-2.png' = 19.98; 'parts/part-3.png' = 20.03; 'parts/part-4.png' = 20.3; 'parts/part-5.png' = 19.97
}
foreach ($hole in $holes.GetEnumerator()) {
    New-EllipseImage -Width 48 -Height 48 -CenterX (22 + 3 * $random.NextDouble()) -CenterY (22 + 3 * $random.NextDouble()) -Shape Circle `
        -SemiMajorAxis ($hole.Value / 2) -Blur 1 -Foreground 30 -Background 220 -Camera @{ Gain = 40; Saturation = 255 } -Seed $random.Next() |
        Export-EllipseImage $hole.Key -Force
}

function New-Part {
    <# A backlit part of any shape, from each pixel's distance to its edge, which is negative inside. #>
    param([int] $Side, [int] $Seed, [scriptblock] $Distance)

    [Random] $noise = [Random]::new($Seed)
    [double[]] $pixels = foreach ($i in 0..($Side * $Side - 1)) {
        # Within 0.0005 of a Gaussian edge with a deviation of one pixel.
        [double] $away = [Math]::Clamp([double] (& $Distance ($i % $Side - $Side / 2 + 0.3) ([Math]::Floor($i / $Side) - $Side / 2 + 0.6)), -8.0, 8.0)
        [double] $light = 30 + 190 / (1 + [Math]::Exp(-1.5976 * $away - 0.070566 * [Math]::Pow($away, 3)))
        [Math]::Round($light + [Math]::Sqrt(-2 * [Math]::Log(1 - $noise.NextDouble())) * [Math]::Cos([Math]::Tau * $noise.NextDouble()))
    }
    ConvertTo-EllipseImage $pixels -Width $Side
}

# A washer 100 px across with a burr of 3 px. Its bore is 60 px across, 0.5 px off centre, and has three lobes of 0.6 px.
New-Part 120 4 {
    param([double] $X, [double] $Y)
    [double] $rim = [Math]::Min([double]::Hypot($X, $Y) - 50, [double]::Hypot($X - 30, $Y + 40) - 3)
    [Math]::Max($rim, 30 + 0.3 * [Math]::Cos(3 * [Math]::Atan2($Y - 0.3, $X - 0.4)) - [double]::Hypot($X - 0.4, $Y - 0.3))
} | Export-EllipseImage washer.png -Force

# A bore of 32 px, and six holes of about 12 px on a circle of 80 px.
New-Part 108 5 {
    param([double] $X, [double] $Y)
    [double] $turn = [Math]::IEEERemainder([Math]::Atan2($Y, $X) - 0.2, [Math]::Tau / 6)
    [double] $radius = [double]::Hypot($X, $Y)
    [Math]::Max(16 - $radius, 6 - [double]::Hypot($radius * [Math]::Cos($turn) - 40, $radius * [Math]::Sin($turn)))
} | Export-EllipseImage flange.png -Force

# The corner of a plate, rounded to a radius of 40 px.
New-Part 96 6 {
    param([double] $X, [double] $Y)
    [double]::Hypot([Math]::Max(12 - 0.96 * $X - 0.28 * $Y, 0.0), [Math]::Max(12 + 0.28 * $X - 0.96 * $Y, 0.0)) - 40
} | Export-EllipseImage fillet.png -Force

# A probe's 72 points in a bore of 25 mm, which has five lobes of 8 µm.
[Random] $probe = [Random]::new(7)
0..71 | ForEach-Object {
    [double] $angle = [Math]::Tau * $_ / 72
    [double] $radius = 12.5 + 0.004 * [Math]::Cos(5 * $angle) + 0.002 * ($probe.NextDouble() - 0.5)
    [pscustomobject]@{ X = [Math]::Round(40 + $radius * [Math]::Cos($angle), 4); Y = [Math]::Round(25 + $radius * [Math]::Sin($angle), 4) }
} | Export-Csv probe.csv -UseQuotes Never

# Particles of log-normal size around a median of 16 px, strewn over the border too. Five have a bud, and so are no ellipses.
[Random] $strew = [Random]::new(4)
[Collections.Generic.List[hashtable]] $particles = @()
foreach ($radius in 1..84 | ForEach-Object { 8 * [Math]::Exp(0.3 * ((1..12 | ForEach-Object { $strew.NextDouble() } | Measure-Object -Sum).Sum - 6)) } | Sort-Object -Descending) {
    do {
        [double] $x, [double] $y = (366 * $strew.NextDouble() - 3), (214 * $strew.NextDouble() - 3)
    } while ($particles.Where({ [double]::Hypot($_.CenterX - $x, $_.CenterY - $y) -lt 1.1 * ($_.SemiMajorAxis + $radius) + 2 }, 'First'))
    [double] $stretch = 1 + 0.15 * $strew.NextDouble()
    $particles.Add(@{ CenterX = $x; CenterY = $y; SemiMajorAxis = $radius * $stretch; SemiMinorAxis = $radius / $stretch; AngleDegrees = 180 * $strew.NextDouble() - 90; Blur = 0.9 })
}
[hashtable[]] $buds = $particles[2, 11, 20, 29, 38] | ForEach-Object {
    [double] $turn = ($_.AngleDegrees + 70) * [Math]::PI / 180
    @{ CenterX = $_.CenterX + 0.85 * $_.SemiMinorAxis * [Math]::Cos($turn); CenterY = $_.CenterY + 0.85 * $_.SemiMinorAxis * [Math]::Sin($turn); SemiMajorAxis = 0.45 * $_.SemiMinorAxis; Shape = 'Circle'; Blur = 0.9 }
}
Join-Scene (@($particles) + $buds) 360 208 -Foreground 175 -Background 45 -Noise { [Math]::Sqrt($args[0] / 4) } -Opaque |
    ConvertTo-Recording -Scale ([EllipseFit.Geometry.PixelScale]::new(2.5, 2.5, 'nm', 0)) | Export-EllipseImage particles.tif -Force

Pop-Location
& $PSScriptRoot/New-LensSamples.ps1
& $PSScriptRoot/New-SpotSamples.ps1
