BeforeAll {
    . $PSScriptRoot/Support.ps1
    $frames = New-EllipseImage -Width 64 -SemiMinorAxis 10 -Blur 1 -Foreground 200 -Background 20 -Count 3 -Seed 1
}

Describe 'Invoke-EllipseExperiment' {
    It 'runs all five experiments, with the same rows on any number of threads' {
        $one, $three = 1, 3 | ForEach-Object { , (Invoke-EllipseExperiment -Trials 2 -Seed 1 -ThrottleLimit $_) }
        $one.Count | Should -Be (25 * 2 * 3)
        ($one | Group-Object Experiment, Condition).Count | Should -Be 25
        ($one | ConvertTo-Csv) -join "`n" | Should -BeExactly (($three | ConvertTo-Csv) -join "`n")
    }

    It 'can be repeated from the seed that it drew' {
        $rows = Invoke-EllipseExperiment Snr -Trials 1 -Estimator DirectPoints
        (Invoke-EllipseExperiment Snr -Trials 1 -Estimator DirectPoints -Seed $rows[0].Seed).CenterX | Should -Be $rows.CenterX
    }

    It 'summarises the rows that it would give' {
        $options = @{ Name = 'Eccentricity'; Trials = 4; Seed = 2; Estimator = 'MaximumLikelihood' }
        $summary = Invoke-EllipseExperiment @options -Summary
        $summary.Count | Should -Be 25
        $mean = (Invoke-EllipseExperiment @options | Select-Object -First 4 | Measure-Object CenterXDeviation -Average).Average
        [math]::Abs($summary[0].Bias - $mean) | Should -BeLessThan 1e-12
        $summary[0].Bound | Should -BeGreaterThan 0
    }

    It 'tests the region that it is asked to' {
        $options = @{ Name = 'Snr'; Trials = 2; Seed = 2; Estimator = 'MaximumLikelihood'; RegionMethod = 'Algebraic' }
        (Invoke-EllipseExperiment @options -ConfidenceLevel 0.00001).CoversTruth | Should -Not -Contain $true
        (Invoke-EllipseExperiment @options -ConfidenceLevel 0.99999).CoversTruth | Should -Not -Contain $false
    }

    It 'runs the published method on published images' {
        $row = Invoke-EllipseExperiment Snr -Trials 1 -Seed 1 -ImageModel Published -Estimator Published | Select-Object -Last 1
        $row.ImageModel | Should -Be Published
        [math]::Abs($row.SemiMajorAxisDeviation) | Should -BeLessThan 0.25
    }

    It 'bins real frames, from a path or from the pipeline' {
        $file = Join-Path (New-ScratchFolder) still.tif
        $frames | Export-EllipseImage $file
        $rows = Invoke-EllipseExperiment -Path $file -Binning 2, 4 -Bits 8, 5 -Estimator MaximumLikelihood
        $rows.Condition | Select-Object -Unique | Should -Be '2x2 binning, 8 bits', '4x4 binning, 8 bits', '2x2 binning, 5 bits', '4x4 binning, 5 bits'
        ($rows.AlgebraicError | Measure-Object -Maximum).Maximum | Should -BeLessThan 0.02
        (Get-Item -LiteralPath $file | Invoke-EllipseExperiment -Binning 2, 4 -Estimator MaximumLikelihood).CenterX | Should -Be $rows.CenterX
    }

    It 'refuses frames that give no truth' {
        Get-ErrorId { $frames[0] | Invoke-EllipseExperiment } | Should -Be InvalidOption
        Get-ErrorId { $frames | Invoke-EllipseExperiment -Binning 32 } | Should -Be InvalidOption
        Get-ErrorId { Invoke-EllipseExperiment -Binning 2 } | Should -Be MissingInput
    }
}
