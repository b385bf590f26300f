# Makes module/samples/lens: a board and a plate as a wide-angle camera sees them. docs/calibration.md gives the true values.
using namespace System.Numerics

$ErrorActionPreference = 'Stop'
[string] $root = Split-Path $PSScriptRoot
Import-Module (Join-Path $root EllipseFit.psd1)
[string] $folder = [IO.Directory]::CreateDirectory((Join-Path $root module samples lens)).FullName
[int] $width, [int] $height = 240, 180
[Random] $random = [Random]::new(1)

function Get-ImageEllipse {
    <# The ellipse with the moments of a circle's image. The circle is x, y and diameter in mm, from the board's dot (0, 0). #>
    [OutputType([hashtable])]
    param([double[]] $Circle, [Matrix4x4] $Pose)

    [Complex[]] $curve = foreach ($step in 0..96) {
        [Complex] $rim = [Complex]::new($Circle[0] - 50, $Circle[1] - 30) + [Complex]::FromPolarCoordinates($Circle[2] / 2, $step * [Math]::PI / 48)
        [Vector3] $point = [Vector3]::Transform([Vector3]::new($rim.Real, $rim.Imaginary, 0), $Pose)
        [Complex] $ideal = [Complex]::new($point.X / $point.Z, $point.Y / $point.Z)
        [double] $square = $ideal.Magnitude * $ideal.Magnitude
        [Complex]::new(121, 88) + $ideal * (200 * (1 - 0.25 * $square + 0.08 * $square * $square))
    }

    [double] $area, [double] $spread, [Complex] $mean, [Complex] $stretch = 0, 0, 0, 0
    foreach ($step in 0..95) {
        [Complex] $a, [Complex] $b = $curve[$step], $curve[$step + 1]
        [Complex] $product = [Complex]::Conjugate($a) * $b
        $area += $product.Imaginary
        $mean += ($a + $b) * ($product.Imaginary / 3)
        $stretch += ($a * $a + $a * $b + $b * $b) * ($product.Imaginary / 6)
        $spread += ($a.Magnitude * $a.Magnitude + $product.Real + $b.Magnitude * $b.Magnitude) * $product.Imaginary / 6
    }

    $mean /= $area
    $stretch = $stretch / $area - $mean * $mean
    $spread = $spread / $area - $mean.Magnitude * $mean.Magnitude

    # The polygon lies inside the curve by this factor.
    [double] $growth = 1 + [Math]::Pow([Math]::PI / 96, 2) / 3
    @{
        CenterX = $mean.Real; CenterY = $mean.Imaginary; AngleDegrees = $stretch.Phase * 90 / [Math]::PI
        SemiMajorAxis = $growth * [Math]::Sqrt(2 * ($spread + $stretch.Magnitude)); SemiMinorAxis = $growth * [Math]::Sqrt(2 * ($spread - $stretch.Magnitude))
    }
}

function Save-View {
    <# The stance is the turns about z, x and y in degrees, and then the place of the board's middle in mm. #>
    param([string] $Name, [double[][]] $Circles, [double[]] $Stance)

    [double] $degree = [Math]::PI / 180
    [Matrix4x4] $pose = [Matrix4x4]::CreateRotationZ($Stance[0] * $degree) * [Matrix4x4]::CreateRotationX($Stance[1] * $degree) *
        [Matrix4x4]::CreateRotationY($Stance[2] * $degree) * [Matrix4x4]::CreateTranslation($Stance[3], $Stance[4], $Stance[5])
    [double[]] $cover = [double[]]::new($width * $height)
    foreach ($circle in $Circles) {
        [hashtable] $ellipse = Get-ImageEllipse $circle $pose
        [int] $side = 2 * $ellipse.SemiMajorAxis + 10
        [int] $left, [int] $top = ($ellipse.CenterX - $side / 2), ($ellipse.CenterY - $side / 2)
        $ellipse.CenterX -= $left
        $ellipse.CenterY -= $top
        [double[]] $patch = (New-EllipseImage @ellipse -Width $side -Height $side -Blur 0.7 -Foreground 1 -Stage Blurred).GetPixels()
        for ([int] $y = [Math]::Max(0, $top); $y -lt [Math]::Min($height, $top + $side); $y++) {
            for ([int] $x = [Math]::Max(0, $left); $x -lt [Math]::Min($width, $left + $side); $x++) { $cover[$y * $width + $x] += $patch[($y - $top) * $side + $x - $left] }
        }
    }

    [double[]] $pixels = foreach ($share in $cover) {
        [Math]::Round(210 - 175 * $share + 0.6 * [Math]::Sqrt(-2 * [Math]::Log(1 - $random.NextDouble())) * [Math]::Cos(2 * [Math]::PI * $random.NextDouble()))
    }
    ConvertTo-EllipseImage $pixels -Width $width | Export-EllipseImage (Join-Path $folder "$Name.png") -Force
}

[double[][]] $dots = 0..23 | ForEach-Object { , @((20 * ($_ % 6)), (20 * [Math]::Floor($_ / 6)), 11) }
Save-View board-0 $dots 5, 30, 0, 0, 8, 125
Save-View board-1 $dots -8, -32, 5, 0, -8, 125
Save-View board-2 $dots 0, 5, 35, 14, 0, 120
Save-View board-3 $dots 10, 0, -35, -14, 2, 120
Save-View board-4 $dots 20, 22, 22, 4, 0, 140
Save-View board-5 $dots -15, -20, -24, -4, 0, 135
Save-View corner-0 $dots 0, 15, -15, -42, -30, 115
Save-View corner-1 $dots 5, -15, 20, 42, 32, 115

[double[]] $table = -6, -25, 10, 0, 2, 130
Save-View table $dots $table
Save-View plate @(@(50, 30, 20), @(15, 10, 12), @(85, 10, 12), @(15, 50, 12), @(85, 50, 12)) $table
