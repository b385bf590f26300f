BeforeAll {
    . $PSScriptRoot/Support.ps1
    $camera = @{ Gain = 0.46; Offset = 100; ReadNoise = 1.6 }
    $scene = @{ Width = 64; Height = 64; SemiMajorAxis = 22; SemiMinorAxis = 15; Blur = 3; Background = 110; Camera = $camera }
    $frames = New-EllipseImage @scene -Foreground 2000 -Count 50 -Seed 1
    $darks = New-EllipseImage -Width 64 -Height 64 -Foreground 100 -Background 100 -Camera $camera -Count 50 -Seed 2
}

Describe 'Measure-EllipseCamera' {
    It 'finds the gain, offset and read noise from files, and its camera can be saved' {
        $folder = New-ScratchFolder
        $frames | Export-EllipseImage (Join-Path $folder 'light [1].tif')
        $darks | Export-EllipseImage (Join-Path $folder dark.tif)

        $found = Get-ChildItem $folder -Filter light* | Measure-EllipseCamera -DarkPath (Join-Path $folder 'd*.tif') -WarningAction Stop
        $found | Export-EllipseCamera (Join-Path $folder camera.json)

        [Math]::Abs($found.Gain / 0.46 - 1) | Should -BeLessThan 0.03
        [Math]::Abs($found.ReadNoise / 1.6 - 1) | Should -BeLessThan 0.05
        [Math]::Abs($found.Offset - 100) | Should -BeLessThan 0.1
        $found.GainError, $found.OffsetError, $found.ReadNoiseError | Should -BeGreaterThan 0
        (New-EllipseCamera -Camera (Join-Path $folder camera.json)).Gain | Should -Be $found.Gain
    }

    It 'gives the gain alone without dark frames' {
        $found = Measure-EllipseCamera $frames -WarningAction Stop
        [Math]::Abs($found.Gain / 0.46 - 1) | Should -BeLessThan 0.03
        $found.Offset | Should -BeNullOrEmpty
        $found.ReadNoise | Should -BeNullOrEmpty
    }

    It 'warns of a scene that moved, and gives no gain' {
        $found = 0..19 | ForEach-Object { New-EllipseImage @scene -Foreground 2000 -CenterX (31 + $_ / 10) -Seed $_ } |
            Measure-EllipseCamera -DarkPath $darks -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -Match 'moved'
        $found.Gain | Should -BeNullOrEmpty
    }

    It 'warns of flicker' {
        $null = 0..19 | ForEach-Object { New-EllipseImage @scene -Foreground (2000 + 100 * ($_ % 3)) -Seed $_ } |
            Measure-EllipseCamera -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -Match 'flickered'
    }

    It 'warns of too narrow a range of brightness' {
        $found = New-EllipseImage @scene -Foreground 111 -Count 20 -Seed 3 | Measure-EllipseCamera -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -Match 'narrow'
        $found.Gain | Should -BeNullOrEmpty
    }

    It 'needs two frames' {
        Get-ErrorId { Measure-EllipseCamera $frames -Frame 3 } | Should -Be TooFewFrames
    }

    It 'reports a missing file and a stack of another size once each, and goes on' {
        $output = Measure-EllipseCamera $frames -DarkPath (Join-Path $TestDrive none.tif), (Join-Path $Samples dark.tif) -ErrorVariable errors -ErrorAction SilentlyContinue
        $errors | ForEach-Object { $_.FullyQualifiedErrorId.Split(',')[0] } | Should -Be FileNotFound, FrameMismatch
        $output.Gain | Should -BeGreaterThan 0
    }
}
