BeforeAll {
    . $PSScriptRoot/Support.ps1
    $fits = Invoke-EllipseFit (Join-Path $Samples stack.tif)

    function New-Row([int[]] $Steps = 0..5, [string] $Unit = 'px') {
        # Four objects that drift by (1, -0.5) in each step, in files that are numbered.
        foreach ($step in $Steps) {
            foreach ($i in 0..3) {
                [pscustomobject] @{ Source = "$step.png"; Frame = 0; Id = $i; CenterX = 30 * $i + $step + 0.125; CenterY = 20 + 7 * $i * $i - $step / 2; Unit = $Unit; HasCenter = $true }
            }
        }
    }
}

Describe 'Join-EllipseTrack' {
    It 'gives fits with their tracks, and leaves the originals alone' {
        $tracked = $fits | Join-EllipseTrack
        $tracked.Step | Should -Be (0..9)
        $tracked.TrackId | Select-Object -Unique | Should -Be 0
        $tracked.CenterX | Should -Be $fits.CenterX
        $tracked[3].DriftX | Should -BeNullOrEmpty
        $tracked[3].GetCovariance() | Should -HaveCount 5
        $tracked | Out-String -Width 100 | Should -Match 'TrackId'
        $fits[0].PSObject.Properties.Name | Should -Not -Contain TrackId
        ($tracked | Join-EllipseTrack -MaximumDistance 0.01 -WarningAction SilentlyContinue).TrackId | Should -Be (0..9)
    }

    It 'orders files by their numbers, counts a missing one, and measures the drift' {
        $tracked = New-Row 11, 10, 2, 0, 1, 3, 5, 6, 7, 8, 9 | Join-EllipseTrack
        $tracked | ForEach-Object { $_.TrackId - $_.Id } | Select-Object -Unique | Should -Be 0
        $tracked.Step | Select-Object -Unique | Should -Be (0..3 + 5..11)
        $tracked[-1].DriftX, $tracked[-1].DriftY | Should -Be 11, -5.5
        $tracked[0].PSObject.Properties.Name[-4..-1] | Should -Be TrackId, Step, DriftX, DriftY
    }

    It 'takes a CSV of another culture, and one of version 1.0' {
        $csv = ($fits | Select-Object * -ExcludeProperty Source, HasCenter, HasSize, Flux* | ConvertTo-Csv -Delimiter ';') -replace '\.', ','
        ($csv | ConvertFrom-Csv -Delimiter ';' | Join-EllipseTrack -MinimumLength 10).Step | Should -Be (0..9)
        $released = Import-Csv (Join-Path $Root tests Fixtures Batch-1.0.0 local results.csv)
        $released | Join-EllipseTrack -WarningAction SilentlyContinue | Should -HaveCount @($released | Where-Object IsUsable -eq True).Count
    }

    It 'takes -MaximumDistance in pixels, whatever the unit' {
        $micrometres = Invoke-EllipseFit (Join-Path $Samples stack.tif) -Unit um
        ($micrometres | Join-EllipseTrack -MaximumDistance 2).TrackId | Select-Object -Unique | Should -Be 0
        ($micrometres | Join-EllipseTrack -MaximumDistance 0.15).TrackId[-1] | Should -BeGreaterThan 4
        Get-ErrorId { New-Row -Unit mm | Join-EllipseTrack -MaximumDistance 2 } | Should -Be InvalidOption
    }

    It 'drops short tracks and rows with no centre' {
        $rows = New-Row
        $rows | Where-Object { $_.Id -eq 0 -and $_.Source -gt '3' } | ForEach-Object { $_.HasCenter = $false }
        ($rows | Join-EllipseTrack -MinimumLength 4 | Group-Object TrackId).Name | Should -Be 0, 1, 2
    }

    It 'says what is wrong with its input' {
        Get-ErrorId { (New-Row 0) + (New-Row 1 um) | Join-EllipseTrack } | Should -Be InvalidRow
        Get-ErrorId { New-Row | Select-Object Source, CenterX | Join-EllipseTrack -WarningAction SilentlyContinue } | Should -Be InvalidRow
        Get-ErrorId { @('a.png') + (New-Row) | Join-EllipseTrack } | Should -Be InvalidInput
        Get-ErrorId { Join-EllipseTrack } | Should -Be MissingInput
    }

    It 'warns of <Warning>' -ForEach @(
        @{ Warning = 'no rows'; Command = { @() | Join-EllipseTrack } }
        @{ Warning = 'one step'; Command = { New-Row 0 | Join-EllipseTrack } }
        @{ Warning = 'between steps 1 and 9'; Command = { New-Row 0, 1, 9 | Join-EllipseTrack } }
        @{ Warning = 'No track has 7 rows'; Command = { New-Row | Join-EllipseTrack -MinimumLength 7 } }
        @{ Warning = 'no HasCenter'; Command = { New-Row | Select-Object Source, Center* | Join-EllipseTrack } }
    ) {
        (& $Command 3>&1 | Where-Object { $_ -is [Management.Automation.WarningRecord] }).Message | Should -BeLike "*$Warning*"
    }
}
