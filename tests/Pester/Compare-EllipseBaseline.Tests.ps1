BeforeAll {
    . $PSScriptRoot/Support.ps1
    $truth = @{ CenterX = 31.2; CenterY = 32.7; SemiMajorAxis = 20; SemiMinorAxis = 11; AngleDegrees = 30 }
    $image = New-EllipseImage @truth -Width 64 -Height 64 -Blur 0.5 -Foreground 20000 -Background 1000 -Seed 1
    $file = Join-Path (New-ScratchFolder) 'sharp [1].png'
    $image | Export-EllipseImage $file
}

Describe 'Compare-EllipseBaseline' {
    It 'gives a row for each estimator, all near the truth on a sharp image' {
        $rows = $image | Compare-EllipseBaseline
        $rows.Estimator | Should -Be MaximumLikelihood, DirectPoints, DirectGradient
        $limits = 0.02, 0.5, 0.1
        foreach ($i in 0..2) {
            'CenterX', 'CenterY', 'SemiMajorAxis', 'SemiMinorAxis' | ForEach-Object { [math]::Abs($rows[$i]."${_}Deviation") | Should -BeLessThan $limits[$i] }
        }
    }

    It 'leaves the deviations empty until it is given a truth' {
        (Compare-EllipseBaseline $file)[0].AlgebraicError | Should -BeNullOrEmpty
        $row = Get-Item -LiteralPath $file | Compare-EllipseBaseline -Truth $truth -Estimator Published
        $row.Source | Should -Be $file
        $row.SemiMajorAxisDeviation | Should -Be ($row.SemiMajorAxis - 20)
    }

    It 'takes a fit in any unit, live or saved, for the maximum-likelihood row' {
        $fit = Invoke-EllipseFit $file -Unit mm -PixelSize 0.1 -Blur 2
        foreach ($item in $fit, ($fit | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture)) {
            $rows = $item | Compare-EllipseBaseline
            [math]::Abs($rows[0].SemiMajorAxis - 10 * $fit.SemiMajorAxis) | Should -BeLessThan 1e-9
            [math]::Abs($rows[2].SemiMajorAxis - 20) | Should -BeLessThan 0.1
        }
    }

    It 'asks for the image of a saved fit that has no source' {
        $saved = $image | Invoke-EllipseFit | ConvertTo-Csv | ConvertFrom-Csv
        { $saved | Compare-EllipseBaseline -ErrorAction Stop } | Should -Throw '*-Image*'
        ($saved | Compare-EllipseBaseline -Image $image).Succeeded | Should -Be $true, $true, $true
    }

    It 'gives rows, not errors, where the estimators fail' {
        (ConvertTo-EllipseImage ([double[]]::new(64)) -Width 8 | Compare-EllipseBaseline).Succeeded | Should -Be $false, $false, $false
    }

    It 'goes on after a missing file' {
        $rows = Compare-EllipseBaseline missing.png, $file -ErrorVariable problems -ErrorAction SilentlyContinue
        $rows.Count | Should -Be 3
        $problems.FullyQualifiedErrorId | Should -BeLike 'FileNotFound,*'
    }
}
