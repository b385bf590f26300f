BeforeAll {
    . $PSScriptRoot/Support.ps1
    $board = Join-Path $Samples board.png
    $beads = Join-Path $Samples beads.tif
}

Describe 'Find-Ellipse' {
    It 'measures every bead in real units, numbered from the top' {
        $fits = Find-Ellipse $beads -Shape Circle -Interior Dome -Unit um
        $fits.Id | Should -Be (0..11)
        $fits.CenterY | Should -Be ($fits.CenterY | Sort-Object)
        $fits | Where-Object { -not $_.IsUsable -or [Math]::Abs($_.Diameter / 0.108 - 14) -gt 0.8 } | Should -BeNullOrEmpty
    }

    It 'orders a board row by row' {
        $dots = Find-Ellipse $board -Grid 7, 5
        $dots | ForEach-Object { 7 * $_.GridRow + $_.GridColumn } | Should -Be (0..34)
        $dots | Where-Object { [Math]::Abs($_.CenterX - (26 + 22 * $_.GridColumn - 2.6 * $_.GridRow)) -gt 0.05 } | Should -BeNullOrEmpty
    }

    It 'numbers the part of a board that is in view, here and in a batch' {
        $corner = Join-Path $Samples lens corner-0.png
        Get-ErrorId { Find-Ellipse $corner -Grid 6, 4 } | Should -Be BoardNotFound
        $dots = Find-Ellipse $corner -Grid 30, 30 -Partial
        $dots.Count | Should -BeGreaterOrEqual 12
        $dots | Group-Object GridRow | ForEach-Object { $_.Group.CenterX | Should -Be ($_.Group.CenterX | Sort-Object) }
        $null = Invoke-EllipseBatch $corner $TestDrive/part.csv -Find -Grid 30, 30 -Partial
        (Import-Csv $TestDrive/part.csv).GridColumn | Should -Be $dots.GridColumn
    }

    It 'names an image without the board, and goes on' {
        $output = $beads, $board | Find-Ellipse -Grid 7, 5 2>&1
        $output[0].FullyQualifiedErrorId | Should -BeLike 'BoardNotFound,*'
        $output[0].TargetObject | Should -Be $beads
        $output | Should -HaveCount 36
    }

    It 'keeps the diameters that are asked for, which are pixels in any unit' {
        Find-Ellipse $beads, $board -MaximumDiameter 11.5 -Unit mm -PixelSize 10 | Should -HaveCount 35
        Find-Ellipse $beads, $board -MinimumDiameter '11,5' | Should -HaveCount 12
    }

    It 'gives no row for an image with nothing in it' {
        New-EllipseImage -Foreground 50 -Background 50 -Seed 1 | Find-Ellipse -FitLevels -ErrorAction Stop | Should -BeNullOrEmpty
    }

    It 'is the same at any -ThrottleLimit' {
        $alone, $together = 1, 4 | ForEach-Object { Find-Ellipse $board, $beads -ThrottleLimit $_ | ConvertTo-Csv | Out-String }
        $together | Should -BeExactly $alone
    }

    It 'refuses <Cause>' -ForEach @(
        @{ Cause = '*needs -Grid*'; Arguments = @{ Staggered = $true } }
        @{ Cause = '-Partial needs -Grid*'; Arguments = @{ Partial = $true } }
        @{ Cause = '*columns,rows*'; Arguments = @{ Grid = 7 } }
        @{ Cause = '*above -MaximumDiameter*'; Arguments = @{ MinimumDiameter = 9; MaximumDiameter = 3 } }
    ) {
        { Find-Ellipse $board @Arguments } | Should -Throw $Cause
    }
}

Describe 'Find-Ellipse -Interior Spot' {
    It 'gives the same stars on any number of threads, and no hot pixel' {
        $stars = Find-Ellipse (Join-Path $Samples stars.tif) -Interior Spot -ThrottleLimit 1
        $stars.Count | Should -BeIn 29, 30
        $stars.Where{ -not $_.IsUsable -or $_.SemiMinorAxis -lt 1.5 } | Should -BeNullOrEmpty
        Find-Ellipse (Join-Path $Samples stars.tif) -Interior Spot -ThrottleLimit 4 | ConvertTo-Csv | Should -Be ($stars | ConvertTo-Csv)
    }

    It 'refuses a flat disc, and says why' {
        $disc = Find-Ellipse (Join-Path $Samples ellipse.png) -Interior Spot -Polarity Bright
        $disc.Reason, $disc.HasCenter, $disc.HasSize | Should -Be 'FlatTop', $true, $false
    }

    It 'orders a grid of spots' {
        $spots = Find-Ellipse (Join-Path $Samples board.png) -Interior Spot -Polarity Dark -Grid 7, 5
        $spots.GridColumn | Should -Be (Find-Ellipse (Join-Path $Samples board.png) -Grid 7, 5).GridColumn
    }

    It 'gives every bead of a film one track' {
        $tracks = Find-Ellipse (Join-Path $Samples film *.png) -Interior Spot -Polarity Dark | Join-EllipseTrack -MinimumLength 25
        $tracks | Group-Object TrackId | Should -HaveCount 15
        [Math]::Abs($tracks[-1].DriftX - 24 * 0.3) | Should -BeLessThan (4 * 0.7 * [Math]::Sqrt(24 / 15))
    }
}
