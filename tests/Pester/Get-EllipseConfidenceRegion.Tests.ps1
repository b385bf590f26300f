BeforeAll {
    . $PSScriptRoot/Support.ps1
    $image = New-EllipseImage -Seed 1
    $fit = $image | Invoke-EllipseFit
}

Describe 'Get-EllipseConfidenceRegion' {
    It 'gives a <_> band that holds the fit and the truth, and not the centre' -ForEach 'Geometric', 'Algebraic', 'Bootstrap' {
        $region = $fit | Get-EllipseConfidenceRegion -Method $_ -ConfidenceLevel 0.99 -Seed 1
        $region.Method | Should -Be $_
        $region.SemiMajorAxis | Should -Be $fit.SemiMajorAxis
        $region.CoversTruth | Should -BeTrue
        $region.Contains($fit.CenterX, $fit.CenterY) | Should -BeFalse
        $region.GetBoundaries().Count | Should -Be 2
        $region.GetBoundaries()[0][0].Count | Should -Be 2
    }

    It 'uses the critical value of the paper' {
        [math]::Round(($fit | Get-EllipseConfidenceRegion).CriticalValue, 2) | Should -Be 11.07
    }

    It 'takes an ellipse in any form and any unit in Covers' {
        $region = Get-EllipseConfidenceRegion $fit
        $scaled = $image | Invoke-EllipseFit -Unit um -PixelSize 0.25
        $fit, $scaled, $image.Truth, ($scaled | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture) | ForEach-Object { $region.Covers($_) | Should -BeTrue }
        $region.Covers(@{ CenterX = 15.5; CenterY = 15.5; SemiMajorAxis = 9; SemiMinorAxis = 1.55; AngleDegrees = -45 }) | Should -BeFalse
        { $region.Covers(@{ CenterX = 15.5 }) } | Should -Throw '*CenterY*'
    }

    It 'gives its sizes in the unit of the fit' {
        $pixels, $scaled = $fit, ($image | Invoke-EllipseFit -Unit um -PixelSize 0.25) | Get-EllipseConfidenceRegion
        $scaled.Unit | Should -Be um
        [math]::Round($scaled.MaximumBandWidth / $pixels.MaximumBandWidth, 6) | Should -Be 0.25
    }

    It 'repeats a bootstrap from its seed on any number of threads' {
        $values = 1, 4 | ForEach-Object { ($fit | Get-EllipseConfidenceRegion -Method Bootstrap -Resamples 50 -Seed 7 -ThrottleLimit $_).CriticalValue }
        $values[0] | Should -Be $values[1]
    }

    It 'gives an unusable region for a blank image' {
        (ConvertTo-EllipseImage ([double[]]::new(64)) -Width 8 | Invoke-EllipseFit | Get-EllipseConfidenceRegion).IsUsable | Should -BeFalse
    }

    It 'says what a saved fit lacks, and goes on' {
        $saved = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($fit))
        $regions = $saved, ($fit | ConvertTo-Csv | ConvertFrom-Csv), $fit | Get-EllipseConfidenceRegion -ErrorVariable problems -ErrorAction SilentlyContinue
        @($regions).Count | Should -Be 1
        $problems.Count | Should -Be 2
        $problems | ForEach-Object { "$_" | Should -Match covariance }
    }

    It 'takes fits from other threads' {
        (1..2 | ForEach-Object -Parallel { $using:fit } | Get-EllipseConfidenceRegion).Count | Should -Be 2
    }

    It 'refuses a level in per cent' {
        Get-ErrorId { $fit | Get-EllipseConfidenceRegion -ConfidenceLevel 95 } | Should -Be InvalidOption
    }
}
