BeforeAll {
    . $PSScriptRoot/Support.ps1
    $beads = Find-Ellipse (Join-Path $Samples beads.tif) -Shape Circle -Interior Dome
    function New-Row([double[]] $Diameter, [string] $Unit = 'px', [bool] $HasSize = $true) {
        $Diameter | ForEach-Object { [pscustomobject]@{ Diameter = $_; Unit = $Unit; HasSize = $HasSize } }
    }
}

Describe 'Measure-EllipseDistribution' {
    It 'has the columns of its contract' {
        $result = $beads | Measure-EllipseDistribution
        $result.psobject.Properties.Name -join ' ' | Should -Be ('Group Property Weight Unit Count RejectedCount Mean MeanError ' +
            'StandardDeviation StandardDeviationError D10 D10Error D50 D50Error D90 D90Error')
        $result.Count | Should -Be 12
        [Math]::Abs($result.Mean - ($beads | Measure-Object Diameter -Average).Average) | Should -BeLessThan 1e-9
        $result | Out-String -Width 100 | Should -Match '(?s)Diameter by number.* 12 +0( +[\d.,]+\(\d+\)){5}'
    }

    It 'gives the same for <Name>' -ForEach @(
        @{ Name = 'CSV rows'; Convert = { $beads | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture } }
        @{ Name = 'JSON'; Convert = { $beads | ConvertTo-Json | ConvertFrom-Json } }
        @{ Name = 'one array'; Convert = { , $beads } }
        @{ Name = 'the columns of version 1.0'; Convert = { $beads | Select-Object * -ExcludeProperty Has*, ParentId, VisibleFraction } }
    ) {
        $expected, $actual = ($beads | Measure-EllipseDistribution), (& $Convert | Measure-EllipseDistribution)
        foreach ($name in 'Count', 'Mean', 'D50', 'D90Error') { [Math]::Abs($actual.$name - $expected.$name) | Should -BeLessThan 1e-9 }
    }

    It 'weighs, groups, and takes any column' {
        (New-Row 1, 2 | Measure-EllipseDistribution -Weight Volume).Mean | Should -Be (17 / 9)
        $groups = (New-Row 1, 2, 3 um) + (New-Row 8, 9) | Select-Object *, @{ n = 'Twice'; e = { 2 * $_.Diameter } } | Measure-EllipseDistribution Twice -GroupBy Unit, HasSize
        $groups.Group | Should -Be 'um, True', 'px, True'
        $groups.D50 | Should -Be 4, 17
    }

    It "adds the pixel size's error, to saved rows too" {
        $scaled = Find-Ellipse (Join-Path $Samples beads.tif) -Shape Circle -Interior Dome -PixelSize 2 -PixelSizeError 0.2 -Unit um
        foreach ($rows in $scaled, ($scaled | ConvertTo-Csv | ConvertFrom-Csv)) {
            $size, $area = ($rows | Measure-EllipseDistribution), ($rows | Measure-EllipseDistribution Area)
            [Math]::Round($size.MeanError / $size.Mean, 2), [Math]::Round($area.MeanError / $area.Mean, 2) | Should -Be 0.1, 0.2
        }
    }

    It 'warns when many rows have no size, and gives no number when all have none' {
        $warning, $result = (New-Row 1, 2, 3) + (New-Row 7, 8, 9 -HasSize $false) | Measure-EllipseDistribution 3>&1
        $warning.Message | Should -BeLike '*Only 3 of the 6 rows*'
        $result.RejectedCount, $result.D50 | Should -Be 3, 2
        (New-Row 7, 8 -HasSize $false | Measure-EllipseDistribution -WarningAction Ignore).D50 | Should -BeNullOrEmpty
    }

    It 'gives the error <Id> and no statistic for <Name>' -ForEach @(
        @{ Name = 'mixed units'; Id = 'MixedUnits'; Text = '*px and um*'; Command = { (New-Row 1, 2) + (New-Row 3, 4 um) | Measure-EllipseDistribution } }
        @{ Name = 'no rows'; Id = 'MissingInput'; Text = '*no rows*'; Command = { @() | Measure-EllipseDistribution } }
        @{ Name = 'a missing column'; Id = 'InvalidRow'; Text = '*no column Girth*'; Command = { $beads | Measure-EllipseDistribution Girth } }
        @{ Name = 'a missing group'; Id = 'InvalidRow'; Text = '*Batch to group by*'; Command = { $beads | Measure-EllipseDistribution -GroupBy Batch } }
        @{ Name = 'a column of text'; Id = 'InvalidRow'; Text = '*not a number*'; Command = { $beads | Measure-EllipseDistribution Unit } }
        @{ Name = 'the wrong delimiter'; Id = 'InvalidRow'; Text = '*-Delimiter*'; Command = { 'Diameter;HasSize', '1;True' | ConvertFrom-Csv | Measure-EllipseDistribution } }
        @{ Name = 'a path'; Id = 'InvalidInput'; Text = '*beads.tif*'; Command = { 'beads.tif' | Measure-EllipseDistribution } }
    ) {
        $output = @(& $Command 2>&1)
        $output | Should -HaveCount 1
        $output[0].FullyQualifiedErrorId | Should -BeLike "$Id,*"
        "$($output[0])" | Should -BeLike $Text
    }
}

Describe 'Export-EllipsePlot' {
    It 'draws groups in one picture, with their figures, and refuses a saved one' {
        $file = Join-Path $TestDrive groups.svg
        $groups = $beads | Select-Object *, @{ n = 'Half'; e = { $_.Id -lt 6 ? '<top>' : 'bottom' } } | Measure-EllipseDistribution -GroupBy Half
        $groups | Export-EllipsePlot $file
        $texts = ([xml] (Get-Content $file -Raw)).GetElementsByTagName('text').InnerText
        $texts | Should -Contain '<top>: 6 counted, 0 left out'
        $texts -match '^D10 = 1\d\.\d+ ± .*D90' | Should -HaveCount 2
        Get-ErrorId { $groups | ConvertTo-Csv | ConvertFrom-Csv | Export-EllipsePlot $file -Force } | Should -Contain InvalidRow
    }

    It 'draws saved tracks over their first frame' {
        $tracks = 0..2 | ForEach-Object { $step = $_; $beads | Select-Object *, @{ n = 'TrackId'; e = 'Id' }, @{ n = 'Step'; e = { $step } }, @{ n = 'DriftX'; e = { $step / 2 } }, @{ n = 'DriftY'; e = { 0 } } } |
            ConvertTo-Csv | ConvertFrom-Csv
        $tracks | Export-EllipsePlot $TestDrive/tracks.svg
        Get-Content $TestDrive/tracks.svg -Raw | Should -Match '(?s)Tracks over beads.tif.*12 tracks in 3 steps.*Drift along x'
        ($tracks | Export-EllipsePlot $TestDrive/tracks.png -PassThru | Import-EllipseImage).Width | Should -Be 768
        ($tracks | Export-EllipsePlot $TestDrive/frames/ -Overlay -PassThru).Name | Should -Be beads-0000.svg
    }
}
