BeforeAll {
    . $PSScriptRoot/Support.ps1
    $plate = Join-Path $Samples lens plate.png
    $lens = Measure-EllipseLens (Join-Path $Samples lens board-*.png) -Grid 6, 4 -Spacing 20 -Unit mm -PlanePath (Join-Path $Samples lens table.png)
    $fits = Find-Ellipse $plate
    $holes = $fits | ConvertTo-EllipsePlane -Lens $lens -WarningAction Stop

    function Get-Miss([object[]] $Rows, [object[]] $Truths) {
        # The furthest that a true hole's centre or diameter is from its nearest row's.
        $misses = foreach ($truth in $Truths) {
            ($Rows | ForEach-Object { $row = $_; ('CenterX', 'CenterY', 'Diameter' | ForEach-Object { [Math]::Abs($row.$_ - $truth.$_) } | Measure-Object -Maximum).Maximum } | Measure-Object -Minimum).Minimum
        }
        ($misses | Measure-Object -Maximum).Maximum
    }
}

Describe 'ConvertTo-EllipsePlane -Lens' {
    It 'gives the holes as they were drawn, with the columns of a fit' {
        Get-Miss $holes ('50,30,20', '15,10,12', '85,10,12', '15,50,12', '85,50,12' | ConvertFrom-Csv -Header CenterX, CenterY, Diameter) | Should -BeLessThan 0.01
        $holes[0].psobject.Properties.Name | Should -Be $fits[0].psobject.Properties.Name
        $holes[0].Unit, $holes[0].PixelWidth, $holes[0].Source | Should -Be mm, $null, $plate
    }

    It 'gives the same from a file, and from saved rows in another unit' {
        $lens | Export-EllipseLens $TestDrive/lens.json
        $saved = Find-Ellipse $plate -Unit um -PixelSize 3 | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture | ConvertTo-EllipsePlane -Lens $TestDrive/lens.json
        Get-Miss $saved $holes | Should -BeLessThan 1e-9
        0..4 | Where-Object { [Math]::Abs($saved[$_].DiameterError / $holes[$_].DiameterError - 1) -gt 0.2 -or -not $saved[$_].IsUsable -or $saved[$_].FormDeviation -gt 0.05 } | Should -BeNullOrEmpty
    }

    It 'has rows that the other cmdlets take, <Kind>' -ForEach @(@{ Kind = 'live'; Save = $false }, @{ Kind = 'saved'; Save = $true }) {
        $rows = $fits | ConvertTo-EllipsePlane -Lens $lens -Shape Circle -Unit um | Sort-Object Diameter
        $rows = $Save ? ($rows | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture) : $rows
        $rows[0..3] | Test-EllipseTolerance @{ Diameter = 11.95, 12.05; FormDeviation = $null, 0.1 } -Unit mm | Should -BeTrue
        $rows[0..3] | Measure-EllipseDistance -From $rows[4] | Where-Object { [Math]::Abs($_.Distance - 40311) -gt 10 } | Should -BeNullOrEmpty
        [Math]::Abs(($rows[0..3] | Measure-EllipseDistribution).Mean - 12000) | Should -BeLessThan 10
    }

    It 'keeps a fit of nothing and the error row of a batch, so that neither passes a check' {
        $nothing = New-EllipseImage -Width 240 -Height 180 -Foreground 50 -Background 50 -Seed 1 | Invoke-EllipseFit -FitLevels
        $rows = $nothing, ($nothing | ConvertTo-Csv | ConvertFrom-Csv), [pscustomobject]@{ ErrorId = 'FileCorrupt' } | ConvertTo-EllipsePlane -Lens $lens -ErrorAction Stop
        $rows[0].Reason, $rows[1].Reason, $rows[2].ErrorId | Should -Be NoContrast, NoContrast, FileCorrupt
    }

    It 'warns outside the area that the boards covered' {
        $null = New-EllipseImage -Width 240 -Height 180 -CenterX 12 -CenterY 12 -SemiMajorAxis 6 -SemiMinorAxis 5 -Seed 1 | Invoke-EllipseFit |
            ConvertTo-EllipsePlane -Lens $lens -WarningVariable warnings -WarningAction SilentlyContinue
        $warnings | Should -BeLike '*outside the area*'
    }

    It 'gives <Id> for <Command>' -ForEach @(
        @{ Id = 'ImageSizeMismatch'; Command = { Invoke-EllipseFit (Join-Path $Samples hole.png) | ConvertTo-EllipsePlane -Lens $lens } }
        @{ Id = 'ImageSizeMismatch'; Command = { Invoke-EllipseFit (Join-Path $Samples hole.png) | ConvertTo-Csv | ConvertFrom-Csv | ConvertTo-EllipsePlane -Lens $lens } }
        @{ Id = 'NoPlane'; Command = { $fits | ConvertTo-EllipsePlane -Lens ($lens | Select-Object *) } }
        @{ Id = 'OffPlane'; Command = { $fits[0] | Select-Object *, @{ Name = 'CenterY'; Expression = { -9000 } } -ExcludeProperty CenterY | ConvertTo-EllipsePlane -Lens $lens } }
        @{ Id = 'InvalidInput'; Command = { $holes[0] | ConvertTo-EllipsePlane -Lens $lens } }
        @{ Id = 'InvalidInput'; Command = { $plate | ConvertTo-EllipsePlane -Lens $lens } }
        @{ Id = 'InvalidRow'; Command = { $holes[0] | ConvertTo-Csv | ConvertFrom-Csv | ConvertTo-EllipsePlane -Lens $lens } }
        @{ Id = 'InvalidRow'; Command = { $fits[0] | Select-Object Center* | ConvertTo-EllipsePlane -Lens $lens } }
        @{ Id = 'InvalidReference'; Command = { $fits | ConvertTo-EllipsePlane -Reference $fits -ReferenceDiameter 20 -Unit mm } }
        @{ Id = 'InvalidOption'; Command = { $fits | ConvertTo-EllipsePlane -Reference $fits[0] -ReferenceDiameter 20 } }
    ) {
        Get-ErrorId $Command | Should -Be $Id
    }

    It 'measures the shared plate to a hundredth of a millimetre, through a lens that is within its errors' -Skip:(-not (Test-Path (Join-Path $PSScriptRoot ../../../shared/data))) {
        $folder = Join-Path $Shared data workshop
        $known = Measure-EllipseLens $folder/board-*.png -Grid 6, 4 -Spacing 30 -Unit mm -PlanePath $folder/plane.png
        $limits = @{ FocalLengthX = 0.06; FocalLengthY = 0.06; PrincipalPointX = 0.06; PrincipalPointY = 0.06; K1 = 0.0003; K2 = 1.0 }
        $truth = Import-Csv $folder/lens.csv
        $limits.Keys | Where-Object { [Math]::Abs($known.$_ - $truth.$_) -gt [Math]::Min($limits.$_, 4 * $known."${_}Error") } | Should -BeNullOrEmpty
        Get-Miss (Find-Ellipse $folder/plate.png | ConvertTo-EllipsePlane -Lens $known) (Import-Csv $folder/plate.csv) | Should -BeLessThan 0.01
    }
}

Describe 'ConvertTo-EllipsePlane -Reference' {
    It 'takes out the scale and the tilt behind a telecentric lens' {
        $look = @{ Width = 160; Height = 80; CenterY = 40; AngleDegrees = 0; Foreground = 4000; Background = 100 }
        $coin = New-EllipseImage @look -CenterX 40 -SemiMajorAxis 25 -SemiMinorAxis 20 -Seed 1 | Invoke-EllipseFit
        $part = New-EllipseImage @look -CenterX 115 -SemiMajorAxis 15 -SemiMinorAxis 12 -Seed 2 | Invoke-EllipseFit |
            ConvertTo-EllipsePlane -Reference $coin -ReferenceDiameter 10 -ReferenceDiameterError 0.01 -Unit mm -Telecentric -WarningAction Stop
        Get-Miss $part @{ CenterX = 15; CenterY = 0; Diameter = 6 } | Should -BeLessThan 0.01
        [Math]::Abs($part.DiameterError - 0.007) | Should -BeLessThan 0.001
        $part.Flags | Should -Match NearlyCircular
    }

    It 'allows for perspective in the errors, and warns of it' {
        $sorted = $fits | Sort-Object Diameter
        $rows = $sorted[0..3] | ConvertTo-EllipsePlane -Reference $sorted[4] -ReferenceDiameter 20 -Unit mm -WarningVariable warnings -WarningAction SilentlyContinue
        $rows | Where-Object { [Math]::Abs($_.Diameter - 12) -gt 3 * $_.DiameterError -or $_.DiameterError -gt 2 } | Should -BeNullOrEmpty
        $warnings | Should -BeLike '*tilted by 26*'
    }
}
