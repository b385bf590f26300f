BeforeAll {
    . $PSScriptRoot/Support.ps1
    [object[]] $washer = Find-Ellipse (Join-Path $Samples washer.png) -Shape Circle -Unit mm -PixelSize 0.1
    [object[]] $flange = Find-Ellipse (Join-Path $Samples flange.png) -Unit mm -PixelSize 0.25 -PixelSizeError 0.001
}

Describe 'Measure-EllipseDistance' {
    It 'measures a bore from its washer, with the promised columns' {
        [object[]] $rows = $washer | Measure-EllipseDistance -ErrorAction Stop
        $rows | Should -HaveCount 1
        $rows[0].psobject.Properties.Name -join ' ' |
            Should -BeLike 'Source Frame Id FromId Unit IsUsable DeltaX DeltaXError DeltaY DeltaYError Distance DistanceError Gap GapError*'
        ($rows[0].DeltaX, $rows[0].DeltaY, $rows[0].Distance, $rows[0].Gap).ForEach{ [Math]::Round($_, 2) } | Should -Be 0.04, 0.03, 0.05, 1.95
        $rows | Out-String -Width 100 | Should -Match 'washer\.png.*0[.,]050\('
    }

    It 'gives the same for rows that have been through <Route>' -ForEach @(
        @{ Route = 'a CSV, backwards'; Copy = { $washer[1, 0] | ConvertTo-Csv | ConvertFrom-Csv } }
        @{ Route = 'a CSV with decimal commas'; Copy = { ($washer | ConvertTo-Csv -Delimiter ';') -replace '(?<=\d)\.(?=\d)', ',' | ConvertFrom-Csv -Delimiter ';' } }
        @{ Route = 'JSON'; Copy = { $washer | ConvertTo-Json | ConvertFrom-Json } }
    ) {
        [object] $live, [object] $saved = ($washer | Measure-EllipseDistance), (& $Copy | Measure-EllipseDistance -ErrorAction Stop)
        foreach ($column in 'Distance', 'DistanceError', 'Gap', 'GapError') { [Math]::Abs($saved.$column / $live.$column - 1) | Should -BeLessThan 0.05 }
    }

    It 'gives rows with no parent no row and no error, and says when a parent was filtered out' {
        $flange | Measure-EllipseDistance -ErrorAction Stop | Should -BeNullOrEmpty
        Get-ErrorId { $washer | Where-Object ParentId -ne $null | Measure-EllipseDistance } | Should -Be ParentNotFound
    }

    It 'measures from a datum, with the error of the pixel size' {
        [object] $bore, [object[]] $holes = $flange | Sort-Object Diameter -Descending
        [object[]] $rows = $holes | Measure-EllipseDistance -From $bore
        $rows.ForEach{ '{0:F2} {1:F2}' -f $_.Distance, $_.DistanceError } | Should -Be (, ('{0:F2} {1:F2}' -f 10, 0.04) * 6)
        [object] $saved = $holes[0] | ConvertTo-Csv | ConvertFrom-Csv | Measure-EllipseDistance -From ($bore | ConvertTo-Csv | ConvertFrom-Csv) -PixelSizeError 0.001
        [Math]::Round($saved.DistanceError, 2) | Should -Be 0.04
        $rows | Test-EllipseTolerance @{ Distance = 9900, 10100; Gap = 4000, $null } -Unit um | Should -BeTrue
        $rows | ConvertTo-Csv | ConvertFrom-Csv | Test-EllipseTolerance @{ Distance = 9.95, 10.05 } -ErrorAction Stop | Should -BeFalse
    }

    It 'never passes a row that found nothing' {
        [object] $nothing = ConvertTo-EllipseImage ([double[]]::new(64)) -Width 8 | Invoke-EllipseFit -Unit mm -PixelSize 0.1
        ($nothing, ($nothing | ConvertTo-Csv | ConvertFrom-Csv) | Measure-EllipseDistance -From $washer[0] -ErrorAction Stop).IsUsable | Should -Be $false, $false
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'no input'; Id = 'MissingInput'; Command = { Measure-EllipseDistance } }
        @{ Case = 'several datums'; Id = 'InvalidOption'; Command = { $washer | Measure-EllipseDistance -From $flange } }
        @{ Case = 'a path'; Id = 'InvalidRow'; Command = { 'a.png' | Measure-EllipseDistance } }
        @{ Case = 'a row without errors'; Id = 'InvalidRow'; Command = { @{ CenterX = 1; CenterY = 2 } | Measure-EllipseDistance -From $washer[0] } }
        @{ Case = 'pixels against millimetres'; Id = 'InvalidRow'; Command = { Invoke-EllipseFit (Join-Path $Samples hole.png) | Measure-EllipseDistance -From $washer[0] } }
    ) {
        Get-ErrorId $Command | Should -Be $Id
    }
}
