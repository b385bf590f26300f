BeforeAll {
    . $PSScriptRoot/Support.ps1
    [object[]] $probe = Import-Csv -LiteralPath (Join-Path $Samples probe.csv)
}

Describe 'Invoke-EllipsePointFit' {
    It 'gives one fit, in the unit of the points, that can be judged and drawn' {
        [object] $fit = $probe | Invoke-EllipsePointFit -Shape Circle -Unit mm
        $fit | Should -BeOfType ([EllipseFit.Estimation.FitResult])
        $fit.IsUsable, $fit.Unit, $fit.PixelWidth, [Math]::Round($fit.Diameter, 3), [Math]::Round($fit.FormDeviation, 3) | Should -Be $true, 'mm', $null, 25, 0.008
        $fit | Test-EllipseTolerance @{ Diameter = 24990, 25010; FormDeviation = $null, 12 } -Unit um | Should -BeTrue
        $fit | Test-EllipseTolerance @{ Diameter = 24, 26 } -Unit px | Should -BeFalse
        ($fit | Export-EllipsePlot (Join-Path $TestDrive probe.svg) -PassThru | Get-Content -Raw) | Should -Match 'Peak to valley 0\.00[78]'
    }

    It 'takes <Case>' -ForEach @(
        @{ Case = 'decimal commas and a blank line'; Points = { 'x; y', '2,5;1', '1;2,5', '-0,5;1', ';', '1;-0,5' | ConvertFrom-Csv -Delimiter ';' } }
        @{ Case = 'hashtables'; Points = { @{ X = 2.5; Y = 1 }, @{ X = 1; Y = 2.5 }, @{ X = -0.5; Y = 1 }, @{ X = 1; Y = -0.5 } } }
        @{ Case = 'pairs'; Points = { (2.5, 1), (1, 2.5), (-0.5, 1), (1, -0.5) } }
    ) {
        [Math]::Round((& $Points | Invoke-EllipsePointFit -Shape Circle -ErrorAction Stop).Diameter, 9) | Should -Be 3
    }

    It 'measures a bolt circle from fits and from their rows alike' {
        [object[]] $holes = Find-Ellipse (Join-Path $Samples flange.png) -MaximumDiameter 20 -Unit mm -PixelSize 0.25 -PixelSizeError 0.001
        [object] $live = $holes | Invoke-EllipsePointFit -Shape Circle
        [object] $saved = $holes | ConvertTo-Csv | ConvertFrom-Csv | Invoke-EllipsePointFit -Shape Circle -PixelSizeError 0.001
        ($live.Diameter, $saved.Diameter, $live.DiameterError, $saved.DiameterError).ForEach{ [Math]::Round($_, 2) } | Should -Be 20, 20, 0.08, 0.08
        $live.Source, $live.PixelWidth | Should -Be $holes[0].Source, 0.25
    }

    It 'leaves out a stray point with -Robust' {
        [object] $fit = $probe + @{ X = 45; Y = 25 } | Invoke-EllipsePointFit -Robust
        [Math]::Round($fit.Diameter, 3), $fit.Flags.HasFlag([EllipseFit.Estimation.FitFlags]::Occluded) | Should -Be 25, $true
    }

    It 'gives <Id> for <Case>' -ForEach @(
        @{ Id = 'TooFewPoints'; Case = 'nothing'; Points = { } }
        @{ Id = 'TooFewPoints'; Case = 'five points'; Points = { $probe[0, 10, 20, 30, 40] } }
        @{ Id = 'PointsOnLine'; Case = 'a line'; Points = { 1..9 | ForEach-Object { @{ X = $_; Y = 2 * $_ } } } }
        @{ Id = 'InvalidRow'; Case = 'a word'; Points = { $probe + @{ X = 'left'; Y = 1 } } }
        @{ Id = 'InvalidRow'; Case = 'NaN'; Points = { $probe + @{ X = 'NaN'; Y = 1 } } }
        @{ Id = 'InvalidRow'; Case = 'millimetres among pixels'; Points = { $probe + @{ X = 1; Y = 1; Unit = 'mm' } } }
    ) {
        Get-ErrorId { & $Points | Invoke-EllipsePointFit } | Should -Be $Id
    }
}
